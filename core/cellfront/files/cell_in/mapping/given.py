"""The answers that the user gave, in the settings table and by hand, checked and handed to the findings."""

import re
from collections.abc import Mapping
from functools import partial
from typing import TypeVar

from cellfront.errors import suggest
from cellfront.files.cell_in import lexicon
from cellfront.files.cell_in.findings import Findings, UnreadableError
from cellfront.files.cell_in.mapping.columns import IGNORE, TABLES, Column, parse_column
from cellfront.files.cell_in.mapping.questions import CHOICES, UNIT_ANSWERS
from cellfront.files.cell_in.parsing.grid import Cell, Grid, Row, fold, is_blank, is_number, plain, shown, text_of
from cellfront.files.cell_in.parsing.kinds import is_nothing
from cellfront.files.cell_in.parsing.titles import BRACKETS, UNITS, is_unit_of_time, measure_in
from cellfront.files.cell_in.table import Header, Table

_T = TypeVar("_T")
Sources = dict[str, tuple[Table, Row]]
"""For each setting, the row that gives it."""

ABOUT_A_JOB = ("due", "release", "quantity", "weight", "priority")
_KEYS = lexicon.keywords("setting", str) | {fold(key): key for key in (*CHOICES, "header_row", "instance")}
_FILTERS = ("keep", "skip", "people")
_SUBJECT_KINDS = {
    fold(kind): kind
    for kind in (*TABLES, *_FILTERS, "sheet", "unit", "row", "count", "header_row", "layout", "blocks", "machine_list")
}
_KEYWORDS = {
    **{key: [*question.answers] for key, question in CHOICES.items()},
    "sheet": [*TABLES, IGNORE],
    "unit": [*UNIT_ANSWERS, IGNORE],
    "row": [*ABOUT_A_JOB],
}
_SYNONYMS = {"time_per": dict.fromkeys([*lexicon.values("piece"), *lexicon.values("per_piece")], "piece")}


def setting_key(cell: Cell) -> str | None:
    """A setting's own name. Those about one column, sheet or machine, such as "jobs.Prio", keep that as typed."""
    kind, dot, subject = text_of(cell).partition(".")
    if dot and fold(kind) in _SUBJECT_KINDS:
        return f"{_SUBJECT_KINDS[fold(kind)]}.{subject}"
    name = BRACKETS.sub("", plain(cell)[:200]).strip()
    halves = (re.sub(script, "", name) for script in ("[^\0-\x7f]", "[\0-\x7f]"))
    names = [cell, name, re.sub(rf"[\s_/,-]+({UNITS}|kwh)$", "", name), *halves]
    return next((_KEYS[fold(name)] for name in names if fold(name) in _KEYS), None)


def parse_keyword(meanings: Mapping[str, _T], cell: Cell) -> _T:
    for word in (plain(cell), fold(cell)):
        if word in meanings:
            return meanings[word]
    usual = dict.fromkeys(str(meaning).lower() for meaning in meanings.values() if meaning is not None)
    raise UnreadableError(f"{shown(cell)} is not known; {suggest(text_of(cell), usual)}")


def given_by_hand(settings: Mapping[str, str], findings: Findings) -> Sources:
    sources: Sources = {}
    for name, value in settings.items():
        table = _ByHand(Grid("", "", [[name, value]]), "settings", Header(0, 0, ["setting", "value"]), findings)
        table.set_meanings({0: Column("setting"), 1: Column("value")})
        sources |= given_in(table)
    return sources


def given_in(table: Table) -> Sources:
    sources: Sources = {}
    for row in table.rows:
        name, value = table.cell(row, "setting"), table.cell(row, "value")
        key = setting_key(name)
        takes_any_text = key is not None and key.partition(".")[0] in (
            "name",
            "station",
            "operator",
            "setter",
            *_FILTERS,
        )
        if is_blank(value) or (is_nothing(value) and not takes_any_text):
            continue
        if key is None:
            hint = table.findings.suggest(text_of(name), dict.fromkeys(_KEYS.values()))
            table.problem(row, "setting", f"unknown setting {shown(name)}; {hint}")
        elif key in sources and table.cell(sources[key][1], "value") != value:
            table.problem(row, "setting", f"{key} is also set in row {sources[key][1].number}; keep one.")
        else:
            sources[key] = table, row
    return sources


def learn(sources: Sources, findings: Findings) -> None:
    """An answer that is already there stays."""
    for key, (table, row) in sources.items():
        answer = table.read(row, "value", partial(_parse, key))
        if answer is not None and key not in findings.answers:
            findings.answers.set(key, answer, in_file=not isinstance(table, _ByHand))


def is_own_workbook(findings: Findings) -> bool:
    """Cellfront's own workbooks state their format. Their names and numbers may be anything, and mean what they say."""
    return findings.answer("format") is not None


def _parse(key: str, cell: Cell) -> str:
    kind, text = key.partition(".")[0], text_of(cell)
    if kind in _FILTERS and key != kind:
        return text
    if kind == "unit" and is_unit_of_time(measure_in(plain(cell)).unit):
        return plain(cell)
    if kind in _KEYWORDS:
        return parse_keyword(_SYNONYMS.get(kind, {}) | {fold(answer): answer for answer in _KEYWORDS[kind]}, cell)
    if kind in TABLES:
        return str(parse_column(kind, cell) or IGNORE)
    if kind == "header_row" and not re.fullmatch(r"\d{1,7}(-\d{1,7})?", text):
        raise UnreadableError(f"{shown(cell)} is no row; give its number from 1, two such as 1-2, or 0 for no header.")
    if kind == "hours_per_day" and not (is_number(text) and 0 < float(text.replace(",", ".")) <= 24):
        raise UnreadableError(f"{shown(cell)} is no number of hours; use one above 0, up to 24.")
    if kind == "count" and not re.fullmatch(r"[1-9]\d{0,5}|unlimited", plain(cell)):
        raise UnreadableError(f"{shown(cell)} is no count; use a whole number from 1 up, or unlimited.")
    return text


class _ByHand(Table):
    """Settings from the command line or the page, which have no rows and columns to name."""

    def place(self, row: Row | None = None, column: str | int | None = None) -> str:
        return f"--set {'='.join(map(text_of, self.rows[0].cells))[:80]}"
