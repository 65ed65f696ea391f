"""A schedule as the lists that the floor works from. The workbook and the report both show these."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from cellfront.files.schedule_csv import wall_clock
from cellfront.files.workbook import Sheet
from cellfront.model.instance import Instance
from cellfront.model.limits import TOLERANCE
from cellfront.model.objectives import completions, measure
from cellfront.model.schedule import Activity, Schedule


class FloorLists(NamedTuple):
    summary: Sheet
    jobs: Sheet
    machines: list[Sheet]
    robots: list[Sheet]


def floor_lists(instance: Instance, schedule: Schedule) -> FloorLists:
    rows_of: dict[str, list[Activity]] = defaultdict(list)
    for row in sorted(schedule.activities, key=lambda row: (row.start, row.end)):
        rows_of[row.resource].append(row)
    next_machine = {(r.job, r.step - 1): r.resource for r in schedule.activities if r.activity == "process"}
    return FloorLists(
        _summary(instance, schedule),
        _jobs(instance, schedule),
        [_dispatch_list(instance, m.name, rows_of[m.name], next_machine) for m in instance.machines],
        [_move_list(instance, robot.name, rows_of[robot.name]) for robot in instance.robots],
    )


def _time_titles(cell: Instance, *names: str) -> list[str]:
    clocks = [f"{name} time" for name in names] if cell.start else []
    return clocks + [f"{name} ({cell.time_unit})" for name in names]


def _times(cell: Instance, *times: float | None) -> list[object]:
    clocks = [None if time is None else wall_clock(cell, time) for time in times] if cell.start else []
    return [*clocks, *times]


def _lateness(cell: Instance, schedule: Schedule) -> dict[str, float]:
    """Completion minus due date, for the jobs that have both."""
    complete = completions(schedule)
    late = {j.name: complete[j.name] - j.due for j in cell.jobs if j.due is not None and j.name in complete}
    return {name: 0.0 if abs(time) <= TOLERANCE else round(time, 9) for name, time in late.items()}


def _summary(cell: Instance, schedule: Schedule) -> Sheet:
    objectives, unit = measure(cell, schedule), cell.time_unit
    rows: list[Sequence[object]] = [
        ("Cell", cell.name, ""),
        ("Makespan", objectives.makespan, unit),
        ("Energy", objectives.energy, "kWh"),
        ("Earliness", objectives.earliness, unit),
        ("Tardiness", objectives.tardiness, unit),
        ("Cost", objectives.cost, ""),
        ("Jobs", len(cell.jobs), ""),
        ("Late jobs", sum(late > 0 for late in _lateness(cell, schedule).values()), ""),
    ]
    if cell.start:
        zone = cell.start.tzname() or ""
        rows += [("Starts", wall_clock(cell, 0), zone), ("Ends", wall_clock(cell, objectives.makespan), zone)]
    if schedule.replanned_at is not None:
        rows.append(("Replanned at", schedule.replanned_at, unit))
    return Sheet("Summary", ("Item", "Value", "Unit"), rows)


def _jobs(cell: Instance, schedule: Schedule) -> Sheet:
    complete, lateness = completions(schedule), _lateness(cell, schedule)
    begun: dict[str, float] = {}
    for row in schedule.activities:
        if row.activity != "empty":
            begun[row.job] = min(row.start, begun.get(row.job, row.start))
    rows = []
    for job in cell.jobs:
        late = lateness.get(job.name)
        status = "" if late is None else "late" if late > 0 else "early" if late < 0 else "on time"
        rows.append((job.name, *_times(cell, begun.get(job.name), complete.get(job.name), job.due), late, status))
    titles = _time_titles(cell, "Start", "Completion", "Due")
    return Sheet("Jobs", ("Job", *titles, f"Lateness ({cell.time_unit})", "Status"), rows)


def _dispatch_list(
    cell: Instance, machine: str, rows: list[Activity], next_machine: dict[tuple[str, int], str]
) -> Sheet:
    home = cell.station if cell.returns_home else "complete"
    lines = [
        (
            number,
            row.job,
            row.step,
            *_times(cell, row.start, row.end),
            round(row.end - row.start, 9),
            "aborted: to be done again" if row.activity == "aborted" else next_machine.get(row[:2], home),
        )
        for number, row in enumerate(rows, 1)
    ]
    header = ("No.", "Job", "Step", *_time_titles(cell, "Start", "End"), f"Duration ({cell.time_unit})", "Next")
    return Sheet(machine, header, lines, f"Dispatch list: {machine}")


def _move_list(cell: Instance, robot: str, rows: list[Activity]) -> Sheet:
    lines = [
        (n, row.activity, row.job, row.step, row.origin, row.destination, *_times(cell, row.start, row.end))
        for n, row in enumerate(rows, 1)
    ]
    header = ("No.", "Move", "Job", "Step", "From", "To", *_time_titles(cell, "Start", "End"))
    return Sheet(robot, header, lines, f"Move list: {robot}")
