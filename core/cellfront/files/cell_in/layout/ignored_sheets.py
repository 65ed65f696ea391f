"""Doubts about sheets that are ignored although they look as if they mattered."""

import re
from collections.abc import Mapping

from cellfront.errors import suggest
from cellfront.files.cell_in import hints, questions
from cellfront.files.cell_in.choices import Choices
from cellfront.files.cell_in.layout.headers import own_header, sheet_name, sheet_setting, table_of
from cellfront.files.cell_in.layout.sorting import by_header
from cellfront.files.cell_in.parsing.findings import Findings
from cellfront.files.cell_in.parsing.grid import Grid, fold, is_number, plain
from cellfront.files.cell_in.parsing.header import leading_rows
from cellfront.files.cell_in.parsing.matrix import is_matrix
from cellfront.files.cell_in.parsing.table import Table
from cellfront.files.cell_in.questions import IGNORE
from cellfront.files.cell_in.vocabulary import TABLE_NAMES


def check_sheet(grid: Grid, tables: Mapping[str, Table], findings: Findings) -> None:
    name = fold(sheet_name(grid))
    if grid.fault or grid.hidden or hints.ASIDE_SHEET.search(name) or len(list(leading_rows(grid, 2))) < 2:
        findings.note(f"{grid.place}: ignored.")
        return
    likely = _likely_table(grid, tables)
    if likely == "operations":
        text = "it also has operations, which are not planned."
    elif likely:
        text = f"it may be the {likely} table; if so, name it {likely!r}."
    elif hints.UNMODELLED_SHEET.search(name) or _has_figures_about(grid, tables.get("operations")):
        text = "it seems to say more about this cell, in a form that Cellfront does not read."
    else:
        findings.note(f"{grid.place}: ignored.")
        return
    question = questions.what_sheet(sheet_setting(grid), sheet_name(grid), likely)
    table_of(grid, "operations", Choices(), findings).doubt(question, IGNORE, text)


def _likely_table(grid: Grid, tables: Mapping[str, Table]) -> str | None:
    absent, name = [kind for kind in TABLE_NAMES if kind not in tables], fold(sheet_name(grid))
    hint, headed = suggest(grid.name, absent), by_header(grid)
    square = headed == "travel" or is_matrix(own_header(grid, "travel"))
    if hint.startswith("did") and (headed or square):
        return hint[14:-2]
    if square:
        kinds = ["changeovers"] if hints.SETUP_SHEET.search(name) else ["travel", "changeovers"]
        return next((kind for kind in kinds if kind in absent), None)
    # Working hours have the columns of downtime, and mean the opposite.
    working_hours = headed == "unavailable" and re.search("shift|calendar|schicht|班|日历|^availab", name)
    if working_hours or hints.NO_MACHINE.search(name):
        return None
    if headed == "jobs" and own_header(grid, "jobs").columns.keys() <= {"job", "part"}:
        return None
    return headed if headed == "operations" or headed in absent else None


def _has_figures_about(grid: Grid, operations: Table | None) -> bool:
    """Whether it names the cell's jobs or machines, with numbers beside them."""
    if operations is None:
        return False
    names = {plain(operations.cell(row, c)) for row in operations.rows[:2000] for c in ("job", "part", "machine")}
    names = {name for name in names if name and not is_number(name)}
    rows = [cells[:60] for _, cells in leading_rows(grid)]
    titles = [fold(cell) for cell in rows[0]]
    about = [cells for cells in rows if any(plain(cell) in names for cell in cells) and any(map(is_number, cells))]
    timed = any(hints.TIMED.search(text) and not hints.OUTCOME.search(text) for text in [*titles, fold(grid.name)])
    matrix = sum(plain(cell) in names for cell in rows[0]) > 1
    return bool(about) and (timed or matrix or any(hints.ORDER_SHEET.search(title) for title in titles[1:]))
