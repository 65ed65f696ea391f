"""When a run ends."""

import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cellfront.model.result import StopReason
from cellfront.model.settings import PAPER_GENERATIONS, Settings

Floats = NDArray[np.float64]

# A search has settled after so many generations and tries without a gain. Full coolings take about as many tries.
_IDLE_GENERATIONS, _TRIES_PER_CUBED_TASK = 6, 6
# Unless it is an objective's best, a schedule is a gain only if it is ahead of all before by this share of a range.
_GAIN = 0.05


def default_generations(settings: Settings, operations: int) -> int:
    """The strong preset's is set to suit a person who waits: seconds for most cells, a minute for huge ones."""
    if settings.preset == "paper":
        return PAPER_GENERATIONS
    by_size = round(max(20, min(7 * operations**0.5, 60), 2.5 * operations**0.5))
    # A large shop's generations are longer, and so is checking its front.
    return min(by_size, max(20, 80_000 // max(1, operations)))


@dataclass
class Budget:
    generations: int | None
    time_limit: float | None
    started: float
    """By `time.monotonic`."""
    reserve: float = 0.0
    """Seconds kept back for checking and saving the front."""

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    @property
    def seconds_left(self) -> float:
        if self.time_limit is None:
            return float("inf")
        return self.time_limit - min(self.reserve, self.time_limit / 2) - self.seconds

    def spent(self, generation: int) -> StopReason | None:
        if self.generations is not None and generation >= self.generations:
            return "generations"
        return "time-limit" if self.seconds_left <= 0 else None

    def fraction(self, generation: int, seconds_ahead: float = 0.0) -> float:
        """How much of the run is over after this generation, from 0 to 1."""
        by_count = generation / self.generations if self.generations else 0.0
        seconds = self.seconds
        by_time = (seconds + seconds_ahead) / max(seconds + self.seconds_left, 1e-9)
        return min(1.0, max(by_count, by_time))


class Patience:
    """Tells when a search has long stopped gaining. It counts generations and schedules tried, never seconds."""

    def __init__(self, columns: list[int], tasks: int) -> None:
        self._columns, self._enough_tries = columns, _TRIES_PER_CUBED_TASK * tasks**3
        self._front: Floats = np.empty((0, len(columns)))
        self._idle_generations = self._tries_at_last_gain = 0
        self.is_spent = False

    def watch(self, values: Floats, tries: int) -> None:
        front = values[:, self._columns]
        if not len(front) or self._has_gained(front):
            self._front, self._idle_generations, self._tries_at_last_gain = front, 0, tries
        else:
            self._idle_generations += 1
        tried_enough = tries - self._tries_at_last_gain >= self._enough_tries
        self.is_spent = tried_enough and self._idle_generations >= _IDLE_GENERATIONS

    def _has_gained(self, front: Floats) -> bool:
        if not len(self._front) or (front.min(axis=0) < self._front.min(axis=0)).any():
            return True
        span = np.where(np.ptp(front, axis=0) > 0, np.ptp(front, axis=0), 1.0)
        ahead = ((self._front[None] - front[:, None]) / span).max(axis=2).min(axis=1)
        return bool(ahead.max() > _GAIN)
