"""Placing work that needs people or tools: in the first gap that its machine, crews and tools have in common."""

import math

from cellfront.search.compiled import inner, larger, routine, signed, smaller
from cellfront.search.timing.bookings import book, next_time, strength_at
from cellfront.search.timing.calendars import SLACK, earliest_fit, latest_start, open_stretch
from cellfront.search.timing.plan import Plan, lead_time
from cellfront.search.timing.pools import OPERATION, SETUP
from cellfront.search.timing.shop import NOT_PINNED, Shop

_COVERED = -1.0


@inner
def option_of(shop: Shop, plan: Plan, task: int) -> int:
    return signed(shop.first_option[task]) + signed(plan.choice[task])


@inner
def needs_pools(shop: Shop, plan: Plan, task: int) -> bool:
    return bool(shop.has_pools and shop.pools.needs_any[option_of(shop, plan, task)])


@inner
def calendar_of(shop: Shop, plan: Plan, task: int, part: int) -> int:
    """Its resource's, less the times when nobody who could attend that part is in."""
    if needs_pools(shop, plan, task):
        return signed(shop.pools.calendar[option_of(shop, plan, task), part])
    return signed(plan.resource[task])


@routine
def fit_staffed(shop: Shop, plan: Plan, task: int, free: float, ready: float) -> float:
    """The operation's first start from `ready` on, or infinity. Its setup is noted, as early as can be from `free` on.

    Nothing is booked yet.
    """
    pools, machine = shop.pools, plan.resource[task]
    lead = plan.lead[task] = lead_time(shop, plan, machine, plan.setting[machine], task)
    for index in range(pools.first_tool[task], pools.first_tool[task + 1]):
        if pools.is_single[pools.tools[index]]:
            free = larger(free, plan.tool_time[pools.tools[index]])
    plan.lead_start[task], plan.lead_end[task] = free, free + lead
    while True:
        sets_out, set_up = _fit_part(shop, plan, task, SETUP, free, lead) if lead > 0 else (free, free)
        start, end = _fit_part(shop, plan, task, OPERATION, larger(ready, set_up), plan.duration[task])
        if start == math.inf:
            return start
        free = _tools_back(shop, plan, task, sets_out if lead > 0 else start, end)
        if free == _COVERED:
            plan.lead_start[task], plan.lead_end[task], plan.end[task] = sets_out, set_up, end
            return start


@inner
def settle_setup(shop: Shop, plan: Plan, task: int, needed_at: float, is_held: bool) -> None:
    """Put the noted setup off where that is wanted, and possible without ending after `needed_at`, or as planned.

    A setter's idle time is lost for good, so their work is put off only for an operation that waits on purpose.
    """
    wanted, lead = shop.pools.planned_setup[task], plan.lead[task]
    if lead <= 0 or (wanted >= 0 and _move_setup(shop, plan, task, wanted, plan.start[task])):
        return
    if plan.lead_end[task] >= needed_at:
        return
    if is_held or not shop.pools.skill[option_of(shop, plan, task), SETUP]:
        wanted = latest_start(shop.calendars, plan.cursor, calendar_of(shop, plan, task, SETUP), needed_at, lead)
        _move_setup(shop, plan, task, wanted, needed_at)


@routine
def _move_setup(shop: Shop, plan: Plan, task: int, wanted: float, needed_at: float) -> bool:
    if wanted < plan.lead_start[task] - SLACK:
        return False
    start, end = _fit_part(shop, plan, task, SETUP, larger(wanted, plan.lead_start[task]), plan.lead[task])
    if end <= needed_at + SLACK:
        plan.lead_start[task], plan.lead_end[task] = start, smaller(end, needed_at)
    return end <= needed_at + SLACK


@inner
def book_staffed(shop: Shop, plan: Plan, task: int) -> bool:
    """At the times that the plan has for it. False if others have taken a tool that the past has set it up with."""
    pools, machine, start, end = shop.pools, plan.resource[task], plan.start[task], plan.end[task]
    _book_part(shop, plan, task, OPERATION, start, end)
    is_prepared, has_its_tools = False, True
    if plan.lead[task] > 0:
        start = plan.lead_start[task]
        _book_part(shop, plan, task, SETUP, start, plan.lead_end[task])
    elif shop.has_setups and plan.setting[machine] >= shop.setups.family_count:
        is_prepared = shop.setups.prepared_task[machine] == task
        start = plan.resource_time[machine] if is_prepared else start
    for index in range(pools.first_tool[task], pools.first_tool[task + 1]):
        tool = pools.tools[index]
        if is_prepared:
            has_its_tools &= _has_been_left(shop, plan, tool, start, end)
        if pools.is_single[tool]:
            plan.tool_place[tool], plan.tool_time[tool] = machine, end
        elif end > start:
            book(plan.bookings, task, tool, 1.0, start, end)
    return has_its_tools


@routine
def _book_part(shop: Shop, plan: Plan, task: int, part: int, start: float, end: float) -> None:
    _attend(shop, plan, task, part, start, end, True)


@routine
def _has_been_left(shop: Shop, plan: Plan, tool: int, start: float, end: float) -> bool:
    """By other work. It may have been away for repair."""
    if shop.pools.is_single[tool]:
        return bool(plan.tool_time[tool] == shop.pools.tool_time[tool])
    lacking = next_time(shop.pools, plan.bookings, tool, 1.0, False, start, end)
    return lacking >= end or strength_at(shop.pools, plan.bookings, tool, lacking) < 1


@routine
def _fit_part(shop: Shop, plan: Plan, task: int, part: int, start: float, duration: float) -> tuple[float, float]:
    calendar = shop.pools.calendar[option_of(shop, plan, task), part]
    while True:
        start, end = earliest_fit(shop.calendars, plan.cursor, calendar, start, duration)
        again = _attend(shop, plan, task, part, start, end, False) if start < math.inf else _COVERED
        if again == _COVERED:
            return start, end
        start = again


@routine
def staffed_from(shop: Shop, plan: Plan, task: int, option: int, needs_setup: bool, time: float) -> float:
    """When, from `time` on, the task's tools are free and someone can begin it. A pin waits for nobody."""
    pools, free = shop.pools, _someone_free(shop, plan, option, SETUP if needs_setup else OPERATION, time)
    free = free if free < math.inf and shop.pinned[task] == NOT_PINNED else time
    for index in range(pools.first_tool[task], pools.first_tool[task + 1]):
        free = larger(free, plan.tool_time[pools.tools[index]])
        back = next_time(pools, plan.bookings, pools.tools[index], 1.0, True, free, math.inf)
        free = back if back < math.inf else free
    return free


@inner
def _someone_free(shop: Shop, plan: Plan, option: int, part: int, time: float) -> float:
    """When some crew could next begin to attend that part. Infinite if it needs nobody, or none ever can."""
    pools, soonest = shop.pools, math.inf
    skill, people = pools.skill[option, part], pools.staffing[option] if part == OPERATION else 1.0
    for member in range(pools.first_member[skill], pools.first_member[skill + 1]):
        soonest = next_time(pools, plan.bookings, pools.members[member], people, True, time, soonest)
    return soonest


@inner
def _attend(shop: Shop, plan: Plan, task: int, part: int, time: float, end: float, books: bool) -> float:
    """Go through the work with the crew that can stay longest each time. If none can, returns when one next could."""
    pools, bookings, option = shop.pools, plan.bookings, option_of(shop, plan, task)
    skill, people = pools.skill[option, part], pools.staffing[option] if part == OPERATION else 1.0
    first, last = signed(pools.first_member[skill]), signed(pools.first_member[skill + 1])
    while skill and time < end - SLACK:
        time, stops = open_stretch(shop.calendars, plan.cursor, pools.calendar[option, part], time)
        stops, chosen, leaves = smaller(stops, end), -1, time
        if books and last == first + 1 and time < stops:
            chosen, leaves = signed(pools.members[first]), stops
        for member in range(first, last if chosen < 0 else first):
            crew = signed(pools.members[member])
            is_planned = crew == pools.planned_crew[task, part]
            if leaves < stops or is_planned:
                until = next_time(pools, bookings, crew, people, False, time, stops)
                if until > leaves or (is_planned and until == leaves > time):
                    chosen, leaves = crew, until
        if chosen < 0:
            return _someone_free(shop, plan, option, part, time) if time < stops else _COVERED
        if books:
            book(bookings, task, chosen, people, time, leaves)
        time = leaves
    return _COVERED


@inner
def _tools_back(shop: Shop, plan: Plan, task: int, start: float, end: float) -> float:
    """If one of its tools is lacking between these times, when there is one again."""
    pools = shop.pools
    for index in range(pools.first_tool[task], pools.first_tool[task + 1]):
        lacking = next_time(pools, plan.bookings, pools.tools[index], 1.0, False, start, end)
        if lacking < end:
            return next_time(pools, plan.bookings, pools.tools[index], 1.0, True, lacking, math.inf)
    return _COVERED
