"""When an order is due and released, and how much its lateness weighs."""

import re

from cellfront.files.cell_in import questions
from cellfront.files.cell_in.hints import MASS, MEASURES
from cellfront.files.cell_in.meaning.orders import Order
from cellfront.files.cell_in.meaning.values import Values, is_nothing
from cellfront.files.cell_in.parsing.grid import fold, is_number, plain
from cellfront.files.cell_in.parsing.table import Table
from cellfront.files.cell_in.vocabulary import URGENCY

_HEAVIEST_WEIGHT = 100
"""Planners weigh orders on a short scale. Beyond this a weight is more likely a mass."""


def order_time(order: Order, column: str, values: Values) -> float | None:
    """The due date or release. An overdue order keeps its real due date, so that its lateness counts from then."""
    read = ((t, row, values.moment(t, row, column, due=column == "due")) for t, row in order.giving(column))
    found = [(table, row, time) for table, row, time in read if time is not None]
    if not found:
        return None
    first_table, first_row, time = found[0]
    table, row, last = found[-1]
    of_steps = {time for other, _, time in found if other is table}
    if len(of_steps) > 1 and first_table is table:
        text = f"the steps of {order.name!r} have different values, and a job has only one."
        answer = table.doubt(questions.STEP_DATES, "widest", text, [row for _, row, _ in found], column)
        time = max(of_steps) if (answer == "widest") == (column == "due") else min(of_steps)
    elif len(of_steps) > 1:
        table.note(f"ignored where the jobs table gives the job's {column}.", column=column)
    elif last != time:
        place = first_table.place(first_row)
        table.problem(row, column, f"the {column} of {order.name!r} differs from that in {place}; keep one.")
    if time < 0 and column == "release":
        first_table.note("a release that lies before start is taken as 0.", column=column)
        return 0.0
    if time < 0:
        first_table.note("a job that is overdue at start counts as late from its due date.", column=column)
    return time


class Weights:
    """From a column of weights, or of priorities once the user has said which end is urgent."""

    def __init__(self, tables: list[Table], values: Values) -> None:
        self._values = values
        self._by_priority: dict[str, float] = {}
        for table in tables:
            if "weight" in table and not values.own_workbook and not table.is_chosen("weight"):
                self._doubt_mass(table)
        ranked = next((table for table in tables if "priority" in table), None)
        if ranked and any("weight" in table for table in tables):
            ranked.note("ignored, since there are weights.", column="priority")
        elif ranked:
            self._rank_priorities(ranked)

    def of(self, order: Order) -> float:
        for table, row in order.giving("weight")[:1]:
            weight = self._values.amount(table, row, "weight")
            return 1.0 if weight is None else weight
        for table, row in order.giving("priority")[:1]:
            return self._by_priority.get(plain(table.cell(row, "priority")), 1.0)
        return 1.0

    def _doubt_mass(self, table: Table) -> None:
        rows = [row for row in table.rows if not is_nothing(table.cell(row, "weight"))]
        numbers = [self._values.peek(table, table.cell(row, "weight")) or 0 for row in rows]
        texts = [
            table.title("weight"),
            *(f"{table.cell(row, 'weight')} {table.number_format(row, 'weight')}" for row in rows[:50]),
        ]
        if rows and (
            any(MASS.search(plain(text)) for text in texts)
            or (not any(numbers) and all(is_number(table.cell(row, "weight")) for row in rows))
            or any(MEASURES.match(fold(title)) for title in table.header.cells)
            or any(n > _HEAVIEST_WEIGHT or (n % 1 and (n > 10 or round(n * 20, 6) % 1)) for n in numbers)
        ):
            answers = {questions.IGNORE: "it is a mass, and is ignored", "weight": "it weighs the order's lateness"}
            table.doubt_column("weight", answers, questions.IGNORE, "this weight may be a mass.", rows)

    def _rank_priorities(self, table: Table) -> None:
        rows = {plain(table.cell(row, "priority")): row for row in table.rows}
        levels = [level for level in rows if not is_nothing(level)]
        if len(rows) < 2 or not levels:
            return
        text = "a priority does not say which end is urgent, or by how much."
        answer = table.doubt(questions.PRIORITY, questions.IGNORE, text, list(rows.values()), "priority")
        if answer == questions.IGNORE:
            return
        if all(fold(level) in URGENCY for level in levels):
            # Words say themselves which end is urgent.
            levels.sort(key=lambda level: URGENCY[fold(level)])
        else:
            levels.sort(key=lambda level: re.sub(r"\d+", lambda n: n[0].zfill(20), level), reverse=answer == "lowest")
        least = 2 if len(levels) == 1 else 1
        self._by_priority = {level: float(rank) for rank, level in enumerate(levels, least)}
        weights = ", ".join(f"{level} weighs {weight:g}" for level, weight in list(self._by_priority.items())[-12:])
        table.note(f"{weights}.", column="priority")
