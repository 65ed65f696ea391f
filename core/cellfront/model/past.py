"""The part of a running schedule that a replan must keep."""

import math
from dataclasses import dataclass

from cellfront.errors import InputError
from cellfront.model.calendar import downtime
from cellfront.model.checker import find_violations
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
    kept = _cut_by_downtime(cell, started)
    violations = find_violations(cell, Schedule(tuple(kept), now), now=now, unfinished=True)
    if violations:
        raise InputError(
            *(
                f"The cell contradicts what happened before {now:.10g}: {violation.message}; "
                "undo that change, or correct the row to what really happened."
                for violation in violations
            )
        )
    aborted = [old for old, new in zip(started, kept, strict=True) if old != new]
    return Past(now, tuple(kept), (*aborted, *rows[len(started) :]))


def _cut_by_downtime(cell: Instance, rows: list[Activity]) -> list[Activity]:
    until = max((row.end for row in rows), default=0.0)
    down = {machine.name: downtime(cell, machine, until) for machine in cell.machines}
    latest_step = {row.job: row.step for row in rows if row.activity != "empty"}

    def cut(row: Activity) -> Activity:
        # If the job has moved on, the operation was finished and it is the downtime that is wrong.
        if not row.is_trip and latest_step[row.job] == row.step:
            for start, _ in down.get(row.resource, ()):
                if row.start < start < row.end - TOLERANCE:
                    return row._replace(activity="aborted", end=start)
        return row

    return [cut(row) for row in rows]
