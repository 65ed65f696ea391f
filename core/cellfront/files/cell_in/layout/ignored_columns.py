"""Doubts about columns that are ignored although they look as if they mattered."""

import re
from collections.abc import Mapping

from cellfront.files.cell_in import hints, questions
from cellfront.files.cell_in.layout.step_column import rows_by_job, rows_by_step
from cellfront.files.cell_in.layout.step_links import check_several_routes, is_a_chain
from cellfront.files.cell_in.parsing.grid import fold, is_blank, is_number, plain, shown
from cellfront.files.cell_in.parsing.header import MOST_COLUMNS
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.parsing.titles import time_basis, unit_of
from cellfront.files.cell_in.questions import IGNORE
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.shapes.linked_tables import key_of
from cellfront.files.cell_in.vocabulary import SHAPES

_Concern = tuple[str, dict[str, str]]
"""What is wrong with ignoring a column, and the meanings that it could be given."""
_NO_EFFECT = ("0", "0.0", "0,0", "no", "false", "[]")
_PLAIN_UNITS = ("ms", "sec", "secs", "min", "mins", "hr", "hrs", "分钟", "小时")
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
        check_several_routes(table)
    if table.kind == "operations" and tables and "machines" not in tables and "travel" not in tables:
        _check_machine_names(table)


def _of_operations(table: Table, index: int, title: str, tables: Mapping[str, Table]) -> _Concern | None:
    if hints.LINKS.search(title):
        if is_a_chain(table, index):
            return None
        return "Cellfront does a job's steps in turn, and cannot link single steps.", {
            "after": "it names orders that must be complete first"
        }
    if _is_a_time(table, index, title) and not hints.SCALES.search(title):
        return _of_dates(table, index, title, tables) or ("this is a time that the plan leaves out.", _TIMES)
    if hints.VERSION.match(title) and any(len({r.at(index) for r in rows} - {""}) > 1 for rows in rows_by_job(table)):
        return "one job has rows for several of these, and they are merged into one route.", {}
    if hints.MACHINE_COUNT.search(title) and not _has_counts(tables) and _counts_more_machines(table, index):
        return "a name is one machine, unless the table machines gives it a count.", {}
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
    of_pieces = hints.QUANTITY.search(title) and not hints.MATERIAL.search(title)
    if of_pieces and (not counted or "per" in title) and _varies_from_one(table, index):
        return "this may be a number of pieces to make.", {} if counted else {"quantity": "it is the quantity"}
    return _of_dates(table, index, title, tables)


def _of_dates(table: Table, index: int, title: str, tables: Mapping[str, Table]) -> _Concern | None:
    for name, words in hints.DATES.items():
        lacking = not any(name in other for other in (table, *tables.values()))
        if lacking and words.search(title) and un.holds_amounts(row.at(index) for row in un.sample(table)):
            return f"no column is called {name!r}, and this may be it.", {name: f"it is the {name} time"}
    return None


def _has_counts(tables: Mapping[str, Table]) -> bool:
    return "machines" in tables and "count" in tables["machines"]


def _counts_more_machines(table: Table, index: int) -> bool:
    """More than the step has, that is. Programs also write down how many alternatives follow."""
    counts = ((key_of(step[0].at(index)), step) for rows in rows_by_job(table) for step in rows_by_step(table, rows))
    return any(count.isdecimal() and len(count) < 4 and int(count) > len(step) for count, step in counts)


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
    typed, rows = table.header.cells[index], un.sample(table)
    timed = hints.TIMED.search(title) or unit_of(typed) in _PLAIN_UNITS or re.search(r"\((h|s)\)", plain(typed))
    if not timed or hints.OUTCOME.search(title) or time_basis(typed) == 0:
        return False
    repeated = SHAPES["operations"].fits("time", typed) and _is_the_time_again(table, rows, index)
    return un.holds_amounts(row.at(index) for row in rows) and not repeated


def _is_the_time_again(table: Table, rows: list[Row], index: int) -> bool:
    """Perhaps in another unit, and rounded."""
    pairs = [(plain(row.at(index)), plain(table.cell(row, "time"))) for row in rows]
    numbers = [[float(text.replace(",", ".")) for text in pair] for pair in pairs if all(map(is_number, pair))]
    factors = (1, 60, 1 / 60, 3600, 1 / 3600) if numbers else ()
    return any(all(abs(own * factor - time) <= 0.01 * max(time, factor) for own, time in numbers) for factor in factors)


def _varies_from_one(table: Table, index: int) -> bool:
    percent = re.search("%|effici|oee|yield|率|grad", plain(table.header.cells[index]))
    ones = ("", "1", "1.00", "100%", *(["100"] if percent else []))
    return any(key_of(row.at(index)) not in ones for row in table.rows)


def _check_machine_names(table: Table) -> None:
    names = {table.cell(row, "machine"): row for row in reversed(table.rows)}
    for name, row in names.items():
        if not is_blank(name) and hints.NO_REAL_MACHINE.search(fold(name)):
            text = f"{shown(name)} becomes one machine that does one operation at a time, but may be none."
            table.doubt(questions.ODD_MACHINE, "machine", text, [row], "machine")
