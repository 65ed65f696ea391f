"""A few schedules from a front that really differ, each named for what it is good at."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cellfront.analysis.choosing import CRITERIA, Mask, Matrix, best_in, drawbacks, usual_weights

NAMES = {
    "changes": ("Fewest changes", "Fewer changes"),
    "tardiness": ("Most punctual", "More punctual"),
    "late_jobs": ("Safest", "Safer"),
    "makespan": ("Fastest", "Faster"),
    "cost": ("Cheapest", "Cheaper"),
    "energy": ("Least energy", "Less energy"),
    "earliness": ("Least early", "Less early"),
}
"""For the best of all, and for the best of those worth running. The first in this order get the places."""
RECOMMENDED, AFRESH, BETWEEN = "Balanced", "Planned afresh", "In between"

_FEWEST, _MOST = 3, 5
_SAVINGS = ("cost", "energy", "earliness")
# About as bad as taking twice as long as the recommended schedule.
_WORTH_RUNNING = 5.0
_NOTICED_SHARES = {
    "makespan": 0.01,
    "energy": 0.01,
    "cost": 0.01,
    "tardiness": 0.05,
    "late_jobs": 0.05,
    "earliness": 0.2,
}
_NOTICED_JOBS = 0.1


class Choice(NamedTuple):
    row: int
    name: str
    good_at: str | None = None
    """One of the criteria."""


def shortlist(values: Matrix, objectives: Sequence[str], among: Mask) -> list[Choice]:
    """The recommended schedule, then up to four more. Under three only if the rest are all much like these.

    `values` has a column for each of the criteria, and `among` says which rows may be listed.
    """
    weights = usual_weights(objectives)
    drawback = np.where(among, drawbacks(values, weights), np.inf)
    listed = [Choice(int(drawback.argmin()), RECOMMENDED)]
    plain = np.where(among, drawbacks(values, {**weights, "changes": 0}), np.inf)
    if any(clearly_better(values[plain.argmin()], values[listed[0].row], name) for name in NAMES if weights.get(name)):
        listed.append(Choice(int(plain.argmin()), AFRESH))
    wanted = [name for name in NAMES if name in objectives or weights.get(name)]
    worth_running = drawback <= drawback.min() + _WORTH_RUNNING
    tardiness = values[:, CRITERIA.index("tardiness")]
    no_later = tardiness <= tardiness[listed[0].row]
    for pool, most in ((worth_running, _MOST), (among, _FEWEST)):
        for name in wanted:
            # Changing as little as possible is what a replan is held against, however bad it is.
            offered = {"earliness": pool & no_later, "changes": among}.get(name, pool)
            row = best_in(values, name, offered, weights)
            if name in _SAVINGS and pool is worth_running:
                row = _best_deal(values, np.where(offered, drawback, np.inf), listed, row, name)
            title = _name(values, among, row, name)
            is_new = all(title != c.name and clearly_better(values[row], values[c.row], name) for c in listed)
            if len(listed) < most and is_new:
                listed.append(Choice(row, title, name))
    if len(listed) == _FEWEST - 1:
        listed[1:1] = _between(values, drawback, listed, wanted)
    return listed


def clearly_better(one: Matrix, other: Matrix, criterion: str) -> bool:
    """Whether a planner would notice that the first of two rows is better in this."""
    value, worse = (float(row[CRITERIA.index(criterion)]) for row in (one, other))
    if criterion == "tardiness" and value == 0:
        return worse > 0
    floors: Mapping[str, float] = {"late_jobs": _NOTICED_JOBS, "tardiness": 0.005 * one[0], "earliness": 0.01 * one[0]}
    return worse - value > max(_NOTICED_SHARES.get(criterion, 0.0) * worse, floors.get(criterion, 0.0))


def _best_deal(values: Matrix, drawback: Matrix, listed: list[Choice], best: int, criterion: str) -> int:
    """The last of a saving is dear, so this is the best all round of those that make at least half of it."""
    column = values[:, CRITERIA.index(criterion)]
    so_far = min((choice.row for choice in listed), key=column.__getitem__)
    rows = np.flatnonzero((column <= (column[best] + column[so_far]) / 2) & (drawback <= drawback[best]))
    deals = (int(row) for row in rows[np.argsort(drawback[rows])])
    return next((row for row in deals if clearly_better(values[row], values[so_far], criterion)), best)


def _name(values: Matrix, among: Mask, row: int, criterion: str) -> str:
    column = values[:, CRITERIA.index(criterion)]
    return NAMES[criterion][bool(column[row] > column[among].min())]


def _between(values: Matrix, drawback: Matrix, pair: list[Choice], wanted: list[str]) -> list[Choice]:
    """The schedule nearest to halfway from the first to the second, among those that differ from both."""

    def differs(row: int) -> bool:
        return all(any(clearly_better(values[row], values[c.row], name) for name in wanted) for c in pair)

    halfway = (drawback[pair[0].row] + drawback[pair[1].row]) / 2
    rows = (int(row) for row in np.argsort(np.abs(drawback - halfway)) if drawback[row] <= drawback[pair[1].row])
    return next(([Choice(row, BETWEEN, pair[1].good_at)] for row in rows if differs(row)), [])
