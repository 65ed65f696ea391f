"""Steps as shops number or name them."""

import re

from cellfront.files.cell_in.parsing.grid import Broken, Cell, fold, plain

_CODE = re.compile(r"(?:op|o|operation|step|s|no|#|工序|第)?[ .\-_]*(\d{1,9})(?:[ :\-_]+\D.*|[^\0-\x7f]+|\.)?")
_NUMBER = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?")


def step_code(cell: Cell) -> int | None:
    """The number in 10, "0010", "OP10" or "10 - turn"."""
    if not isinstance(cell, str):
        return int(cell) if isinstance(cell, float | int) and not isinstance(cell, bool) and cell % 1 == 0 else None
    code = _CODE.fullmatch(plain(cell))
    return int(code[1]) if code and cell[0] != "-" else None


def is_description(cell: Cell) -> bool:
    """Whether it is a name such as "Turn", which says nothing of the order."""
    if not isinstance(cell, str) or isinstance(cell, Broken):
        return False
    text = plain(cell)
    return bool(fold(text)) and not _CODE.fullmatch(text) and not _NUMBER.fullmatch(text) and text[0] != "#"
