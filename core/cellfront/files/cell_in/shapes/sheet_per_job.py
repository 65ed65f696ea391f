"""A sheet or file for each job or part, named after it."""

from collections.abc import Iterator, Sequence

from cellfront.files.cell_in.parsing.table import Given, Table
from cellfront.files.cell_in.shapes import unfolding as un


def unfold(tables: Sequence[Table]) -> Table:
    """The tables have the same header, with machines and times but no job."""
    first = tables[0]

    def lines() -> Iterator[un.Line]:
        for table in tables:
            un.tidy(table)
            name = table.grid.file_name or table.grid.name
            table.note(f"read as the route of {name!r}.")
            for row in table.rows:
                own = {column: table.source(row, column) for column in first.columns if column in table}
                yield row, {**own, "part": Given(name, table, row, None)}

    return un.long_table(first, lines(), {"part": "part", **{column: first.title(column) for column in first.columns}})
