"""The decimal mark and the order of day and month, from the settings or from values that leave no choice."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, time
from functools import cache

from cellfront.files.cell_in.findings import UnreadableError
from cellfront.files.cell_in.mapping import questions
from cellfront.files.cell_in.mapping.answers import Answers
from cellfront.files.cell_in.mapping.columns import SQUARE
from cellfront.files.cell_in.parsing.dates import date_orders, is_no_date, number_as_date, parse_date
from cellfront.files.cell_in.parsing.grid import Cell, plain
from cellfront.files.cell_in.parsing.kinds import is_nothing
from cellfront.files.cell_in.parsing.numbers import decimal_marks, is_exact_text
from cellfront.files.cell_in.table import Table

_NAMES = ("job", "part", "step", "machine", "robot", "resource", "label", "family", "group", "order", "running on")
_TEXTS = (*_NAMES, "after", "alternative", "priority", "info", "key", "task", "route")
_ORDER_WORDS = {"dmy": "day first", "mdy": "month first"}


class Conventions:
    def __init__(self, tables: Iterable[Table]) -> None:
        self.date_order: str | None = None
        self.decimal_mark: str | None = None
        self.own_workbook = False
        """Written by Cellfront, so that each value means what it says."""
        self._tables = list(tables)
        self._marks = cache(lambda table: decimal_marks(_amounts(table)))
        self._column_marks = cache(lambda table, column: decimal_marks(table.cells(column)))
        self._orders = cache(lambda: date_orders(cell for table in self._tables for cell in _amounts(table)))
        self._exact = cache(lambda table: any(isinstance(c, str) and is_exact_text(c) for c in _amounts(table)))
        self.only_midnights = cache(self._only_midnights)
        self.only_numbered_dates = cache(_only_numbered_dates)
        self._marks_taken: set[str] = set()

    def record(self, answers: Answers) -> None:
        """Tomorrow's export may lack the value that settled the mark or the order today."""
        if len(self._marks_taken) == 1:
            answers.propose("decimal_mark", "comma" if "," in self._marks_taken else "point")
        if self._orders.cache_info().currsize and len(self._orders()) == 1:
            answers.propose("date_order", *self._orders())

    def has_thousands(self, table: Table, column: str, text: str) -> bool:
        """Pieces are mostly whole, so 12,500 is no 12.5. But 12,000 may be 12 in an export with three decimals."""
        grouped = re.fullmatch(r"[1-9]\d{0,2}([.,])(\d{3})", text)
        if not grouped or self.decimal_mark or self.own_workbook or grouped[1] in self._column_marks(table, column):
            return False
        if grouped[2] == "000" and not (grouped[1] == table.grid.separator == "," and "," not in self._marks(table)):
            return False
        self._marks_taken.add("." if grouped[1] == "," else ",")
        return True

    def _only_midnights(self, table: Table, column: str) -> bool:
        with suppress(UnreadableError):
            cells = [cell for cell in set(table.cells(column)) if not is_nothing(cell) and not is_no_date(cell)]
            dates = [parse_date(cell, lambda _: "dmy") for cell in cells]
            return all(isinstance(when, datetime) and when.time() == time() for when in dates)
        return False

    def _find_mark(self, table: Table, text: str) -> str:
        self._marks_taken.add(mark := self.decimal_mark or self._mark_by_other_values(table, text))
        return mark

    def _mark_by_other_values(self, table: Table, text: str) -> str:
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
            "of these, or give the setting 'decimal_mark', as with --set decimal_mark=comma or point.",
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
                "or give the setting 'date_order', as with --set date_order=dmy or mdy.",
                questions.DATE_ORDER,
            )
        order = next(iter(orders))
        table.note(f"dates are read {_ORDER_WORDS[order]}; the setting date_order overrides this.")
        return order


def _only_numbered_dates(table: Table, column: str) -> bool:
    return all(number_as_date(cell) or is_nothing(cell) or plain(cell) == "0" for cell in set(table.cells(column)))


def _amounts(table: Table) -> set[Cell]:
    """Every cell that may hold a number or a date."""
    texts = (*_TEXTS, *(("from", "to") if table.kind in SQUARE else ()))
    columns = [name for name in table.columns if name.rstrip("+").partition(":")[0] not in texts]
    return {cell for column in columns for cell in table.cells(column)}


def _both(text: str) -> str:
    return f"{re.sub('[.,]', '', text)} or {float(text.replace(',', '.')):g}"
