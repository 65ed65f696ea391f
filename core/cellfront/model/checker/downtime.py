"""Which rows clash with a resource's downtime."""

from bisect import bisect_right
from functools import cached_property

from cellfront.model.calendar import Span, downtime
from cellfront.model.instance import Instance, Machine, Robot
from cellfront.model.limits import TOLERANCE
from cellfront.model.schedule import Activity


class Downtime:
    """For rows that end by `until`."""

    def __init__(self, cell: Instance, resource: Machine | Robot, until: float) -> None:
        self._cell = cell
        self._all = downtime(cell, resource, until + TOLERANCE)
        self._once = downtime(cell, resource, until + TOLERANCE, once_only=True)
        self.exists = bool(self._all)

    def clash(self, row: Activity, now: float) -> Span | None:
        """The first window that the row overlaps.

        What is over by `now` really happened. It may have gone through a standing break, or overrun into a window.
        """
        if now <= 0 or row.end > now + TOLERANCE:
            return _first_overlap(self._all, row.start, row.end)
        needed = row.end - row.start if row.is_trip else self._operations[row.job][row.step - 1][row.resource]
        return _first_overlap(self._once, row.start, min(row.end, row.start + needed))

    def overlaps(self, start: float, end: float) -> bool:
        return _first_overlap(self._all, start, end) is not None

    def begins_at(self, time: float) -> bool:
        window = _first_overlap(self._all, time - TOLERANCE, float("inf"))
        return window is not None and abs(window[0] - time) <= TOLERANCE

    @cached_property
    def _operations(self) -> dict[str, tuple[dict[str, float], ...]]:
        return {job.name: job.operations for job in self._cell.jobs}


def _first_overlap(windows: list[Span], start: float, end: float) -> Span | None:
    index = bisect_right(windows, start + TOLERANCE, key=lambda window: window[1])
    if index < len(windows) and min(windows[index][1], end) - max(windows[index][0], start) > TOLERANCE:
        return windows[index]
    return None
