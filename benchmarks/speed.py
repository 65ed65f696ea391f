"""Speed at 20 jobs and 135 operations, against plain Python, stock pymoo, and release 0.1. Usage: speed.py CHECKOUT"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from common import finish, largest_paper_cells, least_seconds, prepare, row, verdict
from plain_evaluator import PlainEvaluator
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from released import Released

import cellfront
from cellfront.search.nsga.operators import random_genomes
from cellfront.search.nsga.survival import reference_directions
from cellfront.search.timing.decoder import evaluate
from cellfront.search.timing.plan import new_plan
from cellfront.search.timing.shop import build_shop


class CostsNothing(Problem):
    def _evaluate(self, x: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = x[:, :5].copy()


def kinds_of_cell(cell: cellfront.Instance) -> dict[str, cellfront.Instance]:
    nights = [{**dict(m), "unavailable": [{"from": 300, "to": 360, "repeat": "daily"}]} for m in cell.machines]
    return {
        "fixed routes": cell,
        "alternatives": cellfront.generate(20, 9, 135, robots=2, alternatives=3),
        "downtime": cell.replace(machines=nights),
    }


def against_release(released: Released, kind: str, cell: cellfront.Instance) -> float:
    shop = build_shop(cell)
    genomes, plan = random_genomes(shop, 400, np.random.default_rng(1)), new_plan(shop)
    rounds = [
        (*least_seconds(lambda: evaluate(shop, genomes, plan), repeats=50), released.evaluating(cell)) for _ in range(5)
    ]
    ours, theirs = np.min(rounds, axis=0)
    row(kind, f"{1000 * ours:.2f} ms", f"{1000 * theirs:.2f} ms", f"{ours / theirs:.2f}")
    return float(ours / theirs)


if __name__ == "__main__":
    prepare()
    [cell] = largest_paper_cells(1)
    shop, plain = build_shop(cell), PlainEvaluator(cell)
    genomes, plan = random_genomes(shop, 400, np.random.default_rng(1)), new_plan(shop)
    orders = genomes[:, : len(shop.job)].tolist()
    np.testing.assert_allclose(evaluate(shop, genomes)[:, :5], [plain(order) for order in orders])
    compiled, python = least_seconds(lambda: evaluate(shop, genomes, plan), lambda: [plain(order) for order in orders])
    with Released(Path(sys.argv[1])) as released:
        slower = [against_release(released, *pair) for pair in kinds_of_cell(cell).items()]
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
            verdict(f"evaluation takes at most {max(slower):.2f} of release 0.1's time", max(slower) <= 1.1),
        ]
    )
