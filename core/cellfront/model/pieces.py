"""A machine's rows as whole operations and setups, however often they pause."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from cellfront.model.calendar import Span, downtime
from cellfront.model.instance import Instance, Machine
from cellfront.model.limits import TOLERANCE
from cellfront.model.schedule import Activity, Schedule


class Work(NamedTuple):
    """An operation or a setup."""

    pieces: tuple[Activity, ...]

    @property
    def row(self) -> Activity:
        """One row from the first piece's start to the last one's end."""
        return self.pieces[0] if len(self.pieces) == 1 else self.pieces[0]._replace(end=self.pieces[-1].end)

    @property
    def time(self) -> float:
        return sum(piece.end - piece.start for piece in self.pieces)

    @property
    def pauses(self) -> list[Span]:
        return [(a.end, b.start) for a, b in pairwise(self.pieces) if b.start - a.end > TOLERANCE]


def whole_work(cell: Instance, schedule: Schedule) -> list[Work]:
    """Machine by machine, in order of start."""
    rows_of: dict[str, list[Activity]] = defaultdict(list)
    for row in sorted(schedule.activities, key=lambda row: (row.start, row.end)):
        rows_of[row.resource].append(row)
    found: list[Work] = []
    for machine in cell.machines:
        rows = rows_of[machine.name]
        pauses = _pause_windows(cell, machine, rows[-1].end) if rows else []
        for before, row in zip([None, *rows], rows, strict=False):
            if before and before[:3] == row[:3] and _is_paused(pauses, before.end, row.start):
                found[-1] = Work((*found[-1].pieces, row))
            else:
                found.append(Work((row,)))
    return found


def _pause_windows(cell: Instance, machine: Machine, until: float) -> list[Span]:
    windows = tuple(window for window in machine.unavailable if window.pause)
    return downtime(cell, machine.model_copy(update={"unavailable": windows}), until) if windows else []


def _is_paused(pauses: list[Span], start: float, end: float) -> bool:
    """Otherwise a breakdown cut the work, and the second row does it again."""
    return any(first - TOLERANCE <= start and end <= last + TOLERANCE for first, last in pauses)
