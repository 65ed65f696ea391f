"""The settings table."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import datetime, time
from functools import partial
from typing import Any

from cellfront.files.cell_in.meaning.values import Values, is_nothing, parse_keyword, parse_name
from cellfront.files.cell_in.parsing.dates import moving_start, number_as_date
from cellfront.files.cell_in.parsing.findings import Findings, UnreadableError, setting_id
from cellfront.files.cell_in.parsing.grid import Cell, Grid, fold, is_blank, plain, shown, text_of
from cellfront.files.cell_in.parsing.header import Header
from cellfront.files.cell_in.parsing.numbers import METRES, SECONDS
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.parsing.titles import words
from cellfront.files.cell_in.questions import CHOICES, IGNORE, UNIT_ANSWERS, setting_key
from cellfront.files.cell_in.vocabulary import ALL, REPEATS, SETTING_NAMES, SHAPES, YES_NO
from cellfront.model.instance import FORMATS, Instance

UNREADABLE_START = datetime(2020, 1, 1)
"""Stands in for a start that cannot be read, which is one problem and not one more for each date."""
RULES = ("last_carry", "idle", "parking")
_ANSWER_WORDS = dict.fromkeys(words("pc, pcs, part, unit, each, per piece, 件, 单件, stück"), "piece")
_UNIT_NAMES: dict[float, str] = {1: "s", 60: "min", 3600: "h"}
_KEYWORDS: dict[str, Mapping[str, Any]] = {
    "decimal_mark": {"comma": "comma", ",": "comma", "point": "point", ".": "point", "dot": "point"},
    "date_order": {
        **dict.fromkeys(words("dmy, day first, dd/mm/yyyy, d/m/yyyy"), "dmy"),
        **dict.fromkeys(words("mdy, month first, mm/dd/yyyy, m/d/yyyy"), "mdy"),
    },
    "time_unit": {word: _UNIT_NAMES[size] for word, size in SECONDS.items() if size in _UNIT_NAMES},
    "tariff_repeat": REPEATS,
    "last_carry": YES_NO,
    "default_families": YES_NO,
    "idle": {"span": "span", "horizon": "horizon"},
}


def read_answers(table: Table | None, by_hand: Mapping[str, str], findings: Findings) -> None:
    """Tell `findings` the answers among the settings."""
    for key, (source, row) in _all_sources(table, by_hand, findings).items():
        kind, dot, _ = key.casefold().partition(".")
        if key == "instance":
            findings.answers[setting_id(key)] = text_of(source.cell(row, "value"))
            continue
        if key in CHOICES:
            known = [*CHOICES[key].answers]
        elif dot:
            known = [*(SHAPES if kind == "sheet" else UNIT_ANSWERS if kind == "unit" else SHAPES[kind].columns)]
            known.append(IGNORE)
        else:
            continue
        meanings = {**(_ANSWER_WORDS if key == "time_per" else {}), **{fold(answer): answer for answer in known}}
        if answer := source.read(row, "value", partial(parse_keyword, meanings)):
            findings.answers[setting_id(key)] = answer


def read_settings(
    tables: Mapping[str, Table], by_hand: Mapping[str, str], values: Values, findings: Findings
) -> dict[str, Any]:
    """The settings that are given. `values` learns those that it needs for the other tables."""
    read_answers(tables.get("settings"), by_hand, findings)
    sources = _all_sources(tables.get("settings"), by_hand, findings)
    settings: dict[str, Any] = {}

    def take(key: str, parse: Callable[[Cell], Any]) -> None:
        if key in sources:
            table, row = sources[key]
            if (value := table.read(row, "value", parse)) is not None:
                settings[key] = value

    for key, meanings in _KEYWORDS.items():
        take(key, partial(parse_keyword, meanings))
    values.decimal_mark = {"comma": ",", "point": "."}.get(settings.pop("decimal_mark", ""))
    values.date_order = settings.pop("date_order", None)
    take("format", _format)
    values.own_workbook = "format" in settings
    take("speed", _speed)
    values.speed = settings.pop("speed", None)
    take("name", parse_name)
    take("station", parse_name)
    take("start", lambda cell: _start(cell, sources["start"][0], values))
    if "energy_price" in sources:
        settings["energy_price"] = values.money(*sources["energy_price"], "value") or 0.0
    if "parking" in sources:
        settings["parking"] = values.whole(*sources["parking"], "value", least=0) or 0
    if "lot" in sources:
        table, row = sources["lot"]
        whole_order = fold(table.cell(row, "value")) in ALL
        settings["lot"] = math.inf if whole_order else values.whole(table, row, "value", least=1, otherwise="all")
    if "time_unit" not in settings and (unit := _unit_in_header(tables.get("operations"))):
        settings["time_unit"] = unit
    values.unit = SECONDS[settings.get("time_unit", "min")]
    values.start = settings.get("start", UNREADABLE_START if "start" in sources else None)
    return settings


def with_settings(cell: Instance, by_hand: Mapping[str, str], findings: Findings) -> Instance:
    """A cell from JSON or benchmark text, with the settings that the user gave."""
    if not by_hand:
        return cell
    settings = read_settings({}, by_hand, Values({}), findings)
    findings.raise_problems()
    rules = {key: settings.pop(key) for key in RULES if key in settings}
    for key in settings.keys() - Instance.model_fields.keys():
        findings.note(f"the setting {key} is only for tables; ignored.")
        del settings[key]
    return cell.replace(**settings, rules={**dict(cell.rules), **rules})


class _ByHand(Table):
    """Settings from the command line or the page, which have no rows and columns to name."""

    def place(self, row: Row | None = None, column: str | int | None = None) -> str:
        return f"--set {'='.join(map(text_of, row.cells))[:80]}" if row else "--set"


def _all_sources(table: Table | None, by_hand: Mapping[str, str], findings: Findings) -> dict[str, tuple[Table, Row]]:
    sources = _sources(table) if table else {}
    for key, value in by_hand.items():
        grid = Grid("", "", [["setting", "value"], [key, value]])
        sources |= _sources(_ByHand(grid, Header(0, grid.rows[0], {"setting": 0, "value": 1}), findings))
    return sources


def _sources(table: Table) -> dict[str, tuple[Table, Row]]:
    sources: dict[str, tuple[Table, Row]] = {}
    for row in table.rows:
        name, value = table.cell(row, "setting"), table.cell(row, "value")
        key = setting_key(name)
        if is_blank(value) or (key not in ("name", "station") and is_nothing(value)):
            continue
        if key is None:
            hint = table.findings.suggest(text_of(name), [*SETTING_NAMES, *CHOICES])
            table.problem(row, "setting", f"unknown setting {shown(name)}; {hint}")
        elif key in sources and table.cell(sources[key][1], "value") != value:
            table.problem(row, "setting", f"{key} is also set in row {sources[key][1].number}; keep one.")
        else:
            sources[key] = table, row
    return sources


def _format(cell: Cell) -> int:
    if (number := text_of(cell).removesuffix(".0")) not in map(str, FORMATS):
        raise UnreadableError(
            f"this Cellfront reads formats 1 and 2, not {shown(cell)}; upgrade it or correct the number."
        )
    return int(number)


def _speed(cell: Cell) -> float:
    """In metres a second."""
    typed = re.fullmatch(r"(\d{1,9}(?:[.,]\d+)?) ?(\w+) ?/ ?(\w+)", plain(cell))
    if not typed or typed[2] not in METRES or typed[3] not in SECONDS or not float(typed[1].replace(",", ".")):
        raise UnreadableError(f"{shown(cell)} is no speed; write one such as 1.2 m/s or 60 m/min.")
    return float(typed[1].replace(",", ".")) * METRES[typed[2]] / SECONDS[typed[3]]


def _start(cell: Cell, table: Table, values: Values) -> datetime:
    cell = moving_start(cell) if isinstance(cell, str) else cell
    if "T" in text_of(cell):
        with suppress(ValueError):
            return datetime.fromisoformat(text_of(cell))
    start = values.calendar_date(table, cell)
    if start is None and (start := number_as_date(cell)):
        table.note(f"start {text_of(cell)} is a date without its format; read as {start}.")
    if start is None:
        raise UnreadableError(f"{shown(cell)} is no date and time; write one such as 2026-03-02 06:00.")
    if not isinstance(start, datetime):
        table.note("start has no time of day, so it is 00:00.")
        return datetime.combine(start, time())
    return start


def _unit_in_header(operations: Table | None) -> str | None:
    size = SECONDS.get(operations.header.units.get("time", "")) if operations else None
    if operations is None or size is None:
        return None
    unit = _UNIT_NAMES[max(1, min(size, 3600))]
    operations.findings.default(f"time_unit {unit} for all times, as the header {operations.title('time')!r} says")
    return unit
