"""A shift pattern, as the repeating windows in which no work is done."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import time

from cellfront.errors import InputError
from cellfront.model.instance import Instance, Repeat, Window

_DAY = 24 * 3600
_PERIODS = {"daily": _DAY, "weekly": 7 * _DAY}


@dataclass(frozen=True)
class ShiftPattern:
    begins: time
    ends: time
    """Before `begins` for a night shift; equal to it for work around the clock."""
    days: Collection[int] = range(7)
    """The weekdays on which a shift begins; Monday is 0."""
    pause: tuple[time, time] | None = None
    switched_off: bool = False
    """Between shifts. In a pause the resources stay on."""
    work_may_stop: bool = False
    """An operation or setup may stop for a break or a night, and go on afterwards."""


def with_shifts(cell: Instance, pattern: ShiftPattern, resources: Collection[str]) -> Instance:
    """These resources get the pattern in place of their repeating windows. One-off windows stay."""
    windows = _windows(cell, pattern)
    changed = [
        resource.model_copy(update={"unavailable": (*(w for w in resource.unavailable if not w.repeat), *windows)})
        if resource.name in resources
        else resource
        for resource in cell.resources
    ]
    return cell.replace(machines=changed[: len(cell.machines)], robots=changed[len(cell.machines) :])


def _windows(cell: Instance, pattern: ShiftPattern) -> list[Window]:
    if cell.start is None:
        raise InputError("start: a shift pattern needs the date and time of time 0; give the cell a start.")
    if not pattern.days:
        raise InputError("Working days: none is chosen; choose at least one.")
    zero = cell.start.weekday() * _DAY + _seconds(cell.start.time())

    def window(since_monday: int, length: int, repeat: Repeat, off: bool) -> Window:
        start = (since_monday - zero) % _PERIODS[repeat]
        begin, end = (seconds * cell.units_per_hour / 3600 for seconds in (start, start + length))
        written = {"from": begin, "to": end, "repeat": repeat, "off": off, "pause": pattern.work_may_stop}
        return Window.from_dict(written)

    begins, ends = _seconds(pattern.begins), _seconds(pattern.ends)
    rest = (begins - ends) % _DAY
    windows = [window(ends, rest, "daily", pattern.switched_off)] if rest else []
    if pattern.pause:
        pause_begins, pause_ends = map(_seconds, pattern.pause)
        length = (pause_ends - pause_begins) % _DAY
        if not length or (pause_begins - begins) % _DAY + length > _DAY - rest or length == _DAY - rest:
            raise InputError("Break: it must lie within the shift and end after it begins; change its times.")
        windows.append(window(pause_begins, length, "daily", False))
    # A free day reaches back over the night before it, so that rounding leaves no gap between the two.
    free_days = (day for day in range(7) if day not in pattern.days)
    return windows + [window(d * _DAY + begins - rest, _DAY + rest, "weekly", pattern.switched_off) for d in free_days]


def _seconds(clock: time) -> int:
    return clock.hour * 3600 + clock.minute * 60 + clock.second
