"""The operations table: each job's or part's steps, with their machines and times."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeVar

from cellfront.files.cell_in.meaning.step_order import StepOrder
from cellfront.files.cell_in.meaning.values import Values, is_nothing, match_name, read_name
from cellfront.files.cell_in.parsing.findings import too_many_operations
from cellfront.files.cell_in.parsing.grid import is_blank, plain, text_of
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.vocabulary import YES_NO, route_column
from cellfront.model.consistency import refuse_over_limit
from cellfront.model.limits import MAX_MACHINES, MAX_OPERATIONS

_T = TypeVar("_T")


@dataclass
class Step:
    rows: list[Row]
    times: dict[str, float]
    """By machine, as typed: for a piece or for the order."""
    details: dict[str, Any]
    """The keys of an operation's long form that the rows give."""
    typed: str = ""
    """What the shop calls it, such as 10 or OP10."""

    def keep(self, machines: list[str]) -> None:
        """Drop its other machines."""
        self.rows = [row for row, machine in zip(self.rows, self.times, strict=True) if machine in machines]
        self.times = {machine: self.times[machine] for machine in machines}
        if isinstance(setups := self.details.get("setup"), dict):
            self.details["setup"] = {machine: time for machine, time in setups.items() if machine in machines}


@dataclass
class Route:
    name: str = ""
    rows: list[Row] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)


class _Option(NamedTuple):
    row: Row
    machine: str
    time: float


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
            routes.setdefault(name, Route(name)).rows.append(row)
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
            raise too_many_operations(table.place(row))


class RouteReader:
    """Fills in routes. Without a machines table, it gathers the machines that they name."""

    def __init__(self, table: Table, values: Values, machines: Names | None) -> None:
        self._table, self._values = table, values
        self._declared = machines is not None
        self._order = StepOrder(table, values)
        self.machines = Names() if machines is None else machines
        self.first_use: dict[str, Row] = {}

    def fill(self, route: Route) -> None:
        table = self._table
        # A name may stand alone, as a heading over its steps.
        rows = [r for r in route.rows if not all(is_blank(table.cell(r, c)) for c in ("step", "machine", "time"))]
        if not rows:
            table.problem(route.rows[0], "machine", f"{route.name!r} has no operation; give a machine and a time.")
        self._check_one_part(route.name, rows)
        options = [self._option(row) for row in rows]
        steps: dict[Any, dict[str, _Option]] = {}
        for step, option in zip(self._order.keys(rows), options, strict=True):
            if step is None or option is None:
                continue
            first = steps.setdefault(step, {}).setdefault(option.machine, option)
            if first is not option:
                table.problem(
                    option.row,
                    "step",
                    f"{route.name!r} has this step on {option.machine!r} in row {first.row.number} already; "
                    "remove the duplicate row, or give it a step of its own.",
                )
        route.steps = [self._step(list(steps[step].values())) for step in sorted(steps)]

    def _step(self, options: list[_Option]) -> Step:
        table, values, rows = self._table, self._values, [option.row for option in options]
        details: dict[str, Any] = {
            "label": next(filter(None, (values.optional_name(table, row, "label") for row in rows)), None),
            "setup": self._setup(options),
            "family": self._agreed(rows, "family", values.optional_name),
            "wait": self._agreed(rows, "wait", partial(_unless_nothing, values.duration)),
            "pinned": self._agreed(rows, "pinned", partial(_unless_nothing, values.moment)),
        }
        if details["pinned"] and details["pinned"] < 0:
            table.problem(rows[0], "pinned", "it is pinned before start; pin it later, or leave it blank.")
        given = {key: value for key, value in details.items() if value or (key == "pinned" and value == 0)}
        times = {option.machine: option.time for option in options}
        return Step(rows, times, given, text_of(table.cell(rows[0], "step")))

    def _setup(self, options: list[_Option]) -> float | dict[str, float]:
        table = self._table
        if "setup" not in table:
            return 0.0
        typed = {o.machine: _unless_nothing(self._values.duration, table, o.row, "setup") for o in options}
        by_machine = self._values.keyword(table, options[0].row, "setup_by_machine", YES_NO)
        if len({time or 0.0 for time in typed.values()}) == 1 and not by_machine:
            return typed[options[0].machine] or 0.0
        if None in typed.values():
            table.note("a machine whose setup is blank has none, even where its alternatives do.", column="setup")
        return {machine: time for machine, time in typed.items() if time is not None}

    def _agreed(self, rows: list[Row], column: str, read: Callable[[Table, Row, str], _T | None]) -> _T | None:
        """What holds for a step as a whole may stand on any of its rows."""
        if column not in self._table:
            return None
        found = [(row, value) for row in rows if (value := read(self._table, row, column)) is not None]
        for row, value in found[1:]:
            if value != found[0][1]:
                mend = "give all machines of a step the same"
                self._table.problem(row, column, f"this step has another {column} in row {found[0][0].number}; {mend}.")
        return found[0][1] if found else None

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
        if machine is None and self._declared:
            hint = table.findings.suggest(name, self.machines)
            table.problem(row, "machine", f"machine {name!r} is not in machines; {hint}")
        elif machine is None:
            machine = name
            self.machines.add(name)
            refuse_over_limit("machines", len(self.machines), MAX_MACHINES)
        if machine is not None:
            self.first_use.setdefault(machine, row)
        return machine


def _unless_nothing(read: Callable[[Table, Row, str], _T | None], table: Table, row: Row, column: str) -> _T | None:
    return None if is_nothing(table.cell(row, column)) else read(table, row, column)
