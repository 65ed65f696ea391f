"""The arguments that several commands share, and what they turn into."""

import sys
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from cellfront.errors import InputError
from cellfront.files.reading import read_path
from cellfront.model.instance import Instance
from cellfront.model.limits import MAX_NUMBER
from cellfront.model.settings import Settings

CellFile = Annotated[Path, Argument(metavar="FILE", help="The cell: JSON, workbook, CSV, folder, zip or benchmark.")]
ScheduleFile = Annotated[Path, Argument(metavar="SCHEDULE.csv", help="A schedule of that cell.")]
Encoding = Annotated[str | None, Option(help="The text's encoding, such as gbk or cp1252. Default: detected.")]
LastCarry = Annotated[bool | None, Option(help="Whether a job is complete only when back at the station.")]
Robots = Annotated[int | None, Option(help="Keep the first N robots or add copies; 0 removes transport.")]

Variant = Annotated[str, Option(help="The dominance rule: pareto, lorenz, lorenz-fair or cdas.")]
Preset = Annotated[str | None, Option(help="strong (default): with local search. paper: plain NSGA-III.")]
Population = Annotated[int | None, Option(help="Schedules in a generation. Default: 40.")]
Generations = Annotated[int | None, Option(help="Default: 50 for paper; by the cell's size for strong.")]
Crossover = Annotated[float | None, Option(help="Probability of crossover. Default: 1.")]
Mutation = Annotated[float | None, Option(help="Probability of mutation. Default: 0.5.")]
CdasS = Annotated[float | None, Option(help="S of cdas, between 0 and 1; 0.5 is Pareto. Default: 0.25.")]
Seed = Annotated[int, Option(help="The same seed and generations give the same result.")]
ObjectiveList = Annotated[str | None, Option(help="Any of makespan,energy,earliness,tardiness,cost. Default: all.")]
TimeLimit = Annotated[float | None, Option(metavar="SECONDS", help="Search until this time is up.")]
Workers = Annotated[int | None, Option(min=1, help="Cores to use. Default: all.")]
OutFolder = Annotated[Path | None, Option(metavar="DIR", help="Write the results into this folder.")]


def warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr)


def load_cell(path: Path, encoding: str | None, last_carry: bool | None, robots: int | None) -> Instance:
    reading = read_path(path, encoding=encoding, last_carry=last_carry, robots=robots)
    for note in reading.notes:
        warn(note)
    return reading.instance


def write_file(path: Path, data: bytes) -> None:
    """Written aside first, so that a failure leaves an earlier file whole."""
    draft = path.with_name(f".{path.name}.draft")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise InputError(f"{path}: it cannot be written ({error.strerror}); choose another place.") from None


def say_compiling() -> None:
    print("Compiling the search. This happens once and takes up to a minute.", file=sys.stderr)


def settings_among(arguments: Mapping[str, Any]) -> Settings:
    """Settings from those of a command's arguments that were given. Problems name the flag."""
    given = {name: arguments[name] for name in Settings.model_fields if arguments.get(name) is not None}
    try:
        settings = Settings.from_dict(given)
    except InputError as error:
        parts = (problem.partition(":") for problem in error.problems)
        raise InputError(*(f"--{name.replace('_', '-')}:{rest}" for name, _, rest in parts)) from None
    for caution in settings.cautions:
        warn(caution)
    return settings


def parse_now(text: str, cell: Instance) -> float:
    """A time in the cell's unit or, if the cell has a start, a date and time."""
    try:
        now = float(text)
    except ValueError:
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            moment = None
        if moment is None or cell.start is None:
            mend = "or a date-time such as 2026-03-02T09:30" if cell.start else "since the cell has no start"
            raise InputError(f"--now: {text!r} is no time; give a number of {cell.time_unit}, {mend}.") from None
        if moment.tzinfo is None or cell.start.tzinfo is None:
            moment = moment.replace(tzinfo=cell.start.tzinfo)
        now = (moment - cell.start).total_seconds() / 3600 * cell.units_per_hour
    if not 0 <= now <= MAX_NUMBER:
        raise InputError(f"--now: {text} is not within the schedule; give a time from its start on.")
    return now
