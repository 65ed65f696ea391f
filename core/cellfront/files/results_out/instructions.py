"""A robot's rows as sentences to follow: pick, carry, wait, swap, put down."""

from cellfront.model.instance import Instance, Robot
from cellfront.model.limits import TOLERANCE
from cellfront.model.schedule import Activity


def instructions(cell: Instance, robot: Robot, rows: list[Activity]) -> list[str]:
    """One for each of the robot's rows, which come in order."""
    last_steps = {job.name: len(job.operations) for job in cell.jobs}
    sentences, holding = [], False
    for number, row in enumerate(rows):
        if row.activity == "empty":
            sentences.append(f"Go empty to {row.destination}.")
            continue
        after = rows[number + 1] if number + 1 < len(rows) and _joins(row, rows[number + 1]) else None
        name = "it" if not holding else row.job
        parts = [] if holding else [f"pick {row.job} at {row.origin}"]
        parts.append(f"carry {name} to {row.destination}" if row.is_trip else f"wait at {row.origin} holding {name}")
        holding = after is not None and (after.job == row.job or robot.dual_gripper)
        parks = row.destination == cell.station and row.step <= last_steps.get(row.job, 0)
        then = "" if row.is_trip else "then "
        if after and holding and after.job != row.job:
            parts.append(f"{then}{'park it and take' if parks else 'swap it for'} {after.job}")
        elif not holding:
            parts.append(then + ("park it" if parks else "put it down"))
        sentence = ", ".join(parts)
        sentences.append(f"{sentence[0].upper()}{sentence[1:]}.")
    return sentences


def _joins(row: Activity, after: Activity) -> bool:
    """Whether the robot goes on loaded from the same place at the same moment."""
    done_here = row.job == after.job and row.step != after.step
    return after.activity != "empty" and after.start - row.end <= TOLERANCE and not done_here
