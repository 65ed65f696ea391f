"""One time for each step, and a column for each machine with a tick where it can do the step."""

from collections.abc import Iterator

from cellfront.files.cell_in import hints
from cellfront.files.cell_in.parsing.grid import fold, plain, text_of
from cellfront.files.cell_in.parsing.table import Given, Row, Table
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.vocabulary import YES_NO

_TICKS = {**YES_NO, **dict.fromkeys("✓✔√●*", True)}


def unfold(table: Table, known: un.Known) -> Table | None:
    if "machine" in table or "time" not in table:
        return None
    rows, top = un.sample(table), Row(table.header.row + 1, table.header.cells)
    columns = [n for n in table.open_columns() if all(_ticked(row, n) is not None for row in rows)]
    named = [
        n for n in columns if hints.MACHINE_LIKE.search(fold(top.at(n))) or known.machines.find(text_of(top.at(n)))
    ]
    if len(named) < 2 or not any(_ticked(row, index) for row in rows for index in named):
        return None
    columns = [index for index in columns if named[0] <= index <= named[-1]]
    table.header.used.update(columns)
    un.tidy(table)
    table.note("a step may use any machine that is ticked.")

    def lines() -> Iterator[un.Line]:
        for row in table.rows:
            for index in (index for index in columns if _ticked(row, index) is None):
                table.problem(row, index, "this is no tick; write x or 1 where the machine can do the step.")
            ticked = [index for index in columns if _ticked(row, index)]
            if not ticked:
                table.problem(row, None, "no machine is ticked in this row; tick one, or remove the row.")
            yield from ((row, {"machine": Given(top.at(index), table, top, index)}) for index in ticked)

    return un.long_table(table, lines(), {"machine": "machine"})


def _ticked(row: Row, index: int) -> bool | None:
    return _TICKS.get(plain(row.at(index)), False if un.is_void(row.at(index)) else None)
