"""ERP systems export a time's unit as a column of its own, after the time."""

import re

from cellfront.files.cell_in import hints
from cellfront.files.cell_in.parsing.grid import fold, plain
from cellfront.files.cell_in.parsing.table import Table
from cellfront.files.cell_in.parsing.titles import is_unit, unit_of
from cellfront.files.cell_in.shapes import unfolding as un


def find_unit_columns(table: Table) -> None:
    """A single one serves all times. Of several, each serves the time before it."""
    header, rows = table.header, un.sample(table)
    times = sorted((index, name) for name, index in header.columns.items() if name in ("time", "setup", "wait"))
    without = [name for _, name in times if not is_unit(header.units.get(name, ""))]
    typed = {index: {plain(row.at(index)) for row in rows} - {""} for index in table.open_columns()[:60]}
    found = [index for index, texts in typed.items() if texts and _are_units(fold(header.cells[index]), texts)]
    for index in found:
        before = [name for at, name in times if at < index and name not in header.unit_columns]
        names = without if len(found) == 1 else [name for name in before[-1:] if name in without]
        header.unit_columns |= dict.fromkeys(names, index)
        header.used.update([index] if names else [])


def _are_units(title: str, texts: set[str]) -> bool:
    known = [text for text in texts if unit_of(f"({text})")]
    if re.search("unit|uom|einheit|单位", title) and not any(map(un.is_amount, texts)):
        return bool(known or hints.TIMED.search(title))
    # S and M alone are rather sizes.
    return len(known) == len(texts) and max(map(len, texts)) > 1
