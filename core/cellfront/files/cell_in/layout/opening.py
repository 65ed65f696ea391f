"""From grids to tables whose headers are understood and whose rows are all data."""

from collections.abc import Mapping, Sequence
from functools import partial

from cellfront.files.cell_in.choices import Choices
from cellfront.files.cell_in.layout import row_kinds
from cellfront.files.cell_in.layout.headers import is_filled, table_of
from cellfront.files.cell_in.layout.ignored_columns import check_columns
from cellfront.files.cell_in.layout.ignored_sheets import check_sheet
from cellfront.files.cell_in.layout.operations import Spare, read_as_long
from cellfront.files.cell_in.layout.rivals import check_rivals
from cellfront.files.cell_in.layout.sorting import sort_grids
from cellfront.files.cell_in.layout.unlikely_columns import drop_unlikely
from cellfront.files.cell_in.meaning.settings import read_answers
from cellfront.files.cell_in.parsing.findings import Findings
from cellfront.files.cell_in.parsing.grid import Grid, fold, is_blank, text_of
from cellfront.files.cell_in.parsing.matrix import EDGE, is_matrix
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.parsing.tidying import check_header, drop_remarks, is_total, note_columns
from cellfront.files.cell_in.questions import is_own_workbook
from cellfront.files.cell_in.vocabulary import SHAPES, route_column

_NAMES = ("job", "part", "machine")


def open_tables(grids: Sequence[Grid], choices: Choices, findings: Findings) -> tuple[dict[str, Table], set[str]]:
    """The tables that can be read, and the names of those that are there but cannot."""
    found, _ = find_tables(grids, choices, findings)
    tables = {kind: table for kind, table in found.items() if _is_readable(table)}
    _drop_remarks(tables)
    if "operations" in tables:
        check_rivals(tables["operations"])
        row_kinds.leave_out(tables)
    for table in tables.values():
        if not is_matrix(table.header):
            check_columns(table, tables)
            note_columns(table)
    return tables, set(found) - set(tables)


def find_tables(grids: Sequence[Grid], choices: Choices, findings: Findings) -> tuple[dict[str, Table], list[Grid]]:
    """Each table that is present, whether or not it has the columns that it needs, and the grids that are ignored."""
    _learn_answers(grids, choices, findings)
    sheets = sort_grids(grids, choices, findings)
    tables = {kind: table_of(grid, kind, choices, findings) for kind, grid in sheets.tables.items()}
    for kind, grid in sheets.tables.items():
        for note in grid.notes:
            findings.note(f"{grid.place}: {note}")
        if fold(grid.name) != fold(kind) and len(grids) > 1:
            findings.note(f"{grid.place}: taken as the {kind} table.")
        drop_unlikely(tables[kind], tables.get("settings"), choices)
    spare = Spare(sheets.spare, choices, findings)
    if "operations" in tables and not tables["operations"].grid.fault:
        tables["operations"] = read_as_long(sheets, tables, spare)
    for grid in sheets.dismissed:
        findings.note(f"{grid.place}: ignored.")
    for grid in spare.grids:
        check_sheet(grid, tables, findings)
    return tables, [*sheets.dismissed, *spare.grids]


def _learn_answers(grids: Sequence[Grid], choices: Choices, findings: Findings) -> None:
    """The settings come first, since they may answer what the other sheets leave open."""
    read_answers(None, choices.settings, findings)
    scratch = Findings(answers=findings.answers)
    if len(grids) > 1 and (grid := sort_grids(grids, choices, scratch).tables.get("settings")):
        table = table_of(grid, "settings", choices, scratch)
        if not table.missing(SHAPES["settings"]):
            # Its problems are reported when it is read as a table.
            read_answers(table, choices.settings, scratch)


def _is_readable(table: Table) -> bool:
    grid = table.grid
    if grid.fault or not is_filled(grid):
        columns = ", ".join(group[0] for group in SHAPES[table.kind].required)
        table.problem(None, None, grid.fault or f"it is empty; begin it with the header {columns}.")
        return False
    return is_matrix(table.header) or check_header(table, SHAPES[table.kind])


def _drop_remarks(tables: Mapping[str, Table]) -> None:
    """Totals and footnotes go. A job or machine that is really called Total stays."""
    settings, operations = tables.get("settings"), tables.get("operations")
    own = is_own_workbook(settings)
    if operations:
        drop_remarks(operations, route_column(operations), partial(_is_operation, operations))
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
            drop_remarks(table, table.columns[0], partial(is_data, kind, table))


def _is_operation(table: Table, row: Row) -> bool:
    machine = table.cell(row, "machine")
    if is_blank(machine) or is_blank(table.cell(row, "time")):
        return False
    return not (all(is_blank(table.cell(row, c)) for c in ("job", "part", "step")) and is_total(machine))
