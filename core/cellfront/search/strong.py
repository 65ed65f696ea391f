"""The strong preset: NSGA-III whose offspring are joined by what annealing finds, and an archive."""

import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from cellfront.model.settings import Settings
from cellfront.search.budget import Budget
from cellfront.search.compiled import Floats, Indices
from cellfront.search.improvers.goals import Compass, costs, extremes, varying
from cellfront.search.improvers.team import Errand, Pool, Team
from cellfront.search.improvers.walker import Walker
from cellfront.search.nsga.algorithm import Nsga3
from cellfront.search.nsga.archive import Archive
from cellfront.search.recipe import Recipe
from cellfront.search.seeds import rule_seeds, with_each_timing
from cellfront.search.timing.decoder import MAKESPAN, OVERRUN, evaluate
from cellfront.search.timing.shop import Shop

_SCOUTS = 8
_SCOUT_RATES = 0.02, 0.003
_WALKERS_ON_A_LONE_EXTREME = 8
# With several objectives, the extremes are mostly done by here, so that the trade-offs between them can profit.
_TURNING_POINT = 0.8


class StrongSearch:
    """Teams of walkers seek the extremes, and scouts make short walks along the reference directions."""

    def __init__(
        self,
        shop: Shop,
        settings: Settings,
        seeds: list[Indices],
        budget: Budget,
        workers: int,
        recipe: Recipe | None = None,
    ) -> None:
        self._shop, self._budget, self._recipe = shop, budget, recipe or Recipe()
        self._nsga3 = Nsga3(shop, settings)
        self._rng = np.random.default_rng([settings.seed, 1])
        self._threads = ThreadPoolExecutor(workers)
        self._archive = Archive(settings.columns, _front_capacity(shop, settings), 3 * len(shop.job) + 2)
        columns = varying(shop, settings.columns) or [MAKESPAN]
        self._lone = len(columns) == 1
        self._compass = Compass(shop, columns, self._recipe.waiting)
        self._directions = np.zeros((len(self._nsga3.directions), OVERRUN))
        self._directions[:, settings.columns] = self._rng.permutation(self._nsga3.directions)
        # Against the clock, the work can grow with the cores. By generations it must not depend on them.
        breadth = max(1, workers // 4) if settings.generations is None else 1
        self._seconds = 0.2 * min(1.0, len(shop.job) / 290) ** 0.7 * breadth
        self._teams = self._new_teams(columns, breadth) if self._recipe.extremes else []
        scouts = (1 if self._lone else _SCOUTS * breadth) if self._recipe.directions else 0
        self._scouts = [Walker(shop, self._compass.along(self._directions[0])) for _ in range(scouts)]
        self._seeds = seeds + (rule_seeds(shop, self._compass.may_hold) if self._recipe.seeds else [])
        self._generation, self._last_seconds = 0, 0.0
        self.evaluations = 0

    def step(self) -> None:
        began = time.monotonic()
        self._nsga3.step(self._develop)
        self._generation += 1
        self._last_seconds = time.monotonic() - began

    def candidates(self) -> tuple[Indices, Floats]:
        if self._recipe.archive and len(self._archive.values):
            return self._archive.genomes, self._archive.values
        return self._nsga3.population()

    def close(self) -> None:
        self._threads.shutdown()

    def _new_teams(self, columns: list[int], breadth: int) -> list[Team]:
        # A quick first cooling gives a run that is stopped early something to show.
        milestones = [0.04, 1.0] if self._lone else [0.08, _TURNING_POINT, 1.0]
        teams = []
        for extreme in extremes(columns):
            goal = self._compass.towards_extreme(extreme)
            size = breadth * (_WALKERS_ON_A_LONE_EXTREME if self._lone else extreme.walkers)
            walkers = [Walker(self._shop, goal, self._recipe.incremental) for _ in range(size)]
            teams.append(Team(self._shop, extreme, walkers, milestones, self._recipe))
        return teams

    def _develop(self, offspring: Indices) -> Pool:
        if self._generation == 0:
            return self._judge([offspring, *map(self._timings, self._seeds)])
        children = self._judge([offspring])
        if not len(self._shop.job):
            return children
        # Longest first, so that the cores end together.
        errands = sorted(self._plan(_joined(children, self._nsga3.population())), key=lambda errand: -errand.seconds)
        for done in [self._threads.submit(errand.run) for errand in errands]:
            done.result()
        walkers = [*self._scouts, *(walker for team in self._teams for walker in team.walkers)]
        self.evaluations += sum(walker.take_move_count() for walker in walkers)
        finds = [self._timings(genome) for team in self._teams for genome in team.finds()]
        return _joined(children, self._judge([*finds, *(scout.best[None] for scout in self._scouts)]))

    def _plan(self, living: Pool) -> list[Errand]:
        """Scouts start from the `living`, so the dominance rule steers them. Teams may start from the archive."""
        self._compass.calibrate(self.candidates()[1])
        run_from = self._budget.fraction(self._generation)
        run_to = self._budget.fraction(self._generation + 1, self._last_seconds if self._generation > 1 else 0.1)
        scouting = 0.04 if self._lone else 0.25 if run_from < _TURNING_POINT else 0.7
        scouting = scouting if self._teams and self._scouts else float(bool(self._scouts))
        pool, shares = _joined(living, self.candidates()), sum(team.extreme.share for team in self._teams)
        errands = []
        for team in self._teams:
            goal = self._compass.towards_extreme(team.extreme)
            seconds = self._seconds * (1 - scouting) * team.extreme.share / shares
            errands += team.plan(goal, pool, seconds, run_from, run_to, self._rng)
        for turn, scout in enumerate(self._scouts, self._generation * len(self._scouts)):
            seconds = self._seconds * scouting / len(self._scouts)
            scout.goal = self._compass.along(self._directions[turn % len(self._directions)])
            scout.start(living.genomes[costs(scout.goal, living.values).argmin()], seconds, self._rng)
            errands.append(Errand(seconds, partial(scout.walk, seconds, *_SCOUT_RATES)))
        return errands

    def _timings(self, genome: Indices) -> Indices:
        return np.vstack([with_each_timing(genome), genome]) if self._recipe.waiting else genome[None]

    def _judge(self, blocks: list[Indices]) -> Pool:
        genomes = np.vstack(blocks)
        values = evaluate(self._shop, genomes)
        self.evaluations += len(genomes)
        self._archive.add(genomes, values)
        return Pool(genomes, values)


def _joined(first: tuple[Indices, Floats], second: tuple[Indices, Floats]) -> Pool:
    return Pool(np.vstack([first[0], second[0]]), np.vstack([first[1], second[1]]))


def _front_capacity(shop: Shop, settings: Settings) -> int:
    """Checking and saving a large cell's schedules takes long, so it gets fewer for each member of the population."""
    per_member = min(2.5, 300 / max(1, len(shop.job)))
    return max(
        12 if len(shop.job) < 10_000 else 6, min(round(settings.population * per_member), max(100, settings.population))
    )
