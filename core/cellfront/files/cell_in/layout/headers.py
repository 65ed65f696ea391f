"""A grid's header as one of the tables, with what the user has said of its columns."""

from copy import deepcopy

from cellfront.files.cell_in.choices import Choices
from cellfront.files.cell_in.parsing.findings import Findings
from cellfront.files.cell_in.parsing.grid import Cell, Grid, fold, is_blank
from cellfront.files.cell_in.parsing.header import (
    MOST_COLUMNS,
    Header,
    find_header,
    leading_rows,
    match_header,
    with_two_rows,
)
from cellfront.files.cell_in.parsing.matrix import matrix_header
from cellfront.files.cell_in.parsing.table import Table
from cellfront.files.cell_in.questions import IGNORE, setting_key
from cellfront.files.cell_in.shapes.route_cells import is_route
from cellfront.files.cell_in.vocabulary import MATRICES, SHAPES


def is_filled(grid: Grid) -> bool:
    return bool(grid.fault) or any(leading_rows(grid))


def sheet_name(grid: Grid) -> str:
    return grid.file_name or grid.name


def sheet_setting(grid: Grid) -> str:
    """The setting that says which table a sheet is."""
    return f"sheet.{sheet_name(grid).replace('=', ' ')}"


def titles_of(grid: Grid) -> list[str]:
    """Its header without case and spaces, by which tomorrow's export is known again."""
    header = max((own_header(grid, kind) for kind in ("operations", "jobs")), key=lambda found: len(found.columns))
    return [fold(cell) for cell in header.cells[:MOST_COLUMNS] if not is_blank(cell)]


def own_header(grid: Grid, kind: str) -> Header:
    """As the grid itself has it. It is shared, so it must not be changed."""
    if kind not in grid.headers:
        grid.headers[kind] = _find(grid, kind)
    header: Header = grid.headers[kind]
    return header


def table_of(grid: Grid, kind: str, choices: Choices, findings: Findings) -> Table:
    header = deepcopy(own_header(grid, kind))
    titled = range(min(len(header.cells), MOST_COLUMNS)) if any("." in key for key in findings.answers) else ()
    answers = {index: findings.answer(header.setting(kind, index)) for index in titled}
    chosen = {index: None if answer == IGNORE else answer for index, answer in answers.items() if answer}
    chosen |= choices.columns.get(grid.place, {})
    if chosen and (kind not in MATRICES or any(chosen.values()) or "place" not in header.columns):
        header = match_header(header.row, header.cells, SHAPES[kind], chosen)
    return Table(grid, header, findings, kind)


def _find(grid: Grid, kind: str) -> Header:
    shape = SHAPES[kind]
    header = find_header(grid, shape)
    if kind in MATRICES:
        return matrix_header(grid, header, shape) or header
    if kind == "operations" and not header.columns and (above := _above_routes(grid)):
        return above
    if kind == "operations" and (both := with_two_rows(grid, header))[1] != header.cells:
        return match_header(*both, shape, {})
    if kind == "settings" and header.missing(shape):
        # Settings are often typed as pairs without a header.
        for number, cells in leading_rows(grid):
            filled = [index for index, cell in enumerate(cells) if not is_blank(cell)]
            if len(filled) > 1 and setting_key(cells[filled[0]]):
                return Header(number - 1, [""] * len(cells), {"setting": filled[0], "value": filled[1]})
    return header


def _above_routes(grid: Grid) -> Header | None:
    """Jobs with their routes need no header, and the first must not be taken for one."""
    rows = [(number, cells) for number, cells in leading_rows(grid) if sum(not is_blank(c) for c in cells) > 1]
    if not rows or not any(map(is_route, rows[0][1][:MOST_COLUMNS])):
        return None
    titles: list[Cell] = ["work"] * min(MOST_COLUMNS, max(map(len, grid.rows)))
    if is_route(rows[0][1][0]):
        return Header(rows[0][0] - 1, [""] * len(titles))
    return Header(rows[0][0] - 1, ["job", *titles[1:]], {"job": 0}, {"job": ""})
