"""The order of a route's rows, and which of them are alternatives."""

from itertools import groupby

from cellfront.files.cell_in.meaning.values import Values
from cellfront.files.cell_in.parsing.grid import fold, is_blank, shown
from cellfront.files.cell_in.parsing.steps import is_description, step_code
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.vocabulary import route_column


class StepOrder:
    def __init__(self, table: Table, values: Values) -> None:
        self._table, self._values = table, values
        self._has_steps = any(not is_blank(table.cell(row, "step")) for row in table.rows)
        if not self._has_steps:
            table.findings.default("each row is a step, in row order")

    def keys(self, rows: list[Row]) -> list[float | None]:
        """For each row a number to sort by. Rows with the same one are alternatives."""
        table = self._table
        if not self._has_steps:
            return [row.number for row in rows]
        cells = [table.cell(row, "step") for row in rows]
        if all(map(is_description, cells)):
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
            elif (code := step_code(cell)) is not None:
                steps.append(code)
            elif is_description(cell):
                table.problem(row, "step", f"{shown(cell)} is not a step number; number the steps 1, 2, 3.")
                steps.append(None)
            else:
                steps.append(self._values.number(table, row, "step"))
        return steps
