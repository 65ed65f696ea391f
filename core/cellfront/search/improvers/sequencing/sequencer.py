"""One chain of sweeps towards a goal, with its own memory, so that several can run in threads."""

import math
from dataclasses import replace

import numpy as np

from cellfront.search.compiled import Floats, Indices, new_random_state
from cellfront.search.improvers.goals import Goal, costs
from cellfront.search.improvers.sequencing.genomes import genome_for, take_sequences
from cellfront.search.improvers.sequencing.graph import Graph
from cellfront.search.improvers.sequencing.insertion import PRICED, TAKEN_OUT, TALLIES, Window
from cellfront.search.improvers.sequencing.paths import find_turns, new_paths, survey
from cellfront.search.improvers.sequencing.prices import prices_for, setters_queues
from cellfront.search.improvers.sequencing.sequences import new_sequences
from cellfront.search.improvers.sequencing.staffed_order import staffed_order
from cellfront.search.improvers.sequencing.sweep import sweep
from cellfront.search.improvers.sequencing.tool_arcs import with_tool_arcs
from cellfront.search.parameters import PARAMETERS
from cellfront.search.timing.decoder import evaluate
from cellfront.search.timing.genome import TIMING, blank_genomes, sections, without_waiting
from cellfront.search.timing.plan import new_plan
from cellfront.search.timing.values import VIOLATION

_TUNED = PARAMETERS.sweeping


class Sequencer:
    """Effort is counted and never timed, so a cooling is the same on any machine."""

    def __init__(self, graph: Graph, goal: Goal) -> None:
        shop, self.graph, self.goal = graph.shop, graph, goal
        self._jobs_graph = graph
        """Without the arcs for tools, which `graph` gets anew for each sweep."""
        # The guess at the risk would leave a slow day's times in the plan.
        self._shop_on_paper, self.plan = replace(shop, spread=0.0), new_plan(shop)
        self.sequences, self.paths, self._turns = new_sequences(graph), new_paths(graph), np.zeros(graph.size)
        self.tally = np.zeros(len(TALLIES), np.int64)
        self.best, self.best_cost, self.phase = blank_genomes(shop, 1)[0], math.inf, 1.0
        self._genome, self._has_news = self.best, False
        self._prices, self._random = prices_for(graph, goal.weights), np.zeros(1, np.uint64)
        self._setup_prices = self._prices.setup.copy()
        """Without what is added for setters."""
        self._credit = self._warmth = 0.0
        self._moves_reported = 0
        options = len(graph.time) / graph.size
        self._width = round(max(_TUNED.narrowest, _TUNED.places / options) * (shop.machine_count + 1))
        self.sweep_seconds = self._seconds(_TUNED.places * graph.size, graph.size)
        """Roughly what the last one took, on one core of a modest machine."""

    def begin(self, goal: Goal, genome: Indices, seconds: float, rng: np.random.Generator) -> None:
        """A cooling of about this long. The fewer sweeps that is, the cooler it begins."""
        self.goal, self._random, self.phase, self._credit = goal, new_random_state(rng), 0.0, 0.0
        self._warmth = min(1.0, seconds / self.sweep_seconds / _TUNED.sweeps_of_a_full_cooling)
        self.best, self.best_cost, self._genome = genome.copy(), math.inf, without_waiting(genome)
        order, choice, _ = sections(self._genome)
        beyond_limits = self._decode()[:VIOLATION] > goal.limits
        self._prices = prices_for(self.graph, goal.weights + goal.penalties * beyond_limits)
        take_sequences(self.graph, self.sequences, self.plan.sequence if self.graph.shop.may_block else order, choice)
        self._setup_prices = self._prices.setup.copy()
        self._price_setters(1.0)

    def work(self, seconds: float, until_phase: float) -> None:
        """Go on for about this long, while the cooling comes to that phase."""
        self._credit, first_phase, has_swept = self._credit + seconds, self.phase, False
        while self._credit > self.sweep_seconds / 2 or (until_phase >= 1 and not has_swept):
            left = max(0.0, self._credit - self.sweep_seconds) / max(seconds, self._credit, 1e-9)
            self._sweep(until_phase - (until_phase - first_phase) * left)
            self._credit, has_swept = self._credit - self.sweep_seconds, True
            values = self._decode()
            self._price_setters(_TUNED.setter_adaptation)
            if self.goal.dates_only:
                self._consider(self._genome, values)
        if has_swept and not self.goal.dates_only:
            timed = self._genome.copy()
            timed[TIMING:] = self.best[TIMING:] * self.goal.may_wait
            self._consider(timed, evaluate(self.graph.shop, timed[None], self.plan)[0])
            self._decode()
        self.phase = until_phase

    def take_news(self) -> list[Indices]:
        """The best of this cooling, if it has changed since this was last asked."""
        has_news, self._has_news = self._has_news, False
        return [self.best] if has_news else []

    def take_move_count(self) -> int:
        count, self._moves_reported = int(self.tally[TAKEN_OUT]) - self._moves_reported, int(self.tally[TAKEN_OUT])
        return count

    def survey(self, softness: float, pull: float) -> Window:
        """Work out heads and tails, and sort the order by time."""
        graph, sequences = self.graph, self.sequences
        self.paths = paths = replace(self.paths, softness=softness, sharpness=1 / softness)
        survey(graph, self._prices, sequences, paths, self.plan.start, pull)
        find_turns(graph, sequences, paths, self._turns)
        sequences.order[:] = sequences.order[self._turns[sequences.order].argsort(kind="stable")]
        anchor = np.zeros(graph.shop.machine_count + 1, np.int32)
        return Window(graph, self._prices, sequences, paths, self._random, np.zeros(3), anchor, self.tally)

    def _sweep(self, phase: float) -> None:
        warmth, before = self._warmth, self.tally.copy()
        first_softness = _TUNED.first_softness * max(_TUNED.least_warmth, warmth) ** 0.25
        stages = np.log([first_softness, min(first_softness, _TUNED.late_softness), _TUNED.last_softness])
        softness = self.graph.unit * math.exp(np.interp(phase, [0.0, _TUNED.late_phase, 1.0], stages))
        heat = self._first_heat * max(_TUNED.least_warmth, warmth) * _TUNED.heat_falls_to**phase
        shop = self.graph.shop
        if len(shop.pools.tools):
            self.graph = with_tool_arcs(self._jobs_graph, self.sequences, self.plan)
            self.paths = new_paths(self.graph)
        sweep(self.survey(softness, _TUNED.pull), self._width, heat)
        self.sweep_seconds = self._seconds(*(self.tally - before)[[PRICED, TAKEN_OUT]].tolist())
        if shop.has_pools and not shop.robot_count:
            self.sequences.order[:] = staffed_order(self.graph, self.sequences, self.plan, self.paths.tail)
        self._genome = genome_for(self.graph, self.sequences, self.plan)

    @property
    def _first_heat(self) -> float:
        if self.graph.shop.has_pools:
            return _TUNED.first_heat_with_pools
        return _TUNED.first_heat_for_tardiness if self._prices.lateness.any() else _TUNED.first_heat

    def _price_setters(self, share: float) -> None:
        """Sequences do not show that one setup keeps another waiting, so setups cost more the longer that queue is."""
        if self.graph.shop.has_pools:
            queues = np.maximum(0.0, setters_queues(self.graph, self.sequences, self.plan))
            wanted = self._setup_prices + _TUNED.setter_price * np.sqrt(queues)
            self._prices.setup[:] += share * (wanted - self._prices.setup)

    def _seconds(self, priced: float, taken_out: float) -> float:
        shop = self.graph.shop
        per_operation = 650 + 500 * self.graph.clocks.differ + (900 + 10 * shop.machine_count) * (shop.robot_count > 0)
        per_operation += 900 * shop.has_pools
        return 3e-4 + 1.3e-9 * (per_operation * self.graph.size + 40 * priced + 250 * taken_out)

    def _decode(self) -> Floats:
        return np.asarray(evaluate(self._shop_on_paper, self._genome[None], self.plan)[0])

    def _consider(self, genome: Indices, values: Floats) -> None:
        if (cost := float(costs(self.goal, values[None])[0])) <= self.best_cost:
            self.best, self.best_cost, self._has_news = genome, cost, True
