"""The operations table: each job's or part's steps, with their machines and times."""

import re
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from cellfront.errors import InputError
from cellfront.files.cell_in.meaning.values import Values, match_name, read_name
from cellfront.files.cell_in.parsing.grid import Broken, fold, is_blank, plain, shown, text_of
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.model.consistency import refuse_over_limit
from cellfront.model.limits import MAX_MACHINES, MAX_OPERATIONS

_STEP_CODE = re.compile(r"(?:op|o|operation|step|s|no|#|工序|第)?[ .\-_]*(\d{1,9})(?:[ :\-_]+\D.*|[^\0-\x7f]+|\.)?")
_STEP_NUMBER = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?")


@dataclass
class Route:
    rows: list[Row] = field(default_factory=list)
    operations: list[dict[str, float]] = field(default_factory=list)


class _Option(NamedTuple):
    row: Row
    machine: str
    time: float


def route_column(table: Table) -> str:
    return "job" if "job" in table else "part"


def group_rows(table: Table, listed: Names) -> dict[str, Route]:
    """The rows of each route. `listed` are the names in the jobs table, whose spelling is kept."""
    column, routes, names = route_column(table), dict[str, Route](), Names()
    name: str | None = None
    for row in table.rows:
        if name is None or not is_blank(table.cell(row, column)):
            name = read_name(table, row, column)
            if name is not None and name not in names:
                known = match_name(table, name, listed) or match_name(table, name, names, as_number=False)
                name = known or name
                names.add(name)
        else:
            table.note("a row without a name belongs to the name above it.", column=column)
        if name is not None:
            routes.setdefault(name, Route()).rows.append(row)
    return routes


def refuse_too_many_operations(table: Table) -> None:
    """A quick count, before anything is built."""
    column, name, steps = route_column(table), "", set()
    for row in table.rows:
        name = text_of(table.cell(row, column)) or name
        step = text_of(table.cell(row, "step")) if "step" in table else row.number
        if step and not is_blank(table.cell(row, "machine")):
            steps.add((name, step))
        if len(steps) > MAX_OPERATIONS:
            limit = f"the limit of {MAX_OPERATIONS:,} operations"
            raise InputError(f"{table.place(row)}: from here on the cell is over {limit}; plan fewer jobs.")


class RouteReader:
    """Fills in routes. Without a machines table, it gathers the machines that they name."""

    def __init__(self, table: Table, values: Values, machines: Names | None) -> None:
        self._table, self._values = table, values
        self._declared = machines is not None
        self.machines = Names() if machines is None else machines
        self.first_use: dict[str, Row] = {}
        self._has_steps = any(not is_blank(table.cell(row, "step")) for row in table.rows)
        if not self._has_steps:
            table.note("there are no step numbers, so each row is a step, in row order.")

    def fill(self, name: str, route: Route) -> None:
        table = self._table
        # A name may stand alone, as a heading over its steps.
        heading = [all(is_blank(table.cell(r, c)) for c in ("step", "machine", "time")) for r in route.rows]
        rows = [row for row, alone in zip(route.rows, heading, strict=True) if not alone]
        if not rows:
            table.problem(route.rows[0], "machine", f"{name!r} has no operation; give a machine and a time.")
        self._check_one_part(name, rows)
        options = [self._option(row) for row in rows]
        steps: dict[float, dict[str, _Option]] = {}
        for step, option in zip(self._steps(rows), options, strict=True):
            if step is None or option is None:
                continue
            first = steps.setdefault(step, {}).setdefault(option.machine, option)
            if first is not option:
                table.problem(
                    option.row,
                    "step",
                    f"{name!r} has this step on {option.machine!r} in row {first.row.number} already; "
                    "remove the duplicate row, or give it a step of its own.",
                )
        route.operations = [{o.machine: o.time for o in steps[step].values()} for step in sorted(steps)]

    def _check_one_part(self, name: str, rows: list[Row]) -> None:
        """Otherwise the steps of an order's several parts would be taken for one route."""
        table = self._table
        if "job" in table and "part" in table:
            parts = {plain(table.cell(row, "part")): row for row in reversed(rows)}
            if len(firsts := sorted(row.number for part, row in parts.items() if part)) > 1:
                mend = "give each its own job name, or remove the column"
                table.problem(Row(firsts[1], []), "part", f"job {name!r} has another part in row {firsts[0]}; {mend}.")

    def _option(self, row: Row) -> _Option | None:
        machine, time = self._machine(row), self._values.duration(self._table, row, "time")
        return None if machine is None or time is None else _Option(row, machine, time)

    def _machine(self, row: Row) -> str | None:
        table = self._table
        name = read_name(table, row, "machine")
        if name is None:
            return None
        machine = match_name(table, name, self.machines, as_number=self._declared)
        several = re.split(r"\s*[,;/|、，]\s*", name) if machine is None else []
        if len(several) > 1 and all(part in self.machines for part in several):
            table.problem(row, "machine", f"{name!r} is several machines; give each a row with the same step.")
        elif machine is None and self._declared:
            hint = table.findings.suggest(name, self.machines)
            table.problem(row, "machine", f"machine {name!r} is not in machines; {hint}")
        elif machine is None:
            machine = name
            self.machines.add(name)
            refuse_over_limit("machines", len(self.machines), MAX_MACHINES)
        if machine is not None:
            self.first_use.setdefault(machine, row)
        return machine

    def _steps(self, rows: list[Row]) -> list[float | None]:
        """For each row a number to sort by. Rows with the same one are alternatives."""
        table = self._table
        if not self._has_steps:
            return [row.number for row in rows]
        cells = [table.cell(row, "step") for row in rows]
        if all(isinstance(cell, str) and _is_description(cell) for cell in cells):
            table.note(
                "steps are names, so they are in row order; neighbours with one name are alternatives.",
                column="step",
            )
            return [step for step, (_, same) in enumerate(groupby(map(fold, cells))) for _ in same]
        steps: list[float | None] = []
        for row, cell in zip(rows, cells, strict=True):
            if is_blank(cell) and steps and is_blank(table.cell(row, route_column(table))):
                table.note("a row without name and step is an alternative to the row above.", column="step")
                steps.append(steps[-1])
            elif isinstance(cell, str) and (code := _STEP_CODE.fullmatch(plain(cell))) and cell[0] != "-":
                steps.append(int(code[1]))
            elif isinstance(cell, str) and _is_description(cell):
                table.problem(row, "step", f"{shown(cell)} is not a step number; number the steps 1, 2, 3.")
                steps.append(None)
            else:
                steps.append(self._values.number(table, row, "step"))
        return steps


def _is_description(cell: str) -> bool:
    text = plain(cell)
    numbered = _STEP_CODE.fullmatch(text) or _STEP_NUMBER.fullmatch(text)
    return bool(fold(text)) and not numbered and not isinstance(cell, Broken) and text[0] != "#"
