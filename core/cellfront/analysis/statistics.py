"""Rank tests. In every sample, lower values are better."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from math import comb

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from cellfront.model.study_findings import SIGNIFICANCE, AcrossCells, PairTest

_MOST_PERMUTATIONS = 1_000
_MOST_PAIRS_EXACTLY = 50


def settled(values: ArrayLike) -> NDArray[np.float64]:
    """Without the rounding noise that would part values which are equal on paper."""
    return np.round(np.asarray(values, dtype=float), 12)


def holm(p_values: Sequence[float]) -> list[float]:
    """The p-values corrected for being tested together, in the order given."""
    corrected, highest = [1.0] * len(p_values), 0.0
    for place, index in enumerate(np.argsort(p_values, kind="stable")):
        highest = max(highest, (len(p_values) - place) * p_values[index])
        corrected[index] = min(1.0, highest)
    return corrected


def rank_sum(first: ArrayLike, second: ArrayLike) -> tuple[float, float]:
    """The two-sided p-value, and Vargha and Delaney's A: the chance that a value of the first is the lower."""
    a, b = settled(first), settled(second)
    distinct = len(np.union1d(a, b))
    if distinct == 1:
        return 1.0, 0.5
    # With ties SciPy takes the normal approximation, which would call three runs against three significant.
    few_with_ties = distinct < a.size + b.size and comb(a.size + b.size, a.size) <= _MOST_PERMUTATIONS
    if few_with_ties and min(a.size, b.size) == 1:
        method = "exact"
    else:
        method = stats.PermutationMethod(_MOST_PERMUTATIONS) if few_with_ties else "auto"
    found = stats.mannwhitneyu(b, a, method=method)
    return float(found.pvalue), float(found.statistic) / (a.size * b.size)


def rank_sum_tests(samples: Mapping[int, Sequence[float]]) -> tuple[PairTest, ...]:
    """Every pair of the samples that have values, corrected together."""
    pairs = combinations([key for key, sample in samples.items() if len(sample)], 2)
    return _corrected({(a, b): rank_sum(samples[a], samples[b]) for a, b in pairs})


def signed_rank(first: ArrayLike, second: ArrayLike) -> tuple[float, float]:
    """For paired values: Wilcoxon's two-sided p-value, and the share of the ranks in which the first is the lower."""
    differences = settled(settled(second) - settled(first))
    differences = differences[differences != 0]
    if not differences.size:
        return 1.0, 0.5
    ranks = stats.rankdata(abs(differences))
    won, total = float(ranks[differences > 0].sum()), float(ranks.sum())
    if differences.size > _MOST_PAIRS_EXACTLY:
        return float(stats.wilcoxon(differences).pvalue), won / total
    # SciPy's exact distribution is wrong for tied ranks, which scores scaled to a small pool often have.
    chances = np.ones(1)
    for doubled in (2 * ranks).astype(int):
        chances = (np.pad(chances, (0, doubled)) + np.pad(chances, (doubled, 0))) / 2
    tail = chances[: round(2 * min(won, total - won)) + 1].sum()
    return min(1.0, 2 * float(tail)), won / total


def signed_rank_tests(samples: Mapping[int, Mapping[int, float]]) -> tuple[PairTest, ...]:
    """Each sample is by seed. Every pair is tested on the seeds that both have, and all are corrected together."""
    found = {}
    for a, b in combinations(samples, 2):
        if seeds := samples[a].keys() & samples[b].keys():
            found[a, b] = signed_rank(*([samples[own][seed] for seed in seeds] for own in (a, b)))
    return _corrected(found)


def friedman(means: ArrayLike) -> AcrossCells:
    """From a matrix with a row a cell and a column an arm. Only the order within each row is used."""
    table = settled(means)
    ranks = stats.rankdata(table, axis=1)
    pairs = _corrected({(a, b): _sign_test(table[:, a], table[:, b]) for a, b in combinations(range(len(table.T)), 2)})
    if (table == table[:, :1]).all():
        statistic, p = 0.0, 1.0
    elif len(pairs) == 1:
        # For two arms Friedman's test is the sign test, which is exact.
        signs = np.sign(table[:, 0] - table[:, 1])
        statistic, p = signs.sum() ** 2 / np.count_nonzero(signs), pairs[0].p
    else:
        statistic, p = stats.friedmanchisquare(*table.T)
    return AcrossCells(len(table), tuple(ranks.mean(axis=0).tolist()), float(statistic), float(p), pairs)


def fewest_runs(arms: int, *, paired: bool = False) -> int:
    """With fewer runs than this no test between that many arms can be significant within a cell."""
    runs = 2
    while comb(arms, 2) * 2 / (2**runs if paired else comb(2 * runs, runs)) >= SIGNIFICANCE:
        runs += 1
    return runs


def _sign_test(first: NDArray[np.float64], second: NDArray[np.float64]) -> tuple[float, float]:
    wins, losses = int((first < second).sum()), int((first > second).sum())
    p = float(stats.binomtest(wins, wins + losses).pvalue) if wins + losses else 1.0
    return p, 0.5 + (wins - losses) / (2 * len(first))


def _corrected(found: Mapping[tuple[int, int], tuple[float, float]]) -> tuple[PairTest, ...]:
    corrected = holm([p for p, _ in found.values()])
    return tuple(
        PairTest(*pair, p, p_holm, effect) for (pair, (p, effect)), p_holm in zip(found.items(), corrected, strict=True)
    )
