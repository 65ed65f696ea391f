"""Numbers and times as people read them, the same in charts, tables and text."""

from cellfront.model.instance import UNITS_PER_HOUR, Instance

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


def duration(cell: Instance, time: float) -> str:
    return f"{number(time)} {cell.time_unit}"


def rough_duration(cell: Instance, time: float) -> str:
    """For a sentence: about three digits, in a larger unit once that reads better."""
    units = list(UNITS_PER_HOUR)
    for name in units[units.index(cell.time_unit) :]:
        size = time / cell.units_per_hour * UNITS_PER_HOUR[name]
        if size < 180:
            break
    return f"{number(round(size, 0 if size >= 20 else 1) or size)} {name}"


def moment(cell: Instance, time: float, *, seconds: bool = True) -> str:
    """The clock time if the cell has a start, else the time from 0."""
    clock = cell.clock(time)
    if clock is None:
        return duration(cell, time)
    return f"{clock:%a} {clock.day} {clock:%b %H:%M}" + (f":{clock:%S}" if seconds and clock.second else "")
