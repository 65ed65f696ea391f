"""The rules for `hold` rows, and the times for which a robot has a job in its gripper."""

from collections.abc import Iterator

from cellfront.model.checker.report import Hindsight, Violation, violation
from cellfront.model.jobs import Job
from cellfront.model.limits import TOLERANCE
from cellfront.model.schedule import Activity

Grip = list[Activity]
"""From picking a job up to putting it down: a carry, with the holds that join it."""


def grips_of(route: list[Activity]) -> list[Grip]:
    grips: list[Grip] = []
    previous: Activity | None = None
    carried = False
    for row in route:
        if row.is_robots:
            is_carry = row.activity == "carry"
            if previous and _joins(previous, row) and not (is_carry and carried):
                grips[-1].append(row)
                carried = carried or is_carry
            else:
                grips.append([row])
                carried = is_carry
        previous = row
    return grips


def _joins(earlier: Activity, later: Activity) -> bool:
    same = (earlier.step, earlier.resource, earlier.destination) == (later.step, later.resource, later.origin)
    return same and abs(later.start - earlier.end) <= TOLERANCE


def hold_violations(job: Job, route: list[Activity], past: Hindsight) -> Iterator[Violation]:
    for grip in grips_of(route):
        last = grip[-1]
        if all(row.activity == "hold" for row in grip):
            # A replan may find a job picked up already, and put it back.
            if not past.fixed(grip[0]):
                yield violation("hold", grip[0], "does not join that robot's carry for the step, before or after")
        elif last.activity == "hold" and last.step > len(job.operations):
            yield violation("hold", last, "follows the carry home, with which the job is complete")
