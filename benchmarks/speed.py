"""Speed at 20 jobs and 135 operations, against plain Python, stock pymoo, and a decoder without calendars."""

from typing import Any

import numpy as np
from common import finish, largest_paper_cells, least_seconds, prepare, verdict
from plain_evaluator import PlainEvaluator, evaluate_without_calendars
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

import cellfront
from cellfront.search.nsga.operators import random_genomes
from cellfront.search.nsga.survival import reference_directions
from cellfront.search.timing.decoder import evaluate, evaluate_into
from cellfront.search.timing.rules import new_plan
from cellfront.search.timing.shop import build_shop


class CostsNothing(Problem):
    def _evaluate(self, x: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = x[:, :5].copy()


if __name__ == "__main__":
    prepare()
    [cell] = largest_paper_cells(1)
    shop, plain = build_shop(cell), PlainEvaluator(cell)
    genomes, plan, values = random_genomes(shop, 400, np.random.default_rng(1)), new_plan(shop), np.zeros((400, 6))
    orders = genomes[:, : len(shop.job)].tolist()
    evaluate_without_calendars(shop, plan, genomes, values)
    for peer_values in ([plain(order) for order in orders], values[:, :5]):
        np.testing.assert_allclose(evaluate(shop, genomes)[:, :5], peer_values)
    compiled, python = least_seconds(lambda: evaluate(shop, genomes), lambda: [plain(order) for order in orders])
    full, bare = least_seconds(
        lambda: evaluate_into(shop, plan, genomes, values),
        lambda: evaluate_without_calendars(shop, plan, genomes, values),
        repeats=200,
    )
    problem, directions = CostsNothing(n_var=135, n_obj=5, xl=0, xu=1), reference_directions(5, 40)
    ours, stock = least_seconds(
        lambda: cellfront.solve(cell, cellfront.Settings(preset="paper")),
        lambda: minimize(problem, NSGA3(directions, pop_size=40), ("n_gen", 50), seed=1),
    )
    default = cellfront.solve(cell)
    print(f"{len(genomes) / compiled:,.0f} evaluations a second; the default run takes {default.seconds:.1f} s")
    finish(
        [
            verdict(f"evaluation is {python / compiled:.0f} times as fast as plain Python", python / compiled >= 30),
            verdict(f"a 40 x 50 run takes {ours / stock:.2f} of stock pymoo's {stock:.2f} s", ours / stock <= 1.5),
            verdict(f"unused calendars make evaluation take {full / bare:.2f} times as long", full / bare <= 1.1),
        ]
    )
