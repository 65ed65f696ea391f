"""The cell for the next plan, made from where the running one stands."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from cellfront.errors import InputError
from cellfront.model.calendar import Span, prices, without
from cellfront.model.checker.people import posts
from cellfront.model.checker.tools import Use, tool_uses
from cellfront.model.clock import hours_between
from cellfront.model.crews import Crew, Tool
from cellfront.model.instance import Instance, Window
from cellfront.model.jobs import Job, Operation
from cellfront.model.limits import MAX_NAME_LENGTH, TOLERANCE
from cellfront.model.past import Past
from cellfront.model.schedule import Activity
from cellfront.model.wording import count_of, some_of

Document = dict[str, Any]
Claim = tuple[float, float, float]
"""From when, until when, and how much."""


class NextPlan(NamedTuple):
    cell: Instance
    assumptions: list[str]
    """Sentences for the planner."""


def next_plan(cell: Instance, past: Past, orders: Instance | None = None) -> NextPlan:
    """Time 0 is the past's now. Of `orders`, only the jobs are taken."""
    now = past.now
    done = {row.job: row for row in sorted(past.rows, key=lambda r: (r.step, r.end)) if row.activity == "process"}
    finished = {job.name: job for job in cell.jobs if job.name in done and done[job.name].step == len(job.operations)}
    complete = {name: _completion(cell, job, done[name]) for name, job in finished.items()}
    begun = {row.job for row in past.rows if row.involves_job}
    unfinished = [job for job in cell.jobs if job.name not in finished]
    left = [_rest_of(cell, job, done.get(job.name), job.name in begun, complete, now) for job in unfinished]
    known = {job.name for job in cell.jobs}
    new = [_order(cell, orders, job, now, complete) for job in orders.jobs if job.name not in known] if orders else []
    if not left and not new:
        raise InputError("Every job has begun its last step by now, so nothing is left to plan; add new orders.")

    unlimited = {machine.name for machine in cell.machines if machine.unlimited}
    going_on = [row for row in past.rows if row.is_machines and row.end > now + TOLERANCE]
    busy = {row.resource: row.end - now for row in going_on if row.resource not in unlimited}
    outside = list(dict.fromkeys(row.job for row in going_on if row.resource in unlimited and row.job not in finished))
    document = {
        **cell.to_dict(),
        **_tariff(cell, now),
        "jobs": _one_under_way([*left, *new], unlimited),
        "start": cell.clock(now),
    }
    document["name"] = _name(cell, now)
    crews, tools = document.get("crews", []), document.get("tools", [])
    for resource, entry in zip(cell.with_calendars, [*document["machines"], *document["robots"], *crews], strict=True):
        overtime = [(max(0.0, start - now), end - now) for start, end in resource.overtime if end > now + TOLERANCE]
        entry["unavailable"] = [
            moved for window in resource.unavailable for moved in _moved(cell, window, now, overtime)
        ]
        entry["overtime"] = overtime
        entry["unavailable"] += [[0, busy[resource.name]]] if resource.name in busy else []
    uses = tool_uses(cell, past.rows, now)
    people, copies = _people_at_work(cell, past), {name: [use[:2] for use in own] for name, own in uses.items()}
    for crew, entry in zip(cell.crews, crews, strict=True):
        entry["away"] = _absences(crew, people[crew.name], now)
    for tool, entry in zip(cell.tools, tools, strict=True):
        entry["away"] = _absences(tool, [(*span, 1.0) for span in copies[tool.name]], now)
    stripped = _without_their_tools(cell, past, uses)
    for entry in document["machines"]:
        is_set_up = cell.has_setups and entry["name"] not in unlimited and entry["name"] not in stripped
        entry["family"] = past.families.get(entry["name"]) if is_set_up else None
    following = Instance.from_dict(document)

    inside = [job.name for job in unfinished if job.name in begun and job.name not in outside]
    repeated = [job.name for job in orders.jobs if job.name in known] if orders else []
    assumptions = _assumptions(following, complete, now, inside, outside, list(busy), len(new), repeated)
    return NextPlan(following, list(assumptions))


def _people_at_work(cell: Instance, past: Past) -> dict[str, list[Claim]]:
    claims: dict[str, list[Claim]] = {crew.name: [] for crew in cell.crews}
    for post in posts(cell, past.rows)[0] if cell.crews else ():
        for row in post.attended:
            claims[row.resource].append((row.start, row.end, post.people))
    return claims


def _absences(pool: Crew | Tool, claims: list[Claim], now: float) -> list[Document]:
    """Its own, and one for each stretch in which it finishes work under way. Part of a person counts as one."""
    away = [(one.start, one.end, one.count) for one in pool.away if one.end is None or one.end > now + TOLERANCE]
    claims = [claim for claim in claims if claim[1] > now + TOLERANCE]
    for start, end in pairwise(sorted({max(now, time) for claim in claims for time in claim[:2]})):
        busy = math.ceil(sum(amount for begins, ends, amount in claims if begins <= start < ends) - TOLERANCE)
        away += [(start, end, busy)] if busy and end - start > TOLERANCE else []
    return [{"from": max(0.0, a - now), "to": None if b is None else b - now, "count": n} for a, b, n in away]


def _without_their_tools(cell: Instance, past: Past, uses: dict[str, list[Use]]) -> set[str]:
    """The machines whose last work had a single tool that has gone to another since."""
    last = {row.resource: row[:2] for row in past.rows if row.is_machines}
    return {
        use.row.resource
        for own in (uses[tool.name] for tool in cell.tools if tool.count == 1)
        for use in own
        if last[use.row.resource] == use.row[:2] and use.row.resource != own[-1].row.resource
    }


def _one_under_way(jobs: list[Document], unlimited: set[str]) -> list[Document]:
    """Where the upload has a step under way on a machine that has one already, the earlier job keeps its place."""
    taken: set[str] = set()
    for job in jobs:
        first = job["operations"][0]
        if first.running_on in taken:
            job["operations"][0] = first.replace(running_on=None)
        elif first.running_on and first.running_on not in unlimited:
            taken.add(first.running_on)
    return jobs


def _name(cell: Instance, now: float) -> str:
    """Tells it from the running one in the history, and does not grow from plan to plan."""
    clock = cell.clock(now)
    when = f"{clock:%Y-%m-%d %H:%M}" if clock else f"{now:g} {cell.time_unit}"
    return f"{cell.name.partition(', from ')[0][: MAX_NAME_LENGTH - 30]}, from {when}"


def _completion(cell: Instance, job: Job, last: Activity) -> float:
    way_home = cell.trip_time(last.resource, cell.station, loaded=True) if cell.returns_home else 0.0
    return last.end + job.operations[-1].wait + way_home


def _rest_of(
    cell: Instance, job: Job, last: Activity | None, begun: bool, complete: dict[str, float], now: float
) -> Document:
    steps_done = last.step if last else 0
    ready = [job.release, *(complete[other] for other in job.after if other in complete)]
    if last:
        ready.append(last.end + job.operations[steps_done - 1].wait)
    operations = []
    for step, operation in enumerate(job.operations[steps_done:], steps_done + 1):
        pin = None if operation.pinned is None or operation.pinned < now else operation.pinned - now
        # A plain cell stays plain, at the price of counting its steps from 1 again.
        label = job.label_at(step) if last and not cell.is_plain else operation.label
        release, running_on = max(0.0, operation.release - now), None if begun else operation.running_on
        operations.append(operation.replace(label=label, pinned=pin, release=release, running_on=running_on))
    return {
        **dict(job),
        "due": None if job.due is None else job.due - now,
        "release": max(0.0, max(ready) - now),
        "after": [other for other in job.after if other not in complete],
        "operations": operations,
    }


def _order(cell: Instance, orders: Instance, job: Job, now: float, complete: dict[str, float]) -> Document:
    """In the cell's unit. Its times keep their dates if both cells have a start, and else count from now."""
    scale, zero = cell.units_per_hour / orders.units_per_hour, cell.clock(now)
    offset = hours_between(zero, orders.start) * cell.units_per_hour if zero and orders.start else 0.0

    def scaled(operation: Operation) -> Operation:
        setup, pin = operation.setup, operation.pinned
        return operation.replace(
            machines={machine: scale * time for machine, time in operation.items()},
            setup={name: scale * time for name, time in setup.items()} if isinstance(setup, dict) else scale * setup,
            wait=scale * operation.wait,
            release=max(0.0, offset + scale * operation.release) if operation.release else 0.0,
            pinned=None if pin is None or offset + scale * pin < 0 else offset + scale * pin,
        )

    ready = [offset + scale * job.release if job.release else 0.0]
    return {
        **dict(job),
        "due": None if job.due is None else offset + scale * job.due,
        "release": max(0.0, *ready, *(complete[other] - now for other in job.after if other in complete)),
        "after": [other for other in job.after if other not in complete],
        "operations": [scaled(operation) for operation in job.operations],
    }


def _moved(cell: Instance, window: Window, now: float, overtime: list[Span]) -> Iterator[Window]:
    def between(start: float, end: float | None, **changes: Any) -> Window:
        return window.model_copy(update={"start": start, "end": end, **changes})

    start, end = window.start - now, None if window.end is None else window.end - now
    if window.repeat is None or end is None:
        if end is None or end > TOLERANCE:
            yield between(max(0.0, start), end)
        return
    period = cell.period(window.repeat)
    if start < 0:
        yield between(start % period, start % period + end - start)
    elif start < period < end and window.start >= period:
        # As it stands it would also block the first morning, although it has not yet begun to repeat.
        yield from (between(*span, repeat=None) for span in without([(start, end)], overtime))
        yield between(start + period, end + period)
    else:
        yield between(start, end)


def _tariff(cell: Instance, now: float) -> Document:
    period = cell.period(cell.tariff_repeat) if cell.tariff and cell.tariff_repeat else None
    if period is None or cell.tariff[0].start - now >= period:
        price = [price for time, price in prices(cell, now) if time <= now][-1]
        later = [{"from": step.start - now, "price": step.price} for step in cell.tariff if step.start > now]
        return {"energy_price": price, "tariff": later}
    steps = {(step.start - now) % period: step.price for step in cell.tariff}
    return {"tariff": [{"from": time, "price": steps[time]} for time in sorted(steps)]}


def _assumptions(
    cell: Instance,
    complete: dict[str, float],
    now: float,
    inside: list[str],
    outside: list[str],
    busy: list[str],
    new: int,
    repeated: list[str],
) -> Iterator[str]:
    yield "Time 0 is now. Due dates, releases, pins, shifts and prices keep their moments."
    if gone := [name for name, time in complete.items() if time <= now + TOLERANCE]:
        yield f"Finished and left out: {some_of(gone)}."
    if ending := [name for name, time in complete.items() if time > now + TOLERANCE]:
        yield f"Left out too, with the last step begun, and taken to end as planned: {some_of(ending)}."
    if inside:
        where = f"are taken to be back at {cell.station}, and " if cell.robots else ""
        yield f"Jobs still in the cell {where}take no room until their next step: {some_of(inside)}."
    if outside:
        yield f"Jobs that are outside are released when they are planned to be back: {some_of(outside)}."
    if busy:
        yield f"Work under way finishes. Until then its job is not released and its machine is busy: {some_of(busy)}."
    if (busy or outside) and (cell.crews or cell.tools):
        yield "The people and tools of work under way count as away until it ends."
    if cell.robots:
        yield f"Robots start at {cell.station} with nothing in their grippers."
    if families := [f"{machine.name} for {machine.family}" for machine in cell.machines if machine.family]:
        yield f"Machines are set up as they were left: {some_of(families)}."
    if new:
        yield f"The upload adds {count_of(new, 'job')}. Only its jobs are taken, not its machines or calendars."
    if repeated:
        yield f"Not added, since the running plan has jobs of these names: {some_of(repeated)}."
