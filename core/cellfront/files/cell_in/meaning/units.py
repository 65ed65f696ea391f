"""The unit of a value: from the value itself, its number format, or its column."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import time, timedelta
from functools import cache

from cellfront.files.cell_in import lexicon
from cellfront.files.cell_in.applying.headers import CURRENCIES
from cellfront.files.cell_in.findings import UnreadableError
from cellfront.files.cell_in.mapping import questions
from cellfront.files.cell_in.mapping.columns import IGNORE
from cellfront.files.cell_in.parsing.grid import Row, fold, plain, shown
from cellfront.files.cell_in.parsing.numbers import KILOWATTS, SECONDS
from cellfront.files.cell_in.parsing.titles import as_multiple, is_clock_unit, is_unit, measure_in
from cellfront.files.cell_in.table import Table

_CENTS = lexicon.values("cent")
_KILOWATT_HOURS = lexicon.keywords("kilowatt_hours", float)
_TIME_ANSWERS = {
    IGNORE: "it is the cell's time unit",
    **{u: questions.UNIT_ANSWERS[u] for u in ("s", "min", "h", "days")},
}
_DAY_LENGTHS = {hours: f"a day is {hours} hours of work" for hours in ("8", "16", "24")}
_PER = re.compile(rf"(?:/|{lexicon.either('per', before='(?<![a-z])', after='[ _]?')}) ?([^\W\d_]+)")
_WORKING_DAYS_A_WEEK = 5


def _is_mere_remark(unit: str) -> bool:
    """Such as "planned" or "dd/mm/yyyy" in a title's brackets."""
    return unit != "%" and (not fold(unit) or lexicon.is_phrase(unit, "no_unit"))


def _is_work(table: Table, column: str) -> bool:
    """Waits and lead times run round the clock."""
    return column.rstrip("+") in ("time", "fixed time", "setup") and not table.kind.endswith("travel")


def unit_sizes(table: Table, column: str) -> Mapping[str, float]:
    """The seconds in each unit. Days of work have `hours_per_day`."""
    hours = table.findings.answer("hours_per_day") if _is_work(table, column) else None
    return _in_working_days(float(hours.replace(",", "."))) if hours else SECONDS


@cache
def _in_working_days(hours: float) -> Mapping[str, float]:
    day = hours * SECONDS["h"]
    sizes = {SECONDS["day"]: day, SECONDS["week"]: day * (7 if hours == 24 else _WORKING_DAYS_A_WEEK)}
    return {unit: sizes.get(size, size) for unit, size in SECONDS.items()}


def time_unit(table: Table, row: Row, column: str, usual: float) -> tuple[float, bool]:
    """The seconds in a plain number's unit, and whether the number is pieces in that time."""
    unit = typed = _unit(table, row, column)
    if unit.removeprefix("per ") not in SECONDS:
        if is_unit(typed) or _is_mere_remark(typed):
            return usual, False
        question = questions.unknown_unit(typed, _TIME_ANSWERS)
        if not as_multiple(unit) or table.findings.answer(question.setting):
            text = f"{typed!r} is no unit of time that Cellfront knows."
            unit = measure_in(table.doubt(question, IGNORE, text, [row], column)).unit
    rate, unit = unit.startswith("per "), unit.removeprefix("per ")
    multiple, unit = as_multiple(unit) or (1, unit)
    in_days = SECONDS.get(unit, 0) >= SECONDS["day"] and table.kind == "operations" and _is_work(table, column)
    # 0.2 asked this as `unit.days`, and took days of 24 hours whatever the answer.
    if in_days and not (typed in SECONDS and table.findings.answer(f"unit.{typed}")):
        question = replace(questions.HOURS_PER_DAY, answers=_DAY_LENGTHS)
        table.doubt(question, "24", f"work in {typed!r} may be meant in working days.", [row], column)
    size = multiple * unit_sizes(table, column).get(unit, usual)
    if size != usual:
        table.note(f"converted from {typed} to the cell's time_unit.", column=column)
    return size, rate


def _unit(table: Table, row: Row, column: str) -> str:
    titled, formatted = table.source(row, column).unit, table.number_format(row, column)
    if not formatted or is_clock_unit(formatted.replace("[h]", "h")):
        return titled
    formatted = measure_in(formatted).unit or formatted
    sizes = {**SECONDS, **KILOWATTS}
    if titled in sizes and sizes.get(formatted) != sizes[titled]:
        text = f"the header says {titled!r}, but the cell shows {formatted!r}."
        return titled if table.doubt(questions.UNIT_FROM, "header", text, [row], column) == "header" else formatted
    return formatted


def clock_seconds(table: Table, row: Row, column: str, seconds: float) -> float:
    """A spreadsheet takes a typed 1:30 for hours and minutes, whatever the header says."""
    if not isinstance(table.cell(row, column), time | timedelta) or not seconds:
        return seconds
    unit, shown_as = table.source(row, column).unit, table.number_format(row, column).replace("[h]", "h")
    in_hours = seconds % 60 == 0 and (shown_as == "h:mm" or (shown_as != "mm:ss" and seconds >= 3600))
    if in_hours and re.fullmatch("m+:ss?", unit):
        meant, taken = seconds / 60, "header"
    elif shown_as == "h:mm" and SECONDS.get(unit, 3600) < 3600:
        meant, taken = seconds / 60, "cells"
    elif shown_as == "mm:ss" and re.fullmatch("h+:mm?", unit):
        meant, taken = seconds * 60, "cells"
    else:
        return seconds
    held = "minutes and seconds" if shown_as == "mm:ss" else "hours and minutes"
    text = f"the header says {unit}, but the cell holds {held}."
    return meant if table.doubt(questions.UNIT_FROM, taken, text, [row], column) == "header" else seconds


def kilowatts(table: Table, row: Row, column: str) -> float:
    """In a plain number's unit."""
    unit = _unit(table, row, column)
    if unit not in KILOWATTS and not _is_mere_remark(unit):
        question = questions.unknown_unit(unit, {IGNORE: "the numbers are kW"})
        table.doubt(question, IGNORE, f"{unit!r} is no unit of power that Cellfront knows.", [row], column)
    return KILOWATTS.get(unit, 1)


class Money:
    """Brings rates to an hour and prices to a kWh, and notices a second currency."""

    def __init__(self) -> None:
        self._first: tuple[str, str] | None = None

    def factor(self, table: Table, row: Row, column: str, typed: str) -> tuple[float, float]:
        """To multiply and divide by. `typed` is what stands around the number in its cell."""
        title = plain(table.cell(row, "setting") if column == "value" else table.title(column))
        unit = table.source(row, column).unit
        # An answer's unit outranks whatever else the title says.
        title = title if unit in title else ""
        aside = " ".join(re.findall(r"[(\[]([^)\]]*)", title)) or unit
        hourly, sizes = column == "cost_per_hour", SECONDS if column == "cost_per_hour" else _KILOWATT_HOURS
        texts = [typed, table.number_format(row, column), aside]
        bare = [word for text in texts for word in re.findall(r"r\$|[^\W\d_]+|[^\w\s.,/()\[\]-]", _PER.sub(" ", text))]
        per = next((m[1] for text in (*texts, title) if (m := _PER.search(text))), None)
        per = per or next((word for word in [*bare, *re.split(r"[ _]", title)] if word in sizes), None)
        known = (*CURRENCIES, *_CENTS, *sizes, "in")
        strange = [word for word in bare if word not in known and not lexicon.is_phrase(word, "no_unit")]
        if any(word in typed for word in strange):
            raise UnreadableError(f"{shown(table.cell(row, column))} is not a number; write one such as 12.5.")
        for unit in [*strange, *([per] if per and per not in sizes else [])][:1]:
            question = questions.unknown_unit(unit, {IGNORE: f"the amounts are for {'an hour' if hourly else 'a kWh'}"})
            table.doubt(question, IGNORE, f"{unit!r} is no unit for this that Cellfront knows.", [row], column)
        self._check_currency(table, row, column, bare)
        cents = 100 if any(word in _CENTS for word in [*bare, *re.split(r"[ _/]", title)[1:]]) else 1
        return (3600, cents * sizes.get(per or "", 3600)) if hourly else (1, cents * sizes.get(per or "", 1))

    def _check_currency(self, table: Table, row: Row, column: str, words: list[str]) -> None:
        for currency in [CURRENCIES[word] for word in words if word in CURRENCIES][:1]:
            self._first = self._first or (currency, table.place(row, column))
            if currency != self._first[0]:
                text = f"this is in {currency}, and {self._first[1]} in {self._first[0]}."
                table.doubt(questions.CURRENCIES, IGNORE, text, [row], column)
