"""From grids to tables whose headers are understood and whose rows are all data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from cellfront.files.cell_in.choices import Choices
from cellfront.files.cell_in.meaning.settings import read_answers, setting_key
from cellfront.files.cell_in.meaning.sorting import header_of, sort_grids
from cellfront.files.cell_in.parsing.findings import Findings
from cellfront.files.cell_in.parsing.grid import Grid, fold, is_blank, text_of
from cellfront.files.cell_in.parsing.header import Header, find_header, leading_rows
from cellfront.files.cell_in.parsing.matrix import EDGE, is_matrix, matrix_header
from cellfront.files.cell_in.parsing.table import Row, Table, is_total
from cellfront.files.cell_in.vocabulary import MATRICES, SHAPES, route_column

_NAMES = ("job", "part", "machine")
_PREVIEW_ROWS = 5
_PREVIEW_COLUMNS = 60


@dataclass(frozen=True)
class Preview:
    """How a sheet or file is understood, for mapping it by hand."""

    place: str
    table: str | None
    titles: dict[int, str]
    """The header of each column that holds anything, counted from 0."""
    meanings: dict[int, str]
    options: tuple[str, ...]
    """The meanings that its columns can have; none for a matrix."""
    rows: tuple[dict[int, str], ...]
    complete: bool
    """Whether it has the columns that its table needs."""


def open_tables(grids: Sequence[Grid], choices: Choices, findings: Findings) -> tuple[dict[str, Table], set[str]]:
    """The tables that can be read, and the names of those that are there but cannot."""
    tables, sorted_grids = {}, sort_grids(grids, choices, findings)
    # The settings come first, since they may answer what the other tables leave open.
    read_answers(None, choices.settings, findings)
    for kind, grid in sorted(sorted_grids.items(), key=lambda entry: entry[0] != "settings"):
        for note in grid.notes:
            findings.note(f"{grid.place}: {note}")
        if grid.fault or not any(leading_rows(grid)):
            columns = ", ".join(group[0] for group in SHAPES[kind].required)
            findings.problem(f"{grid.place}: {grid.fault or f'it is empty; begin it with the header {columns}.'}")
            continue
        table = Table(grid, _header(grid, kind, choices, findings), findings, kind)
        if is_matrix(table.header) or table.check_header(SHAPES[kind]):
            tables[kind] = table
            if kind == "settings":
                read_answers(table, choices.settings, findings)
    _drop_remarks(tables)
    return tables, set(sorted_grids) - set(tables)


def preview_grids(grids: Sequence[Grid], choices: Choices) -> list[Preview]:
    kinds = {grid.place: kind for kind, grid in sort_grids(grids, choices, Findings()).items()}
    previews = []
    for grid in grids:
        kind = kinds.get(grid.place) or choices.tables.get(grid.place)
        header = _header(grid, kind or "operations", choices, Findings())
        below = [Row(n, cells) for n, cells in leading_rows(grid, 70) if n > header.row][:_PREVIEW_ROWS]
        lines = [Row(header.row, header.cells), *below]
        shown = [n for n in range(_PREVIEW_COLUMNS) if any(not is_blank(line.at(n)) for line in lines)]
        titles, *rows = ({n: text_of(line.at(n))[:200] for n in shown} for line in lines)
        shape = SHAPES[kind] if kind and not is_matrix(header) else None
        meanings = {index: name for name, index in header.columns.items()} if shape else {}
        options, complete = (tuple(shape.columns), not header.missing(shape)) if shape else ((), True)
        if titles:
            previews.append(Preview(grid.place, kind, titles, meanings, options, tuple(rows), complete))
    return previews


def _header(grid: Grid, kind: str, choices: Choices, findings: Findings) -> Header:
    header = header_of(grid, kind, choices)
    answered = {n: findings.answer(header.setting(kind, n)) for n in range(min(len(header.cells), 500))}
    if answered := {n: None if answer == "ignore" else answer for n, answer in answered.items() if answer}:
        header = find_header(grid, SHAPES[kind], {**answered, **choices.columns.get(grid.place, {})})
    if kind in MATRICES and not any(choices.columns.get(grid.place, {}).values()):
        return matrix_header(grid, header, SHAPES[kind]) or header
    if kind == "settings" and header.missing(SHAPES[kind]):
        # Settings are often typed as pairs without a header.
        for number, cells in leading_rows(grid):
            filled = [index for index, cell in enumerate(cells) if not is_blank(cell)]
            if len(filled) > 1 and setting_key(cells[filled[0]]):
                return Header(number - 1, [""] * len(cells), {"setting": filled[0], "value": filled[1]})
    return header


def _drop_remarks(tables: Mapping[str, Table]) -> None:
    """Totals and footnotes go. A job or machine that is really called Total stays."""
    settings, operations = tables.get("settings"), tables.get("operations")
    # Cellfront's own workbooks state their format, and their names may be anything.
    own = any(fold(settings.cell(row, "setting")) == "format" for row in settings.rows) if settings else False
    if operations:
        operations.drop_remarks(route_column(operations), partial(_is_operation, operations))
    in_use = {
        text_of(operations.cell(row, column))
        for column in _NAMES
        if operations and column in operations
        for row in operations.rows
    } - {""}

    def is_data(kind: str, table: Table, row: Row) -> bool:
        if kind in ("jobs", "machines", "robots"):
            return own or any(text_of(table.cell(row, column)) in in_use for column in _NAMES)
        if is_matrix(table.header):
            name = table.cell(row, EDGE)
            return name in table.header.cells and (own or not is_total(name) or text_of(name) in in_use)
        needed = [column for (column,) in SHAPES[kind].required if (kind, column) != ("unavailable", "to")]
        return not any(is_blank(table.cell(row, column)) for column in needed)

    for kind, table in tables.items():
        if table is not operations:
            table.drop_remarks(next(iter(table.header.columns)), partial(is_data, kind, table))


def _is_operation(table: Table, row: Row) -> bool:
    machine = table.cell(row, "machine")
    if is_blank(machine) or is_blank(table.cell(row, "time")):
        return False
    return not (all(is_blank(table.cell(row, c)) for c in ("job", "part", "step")) and is_total(machine))
