"""Cells in which the robot is the bottleneck. CHECKOUT is of release 0.1: see released.py."""

import random
from argparse import Namespace
from statistics import median

from common import FRESH_RUNS, FRESH_SEED, best_value, gap, reference_cell, references, row, run_parts, verdict
from released import Released

import cellfront
from cellfront import Instance, Settings
from cellfront.search.bound import makespan_bound
from cellfront.search.timing.shop import build_shop

SECONDS = 10


def makespans(arguments: Namespace) -> list[bool]:
    row("cell", "found", "reference", "ratio", "bound", "0.1's bound", "distance gone")
    ratios, gone = [], []
    with Released(arguments.checkout) as released:
        for name, reference in references("busy-robot", "makespan").items():
            cell = reference_cell(name)
            found, bound, old = (
                best_value(cell, "makespan", SECONDS),
                makespan_bound(build_shop(cell)),
                released.bound(cell),
            )
            ratios.append(found / reference)
            gone.append((bound - old) / (min(found, reference) - old))
            row(name, found, reference, f"{ratios[-1]:.3f}", bound, old, f"{gone[-1]:.0%}")
    return [
        verdict(f"{min(ratios):.3f} to {max(ratios):.3f} of the reference makespans", max(ratios) <= 1),
        verdict(f"the bound closes {min(gone):.0%} to {max(gone):.0%} of its distance", min(gone) >= 1 / 3),
    ]


def tardiness(_: Namespace) -> list[bool]:
    verdicts = []
    for name, reference in references("busy-robot", "tardiness").items():
        cell = reference_cell(name)
        short = [best_value(cell, "tardiness", SECONDS, seed) for seed in range(1, 6)]
        long = [best_value(cell, "tardiness", 6 * SECONDS, seed) for seed in (6, 7)]
        usual = median(short)
        met = usual <= reference and max(short) <= max(1.1 * usual, usual + 15) and max(long) <= usual
        verdicts.append(verdict(f"{name}: tardiness {short}, in 60 s {long}, for the reference's {reference:g}", met))
    return verdicts


def with_alternatives(cell: Instance) -> Instance:
    """Every other step can also be done on one more machine, in up to half as long again."""
    rng, names = random.Random(1), [machine.name for machine in cell.machines]

    def widened(operation: dict[str, float]) -> dict[str, float]:
        spare = {rng.choice(names): float(round(min(operation.values()) * rng.uniform(1, 1.5)))}
        return {**spare, **operation} if rng.random() < 0.5 else operation

    return cell.replace(jobs=[{**dict(job), "operations": [*map(widened, job.operations)]} for job in cell.jobs])


def against_release(released: Released, kind: str, cells: list[Instance], objective: str) -> bool:
    ratios = []
    for cell in cells:
        ours, theirs = best_value(cell, objective, SECONDS), released.best_value(cell, objective, SECONDS)
        ratios.append(1 + gap(ours, theirs) / 100)
        row(cell.name, ours, theirs, f"{ratios[-1]:.3f}")
    return verdict(f"{kind}: {objective} {min(ratios):.3f} to {max(ratios):.3f} of release 0.1's", max(ratios) <= 1)


def other_kinds(arguments: Namespace) -> list[bool]:
    cells = [reference_cell(name) for name in references("busy-robot", "makespan")]
    with Released(arguments.checkout) as released:
        return [
            against_release(released, "alternatives", [with_alternatives(cell) for cell in cells], "makespan"),
            against_release(released, "two robots", [cell.with_robot_count(2) for cell in cells], "makespan"),
        ]


def fresh_cells(arguments: Namespace) -> list[bool]:
    verdicts = []
    with Released(arguments.checkout) as released:
        for kind, busy in (("fresh, busy", True), ("fresh, time to spare", False)):
            cells = [
                cellfront.generate(18, 7, 120, FRESH_SEED, busy_robot=busy, layout="line"),
                cellfront.generate(45, 10, 300, FRESH_SEED + 1, busy_robot=busy, robots=2, tightness=0.6),
            ]
            verdicts += [against_release(released, kind, cells, objective) for objective in ("makespan", "tardiness")]
    return verdicts


def usual_values(cell: Instance) -> dict[str, float]:
    objectives = "makespan", "tardiness"
    return {name: median(best_value(cell, name, SECONDS / 2, seed) for seed in FRESH_RUNS) for name in objectives}


def late_downtime(_: Namespace) -> list[bool]:
    """A window on the first machine that begins when half as long again has passed."""
    verdicts = []
    for cell in (reference_cell("busy-robot-135"), cellfront.generate(20, 9, 135, FRESH_SEED)):
        plain = usual_values(cell)
        down = {**dict(cell.machines[0]), "unavailable": [[1.5 * plain["makespan"], 2 * plain["makespan"]]]}
        windowed = cell.replace(machines=[down, *cell.machines[1:]])
        found = usual_values(windowed)
        usual = max(1.1 * plain["tardiness"], plain["tardiness"] + 15)
        met = gap(found["makespan"], plain["makespan"]) <= 1 and found["tardiness"] <= usual
        verdicts.append(verdict(f"{cell.name}: {found} with the window, {plain} without", met))
    return verdicts


def five_objectives(_: Namespace) -> list[bool]:
    verdicts = []
    for cell in map(reference_cell, ("busy-robot-135", "busy-robot-400")):
        fronts = [cellfront.solve(cell, Settings(time_limit=SECONDS, seed=seed)).front for seed in FRESH_RUNS]
        fastest = [min(point.objectives.makespan for point in front) for front in fronts]
        alone = [best_value(cell, "makespan", SECONDS, seed) for seed in FRESH_RUNS]
        above, fewest = gap(median(fastest), median(alone)), min(map(len, fronts))
        text = f"{cell.name}: {fewest} schedules or more, the fastest {fastest} for {alone} alone: {above:+.1f}%"
        verdicts.append(verdict(text, above <= 2 and fewest >= 30))
    return verdicts


if __name__ == "__main__":
    parts = {
        "makespan": makespans,
        "tardiness": tardiness,
        "kinds": other_kinds,
        "fresh": fresh_cells,
        "downtime": late_downtime,
        "five": five_objectives,
    }
    run_parts(__doc__, parts, "checkout")
