"""A grid opened as the answers say. What they leave open goes by Cellfront's own names, or is a problem."""

from collections import Counter
from collections.abc import Sequence

from cellfront.files.cell_in.applying.headers import given_header, header_at, row_of_units
from cellfront.files.cell_in.applying.layouts.square import edge
from cellfront.files.cell_in.findings import Findings
from cellfront.files.cell_in.mapping.answers import as_option
from cellfront.files.cell_in.mapping.columns import (
    ADDING,
    IGNORE,
    REPEATABLE,
    SQUARE,
    TABLES,
    Column,
    measured,
    own_column,
    parse_column,
)
from cellfront.files.cell_in.parsing.blocks import blocks_of
from cellfront.files.cell_in.parsing.grid import MOST_TITLES, Grid, fold, is_blank, plain, text_of
from cellfront.files.cell_in.parsing.titles import as_multiple, is_unit, measure_in, stated_measure
from cellfront.files.cell_in.table import Header, Table

_OWN_NAMES = {fold(kind): kind for kind in TABLES} | {"workinghours": "shifts"}


def in_blocks(grids: Sequence[Grid], findings: Findings) -> list[Grid]:
    """With the tables of a sheet that holds several as sheets of their own."""
    found = []
    for grid in grids:
        parted_by = findings.answer(f"blocks.{grid.key}")
        blocks = blocks_of(grid, gaps=parted_by == "titles") if parted_by else []
        found += [block.as_grid(number) for number, block in enumerate(blocks, 1)] or [grid]
    return found


def table_kind(grid: Grid, grids: Sequence[Grid], findings: Findings) -> str | None:
    """A table's name, or `ignore`. None where nothing says."""
    if grid.entered:
        return _OWN_NAMES.get(fold(grid.name))
    if answer := findings.answer(f"sheet.{grid.key}"):
        return answer
    files = [other for other in grids if not other.entered]
    if ([other for other in files if other.is_filled] or files) == [grid]:
        return "operations"
    # An empty sheet is one that was not filled in, but an empty file is an export that failed.
    return _OWN_NAMES.get(fold(grid.title)) if grid.is_filled or grid.separator else IGNORE


def sheet_answer(setting: str, grid: Grid, kind: str, findings: Findings) -> str | None:
    """Without a sheet's name, `header_row` and `layout` are about the operations."""
    names = [f"{setting}.{grid.key}", *([setting] if kind == "operations" else [])]
    return None if grid.entered else findings.answers.get(*names)


def answered_columns(table: Table) -> dict[int, Column | None]:
    """None for one that is to be ignored."""
    if table.grid.entered or not any(table.findings.answers.about(table.kind)):
        return {}
    width = max([len(table.header.titles), *(len(row.cells) for row in table.rows)])
    answers = {index: table.findings.answers.get(*table.settings(table.kind, index)) for index in range(width)}
    return {index: parse_column(table.kind, answer) for index, answer in answers.items() if answer}


def known_titles(grid: Grid, kind: str, findings: Findings) -> Counter[int]:
    """For each leading row, how many of its cells some answer takes for a title."""
    subjects = {fold(subject.rpartition("!")[2]) for subject, _ in findings.answers.about(kind)} - {""}
    rows = grid.leading if subjects and not grid.entered else []
    return Counter({row.number: len(subjects & set(map(fold, row.cells[:MOST_TITLES]))) for row in rows})


def open_sheet(grid: Grid, kind: str, findings: Findings) -> Table:
    answer = sheet_answer("header_row", grid, kind, findings)
    header = given_header(grid, answer, findings) if answer else _own_header(grid, kind, findings)
    table = Table(grid, kind, header, findings)
    answered = answered_columns(table)
    own = {index: own_column(kind, title) for index, title in enumerate(header.titles) if index not in answered}
    said = {column.meaning for column in answered.values() if column} - set(REPEATABLE)
    table.set_meanings({n: column for n, column in own.items() if column and column.meaning not in said} | answered)
    table.layout = sheet_answer("layout", grid, kind, findings) or _own_layout(table)
    unknown = [index for index in table.spare_columns() if index not in answered and not own[index]]
    if table.layout == "matrix" and kind in SQUARE:
        table.set_meanings(dict.fromkeys(unknown, Column("time")))
        unknown = []
    _check_unanswered(table, unknown, [index for index in table.untitled_columns if index not in answered])
    name_spread_columns(table)
    fill_in_units(table, row_of_units(table))
    return table


def fill_in_units(table: Table, units: dict[int, str]) -> None:
    """Where an answer gives none: from a row of `units`, or from the brackets of the title."""
    filled, is_square = {}, table.layout == "matrix" and table.kind in SQUARE and edge(table) in table
    # Brackets that stand on both edges belong to a name, such as that of the family "Shirt (S)".
    names = set(map(plain, table.cells(edge(table)))) if is_square else set()
    for index, column in table.meanings.items():
        title = "" if plain(table.title_at(index)) in names else table.title_at(index)
        unit, per = measure_in(units[index]) if index in units else stated_measure(title)
        unit = unit if is_unit(unit) or as_multiple(unit) or index in units else ""
        per = per if column.per is None else column.per
        filled[index] = measured(column.meaning, column.unit or unit, per, column.of)
    table.set_meanings(filled)


def name_spread_columns(table: Table) -> None:
    """Where an answer does not say whose a column is: a matrix goes by its titles, and steps count from the left."""
    bare = {index: column for index, column in table.meanings.items() if not column.of}
    if table.layout in ("matrix", "ticks"):
        spread = ("tick",) if table.layout == "ticks" else ("time", "distance")
        titles = {index: text_of(table.title_at(index)) for index, column in bare.items() if column.meaning in spread}
        table.set_meanings({index: bare[index]._replace(of=title) for index, title in titles.items()})
    elif table.layout in ("column pairs", "row pairs", "two matrices"):
        for meaning in ("machine", *ADDING):
            alike = [index for index, column in bare.items() if column.meaning == meaning]
            if len(alike) > 1 or (table.layout != "column pairs" and meaning in ("machine", "time")):
                table.set_meanings({index: bare[index]._replace(of=str(n)) for n, index in enumerate(alike, 1)})


def _own_header(grid: Grid, kind: str, findings: Findings) -> Header:
    """The row with the most titles that are known."""
    counts = known_titles(grid, kind, findings)
    for row in grid.leading:
        titles = [cell for cell in row.cells[:MOST_TITLES] if not is_blank(cell)]
        counts[row.number] += sum(bool(own_column(kind, title)) for title in titles) + (len(titles) > 1)
    return header_at(grid, max(sorted(counts), key=counts.__getitem__, default=0))


def _own_layout(table: Table) -> str:
    if table.kind in SQUARE:
        return "matrix" if "from" in table and "to" not in table else "rows"
    meanings = {column.meaning for column in table.meanings.values()}
    return "routes" if "route" in meanings else "ticks" if "tick" in meanings else "rows"


def check_overflow(table: Table, untitled: list[int]) -> list[int]:
    """The columns beyond the header of a file with commas, where a value may just lack its quotes."""
    width = len(table.header.titles)
    beyond = [index for index in untitled if index >= width and table.grid.separator == ","]
    for row in table.rows if beyond and width else ():
        if filled := [index for index in beyond if not is_blank(row.at(index))]:
            mend = 'put quotes around a value that holds a comma, as in "1,5"'
            table.problem(row, None, f"it has {filled[-1] + 1} values under {width} headers; {mend}.")
    return beyond


def _check_unanswered(table: Table, titled: list[int], untitled: list[int]) -> None:
    beyond = check_overflow(table, untitled)
    for index in (index for index in [*titled, *untitled] if index not in beyond):
        mend = f"give its meaning, or leave it out with {as_option(table.setting(index), IGNORE)}"
        table.problem(None, index, f"no answer says what this column is; {mend}.")
