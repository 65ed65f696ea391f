"""The changeovers table, as a row for each change or as a matrix."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple

from cellfront.files.cell_in import questions
from cellfront.files.cell_in.meaning.values import Values, is_nothing, match_name, read_name
from cellfront.files.cell_in.parsing.findings import listing
from cellfront.files.cell_in.parsing.grid import fold, is_blank, plain, text_of
from cellfront.files.cell_in.parsing.matrix import EDGE, is_matrix, is_transposed
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.parsing.tidying import check_unnamed_columns, is_total
from cellfront.files.cell_in.vocabulary import ALL


class Changeover(NamedTuple):
    before: str
    after: str
    time: float
    row: Row
    column: str
    """Where the time stands."""


def read_changeovers(table: Table, values: Values) -> list[Changeover]:
    spelling, found = Names(), []

    def family(name: str) -> str:
        name = name if values.own_workbook else spelling.find(name) or name
        spelling.add(name)
        return name

    for before, after, row, column in _matrix_entries(table) if is_matrix(table.header) else _row_entries(table):
        time = values.duration(table, row, column)
        if before is not None and after is not None and time is not None:
            found.append(Changeover(family(before), family(after), time, row, column))
    return found


def _row_entries(table: Table) -> Iterator[tuple[str | None, str | None, Row, str]]:
    for row in table.rows:
        yield read_name(table, row, "from"), read_name(table, row, "to"), row, "time"


def _matrix_entries(table: Table) -> Iterator[tuple[str | None, str | None, Row, str]]:
    check_unnamed_columns(table)
    top, transposed = Row(table.header.row + 1, table.header.cells), is_transposed(table)
    columns = [c for c in table.header.columns if c.isdecimal() and not is_total(table.cell(top, c))]
    titles = {column: read_name(table, top, column) for column in columns}
    for row in table.rows:
        name = read_name(table, row, EDGE)
        for column, title in titles.items():
            if not is_nothing(table.cell(row, column)) and (name != title or plain(table.cell(row, column)) != "x"):
                yield (title, name, row, column) if transposed else (name, title, row, column)


def add_changeovers(table: Table, changeovers: list[Changeover], machines: Mapping[str, dict[str, Any]]) -> None:
    """A row for one machine outranks a row for all."""
    names, first = Names(machines), dict[tuple[str | None, str, str], Changeover]()
    for change in changeovers:
        cell, machine = table.cell(change.row, "machine"), None
        if not is_blank(cell):
            machine = match_name(table, text_of(cell), names)
            if machine is None and fold(cell) not in ALL and not is_nothing(cell):
                hint = table.findings.suggest(text_of(cell), names)
                table.problem(change.row, "machine", f"machine {text_of(cell)!r} is not among the machines; {hint}")
                continue
        other = first.setdefault((machine, change.before, change.after), change)
        if other.time != change.time:
            where = table.place(other.row, other.column)
            table.problem(change.row, change.column, f"this changeover has another time in {where}; keep one.")
    for (machine, before, after), change in sorted(first.items(), key=lambda entry: entry[0][0] is not None):
        for name in [machine] if machine else machines:
            machines[name].setdefault("changeovers", {}).setdefault(before, {})[after] = change.time


def check_names(table: Table, changeovers: list[Changeover], in_use: set[str]) -> None:
    """Families that nobody orders this week are ordinary. A table that never applies, or a near miss, is not."""
    rows = {name: change.row for change in changeovers for name in (change.before, change.after)}
    unused, unlisted = [name for name in rows if name not in in_use], sorted(in_use - set(rows))[:200]
    near = [(name, match) for name in unused[:50] for match in get_close_matches(name, unlisted, 1, 0.8)]
    near = [(name, match) for name, match in near if _digits(name) == _digits(match)]
    if unused and len(unused) == len(rows):
        text = f"no job, part or family is called {listing(unused, 4)}; give the operations a column 'family'."
        table.doubt(questions.CHANGEOVER_NAMES, questions.IGNORE, text, table.rows)
    elif near:
        text = f"no operation has the family {near[0][0]!r}; if {near[0][1]!r} is meant, spell both alike."
        table.doubt(questions.CHANGEOVER_NAMES, questions.IGNORE, text, [rows[name] for name, _ in near])
    elif unused:
        table.note(f"no operation has the family {listing(unused)}.")


def _digits(name: str) -> str:
    """P1 and P2 are alike, but neither is a slip for the other."""
    return "".join(filter(str.isdecimal, name))
