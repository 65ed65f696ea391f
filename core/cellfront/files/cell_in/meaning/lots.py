"""Quantities: how an order is split into lots, and how long each lot takes."""

import re
from typing import NamedTuple

from cellfront.files.cell_in import questions
from cellfront.files.cell_in.meaning.orders import Order
from cellfront.files.cell_in.meaning.routes import Step
from cellfront.files.cell_in.meaning.values import Values, is_nothing
from cellfront.files.cell_in.parsing.grid import fold, plain
from cellfront.files.cell_in.parsing.numbers import convert
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.parsing.titles import time_basis
from cellfront.files.cell_in.vocabulary import ALL
from cellfront.model.limits import MAX_NUMBER


class Split(NamedTuple):
    """An order's quantity and lot size."""

    quantity: int
    size: int
    time_is_for: float
    """The number of pieces that a typed time is for."""
    by_step: bool = False
    """Each step has a quantity of its own, as where some pieces are scrapped on the way."""

    @property
    def lot_count(self) -> int:
        return -(-self.quantity // self.size)

    def lots(self) -> list[int]:
        return [min(self.size, self.quantity - done) for done in range(0, self.quantity, self.size)]


class Lots:
    def __init__(self, operations: Table, jobs: Table | None, values: Values, default_size: float | None) -> None:
        """`default_size` is the setting `lot`, with infinity for all."""
        self._operations, self._values, self._default_size = operations, values, default_size
        self._basis = time_basis(operations.title("time"))
        tables = [table for table in (jobs, operations) if table]
        for table in tables:
            self._doubt_lot_numbers(table)
            if "lot" in table.header.columns and not any("quantity" in other for other in tables):
                self._doubt_lone_lot(table)
        self._in_jobs: bool = jobs is not None and "quantity" in jobs
        if "quantity" in operations.header.columns and not operations.is_chosen("quantity"):
            self._doubt_other_quantities(jobs)

    def split(self, order: Order) -> Split:
        given = order.giving("quantity")
        if not given:
            if self._in_jobs:
                self._operations.findings.default("quantity 1 where none is given")
            self._size(order, 1)
            return Split(1, 1, self._basis or 1)
        table, row = given[0]
        quantity = self._values.whole(table, row, "quantity", least=1) or 1
        in_jobs = table is not self._operations
        size = self._size(order, 1 if in_jobs else quantity)
        later = (self._quantity(other, row) for other, row in given[1:] if not in_jobs)
        per_order = max([quantity, *later]) > 1 and self._time_per(order, in_jobs) == "order"
        pieces = quantity if per_order else self._basis or 1
        return Split(quantity, int(min(size, quantity)), pieces, by_step=not in_jobs and not per_order)

    def times(self, step: Step, split: Split, pieces: int) -> dict[str, float]:
        """For a lot of so many pieces."""
        table, work = self._operations, float(pieces)
        if split.by_step and not is_nothing(table.cell(step.rows[0], "quantity")):
            work = pieces * (self._values.whole(table, step.rows[0], "quantity", least=1) or 1) / split.quantity
        times = {machine: convert(time, work, split.time_is_for) for machine, time in step.times.items()}
        if max(times.values()) > MAX_NUMBER:
            mend = "check its unit, or make the lots smaller"
            table.problem(step.rows[0], "time", f"for {pieces:,} pieces this is over {MAX_NUMBER:,.0f}; {mend}.")
        return times

    def _size(self, order: Order, usual: int) -> float:
        for table, row in order.giving("lot")[:1]:
            if fold(table.cell(row, "lot")) in ALL:
                return MAX_NUMBER
            return self._values.whole(table, row, "lot", least=1, otherwise="all") or MAX_NUMBER
        return self._default_size or usual

    def _time_per(self, order: Order, in_jobs: bool) -> str:
        table = self._operations
        if self._basis:
            return "piece"
        if in_jobs and self._basis is None:
            return table.findings.answer("time_per") or "piece"
        if not in_jobs and self._basis == 0:
            return table.findings.answer("time_per") or "order"
        if in_jobs:
            text = "the header speaks of a whole lot, but with quantities in the jobs table a time is for one piece."
            return table.doubt(questions.TIME_PER, "piece", text, order.route.rows, "time")
        text = f"beside {table.title('quantity')!r}, a time may be for one piece or for the whole order."
        return table.doubt(questions.TIME_PER, "order", text, order.route.rows, "time")

    def _doubt_lot_numbers(self, table: Table) -> None:
        """A column that is called just "lot" may hold lot numbers."""
        if "lot" not in table.header.columns or fold(table.title("lot")) != "lot" or table.is_chosen("lot"):
            return
        filled = [row for row in table.rows if not is_nothing(table.cell(row, "lot"))]
        sized = [row for row in filled if fold(table.cell(row, "lot")) in ALL or self._lot(table, row) is not None]
        above = [row for row in sized if (self._lot(table, row) or 0) > self._quantity(table, row)]
        if filled and not sized and all(any(map(str.isdecimal, fold(table.cell(row, "lot")))) for row in filled):
            table.note("ignored, since these are lot numbers and not sizes.", column="lot")
            table.assign(table.header.columns["lot"], None)
        elif above:
            table.doubt_column(
                "lot",
                {"lot": "it is the lot size", questions.IGNORE: "it is a lot number, and is ignored"},
                questions.IGNORE if len(above) == len(filled) else "lot",
                "a lot above the quantity may be a lot number.",
                above,
            )

    def _doubt_lone_lot(self, table: Table) -> None:
        rows = [row for row in table.rows if (self._lot(table, row) or 0) > 1]
        if rows and not table.is_chosen("lot"):
            answers = {"quantity": "it is the quantity to make", questions.IGNORE: "it is ignored"}
            taken = "quantity" if self._basis and table is self._operations else questions.IGNORE
            table.doubt_column("lot", answers, taken, "there is a lot size, but no quantity to split into lots.", rows)

    def _doubt_other_quantities(self, jobs: Table | None) -> None:
        """Among the operations, a quantity may be of material, or a second one beside the order's."""
        table = self._operations
        filled = [row for row in table.rows if not is_nothing(table.cell(row, "quantity"))]
        numbers = [self._values.peek(table, plain(table.cell(row, "quantity")).split()[0]) for row in filled]
        ignored = {questions.IGNORE: "it is ignored"}
        if self._in_jobs and jobs:
            ordered = {self._quantity(jobs, row) for row in jobs.rows}
            if rows := [
                row for row, number in zip(filled, numbers, strict=True) if number != 1 and number not in ordered
            ]:
                table.doubt_column("quantity", ignored, questions.IGNORE, "the jobs table has other quantities.", rows)
        elif not self._basis and self._operations.findings.answer("time_per") is None:
            rows = [
                row
                for row, number in zip(filled, numbers, strict=True)
                if number and round(number, 2) == number and number % 1
            ]
            if rows and not any(re.fullmatch(r"\d+[.,]\d{3}", plain(table.cell(row, "quantity"))) for row in rows):
                table.doubt_column("quantity", ignored, questions.IGNORE, "these are no numbers of pieces.", rows)

    def _lot(self, table: Table, row: Row) -> float | None:
        return self._values.peek(table, table.cell(row, "lot"))

    def _quantity(self, table: Table, row: Row) -> float:
        return self._values.peek(table, table.cell(row, "quantity")) or 1
