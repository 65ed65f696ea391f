"""Placing a genome's tasks in its order, as far as the rules allow that order."""

from cellfront.search.compiled import Floats, Indices, inner, routine, signed
from cellfront.search.timing.deadlock import is_trapped, may_go_next, stays_safe
from cellfront.search.timing.plan import Plan, rewind
from cellfront.search.timing.rules import awaited_job, can_place, place, place_freely, place_unhindered
from cellfront.search.timing.shop import Shop
from cellfront.search.timing.tasks import PROCESS

DEADLOCK = 1e9
"""The violation for each task that could not be placed."""


@routine
def start_early(shop: Shop, plan: Plan, order: Indices, not_before: Floats) -> float:
    """Start every task as soon as it can. Returns the violation."""
    rewind(plan)
    violation = 0.0
    # The compiler makes a loop of each call, so that a cell does not pay for what it does not have.
    if shop.may_block and (shop.has_room or shop.has_pools):
        violation = _overtaking(shop, plan, order, not_before, False)
    elif shop.may_block:
        violation = _overtaking(shop, plan, order, not_before, True)
    elif shop.has_pins or shop.has_pools:
        for task in order:
            violation += place(shop, plan, signed(task), not_before)
    elif shop.has_setups:
        violation = _in_order(shop, plan, order, not_before, shop.calendars.has_downtime)
    elif shop.calendars.has_downtime:
        violation = _in_order(shop, plan, order, not_before, True)
    else:
        _in_order(shop, plan, order, not_before, False)
    return violation


@inner
def _in_order(shop: Shop, plan: Plan, order: Indices, not_before: Floats, minds_downtime: bool) -> float:
    violation = 0.0
    for task in order:
        violation += place_freely(shop, plan, task, not_before[task], minds_downtime)
    return violation


@inner
def _overtaking(shop: Shop, plan: Plan, order: Indices, not_before: Floats, only_assemblies: bool) -> float:
    """Always place the first task in the order that can be. An order that works as it is stays as it is."""
    for position in range(len(order)):
        plan.rank[order[position]], plan.put_down_at[position] = position, 0.0
    for job in range(len(plan.first_follower)):
        plan.first_follower[job] = -1
    waiting, count, read, violation = plan.waiting_jobs, 0, 0, 0.0
    while plan.placed[0] < len(order):
        chosen = -1
        for index in range(count - 1, -1, -1):
            job = waiting[index]
            task = signed(plan.next_task[job])
            if task == shop.first_task[job + 1] or plan.rank[task] >= read or _set_aside(shop, plan, task):
                count -= 1
                waiting[index] = waiting[count]
            elif (chosen < 0 or plan.rank[task] < plan.rank[chosen]) and _may_go(shop, plan, task, only_assemblies):
                chosen = task
        while chosen < 0 and read < len(order):
            task = signed(order[read])
            read += 1
            if task == plan.next_task[shop.job[task]]:
                if _may_go(shop, plan, task, only_assemblies):
                    chosen = task
                else:
                    waiting[count] = shop.job[task]
                    count += 1
        if chosen < 0:
            return float(DEADLOCK * (len(order) - signed(plan.placed[0])))
        placed_before = signed(plan.placed[0])
        if only_assemblies:
            violation += place_unhindered(shop, plan, chosen, not_before)
        else:
            violation += place(shop, plan, chosen, not_before)
        for position in range(placed_before, signed(plan.placed[0]) if len(shop.after) else 0):
            count = _recall_followers(shop, plan, signed(plan.sequence[position]), count)
    return violation


@inner
def _may_go(shop: Shop, plan: Plan, task: int, only_assemblies: bool) -> bool:
    return awaited_job(shop, plan, task) < 0 if only_assemblies else may_go_next(shop, plan, task, False)


@inner
def _set_aside(shop: Shop, plan: Plan, task: int) -> bool:
    """If its job waits for another. Asking again after every task would make a long chain of jobs quadratic."""
    earlier = awaited_job(shop, plan, task)
    if earlier >= 0:
        plan.next_follower[shop.job[task]] = plan.first_follower[earlier]
        plan.first_follower[earlier] = shop.job[task]
    return earlier >= 0


@inner
def _recall_followers(shop: Shop, plan: Plan, placed: int, count: int) -> int:
    """If the task was its job's last, those set aside for it join the `count` waiting jobs. Returns the new count."""
    job = shop.job[placed]
    follower = plan.first_follower[job] if placed + 1 == shop.first_task[job + 1] else -1
    while follower >= 0:
        plan.waiting_jobs[count] = follower
        count, follower = count + 1, plan.next_follower[follower]
    return count


@routine
def untangle(shop: Shop, plan: Plan, order: Indices) -> bool:
    """Rewrite an order that deadlocks, by letting only safe tasks go. False if no way is found."""
    rewind(plan)
    for position in range(len(order)):
        plan.rank[order[position]] = position
    while plan.placed[0] < len(order):
        chosen = _first_safe(shop, plan)
        if chosen < 0:
            return False
        place(shop, plan, chosen, plan.held_until)
    for position in range(len(order)):
        order[position] = plan.sequence[position]
    return True


@inner
def _first_safe(shop: Shop, plan: Plan) -> int:
    """A replan may begin where nothing is safe. Then the jobs in the cell go on as they can, and no other comes in."""
    chosen = risky = -1
    for job in range(len(plan.next_task)):
        task = signed(plan.next_task[job])
        if task == shop.first_task[job + 1]:
            continue
        comes_first = chosen < 0 or plan.rank[task] < plan.rank[chosen]
        is_delivered = shop.robot_count > 0 and shop.kind[task] == PROCESS
        if not (comes_first or is_delivered or not plan.resource[task]) or not can_place(shop, plan, task):
            continue
        if is_delivered or not plan.resource[task]:
            return task
        if stays_safe(shop, plan, task, True):
            chosen = task
        elif (plan.job_slot[job] or plan.holder[job]) and (risky < 0 or plan.rank[task] < plan.rank[risky]):
            risky = risky if is_trapped(shop, plan, task) else task
    return chosen if chosen >= 0 else risky
