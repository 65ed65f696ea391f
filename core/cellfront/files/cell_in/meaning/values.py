"""Names, amounts and times in a cell's tables, read with what the other tables and the settings settle."""

import re
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import TypeVar

from cellfront.errors import suggest
from cellfront.files.cell_in import questions
from cellfront.files.cell_in.meaning import units
from cellfront.files.cell_in.meaning.conventions import Conventions
from cellfront.files.cell_in.parsing.dates import number_as_date, parse_date, parse_time_of_day
from cellfront.files.cell_in.parsing.findings import UnreadableError
from cellfront.files.cell_in.parsing.grid import Broken, Cell, fold, is_blank, plain, shown, text_of
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.numbers import (
    KILOWATTS,
    SECONDS,
    convert,
    has_colons,
    parse_number,
    parse_seconds,
)
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.parsing.titles import is_clock_unit, is_unit
from cellfront.files.cell_in.vocabulary import NOTHING
from cellfront.model.limits import MAX_NAME_LENGTH, MAX_NUMBER

_T = TypeVar("_T")
_FAILED_FORMULAS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!")
_CONTROL_CHARACTER = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_AMOUNT_WITH_UNIT = re.compile(r"([^\d.,+-]{0,5})([-+]?[\d.,](?:[\d.,' ]*\d)?(?:e[-+]?\d+)?)(\D{0,20})")
_PIECES = re.compile(r"(?<=\d) ?(pcs?|pieces?|ea|units?|stk|st|stück|件|个|台|x)\.?$")
_NEEDS_START = "add a row 'start' to the settings table, with a value such as 2026-03-02 06:00."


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


def parse_keyword(meanings: Mapping[str, _T], cell: Cell) -> _T:
    for word in (plain(cell), fold(cell)):
        if word in meanings:
            return meanings[word]
    usual = dict.fromkeys(str(meaning).lower() for meaning in meanings.values() if meaning is not None)
    raise UnreadableError(f"{shown(cell)} is not known; {suggest(text_of(cell), usual)}")


def is_nothing(cell: Cell) -> bool:
    """Blank, or a dash or the like, where a number or date may be left out."""
    return isinstance(cell, str) and len(cell.strip()) < 5 and plain(cell) in NOTHING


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

    def whole(self, table: Table, row: Row, column: str, *, least: int, otherwise: str = "") -> int | None:
        """A count. `otherwise` is a word that may stand in its place."""

        def parse(cell: Cell) -> int:
            typed = _PIECES.sub("", plain(cell)) if type(cell) is str else cell
            # A count has no decimals, so 12,500 is no 12.5. But 12,000 may be 12 in an export with three decimals.
            grouped = isinstance(typed, str) and re.fullmatch(r"[1-9]\d{0,2}[.,](?!000)\d{3}", typed)
            if table.grid.separator == "," and "," not in self._marks(table) and isinstance(typed, str):
                grouped = grouped or re.fullmatch(r"[1-9]\d{0,2},000", typed)
            number = float(re.sub("[.,]", "", grouped[0])) if grouped else None
            if number is None and self.peek(table, typed) is not None:
                number = self._number(table, typed)
            if isinstance(cell, Broken):
                self._number(table, cell)
            if number is None or number < least or not number.is_integer():
                what = "number of places" if column == "buffer" else "whole number" if column == "value" else column
                mend = f"use a whole number from {least} up" + (f", or {otherwise}" if otherwise else "")
                raise UnreadableError(f"{shown(cell) if number is None else f'{number:g}'} is no {what}; {mend}.")
            return int(number if column == "quantity" else _in_range(number, cell))

        return table.read(row, column, parse)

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
        return table.read(row, column, lambda cell: _in_range(self._duration(table, row, column), cell))

    def moment(self, table: Table, row: Row, column: str, *, day_end: bool = False, due: bool = False) -> float | None:
        """A time counted from `start`. It is negative only for a date before `start`, or a `due` typed so."""
        day_end = day_end or due

        def parse(cell: Cell) -> float:
            when = self.calendar_date(table, cell)
            if when is None:
                self._refuse_disguised(table, row, column)
                value = self._duration(table, row, column)
                return -_in_range(-value, cell) if due and value < 0 else _in_range(value, cell)
            if not isinstance(when, datetime) and day_end:
                table.note("a date without a time means the end of that day.", column=column)
            elif isinstance(when, datetime) and day_end and when.time() == time():
                table.note("00:00 is the beginning of that day; a date alone means its end.", column=column)
            return self._since_start(when, day_end, cell)

        return table.read(row, column, parse)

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
        cell, _, _, _, unit = table.source(row, column)
        seconds = parse_seconds(cell, unit, partial(self._find_mark, table))
        if seconds is not None:
            return convert(units.clock_seconds(table, row, column, seconds), 1, self.unit)
        value = self._number(table, cell)
        if is_clock_unit(unit) and value:
            raise UnreadableError(f"{shown(cell)} is not written as {unit}; write it so, or change the header.")
        size, is_rate = units.time_unit(table, row, column, self.unit)
        if is_rate and not value:
            raise UnreadableError("at a rate of 0 the work never ends; give the pieces, or remove the row.")
        return convert(1 / value if is_rate else value, size, self.unit)

    def _since_start(self, when: date, day_end: bool, cell: Cell) -> float:
        if self.start is None:
            raise UnreadableError(
                f"{shown(cell)} is a date, but the cell has no start; {_NEEDS_START}", questions.START
            )
        moment = when if isinstance(when, datetime) else datetime.combine(when, time())
        if moment.tzinfo and not self.start.tzinfo:
            raise UnreadableError(f"{shown(cell)} has a time zone and start has none; give both or neither one.")
        elapsed = moment.replace(tzinfo=moment.tzinfo or self.start.tzinfo) - self.start
        seconds = elapsed.total_seconds() + (86400 if day_end and moment is not when else 0)
        value = convert(seconds, 1, self.unit)
        return value if value < 0 else _in_range(value, cell)

    def _refuse_disguised(self, table: Table, row: Row, column: str) -> None:
        """Values that could be a count of time units as well as a date or a time of day."""
        cell, _, _, _, unit = table.source(row, column)
        text = plain(cell)
        if is_unit(unit) or table.number_format(row, column) in SECONDS:
            return
        clock = None if isinstance(cell, timedelta) else parse_time_of_day(cell)
        if clock is not None and self.start is None and not (has_colons(cell) and text.count(":") > 1):
            raise UnreadableError(
                f"{shown(cell)} is a time of day, but the cell has no start; write h:mm:ss for a time "
                f"after time 0, or {_NEEDS_START}",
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
        if self.own_workbook or (day := number_as_date(cell)) is None:
            return
        called_date = bool(re.search("date|日期", plain(table.title(column))))
        near = -90 < day.toordinal() - self.start.toordinal() < 730 if self.start else called_date
        doubt = f"{text} may be the date {day} without its format, or a count of time units"
        # Some 46,000 seconds are half a day, which is an ordinary time.
        if near and (called_date or self.unit > 1):
            raise UnreadableError(f"{doubt}; write {day}, or add a unit such as (min) to the header.")
        if near:
            table.note(f"{doubt}; read as a count.", column=column)


def _in_range(value: float, cell: Cell) -> float:
    if value < 0:
        raise UnreadableError(f"{shown(cell)} is negative; use 0 or more.")
    if value > MAX_NUMBER:
        raise UnreadableError(f"{shown(cell)} is over the limit; use {MAX_NUMBER:,.0f} or less.")
    return value + 0.0
