"""A machine with a `count`: Lathe with 2 becomes the alternatives Lathe-1 and Lathe-2."""

from collections.abc import Mapping
from typing import Any

from cellfront.files.cell_in.meaning.resources import Entries
from cellfront.files.cell_in.parsing.table import Table

Copies = Mapping[str, list[str]]


def name_copies(table: Table, listed: Entries) -> dict[str, list[str]]:
    """The names of the copies, for each one that has several. It takes `count` out of the entries."""
    copies = {}
    for name, (row, entry) in listed.items():
        if (count := entry.pop("count", 1)) > 1:
            copies[name] = [f"{name}-{number}" for number in range(1, count + 1)]
            for taken in (copy for copy in copies[name] if copy in listed):
                table.problem(row, "count", f"a copy would be called {taken!r}, which is taken; rename that one.")
    return copies


def copied_entries(entries: Mapping[str, dict[str, Any]], copies: Copies) -> dict[str, dict[str, Any]]:
    return {copy: {**entry, "name": copy} for name, entry in entries.items() for copy in copies.get(name, [name])}


def copy_in_jobs(jobs: list[dict[str, Any]], copies: Copies) -> None:
    for operation in (operation for job in jobs for operation in job["operations"]) if copies else ():
        for key in ("machines", "setup"):
            if isinstance(operation.get(key), dict):
                operation[key] = _for_each_copy(operation[key], copies)


def copied_travel(travel: Mapping[str, Mapping[str, float]], copies: Copies) -> dict[str, dict[str, float]]:
    """Copies stand in one place, so a trip between them takes no time."""
    rows = {**{name: {} for name in copies}, **travel}
    filled = {origin: {**({origin: 0.0} if origin in copies else {}), **row} for origin, row in rows.items()}
    return _for_each_copy({origin: _for_each_copy(row, copies) for origin, row in filled.items()}, copies)


def _for_each_copy(by_name: Mapping[str, Any], copies: Copies) -> dict[str, Any]:
    # What is said of one copy by its own name outranks what is said of all.
    return {copy: by_name.get(copy, value) for name, value in by_name.items() for copy in copies.get(name, [name])}
