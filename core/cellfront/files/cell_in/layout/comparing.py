"""What a column's values say of it."""

from collections.abc import Iterable

from cellfront.files.cell_in import hints
from cellfront.files.cell_in.parsing.grid import fold, is_blank, plain
from cellfront.files.cell_in.parsing.table import Row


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
    names = {fold(row.at(index)) for row in rows} - {""}
    return sum(bool(hints.MACHINE_LIKE.search(name)) for name in names) / max(1, len(names))
