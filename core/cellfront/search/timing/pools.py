"""Crews and tools as arrays: what each has to give, and what each option needs. Crews are numbered before tools."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from cellfront.model.calendar import Span, downtime, strength
from cellfront.model.crews import Crew, Tool
from cellfront.model.instance import Instance
from cellfront.model.schedule import Activity
from cellfront.search.bundle import Bundle
from cellfront.search.compiled import Floats, Indices, indices
from cellfront.search.timing.calendars import Calendars, Post
from cellfront.search.timing.tasks import Task

SETUP, OPERATION = range(2)
"""The two parts of a task that people attend."""
NO_CREW = 2**32 - 1
_SPARE_BOOKINGS = 6
"""For each part of a task, beyond one for each window that it may meet. Hand-overs take these."""


@dataclass(frozen=True)
class Pools(Bundle):
    crew_count: int
    most_bookings: int
    # By pool
    count: Indices
    first_step: Indices
    is_single: Indices
    """Whether it is a tool of which there is one. That goes from task to task in their order, like a machine."""
    tool_place: Indices
    """The machine on which such a tool was last used, or 0."""
    tool_time: Floats
    """And until when."""
    steps: Floats
    """Rows of a time and what is left to plan with from then on. Each pool's run from minus to plus infinity."""
    # By skill. Skill 0 stands for nobody.
    first_member: Indices
    members: Indices
    """The crews that have it, the least versatile first."""
    # By option
    needs_any: Indices
    staffing: Floats
    # By option and part
    skill: Indices
    calendar: Indices
    # By task
    first_tool: Indices
    tools: Indices
    planned_setup: Floats
    """When its setup begins, if that is possible and delays nothing. Negative without such a wish."""
    # By task and part
    planned_crew: Indices
    """Asked first, or NO_CREW."""


def build_pools(
    cell: Instance, tasks: list[Task], fixed: list[Activity], now: float, calendars: Calendars, posts: dict[Post, int]
) -> Pools:
    pools: list[Crew | Tool] = [*cell.crews, *cell.tools]
    tasks = tasks if pools else []
    options = [option for task in tasks for option in task.options]
    skills = {skill: number for number, skill in enumerate(dict.fromkeys([None, *(post.skill for post in posts)]))}
    members = [_least_versatile_first(cell, skill, skills) for skill in skills]
    number = {tool.name: index for index, tool in enumerate(cell.tools, len(cell.crews))}
    tools = [[number[name] for name in dict.fromkeys(task.options[0].needs.tools)] for task in tasks]
    taken, last_use = _taken_by(cell, fixed, number)
    needed = {crew for own in members for crew in own}
    until = [min(calendars.horizon, 1e300) if index in needed else 0.0 for index in range(len(pools))]
    steps = [_steps(cell, pool, taken[index], until[index]) for index, pool in enumerate(pools)]
    uses = [last_use.get(index, (0.0, 0)) for index in range(len(pools))]
    return Pools(
        crew_count=len(cell.crews),
        most_bookings=_most_bookings(tasks, steps, calendars),
        count=indices([pool.count for pool in pools]),
        first_step=indices(np.cumsum([0, *map(len, steps)])[:-1]),
        is_single=indices([isinstance(pool, Tool) and pool.count == 1 for pool in pools]),
        tool_place=indices([machine for _, machine in uses]),
        tool_time=np.array([max(now, until) for until, _ in uses], float),
        steps=np.array([step for own in steps for step in own], float).reshape(-1, 2),
        first_member=indices(np.cumsum([0, *map(len, members)])),
        members=indices([crew for own in members for crew in own]),
        needs_any=indices([any(option.needs) for option in options]),
        staffing=np.array([option.needs.staffing for option in options], float),
        skill=indices([(skills[o.needs.setter], skills[o.needs.operator]) for o in options]).reshape(-1, 2),
        calendar=indices([[posts.get(post, o.resource) for post in o.posts] for o in options]).reshape(-1, 2),
        first_tool=indices(np.cumsum([0, *map(len, tools)])),
        tools=indices([tool for own in tools for tool in own]),
        planned_setup=np.full(len(tasks), -1.0),
        planned_crew=np.full((len(tasks), 2), NO_CREW, np.uint32),
    )


def _least_versatile_first(cell: Instance, skill: str | None, wanted: Iterable[str | None]) -> list[int]:
    able = [index for index, crew in enumerate(cell.crews) if skill in crew.all_skills]
    return sorted(able, key=lambda index: sum(own in wanted for own in cell.crews[index].all_skills))


Taken = list[tuple[float, float, float]]
"""From when, until when and how much."""


def _taken_by(
    cell: Instance, fixed: list[Activity], tool_number: dict[str, int]
) -> tuple[dict[int, Taken], dict[int, tuple[float, int]]]:
    """By pool: what the fixed rows take, and until when and on which machine they last use a tool."""
    taken: dict[int, Taken] = defaultdict(list)
    last_use: dict[int, tuple[float, int]] = {}
    jobs, place = {job.name: job for job in cell.jobs}, {name: index for index, name in enumerate(cell.places)}
    crew_number = {crew.name: index for index, crew in enumerate(cell.crews)}
    work: dict[tuple[str, int], list[Activity]] = defaultdict(list)
    for row in fixed if cell.crews or cell.tools else ():
        if row.is_machines and row.job in jobs and row.step <= len(jobs[row.job].operations):
            work[row.job, row.step].append(row)
    for row in fixed:
        if row.activity == "attend" and row.resource in crew_number:
            middle = (row.start + row.end) / 2
            people = [
                cell.machines[place[piece.resource] - 1].needs(jobs[row.job].operations[row.step - 1]).people(piece[2])
                for piece in work.get((row.job, row.step), ())
                if piece.start <= middle <= piece.end
            ]
            taken[crew_number[row.resource]].append((row.start, row.end, people[0][1] if people else 1.0))
    for (job, step), pieces in work.items():
        last = max(pieces, key=lambda piece: piece.end)
        for name in dict.fromkeys(jobs[job].operations[step - 1].tools):
            tool = tool_number[name]
            taken[tool].append((min(piece.start for piece in pieces), last.end, 1.0))
            if last.end >= last_use.get(tool, (0.0, 0))[0]:
                last_use[tool] = last.end, place[last.resource]
    return taken, last_use


def _steps(cell: Instance, pool: Crew | Tool, taken: Taken, until: float) -> list[Span]:
    changes: Counter[float] = Counter()
    before = 0
    for time, present in strength(pool):
        changes[time], before = present - before, present
    closed = downtime(cell, pool, until) if isinstance(pool, Crew) else []
    for start, end, amount in [*taken, *((start, end, pool.count) for start, end in closed)]:
        changes[start] -= amount  # type: ignore[assignment]
        changes[end] += amount  # type: ignore[assignment]
    steps, level = [(-math.inf, 0.0)], 0.0
    for time in sorted(changes):
        level += changes[time]
        if time < math.inf and max(level, 0.0) != steps[-1][1]:
            steps.append((time, max(level, 0.0)))
    return [*steps, (math.inf, 0.0)]


def _most_bookings(tasks: list[Task], steps: list[list[Span]], calendars: Calendars) -> int:
    """Generous. A plan that needs more all the same counts as not fitting."""
    if not tasks:
        return 0
    down = calendars.down[np.isfinite(calendars.down[:, 1])]
    stretches = down[1:, 0] - down[:-1, 1]
    shifts = [np.diff([time for time, _ in own[1:-1]]) for own in steps]
    lengths = np.concatenate([stretches, *shifts])
    lengths = lengths[lengths > 0]
    work = sum(max(option.time + option.setup for option in task.options) for task in tasks)
    pieces = min(4 * work / np.quantile(lengths, 0.25), len(tasks) * len(lengths)) if len(lengths) else 0
    tools = sum(len(task.options[0].needs.tools) for task in tasks)
    return int(1000 + 2 * _SPARE_BOOKINGS * len(tasks) + min(pieces, 1e6) + tools)
