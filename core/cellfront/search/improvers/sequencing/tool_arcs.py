"""Arcs from each use of a tool to the next. Without them a sweep would scramble the order in which work gets it."""

from dataclasses import replace

import numpy as np

from cellfront.search.improvers.sequencing.clocks import Numbers
from cellfront.search.improvers.sequencing.graph import Graph, arc_fields
from cellfront.search.improvers.sequencing.sequences import Sequences
from cellfront.search.timing.plan import Plan


def with_tool_arcs(graph: Graph, sequences: Sequences, plan: Plan) -> Graph:
    """As the tools go in the decoded plan. Where a job takes its tool along, one arc stands for both."""
    if not len(graph.shop.pools.tools):
        return graph
    giver, taker = _handovers(graph, sequences, plan)
    size, of_jobs = graph.size, len(graph.source)
    source, target = np.concatenate([graph.source, giver]), np.concatenate([graph.target, taker]).astype(int)
    arcs, number = np.unique(target * size + source, return_inverse=True)
    is_a_jobs, tool_setup = np.bincount(number[:of_jobs], minlength=len(arcs)), np.zeros(len(arcs))
    tool_setup[number[of_jobs:]] = plan.lead[graph.task[taker]]
    return replace(graph, **arc_fields(size, arcs % size, arcs // size, is_a_jobs, tool_setup))


def _handovers(graph: Graph, sequences: Sequences, plan: Plan) -> tuple[Numbers, Numbers]:
    """Of three copies, the fourth use to begin gets that of the first to end."""
    pools, task, position = graph.shop.pools, graph.task, sequences.order.argsort()
    users = np.repeat(np.arange(graph.size), np.diff(pools.first_tool)[task])
    begins, ends = np.where(plan.lead[task] > 0, plan.lead_start[task], plan.start[task]), plan.end[task]
    takers, givers = (users[np.lexsort([position[users], times[users], pools.tools])] for times in (begins, ends))
    tools = np.sort(pools.tools)
    earlier = np.arange(len(users)) - pools.count[tools].astype(int)
    has_giver = earlier >= np.searchsorted(tools, tools)
    givers, takers = givers[earlier[has_giver]], takers[has_giver]
    # An arc against the order could close a cycle.
    in_order = position[givers] < position[takers]
    return givers[in_order], takers[in_order]
