"""Numbers and times as people read them, the same in charts, tables and text."""

from cellfront.model.instance import UNITS_PER_HOUR, Instance
from cellfront.model.objectives import Objectives

STATE_LABELS = {
    "process": "Working",
    "setup": "Setup",
    "carry": "Carrying",
    "empty": "Empty travel",
    "hold": "Waiting loaded",
    "aborted": "Cut short",
    "blocked": "Blocked",
    "starved": "Starved",
    "idle": "Idle",
    "down": "Unavailable",
}

_HOURS_FROM, _DAYS_FROM, _HOURS_IN_A_WEEK = 10, 48, 168


def number(value: float) -> str:
    """To a hundredth, or a tenth from 1,000 up, without trailing zeros. A small value keeps three digits."""
    size = abs(value)
    if size < 1e-6:
        return "0"
    if size < 1:
        return f"{value:.3g}"
    return f"{value:,.{1 if size >= 1000 else 2}f}".rstrip("0").rstrip(".")


def unit(objective: str, time_unit: str) -> str:
    """A cell names no currency: cost is in that of its prices."""
    return {"energy": "kWh", "cost": "currency"}.get(objective, time_unit)


def title(objective: str, time_unit: str) -> str:
    return f"{objective.capitalize()} ({unit(objective, time_unit)})"


def amount(objective: str, value: float, time_unit: str) -> str:
    return f"{value:,.2f}" if objective == "cost" else f"{number(value)} {unit(objective, time_unit)}"


def reading_unit(cell: Instance, time: float) -> tuple[str, float]:
    """The unit in which a time of this length reads best, and its size in the cell's own.

    A cell without a start keeps its unit, since its times may be mere numbers.
    """
    hours = abs(time) / cell.units_per_hour
    if cell.start is None or hours < _HOURS_FROM or not (hours >= _HOURS_IN_A_WEEK or _takes_weeks(cell)):
        return cell.time_unit, 1.0
    return ("h", cell.units_per_hour) if hours < _DAYS_FROM else ("days", cell.period("daily"))


def in_unit(objectives: Objectives, size: float) -> Objectives:
    """With the times in a unit of this size."""
    times = "makespan", "earliness", "tardiness"
    return objectives._replace(**{name: getattr(objectives, name) / size for name in times})


def _takes_weeks(cell: Instance) -> bool:
    week = cell.period("weekly")
    return cell.is_large or any(job.due and job.due > week for job in cell.jobs)


def duration(cell: Instance, time: float) -> str:
    name, size = reading_unit(cell, time)
    if name == cell.time_unit:
        return f"{number(time)} {name}"
    return f"{number(round(time / size, 1 if abs(time) < 1000 * size else 0))} {name}"


def reading(cell: Instance, objective: str, value: float) -> str:
    """As `amount`, with a long time in hours or days."""
    if objective in ("energy", "cost"):
        return amount(objective, value, cell.time_unit)
    return working_time(cell, value) if objective == "setup" else duration(cell, value)


def working_time(cell: Instance, time: float) -> str:
    """Never in days, which would be taken for days of work."""
    if reading_unit(cell, time)[0] == "days":
        return f"{number(round(time / cell.units_per_hour))} h"
    return duration(cell, time)


def rough_duration(cell: Instance, time: float) -> str:
    """For a sentence: about three digits, in a larger unit once that reads better."""
    if reading_unit(cell, time)[0] == "days":
        return duration(cell, time)
    units = list(UNITS_PER_HOUR)
    for name in units[units.index(cell.time_unit) :]:
        size = time / cell.units_per_hour * UNITS_PER_HOUR[name]
        if size < 180:
            break
    return f"{number(round(size, 0 if size >= 20 else 1) or size)} {name}"


def day(cell: Instance, time: float) -> str:
    """Such as "Mon 2 Mar"."""
    clock = cell.clock(time)
    return f"{clock:%a} {clock.day} {clock:%b}" if clock else duration(cell, time)


def moment(cell: Instance, time: float, *, seconds: bool = True) -> str:
    """The clock time if the cell has a start, else the time from 0."""
    clock = cell.clock(time)
    if clock is None:
        return duration(cell, time)
    return f"{clock:%a} {clock.day} {clock:%b %H:%M}" + (f":{clock:%S}" if seconds and clock.second else "")


def due_date(cell: Instance, due: float | None) -> str | None:
    return None if due is None else moment(cell, cell.due_as_read(due), seconds=cell.due_as_read(due) == due)
