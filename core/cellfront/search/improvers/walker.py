"""One annealing walk, with its own memory, so that walks can run in threads."""

import math

import numpy as np

from cellfront.search.compiled import Indices, new_dice
from cellfront.search.improvers.critical import anneal_critical
from cellfront.search.improvers.cut import new_cut
from cellfront.search.improvers.general import Goal, anneal_general
from cellfront.search.improvers.heat import TEMPERATURE, new_heat, set_rates
from cellfront.search.improvers.moves import new_trial
from cellfront.search.improvers.steps import anneal_steps
from cellfront.search.timing.decoder import COST, EARLINESS, ENERGY, OVERRUN, TARDINESS
from cellfront.search.timing.genome import blank_genomes
from cellfront.search.timing.rules import new_plan
from cellfront.search.timing.shop import Shop

# Each job adds a tail to every task, and beyond this decoding in full is as quick.
_MOST_JOBS_WITH_TAILS = 250


class Walker:
    """Effort is counted in moves and never by the clock, so a walk is the same on any machine."""

    def __init__(self, shop: Shop, goal: Goal, incremental: bool = True) -> None:
        self.shop, self.goal = shop, goal
        self.genome, self.best, self._spare = blank_genomes(shop, 3)
        self.cost = self.best_cost = math.inf
        self._moves = 0
        self._plan, self._trial, self._values = new_plan(shop), new_trial(shop), np.zeros(OVERRUN + 1)
        self._heat, self._dice = new_heat(math.nan, 1), np.zeros(1, np.uint64)
        by_job = bool(goal.weights[TARDINESS])
        dates_only = not (goal.slopes.any() or goal.weights[[ENERGY, EARLINESS, COST]].any())
        fits_cut = not shop.calendars.has_downtime and not (by_job and len(shop.due) > _MOST_JOBS_WITH_TAILS)
        self._cut = new_cut(shop, by_job) if incremental and dates_only and fits_cut else None

    @property
    def move_seconds(self) -> float:
        """Roughly what a move takes on one core of a modest machine."""
        jobs, resources = len(self.shop.due), len(self.shop.idle_kw)
        if self._cut is not None:
            return 1e-9 * (450 + (jobs + resources) * (5 + 0.5 * len(self._cut.ends)))
        calendars = self.shop.calendars
        per_task = (20 if self.goal.may_wait else 10) * (1 + calendars.has_downtime) + 15 * calendars.has_tariff
        return 1e-9 * (300 + per_task * len(self.shop.job) + 15 * (jobs + resources))

    def start(self, genome: Indices, seconds: float, rng: np.random.Generator) -> None:
        """Begin a cooling that will take about this long."""
        self.genome[:] = genome
        if not self.goal.may_wait:
            self.genome[2 * len(self.shop.job) :] = 0
        temperature = self._heat[TEMPERATURE]
        if not 1e-12 < temperature < 1e12:
            temperature = 0.002 if self._cut is None else 0.2 * self.shop.option_time.mean() + 1e-9
        self._heat, self._dice = new_heat(temperature, max(1.0, seconds / self.move_seconds)), new_dice(rng)

    def follow(self, leader: "Walker") -> None:
        self.genome[:], self._heat[:] = leader.genome, leader._heat

    def walk(self, seconds: float, first_rate: float, last_rate: float, by_steps: bool = False) -> None:
        """Go on for about this long, while the rate of accepted worsenings falls from the first to the last.

        `by_steps` asks for the coarser annealer, where the cell and the goal allow it.
        """
        by_steps = by_steps and self._cut is not None and self.shop.robot_count > 1
        moves = max(2, round(seconds / (1e-9 * (100 + 10 * len(self.shop.job)) if by_steps else self.move_seconds)))
        set_rates(self._heat, first_rate, last_rate)
        memory, states = (self.shop, self._plan, self._trial), (self.genome, self.best)
        if by_steps:
            own = self._plan, self._values, self._spare
            costs = anneal_steps(self.shop, *own, *states, self.goal.weights, self._heat, moves, self._dice)
        elif self._cut is not None:
            costs = anneal_critical(*memory, self._cut, *states, self.goal.weights, self._heat, moves, self._dice)
        else:
            costs = anneal_general(
                *memory, self._values, self._spare, *states, self.goal, self._heat, moves, self._dice
            )
        self.cost, self.best_cost = costs
        self._moves += moves

    def take_move_count(self) -> int:
        """The moves tried since this was last asked."""
        count, self._moves = self._moves, 0
        return count
