"""A grid with its header found: rows whose values are fetched by column, and findings that name their place."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple, TypeVar

from cellfront.files.cell_in.parsing.findings import Findings, Question, UnreadableError
from cellfront.files.cell_in.parsing.grid import Cell, Grid, column_letters, is_blank, plain, text_of
from cellfront.files.cell_in.parsing.header import Header, Shape
from cellfront.files.cell_in.parsing.titles import unit_of

_T = TypeVar("_T")
NAMING_COLUMNS = ("job", "part", "step", "machine", "robot", "resource", "activity")
_TEXT_COLUMNS = (*NAMING_COLUMNS, "place", "after", "label", "family", "alternative", "priority")
_ROWS_SHOWN = 4


class Given(NamedTuple):
    """A value that a shape has put into a row, with the place that it came from."""

    cell: Cell
    table: "Table"
    row: "Row"
    column: int | None
    unit: str = ""


class Row(NamedTuple):
    number: int
    """As a spreadsheet shows it."""
    cells: list[Cell]
    given: Mapping[str, Given] = MappingProxyType({})

    def at(self, index: int | None) -> Cell:
        return self.cells[index] if index is not None and index < len(self.cells) else ""


class Table:
    def __init__(
        self, grid: Grid, header: Header, findings: Findings, kind: str = "", rows: list[Row] | None = None
    ) -> None:
        self.grid, self.header, self.findings, self.kind = grid, header, findings, kind
        self.added: dict[str, str] = {}
        """The columns that a shape has given to the rows, with their titles."""
        below = enumerate(grid.rows[header.row + 1 :], header.row + 2) if rows is None else ()
        self.rows = rows or [Row(number, cells) for number, cells in below if not all(map(is_blank, cells))]

    def __contains__(self, column: str) -> bool:
        return column in self.header.columns or column in self.added

    @property
    def columns(self) -> list[str]:
        return [*self.header.columns, *self.added]

    def missing(self, shape: Shape) -> list[tuple[str, ...]]:
        return [group for group in shape.required if not any(name in self for name in group)]

    def spare_columns(self) -> list[int]:
        """Those that have a title and no meaning."""
        taken = {*self.header.columns.values(), *self.header.used}
        return [n for n, title in enumerate(self.header.cells) if n not in taken and not is_blank(title)]

    def open_columns(self) -> list[int]:
        """The spare ones of which the user has said nothing."""
        return [index for index in self.spare_columns() if index not in self.header.chosen]

    def cell(self, row: Row, column: str) -> Cell:
        if row.given and column in row.given and column in self.added:
            return row.given[column].cell
        return row.at(self.header.columns.get(column))

    def cells(self) -> Iterator[Cell]:
        """Every cell that may hold a number or a date."""
        # Beside a trip's time, from and to are places.
        names = (*_TEXT_COLUMNS, *(("from", "to") if "time" in self else ()))
        return (self.cell(row, name) for name in self.columns if name not in names for row in self.rows)

    def source(self, row: Row, column: str | int) -> Given:
        """A value, by its column's meaning or index, with its place and unit."""
        if isinstance(column, int):
            return Given(row.at(column), self, row, column, unit_of(Row(0, self.header.cells).at(column)))
        if column in row.given and column in self.added:
            return row.given[column]
        unit = plain(row.at(self.header.unit_columns[column])) if column in self.header.unit_columns else ""
        index = self.header.columns.get(column)
        return Given(row.at(index), self, row, index, unit or self.header.units.get(column, ""))

    def number_format(self, row: Row, column: str) -> str:
        _, table, row, index, _ = self.source(row, column)
        return table.grid.formats.get((row.number - 1, index), "") if index is not None else ""

    def title(self, column: str) -> str:
        return self.added[column] if column in self.added else text_of(self.header.cells[self.header.columns[column]])

    def assign(self, index: int, column: str | None) -> None:
        """Give a column another meaning, or none."""
        header = self.header
        header.guessed -= {column, *(name for name, at in header.columns.items() if at == index)}
        header.columns = {name: at for name, at in header.columns.items() if at != index}
        header.rivals = {at: name for at, name in header.rivals.items() if at != index and name in header.columns}
        if column:
            header.columns[column], header.units[column] = index, unit_of(header.cells[index])

    def is_chosen(self, column: str) -> bool:
        """Whether the user gave the column this meaning."""
        _, table, _, index, _ = self.source(self.rows[0] if self.rows else Row(0, []), column)
        return index in table.header.chosen

    def read(self, row: Row, column: str, parse: Callable[[Cell], _T]) -> _T | None:
        """A value that must be there. None means that a problem has been recorded."""
        cell = self.cell(row, column)
        try:
            if is_blank(cell):
                raise UnreadableError("the value is missing; fill it in or remove the row.")
            return parse(cell)
        except UnreadableError as error:
            self.problem(row, column, str(error), error.question)
            return None

    def place(self, row: Row | None = None, column: str | int | None = None) -> str:
        table, index = self, None
        if column is not None:
            _, table, origin, index, _ = self.source(row or (self.rows[0] if self.rows else Row(0, [])), column)
            row = row and origin
        parts = [
            table.grid.place,
            f"row {row.number}" if row else "",
            "" if index is None else table.column_name(index),
        ]
        return ", ".join(filter(None, parts))

    def column_name(self, index: int) -> str:
        title = text_of(Row(0, self.header.cells).at(index))[:40]
        return f"column {column_letters(index)}" + (f" ({title})" if title else "")

    def problem(self, row: Row | None, column: str | int | None, text: str, question: Question | None = None) -> None:
        if question and question.setting not in self.findings.asked:
            question = replace(question, rows=self._excerpt([row] if row and row.number > self.header.row + 1 else []))
        self.findings.problem(": ".join(filter(None, (self.place(row, column), text))), question)

    def note(self, text: str, row: Row | None = None, column: str | int | None = None) -> None:
        self.findings.note(": ".join(filter(None, (self.place(row, column), text))))

    def doubt(
        self, question: Question, taken: str, text: str, rows: Sequence[Row] = (), column: str | int | None = None
    ) -> str:
        """The user's answer, or else `taken`, with a doubt about these rows."""
        if question.setting in self.findings.asked or self.findings.answer(question.setting):
            return self.findings.doubt(question, taken, text)
        finding = f"{self.place(rows[0] if rows else None, column)}: {text}"
        return self.findings.doubt(replace(question, rows=self._excerpt(rows)), taken, finding)

    def doubt_column(
        self, column: str | int, answers: Mapping[str, str], taken: str, text: str, rows: Sequence[Row] = ()
    ) -> None:
        """Give a column the meaning `taken`, with a doubt. An answer is applied when the header is found."""
        _, table, _, index, _ = self.source(self.rows[0] if self.rows else Row(0, []), column)
        if index is None:
            return
        title = text_of(table.header.cells[index])[:40] or column_letters(index)
        setting = table.header.setting(table.kind, index)
        shown = table._excerpt([self.source(row, column).row for row in rows[:200]])
        wording = f"What is the column {title!r}?" if len(answers) > 1 else f"Go on without the column {title!r}?"
        question = Question(setting, wording, answers, rows=shown)
        self.findings.doubt(question, taken, f"{table.place(None, index)}: {text}")
        table.assign(index, None if taken == "ignore" else taken)
        if taken == "ignore":
            table.header.chosen.add(index)
            self.added.pop(str(column), None)

    def _excerpt(self, rows: Sequence[Row]) -> tuple[dict[str, str], ...]:
        first = list({row.number: row for row in (rows or self.rows)[:200]}.values())[:_ROWS_SHOWN]
        titles = {n: f"{column_letters(n)}: {text_of(cell)[:40]}" for n, cell in enumerate(self.header.cells[:30])}
        titles = {n: title for n, title in titles.items() if any(not is_blank(row.at(n)) for row in first)}
        return tuple(
            {"row": str(row.number), **{title: text_of(row.at(n))[:100] for n, title in titles.items()}}
            for row in first
        )
