"""From machine sequences to a genome, which also has the carries, and back."""

import math
from dataclasses import dataclass

import numpy as np

from cellfront.search.bundle import Bundle
from cellfront.search.compiled import Indices, inner, kernel, larger, signed, smaller
from cellfront.search.improvers.dispatch import choose_robot
from cellfront.search.improvers.sequencing.clocks import Numbers
from cellfront.search.improvers.sequencing.graph import Graph
from cellfront.search.improvers.sequencing.sequences import Sequences, line_up
from cellfront.search.parameters import PARAMETERS
from cellfront.search.timing.genome import genome_of
from cellfront.search.timing.plan import Plan, assign_process, rewind
from cellfront.search.timing.rules import may_begin, place, ready_time
from cellfront.search.timing.shop import takes_turns

_TUNED = PARAMETERS.sequencing


@dataclass(frozen=True)
class _Calls(Bundle):
    """The carries that the robots can choose from."""

    trip: float
    """A typical one's time."""
    carries: Numbers
    operation_of: Numbers
    """By task."""


def genome_for(graph: Graph, sequences: Sequences, plan: Plan) -> Indices:
    shop = graph.shop
    if not shop.robot_count:
        return genome_of(sequences.order, sequences.option - graph.first_option[:-1])
    operation_of = np.zeros(len(shop.job), np.int32)
    operation_of[graph.task] = np.arange(graph.size)
    calls = _Calls(float(shop.loaded_time.mean()) + 1e-9, np.zeros(len(shop.due), np.int32), operation_of)
    _dispatch_robots(graph, sequences, plan, calls)
    return genome_of(plan.sequence, plan.choice)


def take_sequences(graph: Graph, sequences: Sequences, order: Indices, choice: Indices) -> None:
    """From a genome's choices, and its tasks in the order in which they were placed."""
    position = np.zeros(len(order), int)
    position[order] = np.arange(len(order))
    option = graph.first_option[:-1] + choice[graph.task]
    line_up(graph, sequences, position[graph.task].argsort().astype(np.int32), option.astype(np.int32))


@kernel
def _dispatch_robots(graph: Graph, sequences: Sequences, plan: Plan, calls: _Calls) -> None:
    """Each machine's jobs are brought in its sequence, and otherwise the carry goes first that can begin first."""
    shop, count = graph.shop, 0
    rewind(plan)
    for operation in range(graph.size):
        assign_process(shop, plan, graph.task[operation], sequences.option[operation] - graph.first_option[operation])
    for job in range(len(shop.due)):
        count = _call(graph, sequences, plan, calls, count, job)
    while count:
        chosen, lowest = 0, math.inf
        for index in range(count):
            turn = _turn_of(graph, plan, calls, calls.carries[index])
            if turn < lowest:
                chosen, lowest = index, turn
        carry, count = signed(calls.carries[chosen]), count - 1
        calls.carries[chosen], job = calls.carries[count], signed(shop.job[carry])
        there = _destination(graph, plan, carry)
        choose_robot(shop, plan, carry, ready_time(shop, plan, carry), plan.job_place[job], there)
        for task in range(carry, carry + 2 if there else carry + 1):
            place(shop, plan, task, shop.release)
        count = _call(graph, sequences, plan, calls, count, job)
        after = signed(sequences.after[calls.operation_of[carry + 1]]) if there else graph.size
        if after < graph.size:
            other = signed(shop.job[graph.task[after]])
            if other != job and plan.next_task[other] + 1 == graph.task[after]:
                count = _call(graph, sequences, plan, calls, count, other)


@inner
def _destination(graph: Graph, plan: Plan, carry: int) -> int:
    goes_on = carry + 1 < graph.shop.first_task[graph.shop.job[carry] + 1]
    return signed(plan.resource[carry + 1]) if goes_on else 0


@inner
def _call(graph: Graph, sequences: Sequences, plan: Plan, calls: _Calls, count: int, job: int) -> int:
    """Add the job's next carry, unless another job must be brought to its machine first. Returns the new count."""
    shop, carry = graph.shop, signed(plan.next_task[job])
    if carry == shop.first_task[job + 1]:
        return count
    before = signed(sequences.before[calls.operation_of[carry + 1]]) if _destination(graph, plan, carry) else graph.size
    if before < graph.size and plan.next_task[shop.job[graph.task[before]]] <= graph.task[before]:
        return count
    calls.carries[count] = carry
    return count + 1


@inner
def _awaits_a_tool(graph: Graph, plan: Plan, operation: int) -> bool:
    """Whether work that is to have one of its tools first is still to be placed."""
    for arc in range(graph.first_arc_in[operation], graph.first_arc_in[operation + 1]):
        task = graph.task[graph.source[arc]]
        if plan.next_task[graph.shop.job[task]] <= task:
            return True
    return False


@inner
def _turn_of(graph: Graph, plan: Plan, calls: _Calls, carry: int) -> float:
    """When a robot could pick it up; later for a long empty trip, and if nothing waits for it."""
    shop, job = graph.shop, signed(graph.shop.job[carry])
    if carry == shop.first_task[job] and not may_begin(shop, plan, job):
        return math.inf
    ready, here, there = ready_time(shop, plan, carry), plan.job_place[job], _destination(graph, plan, carry)
    if shop.has_pools and there and _awaits_a_tool(graph, plan, calls.operation_of[carry + 1]):
        return math.inf
    if here == there:
        return -math.inf
    pick_up = 1e300
    for robot in shop.robots:
        empty = shop.empty_time[plan.setting[robot], here]
        pick_up = smaller(pick_up, larger(ready, plan.resource_time[robot] + empty) + _TUNED.empty_trip * empty)
    needed = shop.due[job] if not there else plan.resource_time[there] if takes_turns(shop, there) else ready
    spare = larger(0.0, needed - pick_up - shop.loaded_time[here, there])
    return pick_up + smaller(_TUNED.spare_time * spare, _TUNED.most_trips_put_off * calls.trip)
