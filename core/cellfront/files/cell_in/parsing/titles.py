"""What stands in a title's brackets: a unit, and how many pieces a time is for."""

import re
from functools import lru_cache
from typing import NamedTuple

from cellfront.files.cell_in.lexicon import either
from cellfront.files.cell_in.parsing.grid import Cell, plain
from cellfront.files.cell_in.parsing.numbers import KILOWATTS, SECONDS

BRACKETS = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
UNITS = "|".join(sorted([*SECONDS, *KILOWATTS], key=len, reverse=True))
_PER = rf"(?:/|{either('per', before='(?<![a-z])')})[ _]?"
_PER_PIECES = re.compile(rf"{_PER}(\d{{0,6}})[ _]?(?:{either('piece')}|(?<=00))(?![a-z0-9])\.?")
_PER_ORDER = re.compile(rf"{_PER}{either('whole_order')}(?![a-z])")
_RATE = re.compile(rf"(?<![a-z])(?:{either('piece')}|{either('output')})[ _]?(?:/|per|pro)[ _]?({UNITS})(?![a-z])")
_AROUND_A_UNIT = re.compile(rf"^{either('before_a_unit', after=' ')}|\.$")
_MULTIPLE = re.compile(r"(?P<size>[0-9]{1,6}(?:[.,][0-9]{1,9})?) ?(?P<unit>\D+)")


class Measure(NamedTuple):
    unit: str = ""
    """Such as "min", or "per h" for pieces an hour. It need not be a known one."""
    per: int | None = None
    """The pieces that a time is for: 0 for the whole order, None where nothing says."""


@lru_cache(maxsize=1024)
def measure_in(text: str) -> Measure:
    """Of a plain text such as "min/100 pcs" or "pcs/h"."""
    if rate := _RATE.search(text):
        return Measure(f"per {rate[1]}", 1)
    unit = _AROUND_A_UNIT.sub("", without_basis(text).strip()).strip()
    if pieces := _PER_PIECES.search(text):
        return Measure(unit, int(pieces[1] or 1) or 1)
    return Measure(unit, 0 if _PER_ORDER.search(text) else None)


def stated_measure(title: Cell) -> Measure:
    """What the brackets say. Of several, a known unit counts."""
    found = [measure_in(aside.strip()) for aside in BRACKETS.findall(plain(title)[:200])]
    units = [unit for unit, _ in found]
    per = next((per for _, per in found if per is not None), None)
    return Measure(next(filter(is_unit, units), units[0] if units else ""), per)


def without_basis(text: str) -> str:
    return _PER_ORDER.sub(" ", _PER_PIECES.sub(" ", text))


def is_unit(text: str) -> bool:
    return text.removeprefix("per ") in SECONDS or text in KILOWATTS or is_clock_unit(text)


def as_multiple(unit: str) -> tuple[float, str] | None:
    """Shops also count in slots of "30 min", or in "0.01 h"."""
    found = _MULTIPLE.fullmatch(unit)
    if not found or found["unit"] not in SECONDS:
        return None
    size = float(found["size"].replace(",", "."))
    return (size, found["unit"]) if size else None


def is_unit_of_time(unit: str) -> bool:
    return unit.removeprefix("per ") in SECONDS or bool(as_multiple(unit))


def is_clock_unit(text: str) -> bool:
    return ":" in text and bool(re.fullmatch("h+:mm?(:ss?)?|m+:ss?", text))
