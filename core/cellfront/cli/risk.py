"""The stress command."""

import json
import sys
from typing import Annotated

import typer
from typer import Option

from cellfront.cli import options as opt
from cellfront.files.schedule_csv import read_schedule
from cellfront.model.checker import find_violations
from cellfront.model.settings import DEFAULT_SPREAD


def stress(
    file: opt.CellFile,
    schedule: opt.ScheduleFile,
    spread: Annotated[float, Option(help="How much operation times vary: 0.1 is 10%.")] = DEFAULT_SPREAD,
    runs: Annotated[int, Option(help="How often to run the schedule.")] = 1000,
    seed: Annotated[int, Option(help="The same seed gives the same times.")] = 1,
    *,
    reading: opt.ReadingOptions,
) -> None:
    """Run a schedule with varying times, and print its risk as JSON. Exit 1 if it is infeasible."""
    # Imported here, so that the other commands start without NumPy.
    from cellfront.model import stress as risk

    cell = reading.load_cell(file)
    rows = read_schedule(schedule, encoding=reading.encoding, instance=cell)
    if found := find_violations(cell, rows, now=rows.replanned_at):
        mend = "'cellfront check' lists all that is wrong"
        print(f"error: {schedule.name} cannot be run: {found[0].message}; {mend}.", file=sys.stderr)
        raise typer.Exit(1)
    result = risk.stress(cell, rows, spread=spread, runs=runs, seed=seed)
    print(json.dumps(result.to_dict(), indent=2, ensure_ascii=False))
