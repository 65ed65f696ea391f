"""What the shapes share: looking at a table's values, and building the long table."""

import re
from collections.abc import Iterable, Mapping
from copy import copy, deepcopy
from dataclasses import dataclass, field
from datetime import date

from cellfront.errors import InputError
from cellfront.files.cell_in.parsing.findings import too_many_operations
from cellfront.files.cell_in.parsing.grid import MAX_ROWS, TOO_LARGE, Broken, Cell, Grid, fold, is_blank, plain, text_of
from cellfront.files.cell_in.parsing.header import MOST_COLUMNS, leading_rows
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.numbers import SECONDS
from cellfront.files.cell_in.parsing.table import Given, Row, Table
from cellfront.files.cell_in.parsing.tidying import check_unnamed_columns, drop_remarks, is_remark
from cellfront.files.cell_in.parsing.titles import unit_of
from cellfront.files.cell_in.vocabulary import NOTHING, SHAPES, route_column
from cellfront.model.limits import MAX_OPERATIONS

Line = tuple[Row, dict[str, Given]]
"""A row of the long table: the row that it comes from, and the values that the shape gives it."""

_SAMPLE = 300
_AMOUNT = re.compile(rf"-?(?:[\d.,:]+(?:e[-+]?\d+)? ?(?:{'|'.join(SECONDS)})? ?)(?:\d+ ?(?:{'|'.join(SECONDS)}))?")
_ZERO = re.compile(r"0+([.,]0*)?(e[-+]?\d+)?")
_CANNOT = (*NOTHING, "x", "×", "inf", "∞", "nan", "\\", "---", "——", "-1")


@dataclass
class Known:
    """What the other tables name."""

    machines: Names = field(default_factory=Names)
    jobs: Names = field(default_factory=Names)

    def folded_names(self) -> set[str]:
        return {fold(name) for name in (*self.machines, *self.jobs)}


def sample(table: Table) -> list[Row]:
    """The first rows of data, by which a shape is recognised."""
    return [row for row in table.rows[:_SAMPLE] if not is_remark(row) and row.cells != table.header.cells]


def is_void(cell: Cell) -> bool:
    """Blank, or a sign for "not here"."""
    return plain(cell) in _CANNOT


def is_zero(cell: Cell) -> bool:
    return bool(_ZERO.fullmatch(plain(cell)))


def is_padding(machine: Cell, time: Cell) -> bool:
    """Whether a step is only there to fill the row of a shorter route."""
    return all(is_void(cell) or is_zero(cell) for cell in (machine, time))


def about_a_job(title: Cell) -> str | None:
    """The meaning of a title such as "Due date" beside a matrix."""
    names = ("due", "release", "quantity", "weight", "priority")
    return next((name for name in names if SHAPES["operations"].fits(name, title)), None)


def is_amount(cell: Cell) -> bool:
    """Whether it looks like a number or a duration."""
    if not isinstance(cell, str) or isinstance(cell, Broken):
        return not isinstance(cell, bool | date)
    return len(cell) < 40 and bool(_AMOUNT.fullmatch(plain(cell))) and any(map(str.isdecimal, cell))


def holds_amounts(cells: Iterable[Cell]) -> bool:
    """Whether most of the values are amounts. One slip of the pen should get a message, not hide its column."""
    kinds = [is_amount(cell) for cell in cells if not is_void(cell)]
    return 2 * sum(kinds) >= len(kinds) > 0


def key_column(table: Table) -> int | None:
    """The column of the jobs: the one that says so, or else one without a title, or the first."""
    if route_column(table) in table:
        return table.source(table.rows[0] if table.rows else Row(0, []), route_column(table)).column
    rows = sample(table)
    filled = [n for n in range(min(len(table.header.cells), MOST_COLUMNS)) if any(not is_blank(r.at(n)) for r in rows)]
    free = [index for index in filled if index not in table.header.chosen and index not in table.header.used]
    untitled = [index for index in free if is_blank(table.header.cells[index])]
    return next(iter(untitled or free), None)


def rows_are_steps(table: Table) -> bool:
    """Whether a job has several rows, so that a row is one step and not a whole route."""
    if "step" in table:
        return True
    names = [text_of(table.cell(row, route_column(table))) for row in sample(table)]
    return len(set(names)) < len(names) or "" in names


def caption(table: Table) -> list[Cell]:
    """What stands above the header, nearest first, and the sheet's name."""
    above = [cell for n, row in leading_rows(table.grid) if n < table.header.row for cell in row if not is_blank(cell)]
    return [*reversed(above[-20:]), *sheet_names(table.grid)]


def sheet_names(grid: Grid) -> list[str]:
    return [name for name in (grid.name, grid.file_name) if name]


def time_title(texts: Iterable[Cell]) -> str:
    """The first of some titles that gives a unit of time."""
    return next((text_of(text) for text in texts if unit_of(text) and unit_of(text) not in "m d w 天 周"), "time")


def use(table: Table, columns: Iterable[int]) -> None:
    """Take columns for a shape, whatever their titles were taken to mean."""
    for index in columns:
        table.assign(index, None)
        table.header.used.add(index)


def with_numbered_rows(table: Table, column: str, prefix: str) -> Table:
    """For rows without names: J1, J2 and so on."""
    table.note(f"the rows have no names, so they are {prefix}1, {prefix}2 and so on.")
    lines = ((row, {column: Given(f"{prefix}{n}", table, row, None)}) for n, row in enumerate(table.rows, 1))
    return long_table(table, lines, {column: column})


def tidy(table: Table) -> None:
    """Once a shape is sure of its table, and has marked the columns that it uses."""
    check_unnamed_columns(table)
    table.rows = [row for row in table.rows if row.cells != table.header.cells]
    drop_remarks(table, route_column(table), lambda _: False)


def fixed(cell: Cell, table: Table, row: Row, column: str | int) -> Given:
    """A value that was worked out from what stands in that place."""
    return table.source(row, column)._replace(cell=cell)


def long_table(source: Table, lines: Iterable[Line], titles: Mapping[str, str], *, limited: bool = True) -> Table:
    """The table of these lines. `titles` are those of the columns that the lines give; the others stay as they are."""
    rows, steps = [], set()
    for row, given in lines:
        rows.append(Row(row.number, row.cells, {**row.given, **given} if row.given else given))
        steps.add((row.number, *(given[name].cell for name in ("job", "step") if name in given)))
        if limited and len(steps) > MAX_OPERATIONS and ("job" in given or "step" in given):
            raise too_many_operations(source.place(row))
        if len(rows) > MAX_ROWS:
            raise InputError(f"{source.place()}: with a row for each machine of each step, {TOO_LARGE}")
    table = copy(source)
    table.header, table.rows, table.added = deepcopy(source.header), rows, {**source.added, **titles}
    for name, title in titles.items():
        if name in table.header.columns:
            table.header.used.add(table.header.columns.pop(name))
        else:
            table.header.units[name] = unit_of(title)
    return table
