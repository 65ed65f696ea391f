from math import exp

import numpy as np
import pytest
from scipy import stats

from cellfront.analysis.statistics import (
    fewest_runs,
    friedman,
    holm,
    rank_sum,
    rank_sum_tests,
    signed_rank,
    signed_rank_tests,
)
from cellfront.model.study_findings import PairTest


def test_holm_steps_down_and_never_lets_a_larger_p_overtake():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])
    assert holm([0.7, 0.8]) == [1, 1]


def test_separate_samples_get_the_chance_of_the_two_most_extreme_orders():
    assert rank_sum([1, 2, 3, 4], [5, 6, 7, 8]) == pytest.approx((2 / 70, 1))
    assert rank_sum([5, 6, 7, 8], [1, 2, 3, 4]) == pytest.approx((2 / 70, 0))


def test_ties_do_not_make_three_runs_significant():
    assert rank_sum([0, 0, 0], [1, 1, 1]) == pytest.approx((2 / 20, 1))


def test_the_effect_counts_a_tie_as_half():
    assert rank_sum([1, 2], [2, 3])[1] == 3.5 / 4
    assert rank_sum([1], [1, 3])[1] == 1.5 / 2


def test_rounding_noise_is_no_difference():
    assert rank_sum([0.3] * 10, [0.1 + 0.2] * 10) == (1, 0.5)


def test_pairs_are_corrected_together_and_an_empty_sample_is_left_out():
    tests = rank_sum_tests({0: [1, 2, 3, 4], 1: [], 2: [5, 6, 7, 8], 3: [9, 10, 11, 12]})
    assert [(test.first, test.second) for test in tests] == [(0, 2), (0, 3), (2, 3)]
    assert [test.p_holm for test in tests] == pytest.approx([6 / 70] * 3)
    assert not any(test.clear for test in tests)


@pytest.mark.parametrize("size", [5, 20, 60])
def test_the_paired_test_agrees_with_scipy_where_nothing_is_tied(size):
    first, second = np.random.default_rng(size).normal([[0], [0.4]], size=(2, size))
    assert signed_rank(first, second)[0] == pytest.approx(stats.wilcoxon(first, second).pvalue)


def test_tied_differences_are_counted_exactly_and_equal_pairs_not_at_all():
    # Four equal differences: three or more go one way in 10 of the 16 ways to sign them.
    assert signed_rank([0, 0, 0, 1, 5], [1, 1, 1, 0, 5]) == pytest.approx((10 / 16, 0.75))
    assert signed_rank([0.3] * 10, [0.1 + 0.2] * 10) == (1, 0.5)


def test_pairs_go_by_seed_and_a_seed_that_one_lacks_is_left_out():
    [test] = signed_rank_tests({0: {1: 10, 2: 20, 3: 30, 4: 99}, 1: {3: 33, 2: 22, 1: 11}, 2: {}})
    assert (test.first, test.second, test.p, test.effect) == (0, 1, 2 / 8, 1)


def test_friedman_agrees_with_the_formula():
    found = friedman([[1, 2, 3], [10, 30, 20], [0.1, 0.2, 0.3], [5, 6, 7]])
    statistic = 12 / (4 * 3 * 4) * (4**2 + 9**2 + 11**2) - 3 * 4 * 4
    assert found.mean_ranks == (1, 2.25, 2.75)
    assert (found.statistic, found.p) == pytest.approx((statistic, exp(-statistic / 2)))


def test_two_arms_get_the_exact_sign_test():
    found = friedman([[1, 2]] * 6 + [[3, 3]])
    assert (found.statistic, found.p) == pytest.approx((6, 2 / 2**6))


def test_friedman_finds_nothing_in_equal_means():
    assert friedman([[1, 1, 1], [2, 2, 2]]).p == 1


def test_fewest_runs():
    assert [fewest_runs(arms) for arms in (2, 3, 7)] == [4, 5, 6]
    assert [fewest_runs(arms, paired=True) for arms in (2, 3)] == [6, 7]


def test_effect_sizes_in_words():
    sizes = [PairTest(0, 1, 1, 1, effect).effect_size for effect in (0.5, 0.56, 0.36, 0.71, 0.29)]
    assert sizes == ["negligible", "small", "medium", "large", "large"]
