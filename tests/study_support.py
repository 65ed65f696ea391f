"""Studies for tests: with invented runs, or with real ones that take milliseconds."""

import csv

from cellfront.history import History
from cellfront.model.generator import generate
from cellfront.model.objectives import Objectives
from cellfront.model.result import Point
from cellfront.model.settings import Settings
from cellfront.model.study import Study, StudyRun

QUICK = Settings(preset="paper", population=12, generations=4)
QUICK_OPTIONS = ("--preset", "paper", "--population", 12, "--generations", 4)


def small_study(cells=1, settings=QUICK, **changes):
    return Study(tuple(generate(3, 3, 9 + n).replace(name=f"cell {n}") for n in range(cells)), settings, **changes)


def run_with(*points, first_rank=None):
    """Each point is a makespan and an energy. By default all are of the first rank."""
    front = tuple(
        Point(f"S{n}", Objectives(*point, 0, 0, 0), first_rank is None or n < first_rank)
        for n, point in enumerate(points)
    )
    return StudyRun("r1", front, 0.5, 4, {"cellfront": "1"})


def invented_runs(study, handicap=lambda trial: trial.arm):
    """Fronts of one shape, which lie the further out the greater the handicap. Seeds shift them a little."""
    shifts = {trial: handicap(trial) + trial.seed / 100 for trial in study.trials}
    return {trial: run_with((s, 4 + s), (1 + s, 1 + s), (5 + s, s)) for trial, s in shifts.items()}


def recorded():
    return History().runs(include_studies=True)


def csv_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
