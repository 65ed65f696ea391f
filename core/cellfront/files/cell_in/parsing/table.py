"""A grid with its header found: rows whose values are fetched by column, and problems that name their place."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from cellfront.errors import suggest
from cellfront.files.cell_in.parsing.findings import Findings, Question, UnreadableError, listing
from cellfront.files.cell_in.parsing.grid import Cell, Grid, column_letters, fold, is_blank, plain, shown, text_of
from cellfront.files.cell_in.parsing.header import Header, Shape, is_unit, readings, unit_of, words

_T = TypeVar("_T")
_TOTALS = words("total, totals, sum, subtotal, grand total, summe, gesamt, 合计, 总计, 小计")
# Two columns for one name are usually a code and its description. Two for one amount are a real doubt.
_NAMING_COLUMNS = ("job", "part", "step", "machine", "robot", "resource", "activity")
_ROWS_SHOWN = 4


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 15 and fold(cell) in _TOTALS


class Row(NamedTuple):
    number: int
    """As a spreadsheet shows it."""
    cells: list[Cell]

    def at(self, index: int | None) -> Cell:
        return self.cells[index] if index is not None and index < len(self.cells) else ""


class Table:
    def __init__(self, grid: Grid, header: Header, findings: Findings, kind: str = "") -> None:
        self.grid, self.header, self.findings, self.kind = grid, header, findings, kind
        self.rows = [
            Row(number, cells)
            for number, cells in enumerate(grid.rows[header.row + 1 :], header.row + 2)
            if not all(map(is_blank, cells))
        ]

    def __contains__(self, column: str) -> bool:
        return column in self.header.columns

    def cell(self, row: Row, column: str) -> Cell:
        return row.at(self.header.columns.get(column))

    def cells(self) -> Iterator[Cell]:
        """Every cell that may hold a number or a date."""
        # Beside a trip's time, from and to are places.
        names = (*_NAMING_COLUMNS, "place", "after", "label", "family", *(("from", "to") if "time" in self else ()))
        indexes = [index for name, index in self.header.columns.items() if name not in names]
        return (row.at(index) for row in self.rows for index in indexes)

    def title(self, column: str) -> str:
        return text_of(self.header.cells[self.header.columns[column]])

    def place(self, row: Row | None = None, column: str | None = None) -> str:
        parts = [self.grid.place, f"row {row.number}" if row else ""]
        if column is not None and column in self:
            parts.append(self._column(self.header.columns[column]))
        return ", ".join(filter(None, parts))

    def problem(self, row: Row | None, column: str | None, text: str, question: Question | None = None) -> None:
        question = question and replace(question, rows=self._excerpt([row] if row else self.rows))
        self.findings.problem(": ".join(filter(None, (self.place(row, column), text))), question)

    def doubt(self, question: Question, taken: str, text: str, rows: Sequence[Row], column: str | None = None) -> str:
        """The user's answer, or else `taken`, with a doubt about these rows."""
        if question.setting in self.findings.asked or self.findings.answer(question.setting):
            return self.findings.doubt(question, taken, text)
        finding = f"{self.place(rows[0] if rows else None, column)}: {text}"
        return self.findings.doubt(replace(question, rows=self._excerpt(rows)), taken, finding)

    def doubt_column(self, index: int, answers: Mapping[str, str], taken: str, text: str, rows: Sequence[Row]) -> None:
        """Give a column the meaning `taken`, with a doubt. An answer is applied when the header is found."""
        title = text_of(self.header.cells[index])[:40] or column_letters(index)
        setting = self.header.setting(self.kind, index)
        question = Question(setting, f"What is the column {title!r}?", answers, rows=self._excerpt(rows))
        self.findings.doubt(question, taken, f"{self.grid.place}, {self._column(index)}: {text}")
        self.assign(index, None if taken == "ignore" else taken)

    def assign(self, index: int, column: str | None) -> None:
        """Give a column another meaning, or none."""
        header = self.header
        header.columns = {name: at for name, at in header.columns.items() if at != index}
        header.rivals = {at: name for at, name in header.rivals.items() if at != index and name in header.columns}
        if column:
            header.columns[column], header.units[column] = index, unit_of(header.cells[index])

    def is_chosen(self, column: str) -> bool:
        return self.header.columns.get(column) in self.header.chosen

    def number_format(self, row: Row, column: str) -> str:
        return self.grid.formats.get((row.number - 1, self.header.columns.get(column, -1)), "")

    def _excerpt(self, rows: Sequence[Row]) -> tuple[dict[str, str], ...]:
        titles = {n: f"{column_letters(n)}: {text_of(cell)[:40]}" for n, cell in enumerate(self.header.cells[:30])}
        first = list({row.number: row for row in rows[:200]}.values())[:_ROWS_SHOWN]
        titles = {n: title for n, title in titles.items() if any(not is_blank(row.at(n)) for row in first)}
        return tuple(
            {"row": str(row.number), **{title: text_of(row.at(n))[:100] for n, title in titles.items()}}
            for row in first
        )

    def note(self, text: str, row: Row | None = None, column: str | None = None) -> None:
        self.findings.note(": ".join(filter(None, (self.place(row, column), text))))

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

    def check_header(self, shape: Shape) -> bool:
        """Report columns that are missing, doubled, renamed or ignored. True if the rows can be read."""
        header = self.header
        at = Row(header.row + 1, header.cells)
        used = set(header.columns.values())
        spare = [text_of(cell) for n, cell in enumerate(header.cells) if n not in used and not is_blank(cell)]
        for group in header.missing(shape):
            hint = suggest(group[0], spare[:100])
            hint = f"rename {hint[13:-1]} if that is it" if hint.startswith("did") else "add or rename one"
            found = listing(text_of(cell)[:40] for cell in header.cells if not is_blank(cell))
            wanted = " or ".join(map(repr, group))
            self.problem(at, None, f"no column {wanted} in the header ({found or 'empty'}); {hint}.")
        for index, name in header.rivals.items():
            winner = header.cells[header.columns[name]]
            same = fold(winner) == fold(header.cells[index])
            sure = name in _NAMING_COLUMNS or any(word == fold(name) for word, _ in readings(winner))
            if (same or not sure) and any(r.at(index) != self.cell(r, name) for r in self.rows):
                both = f"{self._column(header.columns[name])} and {self._column(index)}"
                self.problem(at, None, f"{both} could both be {name!r}; rename or remove one of them.")
        if header.missing(shape):
            return False
        titles = {name: self.title(name) for name in header.columns}
        renamed = [f"{title!r} as {name}" for name, title in titles.items() if fold(title) not in ("", fold(name))]
        if renamed:
            self.note(f"took {', '.join(renamed)}.")
        if spare:
            self.note(f"ignored column{'s' * (len(spare) > 1)} {listing(spare, 100)}.")
        self.check_unnamed_columns()
        self.drop_extra_headers()
        return True

    def check_unnamed_columns(self) -> None:
        width = len(self.header.cells)
        unnamed = [n for n, cell in enumerate(self.header.cells) if is_blank(cell)]
        unnamed = [n for n in unnamed if n not in self.header.columns.values()]
        filled: set[int] = set()
        for row in self.rows:
            if len(row.cells) <= width and not unnamed:
                continue
            beyond = [n for n in range(width, len(row.cells)) if not is_blank(row.cells[n])]
            if beyond and self.grid.separator == ",":
                self.problem(
                    row,
                    None,
                    f"it has {beyond[-1] + 1} values under {width} headers; "
                    'put quotes around a value that holds a comma, as in "1,5".',
                )
            filled.update(beyond, (n for n in unnamed if not is_blank(row.at(n))))
        if filled:
            self.note(f"ignored column {listing(map(column_letters, sorted(filled)))}, without a header.")

    def drop_remarks(self, key: str, is_data: Callable[[Row], bool]) -> None:
        """Leave out totals, comments and footnotes, unless `is_data` vouches for the row."""
        kept, previous = [], self.header.row + 1
        for row in self.rows:
            apart = row.number > previous + 1 or row is self.rows[-1] or is_blank(self.cell(row, key))
            if is_data(row) or not _is_remark(row, apart):
                kept.append(row)
                previous = row.number
            else:
                first = next(cell for cell in row.cells if not is_blank(cell))
                self.note(f"ignored as a total or remark ({shown(first)}).", row)
        self.rows = kept

    def _column(self, index: int) -> str:
        title = text_of(self.header.cells[index])[:40]
        return f"column {column_letters(index)}" + (f" ({title})" if title else "")

    def drop_extra_headers(self) -> None:
        """Headers repeated on each printed page, and a row of units under the header."""
        columns = self.header.columns
        if len(columns) < 2:
            return
        titles = [(index, self.header.cells[index]) for index in columns.values()]
        self.rows = [row for row in self.rows if any(row.at(n) != title or title == "" for n, title in titles)]
        if not self.rows:
            return
        below = {name: plain(self.cell(self.rows[0], name)) for name in columns}
        units = {name: unit_of(f"x ({text.strip('()[]')})") for name, text in below.items()}
        amounts = [name for name in columns if name not in (*_NAMING_COLUMNS, "setting", "value")]
        if any(map(str.isdecimal, "".join(below.values()))):
            return
        only_units = all(
            re.fullmatch(r"|-|[(\[].*[)\]]|([$€£¥元]|eur|usd|rmb)(/\w+)?", text) for text in below.values()
        )
        if only_units or any(is_unit(units[name]) and self.rows[1:] for name in amounts):
            self.header.units.update({name: units[name] for name in amounts if units[name]})
            self.note("taken as a row of units.", self.rows.pop(0))


def _is_remark(row: Row, apart: bool) -> bool:
    """A total, a comment, or a sentence that stands alone and `apart` from the data."""
    filled = [cell for cell in row.cells if not is_blank(cell)]
    texts = [cell for cell in filled if isinstance(cell, str)]
    first = plain(filled[0])
    wordy = len(first.split()) > 3 or ":" in first or (len(first) > 8 and not first.isascii())
    return (
        any(map(is_total, texts[:2]))
        or bool(re.match(r"# |// |-{3}|={3}", first))
        or (len(filled) == len(texts) == 1 and wordy and apart)
    )
