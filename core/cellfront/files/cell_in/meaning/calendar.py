"""The unavailable and tariff tables."""

import math
import re
from collections.abc import Mapping
from functools import partial
from typing import Any

from cellfront.files.cell_in.meaning.days import parse_days
from cellfront.files.cell_in.meaning.values import Values, is_nothing, match_name, read_name
from cellfront.files.cell_in.parsing.dates import parse_time_of_day
from cellfront.files.cell_in.parsing.grid import fold, shown
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.vocabulary import ALL, ALL_MACHINES, REPEATS, YES_NO

_SECONDS = {"daily": 86400, "weekly": 7 * 86400}


def add_windows(
    table: Table,
    machines: Mapping[str, dict[str, Any]],
    robots: Mapping[str, dict[str, Any]],
    copies: Mapping[str, list[str]],
    values: Values,
) -> None:
    resources = {**robots, **machines}
    groups = {**copies, **{name: [name] for name in resources}}
    everyone = {**dict.fromkeys(ALL, resources), **dict.fromkeys(ALL_MACHINES, machines)}
    names = Names(groups)
    for row in table.rows:
        typed, windows = read_name(table, row, "resource"), _windows(table, row, values)
        if typed is None:
            continue
        several = re.split(r"\s*[,;、，]\s*", typed)
        for name in several if not names.find(typed) and all(map(names.find, several)) else [typed]:
            known = match_name(table, name, names)
            if known is None and fold(name) not in everyone:
                hint = table.findings.suggest(name, names)
                table.problem(row, "resource", f"{name!r} is neither a machine nor a robot; {hint}")
            elif windows:
                for resource in groups[known] if known else everyone[fold(name)]:
                    resources[resource].setdefault("unavailable", []).extend(windows)


def _windows(table: Table, row: Row, values: Values) -> list[dict[str, Any]]:
    repeat = values.keyword(table, row, "repeat", REPEATS)
    flags = {column: bool(values.keyword(table, row, column, YES_NO)) for column in ("off", "pause")}
    days, weekly = [0], False
    on_days = not is_nothing(table.cell(row, "day")) and parse_time_of_day(table.cell(row, "from")) is not None
    if on_days:
        days, weekly = table.read(row, "day", partial(parse_days, table, values)) or ([], False)
    repeat = "weekly" if weekly and is_nothing(table.cell(row, "repeat")) else repeat
    start, end = _span(table, row, values, on_days)
    if start is None or end is None:
        return []
    shifts = [day * _SECONDS["daily"] / values.unit for day in days]
    found = (_window(table, row, values, start + shift, end + shift, repeat) for shift in shifts)
    return [window | flags for window in found if window]


def _window(
    table: Table, row: Row, values: Values, start: float, end: float, repeat: str | None
) -> dict[str, Any] | None:
    period = _SECONDS[repeat] / values.unit if repeat else math.inf
    if end <= start:
        ends, begins = shown(table.cell(row, "to")), shown(table.cell(row, "from"))
        table.problem(row, "to", f"{ends} is not after {begins}; make it later, or leave it blank for no end.")
    elif repeat and end - start >= period:
        table.problem(row, "to", f"it repeats {repeat} but leaves no time between repeats; end it sooner.")
    elif end <= 0 and not repeat:
        table.note("ignored, since it is over before start.", row)
    else:
        shift = math.ceil(-start / period) * period if repeat and start < 0 else 0
        last = end + shift if end < math.inf else None
        return {"from": max(0.0, start + shift), "to": last, "repeat": repeat}
    return None


def _span(table: Table, row: Row, values: Values, on_days: bool) -> tuple[float | None, float | None]:
    day = _SECONDS["daily"] / values.unit
    from_clock, to_clock = (values.time_of_day(table, row, column) for column in ("from", "to"))
    start = values.moment(table, row, "from") if from_clock is None else from_clock
    if is_nothing(table.cell(row, "to")):
        table.note("without an end, it lasts until further notice.", row)
        return start, math.inf
    if start is None or to_clock is None:
        return start, values.moment(table, row, "to", day_end=True) if to_clock is None else None
    # The first time that the clock shows `to`: a night runs past midnight.
    end = to_clock + max(math.ceil((start - to_clock) / day), -math.inf if from_clock is None else 0) * day
    if end == start and from_clock not in (None, to_clock):
        end += day  # From 00:00 to 24:00.
    if from_clock is not None and end <= 0 and not on_days:
        return start + day, end + day
    return start, end


def read_tariff(table: Table, repeat: str | None, values: Values) -> list[dict[str, float]]:
    day = _SECONDS["daily"] / values.unit
    steps: dict[float, tuple[Row, float]] = {}
    clocks = []
    for row in table.rows:
        clock = values.time_of_day(table, row, "from")
        start = values.moment(table, row, "from") if clock is None else clock
        price = values.money(table, row, "price")
        clocks.append(clock is not None)
        if start in steps:
            table.problem(row, "from", f"row {steps[start][0].number} begins at the same time; keep one.")
        elif start is not None and price is not None:
            steps[start] = row, price
    prices = {start: price for start, (_, price) in sorted(steps.items())}
    if not prices:
        return []
    period = _SECONDS[repeat] / values.unit if repeat else math.inf
    if max(prices) - min(prices) >= period:
        table.problem(steps[max(prices)][0], "from", f"the tariff repeats {repeat} before this step; remove it.")
    elif repeat and (min(prices) < 0 or (all(clocks) and period == day)):
        # The cycle is turned so that it begins at time 0, with the price that holds then.
        turned = dict(sorted((start % period, price) for start, price in prices.items()))
        prices = {0.0: turned[max(turned)], **turned}
    elif all(clocks) and not repeat:
        table.note("the prices are for the first day and the last one stays; set tariff_repeat to repeat them.")
    prices = {max(0.0, start): price for start, price in prices.items()}
    return [{"from": start, "price": price} for start, price in prices.items()]
