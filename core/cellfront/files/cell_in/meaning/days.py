"""The column `day` of a calendar: a date, or days of the week."""

import re
from datetime import date, datetime

from cellfront.files.cell_in import lexicon
from cellfront.files.cell_in.findings import UnreadableError
from cellfront.files.cell_in.mapping import questions
from cellfront.files.cell_in.meaning.values import NEEDS_START, Values
from cellfront.files.cell_in.parsing.grid import Cell, fold, plain, shown
from cellfront.files.cell_in.parsing.kinds import is_all
from cellfront.files.cell_in.table import Table

_WEEKDAYS = lexicon.keywords("weekday", int)
_REPEATS = lexicon.keywords("repeat", str)
_THROUGH = r"\s*(?:-|–|" + lexicon.either("through", before=r"\b", after=r"\b") + r")\s*"


def parse_days(table: Table, values: Values, cell: Cell) -> tuple[list[int], bool]:
    """The days counted from that of `start`, and whether they come round every week."""
    if values.start is None:
        raise UnreadableError(f"{shown(cell)} needs the cell's start; {NEEDS_START}", questions.START)
    if isinstance(day := values.calendar_date(table, cell), date):
        return [((day.date() if isinstance(day, datetime) else day) - values.start.date()).days], False
    if is_all(cell) or _REPEATS.get(fold(cell)) == "daily":
        return list(range(7)), True
    days = []
    for part in re.split(r"\s*[,;/、+&]\s*", plain(cell)):
        ends = [_WEEKDAYS.get(name.rstrip("."), -1) for name in re.split(_THROUGH, part)]
        if min(ends) < 0 or len(ends) > 2:
            raise UnreadableError(f"{shown(cell)} is no day; write a date, or days such as Sat or Mon-Fri.")
        days += [(ends[0] + n - values.start.weekday()) % 7 for n in range((ends[-1] - ends[0]) % 7 + 1)]
    return sorted(set(days)), True
