"""Walkers that cool towards one extreme over many generations, and then start again."""

from collections.abc import Callable
from functools import partial

import numpy as np

from cellfront.search.compiled import Floats, Indices
from cellfront.search.decoder import TARDINESS
from cellfront.search.local.general import Goal
from cellfront.search.local.goals import Extreme, costs
from cellfront.search.local.walker import Walker
from cellfront.search.seeds import RuleTuner
from cellfront.search.shop import Shop

Errand = Callable[[], None]

# Cells differ in what suits them, so coolings take turns: a length in moves per cubed task, and a first rate.
_COOLINGS = ((1.0, 0.1), (0.3, 0.2), (3.0, 0.06), (1.0, 0.25), (0.5, 0.03))
_LAST_RATE = 0.001
_TUNING_SHARE = 0.12


class Team:
    def __init__(
        self, shop: Shop, extreme: Extreme, walkers: list[Walker], milestones: list[float], tune: bool
    ) -> None:
        """A cooling ends at each milestone, a fraction of the run, unless it is long enough before."""
        self.extreme, self.walkers = extreme, walkers
        self._shop, self._milestones = shop, milestones
        self._tunes = tune and extreme.objectives == (TARDINESS,)
        self._tuners: list[RuleTuner] = []
        self._count, self._phase, self._seconds, self._first_rate, self._deadline = 0, 1.0, 0.0, 0.0, 0.0

    def plan(
        self,
        goal: Goal,
        pool: tuple[Indices, Floats],
        seconds: float,
        run_from: float,
        run_to: float,
        rng: np.random.Generator,
    ) -> list[tuple[float, Errand]]:
        """This generation's work of about `seconds`, in which the run goes from one fraction to the other."""
        seconds /= len(self.walkers)
        per_run = seconds / max(run_to - run_from, 1e-9)
        for walker in self.walkers:
            walker.goal = goal
        if self._tunes and self._milestones[0] <= run_from < self._milestones[0] + _TUNING_SHARE:
            self._tuners = self._tuners or [RuleTuner(self._shop, rng) for _ in self.walkers]
            if per_run * _TUNING_SHARE > 3 * len(self._shop.due) * self._tuners[0].try_seconds:
                self._phase = 1.0
                return [(seconds, partial(tuner.climb, seconds)) for tuner in self._tuners]
            self._tunes, self._tuners = False, []
        if self._phase >= 1:
            self._restart(goal, pool, per_run, run_from, rng)
        else:
            self._regroup()
        by_deadline = (1 - self._phase) * (run_to - run_from) / max(self._deadline - run_from, 1e-9)
        step = max(seconds / self._seconds, by_deadline)
        phases = self._phase, 1.0 if self._phase + step > 0.995 else self._phase + step
        last_rate = _LAST_RATE * (5 if TARDINESS in self.extreme.objectives else 1)
        rates = [self._first_rate * (last_rate / self._first_rate) ** phase for phase in phases]
        self._phase = phases[1]
        return [(seconds, partial(walker.walk, seconds, *rates)) for walker in self.walkers]

    def finds(self) -> list[Indices]:
        return [finder.best for finder in (self._tuners or self.walkers)]

    def _restart(
        self, goal: Goal, pool: tuple[Indices, Floats], per_run: float, run_from: float, rng: np.random.Generator
    ) -> None:
        length, self._first_rate = _COOLINGS[self._count % len(_COOLINGS)]
        self._count += 1
        self._deadline = next((m for m in self._milestones if m > run_from + 0.01), 1.0)
        enough = length * len(self._shop.job) ** 3 * self.walkers[0].move_seconds
        self._seconds = max(min(enough, per_run * (self._deadline - run_from)), 1e-4)
        if self._seconds < enough:
            # With less time than a full cooling takes, what melts would not set again.
            moves_per_task = self._seconds / self.walkers[0].move_seconds / len(self._shop.job)
            hottest = 0.22 if TARDINESS in self.extreme.objectives else 0.08
            self._first_rate = hottest * min(1.0, max(0.05, (moves_per_task / len(self._shop.job) / 10) ** 0.5))
        genomes, values = pool
        ranked = np.argsort(costs(goal, values), kind="stable")
        for number, walker in enumerate(self.walkers):
            row = ranked[rng.integers(len(ranked)) if self._seconds >= enough else 0]
            walker.start(self._tuners[number].best if self._tuners else genomes[row], self._seconds, rng)
        self._phase, self._tuners = 0.0, []

    def _regroup(self) -> None:
        """The quarter that lags most goes on from where the leaders are."""
        ranked = sorted(self.walkers, key=lambda walker: walker.best_cost)
        for number in range(int((len(ranked) + 0) // 4)):
            ranked[-1 - number].follow(ranked[number])
