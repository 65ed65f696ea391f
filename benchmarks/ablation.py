"""What each part of the strong preset is worth. Budgets are in generations, so the figures repeat exactly."""

import time
from contextlib import closing
from dataclasses import fields

import numpy as np
from common import largest_paper_cells, prepare, row

from cellfront import Instance, Settings
from cellfront.analysis.metrics import compare_fronts
from cellfront.search.budget import Budget
from cellfront.search.front import front_rows
from cellfront.search.recipe import Recipe
from cellfront.search.shop import build_shop
from cellfront.search.solver import usable_cores
from cellfront.search.strong import StrongSearch

GENERATIONS, SEEDS = 50, (1, 2)


def front(cell: Instance, recipe: Recipe, seed: int) -> np.ndarray:
    settings, budget = Settings(generations=GENERATIONS, seed=seed), Budget(GENERATIONS, None, time.monotonic())
    with closing(StrongSearch(build_shop(cell), settings, [], budget, usable_cores(), recipe)) as search:
        for _ in range(GENERATIONS):
            search.step()
        values = search.candidates()[1]
    return values[front_rows(values, settings), :5]


if __name__ == "__main__":
    prepare()
    recipes = {"nothing": Recipe(), **{part.name: Recipe(**{part.name: False}) for part in fields(Recipe)}}
    ratios = []
    for cell in largest_paper_cells(3)[::2]:
        for seed in SEEDS:
            fronts = [front(cell, recipe, seed) for recipe in recipes.values()]
            volumes = [metrics.hypervolume for metrics in compare_fronts(fronts)]
            bests = [[*f.min(axis=0)[[0, 1, 3]], (f[:, 2] + f[:, 3]).min()] for f in fronts]
            table = np.column_stack([volumes, bests])
            ratios.append(table / table[0])
    row("left out", "hypervolume", "makespan", "energy", "tardiness", "early + late")
    for name, means in zip(recipes, np.mean(ratios, axis=0), strict=True):
        row(name, *(f"{ratio:.3f}" for ratio in means))
