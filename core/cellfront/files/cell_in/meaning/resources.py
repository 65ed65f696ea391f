"""The machines and robots tables."""

from typing import Any

from cellfront.files.cell_in.meaning.values import Values, is_nothing, read_name
from cellfront.files.cell_in.parsing.findings import listing
from cellfront.files.cell_in.parsing.grid import plain
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.vocabulary import SHAPES, UNLIMITED, YES_NO
from cellfront.model.consistency import refuse_over_limit
from cellfront.model.limits import MAX_MACHINES, MAX_ROBOTS

Entries = dict[str, tuple[Row, dict[str, Any]]]
"""By name, each one's row and its JSON entry."""


def read_resources(table: Table, kind: str, values: Values) -> Entries:
    """`kind` is machines or robots. An entry may have a `count`, which is no key of the JSON format."""
    limit = MAX_MACHINES if kind == "machines" else MAX_ROBOTS
    refuse_over_limit(kind, len(table.rows), limit)
    key, *columns = SHAPES[kind].columns
    entries: Entries = {}
    total = 0
    for row in table.rows:
        name = read_name(table, row, key)
        given = {column: _value(table, row, column, values) for column in columns}
        entry = {"name": name, **{column: value for column, value in given.items() if value is not None}}
        total += entry.get("count", 1)
        if total > limit:
            table.problem(row, "count", f"this takes the cell over the limit of {limit} {kind}; use fewer.")
            table.findings.raise_problems()
        if name in entries:
            table.problem(row, key, f"duplicate name {name!r}, also in row {entries[name][0].number}; keep one.")
        elif name is not None:
            entries[name] = row, entry
    for column in (column for column in columns if column.endswith(("_kw", "_hour"))):
        if lacking := [name for name, (_, entry) in entries.items() if column not in entry]:
            who = f"the {kind}" if len(lacking) == len(entries) > 1 else listing(lacking, 4)
            table.findings.default(f"{column} {'as idle_kw' if column == 'empty_kw' else '0'} for {who}")
    return entries


def _value(table: Table, row: Row, column: str, values: Values) -> Any:
    cell = table.cell(row, column)
    if column == "family":
        return values.optional_name(table, row, column)
    if column == "buffer" and plain(cell) in ("none", "无"):
        table.problem(row, column, "this may mean no room or no limit; write 0, or leave it blank for no limit.")
    if is_nothing(cell) or (column == "buffer" and plain(cell) in UNLIMITED):
        return None
    if column in ("buffer", "count"):
        return values.whole(table, row, column, least=int(column == "count"))
    if column == "dual_gripper":
        return values.keyword(table, row, column, YES_NO)
    return values.power(table, row, column) if column.endswith("_kw") else values.money(table, row, column)
