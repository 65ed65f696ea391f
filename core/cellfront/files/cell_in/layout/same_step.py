"""Rows with one step number that describe different work may be steps of their own, and no alternatives."""

import re
from collections.abc import Callable

from cellfront.files.cell_in import hints, questions, spellings
from cellfront.files.cell_in.layout.step_column import counts_steps, rows_by_job, rows_by_step
from cellfront.files.cell_in.parsing.grid import fold, text_of
from cellfront.files.cell_in.parsing.steps import is_description, step_code
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.parsing.titles import readings
from cellfront.files.cell_in.shapes.lists import split_list

_TASK = re.compile(r"(op|operation|task|activity|vorgang|工序|任务)(id|no|nr|number|号|编号)?")


def work_of(table: Table) -> Callable[[Row], object]:
    """What parts the rows of one step into several steps. Mostly nothing does."""
    if "step" not in table.header.columns:
        return lambda _: None
    routes = [rows_by_step(table, rows) for rows in rows_by_job(table)]
    shared = [rows for steps in routes for rows in steps if len({row.number for row in rows}) > 1]
    shared = [rows for rows in shared if step_code(table.cell(rows[0], "step")) is not None]
    one_number = len(shared) == len(routes) and all(len(steps) == 1 for steps in routes)
    for index in _describing_columns(table) if shared else ():
        if differing := [rows for rows in shared if _differ(table, rows, index)]:
            sure = (one_number and differing == shared) or any(_repeat_a_machine(table, rows) for rows in differing)
            text = f"these rows have the same step number, but differ in {table.column_name(index)}."
            answer = table.doubt(questions.SAME_STEP, "steps" if sure else "alternatives", text, differing[0], "step")
            return (lambda row: fold(row.at(index))) if answer == "steps" else (lambda _: None)  # noqa: B023
    if side_by_side := _side_by_side(table, shared):
        text = "these rows have the same step number, but may be tasks that are all done, side by side."
        taken = "steps" if any(_repeat_a_machine(table, rows) for rows in side_by_side) else "alternatives"
        if table.doubt(questions.SAME_STEP, taken, text, side_by_side[0], "step") == "steps":
            return lambda row: row.number
    # A sequence that nobody filled in keeps its default of 0 or 100 throughout.
    if one_number and shared and step_code(table.cell(shared[0][0], "step")) in (0, 100):
        text = "all rows of a job have the same step number."
        if table.doubt(questions.SAME_STEP, "alternatives", text, shared[0], "step") == "steps":
            return lambda row: row.number
    return lambda _: None


def _side_by_side(table: Table, shared: list[list[Row]]) -> list[list[Row]]:
    """The steps whose rows have task numbers of their own, or are all named as another step's predecessors."""
    for index in table.spare_columns()[:60] if shared else ():
        title, found = fold(table.header.cells[index]), []
        if hints.LINKS.search(title):
            links = {frozenset(split_list(row.at(index), loosely=False).parts) for row in table.rows}
            found = [rows for rows in shared if frozenset(text_of(table.cell(r, "machine")) for r in rows) in links]
        elif _TASK.fullmatch(title) and index not in table.header.chosen and counts_steps(rows_by_job(table), index):
            found = [rows for rows in shared if len({text_of(row.at(index)) for row in rows} - {""}) > 1]
        if found:
            return found
    return []


def _describing_columns(table: Table) -> list[int]:
    header = table.header
    spare = [
        index
        for index in table.open_columns()[:60]
        if header.rivals.get(index) == "step"
        or fold(header.cells[index]) in ("name", "名称")
        or any(spellings.STEP_NAME.fullmatch(word) for word, _ in readings(header.cells[index]))
    ]
    return [*spare, *(header.columns[name] for name in ("label", "step") if name in header.columns)]


def _differ(table: Table, rows: list[Row], index: int) -> bool:
    """An id for each row tells alternatives apart as well, and so does a text that names the machine."""
    words = {
        re.sub(r"^(op)?\d+", "", fold(row.at(index))).replace(fold(table.cell(row, "machine")), "") for row in rows
    }
    if len(words - {""}) < 2:
        return False
    codes = all(re.search(r"\d", text_of(row.at(index))) and " " not in text_of(row.at(index)) for row in rows)
    described = not codes and (index == table.header.columns["step"] or any(is_description(r.at(index)) for r in rows))
    return described or _repeat_a_machine(table, rows)


def _repeat_a_machine(table: Table, rows: list[Row]) -> bool:
    return len({table.cell(row, "machine") for row in rows}) < len(rows)
