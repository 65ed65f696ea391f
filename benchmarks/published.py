"""Makespan against the best published values. Usage: published.py FOLDER [SET ...]

FOLDER holds the instance files and best-known.csv (file,robots,last_carry,makespan,proven).
"""

import argparse
import csv
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from common import finish, prepare, row, verdict

import cellfront
from cellfront import Progress, Settings


class Outcome(NamedTuple):
    found: float
    best_known: float
    proven: bool

    @property
    def gap(self) -> float:
        return 100 * (self.found - self.best_known) / self.best_known


SETS = {
    "bilge-ulusoy": (("bilge-ulusoy/",), 5),
    "flexible": (("deroussi-norre/", "fattahi/"), 10),
    "brandimarte": (("brandimarte-transport/",), 60),
    "classic": (tuple(f"classic/{name}" for name in ("ft10", "la21", "ta01", "mk06")), 30),
}


def run(folder: Path, entry: dict[str, str], seconds: float, seed: int) -> Outcome:
    cell = cellfront.read(folder / entry["file"], last_carry=entry["last_carry"] == "true", robots=int(entry["robots"]))
    best_known, proven = float(entry["makespan"]), entry["proven"] == "yes"
    states: list[Progress] = []
    result = cellfront.solve(
        cell,
        Settings(objectives=("makespan",), time_limit=seconds, seed=seed),
        on_progress=lambda state, _: states.append(state),
        # The rest of the time could not change the outcome.
        stop=lambda: proven and states[-1].best.makespan <= best_known,
    )
    report = cellfront.check(cell, result.schedules["S1"])
    found = report.objectives.makespan
    if not report.feasible or result.makespan_bound > best_known or (proven and found < best_known):
        raise SystemExit(f"{entry['file']}: {found} with the bound {result.makespan_bound} cannot be right")
    outcome = Outcome(found, best_known, proven)
    name = Path(entry["file"]).stem + ("+return" if cell.returns_home else "")
    row(name, found, best_known, f"{outcome.gap:+.2f}%", f"{result.seconds:.1f} s", result.makespan_bound)
    return outcome


def judge(name: str, outcomes: list[Outcome]) -> bool:
    proven = [outcome for outcome in outcomes if outcome.proven]
    hits, gap = sum(outcome.gap <= 0 for outcome in proven), mean(outcome.gap for outcome in outcomes)
    worst = max(outcome.gap for outcome in outcomes)
    met = {
        "bilge-ulusoy": hits >= 76,
        "flexible": hits >= 26 and gap < 0.5,
        "brandimarte": gap < 5,
        "classic": worst <= 3,
    }
    optima = f"optimum on {hits} of {len(proven)} proven, " if proven else ""
    return verdict(f"{name}: {optima}mean gap {gap:.2f}%, worst {worst:.2f}%", met[name])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("sets", nargs="*", help=f"any of {', '.join(SETS)}; default all")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with (arguments.folder / "best-known.csv").open() as file:
        entries = list(csv.DictReader(file))
    prepare()
    verdicts = []
    for name in arguments.sets or SETS:
        prefixes, seconds = SETS[name]
        row(name, "found", "best known", "gap", "time", "lower bound")
        chosen = [entry for entry in entries if entry["file"].startswith(prefixes)]
        verdicts.append(judge(name, [run(arguments.folder, entry, seconds, arguments.seed) for entry in chosen]))
    finish(verdicts)


if __name__ == "__main__":
    main()
