"""Several tables on one sheet, set apart by blank rows, blank columns or titles."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, islice

from cellfront.files.cell_in.parsing.grid import Cell, Grid, is_blank, is_number

_DEEPEST_CUT = 4
_MOST_BLOCKS = 12


@dataclass
class Block:
    grid: Grid
    rows: list[int]
    columns: list[int]
    titles: list[Cell]
    """What stands alone above it, nearest first."""

    def at(self, row: int, column: int) -> Cell:
        cells = self.grid.rows[row]
        return cells[column] if column < len(cells) else ""

    def overlaps(self, other: "Block") -> bool:
        apart = set(self.rows).isdisjoint(other.rows) or set(self.columns).isdisjoint(other.columns)
        return self.grid is other.grid and not apart


def blocks_of(grid: Grid) -> list[Block]:
    """Those of at least two rows and columns."""
    whole = Block(grid, list(range(len(grid.rows))), list(range(max(map(len, grid.rows), default=0))), [])
    # A blank row may part two tables, or be a mere gap in one.
    found = (block for gaps in (True, False) for block in islice(_cut(whole, _DEEPEST_CUT, gaps), _MOST_BLOCKS))
    return list({(tuple(block.rows), tuple(block.columns)): block for block in found}.values())


def _cut(block: Block, depth: int, gaps: bool) -> Iterator[Block]:
    for band in _bands(block, gaps):
        filled = {n for row in band.rows for n, cell in enumerate(block.grid.rows[row]) if not is_blank(cell)}
        strips = [list(run) for used, run in groupby(band.columns, filled.__contains__) if used]
        for columns in strips:
            part = Block(block.grid, band.rows, columns, band.titles)
            if len(strips) > 1 and depth:
                yield from _cut(part, depth - 1, gaps)
            elif len(columns) > 1 and len(band.rows) > 1:
                yield part


def _bands(block: Block, gaps: bool) -> Iterator[Block]:
    rows: list[int] = []
    titles, first, last = block.titles, *(block.columns[:1] or [0]), *(block.columns[-1:] or [0])
    for row in block.rows:
        filled = list(islice((cell for cell in block.grid.rows[row][first : last + 1] if not is_blank(cell)), 2))
        # Without an edge of names, a job of one step also stands alone in its row.
        if len(filled) > 1 or (filled and rows and is_number(filled[0])):
            rows.append(row)
            continue
        if gaps and not filled:
            continue
        if rows:
            yield Block(block.grid, rows, block.columns, titles)
            rows, titles = [], block.titles
        titles = [*filled, *titles[:3]]
    if rows:
        yield Block(block.grid, rows, block.columns, titles)
