"""Decides whether a schedule can be run. It follows the rules alone and uses nothing from the search."""

from cellfront.model.checker.jobs import job_violations
from cellfront.model.checker.report import Hindsight, Report, Violation
from cellfront.model.checker.resources import resource_violations
from cellfront.model.checker.rows import sift_rows
from cellfront.model.instance import Instance
from cellfront.model.objectives import measure
from cellfront.model.schedule import Schedule

__all__ = ["Report", "Violation", "check", "find_violations"]


def check(instance: Instance, schedule: Schedule, *, now: float | None = None) -> Report:
    """Name every violation and recompute the objectives.

    Rows that started before `now` are a record of what happened, so their durations are not checked.
    """
    return Report(measure(instance, schedule), tuple(find_violations(instance, schedule, now=now)))


def find_violations(
    cell: Instance, schedule: Schedule, *, now: float | None = None, unfinished: bool = False
) -> list[Violation]:
    """With `unfinished`, the schedule is only a beginning and jobs may lack their later rows."""
    past = Hindsight(recorded_until=now or 0.0, fixed_until=max(now or 0.0, schedule.replanned_at or 0.0))
    rows, violations = sift_rows(cell, schedule.activities, past)
    rows.sort(key=lambda row: (row.start, row.end))
    violations += job_violations(cell, rows, past, unfinished)
    violations += resource_violations(cell, rows, past)
    return violations
