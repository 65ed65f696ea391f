"""The strong preset: NSGA-III whose offspring are joined by what annealing finds, and an archive."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from cellfront.model.settings import Settings
from cellfront.search.archive import Archive
from cellfront.search.budget import Budget
from cellfront.search.compiled import Floats, Indices
from cellfront.search.decoder import MAKESPAN, OVERRUN, evaluate
from cellfront.search.local.goals import Compass, costs, extremes, varying
from cellfront.search.local.team import Errand, Team
from cellfront.search.local.walker import Walker
from cellfront.search.nsga3 import Nsga3
from cellfront.search.seeds import rule_seeds, with_each_timing
from cellfront.search.shop import Shop

_SCOUTS = 8
_WALKERS_ON_A_LONE_EXTREME = 8


@dataclass(frozen=True)
class Recipe:
    """The preset's parts. Only a benchmark that measures what each is worth leaves one out."""

    seeds: bool = True
    rule_tuning: bool = True
    extremes: bool = True
    directions: bool = True
    incremental: bool = True
    waiting: bool = True
    archive: bool = True


class StrongSearch:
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
        self._compass = Compass(shop, columns, self._recipe.waiting)
        self._directions = np.zeros((len(self._nsga3.directions), OVERRUN))
        self._directions[:, settings.columns] = self._nsga3.directions
        self._rng.shuffle(self._directions)
        self._lone = len(columns) == 1
        # Against the clock, work can be cut to fit the cores. By generations it must not depend on them.
        timed = settings.generations is None
        self._seconds = 0.2 * min(1.0, len(shop.job) / 290) ** 0.7 * (max(1.0, workers / 2) if timed else 1.0)
        self._teams = self._new_teams(columns, workers if timed else None) if self._recipe.extremes else []
        scouts = (1 if self._lone else max(_SCOUTS, 4 * workers * timed)) * self._recipe.directions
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

    def _new_teams(self, columns: list[int], cores: int | None) -> list[Team]:
        if self._lone:
            size, milestones = cores or int(_WALKERS_ON_A_LONE_EXTREME), [0.04, 1.0]
        else:
            # The extremes come early enough for the trade-offs between them to profit.
            size, milestones = max(1, (cores or 1) // 4), [0.08, 0.7, 1.0]
        teams = []
        for extreme in extremes(columns):
            goal = self._compass.towards_extreme(extreme)
            walkers = [Walker(self._shop, goal, self._recipe.incremental) for _ in range(size)]
            teams.append(Team(self._shop, extreme, walkers, milestones, self._recipe.rule_tuning))
        return teams

    def _develop(self, offspring: Indices) -> tuple[Indices, Floats]:
        if self._generation == 0:
            return self._judge([offspring, *map(self._timings, self._seeds)])
        genomes, values = self._judge([offspring])
        if not len(self._shop.job):
            return genomes, values
        parents = self._nsga3.population()
        self._compass.calibrate(self.candidates()[1])
        kept = self._archive.genomes, self._archive.values
        near = np.vstack([genomes, parents[0]]), np.vstack([values, parents[1]])
        pool = np.vstack([near[0], kept[0]]), np.vstack([near[1], kept[1]])
        errands = self._plan(pool, pool if 0 else near)
        # Longest first, so that the cores end together.
        for done in [self._threads.submit(errand) for _, errand in sorted(errands, key=lambda e: -e[0])]:
            done.result()
        walkers = [*self._scouts, *(walker for team in self._teams for walker in team.walkers)]
        self.evaluations += sum(walker.take_move_count() for walker in walkers)
        finds = [self._timings(genome) for team in self._teams for genome in team.finds()]
        found, found_values = self._judge([*finds, *(scout.best[None] for scout in self._scouts)])
        return np.vstack([genomes, found]), np.vstack([values, found_values])

    def _plan(self, pool: tuple[Indices, Floats], near: tuple[Indices, Floats]) -> list[tuple[float, Errand]]:
        run_from = self._budget.fraction(self._generation)
        run_to = self._budget.fraction(self._generation + 1, self._last_seconds if self._generation > 1 else 0.1)
        scouting = 0.04 if self._lone else 0.25 if run_from < 0.7 else 0.7
        scouting = scouting if self._teams and self._scouts else float(bool(self._scouts))
        shares = sum(team.extreme.share for team in self._teams)
        errands = []
        for team in self._teams:
            seconds = self._seconds * (1 - scouting) * team.extreme.share / shares
            errands += team.plan(
                self._compass.towards_extreme(team.extreme), pool, seconds, run_from, run_to, self._rng
            )
        for number, scout in enumerate(self._scouts):
            seconds = self._seconds * scouting / len(self._scouts)
            turn = self._generation * len(self._scouts) + number
            scout.goal = self._compass.along(self._directions[turn % len(self._directions)])
            scout.start(near[0][costs(scout.goal, near[1]).argmin()], seconds, self._rng)
            errands.append((seconds, partial(scout.walk, seconds, 0.02, 0.003)))
        return errands

    def _timings(self, genome: Indices) -> Indices:
        return np.vstack([with_each_timing(genome), genome]) if self._recipe.waiting else genome[None]

    def _judge(self, blocks: list[Indices]) -> tuple[Indices, Floats]:
        genomes = np.vstack(blocks)
        values = evaluate(self._shop, genomes)
        self.evaluations += len(genomes)
        self._archive.add(genomes, values)
        return genomes, values


def _front_capacity(shop: Shop, settings: Settings) -> int:
    """Checking and saving a large cell's schedules takes long, so it gets fewer."""
    return max(settings.population if len(shop.job) < 1000 else 8, min(100, 40_000 // max(1, len(shop.job))))
