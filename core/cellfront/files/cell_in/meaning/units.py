"""The unit of a value: from the value itself, its number format, or its column."""

import re
from datetime import time, timedelta

from cellfront.files.cell_in import questions
from cellfront.files.cell_in.parsing.findings import UnreadableError
from cellfront.files.cell_in.parsing.grid import fold, plain, shown
from cellfront.files.cell_in.parsing.numbers import KILOWATTS, SECONDS
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.parsing.titles import is_clock_unit, is_unit, unit_of

_MERE_REMARK = re.compile(
    r"|plan(ned)?|standard|est(imated)?|avg|average|mean|total|optional|required|net|soll|date|time|datum|int|float"
    r"|numbers?|(time)?units?|tu|ut|ze|[dmy]{4,8}|[a-z]{1,2}ij?k?|\d+|计划|标准|选填|必填"
)
_CURRENCIES = {
    **dict.fromkeys(("€", "eur", "euro", "euros"), "EUR"),
    **dict.fromkeys(("$", "usd"), "USD"),
    **dict.fromkeys(("£", "gbp"), "GBP"),
    **dict.fromkeys(("¥", "元", "rmb", "cny", "yuan"), "CNY"),
    **{
        code: code.upper()
        for code in ("chf", "sek", "nok", "dkk", "pln", "czk", "inr", "jpy", "cad", "aud", "brl", "mxn")
    },
    **{sign: sign for sign in ("₹", "zł", "kr", "r$")},
}
_CENTS = ("ct", "cts", "c", "¢", "cent", "cents", "p", "pence", "rp")
_KILOWATT_HOURS = {"kwh": 1.0, "度": 1.0, "千瓦时": 1.0, "mwh": 1000.0, "兆瓦时": 1000.0, "wh": 0.001}
_TIME_ANSWERS = {
    questions.IGNORE: "it is the cell's time unit",
    **{unit: questions.UNIT_ANSWERS[unit] for unit in ("s", "min", "h")},
}
_PER = re.compile(r"(?:/|(?<![a-z])(?:per|pro|je)[ _]?|每) ?([^\W\d_]+)")


def time_unit(table: Table, row: Row, column: str, usual: float) -> tuple[float, bool]:
    """The seconds in a plain number's unit, and whether the number is pieces in that time."""
    unit = _unit(table, row, column)
    rate = unit.startswith("per ")
    if (size := SECONDS.get(unit.removeprefix("per "))) is None:
        if is_unit(unit) or (_MERE_REMARK.fullmatch(fold(unit)) and unit != "%"):
            return usual, False
        text = f"{unit!r} is no unit of time that Cellfront knows."
        size = SECONDS.get(
            table.doubt(questions.unknown_unit(unit, _TIME_ANSWERS), questions.IGNORE, text, [row], column), usual
        )
    elif size >= SECONDS["day"] and table.kind == "operations" and column in ("time", "setup"):
        answers = questions.unknown_unit(unit, {questions.IGNORE: "a day is 24 hours of work"})
        table.doubt(
            answers,
            questions.IGNORE,
            f"work in {unit!r} may be meant in working days; if so, give hours.",
            [row],
            column,
        )
    if size != usual:
        table.note(f"converted from {unit} to the cell's time_unit.", column=column)
    return size, rate


def _unit(table: Table, row: Row, column: str) -> str:
    titled, formatted = table.source(row, column).unit, table.number_format(row, column)
    titled = titled if is_unit(titled) else unit_of(f"({titled})") or titled
    if not formatted or is_clock_unit(formatted.replace("[h]", "h")):
        return titled
    formatted = unit_of(f"({formatted})") or formatted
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
    if (unit not in KILOWATTS and not _MERE_REMARK.fullmatch(fold(unit))) or unit == "%":
        question = questions.unknown_unit(unit, {questions.IGNORE: "the numbers are kW"})
        table.doubt(question, questions.IGNORE, f"{unit!r} is no unit of power that Cellfront knows.", [row], column)
    return KILOWATTS.get(unit, 1)


class Money:
    """Brings rates to an hour and prices to a kWh, and notices a second currency."""

    def __init__(self) -> None:
        self._first: tuple[str, str] | None = None

    def factor(self, table: Table, row: Row, column: str, typed: str) -> tuple[float, float]:
        """To multiply and divide by. `typed` is what stands around the number in its cell."""
        title = plain(table.cell(row, "setting") if column == "value" else table.title(column))
        aside = " ".join(re.findall(r"[(\[]([^)\]]*)", title)) or table.source(row, column).unit
        hourly, sizes = column == "cost_per_hour", SECONDS if column == "cost_per_hour" else _KILOWATT_HOURS
        texts = [typed, table.number_format(row, column), aside]
        bare = [word for text in texts for word in re.findall(r"r\$|[^\W\d_]+|[^\w\s.,/()\[\]-]", _PER.sub(" ", text))]
        per = next((m[1] for text in (*texts, title) if (m := _PER.search(text))), None)
        per = per or next((word for word in [*bare, *re.split(r"[ _]", title)] if word in sizes), None)
        known = (*_CURRENCIES, *_CENTS, *sizes, "in")
        strange = [word for word in bare if word not in known and not _MERE_REMARK.fullmatch(fold(word) or word)]
        if any(word in typed for word in strange):
            raise UnreadableError(f"{shown(table.cell(row, column))} is not a number; write one such as 12.5.")
        for unit in [*strange, *([per] if per and per not in sizes else [])][:1]:
            question = questions.unknown_unit(
                unit, {questions.IGNORE: f"the amounts are for {'an hour' if hourly else 'a kWh'}"}
            )
            table.doubt(
                question, questions.IGNORE, f"{unit!r} is no unit for this that Cellfront knows.", [row], column
            )
        self._check_currency(table, row, column, bare)
        cents = 100 if any(word in _CENTS for word in [*bare, *re.split(r"[ _/]", title)[1:]]) else 1
        return (3600, cents * sizes.get(per or "", 3600)) if hourly else (1, cents * sizes.get(per or "", 1))

    def _check_currency(self, table: Table, row: Row, column: str, words: list[str]) -> None:
        for currency in [_CURRENCIES[word] for word in words if word in _CURRENCIES][:1]:
            self._first = self._first or (currency, table.place(row, column))
            if currency != self._first[0]:
                text = f"this is in {currency}, and {self._first[1]} in {self._first[0]}."
                table.doubt(questions.CURRENCIES, questions.IGNORE, text, [row], column)
