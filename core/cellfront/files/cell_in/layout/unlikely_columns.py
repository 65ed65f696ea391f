"""Columns whose title fits, and whose values do not."""

import re
from datetime import date

from cellfront.files.cell_in.choices import Choices
from cellfront.files.cell_in.layout.comparing import conflict
from cellfront.files.cell_in.parsing.grid import Cell, fold, is_blank, plain
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.questions import IGNORE, setting_key
from cellfront.files.cell_in.shapes import unfolding as un

_AMOUNTS = ("setup", "wait", "pinned", "quantity", "weight", "count", "buffer", "due", "release")
_DATE = re.compile(r"\d[-/.年]\d\d?[-/.月]\d|\d[ -][a-z]{3}[a-z]*[ -,]+\d|[a-z]{3} \d\d?, \d")


def drop_unlikely(table: Table, settings: Table | None, choices: Choices) -> None:
    header, rows = table.header, un.sample(table)
    for name in [name for name in _AMOUNTS if name in header.columns and not table.is_chosen(name)]:
        index = header.columns[name]
        filled = [row.at(index) for row in rows if not un.is_void(row.at(index))]
        loose = name in header.guessed or (name in ("setup", "wait", "count") and fold(header.cells[index]) != name)
        if loose and filled and not any(re.match(r"\W?\d", plain(cell)) or _is_date(cell) for cell in filled):
            table.assign(index, None)
        elif name in header.guessed and any(map(_is_date, filled)) and not _has_start(settings, choices):
            answers = {IGNORE: "it is ignored", name: f"it is the {name} date, counted from a start that you give"}
            table.doubt_column(index, answers, IGNORE, f"these may be {name} dates, but the cell has no start.")
    if {"job", "part"} <= header.columns.keys() and table.kind == "operations":
        _check_job_beside_part(table, rows)


def _check_job_beside_part(table: Table, rows: list[Row]) -> None:
    header = table.header
    job, part = header.columns["job"], header.columns["part"]
    if "part" in header.guessed and conflict(rows, job, part):
        table.assign(part, None)
    elif "job" in header.guessed and not header.guessed & {"part", "machine", "time"}:
        # The table can be read by its parts alone. The orders matter only where several are for one part.
        work = [(row.at(part), table.cell(row, "step"), table.cell(row, "machine")) for row in rows]
        if not conflict(rows, part, job):
            table.assign(job, None)
        elif len(set(work)) == len(work):
            answers = {IGNORE: "each part is made once", "job": "it names the orders"}
            table.doubt_column(job, answers, IGNORE, "one part has several of these.", conflict(rows, part, job))


def _is_date(cell: Cell) -> bool:
    return isinstance(cell, date) or bool(_DATE.search(plain(cell)[:60]))


def _has_start(settings: Table | None, choices: Choices) -> bool:
    rows = [row for row in settings.rows if not is_blank(settings.cell(row, "value"))] if settings else []
    names = [*choices.settings, *(settings.cell(row, "setting") for row in rows if settings)]
    return any(setting_key(name) == "start" for name in names)
