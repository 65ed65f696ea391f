"""Doubts about columns and sheets that are ignored although they look as if they mattered."""

import re
from collections.abc import Mapping
from itertools import pairwise

from cellfront.errors import suggest
from cellfront.files.cell_in import hints, questions
from cellfront.files.cell_in.choices import Choices
from cellfront.files.cell_in.layout.headers import own_header, sheet_name, sheet_setting, table_of
from cellfront.files.cell_in.layout.sorting import by_header
from cellfront.files.cell_in.layout.step_column import rows_by_job
from cellfront.files.cell_in.parsing.findings import Findings
from cellfront.files.cell_in.parsing.grid import Grid, fold, is_blank, is_number, plain, shown
from cellfront.files.cell_in.parsing.header import MOST_COLUMNS, leading_rows
from cellfront.files.cell_in.parsing.matrix import is_matrix
from cellfront.files.cell_in.parsing.steps import step_code
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.parsing.titles import time_basis, unit_of
from cellfront.files.cell_in.questions import IGNORE
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.shapes.linked_tables import key_of
from cellfront.files.cell_in.vocabulary import SHAPES, TABLE_NAMES

_Concern = tuple[str, dict[str, str]]
"""What is wrong with ignoring a column, and the meanings that it could be given."""
_NO_EFFECT = ("0", "0.0", "0,0", "no", "false", "[]")
_TIMES = {"time": "it is the processing time", "setup": "it is a setup", "wait": "it is a wait after the step"}


def check_columns(table: Table, tables: Mapping[str, Table]) -> None:
    concern = {"operations": _of_operations, "jobs": _of_jobs, "machines": _of_machines}.get(table.kind, _of_others)
    for index in table.open_columns()[:MOST_COLUMNS]:
        if found := concern(table, index, fold(table.header.cells[index]), tables):
            rows = [
                row for row in table.rows if not un.is_void(row.at(index)) and plain(row.at(index)) not in _NO_EFFECT
            ]
            if rows:
                table.doubt_column(index, {IGNORE: "the plan ignores it", **found[1]}, IGNORE, found[0], rows)
    if table.kind == "operations" and "step" in table.header.columns and tables:
        _check_several_routes(table)
    if table.kind == "operations" and tables and "machines" not in tables and "travel" not in tables:
        _check_machine_names(table)


def _of_operations(table: Table, index: int, title: str, tables: Mapping[str, Table]) -> _Concern | None:
    if hints.LINKS.search(title):
        if _is_a_chain(table, index):
            return None
        return "Cellfront does a job's steps in turn, and cannot link single steps.", {
            "after": "it names orders that must be complete first"
        }
    if _is_a_time(table, index, title) and not hints.SCALES.search(title):
        return "this is a time that the plan leaves out.", _TIMES
    return _of_work(table, index, title, tables)


def _of_jobs(table: Table, index: int, title: str, tables: Mapping[str, Table]) -> _Concern | None:
    if hints.LINKS.search(title):
        return "this may link the orders.", {"after": "it names orders that must be complete first"}
    if hints.SETUP_SHEET.search(title) and _is_a_time(table, index, title):
        return "a setup counts only among the operations.", {}
    return _of_work(table, index, title, tables)


def _of_work(table: Table, index: int, title: str, tables: Mapping[str, Table]) -> _Concern | None:
    if hints.NO_MACHINE.search(title) and not re.search("cost|rate|price|note|成本", title):
        return "Cellfront plans machines and robots, not people or tools, so these may be booked twice.", {}
    if hints.PROGRESS.search(title):
        return "some of the work may be done already, but all of it is planned.", {
            "quantity": "it is the quantity to make"
        }
    if hints.SCALES.search(title) and _varies_from_one(table, index):
        return "this may change how long the work takes.", {}
    has_setups = "changeovers" in tables or any("setup" in other for other in tables.values())
    if hints.FAMILY.search(title) and has_setups and not any("family" in other for other in tables.values()):
        return "work of one kind may share a setup.", {"family": "it is the setup family"}
    counted = any("quantity" in other for other in (table, *tables.values()))
    if hints.QUANTITY.search(title) and (not counted or "per" in title) and _varies_from_one(table, index):
        return "this may be a number of pieces to make.", {} if counted else {"quantity": "it is the quantity"}
    return None


def _of_machines(table: Table, index: int, title: str, _: Mapping[str, Table]) -> _Concern | None:
    if hints.STATUS.search(title) and any(hints.OUT_OF_USE.match(fold(row.at(index))) for row in table.rows):
        return "a machine that is out of use gets work all the same, unless the table unavailable lists it.", {}
    if hints.CALENDAR.search(title):
        return "machines work at all times, unless the table unavailable says otherwise.", {}
    if hints.CAPACITY.search(title) and _varies_from_one(table, index):
        return "a machine does one operation at a time.", {"count": "it is the number of such machines"}
    if (hints.SCALES.search(title) and _varies_from_one(table, index)) or _is_a_time(table, index, title):
        return "this may change how long the work takes.", {}
    if hints.PEOPLE.search(title) and not re.search("cost|rate|成本", title):
        return "Cellfront plans machines and robots, not people, so these may be booked twice.", {}
    return None


def _of_others(table: Table, index: int, title: str, _: Mapping[str, Table]) -> _Concern | None:
    if table.kind == "robots" and (hints.CAPACITY.search(title) or "speed" in title) and _varies_from_one(table, index):
        return "a robot carries one job, in the times of the travel table.", {}
    if table.kind == "tariff" and hints.DAY.match(title):
        return "a price holds from its time on, on whatever day; write the date with the time.", {}
    return None


def _is_a_time(table: Table, index: int, title: str) -> bool:
    typed = table.header.cells[index]
    timed = (
        hints.TIMED.search(title)
        or unit_of(typed) not in ("", "m", "w", "kw", "d", "h", "s")
        or re.search(r"\((h|s)\)", plain(typed))
    )
    if not timed or hints.OUTCOME.search(title) or time_basis(typed) == 0:
        return False
    rows = un.sample(table)
    # The same time in other units, or once more, leaves nothing out.
    repeats = (
        any(_is_proportional(table, rows, index, name) for name in _TIMES if name in table) and unit_of(typed) != ""
    )
    return un.holds_amounts(row.at(index) for row in rows) and not (
        repeats and SHAPES["operations"].fits("time", typed)
    )


def _is_proportional(table: Table, rows: list[Row], index: int, column: str) -> bool:
    pairs = [(plain(row.at(index)), plain(table.cell(row, column))) for row in rows]
    numbers = [
        (float(a.replace(",", ".")), float(b.replace(",", "."))) for a, b in pairs if is_number(a) and is_number(b)
    ]
    return bool(numbers) and any(
        all(abs(a * factor - b) <= 0.02 * max(b, factor) for a, b in numbers)
        for factor in (1, 60, 1 / 60, 3600, 1 / 3600)
    )


def _varies_from_one(table: Table, index: int) -> bool:
    percent = re.search("%|effici|oee|yield|率|grad", plain(table.header.cells[index]))
    ones = ("", "1", "1.00", "100%", *(["100"] if percent else []))
    return any(key_of(row.at(index)) not in ones for row in table.rows)


def _is_a_chain(table: Table, index: int) -> bool:
    """Whether each step's link is just to its neighbour in the route, as Cellfront takes it anyway."""
    for rows in rows_by_job(table):
        steps: dict[object, list[Row]] = {}
        for row in rows:
            steps.setdefault(
                step_code(table.cell(row, "step")) or plain(table.cell(row, "step")) or row.number, []
            ).append(row)
        ordered = [[], *steps.values(), []]
        own = [
            n
            for n in range(len(table.header.cells))
            if n != index and not hints.LINKS.search(fold(table.header.cells[n]))
        ]
        ahead = bool(re.search("success|next|nachfolger|后", fold(table.header.cells[index])))
        for step, neighbour in pairwise(ordered[1:]) if ahead else ((b, a) for a, b in pairwise(ordered[:-1])):
            link = key_of(plain(step[0].at(index)).strip("[]'\""))
            nothing = un.is_void(link) or (link == "0" and not neighbour)
            if (nothing and neighbour and any(not un.is_void(row.at(index)) for row in rows)) or (
                not nothing and not any(key_of(row.at(n)) == link for row in neighbour for n in own)
            ):
                return False
    return True


def _check_machine_names(table: Table) -> None:
    names = {table.cell(row, "machine"): row for row in reversed(table.rows)}
    for name, row in names.items():
        if not is_blank(name) and hints.NO_REAL_MACHINE.search(fold(name)):
            text = f"{shown(name)} becomes one machine that does one operation at a time, but may be none."
            table.doubt(questions.ODD_MACHINE, "machine", text, [row], "machine")


def _check_several_routes(table: Table) -> None:
    """A job whose steps begin again may be two routes, told apart by a column such as a version."""
    for rows in rows_by_job(table):
        codes = [step_code(table.cell(row, "step")) for row in rows]
        again = next(
            (n for n in range(1, len(codes)) if codes[n] is not None and codes[n] == codes[0] != codes[n - 1]), None
        )
        if again is None or again + 1 == len(rows):
            continue
        for index in table.open_columns()[:60]:
            before, after = (
                {plain(row.at(index)) for row in rows[:again]},
                {plain(r.at(index)) for r in rows[again : again + 2]},
            )
            if len(before) == len(after) == 1 and before != after:
                answers = {
                    IGNORE: "the routes are merged, and their machines are alternatives",
                    "job": "it names the job",
                }
                text = "a job's steps begin again where this changes, so these may be several routes."
                table.doubt_column(index, answers, IGNORE, text, rows[again - 1 : again + 2])
                return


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
    if hint.startswith("did") and (headed or is_matrix(own_header(grid, "travel"))):
        return hint[14:-2]
    if is_matrix(own_header(grid, "travel")) or headed == "travel":
        return (
            next((kind for kind in ("travel", "changeovers") if kind in absent), None)
            if not hints.SETUP_SHEET.search(name)
            else None
        )
    # Working hours have the columns of downtime, and mean the opposite.
    if hints.NO_MACHINE.search(name) or (
        headed == "unavailable" and re.search("shift|calendar|schicht|班|日历|^availab", name)
    ):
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
