"""What the benchmark scripts share."""

import os
import platform
import timeit
from collections.abc import Callable, Sequence

import cellfront
from cellfront import Instance, Settings
from cellfront.model.generator import paper_cells
from cellfront.search.solver import usable_cores
from cellfront.search.warmup import warm_up


def prepare() -> None:
    """Compile before anything is timed, and say what the figures were taken on."""
    warm_up()
    load = f", load {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
    print(f"{usable_cores()} cores, Python {platform.python_version()}{load}", flush=True)


def largest_paper_cells(count: int) -> list[Instance]:
    return paper_cells()[-count:]


def best_value(cell: Instance, objective: str, seconds: float, seed: int = 1) -> float:
    result = cellfront.solve(cell, Settings(objectives=(objective,), time_limit=seconds, seed=seed))
    return float(getattr(result.front[0].objectives, objective))


def least_seconds(*actions: Callable[[], object], repeats: int = 15) -> list[float]:
    """Each action's best time. They take turns, so that a busy moment does not fall on one alone."""
    rounds = [[timeit.timeit(action, number=1) for action in actions] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def row(*cells: object) -> None:
    print("".join(f"{f'{cell:.6g}' if isinstance(cell, float) else cell!s:<16}" for cell in cells), flush=True)


def verdict(text: str, met: bool) -> bool:
    print(f"{'met   ' if met else 'MISSED'} {text}", flush=True)
    return met


def finish(verdicts: Sequence[bool]) -> None:
    raise SystemExit(0 if all(verdicts) else 1)
