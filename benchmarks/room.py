"""Cells with little or no room. FOLDER has the published job shops: see variations.py."""

from argparse import Namespace
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from common import (
    best_value,
    commands_megabytes,
    reference_cell,
    references,
    row,
    run_parts,
    solve_as_a_user,
    verdict,
)
from variations import LARGE, SMALL, gaps

from cellfront.search.baseline import dispatch_schedule


def small_cells(_: Namespace) -> list[bool]:
    hits = []
    for objective in ("makespan", "tardiness"):
        for name, optimum in references("small", objective).items():
            found = best_value(reference_cell(name), objective, 5, optimum=optimum)
            hits.append(found == optimum)
            row(objective, found, optimum, name)
    return [verdict(f"the optimum on {sum(hits)} of {len(hits)}", sum(hits) >= 15)]


def room_cells(_: Namespace) -> list[bool]:
    ratios = []
    for name, best_known in references("room", "makespan").items():
        found = best_value(reference_cell(name), "makespan", 10)
        ratios.append(found / best_known)
        row(name, found, best_known, f"{ratios[-1]:.3f}")
    return [verdict(f"{min(ratios):.3f} to {max(ratios):.3f} of the reference makespans", max(ratios) <= 1)]


def blocking(arguments: Namespace) -> list[bool]:
    small = mean(gaps(arguments.folder, "blocking", [*SMALL, "ft10", "abz5", "abz6"], 30))
    large = mean(gaps(arguments.folder, "blocking", LARGE, 60))
    return [
        verdict(f"blocking job shops: mean gap {small:.2f}%", small < 2),
        verdict(f"blocking job shops, larger: mean gap {large:.2f}%", large < 8),
    ]


def large_cell(_: Namespace) -> list[bool]:
    cell = reference_cell("busy-robot-1350")
    cell = cell.replace(machines=[{**dict(machine), "buffer": 0} for machine in cell.machines])
    with TemporaryDirectory() as folder:
        seconds, front = solve_as_a_user(cell, Path(folder), 30)
    by_rule, megabytes = dispatch_schedule(cell)[1], commands_megabytes()
    names = "makespan", "energy", "tardiness", "cost"
    ratios = {name: round(min(float(point[name]) for point in front) / getattr(by_rule, name), 3) for name in names}
    return [
        verdict(
            f"1,350 operations: a limit of 30 s took {seconds:.1f} s and {megabytes:.0f} MB",
            seconds <= 33 and megabytes < 1024,
        ),
        verdict(f"over the due-date rule: {ratios}", max(ratios.values()) < 1),
    ]


if __name__ == "__main__":
    run_parts(__doc__, {"small": small_cells, "room": room_cells, "blocking": blocking, "large": large_cell}, "folder")
