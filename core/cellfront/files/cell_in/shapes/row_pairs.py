"""Two rows for each job: one of its machines and one of its times, with a column for each step."""

from collections.abc import Iterator

from cellfront.files.cell_in.parsing.table import Given, Row, Table
from cellfront.files.cell_in.parsing.titles import unit_of
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.vocabulary import SHAPES, route_column


def unfold(table: Table, _: un.Known) -> Table | None:
    rows, corner = un.sample(table)[:2], un.key_column(table)
    labels = next((n for n in range(min(len(table.header.cells), 5)) if _are_a_pair(rows, n)), None)
    if labels is None or corner is None or corner == labels:
        return None
    columns = [index for index in table.open_columns() if index > labels]
    un.use(table, [labels, *columns])
    if route_column(table) not in table:
        table.assign(corner, "job")
    un.tidy(table)
    title = un.time_title([rows[1].at(labels), *un.caption(table)])

    def lines() -> Iterator[un.Line]:
        for first in range(0, len(table.rows), 2):
            pair = table.rows[first : first + 2]
            if not _are_a_pair(pair, labels):
                table.problem(
                    pair[0], labels, "each job needs a row of machines and then a row of times; mend this one."
                )
                return
            machines, times = pair
            filled = [n for n in columns if not (un.is_void(machines.at(n)) and un.is_void(times.at(n)))]
            for step, index in enumerate(filled, 1):
                time = Given(times.at(index), table, times, index, unit_of(title))
                yield (
                    machines,
                    {"step": time._replace(cell=step), "machine": table.source(machines, index), "time": time},
                )

    return un.long_table(table, lines(), {"step": "step", "machine": "machine", "time": title})


def _are_a_pair(rows: list[Row], index: int) -> bool:
    names = ("machine", "time")
    return len(rows) == 2 and all(
        SHAPES["operations"].fits(n, row.at(index)) for n, row in zip(names, rows, strict=True)
    )
