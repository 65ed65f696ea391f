"""Dispatch rules: the schedules that a foreman's rule of thumb gives. They seed the search and measure its gain."""

import math
from typing import Literal, get_args

import numpy as np

from cellfront.model.past import Past
from cellfront.search.compiled import Floats, Indices, inner, kernel, signed
from cellfront.search.timing.calendars import earliest_fit
from cellfront.search.timing.genome import blank_genomes, option_count, sections
from cellfront.search.timing.rules import Plan, assign, new_plan, place_next, rewind
from cellfront.search.timing.shop import Shop

Rule = Literal["edd", "slack", "spt", "mwkr", "lwkr", "fifo"]
RULES: tuple[Rule, ...] = get_args(Rule)

# Only the most urgent jobs compete, which keeps a rule's time linear in a very large cell.
MOST_COMPETING = 256


def dispatch(
    shop: Shop, priority: Floats, *, patience: float = 0.0, nearest: bool = False, toll: Floats | None = None
) -> Indices:
    """Always serve the task that can begin first, and among those the one with the lowest `priority`.

    `patience` lets resources wait: each unit of priority then counts as that much time. With `nearest` a
    robot's empty trip counts too. A step goes to the machine that would end it first, plus that option's `toll`.
    """
    genome = blank_genomes(shop, 1)[0]
    open_jobs = np.flatnonzero(np.diff(shop.first_task))
    jobs = open_jobs[np.argsort(priority[shop.first_task[open_jobs]], kind="stable")].astype(np.uint32)
    toll = np.zeros(len(shop.option_time)) if toll is None else toll
    _dispatch(shop, new_plan(shop), genome, jobs, priority, patience, nearest, toll, np.zeros(len(shop.idle_kw)))
    return genome


def priorities(shop: Shop, rule: Rule) -> Floats:
    """For each task, a time by which the rule orders it."""
    if not len(shop.job):
        return np.zeros(0)
    time = np.minimum.reduceat(shop.option_time, shop.first_option[:-1].astype(int))
    done = np.concatenate([[0.0], np.cumsum(time)])
    remaining = done[shop.first_task[shop.job + 1]] - done[:-1]
    dated = np.isfinite(shop.due)
    due = np.where(dated, shop.due, shop.due[dated].max(initial=0.0) + remaining.max())[shop.job]
    own_step = np.where(shop.is_carry, np.append(time[1:], 0.0), time)
    by_rule = {"edd": due, "slack": due - remaining, "spt": own_step, "mwkr": -remaining, "lwkr": remaining}
    return by_rule.get(rule, np.zeros(len(time)))


def follow(shop: Shop, past: Past, jobs: list[str], resources: list[str]) -> Indices:
    """The old schedule's order and choices, as far as they still apply. New jobs come last."""
    genome, size = blank_genomes(shop, 1)[0], len(shop.job)
    old = {(row.job, row.step, row.is_trip): row for row in past.planned if row.activity != "empty"}
    keys = np.zeros(size)
    for task in range(size):
        job, step = shop.job[task], shop.step[task]
        row = old.get((jobs[job], step, bool(shop.is_carry[task])))
        # A carry that the old schedule did not need goes with its step.
        timed = row or old.get((jobs[job], step, False))
        keys[task] = max(timed.start if timed else math.inf, keys[task - 1] if task > shop.first_task[job] else 0)
        options = shop.option_resource[shop.first_option[task] : shop.first_option[task + 1]]
        names = [resources[resource - 1] for resource in options]
        genome[size + task] = names.index(row.resource) if row and row.resource in names else 0
    genome[:size] = np.argsort(keys, kind="stable")
    return genome


@kernel
def _dispatch(
    shop: Shop,
    plan: Plan,
    genome: Indices,
    jobs: Indices,
    priority: Floats,
    patience: float,
    nearest: bool,
    toll: Floats,
    queued: Floats,
) -> None:
    order, choice, _ = sections(genome)
    rewind(shop, plan)
    for job in jobs:
        plan.next_task[job] = shop.first_task[job]
    competing = admitted = min(len(jobs), MOST_COMPETING)
    for position in range(len(order)):
        best, best_key = 0, (math.inf, math.inf, math.inf)
        for slot in range(competing):
            task = signed(plan.next_task[jobs[slot]])
            time = _choose_resources(shop, plan, choice, task, nearest, toll, queued)
            key = (time + patience * priority[task], priority[task], plan.job_time[jobs[slot]])
            if key < best_key:
                best, best_key = slot, key
        job = jobs[best]
        task = order[position] = signed(plan.next_task[job])
        place_next(shop, plan, task, 0.0, shop.calendars.has_downtime)
        plan.next_task[job] += 1
        if task + 1 == shop.first_task[job + 1]:
            competing -= admitted == len(jobs)
            jobs[best] = jobs[competing if admitted == len(jobs) else admitted]
            admitted = min(admitted + 1, len(jobs))
        elif shop.is_carry[task]:
            option = shop.first_option[task + 1] + choice[task + 1]
            queued[shop.option_resource[option]] += shop.option_time[option]
        if shop.robot_count and not shop.is_carry[task]:
            queued[plan.resource[task]] -= plan.duration[task]


@inner
def _choose_resources(
    shop: Shop, plan: Plan, choice: Indices, task: int, nearest: bool, toll: Floats, queued: Floats
) -> float:
    """Choose the task's robot and machine as things stand, and return when it could begin."""
    job = shop.job[task]
    ready = plan.job_time[job]
    process = task + signed(shop.is_carry[task])
    # With robots, the machine is settled by the carry to it.
    if process < shop.first_task[job + 1] and (process > task or not shop.robot_count):
        place = plan.destination[task - 1] if task > shop.first_task[job] else shop.job_place[job]
        soonest = math.inf
        for index in range(option_count(shop, process)):
            option = shop.first_option[process] + index
            machine, time = shop.option_resource[option], shop.option_time[option]
            start = max(ready + shop.loaded_time[place, machine], plan.resource_time[machine] + queued[machine])
            end = earliest_fit(shop.calendars.down, plan.cursor, machine, start, time) + time + toll[option]
            if end < soonest:
                soonest, choice[process] = end, index
    assign(shop, plan, choice, task)
    if shop.is_carry[task] and plan.resource[task]:
        soonest = math.inf
        for index in range(option_count(shop, task)):
            robot = shop.option_resource[shop.first_option[task] + index]
            arrives = plan.resource_time[robot] + shop.empty_time[plan.resource_place[robot], plan.origin[task]]
            start = earliest_fit(shop.calendars.down, plan.cursor, robot, max(ready, arrives), plan.duration[task])
            if start < soonest:
                soonest, choice[task], plan.resource[task] = start, index, robot
    resource = plan.resource[task]
    empty = shop.empty_time[plan.resource_place[resource], plan.origin[task]] if nearest else 0.0
    start = max(ready, plan.resource_time[resource] + empty)
    return min(earliest_fit(shop.calendars.down, plan.cursor, resource, start, plan.duration[task]), 1e300)
