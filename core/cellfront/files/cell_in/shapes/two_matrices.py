"""A matrix of machines with a matrix of times: on two sheets, or beside or under each other on one."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from cellfront.files.cell_in import hints, questions
from cellfront.files.cell_in.parsing.blocks import Block, blocks_of
from cellfront.files.cell_in.parsing.findings import Findings
from cellfront.files.cell_in.parsing.grid import Cell, Grid, fold, is_blank, is_number, text_of
from cellfront.files.cell_in.parsing.header import Header, match_header
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Given, Row, Table
from cellfront.files.cell_in.parsing.tidying import is_total
from cellfront.files.cell_in.parsing.titles import unit_of
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.vocabulary import SHAPES

_MACHINES = re.compile(r"machine|maschine|sequence|rout|resource|workcent|folge|机器|设备|顺序|路线|工艺")
_TIMES = re.compile(r"time|duration|^pt|zeit|dauer|时间|工时")
_OF_A_JOB = ("due", "release", "quantity", "weight", "priority")
_MOST_BLOCKS = 12


@dataclass
class _Matrix:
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

    def turn(self) -> "_Matrix":
        return replace(self, lines=self.places, places=self.lines, top=self.left, left=self.top, turned=True)


def find_pair(grids: Sequence[Grid]) -> tuple[Block, Block] | None:
    """The blocks of machines and of times."""
    blocks = [block for grid in grids for block in blocks_of(grid)][:_MOST_BLOCKS]
    pairs = [(m, t) for t in blocks if _times(t) for m in blocks if m is not t and _matrices(m, t)]
    return max(pairs, key=lambda pair: _says(pair[0], _MACHINES) + _says(pair[1], _TIMES), default=None)


def _says(block: Block, words: re.Pattern[str]) -> bool:
    """Whether its title does, or else its corner, or else the name of its sheet."""
    for text in map(fold, [*block.titles, *un.sheet_names(block.grid), block.at(block.rows[0], block.columns[0])]):
        if _TIMES.search(text) or _MACHINES.search(text):
            return (words is _TIMES) == bool(_TIMES.search(text))
    return False


def _is_times(cell: Cell) -> bool:
    return un.is_void(cell) or un.is_amount(cell) or bool(re.fullmatch(r"[\d\s.,;/|\[\]()]+", text_of(cell)))


def _counts(cells: list[Cell]) -> bool:
    return any([*map(text_of, cells)] == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def _is_edge(corner: Cell, cells: list[Cell]) -> bool:
    worded = 2 * sum(not _is_times(cell) for cell in cells) > len(cells)
    return worded or (not is_number(corner) and _counts(cells))


def _times(block: Block) -> _Matrix | None:
    (top, *below), (left, *beside) = block.rows, block.columns
    corner = block.at(top, left)
    has_top = _is_edge(corner, [block.at(top, column) for column in beside])
    named = any(SHAPES["operations"].fits(name, corner) for name in ("job", "part"))
    has_left = _is_edge(corner, [block.at(row, left) for row in below]) or (has_top and (named or is_blank(corner)))
    matrix = _Matrix(
        block,
        below if has_top else block.rows,
        beside if has_left else block.columns,
        top if has_top else None,
        left if has_left else None,
    )
    matrix.lines = [line for line in matrix.lines if not is_total(matrix.at(line, matrix.left))]
    matrix.places = [place for place in matrix.places if not _is_aside(matrix.at(matrix.top, place))]
    values = [matrix.at(line, place) for line in matrix.lines[:50] for place in matrix.places[:50]]
    if any(SHAPES["operations"].fits("step", title) for title in matrix.titles if not any(map(str.isdecimal, title))):
        return None
    return matrix if len(matrix.places) > 1 and 10 * sum(map(_is_times, values)) >= 8 * len(values) > 0 else None


def _is_aside(title: Cell) -> bool:
    return is_total(title) or any(SHAPES["operations"].fits(name, title) for name in _OF_A_JOB)


def _matrices(of_machines: Block, of_times: Block) -> tuple[_Matrix, _Matrix] | None:
    times = _times(of_times)
    if times is None or _says(of_machines, _TIMES) or _says(of_times, _MACHINES):
        return None
    rows = of_machines.rows
    columns = [column for column in of_machines.columns if not _is_aside(of_machines.at(rows[0], column))]
    height, width = len(times.lines), len(times.places)
    if len(rows) - height not in (0, 1) or len(columns) - width not in (0, 1):
        return None
    top, left = (edge[0] if len(edge) > size else None for edge, size in ((rows, height), (columns, width)))
    machines = _Matrix(of_machines, rows[-height:], columns[-width:], top, left)
    # A list of machines with their powers may have the same size by chance.
    if (
        sum(
            SHAPES["machines"].fits(name, title)
            for name in SHAPES["machines"].columns
            for title in machines.titles
            if not any(map(str.isdecimal, title))
        )
        > 0
    ):
        return None
    across = [[machines.at(line, place) for place in machines.places] for line in machines.lines[:50]]
    worded = not un.holds_amounts(cell for row in across for cell in row)
    shuffled = all(_counts(sorted(row, key=lambda cell: text_of(cell).zfill(9))) for row in across)
    return (
        (machines, times)
        if _says(of_machines, _MACHINES)
        or shuffled
        or (worded and _says(of_times, _TIMES))
        or (worded and machines.titles == times.titles)
        else None
    )


def unfold(of_machines: Block, of_times: Block, findings: Findings) -> Table | None:
    matrices = _matrices(of_machines, of_times)
    if matrices is None:
        return None
    machines, times = matrices
    if _most(times.titles, hints.JOB_LIKE) or _most([*times.labels, *machines.labels], hints.STEP_LIKE):
        machines, times = machines.turn(), times.turn()
    return _Pair(machines, times, findings).table()


def _most(names: list[str], pattern: re.Pattern[str]) -> bool:
    return 2 * sum(bool(pattern.match(fold(name))) for name in names) > len(list(filter(None, names)))


class _Pair:
    def __init__(self, machines: _Matrix, times: _Matrix, findings: Findings) -> None:
        self._machines, self._times = machines, times
        self._of_machines, self._of_times = (self._table_of(matrix, findings) for matrix in (machines, times))
        corner = times.block.at(times.block.rows[0], times.block.columns[0])
        self._title = un.time_title([*times.block.titles, corner, *un.sheet_names(times.block.grid), *times.titles[:1]])
        self._by_name = Names(times.titles)
        self._by_machine = self._times_go_by_machine()

    @staticmethod
    def _table_of(matrix: _Matrix, findings: Findings) -> Table:
        block = matrix.block
        titled = (matrix.left if matrix.turned else matrix.top) is not None
        cells = [
            block.at(block.rows[0], n) if titled and n in block.columns else "" for n in range(block.columns[-1] + 1)
        ]
        header = Header(block.rows[0] - (not titled), cells, used=set(range(max(map(len, block.grid.rows)))))
        rows = [Row(n + 1, block.grid.rows[n]) for n in block.rows[titled:]]
        return Table(block.grid, header, findings, "operations", rows)

    def table(self) -> Table:
        table = self._of_times
        about: dict[str, tuple[_Matrix, int]] = {}
        for matrix, source in ((self._machines, self._of_machines), (self._times, table)):
            found = match_header(0, source.header.cells, SHAPES["operations"], {}).columns
            about |= {name: (matrix, found[name]) for name in _OF_A_JOB if name in found and not matrix.turned}
        table.note(f"read as the times of the machines in {self._of_machines.place()}.")
        titles = {name: text_of(matrix.at(matrix.top, place)) for name, (matrix, place) in about.items()}
        titles |= {"job": "job", "step": "step", "machine": "machine", "time": self._title}
        long = un.long_table(table, self._lines(about), titles)
        # The other block's values are no stray columns.
        long.header.cells = [*long.header.cells, *[""] * (len(long.header.used) - len(long.header.cells))]
        return long

    def _given(self, matrix: _Matrix, line: int, place: int) -> Given:
        table = self._of_times if matrix is self._times else self._of_machines
        row, column = matrix.spot(line, place)
        return table.source(Row(row + 1, matrix.block.grid.rows[row]), column)

    def _column_of(self, machine: Cell) -> str | None:
        name = text_of(machine)
        return next(filter(None, (self._by_name.find(prefix + name) for prefix in ("", "M", "Machine ", "机器"))), None)

    def _times_go_by_machine(self) -> bool:
        machines, times = self._machines, self._times
        named = [machines.at(line, place) for line in machines.lines[:50] for place in machines.places]
        if all(map(is_number, times.titles)) or not any(times.titles):
            return self._of_times.findings.answer(questions.TIMES_BY.setting) == "machine"
        if not all(self._column_of(name) for name in named if not un.is_void(name)):
            if any(hints.MACHINE_LIKE.search(fold(title)) for title in times.titles) and not _most(
                times.titles, hints.STEP_LIKE
            ):
                text = "the columns look like machines, but not those of the other matrix."
                self._of_times.doubt(
                    replace(questions.TIMES_BY, answers={"step": questions.TIMES_BY.answers["step"]}), "step", text
                )
            return False
        if machines.titles != times.titles:
            return True
        text = "both matrices have machines for titles, so a column of times may be a step or a machine."
        return self._of_times.doubt(questions.TIMES_BY, "step", text) == "machine"

    def _lines(self, about: dict[str, tuple[_Matrix, int]]) -> Iterator[un.Line]:
        machines, times = self._machines, self._times
        lines, places = (
            dict(zip(machines.labels, machines.lines, strict=True)),
            dict(zip(times.titles, times.places, strict=True)),
        )
        by_label = len(lines) == len(machines.lines) and set(lines) == set(times.labels)
        for number, (label, other, line) in enumerate(zip(times.labels, machines.labels, times.lines, strict=True)):
            twin, step = lines[label] if by_label else machines.lines[number], 0
            if not by_label and label != other and label in lines and other:
                self._of_times.problem(
                    self._given(times, line, times.places[0]).row,
                    None,
                    f"{label!r} stands beside {other!r} in the other matrix; give both the same jobs.",
                )
            job = self._given(times, line, times.places[0] if times.left is None else times.left)
            own = {name: self._given(m, line if m is times else twin, place) for name, (m, place) in about.items()}
            own["job"] = job._replace(cell=label or other or f"J{number + 1}")
            for of_machine, of_time in zip(machines.places, times.places, strict=True):
                machine = self._given(machines, twin, of_machine)
                if self._by_machine and un.is_void(machine.cell):
                    continue
                if self._by_machine and (title := self._column_of(machine.cell)):
                    machine, of_time = machine._replace(cell=title), places[title]
                time = self._given(times, line, of_time)
                no_time = un.is_void(time.cell) or text_of(time.cell) == "0"
                if no_time and (un.is_void(machine.cell) or text_of(machine.cell) == "0"):
                    continue
                step += 1
                time = time._replace(unit=unit_of(self._title))
                yield time.row, {**own, "step": time._replace(cell=step), "machine": machine, "time": time}
            if not step:
                self._of_times.problem(job.row, job.column, f"{own['job'].cell!r} has no operation; give it one.")
