"""Downtime and prices as arrays, and the kernels' look-ups in them."""

import math
from typing import NamedTuple

import numpy as np

from cellfront.model.calendar import Span, downtime, merge, prices
from cellfront.model.instance import Instance
from cellfront.model.limits import MAX_REPEATS
from cellfront.search.compiled import Floats, Indices, inner, signed

SLACK = 1e-7
"""Absorbs rounding in sums of times, well inside the checker's tolerance."""

_MOST_ENTRIES = 300_000


class Calendars(NamedTuple):
    """Windows are rows of start and end. Each resource's lie between two sentinels, the last of them endless."""

    has_downtime: bool
    has_tariff: bool
    down: Floats
    first_down: Indices
    off: Floats
    first_off: Indices
    price: Floats
    """Rows of time, price from then on, and the integral of the price up to then."""


def build_calendars(cell: Instance, settled: float, work: float, task_count: int) -> Calendars:
    """`settled` is the last release, due date or deliberate wait, and `work` the longest that all tasks take."""
    horizon = _horizon(cell, settled, work, task_count)
    until = min(horizon, 1e300)
    down, first_down = _pack([merge([*downtime(cell, r, until), (horizon, math.inf)]) for r in cell.resources])
    off, first_off = _pack([downtime(cell, r, until, off_only=True) for r in cell.resources])
    steps = np.array(prices(cell, until))
    totals = np.concatenate([[0.0], np.cumsum(np.diff(steps[:, 0]) * steps[:-1, 1])])
    price = np.vstack([np.column_stack([steps, totals]), [math.inf, 0.0, 0.0]])
    has_downtime = any(resource.unavailable for resource in cell.resources)
    return Calendars(has_downtime, len(steps) > 1, down, first_down, off, first_off, price)


def regular_from(cell: Instance) -> float:
    """The time after which only repeating patterns are left."""
    windows = [window for resource in cell.resources for window in resource.unavailable]
    return max([0.0, *(w.end or w.start for w in windows), *(step.start for step in cell.tariff)])


def longest_period(cell: Instance) -> float:
    """After this long every pattern has repeated; 0 if none does."""
    return max(_periods(cell), default=0.0)


def _periods(cell: Instance) -> list[float]:
    repeats = [window.repeat for resource in cell.resources for window in resource.unavailable]
    return [cell.period(repeat) for repeat in [*repeats, *[cell.tariff_repeat] * len(cell.tariff)] if repeat]


def _horizon(cell: Instance, settled: float, work: float, task_count: int) -> float:
    """Repeats are written out to here, and nothing is planned later."""
    periods = _periods(cell)
    if not periods:
        return math.inf
    # At worst each task, and each empty trip before one, waits a whole period for its gap.
    enough = max(settled, regular_from(cell)) + work + (2 * task_count + 3) * max(periods)
    affordable = _MOST_ENTRIES / sum(1 / period for period in periods)
    return min(enough, affordable, (MAX_REPEATS - 1) * min(periods))


def _pack(spans_of: list[list[Span]]) -> tuple[Floats, Indices]:
    rows: list[Span] = []
    first = []
    for spans in [[], *spans_of]:  # Resource 0 stands for none.
        first.append(len(rows) + 1)
        rows += [(-math.inf, -math.inf), *spans, (math.inf, math.inf)]
    return np.array(rows), np.array(first, np.uint32)


@inner
def _seek(down: Floats, cursors: Indices, resource: int, time: float) -> int:
    """The resource's first window that ends after `time`. Look-ups come nearly in order, hence the cursor."""
    window = signed(cursors[resource])
    while down[window, 1] <= time + SLACK:
        window += 1
    while down[window - 1, 1] > time + SLACK:
        window -= 1
    cursors[resource] = window
    return window


@inner
def earliest_fit(down: Floats, cursors: Indices, resource: int, start: float, duration: float) -> float:
    """The first time from `start` at which the work fits between windows; infinite if it never does."""
    if duration <= 0:
        return start
    window = _seek(down, cursors, resource, start)
    while start + duration > down[window, 0] + SLACK:
        start = down[window, 1]
        if start == math.inf:
            break
        window += 1
    return start


@inner
def latest_fit(down: Floats, cursors: Indices, resource: int, start: float, duration: float) -> float:
    """The last time up to `start` at which the work fits between windows."""
    if duration <= 0 or start == math.inf:
        return start
    window = _seek(down, cursors, resource, start + duration)
    if start + duration > down[window, 0] + SLACK:
        start = down[window, 0] - duration
    while start < down[window - 1, 1] - SLACK:
        window -= 1
        start = down[window, 0] - duration
    return start


@inner
def price_integral(price: Floats, start: float, end: float) -> float:
    # Galloping, since most schedules end within the first few of many repeats.
    low, high = 0, 1
    while price[high, 0] <= start:
        low, high = high, min(2 * high, len(price) - 1)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if price[middle, 0] <= start else (low, middle)
    last = low
    while price[last + 1, 0] < end:
        last += 1
    if last == low:
        return float((end - start) * price[low, 1])
    before = price[low, 2] + (start - price[low, 0]) * price[low, 1]
    return float(price[last, 2] + (end - price[last, 0]) * price[last, 1] - before)


@inner
def time_switched_on(calendars: Calendars, resource: int, start: float, end: float) -> tuple[float, float]:
    """How long the resource is on between two times, and the integral of the price over that time."""
    time, priced = end - start, price_integral(calendars.price, start, end)
    window = signed(calendars.first_off[resource])
    while calendars.off[window, 0] < end:
        off_from, off_until = max(start, calendars.off[window, 0]), min(end, calendars.off[window, 1])
        if off_until > off_from:
            time -= off_until - off_from
            priced -= price_integral(calendars.price, off_from, off_until)
        window += 1
    return time, priced
