"""The commands that work on files alone: check, convert and generate."""

import json
from pathlib import Path
from typing import Annotated, cast

import typer
from typer import Argument, Option

from cellfront.cli import options as opt
from cellfront.errors import InputError
from cellfront.files.instance_json import instance_json
from cellfront.files.schedule_csv import read_schedule
from cellfront.model import checker, generator
from cellfront.model.instance import Instance

CellOut = Annotated[Path | None, Option(metavar="X.json|X.xlsx", help="Default: JSON on standard output.")]


def check(
    file: opt.CellFile,
    schedule: opt.ScheduleFile,
    now: Annotated[str | None, Option(metavar="T", help="Take rows that started earlier as they happened.")] = None,
    *,
    reading: opt.ReadingOptions,
) -> None:
    """Check a schedule and print its objectives and violations as JSON. Exit 1 if it is infeasible."""
    cell = reading.load_cell(file)
    rows = read_schedule(schedule, encoding=reading.encoding, instance=cell)
    report = checker.check(cell, rows, now=None if now is None else opt.parse_now(now, cell))
    print(json.dumps(report.to_dict(), indent=2, ensure_ascii=False))
    if not report.feasible:
        raise typer.Exit(1)


def convert(
    file: opt.CellFile,
    out: CellOut = None,
    *,
    reading: opt.ReadingOptions,
) -> None:
    """Read a cell in any format and write it as JSON or as a workbook."""
    if out and out.exists() and file.exists() and out.samefile(file):
        raise InputError(f"--out: {out} is the file being read, and all else in it would be lost; choose a new name.")
    _write_cell(reading.load_cell(file), out)


def generate(
    jobs: Annotated[int, Option(help="How many jobs.")],
    machines: Annotated[int, Option(help="How many machines.")],
    operations: Annotated[int, Option(metavar="TOTAL", help="How many operations over all jobs.")],
    seed: Annotated[int, Option(help="The same seed gives the same cell.")] = 1,
    layout: Annotated[str, Option(help="ring or line.")] = "ring",
    tightness: Annotated[float, Option(help="Of the due dates, from 0 (loose) to 1 (tight).")] = 0.5,
    robots: Annotated[int, Option(help="How many robots; 0 for no transport.")] = 1,
    alternatives: Annotated[int, Option(help="The most machines that can do one operation.")] = 1,
    busy_robot: Annotated[bool, Option("--busy-robot", help="Long trips, which keep the robots busy.")] = False,
    out: CellOut = None,
) -> None:
    """Make a random cell."""
    shape = cast(generator.Layout, layout)
    cell = generator.generate(
        jobs,
        machines,
        operations,
        seed,
        layout=shape,
        tightness=tightness,
        robots=robots,
        alternatives=alternatives,
        busy_robot=busy_robot,
    )
    _write_cell(cell, out)


def template(out: Annotated[Path, Argument(metavar="X.xlsx", help="Where to write it.")]) -> None:
    """Write a workbook to fill in, with an example and notes."""
    from cellfront.files.cell_out.template import template_workbook

    if out.exists():
        raise InputError(f"{out} exists already; choose a new name.")
    opt.write_file(out, template_workbook())


def _write_cell(cell: Instance, out: Path | None) -> None:
    if out is None:
        print(instance_json(cell), end="")
    elif out.suffix.lower() == ".xlsx":
        from cellfront.files.cell_out.workbook import instance_workbook

        opt.write_file(out, instance_workbook(cell))
    elif out.suffix.lower() == ".json":
        opt.write_file(out, instance_json(cell).encode())
    else:
        raise InputError(f"--out: {out} is of no format that can be written; end it in .json or .xlsx.")
