"""The commands on the history: runs, export, backup and restore."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from cellfront.cli import options as opt
from cellfront.files.results import write_result
from cellfront.model.wording import count_of

_COLUMNS = ("run", "started", "cell", "variant", "preset", "seed", "status", "schedules", "makespan", "name")


def runs(
    as_json: Annotated[bool, Option("--json", help="A list with one object a run, studies' runs included.")] = False,
    everything: Annotated[bool, Option("--all", help="List the runs of studies too.")] = False,
) -> None:
    """List the history, newest first."""
    from cellfront.history import History

    records = History().runs(include_studies=as_json or everything)
    if as_json:
        print(json.dumps([record.to_dict() for record in records], indent=2, ensure_ascii=False))
        return
    if not records:
        print("No runs yet. Start one with `cellfront solve FILE` or in `cellfront app`.", file=sys.stderr)
        return
    from rich.console import Console
    from rich.table import Table

    table = Table(*_COLUMNS, box=None, pad_edge=False)
    for run in records:
        when, best = (
            f"{run.started_at.astimezone():%Y-%m-%d %H:%M}",
            f"{run.best.makespan:g}" if run.best else "",
        )
        how = run.settings.variant, run.settings.preset, str(run.settings.seed)
        table.add_row(run.run_id, when, run.instance_name, *how, run.status, str(run.front_size), best, run.name)
    Console(markup=False, emoji=False, highlight=False, width=400).print(table)


def export(
    run: Annotated[str, Argument(help="A run's id, as `cellfront runs` lists it.")],
    out: Annotated[Path, Option(metavar="DIR", help="Write the results into this folder.")],
) -> None:
    """Write a stored run as `solve --out` does."""
    from cellfront.history import History

    write_result(History().result(run), out, run)


def backup(file: Annotated[Path, Argument(help="A new file, such as backup.duckdb.")]) -> None:
    """Copy the whole history into one file."""
    from cellfront.history import History
    from cellfront.history.backup import back_up

    back_up(History(), file)
    print(f"Backed up to {file}.")


def restore(file: Annotated[Path, Argument(help="A file that `cellfront backup` wrote.")]) -> None:
    """Add a backup's runs, cells and studies to the history. Nothing is overwritten."""
    from cellfront.history import History
    from cellfront.history.backup import restore as merge

    count, set_aside = merge(History(), file)
    if set_aside:
        opt.warn(f"The history was damaged. It has been kept as {set_aside}.")
    print(f"Restored {count_of(count, 'run')}.")
