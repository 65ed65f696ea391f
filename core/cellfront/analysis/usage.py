"""What a schedule asks of the cell: buffers, busy time, energy and power."""

from collections import defaultdict
from itertools import pairwise
from typing import Literal, NamedTuple

from cellfront.model.calendar import downtime, merge
from cellfront.model.energy import draws
from cellfront.model.instance import Instance
from cellfront.model.limits import TOLERANCE
from cellfront.model.objectives import completions
from cellfront.model.schedule import Activity, Schedule

Side = Literal["input", "output"]


class Wait(NamedTuple):
    """A job's stay in one of a machine's buffers."""

    job: str
    machine: str
    side: Side
    start: float
    end: float


class Share(NamedTuple):
    """How much time or energy a resource spends in a state: an activity's kind, `idle` or `down`."""

    resource: str
    state: str
    amount: float


def waits(schedule: Schedule) -> list[Wait]:
    rows_of: dict[str, list[Activity]] = defaultdict(list)
    for row in sorted(schedule.activities, key=lambda row: (row.start, row.end, row.step, not row.is_trip)):
        if row.activity != "empty":
            rows_of[row.job].append(row)
    return [
        Wait(job, *_buffer_between(before, after), before.end, after.start)
        for job, rows in rows_of.items()
        for before, after in pairwise(rows)
        if after.start - before.end > TOLERANCE
    ]


def _buffer_between(before: Activity, after: Activity) -> tuple[str, Side]:
    if before.is_trip:
        return before.destination, "input"
    if after.is_trip:
        return before.resource, "input" if before.activity == "aborted" else "output"
    return after.resource, "input"


def buffer_peaks(schedule: Schedule) -> dict[tuple[str, Side], int]:
    """The most jobs that each buffer holds at once. One that stays empty is left out."""
    events: dict[tuple[str, Side], list[tuple[float, int]]] = defaultdict(list)
    for wait in waits(schedule):
        # A job that leaves as another arrives makes room for it.
        events[wait.machine, wait.side] += [(wait.start, 1), (wait.end - TOLERANCE, -1)]
    peaks = {}
    for buffer, changes in events.items():
        held = peaks[buffer] = 0
        for _, change in sorted(changes):
            held += change
            peaks[buffer] = max(peaks[buffer], held)
    return peaks


def time_shares(cell: Instance, schedule: Schedule) -> list[Share]:
    """Each resource's time from 0 to the makespan, by state."""
    makespan = _makespan(schedule)
    rows_of: dict[str, list[Activity]] = defaultdict(list)
    for row in schedule.activities:
        rows_of[row.resource].append(row)
    shares = []
    for resource in cell.resources:
        times: dict[str, float] = defaultdict(float)
        for row in rows_of[resource.name]:
            times[row.activity] += row.end - row.start
        # A carry under way runs on into downtime, and counts once.
        taken = merge([*downtime(cell, resource, makespan), *((r.start, r.end) for r in rows_of[resource.name])])
        covered = sum(max(0.0, min(end, makespan) - start) for start, end in taken)
        times.update(down=covered - sum(times.values()), idle=makespan - covered)
        shares += [Share(resource.name, state, time) for state, time in times.items() if time > TOLERANCE]
    return shares


def energy_shares(cell: Instance, schedule: Schedule) -> list[Share]:
    """In kWh. They add up to the schedule's energy."""
    energy: dict[tuple[str, str], float] = defaultdict(float)
    for draw in draws(cell, schedule, _makespan(schedule)):
        energy[draw.resource, draw.state] += draw.kw * (draw.end - draw.start) / cell.units_per_hour
    return [Share(*key, kwh) for key, kwh in energy.items() if kwh > 0]


def power_curve(cell: Instance, schedule: Schedule) -> list[tuple[float, float]]:
    """Each time at which the whole cell's power changes, with the kW from then on."""
    changes: dict[float, float] = defaultdict(float, {0.0: 0.0})
    for draw in draws(cell, schedule, _makespan(schedule)):
        changes[round(draw.start, 6)] += draw.kw
        changes[round(draw.end, 6)] -= draw.kw
    curve, kw = [], 0.0
    for time in sorted(changes):
        kw += changes[time]
        curve.append((time, max(0.0, round(kw, 6))))
    return curve


def _makespan(schedule: Schedule) -> float:
    return max(completions(schedule).values(), default=0.0)
