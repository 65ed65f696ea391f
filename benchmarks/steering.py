"""What a planner gains from limits and from a spread."""

import time
from argparse import Namespace

import moocore
import numpy as np
from common import DATA, FRESH_SEED, reference_cell, row, run_parts, verdict

import cellfront
from cellfront import Instance, Result, Settings
from cellfront.model.stress import late_jobs

SECONDS = 10


def values_of(result: Result) -> np.ndarray:
    return np.array([point.objectives for point in result.front])


def gain_from_limits(cell: Instance) -> float:
    """The limits are on makespan and tardiness, at the one quantile of both that leaves a tenth of the front."""
    free = values_of(cellfront.solve(cell, Settings(time_limit=SECONDS)))
    for quantile in np.linspace(0.1, 1, 91):
        limits = np.quantile(free[:, [0, 3]], quantile, axis=0, method="lower")
        if (inside := (free[:, [0, 3]] <= limits).all(axis=1)).mean() >= 0.1:
            break
    at_most = dict(zip(("makespan", "tardiness"), limits.tolist(), strict=True))
    fronts = free[inside], values_of(cellfront.solve(cell, Settings(time_limit=SECONDS, at_most=at_most)))
    pool = np.vstack(fronts)
    low, span = pool.min(axis=0), np.maximum(np.ptp(pool, axis=0), 1e-9)
    before, after = (moocore.hypervolume((front - low) / span, ref=[1.1] * 5) for front in fronts)
    row(cell.name, len(fronts[0]), len(fronts[1]), f"{after / before:.2f}")
    return float(after / before)


def limits(_: Namespace) -> list[bool]:
    row("cell", "points before", "within limits", "hypervolume ratio")
    generated = [cellfront.generate(12, 6, 70, FRESH_SEED + busy, busy_robot=busy) for busy in (False, True)]
    gains = [
        gain_from_limits(cell)
        for cell in (cellfront.read(DATA / "gearbox-line.json"), *generated, reference_cell("busy-robot-135"))
    ]
    return [verdict(f"limits give {min(gains):.2f} to {max(gains):.2f} times the hypervolume there", min(gains) > 1.1)]


def spread(_: Namespace) -> list[bool]:
    cell = cellfront.read(DATA / "gearbox-line.json")
    safest = min(late_jobs(cell, [*cellfront.solve(cell, Settings(spread=0.1)).schedules.values()], runs=5000, seed=99))
    shares = []
    for sample in (cell, cellfront.read(DATA / "CS-20-135-9.json")):
        result, began = cellfront.solve(sample), time.monotonic()
        late_jobs(sample, [*result.schedules.values()])
        shares.append((time.monotonic() - began) / result.seconds)
        row(sample.name, f"{result.seconds:.1f} s", f"{shares[-1]:.1%}")
    return [
        verdict(f"with a spread the gearbox sample has a schedule with {safest:.3f} late jobs", safest < 0.05),
        verdict(f"late_jobs takes at most {max(shares):.1%} of a default run", max(shares) < 0.1),
    ]


if __name__ == "__main__":
    run_parts(__doc__, {"limits": limits, "spread": spread})
