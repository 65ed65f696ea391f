"""The strong preset against CP-SAT with the same cores and time. Needs the extra `benchmarks`."""

import random

from cellfront.search.dispatch import RULES
from common import best_value, finish, largest_paper_cells, prepare, row, verdict
from cpsat_model import CellModel

import cellfront
from cellfront import Instance, Settings
from cellfront.search.baseline import dispatch_schedule

SECONDS = 10


def peer_value(cell: Instance, objective: str) -> tuple[float, float, bool]:
    """The best dispatch rule's value, what CP-SAT makes of that start, and whether it is proven."""
    hint, start = min((dispatch_schedule(cell, rule) for rule in RULES), key=lambda pair: getattr(pair[1], objective))
    model = CellModel(cell, start.makespan * (1 if objective == "makespan" else 1.25))
    model.minimise(objective, hint)
    schedule, proven = model.solve(SECONDS)
    return getattr(start, objective), getattr(cellfront.check(cell, schedule or hint).objectives, objective), proven


def single_objectives() -> bool:
    row("cell", "objective", "dispatch", "CP-SAT", "Cellfront", "ratio")
    wins = 0
    for objective in ("makespan", "tardiness"):
        for cell in largest_paper_cells(4):
            start, theirs, proven = peer_value(cell, objective)
            ours = best_value(cell, objective, SECONDS)
            wins += ours <= theirs
            row(cell.name, objective, start, f"{theirs:g}{' proven' * proven}", ours, f"{ours / (theirs or 1):.3f}")
    return verdict(f"no worse than CP-SAT in {wins} of 8", wins >= 7)


def just_in_time() -> bool:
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
    return verdict(f"every job exactly on time in {found} of 50 cells that allow it ({seed} drawn)", found >= 48)


if __name__ == "__main__":
    prepare()
    finish([single_objectives(), just_in_time()])
