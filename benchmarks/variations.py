"""Published job shops under other rules. A folder's variations/ has the files, and values.csv with the columns
file,problem,factor,value,proven."""

import csv
import math
from collections.abc import Iterable
from pathlib import Path

from common import best_value, gap, row

import cellfront
from cellfront import Instance

SMALL = [f"la{number:02}" for number in (*range(1, 6), *range(16, 21))]
LARGE = ["la21", "la26", "la31", "la36"]


def gaps(
    folder: Path, problem: str, names: Iterable[str], seconds: float, factors: Iterable[str] = ("",)
) -> list[float]:
    """Each result's distance from the best known, in percent."""
    with (folder / "variations" / "values.csv").open() as file:
        known = {(line["file"], line["factor"]): line for line in csv.DictReader(file) if line["problem"] == problem}
    row("shop", "factor", "found", "best known", "gap")
    found_gaps = []
    for name in names:
        shop = cellfront.read(folder / "variations" / f"{name}.txt")
        for factor in factors:
            line = known[f"{name}.txt", factor]
            cell, objective = (_with_due_dates(shop, factor), "tardiness") if factor else (_blocking(shop), "makespan")
            best = float(line["value"])
            found = best_value(cell, objective, seconds, optimum=best if line["proven"] == "yes" else 0.0)
            found_gaps.append(gap(found, best))
            row(name, factor, found, f"{best:g}{' proven' * (line['proven'] == 'yes')}", f"{found_gaps[-1]:+.2f}%")
    return found_gaps


def _blocking(shop: Instance) -> Instance:
    return shop.replace(machines=[{**dict(machine), "buffer": 0} for machine in shop.machines])


def _with_due_dates(shop: Instance, factor: str) -> Instance:
    """As Singer and Pinedo have it: the first fifth of the jobs weigh 4, the last fifth 1, and the others 2."""
    jobs = []
    for number, job in enumerate(shop.jobs):
        work = sum(time for operation in job.operations for time in operation.values())
        fifth = 5 * number // len(shop.jobs)
        jobs.append({**dict(job), "due": math.floor(float(factor) * work + 1e-9), "weight": {0: 4, 4: 1}.get(fifth, 2)})
    return shop.replace(jobs=jobs)
