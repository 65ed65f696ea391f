"""The timing rules: from a genome to the start of every task."""

import math
from typing import NamedTuple

import numpy as np

from cellfront.search.compiled import Floats, Indices, copy_into, inner, kernel, larger, signed, smaller
from cellfront.search.timing.calendars import earliest_fit, latest_fit
from cellfront.search.timing.genome import EARLIEST, FULL_STRETCH, NEVER_EARLY, PUNCTUAL, STRETCH, TIMING, sections
from cellfront.search.timing.shop import Shop


class Plan(NamedTuple):
    """A decoded genome, and the working memory for it. Each thread has its own."""

    # By task
    resource: Indices
    origin: Indices
    destination: Indices
    duration: Floats
    held_until: Floats
    put_off_until: Floats
    start: Floats
    empty_start: Floats
    empty_duration: Floats
    # By job
    job_time: Floats
    next_task: Indices
    # By resource
    resource_time: Floats
    resource_place: Indices
    cursor: Indices
    first_task: Indices
    first_start: Floats


def new_plan(shop: Shop) -> Plan:
    tasks, jobs, resources = len(shop.job), len(shop.due), len(shop.idle_kw)
    return Plan(
        resource=np.zeros(tasks, np.uint32),
        origin=np.zeros(tasks, np.uint32),
        destination=np.zeros(tasks, np.uint32),
        duration=np.zeros(tasks),
        held_until=np.zeros(tasks),
        put_off_until=np.zeros(tasks),
        start=np.zeros(tasks),
        empty_start=np.zeros(tasks),
        empty_duration=np.zeros(tasks),
        job_time=np.zeros(jobs),
        next_task=np.zeros(jobs, np.uint32),
        resource_time=np.zeros(resources),
        resource_place=np.zeros(resources, np.uint32),
        cursor=shop.calendars.first_down.copy(),
        first_task=np.zeros(resources, np.uint32),
        first_start=np.zeros(resources),
    )


@inner
def assign(shop: Shop, plan: Plan, choice: Indices, task: int) -> None:
    """Work out who does the task, where it goes and how long it takes."""
    option = shop.first_option[task] + choice[task]
    resource = origin = destination = shop.option_resource[option]
    duration = shop.option_time[option]
    if shop.is_carry[task]:
        job = shop.job[task]
        origin, destination = shop.job_place[job], np.uint32(0)
        if task > shop.first_task[job]:
            origin = shop.option_resource[shop.first_option[task - 1] + choice[task - 1]]
        if task + 1 < shop.first_task[job + 1]:
            destination = shop.option_resource[shop.first_option[task + 1] + choice[task + 1]]
        duration = shop.loaded_time[origin, destination]
        if origin == destination:
            resource = np.uint32(0)
            origin = destination = shop.resource_place[0]
    plan.resource[task], plan.duration[task] = resource, duration
    plan.origin[task], plan.destination[task] = origin, destination


@kernel
def assign_all(shop: Shop, plan: Plan, genome: Indices) -> None:
    _, choice, hold = sections(genome)
    for task in range(len(choice)):
        assign(shop, plan, choice, task)
        plan.held_until[task] = shop.hold_times[hold[task]]


@inner
def rewind(shop: Shop, plan: Plan) -> None:
    copy_into(plan.job_time, shop.job_ready)
    copy_into(plan.resource_time, shop.resource_ready)
    copy_into(plan.resource_place, shop.resource_place)


@inner
def place_next(shop: Shop, plan: Plan, task: int, not_before: float, has_downtime: bool) -> float:
    """Start the task as soon as its job and resource allow. Returns the overrun: above 0 if no gap is left."""
    job, resource, duration = shop.job[task], plan.resource[task], plan.duration[task]
    free = plan.resource_time[resource]
    empty = shop.empty_time[plan.resource_place[resource], plan.origin[task]]
    ready = larger(plan.job_time[job], not_before)
    start = larger(ready, free + empty)
    overrun = 0.0
    if has_downtime:
        sets_out = earliest_fit(shop.calendars.down, plan.cursor, resource, free, empty)
        fitted = math.inf
        if sets_out < math.inf:
            fitted = earliest_fit(shop.calendars.down, plan.cursor, resource, max(ready, sets_out + empty), duration)
        if fitted < math.inf:
            free, start = sets_out, fitted
        else:
            overrun = 1.0 + start + duration
    plan.start[task], plan.empty_start[task], plan.empty_duration[task] = start, free, empty
    plan.job_time[job] = plan.resource_time[resource] = start + duration
    plan.resource_place[resource] = plan.destination[task]
    plan.resource_time[0] = 0.0
    return overrun


@inner
def start_early(shop: Shop, plan: Plan, order: Indices, not_before: Floats) -> float:
    rewind(shop, plan)
    overrun = 0.0
    # Two loops, so that a cell without downtime does not pay for it.
    if shop.calendars.has_downtime:
        for task in order:
            overrun += place_next(shop, plan, task, not_before[task], True)
    else:
        for task in order:
            place_next(shop, plan, task, not_before[task], False)
    return overrun


@inner
def _set_deadlines(shop: Shop, plan: Plan, timing: int, stretch: int) -> None:
    """Turn the earliest ends of jobs and machines into the latest that are allowed."""
    makespan = last_due = 0.0
    for job in range(len(shop.due)):
        makespan = max(makespan, plan.job_time[job])
        if shop.due[job] < math.inf:
            last_due = max(last_due, shop.due[job])
    limit = makespan + max(0.0, last_due - makespan) * stretch / FULL_STRETCH
    for job in range(len(shop.due)):
        plan.job_time[job] = max(plan.job_time[job], min(shop.due[job], limit))
    for resource in range(len(shop.idle_kw)):
        if timing == PUNCTUAL or not _pays_for_span(shop, resource):
            plan.resource_time[resource] = math.inf
        plan.resource_place[resource] = shop.resource_place[0]


@inner
def _pays_for_span(shop: Shop, resource: int) -> bool:
    return bool(resource <= shop.machine_count and shop.idle_kw[resource] > 0 and not shop.idles_throughout)


@inner
def _find_waits(shop: Shop, plan: Plan, order: Indices) -> None:
    """Run the order backwards from the deadlines, and keep those latest starts that gain something."""
    down = shop.calendars.down
    for resource in range(len(shop.idle_kw)):
        plan.first_task[resource] = len(order)
    for position in range(len(order) - 1, -1, -1):
        task = order[position]
        job, resource, duration = shop.job[task], plan.resource[task], plan.duration[task]
        empty = shop.empty_time[plan.destination[task], plan.resource_place[resource]]
        sets_out = plan.resource_time[resource] - empty
        if shop.calendars.has_downtime:
            sets_out = latest_fit(down, plan.cursor, resource, sets_out, empty)
            start = latest_fit(down, plan.cursor, resource, smaller(plan.job_time[job], sets_out) - duration, duration)
        else:
            start = smaller(plan.job_time[job], sets_out) - duration
        start = larger(start, plan.start[task])
        plan.start[task] = plan.job_time[job] = plan.resource_time[resource] = start
        plan.resource_place[resource] = plan.origin[task]
        plan.resource_time[0] = math.inf
        plan.put_off_until[task] = plan.held_until[task]
        plan.first_task[resource] = task
    for resource in range(1, shop.machine_count + 1):
        first = plan.first_task[resource]
        if first < len(order) and _pays_for_span(shop, resource):
            plan.put_off_until[first] = plan.start[first]
    for job in range(len(shop.due)):
        last = _dated_last_task(shop, job)
        if last >= 0:
            plan.put_off_until[last] = plan.start[last]


@inner
def _dated_last_task(shop: Shop, job: int) -> int:
    """The task whose end counts against the job's due date, or -1."""
    has_one = shop.due[job] < math.inf and shop.first_task[job + 1] > shop.first_task[job]
    return signed(shop.first_task[job + 1]) - 1 if has_one else -1


@inner
def set_times(shop: Shop, plan: Plan, genome: Indices) -> float:
    """Time an assigned plan, and return its overrun. Only NEVER_EARLY can add tardiness."""
    order, _, _ = sections(genome)
    not_before = plan.held_until
    if genome[TIMING] == NEVER_EARLY:
        not_before = plan.put_off_until
        copy_into(not_before, plan.held_until)
        for job in range(len(shop.due)):
            last = _dated_last_task(shop, job)
            if last >= 0:
                not_before[last] = max(not_before[last], shop.due[job] - plan.duration[last])
    overrun = start_early(shop, plan, order, not_before)
    if overrun > 0 or genome[TIMING] == EARLIEST:
        return overrun
    _set_deadlines(shop, plan, genome[TIMING], genome[STRETCH])
    _find_waits(shop, plan, order)
    return start_early(shop, plan, order, plan.put_off_until)
