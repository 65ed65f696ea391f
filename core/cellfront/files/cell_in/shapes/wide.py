"""The shapes in which one row holds several operations, in the order in which they are tried."""

from cellfront.files.cell_in.parsing.table import Table
from cellfront.files.cell_in.shapes import column_pairs, route_cells, row_pairs, ticked_machines, time_matrix
from cellfront.files.cell_in.shapes.unfolding import Known

_SHAPES = (ticked_machines, row_pairs, column_pairs, route_cells, time_matrix)


def from_wide(table: Table, known: Known) -> Table | None:
    """The long table, or None if it has none of these shapes."""
    if {"machine", "time"} & table.added.keys():
        return None
    unfolded = (shape.unfold(table, known) for shape in _SHAPES)
    return next(filter(None, unfolded), None)
