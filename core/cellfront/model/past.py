"""The part of a running schedule that a replan must keep."""

import math
from dataclasses import dataclass

from cellfront.errors import InputError
from cellfront.model.checker import find_violations
from cellfront.model.checker.downtime import Downtime
from cellfront.model.instance import Instance
from cellfront.model.limits import MAX_NUMBER, TOLERANCE
from cellfront.model.schedule import Activity, Schedule


@dataclass(frozen=True)
class Past:
    now: float
    rows: tuple[Activity, ...]
    """What started before now, in order of start."""
    planned: tuple[Activity, ...]
    """What the old schedule meant to do next, in order of start."""


def split_at(cell: Instance, schedule: Schedule, now: float) -> Past:
    """Split the schedule being run at `now`, and cut short the operations that the cell's downtime cuts."""
    if not (math.isfinite(now) and 0 <= now <= MAX_NUMBER):
        raise InputError(f"now: {now:g} is not a time in the schedule; give {cell.time_unit} from its start.")
    rows = sorted(schedule.activities, key=lambda row: (row.start, row.end))
    started = [row for row in rows if now > 0 and row.start < now - TOLERANCE]
    kept = _cut_by_downtime(cell, started, now)
    violations = find_violations(cell, Schedule(tuple(kept), now), now=now, unfinished=True)
    if violations:
        raise InputError(
            *(
                f"The cell contradicts what happened before {now:.10g}: {violation.message}; "
                "undo that change, or correct the row to what really happened."
                for violation in violations
            )
        )
    aborted = [old for old, new in zip(started, kept, strict=True) if old != new and new.activity == "aborted"]
    return Past(now, tuple(kept), (*aborted, *rows[len(started) :]))


def _cut_by_downtime(cell: Instance, rows: list[Activity], now: float) -> list[Activity]:
    operations: dict[tuple[str, int], dict[str, float]] = {
        (job.name, step): times for job in cell.jobs for step, times in enumerate(job.operations, 1)
    }
    needed = {row: operations.get((row.job, row.step), {}).get(row.resource) for row in rows if not row.is_trip}
    until = max((max(row.end, row.start + (time or 0.0)) for row, time in needed.items()), default=0.0)
    down = {machine.name: Downtime(cell, machine, until) for machine in cell.machines}
    latest_step = {row.job: row.step for row in rows if row.activity != "empty"}

    def cut(row: Activity) -> Activity:
        # If the job has moved on, the operation was finished and it is the downtime that is wrong.
        if (time := needed.get(row)) is None or latest_step[row.job] != row.step:
            return row
        if row.activity == "aborted" and row.end > now + TOLERANCE:
            # An earlier replan foresaw this end, but its downtime may have been called off.
            row = row._replace(activity="process", end=max(row.end, row.start + time))
        clash = down[row.resource].clash(row, now)
        return row._replace(activity="aborted", end=clash[0]) if clash and clash[0] > row.start else row

    return [cut(row) for row in rows]
