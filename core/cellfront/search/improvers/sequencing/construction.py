"""Building machine sequences by the apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo, 1997).

The machine that can begin first takes the operation with the highest index in its queue. Beyond their rule, the index
counts a job's remaining work, the time lost on a slower machine, and the wait for a job that is about to come.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cellfront.search.bundle import Bundle
from cellfront.search.compiled import Floats, inner, kernel, larger, routine, signed, smaller
from cellfront.search.improvers.estimates import Estimates, stages
from cellfront.search.improvers.sequencing.clocks import Numbers, clock_time, handed_over, numbers, working_time
from cellfront.search.improvers.sequencing.graph import Graph, arc_delay, is_pinned, setup_between
from cellfront.search.timing.plan import Plan, assign_process, new_plan, rewind
from cellfront.search.timing.rules import place
from cellfront.search.timing.shop import takes_turns
from cellfront.search.timing.staffing import staffed_from

_LEADS_TO_A_PIN = 1e9


class IndexWeights(NamedTuple):
    """The index is a logarithm, so its terms add up. Times are in mean operation times."""

    shortness: float
    """For the logarithm of the operation's time."""
    little_left: float
    """For that of the job's remaining work."""
    slack: float
    lead: float
    """A job needs so many times its remaining work, queues included."""
    setup: float
    idling: float
    slowness: float
    """For the time that it takes longer than on its quickest machine."""
    reluctance: float
    """A slower machine leaves an operation to the others for this multiple of that time."""


FOR_DUE_DATES = IndexWeights(0.07, 0.27, slack=0.4, lead=1.1, setup=7.0, idling=20.0, slowness=3.5, reluctance=1.0)
FOR_MAKESPAN = IndexWeights(0.36, 0.0, slack=0.06, lead=0.0, setup=13.0, idling=6.0, slowness=3.5, reluctance=0.25)


@dataclass(frozen=True)
class _Rule(Bundle):
    slack: float
    setup: float
    idling: float
    foresight: float
    """A machine waits no longer for a job."""
    # By option
    base: Floats
    """The terms that never change."""
    must_start: Floats
    """There is no slack from then on."""
    held_back: Floats


@dataclass(frozen=True)
class _Floor(Bundle):
    """The state of the simulation."""

    plan: Plan
    """Where there are people or tools, the decoder says when each operation really ends."""
    order: Numbers
    option: Numbers
    """By operation; -1 until it is begun."""
    end: Floats
    arcs_left: Numbers
    # By machine
    free: Floats
    last: Numbers
    decides_at: Floats
    """By the clock on the wall. Never later than it could begin something."""
    index: Floats
    """Of the operation that it chose last."""
    first_queued: Numbers
    queue_length: Numbers
    next_pin: Numbers
    # The queues, one after the other
    queued: Numbers
    """Options."""
    arrival: Floats
    pins: Numbers
    """The options of pinned operations, by machine and time. -1 ends each machine's."""


class Constructor:
    """Builds one schedule after the other. Without `by_due_dates`, the longest chain of work is the most urgent."""

    def __init__(self, graph: Graph, estimates: Estimates, by_due_dates: bool) -> None:
        shop, self._graph, self._by_due_dates = graph.shop, graph, by_due_dates
        stage, job = stages(shop)[graph.task][graph.operation], shop.job[graph.task][graph.operation]
        quickest = np.minimum.reduceat(graph.time, graph.first_option[:-1])
        self._slower = graph.time - quickest[graph.operation]
        self._left = (estimates.chain if by_due_dates else estimates.chain_to_last)[stage]
        due = np.minimum(estimates.due[job], 1e15)
        self._due = graph.clocks.working_times(graph.machine, due)
        self._log_weight = np.log(shop.weight[job] + 1e-3)
        self._pin_urgency = np.maximum(0.0, _LEADS_TO_A_PIN - estimates.must_start[stage] / graph.unit)
        self._pins, self._first_pin = _pins_by_machine(graph)
        self._first_queued = numbers([0, *np.cumsum(np.bincount(graph.machine, minlength=shop.machine_count + 1))])
        machines = numbers(range(shop.machine_count + 1))
        self._free = graph.clocks.working_times(machines, shop.resource_ready[machines])
        self.plan = new_plan(shop)
        """Where there are people or tools, it has the times of the last schedule."""
        self.scanned = 0
        """How many queued operations the last schedule looked at."""

    def build(self, weights: IndexWeights) -> tuple[Numbers, Numbers]:
        """The operations in an order in which they can be timed, and each one's option."""
        graph, machines = self._graph, len(self._free)
        floor = _Floor(
            plan=self.plan,
            order=np.zeros(graph.size, np.int32),
            option=np.full(graph.size, -1, np.int32),
            end=np.zeros(graph.size),
            arcs_left=np.diff(graph.first_arc_in),
            free=self._free.copy(),
            last=numbers(graph.size + np.arange(machines)),
            decides_at=np.full(machines, math.inf),
            index=np.zeros(machines),
            first_queued=self._first_queued,
            queue_length=np.zeros(machines, np.int32),
            next_pin=self._first_pin.copy(),
            queued=np.zeros(len(graph.time), np.int32),
            arrival=np.zeros(len(graph.time)),
            pins=self._pins,
        )
        self.scanned = _simulate(graph, self._rule(weights), floor)
        return floor.order, floor.option

    def _rule(self, weights: IndexWeights) -> _Rule:
        time, left, unit = self._graph.time, self._left, self._graph.unit
        base = self._pin_urgency - weights.slowness * self._slower / unit
        base -= weights.shortness * np.log(time + unit / 20)
        if self._by_due_dates:
            base += self._log_weight - weights.little_left * np.log(left + unit / 20)
            must_start = self._due - weights.lead * left
        else:
            base += weights.slack * (left - time) / unit
            must_start = np.full(len(time), -math.inf)
        rates = weights.slack / unit, weights.setup / unit, weights.idling / unit
        return _Rule(*rates, unit, base, must_start, weights.reluctance * self._slower)


def _pins_by_machine(graph: Graph) -> tuple[Numbers, Numbers]:
    """Each pinned operation is given the quickest of its machines that the pins before it leave free."""
    shop = graph.shop
    pins: list[list[int]] = [[] for _ in range(shop.machine_count + 1)]
    free, pinned = np.zeros(len(pins)), shop.pinned[graph.task]
    for operation in sorted(np.flatnonzero(pinned >= 0).tolist(), key=lambda operation: pinned[operation]):
        options = range(graph.first_option[operation], graph.first_option[operation + 1])
        option = min(options, key=lambda own: (free[graph.machine[own]] > graph.earliest[own], graph.time[own]))
        if not shop.unlimited[machine := graph.machine[option]]:
            free[machine] = graph.earliest[option] + graph.time[option]
            pins[machine].append(option)
    first_pin = np.cumsum([0, *(len(own) + 1 for own in pins)])
    return numbers([option for own in pins for option in (*own, -1)]), numbers(first_pin[:-1])


@kernel
def _simulate(graph: Graph, rule: _Rule, floor: _Floor) -> int:
    rewind(floor.plan)
    for operation in range(graph.size):
        if not floor.arcs_left[operation]:
            _join_queues(graph, rule, floor, operation)
    begun = scanned = 0
    while begun < graph.size:
        machine = 0
        for other in range(1, len(floor.decides_at)):
            if floor.decides_at[other] < floor.decides_at[machine]:
                machine = other
        scanned += floor.queue_length[machine]
        slot = _choose(graph, rule, floor, machine)
        if slot >= 0 and graph.shop.has_pools:
            machine, slot = _most_urgent(graph, rule, floor, machine, slot)
        if slot >= 0:
            floor.order[begun] = graph.operation[floor.queued[slot]]
            begun += 1
            _begin(graph, rule, floor, machine, slot)
    return scanned


@inner
def _most_urgent(graph: Graph, rule: _Rule, floor: _Floor, machine: int, slot: int) -> tuple[int, int]:
    """Machines that have waited for the same person or tool decide at one time. The highest index goes first."""
    now = floor.decides_at[machine]
    for other in range(1, len(floor.decides_at)):
        if other != machine and floor.decides_at[other] <= now + 1e-4:
            its_slot = _choose(graph, rule, floor, other)
            if its_slot >= 0 and floor.index[other] > floor.index[machine]:
                machine, slot = other, its_slot
    return machine, slot


@routine
def _join_queues(graph: Graph, rule: _Rule, floor: _Floor, operation: int) -> None:
    for option in range(graph.first_option[operation], graph.first_option[operation + 1]):
        machine, arrival = signed(graph.machine[option]), graph.earliest[option]
        for arc in range(graph.first_arc_in[operation], graph.first_arc_in[operation + 1]):
            source = graph.source[arc]
            origin = signed(graph.machine[floor.option[source]])
            delay = arc_delay(graph, arc, origin, machine)
            arrival = larger(arrival, handed_over(graph.clocks, origin, floor.end[source], delay, machine))
        slot = floor.first_queued[machine] + floor.queue_length[machine]
        floor.queued[slot], floor.arrival[slot] = option, arrival
        floor.queue_length[machine] += 1
        could_begin = larger(floor.free[machine], arrival + rule.held_back[option])
        floor.decides_at[machine] = smaller(floor.decides_at[machine], _wall_clock(graph, machine, could_begin))


@inner
def _wall_clock(graph: Graph, machine: int, worked: float) -> float:
    """At the end of a shift, the beginning of the next."""
    return clock_time(graph.clocks, machine, worked + 1e-5)


@routine
def _choose(graph: Graph, rule: _Rule, floor: _Floor, machine: int) -> int:
    """The slot of the operation that the machine begins now. If it is too early for any, -1, and it decides later."""
    first = signed(floor.first_queued[machine])
    now, soonest = working_time(graph.clocks, machine, floor.decides_at[machine]), math.inf
    best, highest = -1, -math.inf
    for slot in range(first + floor.queue_length[machine] - 1, first - 1, -1):
        option = floor.queued[slot]
        if floor.option[graph.operation[option]] >= 0:
            floor.queue_length[machine] -= 1
            end = first + floor.queue_length[machine]
            floor.queued[slot], floor.arrival[slot] = floor.queued[end], floor.arrival[end]
            best = slot if best == end else best
            continue
        offered = floor.arrival[slot] + rule.held_back[option]
        index = rule.base[option] - rule.slack * larger(0.0, rule.must_start[option] - now)
        if graph.shop.has_pins:
            offered = larger(offered, _clear_of_pins(graph, floor, machine, slot, now))
        staffed = _staffed_from(graph, floor, machine, option) if graph.shop.has_pools else 0.0
        if staffed > now + 1e-4:
            soonest = smaller(soonest, larger(offered, staffed))
            continue
        soonest = smaller(soonest, offered)
        if index > highest and offered <= now + rule.foresight:
            setup = setup_between(graph, floor.last[machine], graph.operation[option], option)
            index -= rule.setup * setup + rule.idling * larger(0.0, offered - larger(now, floor.free[machine] + setup))
            if index > highest:
                best, highest = slot, index
    if soonest > now + 1e-4 + 1e-12 * now:
        floor.decides_at[machine] = _wall_clock(graph, machine, soonest) if soonest < math.inf else math.inf
        return -1
    floor.index[machine] = highest
    return best


@routine
def _staffed_from(graph: Graph, floor: _Floor, machine: int, option: int) -> float:
    """When the option's tools are free, and someone to begin it. On the machine's clock; 0 if they are now."""
    shop, operation = graph.shop, graph.operation[option]
    task, now = graph.task[operation], floor.decides_at[machine]
    own = signed(shop.first_option[task]) + option - graph.first_option[operation]
    needs_setup = setup_between(graph, floor.last[machine], operation, option) > 0
    free = staffed_from(shop, floor.plan, task, own, needs_setup, now)
    return working_time(graph.clocks, machine, free) if free > now else 0.0


@routine
def _clear_of_pins(graph: Graph, floor: _Floor, machine: int, slot: int, now: float) -> float:
    """An operation that would make the machine miss its next pin waits until that is past."""
    option, pin = signed(floor.queued[slot]), signed(floor.pins[floor.next_pin[machine]])
    operation = signed(graph.operation[option])
    if pin < 0 or pin == option:
        return 0.0
    set_up = floor.free[machine] + setup_between(graph, floor.last[machine], operation, option)
    end = larger(larger(set_up, now), floor.arrival[slot]) + graph.time[option]
    if end + setup_between(graph, operation, graph.operation[pin], pin) <= graph.earliest[pin] + 1e-4:
        return 0.0
    return float(graph.earliest[pin] + graph.time[pin])


@inner
def _begin(graph: Graph, rule: _Rule, floor: _Floor, machine: int, slot: int) -> None:
    option = signed(floor.queued[slot])
    operation = signed(graph.operation[option])
    set_up = floor.free[machine] + setup_between(graph, floor.last[machine], operation, option)
    floor.option[operation], floor.end[operation] = option, larger(set_up, floor.arrival[slot]) + graph.time[option]
    if graph.shop.has_pools:
        floor.end[operation] = larger(floor.end[operation], _staffed_end(graph, floor, machine, slot))
    if takes_turns(graph.shop, machine):
        floor.free[machine], floor.last[machine] = floor.end[operation], operation
        floor.decides_at[machine] = _wall_clock(graph, machine, floor.end[operation])
    if is_pinned(graph, operation):
        _pass_pins(graph, floor)
    for index in range(graph.first_arc_out[operation], graph.first_arc_out[operation + 1]):
        target = graph.target[graph.arcs_out[index]]
        floor.arcs_left[target] -= 1
        if not floor.arcs_left[target]:
            _join_queues(graph, rule, floor, target)


@routine
def _staffed_end(graph: Graph, floor: _Floor, machine: int, slot: int) -> float:
    shop, plan, option = graph.shop, floor.plan, signed(floor.queued[slot])
    task = signed(graph.task[graph.operation[option]])
    assign_process(shop, plan, task, option - graph.first_option[graph.operation[option]])
    plan.job_time[shop.job[task]] = clock_time(graph.clocks, machine, floor.arrival[slot])
    place(shop, plan, task, shop.release)
    return working_time(graph.clocks, machine, plan.end[task])


@routine
def _pass_pins(graph: Graph, floor: _Floor) -> None:
    for machine in range(len(floor.next_pin)):
        pin = floor.pins[floor.next_pin[machine]]
        while pin >= 0 and floor.option[graph.operation[pin]] >= 0:
            floor.next_pin[machine] += 1
            pin = floor.pins[floor.next_pin[machine]]
