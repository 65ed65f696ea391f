"""The work left to plan, as the arrays that the kernels read.

A job is a chain of tasks: a carry and a process for each step, then the carry home. Tasks are numbered job
by job. Place 0 is the station; machine m is both place m and resource m; the robots follow the machines.
Resource 0 stands for none, and gets the carries between two steps on one machine.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cellfront.errors import InputError
from cellfront.model.calendar import prices
from cellfront.model.instance import Instance, Job, Machine, Robot
from cellfront.model.past import Past
from cellfront.search.compiled import Floats, Indices
from cellfront.search.timing.calendars import SLACK, Calendars, build_calendars, longest_period, regular_from
from cellfront.search.timing.outset import JobOutset, Outset, find_outset


class Shop(NamedTuple):
    machine_count: int
    robot_count: int
    units_per_hour: float
    idles_throughout: bool
    past_energy: float
    past_cost: float
    # By task
    job: Indices
    step: Indices
    is_carry: Indices
    first_option: Indices
    """A task's options run up to the next task's first. A carry's options are the robots."""
    # By option
    option_resource: Indices
    option_time: Floats
    option_lasts: Indices
    """Whether the resource will always have another gap that is long enough."""
    # By job
    first_task: Indices
    job_place: Indices
    job_ready: Floats
    """For a job with no task left, its completion."""
    due: Floats
    """Infinite if there is none."""
    # By resource
    resource_place: Indices
    resource_ready: Floats
    first_start: Floats
    last_end: Floats
    busy_kw: Floats
    empty_kw: Floats
    idle_kw: Floats
    rate: Floats
    # By pair of places. One more place, nowhere, is no distance from any.
    loaded_time: Floats
    empty_time: Floats
    hold_times: Floats
    """The times that a task may be held back to: 0, then each fall of the price."""
    calendars: Calendars


class _Task(NamedTuple):
    job: int
    step: int
    is_carry: bool
    options: dict[int, float]


def build_shop(cell: Instance, past: Past | None = None) -> Shop:
    """Raises InputError if some work fits into no gap of any resource that could do it."""
    outset = find_outset(cell, past)
    place = {name: index for index, name in enumerate(cell.places)}
    loaded, empty = _travel_matrix(cell, loaded=True), _travel_matrix(cell, loaded=False)
    tasks = [
        task
        for index, (job, state) in enumerate(zip(cell.jobs, outset.jobs, strict=True))
        for task in _tasks_of(cell, index, job, state, place, outset.now)
    ]
    longest_trip = float(loaded.max() + empty.max())
    work = sum(longest_trip if task.is_carry else max(task.options.values()) for task in tasks)
    ready = max(state.ready for state in outset.jobs)
    holds = _hold_times(cell, outset.now, ready + work)
    settled = max(ready, holds[-1], *(job.due or 0.0 for job in cell.jobs))
    calendars = build_calendars(cell, settled, work, len(tasks))
    options = _usable_options(cell, tasks, outset, calendars, longest_trip)
    flat = [option for of_task in options for option in of_task]
    counts = np.bincount([task.job for task in tasks], minlength=len(cell.jobs)).astype(int)
    machines, robots, states = cell.machines, cell.robots, outset.resources
    return Shop(
        machine_count=len(machines),
        robot_count=len(robots),
        units_per_hour=cell.units_per_hour,
        idles_throughout=cell.rules.idle == "horizon",
        past_energy=math.fsum(state.energy for state in states),
        past_cost=math.fsum(state.cost for state in states),
        job=_indices([task.job for task in tasks]),
        step=_indices([task.step for task in tasks]),
        is_carry=_indices([task.is_carry for task in tasks]),
        first_option=_indices([0, *np.cumsum([len(of_task) for of_task in options])]),
        option_resource=_indices([resource for resource, _, _ in flat]),
        option_time=np.array([time for _, time, _ in flat], float),
        option_lasts=_indices([lasts for _, _, lasts in flat]),
        first_task=_indices([0, *np.cumsum(counts)]),
        job_place=_indices([place[state.place] for state in outset.jobs]),
        job_ready=np.array([s.ready if n else s.last_end for s, n in zip(outset.jobs, counts, strict=True)]),
        due=np.array([math.inf if job.due is None else job.due for job in cell.jobs]),
        resource_place=_indices([len(place), *(place[state.place] for state in states)]),
        resource_ready=np.array([0.0, *(state.ready for state in states)]),
        first_start=np.array([math.inf, *(state.first_start for state in states)]),
        last_end=np.array([0.0, *(state.last_end for state in states)]),
        busy_kw=np.array([0.0, *(m.power_kw for m in machines), *(r.loaded_kw for r in robots)]),
        empty_kw=np.array([0.0, *(0.0 for _ in machines), *(r.empty_kw for r in robots)]),
        idle_kw=np.array([0.0, *(resource.idle_kw for resource in cell.resources)]),
        rate=np.array([0.0, *(m.cost_per_hour for m in machines), *(0.0 for _ in robots)]),
        loaded_time=loaded,
        empty_time=empty,
        hold_times=np.array(holds),
        calendars=calendars,
    )


def may_hold(shop: Shop, objectives: Sequence[str]) -> bool:
    """Whether waiting for a lower price can pay."""
    return "cost" in objectives and len(shop.hold_times) > 1


def _indices(values: list[int]) -> Indices:
    return np.array(values, np.uint32)


def _travel_matrix(cell: Instance, *, loaded: bool) -> Floats:
    places = cell.places
    matrix = np.zeros((len(places) + 1, len(places) + 1))
    if cell.robots:
        matrix[:-1, :-1] = [[cell.trip_time(a, b, loaded=loaded) for b in places] for a in places]
    return matrix


def _tasks_of(cell: Instance, index: int, job: Job, state: JobOutset, place: dict[str, int], now: float) -> list[_Task]:
    robots = {len(place) + robot: 0.0 for robot in range(len(cell.robots))}
    tasks = []
    for step, operation in list(enumerate(job.operations, 1))[state.next_step - 1 :]:
        if step == state.next_step and state.delivered and state.place in operation:
            machine = cell.machines[place[state.place] - 1]
            # Only downtime still to come is a reason to carry a delivered job elsewhere.
            if not any(w.repeat or w.end is None or w.end > now for w in machine.unavailable):
                operation = operation.replace(machines={state.place: operation[state.place]})
        if robots:
            tasks.append(_Task(index, step, True, robots))
        tasks.append(_Task(index, step, False, {place[name]: time for name, time in operation.items()}))
    if cell.returns_home and (tasks or state.place != cell.station):
        tasks.append(_Task(index, len(job.operations) + 1, True, robots))
    return tasks


def _hold_times(cell: Instance, now: float, serial_end: float) -> list[float]:
    steps = prices(cell, 0.0)
    if cell.tariff and cell.tariff_repeat:
        steps = prices(cell, max(serial_end, cell.tariff[-1].start) + cell.period(cell.tariff_repeat))
    return [0.0, *(time for (_, old), (time, new) in pairwise(steps) if new < old and time > now)]


def _usable_options(
    cell: Instance, tasks: list[_Task], outset: Outset, calendars: Calendars, longest_trip: float
) -> list[list[tuple[int, float, bool]]]:
    """Each task's resources that have a gap for it, with its time there and whether such gaps keep coming."""
    if not calendars.has_downtime:
        return [[(resource, time, True) for resource, time in task.options.items()] for task in tasks]
    regular = max(regular_from(cell), outset.now) + longest_period(cell)
    gap_now, gap_ever = (
        [0.0, *(_longest_gap(calendars, index, since) for index in range(1, len(cell.resources) + 1))]
        for since in (outset.now, regular)
    )
    usable, problems = [], []
    for task in tasks:
        fitting = [
            (resource, time, (longest_trip if task.is_carry else time) <= gap_ever[resource] + SLACK)
            for resource, time in task.options.items()
            if time <= gap_now[resource] + SLACK
        ]
        usable.append(fitting)
        if not fitting:
            gaps = [(cell.resources[r - 1], time, gap_now[r]) for r, time in task.options.items()]
            problems.append(_no_gap_problem(cell, task, gaps))
    if problems:
        raise InputError(*problems)
    return usable


def _longest_gap(calendars: Calendars, resource: int, since: float) -> float:
    windows = calendars.down[calendars.first_down[resource] - 1 :]
    windows = windows[: np.argmax(windows[:, 1] == math.inf) + 1]
    return max(0.0, float((windows[1:, 0] - np.maximum(windows[:-1, 1], since)).max()))


def _no_gap_problem(cell: Instance, task: _Task, gaps: list[tuple[Machine | Robot, float, float]]) -> str:
    details = "; ".join(
        f"it takes {time:g} {cell.time_unit} on {resource.name!r}, whose longest gap is {gap:g}"
        for resource, time, gap in gaps
    )
    return (
        f"job {cell.jobs[task.job].name!r}, step {task.step} fits no gap between unavailable times: {details}. "
        "Shorten the downtime, split the operation, or give it another machine."
    )
