"""Those who work towards one extreme over many generations: walkers that cool and start again, and builders."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from cellfront.search.aims import Pool
from cellfront.search.compiled import Indices
from cellfront.search.improvers.annealing.walker import Walker
from cellfront.search.improvers.beam.builder import Builder
from cellfront.search.improvers.goals import Extreme, Goal, costs
from cellfront.search.improvers.tuner import Tuner
from cellfront.search.timing.decoder import evaluate
from cellfront.search.timing.shop import Shop
from cellfront.search.timing.values import MAKESPAN, TARDINESS

# Cells differ in what suits them, so full coolings take turns: a length in moves per cubed task, and a first rate.
_FULL_COOLINGS = ((2.0, 0.1), (0.6, 0.2), (6.0, 0.06), (2.0, 0.25), (1.0, 0.03))
# A cooling that has less time starts at this rate at most: warmer explores more, but may not set again.
_HURRIED_FIRST_RATE = 0.2
# Rates are of accepted worsenings. Tardiness moves in large steps, so walks on it freeze sooner and stop warmer.
_LAST_RATE, _LAST_RATE_FOR_TARDINESS = 0.0003, 0.005
# A short cooling after the main one, or after the builders, only polishes: more heat would undo their work.
_POLISH = 0.15
# For this share of a full cooling, half the walks are on the order of steps alone.
_STEPS_SHARE = 0.6
# The builders' share of the time: while they race the walkers, and afterwards if they won or if they tied.
_RACING_SHARE, _WINNERS_SHARE, _TIED_SHARE = 0.5, 0.9, 0.3
# Builders who are behind by less than this share of the cost have tied.
_NEAR_MISS = 0.003
# A climb is planned to end a little early, since one that ends late is worth nothing.
_CLIMBING = 0.95
# Builders stop at this share of the main cooling's time, which leaves the walkers some to polish their best.
_BUILDING_ENDS = 0.8
# If builders lose, tuners get this share of the run, and most walkers go on from what they find.
_TUNING_SHARE = 0.12


class Errand(NamedTuple):
    """Work for one thread, and roughly how long it takes."""

    seconds: float
    run: Callable[[], None]


class Timetable(NamedTuple):
    """Fractions of the run. No cooling goes on past one of them."""

    races_end: tuple[float, float]
    """Builders race walkers, to see who suits the cell: from the dispatch rules' schedules, and unless they lose that,
    from the best so far. Walkers gain more from time than builders do, and the second race shows that."""
    main_ends: float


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
        self,
        shop: Shop,
        extreme: Extreme,
        walkers: list[Walker],
        builders: list[Builder],
        timetable: Timetable,
        tuners: Sequence[Tuner] = (),
    ) -> None:
        self.extreme, self.walkers, self._builders = extreme, walkers, builders
        self._shop, self._timetable = shop, timetable
        self._building_share = _RACING_SHARE if builders else 0.0
        self._races = list(timetable.races_end[: 2 if builders else 0])
        self._cooling: _Cooling | None = None
        self._coolings_begun = 0
        self._walkers_record = np.inf
        self._tuners, self._has_tuned, self._tuning_begins = tuners, False, timetable.races_end[0]

    def plan(
        self, goal: Goal, pools: tuple[Pool, Pool], seconds: float, span: tuple[float, float], rng: np.random.Generator
    ) -> list[Errand]:
        """This generation's work of about `seconds`, in which the run goes from one fraction to the other.

        The pools are the dispatch rules' schedules, from which the first race starts, and all that are alive.
        """
        run_from, run_to = span
        per_run = seconds / max(run_to - run_from, 1e-9)
        if self._races and self._cooling:
            self._walkers_record = min(self._walkers_record, *(walker.best_cost for walker in self.walkers))
            if run_from > self._races[0] - 0.01:
                self._end_race(goal)
        if self._is_tuning(run_from, per_run):
            self._has_tuned, each = True, seconds / len(self._tuners)
            return [Errand(each, partial(tuner.climb, each)) for tuner in self._tuners]
        pool = pools[0] if len(self._races) == 2 else pools[1]
        share = self._building_share if self._races or run_from < self._building_ends else 0.0
        errands = self._build(pool.genomes[costs(goal, pool.values).argmin()], share, seconds, per_run, run_from)
        share = (1 - share) / len(self.walkers)
        self._aim(goal, pool, self._cooling is None or self._cooling.phase >= 1)
        if self._cooling is None or self._cooling.phase >= 1:
            self._cooling = self._begin_cooling(pool, share * per_run, run_from, rng)
        elif self._cooling.hurried:
            self._regroup()
        return errands + self._walks(self._cooling, share * seconds, run_from, run_to)

    def finds(self) -> list[Indices]:
        built = [builder.best for builder in self._builders if len(builder.best)]
        return [*(walker.best for walker in self.walkers), *built, *self._tuned]

    @property
    def _tuned(self) -> list[Indices]:
        return [tuner.best for tuner in self._tuners if self._has_tuned]

    def _is_tuning(self, run_from: float, per_run: float) -> bool:
        if not self._tuners or self._building_share or not self._coolings_begun:
            return False
        is_worth_it = self._has_tuned or self._tuners[0].can_use(_TUNING_SHARE * per_run / len(self._tuners))
        return is_worth_it and run_from < self._tuning_begins + _TUNING_SHARE

    @property
    def _building_ends(self) -> float:
        return self._races[0] if self._races else _BUILDING_ENDS * self._timetable.main_ends

    @property
    def _follows_builders(self) -> bool:
        return self._building_share == _WINNERS_SHARE

    def _aim(self, goal: Goal, pool: Pool, begins_cooling: bool) -> None:
        for walker in self.walkers:
            walker.goal = goal

    def _end_race(self, goal: Goal) -> None:
        records = [builder.record for builder in self._builders if len(builder.record)]
        built = costs(goal, evaluate(self._shop, np.array(records))).min() if records else np.inf
        lead = (self._walkers_record - built) / (abs(self._walkers_record) + 1e-9)
        if self._shop.has_room and self._shop.robot_count:
            # Narrow beams deadlock, so a race says little here; and most of a walker's moves do.
            lead = 1.0
        # At their widest, builders gain little from more time. Only where room is short do walkers gain less still.
        at_widest = self._builders[0].is_at_its_widest
        goes_on = lead > -_NEAR_MISS and (self._shop.has_room or not at_widest)
        is_decided = not goes_on or (lead > 0 and self._builders[0].is_at_home)
        self._tuning_begins = self._races[0]
        self._races, self._cooling = [] if is_decided else self._races[1:], None
        if not self._races:
            wins = lead > 1e-9 and not at_widest
            self._building_share = _WINNERS_SHARE if wins else _TIED_SHARE if goes_on else 0.0
        for builder in self._builders:
            builder.start_again()

    def _build(self, best: Indices, share: float, seconds: float, per_run: float, run_from: float) -> list[Errand]:
        share /= len(self._builders) or 1
        for builder in self._builders if share else ():
            builder.consider(best)
            builder.climb_seconds = share * max(seconds, per_run * (self._building_ends - run_from)) * _CLIMBING
        return [Errand(share * seconds, partial(builder.work, share * seconds)) for builder in self._builders if share]

    def _begin_cooling(self, pool: Pool, per_run: float, run_from: float, rng: np.random.Generator) -> _Cooling:
        bests = [costs(walker.goal, pool.values).argmin() for walker in self.walkers]
        ignores_downtime = pool.values[bests, MAKESPAN].max() <= self._shop.calendars.clear_until(self._shop.now)
        self.walkers[0].take_up(pool.genomes[bests[0]], ignores_downtime)
        cooling = self._next_cooling(per_run, run_from)
        starts = [pool.genomes[best if cooling.hurried else rng.integers(len(pool.genomes))] for best in bests]
        if tuned := self._tuned:
            starts[-len(tuned) :], self._tuners = tuned, ()
        for walker, start in zip(self.walkers, starts, strict=True):
            walker.take_up(start, ignores_downtime)
            walker.warm(cooling.seconds, rng)
        return cooling

    def _deadline(self, run_from: float) -> float:
        if self._races:
            return self._races[0]
        first, main = self._timetable.races_end[0], self._timetable.main_ends
        milestones = (first, self._building_ends, main) if self._follows_builders else (first, main)
        return next((milestone for milestone in milestones if milestone > run_from + 0.01), 1.0)

    def _next_cooling(self, per_run: float, run_from: float) -> _Cooling:
        length, first_rate = _FULL_COOLINGS[self._coolings_begun % len(_FULL_COOLINGS)]
        self._coolings_begun += 1
        deadline = self._deadline(run_from)
        tasks, move_seconds = len(self._shop.job), self.walkers[0].move_seconds
        full, available = length * tasks**3 * move_seconds, max(per_run * (deadline - run_from), 1e-4)
        if full <= available:
            return _Cooling(full, first_rate, deadline, hurried=False)
        # With few moves for the cell's size, what melts would not set again.
        warmth = min(1.0, max(0.03, (available / move_seconds / tasks**2 / 5) ** 0.5))
        if deadline > self._timetable.main_ends or self._follows_builders:
            warmth *= _POLISH
        return _Cooling(available, _HURRIED_FIRST_RATE * warmth, deadline, hurried=True)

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
        coarse = not cooling.hurried and before < _STEPS_SHARE
        return [
            Errand(seconds, partial(walker.walk, seconds, rates[0], rates[1], coarse and turn % 2 == 0))
            for turn, walker in enumerate(self.walkers, self._coolings_begun)
        ]
