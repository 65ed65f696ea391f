"""Steps as shops number or name them."""

import re

from cellfront.files.cell_in.lexicon import either
from cellfront.files.cell_in.parsing.grid import Broken, Cell, fold, plain, text_of

_CODE = re.compile(rf"{either('before_a_step')}?[ .\-_]*(\d{{1,9}})(?:[ :\-_]+\D.*|[^\0-\x7f]+|\.)?")
_NUMBER = re.compile(r"[-+]?[\d.,]+(e[-+]?\d+)?")
_NAMED = re.compile(r"(?i)(.+?)[ _./-]*(?<![a-z])(?:op?|step)[ _]?(\d+)")
_GLUED = re.compile(r"(?i)o_?(\d{1,2}?)(\d)")
_JOB_AND_STEP = (
    re.compile(r"(?i)op?[_ ]?[({]?(\d+)[,._-] ?(\d+)[)}]?"),
    _NAMED,
    _GLUED,
    re.compile(r"(?i)(j\d+)[_.,/-](\d+)"),
)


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


def job_and_step_form(cells: list[Cell]) -> re.Pattern[str] | None:
    """The form that all the cells have, if they are codes of a job and its step, such as J1-O2, O1,2 or O12."""
    texts = [text_of(cell) for cell in cells]
    form = next((form for form in _JOB_AND_STEP if texts and all(map(form.fullmatch, texts))), None)
    # O10, O20, O30 are the steps of one job.
    return None if form is _GLUED and not texts[0].endswith("1") else form


def job_and_step(form: re.Pattern[str], cell: Cell) -> tuple[str, str] | None:
    code = form.fullmatch(text_of(cell))
    return code and (code[1] if form is _NAMED or not code[1].isdecimal() else f"J{code[1]}", code[2])
