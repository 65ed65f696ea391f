"""What a column's values say of it."""

import re
from collections.abc import Iterable
from datetime import date

from cellfront.files.cell_in.guessing.titles import is_a_machine
from cellfront.files.cell_in.lexicon import either
from cellfront.files.cell_in.parsing.grid import Cell, Row, is_blank, plain, text_of

_DATE = re.compile(
    rf"\d{either('after_a_year')}\d\d?{either('after_a_month')}\d"
    r"|\d[ -][a-z]{3}[a-z]*[ -,]+\d|[a-z]{3} \d\d?, \d"
)


def conflict(rows: Iterable[Row], first: int, second: int) -> list[Row]:
    """Two rows that agree in the first column and differ in the second. None, if the second follows from the first."""
    seen: dict[str, Row] = {}
    for row in rows:
        if not is_blank(row.at(first)) and not is_blank(row.at(second)):
            other = seen.setdefault(plain(row.at(first)), row)
            if other.at(second) != row.at(second) and plain(other.at(second)) != plain(row.at(second)):
                return [other, row]
    return []


def share_of_machines(rows: Iterable[Row], index: int) -> float:
    """How many of its names are those that machines have."""
    names = {text_of(row.at(index)) for row in rows} - {""}
    return sum(map(is_a_machine, names)) / max(1, len(names))


def looks_like_a_date(cell: Cell) -> bool:
    return isinstance(cell, date) or bool(_DATE.search(plain(cell)[:60]))
