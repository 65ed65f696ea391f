"""A square table with the same names on both edges, such as travel times or changeovers."""

from cellfront.files.cell_in.parsing.grid import Grid, fold, is_blank, plain
from cellfront.files.cell_in.parsing.header import Header, Shape, leading_rows
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.parsing.titles import readings, unit_of
from cellfront.model.limits import MAX_MACHINES

EDGE = "place"
"""The column of names. The other columns go by their index."""
_TRANSPOSED = ("to", "tofrom", "destination", "nachvon")


def matrix_header(grid: Grid, as_rows: Header, shape: Shape) -> Header | None:
    """The header of a matrix: the row that repeats the names of one column. None for a list of pairs."""
    rows = list(leading_rows(grid, MAX_MACHINES + 30))
    labels: dict[int, list[str]] = {}
    best, best_count = None, 0
    for position, (number, cells) in enumerate(rows[:20]):
        filled = [index for index, cell in enumerate(cells[: MAX_MACHINES * 3]) if not is_blank(cell)]
        if not filled:
            continue
        corners = [index for index in filled if fold(cells[index]).startswith("from")][:2]
        edges = [*corners, filled[0], max(0, filled[0] - 1), 0, filled[-1], filled[-1] + 1]
        for edge in dict.fromkeys([*edges, *([filled[0] + 1] if "machine" in as_rows.columns else [])]):
            if edge not in labels:
                labels[edge] = [plain(Row(0, row).at(edge)) for _, row in rows]
            count = len({plain(cells[n]) for n in filled if n != edge} & set(labels[edge][position + 1 :]))
            if count > best_count:
                best, best_count = (number, cells, edge), count
    known_columns = len(as_rows.columns)
    if best is None or (known_columns > 1 and best_count < 2):
        return None
    number, cells, edge = best
    if not as_rows.missing(shape) and number > as_rows.row:
        return None
    cells = [*cells, *[""] * (edge + 1 - len(cells))]
    named = {EDGE: edge}
    if number == as_rows.row and as_rows.columns.get("machine", edge) != edge:
        named["machine"] = as_rows.columns["machine"]
    columns = {str(n): n for n, cell in enumerate(cells) if n not in named.values() and not is_blank(cell)}
    titles = [cells[edge], *(cell for n, row in reversed(rows) if n < number for cell in row[:20]), grid.name]
    unit = next(filter(None, map(unit_of, titles)), "")
    return Header(number, cells, {**named, **columns}, dict.fromkeys(columns, unit))


def is_matrix(header: Header) -> bool:
    return EDGE in header.columns


def is_transposed(table: Table) -> bool:
    if transposed := any(word in _TRANSPOSED for word, _ in readings(table.title(EDGE))):
        table.note(f"the corner says {table.title(EDGE)!r}, so it runs from the column to the row.")
    return transposed
