"""A sheet or CSV file as rows of cells, before anything is known of their meaning."""

import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any

from cellfront.model.limits import MAX_OPERATIONS

MAX_ROWS = 300_000
MAX_COLUMNS = 16_384
MAX_CELLS = 5_000_000
TOO_LARGE = (
    f"it is over the limit of {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns or {MAX_CELLS:,} values (a cell "
    f"takes at most {MAX_OPERATIONS:,} operations); remove rows, and stray values far from the table."
)
NOT_CALCULATED = "=(not calculated)"
_NUMBER = re.compile(r"\s*-?[0-9]+([.,][0-9]+)?\s*")

Cell = str | float | int | bool | date | datetime | time | timedelta


class Broken(str):
    """A formula that failed, or that was never calculated."""

    def complaint(self) -> str:
        if self == NOT_CALCULATED:
            return (
                "its formula was not calculated; recalculate the file in a spreadsheet and save it, or type the value."
            )
        return f"its formula gives {self}; mend it and save the file, or type the value."


@dataclass(eq=False)
class Grid:
    name: str
    """The sheet's name, or the file's without its suffix."""
    place: str
    """What messages call it."""
    rows: list[list[Cell]] = field(default_factory=list)
    separator: str | None = None
    """None for the sheet of a workbook."""
    hidden: bool = False
    notes: list[str] = field(default_factory=list)
    fault: str | None = None
    """Why it could not be read. That matters only if it turns out to be one of the tables."""
    file_name: str = ""
    """For the only sheet of a workbook, the file's name, which may say more than "Sheet1"."""
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    """By row and column, the number formats that show a unit or a clock."""
    headers: dict[str, Any] = field(default_factory=dict)
    """Its header as each table, once found."""


def text_of(cell: Cell) -> str:
    """The cell as the user sees it, on one line."""
    if isinstance(cell, str):
        text = cell.strip()
        if text.isprintable():
            return text
        return " ".join(filter(None, (part.strip() for part in re.split("[\t\r\n]", text))))
    if isinstance(cell, bool):
        return str(cell).upper()
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def shown(cell: Cell) -> str:
    text = text_of(cell)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def is_number(cell: Cell) -> bool:
    """Whether it is a plain number, stored as one or typed."""
    if isinstance(cell, str):
        return len(cell) < 40 and bool(_NUMBER.fullmatch(cell))
    return isinstance(cell, float | int) and not isinstance(cell, bool)


def plain(cell: Cell) -> str:
    """Lower case, with full-width letters, digits and signs as their ordinary forms."""
    return unicodedata.normalize("NFKC", text_of(cell)).casefold()


def fold(cell: Cell) -> str:
    """A keyword without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", plain(cell))


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
