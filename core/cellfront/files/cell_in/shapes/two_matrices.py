"""A matrix of machines with a matrix of times: on two sheets, or beside or under each other on one."""

from collections.abc import Iterator
from dataclasses import replace

from cellfront.files.cell_in import hints, questions
from cellfront.files.cell_in.parsing.findings import Findings
from cellfront.files.cell_in.parsing.grid import Cell, fold, is_number, text_of
from cellfront.files.cell_in.parsing.header import Header
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Given, Row, Table
from cellfront.files.cell_in.parsing.titles import unit_of
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.shapes.matrix_pair import Matrix, Pair


def unfold(pair: Pair, findings: Findings) -> Table:
    machines, times = (_Placed(matrix, findings) for matrix in pair)
    block = pair.times.block
    corner = block.at(block.rows[0], block.columns[0])
    title = un.time_title([*block.titles, corner, *un.sheet_names(block.grid), *pair.times.titles[:1]])
    times.table.note(f"read as the times of the machines in {machines.table.place()}.")
    for placed in (machines, times):
        placed.check_rest(pair)
    reader = _Reader(machines, times, unit_of(title))
    titles = (
        machines.job_titles | times.job_titles | {"job": "job", "step": "step", "machine": "machine", "time": title}
    )
    return un.long_table(times.table, reader.lines(), titles)


class _Placed:
    """A matrix as a table, so that its values know their places."""

    def __init__(self, matrix: Matrix, findings: Findings) -> None:
        self.matrix, block = matrix, matrix.block
        titled = (matrix.left if matrix.turned else matrix.top) is not None
        width = max(map(len, block.grid.rows))
        titles = [block.at(block.rows[0], n) if titled and n in block.columns else "" for n in range(width)]
        header = Header(block.rows[0] - (not titled), titles, used=set(range(width)))
        rows = [Row(number + 1, block.grid.rows[number]) for number in block.rows[titled:]]
        self.table = Table(block.grid, header, findings, "operations", rows)
        found = {un.about_a_job(titles[column]): column for column in block.columns if not matrix.turned}
        self._of_jobs = {name: column for name, column in found.items() if name}
        self.job_titles = {name: text_of(titles[column]) for name, column in self._of_jobs.items()}

    def given(self, line: int, place: int) -> Given:
        row, column = self.matrix.spot(line, place)
        return self.table.source(Row(row + 1, self.matrix.block.grid.rows[row]), column)

    def of_job(self, line: int) -> dict[str, Given]:
        """Its due date and the like."""
        return {name: self.given(line, column) for name, column in self._of_jobs.items()}

    def check_rest(self, pair: Pair) -> None:
        """Further figures on the sheet may be more jobs, or a third matrix."""
        grid = self.matrix.block.grid
        blocks = [matrix.block for matrix in pair if matrix.block.grid is grid]
        read = [(set(block.rows), set(block.columns)) for block in blocks]
        for number, cells in enumerate(grid.rows):
            taken = {column for rows, columns in read if number in rows for column in columns}
            if sum(is_number(cell) for column, cell in enumerate(cells) if column not in taken) > 1:
                text = "these figures lie outside the two matrices."
                self.table.doubt(questions.OTHER_FIGURES, questions.IGNORE, text, [Row(number + 1, cells)])
                return


class _Reader:
    def __init__(self, machines: _Placed, times: _Placed, unit: str) -> None:
        self._machines, self._times, self._unit = machines, times, unit
        self._places = dict(zip(times.matrix.titles, times.matrix.places, strict=True))
        self._titles = Names(self._places)
        self._by_machine = self._times_go_by_machine()

    def lines(self) -> Iterator[un.Line]:
        times = self._times.matrix
        for name, of_machines, of_times in self._jobs():
            job = self._times.given(of_times, times.places[0] if times.left is None else times.left)
            own = {**self._machines.of_job(of_machines), **self._times.of_job(of_times), "job": job._replace(cell=name)}
            steps = list(self._steps(of_machines, of_times))
            if not steps:
                self._times.table.problem(job.row, job.column, f"{name!r} has no operation; give it one.")
            for number, (machine, time) in enumerate(steps, 1):
                yield time.row, {**own, "step": time._replace(cell=number), "machine": machine, "time": time}

    def _jobs(self) -> Iterator[tuple[str, int, int]]:
        """Each job's name and its line in both matrices: by name where both have the same, or else in turn."""
        machines, times = self._machines.matrix, self._times.matrix
        lines = dict(zip(machines.labels, machines.lines, strict=True))
        by_name = len(lines) == len(machines.lines) and set(lines) == set(times.labels)
        both = zip(times.labels, machines.labels, times.lines, machines.lines, strict=True)
        for number, (name, other, of_times, of_machines) in enumerate(both, 1):
            if not by_name and name != other and name in lines and other:
                text = f"{name!r} stands beside {other!r} in the other matrix; give both the same jobs."
                self._times.table.problem(self._times.given(of_times, times.places[0]).row, None, text)
            yield name or other or f"J{number}", lines[name] if by_name else of_machines, of_times

    def _steps(self, of_machines: int, of_times: int) -> Iterator[tuple[Given, Given]]:
        for machine_at, time_at in zip(self._machines.matrix.places, self._times.matrix.places, strict=True):
            machine = self._machines.given(of_machines, machine_at)
            title = self._title_of(machine.cell) if self._by_machine else None
            time = self._times.given(of_times, self._places[title] if title else time_at)
            if not un.is_padding(machine.cell, time.cell) and not (self._by_machine and un.is_void(machine.cell)):
                yield machine._replace(cell=title or machine.cell), time._replace(unit=self._unit)

    def _title_of(self, machine: Cell) -> str | None:
        names = (prefix + text_of(machine) for prefix in ("", "M", "Machine ", "机器"))
        return next(filter(None, map(self._titles.find, names)), None)

    def _times_go_by_machine(self) -> bool:
        """Whether a column of times is a machine, and not a step."""
        machines, titles, table = self._machines.matrix, self._times.matrix.titles, self._times.table
        if not any(hints.MACHINE_LIKE.search(fold(title)) for title in titles) and not self._has_all_machines():
            return False
        if all(map(is_number, titles)):
            return table.findings.answer(questions.TIMES_BY.setting) == "machine"
        if not self._has_all_machines():
            only_steps = replace(questions.TIMES_BY, answers={"step": questions.TIMES_BY.answers["step"]})
            table.doubt(only_steps, "step", "the columns look like machines, but not those of the other matrix.")
            return False
        text = "both matrices have machines for titles, so a column of times may be a step or a machine."
        return machines.titles != titles or table.doubt(questions.TIMES_BY, "step", text) == "machine"

    def _has_all_machines(self) -> bool:
        named = (cell for line in self._machines.matrix.first_lines for cell in line if not un.is_void(cell))
        return all(map(self._title_of, named))
