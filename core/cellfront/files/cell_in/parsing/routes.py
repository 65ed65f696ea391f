"""Machines with their times in one cell, such as "Saw[4] -> Mill[9]"."""

import re
from typing import NamedTuple

from cellfront.files.cell_in.lexicon import either
from cellfront.files.cell_in.parsing.grid import Cell

ARROW = f"[>→⇒]|{either('then')}"
OR = either("or")
_PLAIN_SIGNS = str.maketrans("（）【】：，；、\n", "()[]:,;,;", "'\"")
_NAME = r"(?P<machine>[^\W_][^()\[\]{}:=,;|/→⇒>]{0,60}?)"
_UNIT = rf"(?: ?{either('route_unit')}(?![^\W\d]))?"
_TIME = rf"(?P<time>\d+(?:\.\d+)?{_UNIT})"
_STEP_PREFIX = r"(?i:op?|step) ?\d+[:.](?=\s*[^\W\d][^,;]{0,40}?[:(\[])"
_LINK_WORD = "|".join(either(name, before=r"(?<![^\W\d])", after=r"\s") for name in ("or", "then"))
_GAP = rf"(?P<gap>(?:[\s,;|/→⇒>=\-\[\]{{}}]|{_LINK_WORD}|{_STEP_PREFIX}){{0,20}})"
_FORMS = [
    re.compile(_GAP + form)
    for form in (
        rf"{_NAME} ?[(\[] ?(?P<time>\d+(?:[.,]\d+|:\d\d:\d\d)?{_UNIT}) ?[)\]]",
        rf"[(\[] ?{_NAME} ?[,;:] ?(?P<time>[\w. ]{{1,30}}?) ?[)\]]",
        rf"{_NAME} ?[:=] ?(?P<time>\d+(?:\.\d+|,\d+(?= ?(?:[;|/→>-]|$)))?{_UNIT})",
        rf"{_NAME}(?:[ ,/-]|, ){_TIME}(?= ?(?:[,;|/→⇒>\]]|[-=]+>|$))",
    )
]
_BEFORE_A_NAME = re.compile(rf"(?i)^(?:op|step) ?\d+[ .\-]+(?=\w)|^(?:{_LINK_WORD})")
_LONGEST = 20_000


class Visit(NamedTuple):
    gap: str
    """What stands between it and the one before."""
    machine: str
    time: str


def parse_route(cell: Cell) -> list[Visit]:
    """Empty unless the whole cell is machines and times in one form."""
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return []
    text = cell.translate(_PLAIN_SIGNS).strip()
    for form in _FORMS:
        visits, at = list[Visit](), 0
        while match := form.match(text, at):
            machine = _BEFORE_A_NAME.sub("", match["machine"].strip())
            visits.append(Visit(match["gap"] if visits else "", machine, match["time"]))
            at = match.end()
        if visits and not text[at:].strip(" .,;]}"):
            return visits
    return []
