"""The paper preset: NSGA-III and nothing else."""

from cellfront.model.settings import Settings
from cellfront.search.compiled import Floats, Indices
from cellfront.search.nsga.algorithm import Nsga3
from cellfront.search.timing.decoder import evaluate
from cellfront.search.timing.shop import Shop


class PlainSearch:
    def __init__(self, shop: Shop, settings: Settings, seeds: list[Indices]) -> None:
        self._shop, self._seeds, self._nsga3 = shop, seeds, Nsga3(shop, settings)
        self.evaluations = 0

    def step(self) -> None:
        self._nsga3.step(self._develop)

    def candidates(self) -> tuple[Indices, Floats]:
        return self._nsga3.population()

    def close(self) -> None:
        """There are no threads to end."""

    def _develop(self, offspring: Indices) -> tuple[Indices, Floats]:
        for member, seed in enumerate(self._seeds):
            offspring[member] = seed
        self._seeds = []
        self.evaluations += len(offspring)
        return offspring, evaluate(self._shop, offspring)
