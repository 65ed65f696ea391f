"""A second column of machines or jobs is harmless only if it follows from the first, like a description."""

import re

from cellfront.files.cell_in import hints
from cellfront.files.cell_in.layout.comparing import conflict, share_of_machines
from cellfront.files.cell_in.parsing.grid import fold, plain, text_of
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.questions import IGNORE
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.vocabulary import SHAPES

_OPERATIONS = SHAPES["operations"]


def check_rivals(table: Table) -> None:
    for name in ("machine", "job") if table.rows else ():
        _, source, _, first, _ = table.source(table.rows[0], name)
        titles = Row(0, table.header.cells)
        own = source.grid is table.grid and _OPERATIONS.fits(name, titles.at(first))
        for index in table.open_columns()[:60] if own and not table.is_chosen(name) else ():
            # pandas calls the second of two equal titles "Resource.1". A "Line" is mostly that of an order.
            title = re.sub(r"[._ ]?\d+$", "", text_of(titles.at(index)))
            if first is not None and _OPERATIONS.fits(name, title) and not fold(title).startswith("line"):
                _check(table, name, first, index, twin=fold(title) in (fold(titles.at(first)), "resource"))


def _check(table: Table, name: str, first: int, index: int, *, twin: bool) -> None:
    sample = un.sample(table)
    rows = conflict(table.rows, first, index) or (conflict(table.rows, index, first) if twin else [])
    if not rows and hints.CHOICE.search(fold(table.header.cells[index])):
        rows = [row for row in sample if plain(row.at(index)) not in ("", plain(row.at(first)))]
    if not rows:
        return
    answers, taken = {IGNORE: "it is ignored", name: f"it is the {name}"}, IGNORE
    if name == "machine":
        answers["alternative"] = "it lists other machines that can do the step"
        if twin and name not in table.added and share_of_machines(sample, index) > 2 * share_of_machines(sample, first):
            taken = name
            table.header.chosen.add(first)
    text = f"it may be the {name} as well as {table.column_name(first)}, and the two do not agree."
    table.doubt_column(index, answers, taken, text, rows)
