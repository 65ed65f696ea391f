"""Names, amounts and times in a cell's tables, read with what the other tables and the settings settle."""

import re
from collections.abc import Callable, Mapping
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import TypeVar

from cellfront.files.cell_in import lexicon
from cellfront.files.cell_in.findings import UnreadableError
from cellfront.files.cell_in.mapping import questions
from cellfront.files.cell_in.mapping.answers import as_option
from cellfront.files.cell_in.mapping.given import parse_keyword
from cellfront.files.cell_in.meaning import units
from cellfront.files.cell_in.meaning.conventions import Conventions
from cellfront.files.cell_in.parsing.dates import (
    is_no_date,
    number_as_date,
    parse_date,
    parse_time_of_day,
)
from cellfront.files.cell_in.parsing.grid import Broken, Cell, Row, is_blank, plain, shown, text_of
from cellfront.files.cell_in.parsing.kinds import is_nothing
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.numbers import (
    KILOWATTS,
    SECONDS,
    convert,
    has_colons,
    parse_number,
    parse_seconds,
)
from cellfront.files.cell_in.parsing.titles import is_clock_unit, is_unit
from cellfront.files.cell_in.table import Table
from cellfront.model.clock import differ_by_daylight_saving
from cellfront.model.limits import MAX_NAME_LENGTH, MAX_NUMBER

_T = TypeVar("_T")
_FAILED_FORMULAS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!")
_CONTROL_CHARACTER = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_AMOUNT_WITH_UNIT = re.compile(r"([^\d.,+-]{0,5})([-+]?[\d.,](?:[\d.,' ]*\d)?(?:e[-+]?\d+)?)(\D{0,20})")
_PIECES = re.compile(rf"(?<=\d) ?({lexicon.either('piece')}|{lexicon.either('bulk')}|x)\.?$")
_OPTIONAL_DATES = ("due", "release", "pinned")
NEEDS_START = "give it with --set start='2026-03-02 06:00' or --set start='today 06:00', or as the setting 'start'."


def parse_name(cell: Cell) -> str:
    name = text_of(cell)
    if isinstance(cell, Broken):
        raise UnreadableError(cell.complaint())
    if isinstance(cell, date | time | timedelta):
        raise UnreadableError(f"a date or time ({name}) is no name; format the column as text and retype it.")
    if len(name) > MAX_NAME_LENGTH:
        raise UnreadableError(f"the name is longer than {MAX_NAME_LENGTH} characters; shorten it.")
    if _CONTROL_CHARACTER.search(name):
        raise UnreadableError(f"{shown(cell)} holds a control character; retype it.")
    return name


def read_name(table: Table, row: Row, column: str) -> str | None:
    name = table.read(row, column, parse_name)
    if name in _FAILED_FORMULAS and table.grid.separator:
        table.problem(row, column, f"{name} is a failed formula, not a name; mend it.")
        return None
    return name


def match_name(table: Table, name: str, known: Names, *, as_number: bool = True) -> str | None:
    found = known.find(name, as_number=as_number)
    if found not in (None, name):
        table.note(f"took {name!r} as {found!r}.")
    return found


class Values(Conventions):
    """Reads numbers and times. Each method records a problem and returns None where it cannot."""

    def __init__(self, tables: Mapping[str, Table]) -> None:
        super().__init__(tables.values())
        self.unit: float = SECONDS["min"]
        """The seconds in the cell's time unit."""
        self.start: datetime | None = None
        self.speed: float | None = None
        """Of the robots, in metres a second."""
        self._money = units.Money()
        self._read: dict[tuple[object, ...], float] = {}

    def number(self, table: Table, row: Row, column: str) -> float | None:
        return table.read(row, column, partial(self._number, table))

    def peek(self, table: Table, cell: Cell) -> float | None:
        """The number, if it is one. Nothing is recorded."""
        try:
            return parse_number(cell, lambda _: self.decimal_mark or next(iter(sorted(self._marks(table))), "."))
        except UnreadableError:
            return None

    def amount(self, table: Table, row: Row, column: str) -> float | None:
        return table.read(row, column, lambda cell: _in_range(self._number(table, cell), cell))

    def pieces(self, table: Table, row: Row, column: str) -> float | None:
        """A quantity, which may be a fraction."""

        def parse(cell: Cell) -> float:
            number = self._count(table, column, cell)
            if number is None or number < 0:
                raise UnreadableError(
                    f"{shown(cell)} is no {column if column == 'quantity' else 'number of pieces'}; use a number."
                )
            return number

        return self._read_once(table, row, column, parse)

    def whole(self, table: Table, row: Row, column: str, *, least: int, otherwise: str = "") -> int | None:
        """A count. `otherwise` is a word that may stand in its place."""

        def parse(cell: Cell) -> int:
            number = self._count(table, column, cell)
            if number is None or number < least or not number.is_integer():
                what = "number of places" if column == "buffer" else "whole number" if column == "value" else column
                mend = f"use a whole number from {least} up" + (f", or {otherwise}" if otherwise else "")
                raise UnreadableError(f"{shown(cell) if number is None else f'{number:g}'} is no {what}; {mend}.")
            return int(_in_range(number, cell))

        return table.read(row, column, parse)

    def _count(self, table: Table, column: str, cell: Cell) -> float | None:
        typed = _PIECES.sub("", plain(cell)) if type(cell) is str else cell
        if isinstance(typed, str) and self.has_thousands(table, column, typed):
            return float(re.sub("[.,]", "", typed))
        return self._number(table, typed) if isinstance(cell, Broken) or self.peek(table, typed) is not None else None

    def keyword(self, table: Table, row: Row, column: str, meanings: Mapping[str, _T]) -> _T | None:
        blank = is_nothing(table.cell(row, column))
        return None if blank else table.read(row, column, partial(parse_keyword, meanings))

    def optional_name(self, table: Table, row: Row, column: str) -> str | None:
        cell = table.cell(row, column)
        return None if is_blank(cell) or (is_nothing(cell) and not self.own_workbook) else read_name(table, row, column)

    def power(self, table: Table, row: Row, column: str) -> float | None:
        def parse(cell: Cell) -> float:
            typed = re.fullmatch(r"(.*\d) ?([^\W\d]+)", plain(cell)) if type(cell) is str else None
            if typed and typed[2] in KILOWATTS:
                return _in_range(convert(self._number(table, typed[1]), KILOWATTS[typed[2]], 1), cell)
            return _in_range(convert(self._number(table, cell), units.kilowatts(table, row, column), 1), cell)

        return table.read(row, column, parse)

    def money(self, table: Table, row: Row, column: str) -> float | None:
        """For an hour of a machine, or else for a kWh."""

        def parse(cell: Cell) -> float:
            typed = _AMOUNT_WITH_UNIT.fullmatch(plain(cell)) if type(cell) is str else None
            amount = self._number(table, typed[2] if typed else cell)
            factor = self._money.factor(table, row, column, f"{typed[1]} {typed[3]}" if typed else "")
            return _in_range(convert(amount, *factor), cell)

        return table.read(row, column, parse)

    def duration(self, table: Table, row: Row, column: str) -> float | None:
        return self._read_once(table, row, column, lambda cell: _in_range(self._duration(table, row, column), cell))

    def total(self, table: Table, row: Row, meaning: str) -> float | None:
        """Of the durations in all columns with the meaning. None if the row has none."""
        total, column = None, meaning
        while column in table:
            if not is_nothing(table.cell(row, column)):
                total = (total or 0.0) + (self.duration(table, row, column) or 0.0)
            column += "+"
        return total

    def moment(self, table: Table, row: Row, column: str, *, day_end: bool = False) -> float | None:
        """A time counted from `start`. It is negative only for a date before `start`, or a `due` typed so."""
        if column in _OPTIONAL_DATES and not self.own_workbook and is_no_date(table.cell(row, column)):
            table.note("a date such as 00.00.0000, 1900-01-01 or 9999-12-31 is taken for none.", column=column)
            return None

        def parse(cell: Cell) -> float:
            when = self.calendar_date(table, cell)
            if when is None and table.findings.answer(questions.NUMBERED_DATES.setting) == "dates":
                when = number_as_date(cell)
            if when is None:
                self._refuse_disguised(table, row, column)
                value = self._duration(table, row, column)
                return -_in_range(-value, cell) if column == "due" and value < 0 else _in_range(value, cell)
            if day_end and isinstance(when, datetime) and when.time() == time():
                when = when.date() if self._midnight_ends_day(table, row, column) else when
            elif day_end and not isinstance(when, datetime):
                table.note("a date without a time means the end of that day.", column=column)
            value = self.since_start(self._comparable(table, when, cell), day_end=day_end)
            return value if value < 0 else _in_range(value, cell)

        return self._read_once(table, row, column, parse)

    def _midnight_ends_day(self, table: Table, row: Row, column: str) -> bool:
        """An export may stamp each date 00:00:00."""
        answer = table.findings.answer(questions.MIDNIGHT.setting) if column == "due" else "begin"
        if answer is None and not self.own_workbook and self.only_midnights(table, column):
            text = "every due date has the time 00:00, so each may mean just that day."
            answer = table.doubt(questions.MIDNIGHT, "begin", text, [row], column)
        if answer != "end":
            table.note("00:00 is the beginning of that day; a date alone means its end.", column=column)
        return answer == "end"

    def _read_once(self, table: Table, row: Row, column: str, parse: Callable[[Cell], float]) -> float | None:
        """An export repeats a few values over thousands of rows."""
        source = table.source(row, column)
        shown_as = table.number_format(row, column) if source.table.grid.formats else ""
        key = table.kind, source.table.grid, column, type(source.cell), source.cell, source.unit, shown_as
        if key not in self._read and (value := table.read(row, column, parse)) is not None:
            self._read[key] = value
        return self._read.get(key)

    @property
    def midnight(self) -> float:
        """The one with which the day of `start` began."""
        return self.since_start(self.start.date(), day_end=False) if self.start else 0.0

    def date_in(self, table: Table, cell: Cell) -> date:
        when = self.calendar_date(table, cell) or number_as_date(cell)
        if when is None:
            raise UnreadableError(f"{shown(cell)} is no date; write one such as 2026-03-02.")
        return self._comparable(table, when, cell)

    def time_of_day(self, table: Table, row: Row, column: str) -> float | None:
        """For 14:30 in a cell with a `start`, its time on the first day, which may lie before `start`."""
        cell = table.cell(row, column)
        offset = parse_time_of_day(cell)
        # A formula for the end of a night gives 30:00, which a clock's format shows as 6:00.
        after_a_clock = column == "to" and parse_time_of_day(table.cell(row, "from")) is not None
        if offset is None and (after_a_clock or table.number_format(row, column).startswith("h")):
            seconds = parse_seconds(cell, "h:mm", str) if has_colons(cell) else None
            offset = None if seconds is None or seconds >= 2 * SECONDS["day"] else timedelta(seconds=seconds)
        if offset is None or self.start is None:
            return None
        midnight = self.start.replace(hour=0, minute=0, second=0, microsecond=0)
        table.note("times such as 14:30 are times of day, from the day of start on.")
        return convert((midnight - self.start + offset).total_seconds(), 1, self.unit)

    def calendar_date(self, table: Table, cell: Cell) -> date | datetime | None:
        return parse_date(cell, partial(self._find_order, table))

    def _number(self, table: Table, cell: Cell) -> float:
        return parse_number(cell, partial(self._find_mark, table))

    def _duration(self, table: Table, row: Row, column: str) -> float:
        cell, _, _, _, unit, _ = table.source(row, column)
        seconds = parse_seconds(cell, unit, partial(self._find_mark, table), units.unit_sizes(table, column))
        if seconds is not None:
            return convert(units.clock_seconds(table, row, column, seconds), 1, self.unit)
        value = self._number(table, cell)
        if is_clock_unit(unit) and value:
            raise UnreadableError(f"{shown(cell)} is not written as {unit}; write it so, or change the header.")
        size, is_rate = units.time_unit(table, row, column, self.unit)
        if is_rate and not value:
            raise UnreadableError("at a rate of 0 the work never ends; give the pieces, or remove the row.")
        return convert(1 / value if is_rate else value, size, self.unit)

    def _comparable(self, table: Table, when: date, cell: Cell) -> date:
        """As it can be counted from `start`."""
        if self.start is None:
            raise UnreadableError(f"{shown(cell)} is a date, but the cell has no start; {NEEDS_START}", questions.START)
        if not isinstance(when, datetime) or when.tzinfo is None:
            return when
        if self.start.tzinfo is None:
            raise UnreadableError(f"{shown(cell)} has a time zone and start has none; give both or neither one.")
        if not differ_by_daylight_saving(self.start, when):
            return when
        table.note("a change of daylight saving time lies after start; dates count by the clock, as shifts do.")
        return when.replace(tzinfo=None)

    def since_start(self, when: date, *, day_end: bool) -> float:
        """With `day_end`, a date alone counts to its end."""
        start = self.start or datetime.min
        moment = when if isinstance(when, datetime) else datetime.combine(when, time())
        elapsed = moment.replace(tzinfo=moment.tzinfo or start.tzinfo) - start
        return convert(elapsed.total_seconds() + (86400 if day_end and moment is not when else 0), 1, self.unit)

    def _refuse_disguised(self, table: Table, row: Row, column: str) -> None:
        """Values that could be a count of time units as well as a date or a time of day."""
        cell, _, _, _, unit, _ = table.source(row, column)
        text = plain(cell)
        if is_unit(unit) or table.number_format(row, column) in SECONDS:
            return
        clock = None if isinstance(cell, timedelta) else parse_time_of_day(cell)
        if clock is not None and self.start is None and not (has_colons(cell) and text.count(":") > 1):
            raise UnreadableError(
                f"{shown(cell)} is a time of day, but the cell has no start; write h:mm:ss for a time "
                f"after time 0, or {NEEDS_START}",
                questions.START,
            )
        if clock is not None and self.start is not None:
            begins = parse_time_of_day(self.start.time()) or timedelta()
            if text.count(":") < 2 or not has_colons(cell) or (begins and clock >= begins):
                raise UnreadableError(
                    f"{shown(cell)} is ambiguous: a time of day, or a time after start; "
                    "write the date with it, or add (h:mm:ss) to the header for a time after start."
                )
            table.note("h:mm:ss is read as the time after start.", column=column)
        question = questions.NUMBERED_DATES
        if self.own_workbook or table.findings.answer(question.setting) or (day := number_as_date(cell)) is None:
            return
        # One in thirty ordinary times of six digits looks like a date.
        if text.isdecimal() and len(text) == len("260302") and not self.only_numbered_dates(table, column):
            return
        called_date = lexicon.mentions(table.title(column), "date")
        near = -90 < day.toordinal() - self.start.toordinal() < 730 if self.start else called_date
        # Twenty million minutes are no time that a plan has.
        near = near or (text.isdecimal() and len(text) == len("20260302") and (called_date or self.unit > 1))
        doubt = f"{text} may be the date {day} without its format, or a count of time units"
        # Some 46,000 seconds are half a day, which is an ordinary time.
        if near and (called_date or self.unit > 1):
            mend = f"write {day}, or say which with {as_option(question.setting, 'dates')} or counts"
            raise UnreadableError(f"{doubt}; {mend}.", question)
        if near:
            table.note(f"{doubt}; read as a count.", column=column)


def _in_range(value: float, cell: Cell) -> float:
    if value < 0:
        raise UnreadableError(f"{shown(cell)} is negative; use 0 or more.")
    if value > MAX_NUMBER:
        raise UnreadableError(f"{shown(cell)} is over the limit; use {MAX_NUMBER:,.0f} or less.")
    return value + 0.0
