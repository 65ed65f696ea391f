"""The command that runs a study."""

import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from cellfront.cli import options as opt
from cellfront.cli.search_options import StudyOptions
from cellfront.errors import CellfrontError, InputError, RunError
from cellfront.files.out_folder import claim_folder, write_folder
from cellfront.model.generator import paper_cells
from cellfront.model.instance import Instance
from cellfront.model.study import DEFAULT_RUNS, Study, Sweep, default_variants, parse_variants
from cellfront.model.wording import count_of

if TYPE_CHECKING:
    from cellfront.runs.study.job import StudyJob

_INTERRUPTED = 130
_LOG_EVERY_SECONDS = 5


def study(
    files: Annotated[list[Path] | None, Argument(metavar="FILE...", help="The cells, in any format.")] = None,
    paper: Annotated[bool, Option("--paper", help="The paper's experiment: its ten sizes and its preset.")] = False,
    runs: Annotated[int, Option(help="Runs of each variant or setting on each cell.")] = DEFAULT_RUNS,
    variants: Annotated[
        str | None, Option(metavar="A,B", help="Default: pareto,lorenz,cdas; in a sweep pareto, or cdas for S.")
    ] = None,
    sweep: Annotated[
        list[str] | None,
        Option(metavar="NAME=V1,V2", help="Values of cdas-s, crossover, mutation, population or generations."),
    ] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")] = None,
    both_readings: Annotated[
        bool, Option("--both-readings", help="Also measure as the paper does. --paper implies it.")
    ] = False,
    *,
    search: StudyOptions,
    reading: opt.ReadingOptions,
) -> None:
    """Compare variants or settings over many seeds, with statistics. Repeating the command resumes it."""
    planned = _plan(files or [], paper, runs, variants, sweep or [], search, reading)
    workers, out = search.workers, search.out
    from cellfront.files.studies_out.csv_files import STUDY_NAMES
    from cellfront.history import History
    from cellfront.runs.study.job import StudyJob

    if out:
        claim_folder(out, STUDY_NAMES)
    if scheduler and workers:
        opt.warn("--workers is ignored, since the scheduler's workers do the runs.")
    job = StudyJob(History(), planned, workers=workers, scheduler=scheduler)
    broken_off = _run(job)
    saved = sum(run.run_id is not None for run in job.runs.values())
    if job.history_problem:
        opt.warn(f"{count_of(len(job.runs) - saved, 'run')} could not be recorded. {job.history_problem}")
    cut_short = len(job.runs) + len(job.failures) < planned.size
    # A study that can be resumed leaves an earlier, complete --out alone.
    if job.runs and (not cut_short or saved < len(job.runs)):
        _report(job, both_readings, out)
    resume = f"{saved:,} of {count_of(planned.size, 'run')} are in the history; repeat the command to resume."
    if broken_off:
        raise RunError(f"{broken_off} {resume}")
    if cut_short:
        print(f"Stopped. {resume}", file=sys.stderr)
        raise Exit(_INTERRUPTED)
    if job.failures:
        users = all(isinstance(error, InputError) for error in job.failures.values())
        raise InputError(*job.failure_messages()) if users else RunError("\n".join([*job.failure_messages(), resume]))


def _plan(
    files: list[Path],
    paper: bool,
    runs: int,
    variants: str | None,
    sweeps: list[str],
    search: StudyOptions,
    reading: opt.ReadingOptions,
) -> Study:
    if bool(files) == paper:
        raise InputError("Name the cells' files or give --paper, one or the other: cellfront study FILE... --runs 10")
    if search.variant is not None and variants is not None:
        raise InputError("--variant: it cannot go with --variants; list them all in --variants.")
    if len(sweeps) > 1:
        raise InputError("--sweep: a study sweeps one setting; give it once, and run a second study for the other.")
    settings = replace(search, variant=None, preset=search.preset or ("paper" if paper else None)).settings()
    cells = _paper_cells(reading) if paper else _cells(files, reading)
    listed = search.variant if variants is None else variants
    try:
        sweep = Sweep.parse(sweeps[0]) if sweeps else None
        chosen = default_variants(sweep) if listed is None else parse_variants(listed.split(","))
        planned = Study(tuple(cells.values()), settings, chosen, runs, sweep, paper)
    except InputError as error:
        raise InputError(*(f"--{problem}" for problem in error.problems)) from None
    for caution in planned.cautions:
        opt.warn(caution)
    for (source, cell), label in zip(cells.items(), planned.cell_labels, strict=True):
        if label != cell.name:
            opt.warn(f"Several cells are named {cell.name!r}; the one in {source} is called {label!r} here.")
    return planned


def _cells(files: list[Path], reading: opt.ReadingOptions) -> dict[str, Instance]:
    """By where each came from."""
    cells: dict[str, Instance] = {}
    for path in files:
        cell = reading.load_cell(path)
        if cell in cells.values():
            opt.warn(f"{path} repeats an earlier cell, which counts once.")
        else:
            cells[str(path)] = cell
    return cells


def _paper_cells(reading: opt.ReadingOptions) -> dict[str, Instance]:
    return {cell.name: cell.with_transport(reading.last_carry, reading.robots) for cell in paper_cells()}


def _run(job: "StudyJob") -> RunError | None:
    """Returns what broke the study off, if anything did."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console, total = Console(stderr=True), job.study.size
    bars = Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    )
    bar = bars.add_task("Runs", total=total)
    said: set[str] = set()
    logged_at = time.monotonic()

    def watch() -> None:
        nonlocal logged_at
        resuming = f"Resuming: {job.resumed:,} of {count_of(total, 'run')} are done already." * bool(job.resumed)
        unrecorded = [f"The study goes on unrecorded. {job.history_problem}"] * bool(job.history_problem)
        for line in (resuming, job.status, *(f"warning: {text}" for text in (*job.warnings, *unrecorded))):
            if line and line not in said:
                said.add(line)
                print(line, file=sys.stderr)
        bars.update(bar, completed=len(job.runs))
        if not console.is_terminal and time.monotonic() - logged_at > _LOG_EVERY_SECONDS:
            logged_at = time.monotonic()
            print(f"{len(job.runs):,} of {count_of(total, 'run')}", file=sys.stderr)

    try:
        with bars, _stopping_on_signals(job):
            job.run(watch)
    except RunError as error:
        return error
    return None


@contextmanager
def _stopping_on_signals(job: "StudyJob") -> Iterator[None]:
    """The first Ctrl-C, or a batch system's notice, saves what has ended. A second ends the program at once."""

    def on_signal(*_: object) -> None:
        if job.stopping:
            raise KeyboardInterrupt
        job.stop()

    previous = {number: signal.signal(number, on_signal) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _report(job: "StudyJob", both_readings: bool, out: Path | None) -> None:
    from cellfront.analysis.study import analyse
    from cellfront.files.studies_out.csv_files import STUDY_NAMES
    from cellfront.files.studies_out.plain_text import print_report

    report = analyse(job.study, job.runs, both_readings=both_readings)
    try:
        if out:
            from cellfront.runs.study.export import study_files

            write_folder(out, study_files(report), STUDY_NAMES)
            print(f"Open {out / 'report.html'} for the charts.", file=sys.stderr)
    except CellfrontError as error:
        rescue = [] if job.history_problem else ["The runs are in the history; repeating the command repeats none."]
        raise InputError(str(error), *rescue) from None
    finally:
        print_report(report)
