"""Columns whose title fits, and whose values do not."""

import re
from collections.abc import Mapping

from cellfront.files.cell_in import lexicon
from cellfront.files.cell_in.applying.grouping import rows_by_job, sample
from cellfront.files.cell_in.guessing.comparing import conflict, looks_like_a_date
from cellfront.files.cell_in.guessing.draft import Draft
from cellfront.files.cell_in.guessing.people import check_needs
from cellfront.files.cell_in.guessing.quantities import number_in
from cellfront.files.cell_in.guessing.titles import unit_of
from cellfront.files.cell_in.mapping.columns import IGNORE, own_column
from cellfront.files.cell_in.mapping.given import is_own_workbook
from cellfront.files.cell_in.parsing.grid import Cell, Row, fold, is_blank, plain
from cellfront.files.cell_in.parsing.kinds import YES_NO, holds_amounts, is_void
from cellfront.files.cell_in.parsing.numbers import SECONDS

_AMOUNTS = (
    "setup",
    "wait",
    "pinned",
    "quantity",
    "weight",
    "count",
    "buffer",
    "due",
    "release",
    "per",
    "outside",
    "done",
)
_FLAGS = ("outside", "done", "unlimited")
_LARGEST_BATCH = 1000
"""A larger number that is the same for all of an order's steps is rather the number of its batch."""


def drop_unlikely(table: Draft, sheets: Mapping[str, list[Draft]]) -> None:
    rows = sample(table)
    if is_own_workbook(table.findings):
        return
    for meaning in (meaning for meaning in (*_AMOUNTS, "unlimited") if table.is_guessed(meaning)):
        _check_amounts(table, meaning, [cell for cell in table.cells(meaning, rows) if not is_void(cell)])
    check_needs(table, sheets)
    if table.kind == "operations":
        _check_time(table)
        _check_line(table)
        _check_batch(table, rows, counted=any("quantity" in other for other in (table, *sheets.get("jobs", ()))))
    if table.kind == "operations" and "job" in table.index and "part" in table.index:
        _check_job_beside_part(table, rows)


def _check_amounts(table: Draft, meaning: str, filled: list[Cell]) -> None:
    index, loose = table.index[meaning], table.is_loose(meaning)
    title = table.title_at(index)
    has_numbers = any(re.match(r"\W?\d", plain(cell)) or looks_like_a_date(cell) for cell in filled)
    other_title = loose or (meaning in ("setup", "wait", "count") and fold(title) != meaning)
    if meaning in (*_FLAGS, "per"):
        is_flag = meaning in _FLAGS and all(plain(cell) in YES_NO for cell in filled)
        amounts = holds_amounts(cell.rstrip("% ") if isinstance(cell, str) else cell for cell in filled)
        if not is_flag and (meaning == "unlimited" or not amounts):
            table.assign(index, None)
    elif other_title and filled and not has_numbers:
        table.assign(index, None)
    elif loose and any(map(looks_like_a_date, filled)) and table.findings.answer("start") is None:
        answers = {IGNORE: "it is ignored", meaning: f"it is the {meaning} date, counted from a start that you give"}
        text = f"these may be {meaning} dates, but the cell has no start; give one with --set start=today."
        table.doubt_column(index, answers, IGNORE, text)
    elif meaning in ("buffer", "count") and unit_of(title) in SECONDS and filled:
        answers = {IGNORE: "it is ignored", meaning: f"it is the {meaning} all the same"}
        table.doubt_column(
            index, answers, IGNORE, f"this is a time, and {meaning!r} is a number of places or machines."
        )


def _check_time(table: Draft) -> None:
    titles = table.header.titles
    # Beside a month or a weekday, "hour" is that of the day.
    is_a_date_part = [lexicon.is_phrase(title, "part_of_a_date") for title in titles[:60]]
    if (
        table.is_guessed("time")
        and sum(is_a_date_part) > 1
        and lexicon.is_phrase(table.title("time"), "part_of_a_date")
    ):
        table.assign(table.index["time"], None)
    table.closed.update(index for index, is_part in enumerate(is_a_date_part) if is_part and sum(is_a_date_part) > 1)
    for index in table.open_columns() if table.is_chosen("time") else ():
        if (own := own_column(table.kind, titles[index])) and own.meaning == "time":
            answers = {"time": "the two add up", IGNORE: "it is ignored"}
            table.doubt_column(index, answers, "time", f"{table.title('time')!r} is a time too.")


def _check_line(table: Draft) -> None:
    """A column "line" may be a production line, or the line of the order."""
    if not table.is_guessed("machine") or not fold(table.title("machine")).startswith("line"):
        return
    routes = [rows for rows in rows_by_job(table, most=100) if len(rows) > 1]
    if routes and all(len(set(table.cells("machine", rows))) == 1 for rows in routes):
        answers = {"machine": "it is the machine", IGNORE: "it is something else"}
        text = "it is the same for all steps of a job, as the line of an order would be."
        table.doubt_column(table.index["machine"], answers, "machine", text, routes[0])


def _check_batch(table: Draft, rows: list[Row], *, counted: bool) -> None:
    """A column "batch" may name the job, or number its batch, or say how many pieces a time is for."""
    index = next((n for n, title in enumerate(table.header.titles[:60]) if fold(title) == "batch"), None)
    if index is None or index in table.chosen:
        return
    sizes = [number_in(cell) for cell in table.cells(index, rows) if not is_blank(cell)]
    is_size = counted and bool(sizes) and None not in sizes
    has_gaps = len(sizes) < len(rows)
    if table.index.get("job") != index:
        varies = any(len(set(table.cells(index, of_job))) > 1 for of_job in rows_by_job(table, most=100))
        is_size = is_size and (has_gaps or varies or min(filter(None, sizes), default=0) < _LARGEST_BATCH)
        table.assign(index, "batch" if is_size else None)
    elif is_size and "part" in table and "quantity" not in table:
        table.assign(index, "batch")


def _check_job_beside_part(table: Draft, rows: list[Row]) -> None:
    job, part = table.index["job"], table.index["part"]
    if table.is_loose("part") and conflict(rows, job, part):
        table.assign(part, None)
    elif table.is_loose("job") and not any(map(table.is_loose, ("part", "machine", "time"))):
        # The table can be read by its parts alone. The orders matter only where several are for one part.
        work = [(row.at(part), table.cell(row, "step"), table.cell(row, "machine")) for row in rows]
        if table.missing() or table.chosen:
            return
        if not conflict(rows, part, job):
            table.assign(job, None)
        elif len(set(work)) == len(work):
            answers = {IGNORE: "each part is made once", "job": "it names the orders"}
            table.doubt_column(job, answers, IGNORE, "one part has several of these.", conflict(rows, part, job))
