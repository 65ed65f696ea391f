"""How promising a half-built schedule is: an estimate of its final cost, the lower the better."""

import math
from dataclasses import dataclass

import numpy as np

from cellfront.search.bundle import Bundle
from cellfront.search.compiled import Floats, Indices, inner, larger, signed, smaller
from cellfront.search.improvers.beam.tastes import Taste
from cellfront.search.improvers.outlook import Outlook
from cellfront.search.timing.plan import Plan
from cellfront.search.timing.room import slot_count
from cellfront.search.timing.shop import Shop

LATEST_START, STEPS_LEFT, MISSED, WORK_LEFT = range(4)
"""A state's notes. From WORK_LEFT on stands the work left for each resource."""

_MISS_PENALTY = 1e3


@dataclass(frozen=True)
class Judge(Bundle):
    outlook: Outlook
    taste: Taste
    makespan_weight: float
    tardiness_weight: float
    job_length: float
    span: float
    """The makespan to be expected, from the outset on."""
    by_urgency: Indices
    """The jobs."""
    pull: Floats
    """By stage: what the first sifting adds."""
    by_place: Floats
    """Working memory."""


def new_judge(
    shop: Shop, outlook: Outlook, taste: Taste, weights: tuple[float, float], span: float, due: Floats
) -> Judge:
    """`weights` are those of makespan and tardiness, and `due` orders the jobs by urgency."""
    firsts = shop.first_task[:-1] + np.arange(len(shop.due))
    job_length = float(outlook.chain[firsts].mean()) + 1e-9
    by_urgency = np.argsort(due, kind="stable").astype(np.uint32)
    pull = -taste.long_jobs * outlook.chain_to_last
    if weights[1]:
        turn = np.empty(len(due))
        turn[by_urgency] = span * np.cumsum(outlook.effort[firsts][by_urgency])
        pull = np.repeat(turn, np.diff(shop.first_task).astype(int) + 1) / 10
    by_place = np.zeros(len(shop.idle_kw))
    return Judge(outlook, taste, *weights, job_length, span, by_urgency, taste.urgency * pull, by_place)


@inner
def time_now(shop: Shop, plan: Plan) -> float:
    total = 0.0
    for robot in range(shop.machine_count + 1, len(plan.resource_time)):
        total += plan.resource_time[robot]
    return total / shop.robot_count if shop.robot_count else float(plan.notes[LATEST_START])


@inner
def estimate(shop: Shop, plan: Plan, judge: Judge) -> float:
    now = time_now(shop, plan)
    by_machines, machine_powers = _machines_ahead(shop, plan, judge, now)
    by_jobs, job_powers = _jobs_ahead(shop, plan, judge, now)
    pressure = math.sqrt(math.sqrt(math.sqrt(machine_powers + job_powers)))
    makespan = now + by_machines + by_jobs + judge.taste.pressure * pressure
    cost = (judge.makespan_weight + judge.tardiness_weight * judge.taste.haste) * makespan
    if judge.tardiness_weight:
        cost += judge.tardiness_weight * _tardiness(shop, plan, judge, now)
    missed = plan.notes[MISSED]
    for job in range(len(shop.due) if shop.has_pins else 0):
        missed += larger(0.0, larger(now, plan.job_time[job]) - judge.outlook.must_start[plan.next_task[job] + job])
    return float(cost + _MISS_PENALTY * missed)


@inner
def _machines_ahead(shop: Shop, plan: Plan, judge: Judge, now: float) -> tuple[float, float]:
    """Their part of the estimate, and the summed eighth powers of their work."""
    taste, free_at, crowd = judge.taste, judge.by_place, 0
    for machine in range(1, shop.machine_count + 1):
        free_at[machine] = larger(plan.resource_time[machine], now)
    for machine in range(1, shop.machine_count + 1 if shop.has_room else 0):
        leaves, full = math.inf, slot_count(shop, machine) > 0
        for slot in range(shop.places.first_slot[machine], shop.places.first_slot[machine + 1]):
            if plan.slot_free[slot] < math.inf:
                full = False
            else:
                crowd += 1
                leaves = smaller(leaves, _could_leave(shop, plan, signed(plan.slot_job[slot])))
        if full:
            free_at[machine] += taste.blocking * larger(0.0, leaves - free_at[machine])
    total = most = eighths = 0.0
    for machine in range(1, shop.machine_count + 1):
        left = free_at[machine] - now + plan.notes[WORK_LEFT + machine]
        total, most, eighths = total + left, larger(most, left), eighths + left**8
    mean = (taste.mean_machine * total + taste.crowding * crowd * judge.job_length) / shop.machine_count
    return mean + taste.busiest_machine * most, eighths


@inner
def _could_leave(shop: Shop, plan: Plan, job: int) -> float:
    """No sooner than its next machine is done with what it has."""
    task, end = signed(plan.next_task[job]), signed(shop.first_task[job + 1])
    while task < end and shop.kind[task]:
        task += 1
    leaves = math.inf if task < end else 0.0
    for option in range(shop.first_option[task], shop.first_option[task + (task < end)]):
        machine = signed(shop.option_resource[option])
        leaves = smaller(leaves, plan.resource_time[machine] if slot_count(shop, machine) == 1 else 0.0)
    return larger(leaves, plan.job_time[job])


@inner
def _jobs_ahead(shop: Shop, plan: Plan, judge: Judge, now: float) -> tuple[float, float]:
    """The same for the jobs, and for the robots that carry them."""
    outlook, taste, has_job = judge.outlook, judge.taste, judge.by_place
    for place in range(shop.machine_count + 1):
        has_job[place] = 0.0
    trips = squares = most = eighths = 0.0
    wait, from_robot = math.inf, shop.empty_time[plan.setting[len(plan.setting) - 1] if shop.robot_count else 0]
    for job in range(len(shop.due)):
        stage = plan.next_task[job] + np.uint32(job)
        busy = larger(plan.job_time[job] - now, 0.0)
        left = busy + outlook.chain_to_last[stage]
        trips, squares, most = trips + outlook.trips[stage], squares + left * left, larger(most, left)
        eighths += left**8
        if plan.next_task[job] < shop.first_task[job + 1]:
            has_job[plan.job_place[job]] = 1.0
            wait = smaller(wait, larger(busy, from_robot[plan.job_place[job]]))
    ahead = taste.long_jobs * squares / judge.job_length + taste.longest_job * most
    eighths *= taste.stretch**8
    if shop.robot_count:
        eighths += ((1 + taste.robot_overhead) * trips / shop.robot_count) ** 8
        ahead += taste.trips * trips / shop.robot_count + (taste.next_wait * wait if wait < math.inf else 0.0)
        for machine in range(1, shop.machine_count + 1):
            still_wanted = smaller(1.0, plan.notes[WORK_LEFT + machine] / judge.job_length)
            ahead -= taste.residents * has_job[machine] * still_wanted * shop.empty_time[machine, 0]
    return ahead, eighths


@inner
def _tardiness(shop: Shop, plan: Plan, judge: Judge, now: float) -> float:
    outlook, taste = judge.outlook, judge.taste
    turn, tardiness, soft = 0.0, 0.0, taste.softness * judge.job_length
    for resource in range(1, len(plan.resource_time)):
        turn += outlook.importance[resource] * larger(plan.resource_time[resource], now)
    for job in judge.by_urgency:
        stage = plan.next_task[job] + job
        if plan.next_task[job] == shop.first_task[job + 1]:
            tardiness += shop.weight[job] * larger(0.0, plan.job_time[job] - shop.due[job])
            continue
        turn += taste.pace * judge.span * outlook.effort[stage]
        alone = larger(plan.job_time[job], now) + taste.stretch * outlook.chain[stage]
        late = larger(alone, turn) - outlook.due[job]
        # The softness shrinks with the work left, so that finishing a job makes no jump.
        near = smaller(soft, taste.softness * 2 * outlook.chain[stage])
        if late > -near:
            tardiness += shop.weight[job] * (late if late >= near else (late + near) ** 2 / (4 * near))
    return tardiness
