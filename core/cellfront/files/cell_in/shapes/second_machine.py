"""A column that names an alternative machine, with or without a time of its own."""

from collections.abc import Iterator

from cellfront.files.cell_in.parsing.grid import plain, text_of
from cellfront.files.cell_in.parsing.table import Table
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.shapes.lists import split_list


def unfold(table: Table, known: un.Known) -> Table | None:
    if any(name not in table for name in ("alternative", "machine", "time")):
        return None
    if "alternative_time" not in table:
        table.note("an alternative machine takes the same time.", column="alternative")

    def lines() -> Iterator[un.Line]:
        for row in table.rows:
            first = {name: table.source(row, name) for name in ("machine", "time")}
            yield row, first
            cell, own = table.cell(row, "alternative"), table.source(row, "alternative_time")
            time = first["time"] if un.is_void(own.cell) else own._replace(unit=own.unit or first["time"].unit)
            for name in (
                [text_of(cell)] if known.machines.find(text_of(cell)) else split_list(cell, loosely=False).parts
            ):
                if not un.is_void(name) and plain(name) != plain(first["machine"].cell):
                    yield row, {"machine": un.fixed(name, table, row, "alternative"), "time": time}

    return un.long_table(table, lines(), {name: table.title(name) for name in ("machine", "time")})
