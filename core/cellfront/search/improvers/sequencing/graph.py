"""The shop as a graph of operations. Carries are only delays on its arcs, and times are working times."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cellfront.search.bundle import Bundle
from cellfront.search.compiled import Floats, inner, larger, signed
from cellfront.search.improvers.sequencing.clocks import Clocks, Numbers, build_clocks, numbers
from cellfront.search.timing.setups import setup_time
from cellfront.search.timing.shop import NOT_PINNED, Shop


@dataclass(frozen=True)
class Graph(Bundle):
    """Its nodes are the operations, and then one for each machine, which both begins and ends its sequence."""

    shop: Shop
    clocks: Clocks
    size: int
    """The number of operations."""
    unit: float
    """The mean time of an operation, outside work aside."""
    # By node
    family: Numbers
    # By operation
    task: Numbers
    first_option: Numbers
    first_arc_in: Numbers
    """Its arcs run up to the next operation's first."""
    first_arc_out: Numbers
    """Likewise, in `arcs_out`."""
    ends_job: Numbers
    release: Floats
    """By the clock on the wall."""
    # By option
    operation: Numbers
    machine: Numbers
    time: Floats
    setup: Floats
    earliest: Floats
    """Its release in working time."""
    to_completion: Floats
    """From the end of a job's last operation: its wait and the way home."""
    # By arc
    source: Numbers
    target: Numbers
    arcs_out: Numbers
    is_a_jobs: Numbers
    """Otherwise only a tool goes along it."""
    tool_setup: Floats
    """The setup that cannot begin before a tool has come along it to another machine."""


def build_graph(shop: Shop) -> Graph:
    task, clocks = numbers(shop.processes), build_clocks(shop)
    job, counts = shop.job[task], np.diff(shop.first_option)[task].astype(int)
    operation = np.repeat(np.arange(len(task)), counts)
    first_option = np.concatenate([[0], np.cumsum(counts)])
    option = shop.first_option[task][operation] + np.arange(len(operation)) - first_option[operation]
    machine = numbers(shop.option_resource[option])
    begins_job, ends_job = np.diff(job, prepend=-1) != 0, np.diff(job, append=-1) != 0
    source, target, ready = _arcs(shop, job.tolist(), begins_job, ends_job)
    release = np.maximum.reduce([shop.release[task], shop.pinned[task], ready])
    first_trip = shop.loaded_time[shop.job_place[job][operation], machine] * begins_job[operation]
    earliest = np.maximum.reduce([release[operation], ready[operation] + first_trip, shop.resource_ready[machine]])
    goes_home = task + 1 < shop.first_task[job + 1]
    inside = shop.option_time[option][~shop.unlimited[machine]]
    return Graph(
        shop=shop,
        clocks=clocks,
        size=len(task),
        unit=float(inside.mean()) if inside.any() else 1.0,
        family=numbers([*shop.family[task], *shop.setting[: shop.machine_count + 1]]),
        task=task,
        first_option=numbers(first_option),
        ends_job=numbers(ends_job),
        release=release,
        operation=numbers(operation),
        machine=machine,
        time=shop.option_time[option],
        setup=shop.option_setup[option],
        earliest=clocks.working_times(machine, earliest),
        to_completion=shop.wait[task][operation] + shop.loaded_time[machine, 0] * goes_home[operation],
        **arc_fields(len(task), source, target, np.ones(len(source)), np.zeros(len(source))),
    )


def arc_fields(size: int, source: Numbers, target: Numbers, is_a_jobs: ArrayLike, tool_setup: Floats) -> dict[str, Any]:
    """The arcs come in order of target."""
    arcs_out, nodes = np.argsort(source, kind="stable"), np.arange(size + 1)
    return {
        "first_arc_in": numbers(np.searchsorted(target, nodes)),
        "first_arc_out": numbers(np.searchsorted(source[arcs_out], nodes)),
        "source": numbers(source),
        "target": numbers(target),
        "arcs_out": numbers(arcs_out),
        "is_a_jobs": numbers(is_a_jobs),
        "tool_setup": tool_setup,
    }


def _arcs(shop: Shop, jobs: list[int], begins_job: Numbers, ends_job: Numbers) -> tuple[Numbers, Numbers, Floats]:
    """Their sources and targets, in order of target, and when each operation's job is ready but for them."""
    last_of = {jobs[operation]: operation for operation in np.flatnonzero(ends_job).tolist()}
    sources, targets, ready = [], [], np.full(len(jobs), shop.now)
    for operation, (job, is_first) in enumerate(zip(jobs, begins_job.tolist(), strict=True)):
        earlier = [operation - 1]
        if is_first:
            others = shop.after_of(job).tolist()
            earlier = [last_of[other] for other in others if other in last_of]
            ready[operation] = shop.job_ready[[job, *others]].max()
        sources += earlier
        targets += [operation] * len(earlier)
    return numbers(sources), numbers(targets), ready


@inner
def arc_delay(graph: Graph, arc: int, from_machine: int, to_machine: int) -> float:
    for_tool = graph.tool_setup[arc] if from_machine != to_machine else 0.0
    return larger(for_tool, _jobs_delay(graph, arc, from_machine, to_machine) if graph.is_a_jobs[arc] else 0.0)


@inner
def _jobs_delay(graph: Graph, arc: int, from_machine: int, to_machine: int) -> float:
    """The wait, and the loaded trips. Between two jobs those lead by the station."""
    shop, source = graph.shop, graph.source[arc]
    wait = shop.wait[graph.task[source]]
    if not shop.robot_count:
        return float(wait)
    if graph.ends_job[source]:
        return float(wait + shop.loaded_time[from_machine, 0] + shop.loaded_time[0, to_machine])
    return float(wait + shop.loaded_time[from_machine, to_machine])


@inner
def setup_between(graph: Graph, before: int, operation: int, option: int) -> float:
    """After the node `before`, on the option's machine."""
    if not graph.shop.has_setups:
        return 0.0
    machine, task = signed(graph.machine[option]), graph.task[operation]
    old, new = graph.family[before], graph.family[operation]
    return setup_time(graph.shop.setups, machine, old, task, new, graph.setup[option], False)


@inner
def is_pinned(graph: Graph, operation: int) -> bool:
    return bool(graph.shop.has_pins and graph.shop.pinned[graph.task[operation]] != NOT_PINNED)
