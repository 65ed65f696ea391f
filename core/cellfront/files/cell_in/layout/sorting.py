"""Which sheet or file is which table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from cellfront.files.cell_in import hints, questions
from cellfront.files.cell_in.choices import Choices
from cellfront.files.cell_in.layout.headers import is_filled, own_header, sheet_name, sheet_setting, table_of, titles_of
from cellfront.files.cell_in.parsing.findings import Findings, listing
from cellfront.files.cell_in.parsing.grid import Grid, fold, is_number, plain
from cellfront.files.cell_in.parsing.header import Header
from cellfront.files.cell_in.parsing.matrix import is_matrix
from cellfront.files.cell_in.parsing.titles import readings
from cellfront.files.cell_in.shapes.matrix_pair import Pair, find_pair
from cellfront.files.cell_in.shapes.unfolding import Known
from cellfront.files.cell_in.shapes.wide import from_wide
from cellfront.files.cell_in.vocabulary import SHAPES, TABLE_NAMES

_TABLE_OF = {word: table for table, known in TABLE_NAMES.items() for word in known}
_DEFAULT_NAME = re.compile(r"(sheet|table|tabelle|feuil|hoja|工作表|表)\d*")
_TAILS = re.compile(r"(table|list|sheet|data|info|master|liste|daten|信息表|信息|列表|清单|数据|矩阵|matrix|表)$")
_OPERATIONS = SHAPES["operations"]
_BY_HAND, _BY_A_WORD, _BY_HEADER, _BY_GUESS = 0, 20, 30, 40
"""How loosely a sheet claims a table. A name of the table lies between the first two."""

_Claims = dict[str, list[tuple[int, Grid]]]


@dataclass
class Sheets:
    tables: dict[str, Grid] = field(default_factory=dict)
    spare: list[Grid] = field(default_factory=list)
    """Those that are no table, unless they turn out to add to one."""
    dismissed: list[Grid] = field(default_factory=list)
    """Those that the user told to ignore."""
    matrices: Pair | None = None
    """Of machines and of times, where these are the operations."""
    per_job: list[Grid] = field(default_factory=list)
    """The operations, where each job has a sheet."""


def sort_grids(grids: Sequence[Grid], choices: Choices, findings: Findings) -> Sheets:
    sheets, claims = Sheets(), _Claims()
    answers = {id(grid): _answer(grid, choices, findings) for grid in grids}
    free = [grid for grid in grids if answers[id(grid)] is None]
    for grid in grids:
        if answers[id(grid)] == questions.IGNORE:
            sheets.dismissed.append(grid)
        elif table := answers[id(grid)]:
            claims.setdefault(table, []).append((_BY_HAND, grid))
        elif claim := _claim(grid):
            claims.setdefault(claim[0], []).append((claim[1], grid))
    operations = _operations(free, claims, sheets)
    claims = {table: [claim for claim in rivals if claim[1] not in operations] for table, rivals in claims.items()}
    claims["operations"] = [(0, grid) for grid in operations[: 1 if sheets.matrices or sheets.per_job else None]]
    for table, rivals in claims.items():
        best = [grid for rank, grid in rivals if rank == min(rank for rank, _ in rivals)]
        # "Due dates" and "Priorities" add up. Two with one header are rivals.
        if len(best) > 1 and (table != "jobs" or titles_of(best[0]) == titles_of(best[1])):
            _ask_which(table, best, findings)
        if best and (rivals[0][0] != _BY_GUESS or len(rivals) > 1 or _confirm_orders(best[0], findings)):
            sheets.tables[table] = best[0]
    taken = [*sheets.tables.values(), *operations, *sheets.dismissed]
    sheets.spare = [grid for grid in grids if grid not in taken and is_filled(grid)]
    if "operations" not in sheets.tables:
        findings.problem(
            f"there is no operations table among {listing(grid.name for grid in grids) or 'the files'}; "
            "name a sheet or file 'operations' and give it the columns job, machine and time.",
            questions.which_sheet("operations", {sheet_setting(g): g.place for g in grids if is_filled(g)}),
        )
    return sheets


def _answer(grid: Grid, choices: Choices, findings: Findings) -> str | None:
    if grid.place in choices.tables:
        return choices.tables[grid.place] or questions.IGNORE
    former = [name for name, titles in choices.headers.items() if list(titles) == titles_of(grid)]
    # Sheets that had the same header can only be told apart by name.
    unnamed = len(former) == 1 and (_claim(grid) or (None, _BY_GUESS))[1] >= _BY_A_WORD
    names = [sheet_name(grid), *(former if unnamed else ())]
    return next(filter(None, (findings.answer(f"sheet.{name}") for name in names)), None)


def _ask_which(table: str, grids: list[Grid], findings: Findings) -> None:
    places = " and ".join(grid.place for grid in grids[:5])
    question = questions.which_sheet(table, {sheet_setting(grid): grid.place for grid in grids})
    findings.problem(f"{places} could each be the {table} table; name only one of them {table!r}.", question)


def _confirm_orders(grid: Grid, findings: Findings) -> bool:
    question = questions.what_sheet(sheet_setting(grid), sheet_name(grid), "jobs")
    text = "its name does not say so, but it has the columns of orders."
    return table_of(grid, "jobs", Choices(), findings).doubt(question, "jobs", text) == "jobs"


def _claim(grid: Grid) -> tuple[str, int] | None:
    """The table that the grid's name stands for, and how loosely."""
    if not is_filled(grid):
        # An empty sheet is one that was not filled in, but an empty file is an export that failed.
        return (fold(grid.name), 1) if grid.separator and fold(grid.name) in TABLE_NAMES else None
    for rank, (word, _) in enumerate(readings(grid.name) + readings(grid.file_name)):
        if (table := _TABLE_OF.get(word) or _TABLE_OF.get(_TAILS.sub("", word))) and (
            table != "changeovers" or word == table or _has_changeovers(grid)
        ):
            return table, 1 + 2 * rank + (word != fold(table))
    if grid.hidden:
        return None
    name, table = fold(sheet_name(grid)), by_header(grid)
    if hints.SETUP_SHEET.search(name) and _has_changeovers(grid):
        return "changeovers", _BY_A_WORD
    if _DEFAULT_NAME.fullmatch(fold(grid.name)):
        return (table, _BY_HEADER) if table and table != "operations" else None
    # Such as "Week 12 - machines", as exports name their files.
    parts = re.findall(r"[^\W\d_]+", plain(grid.name))[-12:]
    runs = ["".join(parts[end - size : end]) for end in range(len(parts), 0, -1) for size in (3, 2, 1)]
    for named in filter(None, map(_TABLE_OF.get, runs)):
        if table == named or (named.endswith("travel") and table in (None, "travel")):
            return named, _BY_A_WORD
    if table == "jobs" and not hints.ASIDE_SHEET.search(name):
        columns = own_header(grid, "jobs").columns.keys()
        if hints.ORDER_SHEET.search(name) and not {"machine", "time"} & own_header(grid, "operations").columns.keys():
            return "jobs", _BY_HEADER
        if {"part", "quantity"} <= columns and {"job", "due"} & columns:
            return "jobs", _BY_GUESS
    return None


def _has_changeovers(grid: Grid) -> bool:
    header = own_header(grid, "changeovers")
    if not is_matrix(header):
        return not header.missing(SHAPES["changeovers"])
    return header.row == own_header(grid, "operations").row or not any(map(is_number, header.cells))


def by_header(grid: Grid) -> str | None:
    """The table whose header it has, with at least two columns."""
    headers = {table: own_header(grid, table) for table in SHAPES}
    sizes = {table: len(h.columns) for table, h in headers.items() if _is_headed(h, table)}
    best = "operations" if "operations" in sizes else max(sizes, key=sizes.__getitem__, default=None)
    return best if best and sizes[best] > 1 else None


def _is_headed(header: Header, table: str) -> bool:
    # Settings without a header begin above the first row, or have no titles.
    return not header.missing(SHAPES[table]) and not is_matrix(header) and any(header.cells)


def _operations(free: list[Grid], claims: _Claims, sheets: Sheets) -> list[Grid]:
    """The grid of the operations, or the rivals for it, or the grids that hold them together."""
    ranked = sorted(claims.get("operations", []), key=lambda claim: claim[0])
    if by_hand := [grid for rank, grid in ranked if rank == _BY_HAND]:
        sheets.matrices = None if any(map(_is_long, by_hand)) else find_pair(by_hand)
        return by_hand
    named = [grid for _, grid in ranked]
    others = [grid for table, rivals in claims.items() for _, grid in rivals if table not in ("jobs", "machines")]
    filled = [grid for grid in free if not grid.hidden and is_filled(grid)]
    inputs = [grid for grid in filled if not hints.ASIDE_SHEET.search(fold(grid.name))] or filled
    if long := [(rank, grid) for rank, grid in ranked if _is_long(grid)]:
        return [grid for rank, grid in long if rank == long[0][0]]
    if not named and (found := [grid for grid in inputs if _is_long(grid)]):
        return found
    candidates = [grid for grid in inputs if grid in named or grid not in others]
    if matrices := find_pair(candidates):
        sheets.matrices = matrices
        return [matrices.times.block.grid, matrices.machines.block.grid]
    if per_job := _sheets_per_job(candidates):
        sheets.per_job = per_job
        return per_job
    if named:
        return [max(named, key=lambda grid: (_is_wide(grid), bool({"job", "part"} & _columns(grid))))]
    if len(filled or free) == 1:
        return filled or free
    return _likeliest(candidates, [grid for rivals in claims.values() for _, grid in rivals], filled)


def _likeliest(candidates: list[Grid], claimed: list[Grid], filled: list[Grid]) -> list[Grid]:
    unclaimed = [grid for grid in candidates if grid not in claimed]
    likely = [grid for grid in unclaimed if not hints.NO_TIMES_SHEET.search(fold(grid.name))]
    if wide := [grid for grid in likely if _is_wide(grid)] or [grid for grid in candidates if _is_wide(grid)][:1]:
        return [grid for grid in wide if hints.TIMED.search(fold(grid.name))] or wide
    if long := [grid for grid in filled if _is_long(grid)]:
        return long

    def merit(grid: Grid) -> tuple[int, int]:
        return len({"machine", "time"} & _columns(grid)), len(_columns(grid))

    # The likeliest of the rest, so that the message can name the column it lacks.
    best = max(unclaimed, key=merit, default=None)
    return [best] if best and (len(_columns(best)) > 1 or best.fault) else []


def _columns(grid: Grid) -> set[str]:
    return set(own_header(grid, "operations").columns)


def _is_long(grid: Grid) -> bool:
    return not own_header(grid, "operations").missing(_OPERATIONS)


def _is_wide(grid: Grid) -> bool:
    """Whether some shape would make operations of its first rows."""
    table = table_of(replace(grid, rows=grid.rows[:60], headers={}), "operations", Choices(), Findings())
    try:
        return from_wide(table, Known()) is not None
    except ValueError:
        return False


def _sheets_per_job(grids: list[Grid]) -> list[Grid]:
    routes = [g for g in grids if {"machine", "time"} <= _columns(g) and not {"job", "part"} & _columns(g)]
    alike = [grid for grid in routes if _columns(grid) == _columns(routes[0])]
    return alike if len(alike) > 1 else []
