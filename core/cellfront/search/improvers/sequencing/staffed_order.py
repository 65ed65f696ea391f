"""The order in which machine sequences get their people and tools: whoever can begin first, then the most urgent."""

import math
from dataclasses import dataclass

import numpy as np

from cellfront.search.bundle import Bundle
from cellfront.search.compiled import Floats, inner, kernel, larger, signed
from cellfront.search.improvers.sequencing.clocks import Numbers, numbers
from cellfront.search.improvers.sequencing.graph import Graph
from cellfront.search.improvers.sequencing.sequences import Sequences
from cellfront.search.parameters import PARAMETERS
from cellfront.search.timing.calendars import open_stretch
from cellfront.search.timing.plan import Plan, assign_process, lead_time, rewind
from cellfront.search.timing.rules import place, ready_time
from cellfront.search.timing.staffing import needs_pools, option_of, staffed_from

_NO_HURRY = 1e4
"""In operation times. Work on no priced path has a tail so low that it would swallow every time."""


@dataclass(frozen=True)
class _Queue(Bundle):
    """The operations whose turn it is in their job and on their machine."""

    operations: Numbers
    turns: Floats
    """When each could begin, as last worked out, less its head start. That only gets later."""
    # By operation
    head_start: Floats
    awaited: Numbers
    """How many of those before it are still to be placed."""


def staffed_order(graph: Graph, sequences: Sequences, plan: Plan, tails: Floats) -> Numbers:
    """For a shop without robots, whose tasks are its operations."""
    head_start = PARAMETERS.sweeping.head_start * np.maximum(tails[: graph.size], -_NO_HURRY * graph.unit)
    awaited = numbers(np.diff(graph.first_arc_in) + (sequences.before[: graph.size] < graph.size))
    _place_all(
        graph, sequences, plan, _Queue(np.zeros(graph.size, np.int32), np.zeros(graph.size), head_start, awaited)
    )
    return numbers(plan.sequence)


@kernel
def _place_all(graph: Graph, sequences: Sequences, plan: Plan, queue: _Queue) -> None:
    shop, count = graph.shop, 0
    rewind(plan)
    for operation in range(graph.size):
        assign_process(shop, plan, operation, sequences.option[operation] - graph.first_option[operation])
        queue.awaited[operation] += 1
        count = _call(queue, count, operation)
    while count:
        first = 0
        for index in range(1, count):
            first = index if queue.turns[index] < queue.turns[first] else first
        operation = signed(queue.operations[first])
        if needs_pools(shop, plan, operation):
            turn = _could_begin(graph, plan, operation) - queue.head_start[operation]
            if turn > queue.turns[first]:
                queue.turns[first] = turn
                continue
        place(shop, plan, operation, shop.release)
        count -= 1
        queue.operations[first], queue.turns[first] = queue.operations[count], queue.turns[count]
        for index in range(graph.first_arc_out[operation], graph.first_arc_out[operation + 1]):
            count = _call(queue, count, graph.target[graph.arcs_out[index]])
        if sequences.after[operation] < graph.size:
            count = _call(queue, count, sequences.after[operation])


@inner
def _call(queue: _Queue, count: int, operation: int) -> int:
    """One less is before it. Returns the new count."""
    queue.awaited[operation] -= 1
    if queue.awaited[operation]:
        return count
    queue.operations[count], queue.turns[count] = operation, -math.inf
    return count + 1


@inner
def _could_begin(graph: Graph, plan: Plan, task: int) -> float:
    """With its setup."""
    shop, machine = graph.shop, plan.resource[task]
    setup = lead_time(shop, plan, machine, plan.setting[machine], task)
    time = larger(plan.resource_time[machine], ready_time(shop, plan, task) - setup)
    time = staffed_from(shop, plan, task, option_of(shop, plan, task), setup > 0, time)
    return open_stretch(shop.calendars, plan.cursor, machine, time)[0]
