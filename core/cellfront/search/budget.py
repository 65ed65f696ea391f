"""When a run ends."""

import time
from dataclasses import dataclass

from cellfront.model.result import StopReason
from cellfront.model.settings import PAPER_GENERATIONS, Settings


def default_generations(settings: Settings, operations: int) -> int:
    """The strong preset's is set to suit a person who waits: seconds for small cells, a minute for huge ones."""
    if settings.preset == "paper":
        return PAPER_GENERATIONS
    return min(600, max(20, round(7 * operations**0.5)))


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
