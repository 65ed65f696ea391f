"""A matrix of times with a column for each machine, or for each job."""

import re
from collections.abc import Iterator

from cellfront.files.cell_in import questions
from cellfront.files.cell_in.parsing.grid import Cell, fold, is_blank, plain, shown, text_of
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Given, Row, Table
from cellfront.files.cell_in.parsing.titles import BRACKETS, unit_of
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.shapes.lists import split_list
from cellfront.files.cell_in.shapes.matrix_columns import (
    edge_column,
    name_in,
    setup_columns,
    time_columns,
    unit_in,
    without_strangers,
)
from cellfront.files.cell_in.shapes.matrix_layout import find_layout
from cellfront.files.cell_in.vocabulary import route_column

_FIGURE = re.compile(
    r"(total|sum|machine(?!$)|hourly|daily|idle|available|average|avg|mean|median|max|maximum|min|minimum|stdev"
    r"|capacity|availability|utili[sz]ation|load|workload|power|kw|energy|cost|rate|count|setup|changeover|time|hours"
    r"|minutes|per(hour|day|week|machine|job)){1,4}h?|durchschnitt|mittelwert|kapazität|auslastung|平均值?|产能|功率|负荷"
)


def unfold(table: Table, known: un.Known) -> Table | None:
    rows = un.sample(table)
    if not rows or ("machine" in table and ("time" in table or route_column(table) in table)):
        return None
    edge = edge_column(table, rows)
    if not (columns := time_columns(table, rows, edge)):
        return None
    columns = without_strangers(table, columns, known)
    un.use(table, columns)
    matrix = _Matrix(table, edge, columns)
    order = matrix.order_column(rows)
    layout = find_layout(table, edge, matrix.names, known) if order is None else "steps"
    if edge is not None and (layout == "columns" or route_column(table) not in table):
        table.assign(edge, "machine" if layout == "columns" else "job")
    un.tidy(table)
    if edge is not None:
        _drop_figures(table, edge, known)
    if edge is None:
        table = un.with_numbered_rows(table, *(("machine", "M") if layout == "columns" else ("job", "J")))
    if layout == "columns":
        return matrix.with_jobs_across(table)
    return matrix.with_machines_across(table, layout == "steps", order)


def _drop_figures(table: Table, edge: int, known: un.Known) -> None:
    """A row such as "Average" or "Cost per hour" is hardly a job or a machine."""
    names = [BRACKETS.sub("", plain(row.at(edge))) for row in table.rows]
    odd = [row for row, name in zip(table.rows, names, strict=True) if _FIGURE.fullmatch(fold(name))]
    listed = known.folded_names()
    odd = [row for row in odd if fold(row.at(edge)) not in listed]
    if not odd or len(odd) == len(table.rows):
        return
    text = f"{shown(odd[0].at(edge))} may be a figure about the columns, and no work to be done."
    if table.doubt(questions.ODD_ROW, questions.IGNORE, text, odd, edge) == questions.IGNORE:
        table.rows = [row for row in table.rows if row not in odd]


class _Matrix:
    def __init__(self, table: Table, edge: int | None, columns: list[int]) -> None:
        self._table, self._top = table, Row(table.header.row + 1, table.header.cells)
        names = {index: name_in(self._top.at(index)) for index in columns}
        self._setups = setup_columns(names)
        self.names = {index: name for index, name in names.items() if index not in self._setups.values()}
        self._columns = {name: index for index, name in self.names.items()}
        self._machines = Names(self._columns)
        self._title = un.time_title([self._top.at(edge), *un.caption(table), *map(self._top.at, columns)])
        self._units = {index: unit_in(self._top.at(index)) or unit_of(self._title) for index in columns}

    def order_column(self, rows: list[Row]) -> int | None:
        """A column that lists the matrix's machines in the order in which each job visits them."""
        table = self._table
        for index in [*table.open_columns(), *(n for name, n in table.header.columns.items() if name == "step")]:
            visits = [self._visits(row.at(index)) for row in rows]
            if 2 * sum(len(found) > 1 and None not in found for found in visits) >= len(rows):
                un.use(table, [index])
                return index
        return None

    def with_machines_across(self, table: Table, in_turn: bool, order: int | None) -> Table:
        def lines() -> Iterator[un.Line]:
            for row in table.rows:
                for step, index in enumerate(self._visited(row, order), 1):
                    given = {"machine": self._name(index), "time": self._time(row, index)}
                    if self._setups:
                        given["setup"] = self._time(row, self._setups.get(index))
                    yield row, (given | {"step": Given(step, table, row, index)} if in_turn else given)

        further = [*(["step"] if in_turn else []), *(["setup"] if self._setups else [])]
        return un.long_table(table, lines(), {"machine": "machine", "time": self._title, **{n: n for n in further}})

    def with_jobs_across(self, table: Table) -> Table:
        found = {un.about_a_job(table.cell(row, "machine")): row for row in table.rows[:300]}
        about = {name: row for name, row in found.items() if name}
        titles = {name: text_of(table.cell(row, "machine")) for name, row in about.items()}
        steps = [row for row in table.rows if row not in about.values()]

        def lines() -> Iterator[un.Line]:
            for index in self.names:
                own = {name: Given(r.at(index), table, r, index, unit_of(titles[name])) for name, r in about.items()}
                visited = [row for row in steps if self._has_time(row, index)]
                if not visited:
                    table.problem(None, index, "this job has no time on any machine; give one, or remove the column.")
                yield from ((row, {"job": self._name(index), "time": self._time(row, index), **own}) for row in visited)

        return un.long_table(table, lines(), {"job": "job", "time": self._title, **titles})

    def _visited(self, row: Row, order: int | None) -> list[int]:
        table, timed = self._table, [index for index in self.names if self._has_time(row, index)]
        if order is None:
            if not timed and ("step" not in table or not is_blank(table.cell(row, "step"))):
                table.problem(row, None, "no machine has a time in this row; give one, or remove the row.")
            return timed
        listed = self._visits(row.at(order))
        if set(listed) != set(timed):
            mend = "list each machine that has a time, and no other"
            table.problem(row, order, f"{shown(row.at(order))} does not agree with the row's times; {mend}.")
        return [index for index in listed if index is not None]

    def _visits(self, cell: Cell) -> list[int | None]:
        find, parts = self._machines.find, split_list(cell, loosely=False).parts
        parts = parts if len(parts) > 1 or find(text_of(cell)) else split_list(cell, loosely=True).parts
        return [self._columns.get(find(part) or find(f"M{part}") or "") for part in parts]

    def _has_time(self, row: Row, index: int) -> bool:
        if un.is_zero(row.at(index)):
            self._table.note("a time of 0 in the matrix means that the machine is not used.")
            return False
        return not un.is_void(row.at(index))

    def _name(self, index: int) -> Given:
        return Given(self.names[index], self._table, self._top, index)

    def _time(self, row: Row, index: int | None) -> Given:
        return Given(row.at(index), self._table, row, index, "" if index is None else self._units[index])
