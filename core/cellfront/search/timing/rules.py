"""The timing rules: whether a task can be placed next, and when it then starts."""

import math

from cellfront.model.limits import TOLERANCE
from cellfront.search.compiled import Floats, inner, larger, routine, signed, smaller
from cellfront.search.timing import room
from cellfront.search.timing.calendars import earliest_fit, latest_start
from cellfront.search.timing.plan import Plan, lead_time
from cellfront.search.timing.shop import NOT_PINNED, Shop, is_machine, takes_turns
from cellfront.search.timing.staffing import book_staffed, fit_staffed, needs_pools, settle_setup
from cellfront.search.timing.tasks import PROCESS


@inner
def place_freely(shop: Shop, plan: Plan, task: int, not_before: float, minds_downtime: bool) -> float:
    """What `place` comes to where a task only ever waits for its own job and its own resource."""
    ready, free = larger(plan.job_time[shop.job[task]], not_before), plan.resource_time[plan.resource[task]]
    prepared = _fit_lead(shop, plan, task, free, ready, minds_downtime)
    return _fit_task(shop, plan, task, larger(ready, prepared), minds_downtime)


@inner
def _fit_lead(shop: Shop, plan: Plan, task: int, free: float, needed_at: float, minds_downtime: bool) -> float:
    """An empty trip sets out at once, and a setup as late as it can. Returns the end."""
    resource = plan.resource[task]
    lead = lead_time(shop, plan, resource, plan.setting[resource], task)
    start, end = free, free + lead
    if minds_downtime:
        start, end = earliest_fit(shop.calendars, plan.cursor, resource, free, lead)
        start = start if start < math.inf else free
    if shop.has_setups and lead > 0 and end < needed_at and is_machine(shop, resource):
        start, end = _put_off_setup(shop, plan, resource, start, needed_at, lead)
    plan.lead[task], plan.lead_start[task] = lead, start
    return end


@routine
def _put_off_setup(
    shop: Shop, plan: Plan, machine: int, start: float, needed_at: float, lead: float
) -> tuple[float, float]:
    later = larger(start, latest_start(shop.calendars, plan.cursor, machine, needed_at, lead))
    start, end = earliest_fit(shop.calendars, plan.cursor, machine, later, lead)
    return start, smaller(end, needed_at)


@inner
def _fit_task(shop: Shop, plan: Plan, task: int, earliest: float, minds_downtime: bool) -> float:
    """Returns the violation: above 0 if no gap is left."""
    job, resource, duration = shop.job[task], plan.resource[task], plan.duration[task]
    start, end, violation = earliest, earliest + duration, 0.0
    if minds_downtime:
        start, end = earliest_fit(shop.calendars, plan.cursor, resource, earliest, duration)
        if start == math.inf:
            start = (
                earliest if earliest < math.inf else larger(plan.job_time[job], plan.lead_start[task] + plan.lead[task])
            )
            end, violation = start + duration, 1.0 + start + duration
        plan.end[task] = end
    _move_on(shop, plan, task, start, end)
    return violation


@inner
def _move_on(shop: Shop, plan: Plan, task: int, start: float, end: float) -> None:
    job, resource = shop.job[task], plan.resource[task]
    setting, ready = plan.destination[task], end + shop.wait[task]
    plan.start[task], plan.job_time[job], plan.setting[resource] = start, ready, setting
    if takes_turns(shop, resource):
        plan.resource_time[resource] = end


@inner
def awaited_job(shop: Shop, plan: Plan, task: int) -> int:
    """An unfinished job that the task's job must come after before it can begin, or -1."""
    job = shop.job[task]
    if task == shop.first_task[job]:
        for index in range(shop.first_after[job], shop.first_after[job + 1]):
            earlier = shop.after[index]
            if plan.next_task[earlier] < shop.first_task[earlier + 1]:
                return signed(earlier)
    return -1


@inner
def may_begin(shop: Shop, plan: Plan, job: int) -> bool:
    return awaited_job(shop, plan, signed(shop.first_task[job])) < 0


@routine
def can_place(shop: Shop, plan: Plan, task: int) -> bool:
    """For a job's next task."""
    if awaited_job(shop, plan, task) >= 0:
        return False
    if not shop.has_room or not plan.resource[task]:
        return True
    if shop.kind[task] != PROCESS:
        return room.can_carry(shop, plan, task)
    return room.can_process(shop, plan, task) or (not shop.robot_count and room.find_circle(shop, plan, task) > 0)


@inner
def ready_time(shop: Shop, plan: Plan, task: int) -> float:
    """When its job, the jobs that it comes after, its pin and its release allow it to start."""
    job = shop.job[task]
    ready = larger(plan.job_time[job], larger(shop.pinned[task], shop.release[task]))
    if task == shop.first_task[job]:
        for index in range(shop.first_after[job], shop.first_after[job + 1]):
            ready = larger(ready, plan.job_time[shop.after[index]])
    return ready


@routine
def place(shop: Shop, plan: Plan, task: int, not_before: Floats) -> float:
    """Start the task as soon as all rules allow. Returns the violation: above 0 if it misses its pin or has no gap."""
    if needs_pools(shop, plan, task):
        return _process_staffed(shop, plan, task, not_before)
    if not shop.has_room or not plan.resource[task]:
        return _start(shop, plan, task, _earliest(shop, plan, task, not_before))
    if shop.kind[task] != PROCESS:
        return _carry_within_room(shop, plan, task, not_before)
    if shop.robot_count or room.can_process(shop, plan, task):
        return _process_within_room(shop, plan, task, not_before)
    return _trade_places(shop, plan, room.find_circle(shop, plan, task), not_before)


@inner
def place_unhindered(shop: Shop, plan: Plan, task: int, not_before: Floats) -> float:
    """What `place` comes to without limited room, people and tools. Written out, to skip the tests for them."""
    ready = _wanted(shop, plan, task, not_before)
    prepared = _fit_lead(shop, plan, task, plan.resource_time[plan.resource[task]], ready, True)
    return _fit_task(shop, plan, task, larger(ready, prepared), True) + _count_as_placed(shop, plan, task)


@inner
def _earliest(shop: Shop, plan: Plan, task: int, not_before: Floats) -> float:
    """Fits in the setup or empty trip, and returns when the task could start but for room and downtime."""
    ready = _wanted(shop, plan, task, not_before)
    return larger(ready, _lead_up(shop, plan, task, plan.resource_time[plan.resource[task]], ready))


@inner
def _wanted(shop: Shop, plan: Plan, task: int, not_before: Floats) -> float:
    ready = ready_time(shop, plan, task)
    return larger(ready, not_before[task]) if shop.pinned[task] == NOT_PINNED else ready


@routine
def _lead_up(shop: Shop, plan: Plan, task: int, free: float, needed_at: float) -> float:
    return _fit_lead(shop, plan, task, free, needed_at, True)


@routine
def _start(shop: Shop, plan: Plan, task: int, earliest: float) -> float:
    return _fit_task(shop, plan, task, earliest, True) + _count_as_placed(shop, plan, task)


@inner
def _count_as_placed(shop: Shop, plan: Plan, task: int) -> float:
    """Returns by how much it misses its pin."""
    job, resource, violation = shop.job[task], plan.resource[task], 0.0
    if shop.pinned[task] != NOT_PINNED and plan.start[task] > shop.pinned[task] + TOLERANCE / 2:
        violation += 1.0 + plan.start[task] - shop.pinned[task]
    if resource:
        plan.job_place[job] = plan.destination[task] if shop.kind[task] else resource
    plan.sequence[plan.placed[0]], plan.next_task[job] = task, task + 1
    plan.placed[0] += 1
    return violation


@inner
def _carry_within_room(shop: Shop, plan: Plan, task: int, not_before: Floats) -> float:
    job, robot = shop.job[task], signed(plan.resource[task])
    if plan.holder[job]:
        room.put_down(shop, plan, signed(plan.holder[job]))
    if plan.load[robot]:
        pick_up = larger(plan.job_time[job], plan.resource_time[robot])
        soonest = plan.slot_free[room.best_slot(shop, plan, signed(plan.setting[robot]), pick_up)]
        if not room.can_swap(shop, plan, robot, job) or (
            soonest <= pick_up and not room.awaits_setup(shop, plan, robot)
        ):
            room.put_down(shop, plan, robot)
    here = plan.setting[robot]
    violation = _start(shop, plan, task, _earliest(shop, plan, task, not_before))
    room.leave(plan, job, plan.start[task])
    if plan.load[robot]:
        # The swap: back to where the robot stood, to put its job into the slot that has just come free.
        plan.resource_time[robot], plan.setting[robot] = plan.start[task], here
        room.put_down(shop, plan, robot)
        plan.resource_time[robot], plan.setting[robot] = plan.end[task], plan.destination[task]
    if task + 1 < shop.first_task[job + 1] and room.slot_count(shop, signed(plan.destination[task])):
        plan.holder[job], plan.load[robot] = robot, job + 1
    return violation


@inner
def _process_within_room(shop: Shop, plan: Plan, task: int, not_before: Floats) -> float:
    job, machine = shop.job[task], signed(plan.resource[task])
    limited, ready = room.slot_count(shop, machine) > 0, _wanted(shop, plan, task, not_before)
    free, needed_at, setup_slot = plan.resource_time[machine], ready, 0
    if limited and plan.worked_at[job] != machine and room.needs_setup(shop, plan, task):
        # A robot may be waiting for the slot, so the setup does not wait for more than the job.
        needed_at = plan.job_time[job] if shop.robot_count else ready
        setup_slot = room.best_slot(shop, plan, machine, free)
        free = larger(free, plan.slot_free[setup_slot])
    set_up = _lead_up(shop, plan, task, free, needed_at)
    if setup_slot and set_up < math.inf:
        plan.slot_free[setup_slot] = set_up
    if plan.holder[job]:
        room.put_down(shop, plan, signed(plan.holder[job]))
    earliest = larger(larger(ready, plan.job_time[job]), set_up)
    moves = not shop.robot_count and not room.is_at(shop, plan, job, machine)
    slot = room.best_slot(shop, plan, machine, earliest) if moves and limited else 0
    violation = _start(shop, plan, task, larger(earliest, plan.slot_free[slot]))
    if moves:
        room.leave(plan, job, plan.start[task])
    _settle_in(shop, plan, task, slot)
    return violation


@routine
def _process_staffed(shop: Shop, plan: Plan, task: int, not_before: Floats) -> float:
    """Tools are held from the setup on, so both parts are fitted at once, after all that room demands of either."""
    job, machine = shop.job[task], signed(plan.resource[task])
    free, wanted = plan.resource_time[machine], _wanted(shop, plan, task, not_before)
    ready, setup_slot, is_held = wanted, 0, wanted > plan.job_time[job]
    limited = shop.has_room and room.slot_count(shop, machine) > 0
    holder = signed(plan.holder[job]) if shop.has_room else 0
    moves = shop.has_room and not shop.robot_count and not room.is_at(shop, plan, job, machine)
    if limited and plan.worked_at[job] != machine and room.needs_setup(shop, plan, task):
        setup_slot = room.best_slot(shop, plan, machine, free)
        free = larger(free, plan.slot_free[setup_slot])
    if holder:
        ready = larger(ready, plan.resource_time[holder])
    if limited and (holder or moves):
        ready = larger(ready, plan.slot_free[room.best_slot(shop, plan, machine, ready)])
    start, violation = fit_staffed(shop, plan, task, free, ready), 0.0
    plan.staff_wait[task] = start - larger(ready, free + plan.lead[task])
    if start < math.inf:
        plan.start[task] = start
        needed_at = plan.job_time[job] if setup_slot and shop.robot_count else start
        settle_setup(shop, plan, task, needed_at, is_held or not_before[task] >= start > shop.now)
        violation += not book_staffed(shop, plan, task)
    else:
        start = larger(ready, plan.lead_end[task])
        plan.end[task] = start + plan.duration[task]
        violation = 1.0 + plan.end[task]
    if setup_slot:
        plan.slot_free[setup_slot] = plan.lead_end[task]
    if holder:
        room.put_down(shop, plan, holder)
    slot = room.best_slot(shop, plan, machine, start) if moves and limited else 0
    _move_on(shop, plan, task, start, plan.end[task])
    if moves:
        room.leave(plan, job, start)
    if shop.has_room:
        _settle_in(shop, plan, task, slot)
    return violation + _count_as_placed(shop, plan, task) + (plan.bookings.count[0] > len(plan.bookings.task))


@inner
def _settle_in(shop: Shop, plan: Plan, task: int, slot: int) -> None:
    job = shop.job[task]
    plan.worked_at[job] = plan.resource[task]
    if slot:
        room.occupy(plan, job, slot)
    if task + 1 == shop.first_task[job + 1]:
        room.leave(plan, job, plan.job_time[job])


@inner
def _trade_places(shop: Shop, plan: Plan, count: int, not_before: Floats) -> float:
    """The tasks in the plan's circle start at one moment, each in the slot that the next one's job leaves."""
    circle, moment, earlier = plan.circle[:count], 0.0, -1.0
    for task in circle:
        moment = larger(moment, _earliest(shop, plan, signed(task), not_before))
    while moment > earlier:
        earlier = moment
        for task in circle:
            fitted = earliest_fit(shop.calendars, plan.cursor, plan.resource[task], moment, plan.duration[task])[0]
            moment = fitted if fitted < math.inf else moment
    violation, first_slot = 0.0, signed(plan.job_slot[shop.job[circle[0]]])
    for index in range(count):
        slot = signed(plan.job_slot[shop.job[circle[index + 1]]]) if index + 1 < count else first_slot
        violation += _start(shop, plan, signed(circle[index]), moment)
        _settle_in(shop, plan, signed(circle[index]), slot)
    return violation
