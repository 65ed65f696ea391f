"""Tables, meanings and units in a planner's words. What has none here goes by its own name."""

import re

from cellfront.files.cell_in.mapping.columns import DURATIONS, IGNORE, MEASURED, Column

# Short enough for the box above a column, and in the order in which the box offers them.
MEANINGS = {
    IGNORE: ("Not used", "The column plays no part in the plan."),
    "job": ("Order", "The order's number. Several such columns are joined, as an order and its line."),
    "part": ("Part", "What is made. Orders for one part share its route."),
    "step": ("Step", "The operation's number within its order: 10, 20, 30."),
    "machine": ("Work centre", "The machine or work centre that does the step."),
    "time": ("Run time", "How long the step takes. Several such columns add up."),
    "setup": ("Setup time", "The time to set the machine up."),
    "quantity": ("Quantity", "The pieces ordered."),
    "due": ("Due date", "When the order should be complete."),
    "done": ("Pieces done", "The pieces or the percentage finished. Only the rest is planned."),
    "per": ("Time per … pcs", "The number of pieces that the run time is for, such as 1 or 100."),
    "outside": ("Time outside", "The lead time of a step at a subcontractor, whatever the quantity."),
    "info": ("Show in lists", "Text for the dispatch lists, such as the customer."),
    "time unit": ("Unit of time", "The unit of the run time in each row, such as MIN or H."),
    "setup unit": ("Unit of setup", "The unit of the setup time in each row."),
    "release": ("Earliest start", "When the order may begin, or when the material for one step comes."),
    "fixed time": ("Fixed time", "Once for each lot, on top of the run time."),
    "batch": ("Batch size", "The run time is for each batch of so many pieces, as in an oven."),
    "lot": ("Transfer lot", "How many pieces travel together from step to step."),
    "wait": ("Wait after", "Cooling or drying after the step."),
    "wait unit": ("Unit of wait", "The unit of the wait in each row."),
    "running on": ("Running on", "The machine on which the step is under way now."),
    "back on": ("Back on", "When a step that is outside already comes back."),
    "priority": ("Priority", "A rank, such as 1 to 3 or A to C."),
    "weight": ("Weight", "Multiplies the order's lateness: 5 for a rush order."),
    "after": ("After orders", "The orders that must be complete first."),
    "family": ("Setup family", "Steps of one family need no setup between them."),
    "setter": ("Setter needed", "The person, crew or skill that must do the setup. Not who did it last time."),
    "operator": ("Operator needed", "The person, crew or skill that must attend the step. Not who did it last time."),
    "staffing": ("People needed", "How many operators: 2 for a two-person job, 0.5 where one tends two machines."),
    "tools": ("Tools needed", "The fixtures or moulds that the step holds from its setup on, parted by commas."),
    "pinned": ("Fixed start", "A time at which the step must start."),
    "label": ("Step name", "Your name for the step in charts and lists."),
    "alternative": ("Other machine", "A machine that can do the step instead."),
    "alternative_time": ("Time on other", "The run time on that other machine."),
    "setup_by_machine": ("Setup by machine", "Whether the setup times differ between the step's machines."),
    "job and step": ("Order and step", "Both in one code, such as J1-O2."),
    "route": ("Whole route", "Machines with their times in one cell."),
    "tick": ("Tick", "A mark where the machine in the header can do the step."),
    "task": ("Task", "The step's own name, by which other steps say that they follow it."),
    "key": ("Link", "Joins the rows to those of another sheet."),
    "order": ("Lot of order", "The order that this row is a lot of."),
    "count": ("How many", "The number of like machines, of people in a crew, or of copies of a tool."),
    "group": ("Group", "The work centre that the machine belongs to."),
    "unlimited": ("No limit", "It does any number of steps at once."),
    "resource": ("For whom", "A machine, a work centre, a robot, a crew, or all."),
    "crew": ("Crew or person", "People with the same hours and skills."),
    "skills": ("Skills", "What they can do, parted by commas."),
    "tool": ("Tool", "A fixture, mould or gauge that steps share."),
}
TABLE_WORDS = {
    IGNORE: "not used",
    "jobs": "orders",
    "unavailable": "downtime",
    "shifts": "working hours",
    "away": "absences",
}
_OUTSIDE_THE_OPERATIONS = {"time": "Time", "machine": "Machine"}

_TIME_UNITS = ("min", "h", "s", "days")
_BASES = {None: "", 1: "per piece", 0: "per order", 100: "per 100 pcs", 1000: "per 1000 pcs"}


def table_words(kind: str | None) -> str:
    return TABLE_WORDS.get(kind or IGNORE, (kind or "").replace("_", " "))


def meaning_words(meaning: str, table: str = "operations") -> str:
    if table != "operations" and meaning in _OUTSIDE_THE_OPERATIONS:
        return _OUTSIDE_THE_OPERATIONS[meaning]
    return MEANINGS[meaning][0] if meaning in MEANINGS else meaning.replace("_", " ").capitalize()


def in_usual_order(meanings: tuple[str, ...]) -> list[str]:
    return [*dict.fromkeys([*(each for each in MEANINGS if each == IGNORE or each in meanings), *meanings])]


def measures(column: Column, table: str) -> list[Column]:
    """The column in each unit that is offered for it. Empty if it takes none."""
    if column.meaning == "done":
        return [column._replace(unit=unit) for unit in ("", "%")]
    if column.meaning not in MEASURED or not (units := _units(column.meaning) or [column.unit] * bool(column.unit)):
        return []
    has_basis = table == "operations" and column.meaning in ("time", "alternative_time", "route")
    offered = [
        column._replace(unit=unit, per=per) for unit in ("", *units) for per in (_BASES if has_basis else [None])
    ]
    rates = [column._replace(unit=f"per {unit}", per=1) for unit in ("h", "min") if has_basis]
    return [*dict.fromkeys([*offered, *rates, column])]


def _units(meaning: str) -> tuple[str, ...]:
    if meaning in (*DURATIONS, "route", "due", "release", "pinned", "back on"):
        return _TIME_UNITS
    return ("kw", "w") if meaning.endswith("_kw") else ("m", "ft") if meaning == "distance" else ()


def measure_words(column: Column, unstated: str) -> str:
    """`unstated` is what holds without a unit."""
    if column.meaning == "done":
        return "% done" if column.unit else "pieces"
    if column.unit.startswith("per "):
        return f"pieces {column.unit}"
    unit = {"kw": "kW", "w": "W"}.get(column.unit, column.unit)
    return f"{unit or unstated} {_BASES.get(column.per, f'per {column.per} pcs')}".strip()


def without_mend(finding: str) -> str:
    """What follows a semicolon says how to mend the file, which an answer does instead. One in a quoted name stays."""
    ends = (match.start() for match in re.finditer(r"""(?<!\w)(['"]).*?\1(?!\w)|; """, finding) if not match[1])
    return finding[: next(ends, None)]
