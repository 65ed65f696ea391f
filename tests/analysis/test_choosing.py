import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from cellfront.analysis import choosing
from cellfront.model.objectives import OBJECTIVES

# makespan, energy, earliness, tardiness, cost
FRONT = np.array([[10, 40, 0, 9, 80], [20, 30, 0, 4, 60], [30, 20, 0, 4, 40], [40, 10, 0, 0, 20]], dtype=float)


def test_limits_include_their_own_value():
    assert choosing.within(FRONT, {"makespan": 30, "tardiness": 4}).tolist() == [False, True, True, False]
    assert choosing.within(FRONT, {}).all()


def test_one_weight_ranks_by_that_objective():
    assert choosing.scores(FRONT, {"makespan": 3, "energy": 0}) == pytest.approx([100, 50, 100 / 3, 25])


def test_no_weight_ranks_all_alike():
    assert choosing.scores(FRONT, {"makespan": 0}).tolist() == [100] * 4


def test_a_tiny_saving_does_not_outweigh_a_large_loss():
    values = np.array([[100, 50, 0, 0, 1000], [200, 50, 0, 0, 999]], dtype=float)
    fast, cheap = choosing.scores(values, {"makespan": 1, "cost": 10})
    assert fast > cheap


def test_balanced_gives_up_a_little_of_one_thing_for_much_of_another():
    values = np.array([[100, 100, 0, 0, 100], [102, 80, 0, 0, 85], [150, 78, 0, 0, 84]], dtype=float)
    assert choosing.balanced(values, OBJECTIVES) == 1
    assert choosing.balanced(values, ["makespan"]) == 0
    assert choosing.balanced(values, OBJECTIVES, np.array([True, False, True])) == 0


@given(
    arrays(float, (12, 6), elements=st.floats(0, 1)),
    st.sampled_from(range(6)),
    st.sampled_from([0, 1, 3, 4]),
    st.floats(0, 0.1),
)
def test_a_useless_extreme_does_not_move_the_recommendation(shares, best_in, ruined_in, gain):
    front = np.array([100, 50, 0, 0, 400, 0]) + shares * [40, 10, 200, 60, 40, 3]
    extreme = front.mean(axis=0)
    extreme[best_in], extreme[ruined_in] = front[:, best_in].min() * (1 - gain), 72_075
    with_it = choosing.balanced(np.vstack([front, extreme]), OBJECTIVES)
    assert front[with_it] == pytest.approx(front[choosing.balanced(front, OBJECTIVES)], abs=1e-6)


def test_nor_does_one_that_is_the_fastest_and_most_punctual_but_ruinous():
    for shares in np.random.default_rng(1).random((300, 30, 6)):
        front = np.array([100, 50, 0, 0, 400, 0]) + shares * [40, 10, 200, 20, 40, 3]
        extreme = [*front.min(axis=0)[:4], 72_075, 1]
        assert choosing.balanced(np.vstack([front, extreme]), OBJECTIVES) == choosing.balanced(front, OBJECTIVES)


def test_nor_one_that_is_a_little_more_punctual_at_a_ruinous_use_of_energy():
    front = np.array([[500, 100, 0, 900, 900, 5], [700, 100, 0, 300, 900, 5]], dtype=float)
    assert choosing.balanced(np.vstack([front, [500, 72_075, 0, 290, 900, 5]]), OBJECTIVES) == 1
    assert choosing.balanced(front, OBJECTIVES) == 1


@pytest.mark.parametrize("price", [[0, 0, 0, 0.01, 0, 0], [0, 0, 0, 0, 0, 0.01]])
def test_less_earliness_is_not_bought_with_lateness_or_risk_but_is_taken_for_free(price):
    early, held_back = np.array([100, 50, 900, 0, 400, 0.1]), np.array([100, 50, 0, 0, 400, 0.1])
    assert choosing.balanced(np.array([early, held_back + price]), OBJECTIVES) == 0
    assert choosing.balanced(np.array([early, held_back]), OBJECTIVES) == 1


def test_risk_breaks_a_tie_in_tardiness():
    values = np.array([[100, 50, 0, 0, 400, 0.3], [150, 50, 0, 0, 400, 0.2], [100, 50, 0, 1, 400, 0]])
    assert (choosing.best_in(values, "tardiness"), choosing.best_in(values, "late_jobs")) == (1, 2)


def test_changes_must_buy_something_worth_having():
    repair, reshuffled = [100, 50, 0, 0, 400, 0, 0], [95, 49, 0, 0, 395, 0, 17]
    assert choosing.balanced(np.array([repair, reshuffled], dtype=float), OBJECTIVES) == 0
    repair[3] = 20
    assert choosing.balanced(np.array([repair, reshuffled], dtype=float), OBJECTIVES) == 1


def test_a_tie_goes_to_the_better_all_round():
    values = np.array([[30, 20, 5, 0, 40], [20, 20, 5, 0, 40], [10, 20, 5, 9, 40]], dtype=float)
    assert choosing.best_in(values, "tardiness") == 1


def test_unbeaten_drops_dominated_rows_and_repeats():
    values = np.vstack([FRONT, FRONT[0], FRONT[1] + 1])
    assert choosing.unbeaten(values, OBJECTIVES).tolist() == [True] * 4 + [False] * 2
    assert choosing.unbeaten(values, ["makespan"]).tolist() == [True] + [False] * 5


def test_constant_and_coinciding_objectives_are_named():
    assert choosing.constant_objectives(FRONT) == ["earliness"]
    assert choosing.moving_together(FRONT) == [("energy", "cost")]
    assert choosing.moving_together(FRONT[:2]) == []


def test_the_axes_show_a_trade_off_and_never_one_objective_twice():
    assert choosing.sharpest_trade_off(FRONT, ["makespan", "earliness", "cost"]) == ("makespan", "cost")
    assert choosing.sharpest_trade_off(FRONT[:1], ["cost"]) == ("cost", "makespan")
