"""The order of a route's rows, and which of them are alternatives."""

import re
from itertools import groupby

from cellfront.files.cell_in import hints, questions
from cellfront.files.cell_in.layout.same_step import work_of
from cellfront.files.cell_in.meaning.values import Values
from cellfront.files.cell_in.parsing.grid import fold, is_blank, plain, shown
from cellfront.files.cell_in.parsing.steps import is_description, step_code
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.vocabulary import route_column


class StepOrder:
    def __init__(self, table: Table, values: Values) -> None:
        self._table, self._values = table, values
        self._has_steps = any(not is_blank(table.cell(row, "step")) for row in table.rows)
        if not self._has_steps:
            table.findings.default("each row is a step, in row order")
        self._work_of = work_of(table)
        self._may_be_choices = not self._has_steps and _may_list_choices(table)

    def keys(self, rows: list[Row]) -> list[tuple[float, int] | None]:
        """For each row what to sort it by. Rows with the same key are alternatives."""
        first: dict[tuple[float, object], int] = {}
        return [
            None if step is None else (step, first.setdefault((step, self._work_of(row)), len(first)))
            for step, row in zip(self._numbers(rows), rows, strict=True)
        ]

    def _numbers(self, rows: list[Row]) -> list[float | None]:
        table = self._table
        if not self._has_steps:
            return [0] * len(rows) if self._are_alternatives(rows) else [row.number for row in rows]
        cells = [table.cell(row, "step") for row in rows]
        if all(map(is_description, cells)):
            if numbers := self._numbers_in_names(rows):
                return [*numbers]
            table.note(
                "steps are names, so they are in row order; neighbours with one name are alternatives.",
                column="step",
            )
            return [step for step, (_, same) in enumerate(groupby(map(fold, cells))) for _ in same]
        steps: list[float | None] = []
        typed: dict[float | None, str] = {}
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
                first = typed.setdefault(steps[-1], plain(cell))
                if re.fullmatch(r"\d+[.,][1-9]0", max(first, plain(cell), key=len)) and first != plain(cell):
                    table.problem(row, "step", f"{first} and {plain(cell)} are one number; number the steps 1, 2, 3.")
        return steps

    def _are_alternatives(self, rows: list[Row]) -> bool:
        table = self._table
        if self._may_be_choices and 1 < len(rows) == len({table.cell(row, "machine") for row in rows}):
            text = "no column numbers the steps, so these rows may be the machines to choose from."
            table.doubt(questions.WITHOUT_STEPS, "steps", text, rows, "machine")
        return table.findings.answer(questions.WITHOUT_STEPS.setting) == "alternatives"

    def _numbers_in_names(self, rows: list[Row]) -> list[int]:
        """Of J1-O2, J1-O1, if the user wants them in that order and not in the rows'."""
        codes = [re.fullmatch(r"(.*?)(\d{1,9})", plain(self._table.cell(row, "step"))) for row in rows]
        numbers = [int(code[2]) for code in codes if code]
        if not all(codes) or len({code[1] for code in codes if code}) > 1 or numbers == sorted(numbers):
            return []
        text = "these steps are not in the order of their numbers."
        return numbers if self._table.doubt(questions.STEP_CODES, "rows", text, rows, "step") == "numbers" else []


def _may_list_choices(table: Table) -> bool:
    """A table of rates or of eligible machines may only say where a part can be made."""
    # Where a row names several machines, those are the choice.
    if not table.rows or len({row.number for row in table.rows}) < len(table.rows):
        return False
    is_rate = table.source(table.rows[0], "time").unit.startswith("per ")
    return is_rate or bool(hints.CHOICE.search(fold(table.title("machine"))))
