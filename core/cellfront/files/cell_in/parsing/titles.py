"""What a column's title says: a name, a unit, and how many pieces a time is for."""

import re
from functools import lru_cache

from cellfront.files.cell_in.parsing.grid import Cell, fold, plain, text_of
from cellfront.files.cell_in.parsing.numbers import KILOWATTS, SECONDS

BRACKETS = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
RATE = "piecesper"
"""The name in a title such as "pcs/h", whose unit is "per h"."""
_UNITS = "|".join(sorted([*SECONDS, *KILOWATTS], key=len, reverse=True))
# The 时 that ends 工时 or 耗时 is part of the word for time, and no hour.
_TRAILING_UNIT = re.compile(
    rf"(.+?)(?:[ _]in[ _]|[\s_/,-]+|(?<=[^\0-\x7f])(?!(?<=[工用耗])时))({_UNITS}|h+:mm(?::ss)?|m+:ss)\.?"
)
_GLUED_UNIT = re.compile(r"(.{3,}?)(hours|hrs|minutes|mins|seconds|secs)")
_PIECES = r"(?:pcs?|pieces?|parts?|units?|ea|each|items?|stk|st|stück|stueck|teile?|件|个|只)"
_PER_PIECES = re.compile(rf"(?:/|(?<![a-z])(?:per|pro|je)|每)[ _]?(\d{{0,6}})[ _]?(?:{_PIECES}|(?<=00))(?![a-z0-9])\.?")
_PER_ORDER = re.compile(r"(?:/|(?<![a-z])(?:per|pro|je)[ _]?|每)(order|job|lot|batch|auftrag|los|批)(?![a-z])")
_PIECES_PER = re.compile(rf"(?<![a-z])(?:{_PIECES}|qty|output)[ _]?(?:/|per|pro)[ _]?({_UNITS})(?![a-z])")
_FOR_A_PIECE = re.compile(
    r"单件|單件|单位(加工)?(工时|时间)|stückzeit|stueckzeit|einzelzeit|^te\b|\b(piece|unit) ?(run|proc|time)|\beach\b"
)


def words(text: str) -> tuple[str, ...]:
    """Folded names from a list with commas."""
    return tuple(fold(word) for word in text.split(","))


def readings(cell: Cell) -> list[tuple[str, str]]:
    """The ways to take a title as a folded name and a unit, such as time and s for "Time (s)"."""
    return _readings(text_of(cell)[:200])


@lru_cache(maxsize=4096)
def _readings(title: str) -> list[tuple[str, str]]:
    text = plain(title)
    if rate := _PIECES_PER.search(_spaced(title)):
        return [(RATE, f"per {rate[1]}")]
    asides = [_bare_unit(aside.strip()) for aside in BRACKETS.findall(text)]
    unit = next(filter(is_unit, asides), asides[0] if asides else "")
    name = BRACKETS.sub(" ", text).strip()
    # A header such as "Hours" is its own unit.
    found = [(fold(text), text if text in SECONDS else "")] if not is_unit(unit) else []
    found.append((fold(name), unit))
    bracketed = unit if is_unit(unit) else ""
    if trailing := _TRAILING_UNIT.fullmatch(name):
        name, unit = trailing[1], bracketed or trailing[2]
        found.append((fold(name), unit))
    bare = BRACKETS.sub(" ", _without_basis(_spaced(title))).strip(" _")
    if trailing := _TRAILING_UNIT.fullmatch(bare) or _GLUED_UNIT.fullmatch(bare):
        found.append((fold(trailing[1]), bracketed or trailing[2]))
    found.append(("time", bare) if bare in SECONDS and len(bare) > 2 and not is_unit(unit) else (fold(bare), unit))
    # A header in two languages, such as "机器 Machine".
    halves = [fold(re.sub(script, "", name)) for script in ("[^\0-\x7f]", "[\0-\x7f]")]
    return found + ([(half, unit) for half in halves] if all(halves) else [])


def time_basis(title: Cell) -> int | None:
    """How many pieces a time is for, by its title: 1 for "min/pc", 0 for the whole order, None if it does not say."""
    text = _spaced(title).replace("_", " ")
    if per := _PER_PIECES.search(text):
        return int(per[1] or 1) or 1
    if _FOR_A_PIECE.search(text) or _PIECES_PER.search(text):
        return 1
    return 0 if _PER_ORDER.search(text) or re.search("total|gesamt|总", text) else None


def unit_of(cell: Cell) -> str:
    return next((unit for _, unit in readings(cell) if is_unit(unit)), "")


def is_unit(text: str) -> bool:
    return text.removeprefix("per ") in SECONDS or text in KILOWATTS or is_clock_unit(text)


def is_clock_unit(text: str) -> bool:
    return bool(re.fullmatch("h+:mm?(:ss?)?|m+:ss?", text))


def _spaced(title: Cell) -> str:
    """In lower case, with the words of CycleTimeMin apart."""
    return plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text_of(title)[:200]))


def _without_basis(text: str) -> str:
    return _PER_ORDER.sub(" ", _PER_PIECES.sub(" ", text))


def _bare_unit(aside: str) -> str:
    return re.sub(r"^(in |单位:?)|\.$", "", _without_basis(aside).strip()).strip()
