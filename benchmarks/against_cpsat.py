"""The strong preset against CP-SAT with the same cores and time. Needs the extra `benchmarks`."""

import random

from common import FRESH_SEED, best_value, largest_paper_cells, row, run_parts, verdict
from cpsat_model import TICKS, CellModel

import cellfront
from cellfront import Instance, Settings
from cellfront.model.generator import PAPER_SIZES
from cellfront.search.baseline import dispatch_schedule
from cellfront.search.improvers.dispatch import RULES

SECONDS = 10


def peer_value(cell: Instance, objective: str) -> tuple[float, float, bool]:
    """The best dispatch rule's value, what CP-SAT makes of that start, and whether it is proven."""
    hint, start = min((dispatch_schedule(cell, rule) for rule in RULES), key=lambda pair: getattr(pair[1], objective))
    model = CellModel(cell, start.makespan * (1 if objective == "makespan" else 1.25))
    model.minimise(objective, hint)
    schedule, proven = model.solve(SECONDS)
    return getattr(start, objective), getattr(cellfront.check(cell, schedule or hint).objectives, objective), proven


def single_objectives(kind: str, cells: list[Instance]) -> list[bool]:
    row("cell", "objective", "dispatch", "CP-SAT", "Cellfront", "ratio")
    wins = 0
    for objective in ("makespan", "tardiness"):
        for cell in cells:
            start, theirs, proven = peer_value(cell, objective)
            ours = best_value(cell, objective, SECONDS)
            wins += ours <= theirs
            row(cell.name, objective, start, f"{theirs:g}{' proven' * proven}", ours, f"{ours / (theirs or 1):.3f}")
    return [verdict(f"{kind}: no worse than CP-SAT in {wins} of 8", wins >= 7)]


def just_in_time() -> list[bool]:
    """Five objectives and default settings, as a planner would run it."""
    possible = found = seed = 0
    while possible < 50:
        seed += 1
        cell, rng = cellfront.generate(4, 4, 16, seed), random.Random(seed)
        makespan = dispatch_schedule(cell)[1].makespan
        cell = cell.replace(jobs=[{**dict(job), "due": round(makespan * rng.uniform(0.8, 1.6))} for job in cell.jobs])
        model = CellModel(cell, 2 * makespan)
        model.demand_punctuality()
        if model.solve(SECONDS)[0]:
            possible += 1
            front = cellfront.solve(cell, Settings()).front
            found += any(point.objectives.earliness == point.objectives.tardiness == 0 for point in front)
    return [verdict(f"every job exactly on time in {found} of 50 cells that allow it ({seed} drawn)", found >= 48)]


def proven_front(cell: Instance) -> set[tuple[float, float]]:
    """The least tardiness, the least makespan with it, and again with ever shorter makespans. Empty if unproven."""
    front, horizon = set(), 2 * dispatch_schedule(cell)[1].makespan
    while True:
        model = CellModel(cell, horizon)
        model.minimise_tardiness_then_makespan()
        schedule, proven = model.solve(SECONDS)
        if not proven:
            return set()
        if schedule is None:
            return front
        found = cellfront.check(cell, schedule).objectives
        front.add((found.makespan, found.tardiness))
        horizon = found.makespan - 1 / TICKS


def whole_fronts() -> list[bool]:
    row("cell", "robot", "proven points", "found")
    total = hits = cells = 0
    seed = FRESH_SEED
    while cells < 10:
        seed += 1
        cell = cellfront.generate(5, 4 + seed % 3, 20, seed, tightness=0.7, busy_robot=seed % 2 == 1)
        if len(proven := proven_front(cell)) < 2:
            continue
        cells += 1
        result = cellfront.solve(cell, Settings(objectives=("makespan", "tardiness"), time_limit=5))
        found = proven & {(point.objectives.makespan, point.objectives.tardiness) for point in result.front}
        total, hits = total + len(proven), hits + len(found)
        row(cell.name, "busy" if seed % 2 else "spare", len(proven), len(found))
    return [verdict(f"{hits} of the {total} points of ten proven fronts", hits >= 0.95 * total)]


def busy_cells() -> list[Instance]:
    return [cellfront.generate(j, m, o, FRESH_SEED + j, busy_robot=True) for j, o, m in PAPER_SIZES[-4:]]


if __name__ == "__main__":
    parts = {
        "spare": lambda _: single_objectives("a robot with time to spare", largest_paper_cells(4)),
        "busy": lambda _: single_objectives("a busy robot", busy_cells()),
        "fronts": lambda _: whole_fronts(),
        "on-time": lambda _: just_in_time(),
    }
    run_parts(__doc__, parts)
