"""What walks aim at: an objective's extreme, or a reference direction."""

from typing import NamedTuple

import numpy as np

from cellfront.model.objectives import OBJECTIVES
from cellfront.search.compiled import Floats
from cellfront.search.improvers.general import Goal
from cellfront.search.timing.decoder import COST, EARLINESS, ENERGY, MAKESPAN, OVERRUN, TARDINESS
from cellfront.search.timing.shop import Shop, may_hold


class Extreme(NamedTuple):
    """A sum of objectives to be made as small as possible, its share of the effort, and how many walks share that."""

    objectives: tuple[int, ...]
    share: float
    walkers: int = 1


_EXTREMES = (
    Extreme((MAKESPAN,), 4.0, walkers=4),
    Extreme((TARDINESS,), 3.5, walkers=4),
    Extreme((ENERGY,), 1.0),
    Extreme((COST,), 0.7),
    Extreme((EARLINESS,), 0.2),
    Extreme((EARLINESS, TARDINESS), 0.6),
    Extreme((MAKESPAN, TARDINESS), 1.5),
)
_TIE_WEIGHT = 0.01


def varying(shop: Shop, columns: list[int]) -> list[int]:
    """Leaves out the objectives that are 0 in every schedule of this cell."""
    powered = bool(shop.busy_kw.any() or shop.empty_kw.any() or shop.idle_kw.any())
    dated = bool(np.isfinite(shop.due).any())
    priced = (powered and bool(shop.calendars.price[:, 1].any())) or bool(shop.rate.any())
    can_vary = {MAKESPAN: True, ENERGY: powered, EARLINESS: dated, TARDINESS: dated, COST: priced}
    return [column for column in columns if can_vary[column]]


def extremes(columns: list[int]) -> list[Extreme]:
    return [extreme for extreme in _EXTREMES if set(extreme.objectives) <= set(columns)]


class Compass:
    """Makes goals on the scale of the front so far."""

    def __init__(self, shop: Shop, columns: list[int], may_wait: bool) -> None:
        self._columns, self._may_wait = columns, may_wait
        self.may_hold = may_wait and may_hold(shop, [OBJECTIVES[column] for column in columns])
        self._ideal, self._span = np.zeros(OVERRUN), np.ones(OVERRUN)
        self._tardiness_per_makespan = 4 / max(4, len(shop.due))

    def calibrate(self, front: Floats) -> None:
        low, high = front[:, :OVERRUN].min(axis=0), front[:, :OVERRUN].max(axis=0)
        # A front may be one point, and then each objective's own size has to serve as its range.
        floor = 0.02 * np.where(np.isin(np.arange(OVERRUN), [EARLINESS, TARDINESS]), low[MAKESPAN], low)
        self._span = np.maximum(high - low, floor + 1e-9)
        self._ideal = low - 0.05 * self._span

    def towards_extreme(self, extreme: Extreme) -> Goal:
        weights, own = np.zeros(OVERRUN), list(extreme.objectives)
        if set(own) <= {MAKESPAN, TARDINESS}:
            # Waiting cannot help these two, and alone they have a faster annealer.
            weights[own] = 1.0 if len(own) == 1 else (1.0, self._tardiness_per_makespan)
            return Goal(self._ideal, np.zeros(OVERRUN), weights, False, False)
        weights[self._columns] = _TIE_WEIGHT / self._span[self._columns] / len(self._columns)
        weights[own] = 1 / self._span[own].min()
        return Goal(self._ideal, np.zeros(OVERRUN), weights, self._may_wait, self.may_hold and COST in own)

    def along(self, direction: Floats) -> Goal:
        """`direction` has a number for each of the five objectives."""
        slopes, weights, columns = np.zeros(OVERRUN), np.zeros(OVERRUN), self._columns
        if len(columns) == 1:
            # The other objectives only break ties, in their order.
            others = [column for column in range(OVERRUN) if column not in columns]
            weights[[*columns, *others]] = 0.02 ** np.arange(OVERRUN) * [50, 1, 1, 1, 1]
        else:
            slopes[columns] = 1 / (direction[columns] + 0.15)
            slopes /= slopes.max()
            weights = 0.25 * slopes
        return Goal(self._ideal, slopes / self._span, weights / self._span, self._may_wait, self.may_hold)


def costs(goal: Goal, values: Floats) -> Floats:
    """Ranks rows of values as the annealer would."""
    distance = values[:, :OVERRUN] - goal.ideal
    cost = (goal.slopes * distance).max(axis=1) + (goal.weights * distance).sum(axis=1)
    return np.where(values[:, OVERRUN] > 0, 1e12 * (1 + values[:, OVERRUN]), cost)
