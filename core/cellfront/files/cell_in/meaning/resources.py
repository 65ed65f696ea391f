"""The machines and robots tables."""

from typing import Any

from cellfront.files.cell_in.meaning.values import Values, is_nothing, read_name
from cellfront.files.cell_in.meaning.vocabulary import SHAPES
from cellfront.files.cell_in.parsing.findings import listing
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.model.consistency import refuse_over_limit
from cellfront.model.limits import MAX_MACHINES, MAX_ROBOTS


def read_resources(table: Table, kind: str, values: Values) -> dict[str, tuple[Row, dict[str, Any]]]:
    """By name, each one's row and its JSON entry. `kind` is machines or robots."""
    refuse_over_limit(kind, len(table.rows), MAX_MACHINES if kind == "machines" else MAX_ROBOTS)
    key, *columns = SHAPES[kind].columns
    entries: dict[str, tuple[Row, dict[str, Any]]] = {}
    for row in table.rows:
        name = read_name(table, row, key)
        entry: dict[str, Any] = {"name": name}
        for column in columns:
            if not is_nothing(table.cell(row, column)):
                read = values.power if column.endswith("_kw") else values.money
                entry[column] = read(table, row, column)
        if name in entries:
            table.problem(row, key, f"duplicate name {name!r}, also in row {entries[name][0].number}; keep one.")
        elif name is not None:
            entries[name] = row, entry
    for column in columns:
        if lacking := [name for name, (_, entry) in entries.items() if column not in entry]:
            default = "as idle_kw" if column == "empty_kw" else "0"
            table.note(f"default taken: {column} {default} for {listing(lacking)}.")
    return entries
