"""Ten times the usual cell: quality, memory, the time limit, and how each stage's time grows."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from common import commands_megabytes, finish, least_seconds, prepare, row, solve_as_a_user, verdict

import cellfront
from cellfront import History, Instance, Settings
from cellfront.files.cell_out.workbook import instance_workbook
from cellfront.files.instance_json import instance_json
from cellfront.files.results import result_zip
from cellfront.files.results_out.workbook import schedule_workbook
from cellfront.history.records import Origin, new_id
from cellfront.search.baseline import dispatch_schedule
from cellfront.search.improvers.dispatch import RULES
from cellfront.search.nsga.operators import random_genomes
from cellfront.search.timing.decoder import evaluate
from cellfront.search.timing.shop import build_shop


def stages(cell: Instance, folder: Path) -> dict[str, Callable[[], object]]:
    (folder / f"{cell.name}.json").write_text(instance_json(cell), encoding="utf-8")
    (folder / f"{cell.name}.xlsx").write_bytes(instance_workbook(cell))
    shop, result = build_shop(cell), cellfront.solve(cell, Settings(generations=2))
    genomes, schedule = random_genomes(shop, 200, np.random.default_rng(1)), result.schedules["S1"]
    front = tuple(result.front[0]._replace(name=f"S{number}") for number in range(1, 21))
    result = replace(result, front=front, schedules={point.name: schedule for point in front})
    return {
        "evaluate 200": lambda: evaluate(shop, genomes),
        "read JSON": lambda: cellfront.read(folder / f"{cell.name}.json"),
        "read workbook": lambda: cellfront.read(folder / f"{cell.name}.xlsx"),
        "check": lambda: cellfront.check(cell, schedule),
        "save 20": lambda: History(folder).save_results([(new_id(), result, Origin())]),
        "export 20": lambda: result_zip(result),
        "write workbook": lambda: schedule_workbook(cell, schedule, "S1"),
    }


if __name__ == "__main__":
    prepare()
    usual, large = cellfront.generate(20, 9, 135), cellfront.generate(200, 9, 1350)
    with tempfile.TemporaryDirectory() as name:
        small_stages, large_stages = stages(usual, Path(name)), stages(large, Path(name))
        row("stage", "135 ops, ms", "1,350 ops, ms", "ratio")
        growth = []
        for stage in small_stages:
            small, big = least_seconds(small_stages[stage], large_stages[stage], repeats=5)
            growth.append(big / small)
            row(stage, f"{1000 * small:.1f}", f"{1000 * big:.1f}", f"{growth[-1]:.1f}")
        row("cell", "time limit", "command took")
        on_time = []
        for cell, limit in ((usual, 3), (usual, 10), (large, 30)):
            took, front = solve_as_a_user(cell, Path(name), limit)
            on_time.append(abs(took - limit) <= max(1, limit / 10))
            row(cell.name, limit, f"{took:.2f}")
    megabytes = commands_megabytes()
    by_rule = [dispatch_schedule(large, rule)[1] for rule in RULES]
    row("objective", "best rule", "Cellfront", "ratio")
    ratios = []
    for objective in ("makespan", "energy", "tardiness", "cost"):
        theirs, ours = min(getattr(v, objective) for v in by_rule), min(float(point[objective]) for point in front)
        ratios.append(ours / theirs)
        row(objective, theirs, ours, f"{ratios[-1]:.3f}")
    finish(
        [
            verdict(f"ten times the operations take at most {max(growth):.1f} times as long", max(growth) <= 15),
            verdict("time limits are kept to a tenth or a second", all(on_time)),
            verdict(f"better than the best dispatch rule, in {megabytes:.0f} MB", max(ratios) < 1 and megabytes < 1024),
        ]
    )
