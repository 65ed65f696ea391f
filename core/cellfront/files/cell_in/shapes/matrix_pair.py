"""Finding a matrix of machines and a matrix of times that belong together."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from cellfront.files.cell_in import hints
from cellfront.files.cell_in.parsing.blocks import Block, blocks_of
from cellfront.files.cell_in.parsing.grid import Cell, Grid, fold, is_blank, is_number, text_of
from cellfront.files.cell_in.parsing.tidying import is_total
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.vocabulary import SHAPES

_MACHINES = re.compile(r"machine|maschine|sequence|rout|resource|workcent|folge|机器|设备|顺序|路线|工艺")
_TIMES = re.compile(r"time|duration|^pt|zeit|dauer|时间|工时")
_MOST_BLOCKS = 12
_LOOKED_AT = 50


@dataclass(frozen=True)
class Matrix:
    """A block's values without its edges. `lines` are the jobs and `places` the steps, once it is turned so."""

    block: Block
    lines: list[int]
    places: list[int]
    top: int | None = None
    left: int | None = None
    turned: bool = False

    def spot(self, line: int, place: int) -> tuple[int, int]:
        return (place, line) if self.turned else (line, place)

    def at(self, line: int | None, place: int | None) -> Cell:
        return "" if line is None or place is None else self.block.at(*self.spot(line, place))

    @property
    def titles(self) -> list[str]:
        return [text_of(self.at(self.top, place)) for place in self.places]

    @property
    def labels(self) -> list[str]:
        return [text_of(self.at(line, self.left)) for line in self.lines]

    @property
    def first_lines(self) -> list[list[Cell]]:
        return [[self.at(line, place) for place in self.places] for line in self.lines[:_LOOKED_AT]]

    def turn(self) -> "Matrix":
        return replace(self, lines=self.places, places=self.lines, top=self.left, left=self.top, turned=True)

    def in_step_order(self) -> "Matrix":
        if not all(hints.STEP_LIKE.match(fold(title)) for title in self.titles):
            return self
        numbers = [int(re.sub(r"\D", "", fold(title))[:9]) for title in self.titles]
        return replace(self, places=[place for _, place in sorted(zip(numbers, self.places, strict=True))])


class Pair(NamedTuple):
    machines: Matrix
    times: Matrix


def find_pair(grids: Sequence[Grid]) -> Pair | None:
    blocks = [block for grid in grids for block in blocks_of(grid)][:_MOST_BLOCKS]
    pairs = [
        Pair(machines, times)
        for times in filter(None, map(_times_in, blocks))
        for block in blocks
        if not block.overlaps(times.block) and (machines := _machines_in(block, times))
    ]
    best = max(pairs, key=_merit, default=None)
    if best and (_most(best.times.titles, hints.JOB_LIKE) or _most(best.machines.labels, hints.STEP_LIKE)):
        best = Pair(best.machines.turn(), best.times.turn())
    return best and Pair(best.machines.in_step_order(), best.times.in_step_order())


def _merit(pair: Pair) -> tuple[int, int]:
    return _says(pair.machines.block, _MACHINES) + _says(pair.times.block, _TIMES), len(pair.times.lines)


def _most(names: list[str], pattern: re.Pattern[str]) -> bool:
    return 2 * sum(bool(pattern.match(fold(name))) for name in names) > len(names)


def _says(block: Block, words: re.Pattern[str]) -> bool:
    """Whether its title does, or else the name of its sheet, or else its corner."""
    for text in map(fold, [*block.titles, *un.sheet_names(block.grid), block.at(block.rows[0], block.columns[0])]):
        if _TIMES.search(text) or _MACHINES.search(text):
            return (words is _TIMES) == bool(_TIMES.search(text))
    return False


def _is_times(cell: Cell) -> bool:
    return un.is_void(cell) or un.is_amount(cell) or bool(re.fullmatch(r"[\d\s.,;/|\[\]()]+", text_of(cell)))


def _is_worded(cells: list[Cell]) -> bool:
    return 2 * sum(not _is_times(cell) for cell in cells) > len(cells)


def _counts(cells: list[Cell]) -> bool:
    return any([*map(text_of, cells)] == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def _is_edge(corner: Cell, cells: list[Cell]) -> bool:
    return _is_worded(cells) or (not is_number(corner) and _counts(cells))


def _without_asides(block: Block) -> tuple[list[int], list[int]]:
    """Its rows and columns, but for totals, remarks and what is about a whole job."""

    def is_aside(title: Cell) -> bool:
        return is_total(title) or bool(hints.REMARK.search(fold(title))) or un.about_a_job(title) is not None

    rows = [row for row in block.rows if not is_total(block.at(row, block.columns[0]))]
    return rows, [column for column in block.columns if not is_aside(block.at(block.rows[0], column))]


def _names_a_column(matrix: Matrix, table: str, columns: Sequence[str]) -> bool:
    """Whether it is rather an ordinary table, which has the same size by chance."""
    titles = [title for title in matrix.titles if not any(map(str.isdecimal, title))]
    return any(SHAPES[table].fits(column, title) for column in columns for title in titles)


def _times_in(block: Block) -> Matrix | None:
    rows, columns = _without_asides(block)
    if len(rows) < 2 or len(columns) < 2 or _says(block, _MACHINES):
        return None
    down = {column: [block.at(row, column) for row in rows[1 : _LOOKED_AT + 1]] for column in (columns[0], columns[-1])}
    edge = columns[-1] if _is_worded(down[columns[-1]]) and not _is_worded(down[columns[0]]) else columns[0]
    corner, others = block.at(rows[0], edge), [column for column in columns if column != edge]
    has_top = _is_edge(corner, [block.at(rows[0], column) for column in others])
    named = is_blank(corner) or any(SHAPES["operations"].fits(name, corner) for name in ("job", "part"))
    has_left = _is_edge(corner, down[edge]) or (has_top and named)
    top, left = rows[0] if has_top else None, edge if has_left else None
    matrix = Matrix(block, rows[has_top:], others if has_left else columns, top, left)
    values = [cell for line in matrix.first_lines for cell in line]
    timed = len(matrix.places) > 1 and 5 * sum(map(_is_times, values)) >= 4 * len(values)
    return matrix if timed and not _names_a_column(matrix, "operations", ["step"]) else None


def _machines_in(block: Block, times: Matrix) -> Matrix | None:
    rows, columns = _without_asides(block)
    more_rows, more_columns = len(rows) - len(times.lines), len(columns) - len(times.places)
    if more_rows not in (0, 1) or more_columns not in (0, 1) or _says(block, _TIMES):
        return None
    last = {text_of(block.at(row, columns[-1])) for row in rows[more_rows:]}
    names_last = last == set(times.labels) and not any(map(is_number, last))
    left = columns[-1 if names_last else 0] if more_columns else None
    places = [column for column in columns if column != left]
    matrix = Matrix(block, rows[more_rows:], places, rows[0] if more_rows else None, left)
    lines = matrix.first_lines
    worded = not un.holds_amounts(cell for line in lines for cell in line)
    shuffled = all(_counts(sorted(line, key=lambda cell: text_of(cell).zfill(9))) for line in lines)
    beside_times = _says(times.block, _TIMES) or matrix.titles == times.titles
    likely = _says(block, _MACHINES) or shuffled or (worded and beside_times)
    return matrix if likely and not _names_a_column(matrix, "machines", [*SHAPES["machines"].columns]) else None
