"""A matrix of times with a column for each machine, or for each job."""

import re
from collections import Counter
from collections.abc import Iterator

from cellfront.files.cell_in import hints, questions, spellings
from cellfront.files.cell_in.parsing.grid import Cell, fold, is_blank, is_number, plain, shown, text_of
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Given, Row, Table
from cellfront.files.cell_in.parsing.tidying import is_total
from cellfront.files.cell_in.parsing.titles import BRACKETS, unit_of
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.shapes.lists import split_list, split_route
from cellfront.files.cell_in.vocabulary import SHAPES, route_column

_TIME_WORDS = re.compile(
    r"(?i)^(?:(?:proc(?:ess(?:ing)?)?[ _]?)?time|duration|pt)[ _]+(?:(?:on|at)[ _])?|[ _](?:proc\w*[ _])?time$|加工时间"
)
_OF_A_JOB = ("due", "release", "quantity", "weight", "priority")


def unfold(table: Table, known: un.Known) -> Table | None:
    rows, corner = un.sample(table), _corner(table)
    if corner is None or not rows or ("machine" in table and ("time" in table or route_column(table) in table)):
        return None
    columns = _time_columns(table, rows, corner)
    if len(columns) < 2 or _lacks_titles(table, columns) or _has_machine_column(table, rows, corner):
        return None
    for index in columns:
        table.assign(index, None)
    table.header.used.update(columns)
    names = {index: _name(table.header.cells[index]) for index in columns}
    setups = _setup_columns(names)
    names = {index: name for index, name in names.items() if index not in setups.values()}
    order = _order_column(table, rows, Names(names.values()))
    labels = [text_of(row.at(corner)) for row in rows]
    jobs_across = _jobs_across(table, corner, list(names.values()), labels, known)
    if not jobs_across and route_column(table) not in table:
        table.assign(corner, "job")
    layout = _layout(table, rows, names, jobs_across, known) if order is None else "steps"
    if layout == "columns":
        table.assign(corner, "machine")
    elif route_column(table) not in table:
        table.assign(corner, "job")
    un.tidy(table)
    title = un.time_title([table.header.cells[corner], *un.caption(table), *(table.header.cells[n] for n in columns)])
    matrix = _Matrix(table, names, setups, unit_of(title))
    if layout == "columns":
        return matrix.with_jobs_across(title)
    titles = {"machine": "machine", "time": title, **({"step": "step"} if layout == "steps" else {})}
    titles |= {"setup": "setup"} if setups else {}
    return un.long_table(table, matrix.machines_across(layout == "steps", order), titles)


def _corner(table: Table) -> int | None:
    return table.header.columns["machine"] if "machine" in table else un.key_column(table)


def _time_columns(table: Table, rows: list[Row], corner: int) -> list[int]:
    candidates = sorted({*table.open_columns(), table.header.columns.get("time", corner)} - {corner})
    found = []
    for index in candidates:
        title, cells = table.header.cells[index], [row.at(index) for row in rows]
        aside = (
            is_total(title)
            or _is_aside(fold(title))
            or (index in table.header.rivals and table.header.rivals[index] != "time")
        )
        if not aside and (
            un.holds_amounts(cells) or (hints.MACHINE_LIKE.search(fold(title)) and all(map(un.is_void, cells)))
        ):
            found.append(index)
    return found


def _is_aside(title: str) -> bool:
    """A number that is about the job, and no time on a machine."""
    if hints.MACHINE_LIKE.search(title):
        return False
    about = re.search("total|kw$|power|功率|cost|price|value|count|^(no|nr|id|index|unnamed\\d+)$|总|成本|序号", title)
    return bool(about or any(words.search(title) for words in (hints.NO_MACHINE, hints.LINKS, hints.SCALES)))


def _lacks_titles(table: Table, columns: list[int]) -> bool:
    """Numbers are titles only if they count the machines or the corner is named. Otherwise they are the first job."""
    titles = [text_of(table.header.cells[index]) for index in columns]
    counting = [[str(n) for n in range(first, first + len(titles))] for first in (0, 1)]
    return any(map(is_number, titles)) and titles not in counting and not table.header.columns


def _has_machine_column(table: Table, rows: list[Row], corner: int) -> bool:
    """A row for each operation, under titles that are not known."""
    others = [n for n in table.open_columns() if n != corner and not un.holds_amounts(row.at(n) for row in rows)]
    titled = sum(bool(hints.MACHINE_LIKE.search(fold(title))) for title in table.header.cells) > 1
    others = [index for index in others if not spellings.STEP_NAME.fullmatch(fold(table.header.cells[index]))]
    return bool(others) and not titled and (not table.header.columns or "time" in table or un.rows_are_steps(table))


def _name(title: Cell) -> str:
    """Saw, for "Saw time (min)"."""
    name = text_of(title)
    if unit_of(name) and BRACKETS.search(plain(name)):
        name = re.sub(r"\s*[(\[（【][^(\[（【]*$", "", name)
    elif len(unit_of(name)) > 2:
        name = re.sub(rf"(?i)[ _/]+(in )?{unit_of(name)}$", "", name)
    return _TIME_WORDS.sub("", name).strip() or text_of(title)


def _setup_columns(names: dict[int, str]) -> dict[int, int]:
    """For the column of a machine, that of its setup: "Setup M1" beside "M1"."""
    machines = {fold(name): index for index, name in names.items()}
    bare = {index: re.sub("(setup|rüst|准备)(time|zeit|时间)?", "", fold(name)) for index, name in names.items()}
    return {machines[name]: index for index, name in bare.items() if machines.get(name, index) != index}


def _own_unit(title: Cell) -> str:
    """The S of "Mill S" is no unit."""
    return unit_of(title) if len(unit_of(title)) > 2 or BRACKETS.search(plain(title)) else ""


def _order_column(table: Table, rows: list[Row], machines: Names) -> int | None:
    """A column that lists the matrix's machines in the order in which each job visits them."""
    for index in [
        *table.open_columns(),
        *(n for name, n in table.header.columns.items() if name in ("step", "machine")),
    ]:
        visits = [_visits(row.at(index), machines) for row in rows]
        if 2 * sum(len(found) > 1 and all(found) for found in visits) >= len(rows):
            table.assign(index, None)
            table.header.used.add(index)
            return index
    return None


def _visits(cell: Cell, machines: Names) -> list[str | None]:
    parts = split_list(cell, loosely=False).parts
    parts = parts if len(parts) > 1 or machines.find(text_of(cell)) else split_list(cell, loosely=True).parts
    return [machines.find(part) or machines.find(f"M{part}") for part in parts]


def _share(names: list[str], pattern: re.Pattern[str], known: Names, *, whole: bool = False) -> float:
    find = pattern.match if whole else pattern.search
    return sum(bool(known.find(name) or find(fold(name))) for name in names) / len(names)


def _jobs_across(table: Table, corner: int, titles: list[str], labels: list[str], known: un.Known) -> bool | None:
    """Whether the columns are the jobs. None if nothing tells."""
    if "machine" in table or route_column(table) in table:
        return "machine" in table
    down = _share(titles, hints.MACHINE_LIKE, known.machines) + _share(labels, hints.JOB_LIKE, known.jobs, whole=True)
    across = _share(labels, hints.MACHINE_LIKE, known.machines) + _share(titles, hints.JOB_LIKE, known.jobs, whole=True)
    if abs(down - across) >= 0.5:
        return across > down
    # A corner such as "Job \ Machine" names the rows first.
    first = re.split(r"[\\/]", text_of(table.header.cells[corner]))[0]
    return next(
        (name == "machine" for name in ("machine", "job", "part") if SHAPES["operations"].fits(name, first)), None
    )


def _layout(table: Table, rows: list[Row], names: dict[int, str], jobs_across: bool | None, known: un.Known) -> str:
    titles = list(names.values())
    gaps = any(un.is_void(row.at(index)) or _is_zero(row.at(index)) for row in rows for index in names)
    like_machines = _share(titles, hints.MACHINE_LIKE, known.machines) >= 0.5 or all(map(is_number, titles))
    if jobs_across:
        taken, sure = "columns", "machine" not in table or _share(titles, hints.JOB_LIKE, known.jobs, whole=True) >= 0.5
    elif un.rows_are_steps(table):
        taken, sure = "alternatives", like_machines or (gaps and "step" in table)
    else:
        taken, sure = "steps", jobs_across is False and like_machines and not gaps and not _has_twins(titles)
    # An unread column may give another order, and "Time 1" or "Setup A" is no machine.
    unread = [fold(table.header.cells[index]) for index in table.open_columns()]
    ordered = any(map(spellings.ROUTE.search, unread)) and taken != "alternatives"
    step_is_a_list = any(len(split_route(table.cell(row, "step"))) > 1 for row in rows) and "step" not in table.added
    odd = any(
        hints.SETUP_SHEET.search(fold(name)) or (is_number(name) and name != text_of(table.header.cells[n]))
        for n, name in names.items()
    )
    if sure and not (
        ordered or odd or (step_is_a_list and len(rows) == len({table.cell(row, route_column(table)) for row in rows}))
    ):
        taken = table.findings.answer(questions.MATRIX.setting) or taken
        table.note(f"read as a matrix of times: {questions.MATRIX.answers[taken]}.")
        return taken
    listed = ", ".join(map(shown, titles[:3]))
    return table.doubt(questions.MATRIX, taken, f"the columns {listed} look like a matrix of times.")


def _has_twins(titles: list[str]) -> bool:
    """Lathe 1 and Lathe 2 are likely alternatives. M1 and M2 say nothing."""
    stems = Counter(re.sub(r"\d+$|[ _-][a-z]$", "", plain(title)).strip(" _-") for title in titles)
    return any(
        count > 1 and fold(stem) not in ("", "m", "machine", "maschine", "stage", "station", "机器")
        for stem, count in stems.items()
    )


def _is_zero(cell: Cell) -> bool:
    return is_number(cell) and not text_of(cell).strip("0.,")


class _Matrix:
    def __init__(self, table: Table, names: dict[int, str], setups: dict[int, int], unit: str) -> None:
        self._table, self._setups = table, setups
        top = Row(table.header.row + 1, table.header.cells)
        self._names = {index: Given(name, table, top, index) for index, name in names.items()}
        self._units = {index: _own_unit(top.at(index)) or unit for index in (*names, *setups.values())}

    def machines_across(self, in_turn: bool, order: int | None) -> Iterator[un.Line]:
        table, columns = self._table, {str(name.cell): index for index, name in self._names.items()}
        machines = Names(columns)
        for row in table.rows:
            visited = [index for index in self._names if self._has_time(row, index)]
            if order is not None:
                visited = self._as_listed(
                    row, order, visited, [columns.get(m or "") for m in _visits(row.at(order), machines)]
                )
            elif not visited and ("step" not in table or not is_blank(table.cell(row, "step"))):
                table.problem(row, None, "no machine has a time in this row; give one, or remove the row.")
            for step, index in enumerate(visited, 1):
                given = {"machine": self._names[index], "time": self._time(row, index)}
                if self._setups:
                    own = self._setups.get(index)
                    given["setup"] = Given("", table, row, index) if own is None else self._time(row, own)
                yield row, (given | {"step": Given(step, table, row, index)} if in_turn else given)

    def with_jobs_across(self, title: str) -> Table:
        table, shape = self._table, SHAPES["operations"]
        labels = {row.number: table.cell(row, "machine") for row in table.rows}
        about = {name: row for row in table.rows[:300] for name in _OF_A_JOB if shape.fits(name, labels[row.number])}
        steps = [row for row in table.rows if row not in about.values()]

        def lines() -> Iterator[un.Line]:
            for index, job in self._names.items():
                own = {
                    name: Given(row.at(index), table, row, index, unit_of(labels[row.number]))
                    for name, row in about.items()
                }
                visited = [row for row in steps if self._has_time(row, index)]
                if not visited:
                    table.problem(None, index, "this job has no time on any machine; give one, or remove the column.")
                yield from ((row, {"job": job, "time": self._time(row, index), **own}) for row in visited)

        titles = {name: text_of(labels[row.number]) for name, row in about.items()}
        return un.long_table(table, lines(), {"job": "job", "time": title, **titles})

    def _as_listed(self, row: Row, order: int, timed: list[int], listed: list[int | None]) -> list[int]:
        if set(listed) != set(timed):
            mend = "list each machine that has a time, and no other"
            self._table.problem(row, order, f"{shown(row.at(order))} does not agree with the row's times; {mend}.")
        return [index for index in listed if index is not None]

    def _has_time(self, row: Row, index: int) -> bool:
        if _is_zero(row.at(index)):
            self._table.note("a time of 0 in the matrix means that the machine is not used.")
            return False
        return not un.is_void(row.at(index))

    def _time(self, row: Row, index: int) -> Given:
        return Given(row.at(index), self._table, row, index, self._units[index])
