"""People and tools. FOLDER has variations/ (see variations.py), and CHECKOUT is of release 0.2 (303547f).

The parts take at most about 0.5, 0.5, 5.5, 2, 1 and 1 minutes.
"""

import csv
from argparse import Namespace
from functools import partial

import numpy as np
from common import (
    FRESH_SEED,
    best_value,
    gap,
    largest_paper_cells,
    reference_cell,
    references,
    row,
    run_parts,
    verdict,
)
from plants import best_rule, plant
from released import Released
from speed import against_release, kinds_of_cell

import cellfront
from cellfront import Instance, Schedule, Settings
from cellfront.search.baseline import dispatch_schedule
from cellfront.search.improvers.dispatch import RULES
from cellfront.search.open_time import OpenTime
from cellfront.search.timing.shop import build_shop

SECONDS = 20


def against_references(names: tuple[str, ...], seconds: float, are_optima: bool, _: Namespace) -> list[bool]:
    verdicts = []
    for name in names:
        for objective in ("makespan", "tardiness"):
            best = references("crews", objective)[name]
            found = best_value(reference_cell(name), objective, seconds, optimum=best if are_optima else 0.0)
            verdicts.append(verdict(f"{name}: {objective} {found:g}, reference {best:g}", found <= best))
    return verdicts


def with_operators(shop: Instance, count: int) -> Instance:
    machines = [{**dict(machine), "operator": "Operators"} for machine in shop.machines]
    return shop.replace(machines=machines, crews=[{"name": "Operators", "count": count}])


def operators(arguments: Namespace) -> list[bool]:
    folder, gaps = arguments.folder / "variations", []
    with (folder / "values.csv").open() as file:
        lines = [line for line in csv.DictReader(file) if line["problem"] == "operators"]
    row("shop", "operators", "found", "optimum", "gap")
    for line in lines:
        cell, best = with_operators(cellfront.read(folder / line["file"]), int(line["factor"])), float(line["value"])
        found = best_value(cell, "makespan", SECONDS, optimum=best)
        gaps.append(gap(found, best))
        row(line["file"], line["factor"], found, best, f"{gaps[-1]:+.2f}%")
    return [verdict(f"mean gap {np.mean(gaps):.2f}% on {len(gaps)} rows", np.mean(gaps) < 1.5)]


def with_setters(cell: Instance, count: int) -> Instance:
    """In the hours of its first machine."""
    crew = {"name": "Setters", "count": count, "unavailable": cell.machines[0].unavailable}
    return cell.replace(machines=[{**dict(machine), "setter": "Setters"} for machine in cell.machines], crews=[crew])


def setters_needed(cell: Instance, schedule: Schedule) -> float:
    """On average, over the working time until its end."""
    setting = sum(own.end - own.start for own in schedule.activities if own.activity == "setup")
    return setting / OpenTime(build_shop(cell), 1, 0.0).until(max(own.end for own in schedule.activities))


def setters(_: Namespace) -> list[bool]:
    def most_punctual(cell: Instance) -> tuple[float, Schedule]:
        result = cellfront.solve(cell, Settings(objectives=("tardiness",), time_limit=SECONDS))
        return result.front[0].objectives.tardiness, result.schedules[result.front[0].name]

    cell = plant(600)
    alone, ample = best_value(cell, "tardiness", SECONDS), most_punctual(with_setters(cell, len(cell.machines)))[0]
    text = f"a setter for each machine: tardiness {ample:,.0f}, without crews {alone:,.0f}"
    verdicts = [verdict(text, ample <= 1.15 * alone)]
    # How busy they are depends on the plan, since a good one needs fewer setups.
    for count in (7, 5, 4):
        found, schedule = most_punctual(scarce := with_setters(cell, count))
        by_rule, values = min((dispatch_schedule(scarce, rule) for rule in RULES), key=lambda pair: pair[1].tardiness)
        busy, ratio = [setters_needed(cell, own) / count for own in (schedule, by_rule)], found / values.tardiness
        text = f"{count} setters, {busy[0]:.0%} busy ({busy[1]:.0%} by the best rule): {ratio:.3f} of its tardiness"
        verdicts.append(verdict(text, ratio < 0.6))
    return verdicts


def with_fixtures(cell: Instance, count: int) -> Instance:
    """Every fifth job needs one of them for all its steps."""
    names = [f"Fixture {number}" for number in range(1, count + 1)]
    jobs = [
        {**dict(job), "operations": [step.replace(tools=[names[n // 5 % count]]) for step in job.operations]}
        if n % 5 == 0
        else job
        for n, job in enumerate(cell.jobs)
    ]
    return cell.replace(jobs=jobs, tools=[{"name": name} for name in names])


def shortages(_: Namespace) -> list[bool]:
    """Of operators and of tools, on a fresh plant."""
    cell, verdicts = cellfront.generate_plant(600, FRESH_SEED + 5), []
    kinds = {"operators for three machines in four": with_operators(cell, 3 * len(cell.machines) // 4)}
    for kind, short in (kinds | {"eight fixtures": with_fixtures(cell, 8)}).items():
        ratio = best_value(short, "tardiness", SECONDS) / best_rule(short)
        verdicts.append(verdict(f"{kind}: {ratio:.3f} of the best rule's tardiness", ratio < 1))
    return verdicts


def speed(arguments: Namespace) -> list[bool]:
    cells = kinds_of_cell(largest_paper_cells(1)[0])
    cells |= {name: reference_cell(name) for name in ("small-orders", "small-buffer1")} | {"plant": plant(150)}
    row("cell", "now", "0.2", "ratio")
    with Released(arguments.checkout) as released:
        slowest = max(against_release(released, *pair) for pair in cells.items())
    return [verdict(f"without crews, evaluation takes at most {slowest:.2f} of the time in 0.2", slowest <= 1.1)]


if __name__ == "__main__":
    parts = {
        "small": partial(against_references, ("small-setter", "small-crews"), 5, True),
        "crews-40": partial(against_references, ("crews-40",), 10, False),
        "operators": operators,
        "setters": setters,
        "shortages": shortages,
        "speed": speed,
    }
    run_parts(__doc__, parts, "folder", "checkout")
