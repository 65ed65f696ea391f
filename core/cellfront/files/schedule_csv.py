"""A schedule as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import get_args

from cellfront.collector import without_collections
from cellfront.errors import InputError, suggest
from cellfront.files.cell_in import lexicon
from cellfront.files.cell_in.applying.headers import header_at
from cellfront.files.cell_in.applying.leaving_out import drop_remarks, drop_repeated_headers
from cellfront.files.cell_in.applying.sheets import check_overflow
from cellfront.files.cell_in.archive import read_bytes
from cellfront.files.cell_in.findings import Findings, UnreadableError, listing
from cellfront.files.cell_in.mapping.columns import Column
from cellfront.files.cell_in.parsing.delimited import FORMULA_SIGNS, split_text
from cellfront.files.cell_in.parsing.grid import Cell, Grid, Row, fold, is_blank, plain, shown, text_of
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.numbers import parse_number
from cellfront.files.cell_in.parsing.spreadsheet import is_workbook, workbook_grids
from cellfront.files.cell_in.parsing.titles import BRACKETS
from cellfront.files.cell_in.table import Table
from cellfront.files.text import decode_own
from cellfront.model.instance import Instance
from cellfront.model.schedule import Activity, Kind, Schedule

COLUMNS = ("job", "step", "activity", "resource", "from", "to", "start", "end")
_MEANINGS = lexicon.keywords("schedule_column", str)
_KINDS: dict[str, Kind] = {kind: kind for kind in get_args(Kind)}


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV in which numbers read back exactly and no text can run as a formula."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_field, header))
    # Most values come again and again.
    field = lru_cache(maxsize=None, typed=True)(_field)
    writer.writerows(map(field, row) for row in rows)
    return buffer.getvalue()


def _field(value: object) -> object:
    if isinstance(value, str):
        return "'" + value if value.lstrip().startswith(FORMULA_SIGNS) else value
    if isinstance(value, datetime):
        return str(value)
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else value


def wall_clock(instance: Instance, time: float) -> datetime | None:
    """The clock time in the zone of `start`, without the zone, which spreadsheets cannot hold."""
    clock = instance.clock(time)
    return clock and clock.replace(tzinfo=None, microsecond=0)


def schedule_rows(instance: Instance, schedule: Schedule) -> tuple[list[str], list[list[object]]]:
    """The header and the rows in order of start, with clock times as date-times."""
    header = list(COLUMNS)
    activities = sorted(schedule.activities, key=lambda row: row.start)
    rows: list[list[object]] = [list(activity) for activity in activities]
    if instance.start is not None:
        header += ["start_clock", "end_clock"]
        clock = cache(partial(wall_clock, instance))
        for row, activity in zip(rows, activities, strict=True):
            row += [clock(activity.start), clock(activity.end)]
    if schedule.replanned_at is not None:
        header.append("replanned_at")
        rows = [[*row, schedule.replanned_at] for row in rows]
    return header, rows


@without_collections()
def schedule_csv(instance: Instance, schedule: Schedule) -> str:
    return csv_text(*schedule_rows(instance, schedule))


def read_schedule(path: str | Path, *, encoding: str | None = None, instance: Instance | None = None) -> Schedule:
    """Read a schedule from a CSV file or a schedule workbook."""
    data = read_bytes(path)
    try:
        return parse_schedule(data, encoding=encoding, instance=instance)
    except InputError as error:
        raise error.within(Path(path).name) from None


def parse_schedule(data: bytes, *, encoding: str | None = None, instance: Instance | None = None) -> Schedule:
    """Rows that can be read are kept however wrong they are, for the checker to judge.

    With `instance`, names that a spreadsheet has changed (007 to 7) get the cell's spelling back.
    """
    findings = Findings()
    table = max((_table(grid, findings) for grid in _grids(data, encoding)), key=lambda t: len(t.index), default=None)
    if table is None or table.grid.fault or not table.grid.filled:
        raise InputError((table and table.grid.fault) or f"it is empty; a schedule starts with {','.join(COLUMNS)}.")
    _check_header(table)
    drop_repeated_headers(table)
    drop_remarks(table, "job", lambda row: not is_blank(table.cell(row, "activity")))
    reader = _RowReader(table, instance)
    activities = [reader.activity(row) for row in table.rows]
    replans = {
        table.read(row, "replanned_at", reader.time)
        for row in table.rows
        if not is_blank(table.cell(row, "replanned_at"))
    } - {None}
    if len(replans) > 1:
        table.problem(None, "replanned_at", "it holds different times; give the same one in every row.")
    findings.raise_problems()
    return Schedule(tuple(filter(None, activities)), next(iter(replans), None))


def _table(grid: Grid, findings: Findings) -> Table:
    """Under the row that names the most columns. Of two titles for one, the usual one counts."""

    def columns(row: Row) -> dict[str, int]:
        titles = [fold(BRACKETS.sub("", plain(cell)[:200])) for cell in row.cells]
        return {_MEANINGS[title]: titles.index(title) for title in reversed(_MEANINGS) if title in titles}

    top = max(grid.leading, key=lambda row: len(columns(row)), default=Row(0, []))
    table = Table(grid, "schedule", header_at(grid, top.number), findings)
    table.set_meanings({index: Column(column) for column, index in columns(top).items()})
    return table


def _check_header(table: Table) -> None:
    titles, top = table.header.titles, Row(table.header.last, [])
    found = listing(text_of(title)[:40] for title in titles if not is_blank(title))
    for column in (column for column in COLUMNS if column not in table):
        table.problem(top, None, f"no column {column!r} in the header ({found}); add or rename one.")
    for column, first in table.index.items():
        for twin in (index for index in table.spare_columns() if fold(titles[index]) == fold(titles[first])):
            if any(row.at(twin) != row.at(first) for row in table.rows):
                both = f"{table.column_name(first)} and {table.column_name(twin)}"
                table.problem(top, None, f"{both} could both be {column!r}; rename or remove one of them.")
    table.findings.raise_problems()
    check_overflow(table, table.untitled_columns)


def _grids(data: bytes, encoding: str | None) -> list[Grid]:
    if is_workbook(data):
        return workbook_grids(data)
    return [Grid("", "", *split_text(decode_own(data, encoding), _MEANINGS))]


class _RowReader:
    def __init__(self, table: Table, instance: Instance | None) -> None:
        self._table = table
        self._jobs = Names(job.name for job in instance.jobs) if instance else Names()
        self._others = Names([instance.station, *(r.name for r in instance.with_calendars)] if instance else ())

    def activity(self, row: Row) -> Activity | None:
        table = self._table
        job, step = table.read(row, "job", text_of), table.read(row, "step", self._step)
        kind, resource = table.read(row, "activity", _kind), table.read(row, "resource", text_of)
        start, end = table.read(row, "start", self.time), table.read(row, "end", self.time)
        if job is None or step is None or kind is None or resource is None or start is None or end is None:
            return None
        names = resource, text_of(table.cell(row, "from")), text_of(table.cell(row, "to"))
        resource, origin, destination = (self._others.find(name) or name for name in names)
        return Activity(self._jobs.find(job) or job, step, kind, resource, origin, destination, start, end)

    def time(self, cell: Cell) -> float:
        # Times are saved without thousands separators, so the sign in 1,250 is the decimal mark.
        return parse_number(cell, lambda text: text[-4])

    def _step(self, cell: Cell) -> int:
        step = self.time(cell)
        if not step.is_integer():
            raise UnreadableError(f"{shown(cell)} is not a whole number; steps count 1, 2, 3.")
        return int(step)


def _kind(cell: Cell) -> Kind:
    kind = _KINDS.get(text_of(cell)) or _KINDS.get(fold(cell))
    if kind is None:
        raise UnreadableError(f"{shown(cell)} is not an activity; {suggest(text_of(cell), _KINDS)}")
    return kind
