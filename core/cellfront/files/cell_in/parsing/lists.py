"""Several values in one cell."""

import re
from typing import NamedTuple

from cellfront.files.cell_in import lexicon
from cellfront.files.cell_in.parsing.grid import Cell, text_of
from cellfront.files.cell_in.parsing.kinds import is_amount, is_void

ARROW = re.compile(r"\s*(?:-+>|=>|[→⇒➔>])\s*")
_OR = lexicon.either("or", before=r",?\s+", after=r"\s")
_SEPARATORS = {
    "arrow": ARROW,
    ";": re.compile(r"\s*[;；]\s*"),
    "|": re.compile(r"\s*\|\s*"),
    "or": re.compile(rf"\s*,\s+(?=.* or )|\s*{_OR}\s*"),
    "/": re.compile(r"\s*/\s*"),
    ",": re.compile(r"\s*[,，、]\s*"),
    "+": re.compile(r"\s*[+&]\s*|\s+and\s+"),
}
_LOOSE_SEPARATORS = {"-": re.compile(r"\s*[-–]\s*"), " ": re.compile(r"\s+")}
MAYBE_A_LIST = re.compile(rf"[^\w.]|{_OR}")
_BRACKETED = re.compile(r"[\[({（]([^\[\](){}（）]*)[\])}）]")


class Listed(NamedTuple):
    parts: list[str]
    separator: str = ""
    bracketed: bool = False


def split_list(cell: Cell, *, loosely: bool) -> Listed:
    """`loosely` also splits at dashes and spaces, which mostly belong to a name."""
    text = text_of(cell)
    if not isinstance(cell, str):
        return Listed([text])
    bracketed = _BRACKETED.fullmatch(text)
    text = bracketed[1].strip() if bracketed else text
    lines = [line.strip() for line in cell.splitlines() if line.strip()]
    separators = _SEPARATORS | (_LOOSE_SEPARATORS if loosely or (bracketed and re.fullmatch(r"[\d .]+", text)) else {})
    if len(lines) > 1 and not bracketed:
        return Listed(lines, "line")
    for name, separator in separators.items():
        if len(parts := [part.strip("'\"") for part in separator.split(text) if part]) > 1:
            return Listed(parts, name, bool(bracketed))
    return Listed([text.strip("'\"") if bracketed else text], "", bool(bracketed))


def split_route(cell: Cell) -> list[str]:
    """The machines in "M2 > M1", or else in "M2-M1"."""
    parts = split_list(cell, loosely=False).parts
    return (
        parts
        if len(parts) > 1 or not re.fullmatch(r"(?i)m?\d+([-– ]+m?\d+)+", parts[0])
        else split_list(cell, loosely=True).parts
    )


def list_of_amounts(cell: Cell) -> Listed | None:
    """A list of times, if that is what the cell holds."""
    if not isinstance(cell, str) or not MAYBE_A_LIST.search(cell):
        return None
    listed = split_list(cell, loosely=not re.search(r"[^\W\d]|^-", cell))
    several = len(listed.parts) > 1 or listed.bracketed
    return listed if several and all(is_amount(part) or is_void(part) for part in listed.parts) else None
