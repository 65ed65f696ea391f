"""Times that may be no times: 0 for a step that is skipped, and 0 or 9999 for a machine that cannot do it."""

import re
from collections.abc import Sequence

from cellfront.files.cell_in import questions
from cellfront.files.cell_in.meaning.routes import Route, Step
from cellfront.files.cell_in.parsing.table import Table

_HUGE = 20
"""A stand-in for "never" is at least this many times the longest real time."""


def check_stand_ins(table: Table, routes: Sequence[Route]) -> None:
    steps = [step for route in routes for step in route.steps]
    stand_ins = {0.0} | _huge(table, steps)
    mixed = [step for step in steps if 0 < sum(time in stand_ins for time in step.times.values()) < len(step.times)]
    if mixed and _means_cannot(table, steps, mixed, stand_ins):
        for step in mixed:
            step.keep([machine for machine, time in step.times.items() if time not in stand_ins])
    empty = [s for s in steps if not any(s.times.values()) and not {"setup", "wait"} & s.details.keys()]
    if empty:
        text = "a step that takes no time still waits for its machine; it may be meant to be skipped."
        if table.doubt(questions.ZERO_TIME, "keep", text, [step.rows[0] for step in empty], "time") == "skip":
            skipped = set(map(id, empty))
            for route in routes:
                route.steps = [step for step in route.steps if id(step) not in skipped] or route.steps[:1]


def _huge(table: Table, steps: Sequence[Step]) -> set[float]:
    """Times typed as 999, 9999 or 10000 that dwarf all others."""
    times = sorted({time for step in steps for time in step.times.values()} - {0.0})
    if len(times) < 2:
        return set()
    row = next(
        row for step in steps for row, time in zip(step.rows, step.times.values(), strict=True) if time == times[-1]
    )
    typed = re.sub(r"[.,]0+$", "", str(table.cell(row, "time")).strip())
    nines = re.fullmatch("9{3,}", typed) and times[-1] >= 2 * times[-2]
    return (
        {times[-1]}
        if nines or (re.fullmatch("10{3,}|99", typed) and times[-1] >= (_HUGE if typed != "99" else 4) * times[-2])
        else set()
    )


def _means_cannot(table: Table, steps: Sequence[Step], mixed: Sequence[Step], stand_ins: set[float]) -> bool:
    found = [
        (row, time)
        for step in mixed
        for row, time in zip(step.rows, step.times.values(), strict=True)
        if time in stand_ins
    ]
    # Where every step lists every machine, the table is a matrix written out.
    in_full = len({frozenset(step.times) for step in steps}) == 1 or "machine" in table.added
    row, time = found[0]
    typed = "0" if not time else str(table.cell(row, "time")).removesuffix(".0")
    text = f"a time of {typed} beside other machines' times may mean that this one cannot do the step."
    return (
        table.doubt(questions.CANNOT, "cannot" if in_full else "time", text, [row for row, _ in found], "time")
        == "cannot"
    )
