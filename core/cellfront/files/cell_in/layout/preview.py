"""How each sheet or file is understood, for saying by hand what it is."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from cellfront.errors import InputError
from cellfront.files.cell_in.choices import Choices
from cellfront.files.cell_in.layout.headers import sheet_setting, table_of, titles_of
from cellfront.files.cell_in.layout.opening import find_tables
from cellfront.files.cell_in.parsing.findings import Findings
from cellfront.files.cell_in.parsing.grid import Grid, is_blank, text_of
from cellfront.files.cell_in.parsing.header import leading_rows
from cellfront.files.cell_in.parsing.matrix import is_matrix
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.vocabulary import SHAPES

_ROWS = 5
_COLUMNS = 60


@dataclass(frozen=True)
class Preview:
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
    setting: str = ""
    """The one that says which table it is."""
    column_settings: dict[int, str] = field(default_factory=dict)
    unfolded: frozenset[int] = frozenset()
    """The columns that are read without a meaning of their own, such as those of a matrix."""
    signature: tuple[str, ...] = ()
    """Its header, by which it is known again."""
    linked: bool = False
    """It is no table by itself, but is read with one."""


def preview_grids(grids: Sequence[Grid], choices: Choices) -> list[Preview]:
    findings, tables, ignored = Findings(), {}, list(grids)
    with suppress(InputError):
        by_kind, ignored = find_tables(grids, choices, findings)
        tables = {table.grid.place: table for table in by_kind.values()}
    found = (
        _preview(tables.get(grid.place) or table_of(grid, "operations", choices, findings), grid.place in tables)
        for grid in grids
    )
    return [
        replace(preview, linked=not preview.table and grid not in ignored)
        for grid, preview in zip(grids, found, strict=True)
        if preview.titles
    ]


def _preview(table: Table, in_use: bool) -> Preview:
    grid, header = table.grid, table.header
    below = [Row(n, cells) for n, cells in leading_rows(grid, 70) if n > header.row][:_ROWS]
    lines = [Row(header.row, header.cells), *below]
    shown = [n for n in range(_COLUMNS) if any(not is_blank(line.at(n)) for line in lines)]
    titles, *rows = ({n: text_of(line.at(n))[:200] for n in shown} for line in lines)
    shape = SHAPES[table.kind] if in_use and not is_matrix(header) else None
    return Preview(
        grid.place,
        table.kind if in_use else None,
        titles,
        {index: name for name, index in header.columns.items()} if shape else {},
        tuple(shape.columns) if shape else (),
        tuple(rows),
        not (shape and table.missing(shape)),
        sheet_setting(grid),
        {index: header.setting(table.kind, index) for index in shown if index < len(header.cells)},
        frozenset(header.used),
        tuple(titles_of(grid)),
    )
