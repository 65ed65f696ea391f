"""Dates and date-times as people type them."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from cellfront.files.cell_in.findings import UnreadableError
from cellfront.files.cell_in.lexicon import either, values
from cellfront.files.cell_in.parsing.grid import Cell, plain, shown

_SERIAL_EPOCH = datetime(1899, 12, 30)
_MONTH_NUMBERS = {name[:size]: n for n, name in enumerate(values("months"), 1) for size in (3, 4, 9)}
_WEEKDAY = re.compile(rf"\b{either('weekday_stem')}[a-z]*\b[.,]?|\(?{either('weekday_aside')}\)?")
_HOURS, _MINUTES, _SECONDS = map(either, ("after_an_hour", "after_a_minute", "after_a_second"))
_CLOCK = re.compile(
    rf"(?P<half>{either('morning')}|{either('afternoon')})? ?(?P<hour>\d\d?)"
    rf"(?:(?::|{_HOURS})(?P<minute>\d\d)(?:(?::|{_MINUTES})(?P<second>\d\d(?:[.,]\d+)?))?(?:{_MINUTES}|{_SECONDS})?"
    rf"|{_HOURS}|(?= ?[ap]\.?m))(?: ?(?P<latin_half>[ap])\.?m\.?)? ?(?P<zone>z|utc|[-+]\d\d(?::?\d\d)?)?"
)
_YEAR_FIRST = re.compile(
    rf"(?P<year>\d{{4}}) ?{either('after_a_year')} ?(?P<month>\d\d?) ?{either('after_a_month')} ?"
    rf"(?P<day>\d\d?)(?!\d){either('after_a_day')}?"
)
_YEAR_LAST = re.compile(r"(?P<a>\d\d?)(?P<sign>[-/.]) ?(?P<b>\d\d?)(?P=sign) ?(?P<year>\d{4}|\d\d)(?![\d:])")
_DAY, _MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})"
_NAMED = [
    re.compile(rf"{first}[-/. ]*{second}[-/., ]+(?P<year>\d{{4}}|\d\d)(?![\d:])")
    for first, second in ((_DAY, _MONTH), (_MONTH, _DAY))
]
_NO_DATE = re.compile(r"(?P<day>[\d./-]{8,10})(?:[ t](?:0?0:00|12:00(?::00)? ?am|23:59).*)?")
_NO_DAYS = [{0}, {1}, {1, 1753}, {12, 30, 1899}, {12, 31, 1899}, {1, 1900}, {12, 31, 9999}, {99991231}]
"""The numbers in each, in whatever order."""

OrderFinder = Callable[[str], str]
"""Given a date such as 03/04/2026, says "dmy" or "mdy", or raises UnreadableError."""


def parse_date(cell: Cell, date_order: OrderFinder) -> date | datetime | None:
    """A bare date or a date-time; None if the cell does not look like one."""
    if isinstance(cell, date):
        return cell
    text = _without_weekday(cell)
    match = next(filter(None, (form.match(text) for form in (_YEAR_FIRST, _YEAR_LAST, *_NAMED))), None)
    if match is None:
        return None
    if match.re is _YEAR_LAST:
        first, second = int(match["a"]), int(match["b"])
        order = _own_order(match) or ("dmy" if first == second else date_order(match[0]))
        day, month = (first, second) if order == "dmy" else (second, first)
    else:
        day = int(match["day"])
        month = int(match["month"]) if match["month"].isdecimal() else _MONTH_NUMBERS.get(match["month"], 0)
    rest = text[match.end() :].strip(" ,t").removeprefix("at ")
    with suppress(ValueError, OverflowError):
        bare = date(int(match["year"]) + (2000 if len(match["year"]) == 2 else 0), month, day)
        if not rest:
            return bare
        if (clock := _CLOCK.fullmatch(rest)) and (offset := _since_midnight(clock)) is not None:
            zone = clock["zone"] and time.fromisoformat("00:00" + clock["zone"].upper().replace("UTC", "Z"))
            return datetime.combine(bare, zone or time()) + offset
    raise UnreadableError(f"{shown(cell)} is not a real date and time; write one such as 2026-03-02 14:30.")


def is_no_date(cell: Cell) -> bool:
    """Whether it is what a database holds where no date was entered."""
    typed = _NO_DATE.fullmatch(plain(cell))
    numbers = re.findall(r"\d+", typed["day"]) if typed else []
    # 01.01.01 is a date of this century, and 0.000000 a number.
    return len(numbers) in (1, 3) and max(map(len, numbers)) >= 4 and set(map(int, numbers)) in _NO_DAYS


def moving_start(text: str) -> str:
    """With the date in place of the word in "today 06:00" or "tomorrow 06:00"."""
    word, _, clock = text.strip().partition(" ")
    days = {"today": 0, "tomorrow": 1}.get(word.casefold())
    return text if days is None else f"{date.today() + timedelta(days=days)} {clock}".strip()


def parse_time_of_day(cell: Cell) -> timedelta | None:
    """The time since midnight of 14:30 or 2:30 PM; None for anything else."""
    if isinstance(cell, time):
        return datetime.combine(date.min, cell.replace(tzinfo=None)) - datetime.min
    if isinstance(cell, timedelta):
        return cell if cell <= timedelta(days=1) else None
    clock = _CLOCK.fullmatch(plain(cell)) if isinstance(cell, str) else None
    return _since_midnight(clock) if clock and not clock["zone"] else None


def number_as_date(cell: Cell) -> date | datetime | None:
    """What a spreadsheet's day count such as 46083.25, or 20260302 or 260302, would be as a date."""
    text = plain(cell).replace(",", ".")
    if re.fullmatch(r"[45]\d{4}(\.\d+)?", text):
        moment = _SERIAL_EPOCH + timedelta(seconds=round(float(text) * 86400))
        return moment if "." in text else moment.date()
    with suppress(ValueError):
        return date.fromisoformat("20" + text[-6:]) if re.fullmatch(r"20\d{6}|[23]\d{5}", text) else None
    return None


def date_orders(cells: Iterable[Cell]) -> set[str]:
    """The orders of those dates that can be read in one way only, such as 25/03/2026."""
    matches = (_YEAR_LAST.match(_without_weekday(cell)) for cell in cells)
    return {order for match in matches if match and (order := _own_order(match))}


def _without_weekday(cell: Cell) -> str:
    return " ".join(_WEEKDAY.sub("", plain(cell)).split()) if isinstance(cell, str) and len(cell) < 80 else ""


def _own_order(match: re.Match[str]) -> str | None:
    return "dmy" if int(match["a"]) > 12 else "mdy" if int(match["b"]) > 12 else None


def _since_midnight(clock: re.Match[str]) -> timedelta | None:
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    if (half := clock["half"] or clock["latin_half"]) and hour <= 12:
        hour = hour % 12 + (12 if half in ("p", *values("afternoon")) else 0)
    offset = timedelta(hours=hour, minutes=minute, seconds=second)
    return offset if minute < 60 and second < 60 and offset <= timedelta(days=1) else None
