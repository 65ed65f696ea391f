"""Narrowing and ranking a front. `values` has a row for each schedule and a column for each of the five objectives."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import moocore
import numpy as np
from numpy.typing import NDArray

from cellfront.model.objectives import OBJECTIVES

Matrix = NDArray[np.float64]
Mask = NDArray[np.bool_]

USUAL_WEIGHTS = {"makespan": 5, "energy": 4, "earliness": 2, "tardiness": 10, "cost": 4}
"""A late job hurts more than an early one, and energy counts a second time in cost."""

_LEAST_SPAN = 0.2
_TOGETHER = 0.98
_FEWEST_TO_CORRELATE = 4
# Ten significant digits are kept, so a smaller spread is rounding.
_RELATIVE_NOISE = 1e-9


def columns_of(objectives: Sequence[str]) -> list[int]:
    return [OBJECTIVES.index(name) for name in objectives]


def _scaled(values: Matrix) -> Matrix:
    """Each column from 0, its best, to 1, its worst. A constant one is 0."""
    return (values - values.min(axis=0)) / np.where(_varies(values), np.ptp(values, axis=0), np.inf)


def unbeaten(values: Matrix, objectives: Sequence[str]) -> Mask:
    """The rows that no other dominates in these objectives; of equal rows, the first."""
    compared = values[:, columns_of(objectives)]
    if len(objectives) == 1:
        return np.arange(len(values)) == compared.argmin()
    return np.asarray(moocore.is_nondominated(compared))


def within(values: Matrix, limits: Mapping[str, float]) -> Mask:
    return np.asarray((values[:, columns_of(list(limits))] <= list(limits.values())).all(axis=1))


def scores(values: Matrix, weights: Mapping[str, float]) -> NDArray[np.float64]:
    """How near each row is to being best in everything that has weight, from 0 up to 100 if it is.

    A distance, unlike a weighted sum, can also prefer the middle of a front that bulges outwards.
    """
    factors = np.array(list(weights.values()), dtype=float)
    if not factors.any():
        return np.full(len(values), 100.0)
    columns = values[:, columns_of(list(weights))]
    best = columns.min(axis=0)
    # Scaled by its range alone, an objective that varies by 2% would weigh as much as one that doubles.
    spans = np.maximum(np.ptp(columns, axis=0), _LEAST_SPAN * best)
    distances = np.linalg.norm((columns - best) / np.where(spans > 0, spans, 1.0) * factors, axis=1)
    return np.asarray(100 * (1 - distances / np.linalg.norm(factors)))


def best_in(values: Matrix, objective: str) -> int:
    """The row with the lowest value. A tie goes to the one that is best over all."""
    return int(np.lexsort([_scaled(values).sum(axis=1), values[:, OBJECTIVES.index(objective)]])[0])


def balanced(values: Matrix, objectives: Sequence[str]) -> int:
    """The row with the best score in these objectives under the usual weights."""
    return int(scores(values, {name: USUAL_WEIGHTS[name] for name in objectives}).argmax())


def constant_objectives(values: Matrix) -> list[str]:
    return [name for name, varies in zip(OBJECTIVES, _varies(values), strict=True) if not varies]


def moving_together(values: Matrix) -> list[tuple[str, str]]:
    """Pairs of objectives so closely correlated that there is nothing to trade between them."""
    distinct = np.unique(values, axis=0)
    if len(distinct) < _FEWEST_TO_CORRELATE:
        return []
    return [
        (OBJECTIVES[a], OBJECTIVES[b])
        for a, b in combinations(np.flatnonzero(_varies(distinct)), 2)
        if np.corrcoef(distinct[:, a], distinct[:, b])[0, 1] >= _TOGETHER
    ]


def sharpest_trade_off(values: Matrix, objectives: Sequence[str]) -> tuple[str, str]:
    """Two objectives worth plotting: the first that varies, and the one that pulls hardest against it."""
    constant = constant_objectives(values)
    varying = [name for name in objectives if name not in constant]
    if len(varying) < 2:
        first, second, *_ = dict.fromkeys([*varying, *objectives, *OBJECTIVES])
        return first, second
    correlations = np.asarray(np.corrcoef(values[:, columns_of(varying)].T))[0]
    return varying[0], varying[1 + int(correlations[1:].argmin())]


def _varies(values: Matrix) -> Mask:
    return np.asarray(np.ptp(values, axis=0) > _RELATIVE_NOISE * np.abs(values).max(axis=0))
