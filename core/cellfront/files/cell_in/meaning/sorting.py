"""Which sheet or file is which table."""

import re
from collections.abc import Mapping, Sequence

from cellfront.errors import suggest
from cellfront.files.cell_in.choices import Choices
from cellfront.files.cell_in.parsing.findings import Findings, listing
from cellfront.files.cell_in.parsing.grid import Grid, fold, plain
from cellfront.files.cell_in.parsing.header import Header, find_header, leading_rows, readings
from cellfront.files.cell_in.vocabulary import SHAPES, TABLE_NAMES

_TABLE_OF = {word: table for table, known in TABLE_NAMES.items() for word in known}
_DEFAULT_NAME = re.compile(r"(sheet|table|tabelle|feuil|hoja|工作表|表)\d*")
_TAILS = re.compile(r"(table|list|sheet|data|信息表|信息|列表|清单|数据|矩阵|matrix|表)$")


def header_of(grid: Grid, table: str, choices: Choices) -> Header:
    return find_header(grid, SHAPES[table], choices.columns.get(grid.place))


def sort_grids(grids: Sequence[Grid], choices: Choices, findings: Findings) -> dict[str, Grid]:
    """The grid of each table that is present. The others are noted as ignored."""
    free = [grid for grid in grids if grid.place not in choices.tables]
    claims: dict[str, list[tuple[int, Grid]]] = {}
    for grid in grids:
        if table := choices.tables.get(grid.place):
            claims.setdefault(table, []).append((0, grid))
        elif grid.place not in choices.tables and (claim := _claim(grid)):
            claims.setdefault(claim[0], []).append((claim[1], grid))
    if "operations" not in claims and (found := _unnamed_operations(free, claims)):
        claims = {t: [c for c in rivals if not _among(c[1], found)] for t, rivals in claims.items()}
        claims["operations"] = [(0, grid) for grid in found]
    tables = {}
    for table, rivals in claims.items():
        best = [grid for rank, grid in rivals if rank == min(rank for rank, _ in rivals)]
        if len(best) > 1:
            places = " and ".join(grid.place for grid in best[:5])
            findings.problem(f"{places} could each be the {table} table; name only one of them {table!r}.")
        if best:
            tables[table] = best[0]
    for grid in grids:
        table = next((table for table, taken in tables.items() if taken is grid), None)
        if table is None and (grid.fault or any(leading_rows(grid))):
            findings.note(f"{grid.place}: ignored{_why_ignored(grid, tables)}")
        elif table and fold(grid.name) != fold(table) and len(grids) > 1:
            findings.note(f"{grid.place}: taken as the {table} table.")
    if "operations" not in tables:
        findings.problem(
            f"there is no operations table among {listing(grid.name for grid in grids) or 'the files'}; "
            "name a sheet or file 'operations' and give it the columns job, machine and time."
        )
    return tables


def _among(grid: Grid, grids: Sequence[Grid]) -> bool:
    return any(grid is other for other in grids)


def _claim(grid: Grid) -> tuple[str, int] | None:
    """The table that the grid's name stands for, and how loosely."""
    if not grid.fault and not any(leading_rows(grid)):
        # An empty sheet is one that was not filled in, but an empty file is an export that failed.
        return (fold(grid.name), 1) if grid.separator and fold(grid.name) in TABLE_NAMES else None
    for rank, (word, _) in enumerate(readings(grid.name) + readings(grid.file_name)):
        if table := _TABLE_OF.get(word) or _TABLE_OF.get(_TAILS.sub("", word)):
            return table, 1 + 2 * rank + (word != fold(table))
    if grid.hidden:
        return None
    if _DEFAULT_NAME.fullmatch(fold(grid.name)):
        table = _by_header(grid)
        return (table, 30) if table and table != "operations" else None
    # Such as "Week 12 - machines", as exports name their files.
    parts = re.findall(r"[^\W\d_]+", plain(grid.name))[-12:]
    runs = ["".join(parts[end - size : end]) for end in range(len(parts), 0, -1) for size in (3, 2, 1)]
    for table in filter(None, map(_TABLE_OF.get, runs)):
        if _by_header(grid) == table or (table.endswith("travel") and _by_header(grid) in (None, "travel")):
            return table, 20
    return None


def _by_header(grid: Grid) -> str | None:
    """The table whose header it has, with at least two columns."""
    headers = {table: find_header(grid, shape) for table, shape in SHAPES.items()}
    sizes = {table: len(h.columns) for table, h in headers.items() if not h.missing(SHAPES[table])}
    best = "operations" if "operations" in sizes else max(sizes, key=sizes.__getitem__, default=None)
    return best if best and sizes[best] > 1 else None


def _unnamed_operations(free: list[Grid], claims: Mapping[str, list[tuple[int, Grid]]]) -> list[Grid]:
    filled = [grid for grid in free if not grid.hidden and (grid.fault or any(leading_rows(grid)))]
    shape = SHAPES["operations"]
    headers = [(find_header(grid, shape), grid) for grid in filled]
    if fitting := [grid for header, grid in headers if not header.missing(shape)]:
        return fitting
    if len(filled or free) == 1:
        return filled or free
    # The likeliest of the rest, so that the message can name the column it lacks.
    claimed = [grid for rivals in claims.values() for _, grid in rivals]
    rest = [(len(header.columns), grid) for header, grid in headers if not _among(grid, claimed)]
    likeliest = max(rest, key=lambda pair: pair[0], default=None)
    return [likeliest[1]] if likeliest and (likeliest[0] > 1 or likeliest[1].fault) else []


def _why_ignored(grid: Grid, tables: Mapping[str, Grid]) -> str:
    absent = [table for table in TABLE_NAMES if table not in tables]
    hint = suggest(grid.name, absent)
    likely = hint[14:-2] if hint.startswith("did") else _by_header(grid)
    return f"; if it is the {likely} table, name it {likely!r}." if likely in absent else "."
