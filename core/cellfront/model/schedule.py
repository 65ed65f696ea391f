"""A schedule: what each machine and robot does, and when."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Kind = Literal["process", "carry", "empty", "aborted"]


class Activity(NamedTuple):
    """One row of a schedule. `origin` and `destination` are blank on a machine's rows."""

    job: str
    step: int
    activity: Kind
    resource: str
    origin: str
    destination: str
    start: float
    end: float

    @property
    def is_trip(self) -> bool:
        return self.activity in ("carry", "empty")


@dataclass(frozen=True)
class Schedule:
    activities: tuple[Activity, ...]
    replanned_at: float | None = None
    """The time of the replan that made it. Rows that started earlier were not the planner's to choose."""
