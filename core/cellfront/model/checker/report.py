"""What the checker finds."""

import math
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from cellfront.model.limits import TOLERANCE
from cellfront.model.objectives import Objectives
from cellfront.model.schedule import Activity


@dataclass(frozen=True)
class Violation:
    kind: str
    message: str
    job: str
    resource: str | None = None
    start: float | None = None
    end: float | None = None


@dataclass(frozen=True)
class Report:
    objectives: Objectives
    violations: tuple[Violation, ...]

    @property
    def feasible(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        """Ready for JSON, which has no infinity."""
        values = {name: value if math.isfinite(value) else None for name, value in self.objectives._asdict().items()}
        return {"feasible": self.feasible, **values, "violations": [asdict(found) for found in self.violations]}


class Hindsight(NamedTuple):
    """Until when rows carry the times that really happened, and until when a replan left them alone."""

    recorded_until: float
    fixed_until: float

    def recorded(self, row: Activity) -> bool:
        return self.recorded_until > 0 and row.start < self.recorded_until - TOLERANCE

    def fixed(self, row: Activity) -> bool:
        return self.fixed_until > 0 and row.start < self.fixed_until - TOLERANCE


def describe(row: Activity) -> str:
    return f"job {row.job!r} step {row.step} ({row.activity} on {row.resource!r}, {row.start:.10g} to {row.end:.10g})"


def violation(kind: str, row: Activity, complaint: str) -> Violation:
    return Violation(kind, f"{describe(row)} {complaint}", row.job, row.resource, row.start, row.end)
