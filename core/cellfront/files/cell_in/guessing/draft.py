"""A sheet while its meanings are being guessed. What the user has said of it cannot be changed."""

from collections.abc import Iterable, Mapping, Sequence

from cellfront.files.cell_in import lexicon
from cellfront.files.cell_in.findings import Findings, Question
from cellfront.files.cell_in.guessing.titles import measure_of, unit_of
from cellfront.files.cell_in.mapping.columns import IGNORE, REPEATABLE, Column, measured
from cellfront.files.cell_in.parsing.grid import Cell, Grid, Row, column_letters, is_blank, text_of
from cellfront.files.cell_in.parsing.titles import Measure, measure_in
from cellfront.files.cell_in.table import Header, Table

_COLUMNS_TRIED = 60


class Draft(Table):
    """The longer tables that are made of it for a look ahead share its meanings, and so can change them."""

    def __init__(self, grid: Grid, kind: str, header: Header, findings: Findings) -> None:
        super().__init__(grid, kind, header, findings)
        self.sheet = self
        """The one that the mapping will describe."""
        self.chosen: dict[int, Column | None] = {}
        """The user's answers."""
        self.closed: set[int] = set()
        """Columns without a meaning that need no further look."""
        self.loose: set[int] = set()
        """Columns whose title fits their meaning only loosely."""
        self.rivals: dict[int, str] = {}
        """Columns that could also have had a meaning that another one got."""
        self.units: dict[int, str] = {}
        """From a row of units."""

    def open_columns(self, most: int | None = _COLUMNS_TRIED) -> list[int]:
        """The spare ones of which nothing has been said."""
        return [index for index in self.spare_columns() if index not in self.chosen and index not in self.closed][:most]

    def is_chosen(self, meaning: str) -> bool:
        return self.index.get(meaning) in self.chosen

    def is_loose(self, meaning: str) -> bool:
        return self.index.get(meaning) in self.loose

    def is_guessed(self, meaning: str) -> bool:
        """Whether a column of the sheet has the meaning, and may lose it."""
        return meaning in self.index and meaning not in self.added and not self.is_chosen(meaning)

    def column_for(self, index: int, meaning: str, of: str = "", otherwise: Measure | None = None) -> Column:
        """With the unit that the row of units or the title gives."""
        unit, per = measure_in(self.units[index]) if index in self.units else measure_of(self.title_at(index))
        usual = otherwise or Measure("%" if meaning == "done" and "%" in str(self.title_at(index)) else "")
        return measured(meaning, unit or usual.unit, usual.per if per is None else per, of)

    def assign(self, index: int, meaning: str | None) -> None:
        """Give a column another meaning, or none. The column that had that meaning loses it."""
        holder = self.index.get(meaning or "") if meaning not in ("info", "key", "route") else None
        if index in self.chosen or (holder in self.chosen and meaning not in REPEATABLE):
            return
        self.assign_all(
            {**({} if holder is None else {holder: None}), index: meaning and self.column_for(index, meaning)}
        )

    def assign_all(self, meanings: Mapping[int, Column | str | None]) -> None:
        guessed = {
            n: column if isinstance(column, Column) else None for n, column in meanings.items() if n not in self.chosen
        }
        self.set_meanings(guessed)
        self.loose.difference_update(guessed)
        for index in [n for n, meaning in self.rivals.items() if n in guessed or meaning not in self.index]:
            del self.rivals[index]

    def set_layout(self, layout: str) -> None:
        self.layout = self.sheet.layout = layout

    def doubt_column(
        self, index: int, answers: Mapping[str, str], taken: str, text: str, rows: Sequence[Row] = ()
    ) -> None:
        """Give a column the meaning `taken`, with a doubt, unless the user has said what it is."""
        if index in self.chosen:
            return
        title = text_of(self.title_at(index))[:40] or column_letters(index)
        wording = f"What is the column {title!r}?" if len(answers) > 1 else f"Go on without the column {title!r}?"
        question = Question(self.setting(index), wording, answers, rows=self.excerpt(rows))
        self.findings.ask(question, taken, f"{self.grid.place}, {self.column_name(index)}: {text}")
        if taken == IGNORE:
            self.closed.add(index)
        if index not in self.meanings or self.meanings[index].meaning != taken:
            self.assign(index, None if taken == IGNORE else taken)

    def caption(self) -> list[Cell]:
        """What stands above the header, nearest first, and the sheet's name."""
        above = [c for row in self.grid.leading if row.number < self.header.first for c in row.cells if not is_blank(c)]
        return [*reversed(above[-20:]), *sheet_names(self.grid)]


def sheet_names(grid: Grid) -> list[str]:
    return [name for name in (grid.name, grid.file_name) if name]


def time_measure(texts: Iterable[Cell]) -> Measure:
    """Of the first of some titles that gives a unit of time. A lone m, d or w is rather something else."""
    doubtful = "", *lexicon.values("doubtful_unit")
    return next((measure_of(text) for text in texts if unit_of(text) not in doubtful), Measure())
