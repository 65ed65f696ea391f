"""The decimal mark and the order of day and month, from the settings or from values that leave no choice."""

import re
from collections.abc import Iterable
from functools import cache

from cellfront.files.cell_in import questions
from cellfront.files.cell_in.parsing.dates import date_orders
from cellfront.files.cell_in.parsing.findings import UnreadableError
from cellfront.files.cell_in.parsing.numbers import decimal_marks, is_exact_text
from cellfront.files.cell_in.parsing.table import Table

_ORDER_WORDS = {"dmy": "day first", "mdy": "month first"}


class Conventions:
    def __init__(self, tables: Iterable[Table]) -> None:
        self.date_order: str | None = None
        self.decimal_mark: str | None = None
        self.own_workbook = False
        """Written by Cellfront, so that each value means what it says."""
        self._tables = list(tables)
        self._marks = cache(lambda table: decimal_marks(table.cells()))
        self._orders = cache(lambda: date_orders(cell for table in self._tables for cell in table.cells()))
        self._exact = cache(lambda table: any(isinstance(c, str) and is_exact_text(c) for c in table.cells()))

    def _find_mark(self, table: Table, text: str) -> str:
        if self.decimal_mark:
            return self.decimal_mark
        marks, separator = self._marks(table), table.grid.separator
        # Cellfront writes no thousands separators, whatever a spreadsheet makes of its decimal points.
        if self.own_workbook or (not marks and separator == ";" and self._exact(table)):
            return "," if "," in text else "."
        if not marks and separator != ",":
            # Files saved with the same separator come from the same regional settings.
            alike = [other for other in self._tables if other.grid.separator == separator]
            marks = {mark for other in alike for mark in self._marks(other)}
            marks = marks if marks == {","} or "." in text else set()
        if len(marks) == 1 or ("." in text and "," not in marks):
            mark = next(iter(marks), ".")
            if separator == ";" and mark == "." and ("," in text or not marks):
                table.doubt(questions.DECIMAL_MARK, "point", f"in a file with semicolons, {text} may be {_both(text)}.")
            elif mark not in text:
                table.note(f"numbers such as {text} are read with {mark!r} as the decimal mark.")
            return mark
        raise UnreadableError(
            f"{text!r} is ambiguous: {_both(text)}; write one "
            "of these, or add a row 'decimal_mark' with the value comma or point to the settings table.",
            questions.DECIMAL_MARK,
        )

    def _find_order(self, table: Table, text: str) -> str:
        if self.date_order:
            return self.date_order
        # Dates with dots put the day first wherever they are in use.
        orders = self._orders() or ({"dmy"} if "." in text else set())
        if len(orders) != 1:
            raise UnreadableError(
                f"{text!r} is ambiguous: day first or month first; write it as year-month-day, "
                "or add a row 'date_order' with the value dmy or mdy to the settings table.",
                questions.DATE_ORDER,
            )
        order = next(iter(orders))
        table.note(f"dates are read {_ORDER_WORDS[order]}; the setting date_order overrides this.")
        return order


def _both(text: str) -> str:
    return f"{re.sub('[.,]', '', text)} or {float(text.replace(',', '.')):g}"
