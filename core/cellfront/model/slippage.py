"""What one resource's downtime does to work that slips, in many runs at once."""

from bisect import bisect_right

import numpy as np
from numpy.typing import NDArray

from cellfront.model.calendar import Span, downtime
from cellfront.model.instance import Instance, Machine, Robot
from cellfront.model.limits import TOLERANCE

Times = NDArray[np.float64]

NEVER = 1e18
"""Stands for an end that does not come. Unlike infinity, it can be subtracted from itself."""


def comes(times: Times) -> NDArray[np.bool_]:
    return times < NEVER / 2


class Slippage:
    def __init__(self, cell: Instance, resource: Machine | Robot) -> None:
        self._cell, self._resource = cell, resource
        pauses = tuple(window for window in resource.unavailable if window.pause)
        self._pausing = resource.model_copy(update={"unavailable": pauses})
        self.pauses = bool(pauses) and isinstance(resource, Machine)
        self._write_out(0.0)

    def _write_out(self, until: float) -> None:
        self._until = until
        self._starts, ends = _edges(downtime(self._cell, self._resource, until))
        self._ends = np.concatenate([[0.0], ends])
        self._gaps_from, self._gaps_until = self._ends.tolist(), [*self._starts.tolist(), until]
        starts, self._pause_ends = _edges(downtime(self._cell, self._pausing, until))
        self._paused = np.concatenate([[0.0], np.cumsum(self._pause_ends - starts)])
        self._worked_by_pause = starts - self._paused[:-1]

    def _reaches(self, times: Times) -> bool:
        """Whether the repeats were written out that far. If not, they now are."""
        latest = float(times.max())
        if latest >= NEVER / 2:
            latest = float(times.max(where=comes(times), initial=0.0))
        if latest + TOLERANCE < self._until:
            return True
        self._write_out(2 * latest + 1)
        return False

    def is_clear(self, start: float, end: float) -> bool:
        """Whether no window lies between. That is the usual case, and spares looking each run up."""
        return end + TOLERANCE < min(self._until, self._gaps_until[bisect_right(self._gaps_from, start) - 1])

    def start(self, earliest: Times) -> Times:
        """What would start in a window starts at its end."""
        while True:
            begun = self._starts.searchsorted(earliest + TOLERANCE, "right")
            starts = np.maximum(earliest, self._ends[begun])
            if self._reaches(starts):
                return starts

    def end(self, starts: Times, work: Times | float) -> Times:
        """Work stops for pause windows, and runs on through the others."""
        while True:
            worked = starts - self._paused[self._pause_ends.searchsorted(starts + TOLERANCE, "right")] + work
            ends = worked + self._paused[self._worked_by_pause.searchsorted(worked - TOLERANCE)]
            ends = np.maximum(ends, starts + work)
            if self._reaches(ends):
                return ends


def _edges(spans: list[Span]) -> tuple[Times, Times]:
    return np.array([start for start, _ in spans], float), np.array([min(end, NEVER) for _, end in spans], float)
