"""Walkers that cool towards one extreme over many generations, and then start again."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from cellfront.search.compiled import Floats, Indices
from cellfront.search.improvers.general import Goal
from cellfront.search.improvers.goals import Extreme, costs
from cellfront.search.improvers.walker import Walker
from cellfront.search.recipe import Recipe
from cellfront.search.seeds import RuleTuner, try_seconds
from cellfront.search.timing.decoder import TARDINESS
from cellfront.search.timing.shop import Shop

# Cells differ in what suits them, so full coolings take turns: a length in moves per cubed task, and a first rate.
_FULL_COOLINGS = ((2.0, 0.1), (0.6, 0.2), (6.0, 0.06), (2.0, 0.25), (1.0, 0.03))
_HURRIED_FIRST_RATE = 0.2
_LAST_RATE, _LAST_RATE_FOR_TARDINESS = 0.0003, 0.005
# A short cooling after the main one only polishes its result.
_POLISH = 0.15
_TUNING_SHARE = 0.12
_STEPS_SHARE = 0.6


class Errand(NamedTuple):
    """Work for one thread, and roughly how long it takes."""

    seconds: float
    run: Callable[[], None]


class Pool(NamedTuple):
    genomes: Indices
    values: Floats


@dataclass
class _Cooling:
    seconds: float
    first_rate: float
    deadline: float
    """The fraction of the run by which it must be over."""
    hurried: bool
    """The run leaves it less time than a full cooling takes."""
    phase: float = 0.0


class Team:
    def __init__(
        self, shop: Shop, extreme: Extreme, walkers: list[Walker], milestones: list[float], recipe: Recipe
    ) -> None:
        """No cooling goes on past a milestone, which is a fraction of the run."""
        self.extreme, self.walkers = extreme, walkers
        self._shop, self._milestones, self._recipe = shop, milestones, recipe
        self._tunes = recipe.rule_tuning and extreme.objectives == (TARDINESS,)
        self._tuners: list[RuleTuner] = []
        self._cooling: _Cooling | None = None
        self._coolings_begun = 0

    def plan(
        self, goal: Goal, pool: Pool, seconds: float, run_from: float, run_to: float, rng: np.random.Generator
    ) -> list[Errand]:
        """This generation's work of about `seconds`, in which the run goes from one fraction to the other."""
        seconds /= len(self.walkers)
        per_run = seconds / max(run_to - run_from, 1e-9)
        for walker in self.walkers:
            walker.goal = goal
        if self._tunes and 0 <= run_from - self._milestones[0] < _TUNING_SHARE:
            # Tuning needs a few tries for each job to be of any use.
            self._tunes = bool(self._tuners) or per_run * _TUNING_SHARE > len(self._shop.due) * try_seconds(self._shop)
            if self._tunes:
                self._tuners, self._cooling = self._tuners or [RuleTuner(self._shop, rng) for _ in self.walkers], None
                return [Errand(seconds, partial(tuner.climb, seconds)) for tuner in self._tuners]
        if self._cooling is None or self._cooling.phase >= 1:
            self._cooling = self._begin_cooling(per_run, run_from)
            self._place_walkers(self._cooling, goal, pool, rng)
        elif self._cooling.hurried:
            self._regroup()
        return self._walks(self._cooling, seconds, run_from, run_to)

    def finds(self) -> list[Indices]:
        return [tuner.best for tuner in self._tuners] or [walker.best for walker in self.walkers]

    def _begin_cooling(self, per_run: float, run_from: float) -> _Cooling:
        length, first_rate = _FULL_COOLINGS[self._coolings_begun % len(_FULL_COOLINGS)]
        self._coolings_begun += 1
        deadline = next((milestone for milestone in self._milestones if milestone > run_from + 0.01), 1.0)
        tasks, move_seconds = len(self._shop.job), self.walkers[0].move_seconds
        full, available = length * tasks**3 * move_seconds, max(per_run * (deadline - run_from), 1e-4)
        if full <= available:
            return _Cooling(full, first_rate, deadline, hurried=False)
        # With few moves for the cell's size, what melts would not set again.
        warmth = min(1.0, max(0.03, (available / move_seconds / tasks**2 / 5) ** 0.5))
        if len(self._milestones) > 2 and deadline == 1:
            warmth *= _POLISH
        return _Cooling(available, _HURRIED_FIRST_RATE * warmth, deadline, hurried=True)

    def _place_walkers(self, cooling: _Cooling, goal: Goal, pool: Pool, rng: np.random.Generator) -> None:
        best = costs(goal, pool.values).argmin()
        for number, walker in enumerate(self.walkers):
            start = pool.genomes[best if cooling.hurried else rng.integers(len(pool.genomes))]
            walker.start(self._tuners[number].best if self._tuners else start, cooling.seconds, rng)
        self._tuners = []

    def _regroup(self) -> None:
        """The quarter that lags most goes on from where the leaders are."""
        ranked = sorted(self.walkers, key=lambda walker: walker.best_cost)
        for number in range(len(ranked) // 4):
            ranked[-1 - number].follow(ranked[number])

    def _walks(self, cooling: _Cooling, seconds: float, run_from: float, run_to: float) -> list[Errand]:
        before = cooling.phase
        by_deadline = (1 - before) * (run_to - run_from) / max(cooling.deadline - run_from, 1e-9)
        after = before + max(seconds / cooling.seconds, by_deadline)
        cooling.phase = 1.0 if after > 0.995 else after
        last_rate = _LAST_RATE_FOR_TARDINESS if TARDINESS in self.extreme.objectives else _LAST_RATE
        rates = [cooling.first_rate * (last_rate / cooling.first_rate) ** phase for phase in (before, cooling.phase)]
        # Half the walks of a full cooling begin on the order of steps, and are then refined.
        coarse = self._recipe.step_orders and not cooling.hurried and before < _STEPS_SHARE
        return [
            Errand(seconds, partial(walker.walk, seconds, rates[0], rates[1], coarse and turn % 2 == 0))
            for turn, walker in enumerate(self.walkers, self._coolings_begun)
        ]
