"""What a column's title may say: a meaning, a unit, and how many pieces a time is for."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from cellfront.files.cell_in import lexicon
from cellfront.files.cell_in.mapping.columns import OF_A_LAYOUT, TABLES
from cellfront.files.cell_in.parsing.grid import Cell, fold, plain, spaced, text_of
from cellfront.files.cell_in.parsing.numbers import SECONDS
from cellfront.files.cell_in.parsing.titles import (
    BRACKETS,
    UNITS,
    Measure,
    is_unit,
    measure_in,
    stated_measure,
    without_basis,
)

_NOT_WITHIN_A_WORD = "".join(f"(?!(?<={word[:-1]}){word[-1]})" for word in lexicon.values("ends_like_a_unit"))
# The S of "O/S" is no second.
_TRAILING_UNIT = re.compile(
    rf"(.+?)(?:[ _]in[ _]|[\s_,-]+|(?<!\b[a-z])/ ?|(?<=[^\0-\x7f]){_NOT_WITHIN_A_WORD})({UNITS}|h+:mm(?::ss)?|m+:ss)\.?"
)
_GLUED_UNIT = re.compile(rf"(.{{3,}}?)({lexicon.either('glued_unit')})")
_RATE = "piecesper"


class Claim(NamedTuple):
    """A meaning that a title may have."""

    meaning: str
    rank: int | None
    """Among the sure titles, from 0. None for a title that fits only loosely."""
    unit: str


def readings(cell: Cell) -> list[tuple[str, str]]:
    """The ways to take a title as a folded name and a unit, such as time and s for "Time (s)"."""
    return _readings(text_of(cell)[:200])


@lru_cache(maxsize=4096)
def _readings(title: str) -> list[tuple[str, str]]:
    text, unit = plain(title), stated_measure(title).unit
    if is_unit(rate := measure_in(spaced(title)).unit) and rate.startswith("per "):
        return [(_RATE, rate)]
    name = BRACKETS.sub(" ", text).strip()
    # A header such as "Hours" is its own unit.
    found = [(fold(text), text if text in SECONDS else "")] if not is_unit(unit) else []
    found.append((fold(name), unit))
    bracketed = unit if is_unit(unit) else ""
    if trailing := _TRAILING_UNIT.fullmatch(name):
        name, unit = trailing[1], bracketed or trailing[2]
        found.append((fold(name), unit))
    bare = BRACKETS.sub(" ", without_basis(spaced(title))).strip(" _")
    if trailing := _TRAILING_UNIT.fullmatch(bare) or _GLUED_UNIT.fullmatch(bare):
        found.append((fold(trailing[1]), bracketed or trailing[2]))
    is_a_unit = bare in SECONDS and len(bare) > 2 and not is_unit(unit)
    found.append(("time", bare) if is_a_unit else (fold(bare), unit))
    # A header in two languages, of which one is not in Latin letters.
    halves = [fold(re.sub(script, "", name)) for script in ("[^\0-\x7f]", "[\0-\x7f]")]
    return found + ([(half, unit) for half in halves] if all(halves) else [])


def unit_of(title: Cell) -> str:
    return next((unit for _, unit in readings(title) if is_unit(unit)), "")


def measure_of(title: Cell) -> Measure:
    per = measure_in(spaced(title).replace("_", " ")).per
    if not per and lexicon.mentions(title, "one_piece"):
        per = 1
    return Measure(unit_of(title), 0 if per is None and lexicon.mentions(title, "whole_order") else per)


def claims(table: str, title: Cell) -> list[Claim]:
    is_text = isinstance(title, str) and any(map(str.isalpha, title[:200]))
    return _claims(table, text_of(title)[:200]) if is_text else []


@lru_cache(maxsize=20_000)
def _claims(table: str, title: str) -> list[Claim]:
    sure, loose = _known_titles(table)
    found = [Claim(meaning, rank, unit) for word, unit in readings(title) for meaning, rank in sure.get(word, ())]
    fitting = [(meaning, unit) for word, unit in readings(title) for meaning, form in loose if form.fullmatch(word)]
    found += [Claim(meaning, None, unit) for meaning, unit in sorted(fitting, key=_plainest_unit_first)]
    return [claim._replace(unit="%") if claim.meaning == "done" and "%" in title else claim for claim in found]


def _plainest_unit_first(fitting: tuple[str, str]) -> tuple[bool, bool]:
    return not is_unit(fitting[1]), not fitting[1]


@cache
def _known_titles(table: str) -> tuple[dict[str, list[tuple[str, int]]], list[tuple[str, re.Pattern[str]]]]:
    """A meaning that the lexicon does not list goes by its own name alone."""
    sure: dict[str, list[tuple[str, int]]] = {}
    loose, name = [], table.removeprefix("empty_")
    for meaning in (meaning for meaning in TABLES[table].columns if meaning not in OF_A_LAYOUT):
        entry = lexicon.entry_for(name, meaning, "titles")
        for rank, word in enumerate(lexicon.expanded(entry, "titles") if entry else [fold(meaning)]):
            sure.setdefault(word, []).append((meaning, rank))
        if name in ("operations", "jobs", "machines", "travel") and (
            entry := lexicon.entry_for(name, meaning, "loose_titles")
        ):
            loose.append((meaning, lexicon.pattern(entry, "loose_titles")))
    return sure, loose


def fits(meaning: str, title: Cell, table: str = "operations") -> bool:
    return any(claim.meaning == meaning for claim in claims(table, title))


def is_titled(title: Cell, phrase: str) -> bool:
    """Whether it is one of the lexicon's phrases, with or without a unit."""
    return any(lexicon.pattern(phrase).fullmatch(word) for word, _ in readings(title))


def is_a_machine(name: Cell) -> bool:
    """Whether it sounds like one."""
    return lexicon.is_phrase(name, "a_machine") or lexicon.mentions(name, "machines")
