"""The column `day` of downtime: a date, or days of the week."""

import re
from datetime import date, datetime

from cellfront.files.cell_in import questions
from cellfront.files.cell_in.meaning.values import Values
from cellfront.files.cell_in.parsing.findings import UnreadableError
from cellfront.files.cell_in.parsing.grid import Cell, plain, shown
from cellfront.files.cell_in.parsing.table import Table

_NAMES = (
    "mon monday mo montag 周一 星期一",
    "tue tues tuesday tu di dienstag 周二 星期二",
    "wed wednesday we mi mittwoch 周三 星期三",
    "thu thur thurs thursday th do donnerstag 周四 星期四",
    "fri friday fr freitag 周五 星期五",
    "sat saturday sa samstag 周六 星期六",
    "sun sunday su so sonntag 周日 周天 星期日 星期天",
)
_WEEKDAYS = {name: number for number, names in enumerate(_NAMES) for name in names.split()}


def parse_days(table: Table, values: Values, cell: Cell) -> tuple[list[int], bool]:
    """The days counted from that of `start`, and whether they come round every week."""
    if values.start is None:
        raise UnreadableError(f"{shown(cell)} needs the cell's start; give that in the settings.", questions.START)
    if isinstance(day := values.calendar_date(table, cell), date):
        return [((day.date() if isinstance(day, datetime) else day) - values.start.date()).days], False
    days = []
    for part in re.split(r"\s*[,;/、+&]\s*", plain(cell)):
        ends = [_WEEKDAYS.get(name.rstrip("."), -1) for name in re.split(r"\s*(?:-|–|至|\bto\b|\bbis\b)\s*", part)]
        if min(ends) < 0 or len(ends) > 2:
            raise UnreadableError(f"{shown(cell)} is no day; write a date, or days such as Sat or Mon-Fri.")
        days += [(ends[0] + n - values.start.weekday()) % 7 for n in range((ends[-1] - ends[0]) % 7 + 1)]
    return sorted(set(days)), True
