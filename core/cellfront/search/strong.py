"""The strong preset: dispatch-rule seeds and an archive."""

import numpy as np

from cellfront.model.settings import Settings
from cellfront.search.archive import Archive
from cellfront.search.budget import Budget
from cellfront.search.compiled import Floats, Indices
from cellfront.search.decoder import evaluate
from cellfront.search.dispatch import RULES, dispatch, priorities
from cellfront.search.nsga3 import Nsga3
from cellfront.search.shop import Shop


class StrongSearch:
    def __init__(self, shop: Shop, settings: Settings, seeds: list[Indices], budget: Budget, workers: int) -> None:
        self.shop, self.nsga3 = shop, Nsga3(shop, settings)
        self.seeds = [*seeds, *(dispatch(shop, priorities(shop, rule)) for rule in RULES)]
        self.archive = Archive(settings.columns, 100, len(self.seeds[0]))
        self.evaluations = 0

    def step(self) -> None:
        self.nsga3.step(self._develop)

    def candidates(self) -> tuple[Indices, Floats]:
        return self.archive.genomes, self.archive.values

    def close(self) -> None:
        pass

    def _develop(self, offspring: Indices) -> tuple[Indices, Floats]:
        genomes, self.seeds = np.vstack([*self.seeds, offspring]), []
        values = evaluate(self.shop, genomes)
        self.evaluations += len(genomes)
        self.archive.add(genomes, values)
        return genomes, values
