"""What a planner gains from limits and from a spread."""

import time
from argparse import Namespace
from statistics import median

import moocore
import numpy as np
from common import DATA, FRESH_RUNS, FRESH_SEED, reference_cell, row, run_parts, verdict

import cellfront
from cellfront import Instance, Result, Settings
from cellfront.model.stress import late_jobs

SECONDS = 10


def values_of(result: Result) -> np.ndarray:
    return np.array([point.objectives for point in result.front])


def gain_from_limits(cell: Instance, seed: int) -> float:
    """The limits are on makespan and tardiness, at the one quantile of both that leaves a tenth of the front."""
    settings = Settings(time_limit=SECONDS, seed=seed)
    free = values_of(cellfront.solve(cell, settings))
    for quantile in np.linspace(0.1, 1, 91):
        limits = np.quantile(free[:, [0, 3]], quantile, axis=0, method="lower")
        if (inside := (free[:, [0, 3]] <= limits).all(axis=1)).mean() >= 0.1:
            break
    at_most = dict(zip(("makespan", "tardiness"), limits.tolist(), strict=True))
    try:
        fronts = free[inside], values_of(cellfront.solve(cell, settings.replace(at_most=at_most)))
    except cellfront.LimitsError:
        row(cell.name, int(inside.sum()), 0, 0)
        return 0.0
    pool = np.vstack(fronts)
    low, span = pool.min(axis=0), np.maximum(np.ptp(pool, axis=0), 1e-9)
    before, after = (moocore.hypervolume((front - low) / span, ref=[1.1] * 5) for front in fronts)
    row(cell.name, len(fronts[0]), len(fronts[1]), f"{after / before:.2f}")
    return float(after / before)


def limits(_: Namespace) -> list[bool]:
    row("cell", "points before", "within limits", "hypervolume ratio")
    generated = [cellfront.generate(12, 6, 70, FRESH_SEED + busy, busy_robot=busy) for busy in (False, True)]
    gains = [
        median(gain_from_limits(cell, seed) for seed in FRESH_RUNS)
        for cell in (cellfront.read(DATA / "gearbox-line.json"), *generated, reference_cell("busy-robot-135"))
    ]
    return [verdict(f"limits give {min(gains):.2f} to {max(gains):.2f} times the hypervolume there", min(gains) > 1.1)]


def spread(_: Namespace) -> list[bool]:
    cell = cellfront.read(DATA / "gearbox-line.json")
    safest = min(late_jobs(cell, [*cellfront.solve(cell, Settings(spread=0.1)).schedules.values()], runs=5000, seed=99))
    shares = []
    for sample in (cell, *(cellfront.read(DATA / name) for name in ("CS-20-135-9.json", "machine-shop-week.xlsx"))):
        result, began = cellfront.solve(sample), time.monotonic()
        late_jobs(sample, [*result.schedules.values()])
        shares.append((time.monotonic() - began) / result.seconds)
        row(sample.name, f"{result.seconds:.1f} s", f"{shares[-1]:.1%}")
    return [
        verdict(f"with a spread the gearbox sample has a schedule with {safest:.3f} late jobs", safest < 0.05),
        verdict(f"late_jobs takes at most {max(shares):.1%} of a default run", max(shares) < 0.1),
    ]


def risk_of_the_most_punctual(cell: Instance, settings: Settings) -> tuple[float, float]:
    """Its tardiness, and its late jobs on other random numbers than the search saw."""
    result = cellfront.solve(cell, settings)
    best = min(result.front, key=lambda point: (point.objectives.tardiness, result.late_jobs[point.name]))
    return best.objectives.tardiness, late_jobs(cell, [result.schedules[best.name]], seed=99)[0]


def slack(_: Namespace) -> list[bool]:
    row("cell", "tardiness", "late jobs", "with a spread", "late jobs")
    cells = [
        cellfront.generate(16, 7, 100, FRESH_SEED + 2, tightness=0.3),
        cellfront.generate(30, 8, 200, FRESH_SEED + 3, tightness=0.3, busy_robot=True, layout="line"),
        cellfront.generate(40, 10, 260, FRESH_SEED + 4, tightness=0.4, robots=2, alternatives=2),
    ]
    safer = []
    for cell in cells:
        without, given = (risk_of_the_most_punctual(cell, Settings(spread=spread)) for spread in (None, 0.1))
        row(cell.name, *without, *given)
        safer.append(given[1] < without[1])
    return [verdict(f"a spread makes the most punctual plan safer on {sum(safer)} of {len(safer)}", all(safer))]


if __name__ == "__main__":
    run_parts(__doc__, {"limits": limits, "spread": spread, "slack": slack})
