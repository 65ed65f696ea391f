"""Finding a table's header row and what its columns mean."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice

from cellfront.files.cell_in.parsing.grid import Cell, Grid, column_letters, fold, is_blank, is_number, text_of
from cellfront.files.cell_in.parsing.titles import is_unit, readings, time_basis, unit_of

_ROWS_SEARCHED = 60
MOST_COLUMNS = 500
"""Only so many are looked at for a meaning."""


@dataclass(frozen=True)
class Shape:
    """The columns that a table may have."""

    columns: Mapping[str, tuple[str, ...]]
    """For each column the folded headers that stand for it, the surest first."""
    required: tuple[tuple[str, ...], ...]
    """One column of each group is needed."""
    patterns: Mapping[str, re.Pattern[str]] = field(default_factory=dict)
    """Further headers, which count only where none of those is there."""

    def fits(self, name: str, title: Cell) -> bool:
        pattern = self.patterns.get(name)
        return any(word in self.columns[name] or (pattern and pattern.fullmatch(word)) for word, _ in readings(title))


@dataclass
class Header:
    row: int
    """Counted from 0."""
    cells: list[Cell]
    columns: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    rivals: dict[int, str] = field(default_factory=dict)
    """Columns that could also have been one of `columns`."""
    chosen: set[int] = field(default_factory=set)
    """Columns whose meaning the user gave, or that are to be ignored."""
    guessed: set[str] = field(default_factory=set)
    """Those of `columns` that were found by a pattern."""
    used: set[int] = field(default_factory=set)
    """Columns that are read without being one of `columns`, such as those of a matrix."""
    unit_columns: dict[str, int] = field(default_factory=dict)
    """For one of `columns`, the column that gives each row's unit."""

    def setting(self, kind: str, index: int) -> str:
        """The setting that says what a column is, such as "operations.Op No"."""
        title = fold(self.cells[index])
        unique = title and sum(fold(cell) == title for cell in self.cells[:MOST_COLUMNS]) == 1
        plain_enough = unique and len(title) < 60 and "=" not in text_of(self.cells[index])
        return f"{kind}.{text_of(self.cells[index]) if plain_enough else f'column {column_letters(index)}'}"

    def missing(self, shape: Shape) -> list[tuple[str, ...]]:
        return [group for group in shape.required if not any(name in self.columns for name in group)]


def leading_rows(grid: Grid, most: int = _ROWS_SEARCHED) -> Iterator[tuple[int, list[Cell]]]:
    return islice(((n, row) for n, row in enumerate(grid.rows) if not all(map(is_blank, row))), most)


def find_header(grid: Grid, shape: Shape) -> Header:
    """The row that names the most columns."""
    candidates = [match_header(number, row, shape, {}) for number, row in leading_rows(grid)]

    def merit(header: Header) -> tuple[int, int]:
        filled = [cell for cell in header.cells if not is_blank(cell)]
        # A title such as "Operations", or a row of a matrix such as "Due", names a column by chance.
        lone = len(header.columns) == 1 and header.row > candidates[0].row and any(map(is_number, filled[1:2]))
        by_chance = len(filled) == 1 or (lone and not {"job", "part", "machine"} & header.columns.keys())
        return (0 if by_chance and header.missing(shape) else len(header.columns)), -header.row

    best = max(candidates, key=merit, default=Header(0, []))
    if not merit(best)[0] and candidates:
        best = max(candidates[:10], key=lambda header: min(3, _width(header.cells)))
    return best


def _width(cells: list[Cell]) -> int:
    """A matrix's blank corner counts."""
    filled = sum(not is_blank(cell) for cell in cells)
    return filled + (filled > 1 and (is_blank(cells[0]) or filled == len(cells) - 1))


def match_header(number: int, cells: list[Cell], shape: Shape, chosen: Mapping[int, str | None]) -> Header:
    """`chosen` gives columns their meaning by hand."""
    header = Header(number, cells, chosen=set(chosen))
    for index, name in chosen.items():
        if name is not None and name in shape.columns and index < len(cells):
            if header.columns.setdefault(name, index) != index:
                header.rivals[index] = name
            header.units[name] = unit_of(cells[index])
    free = {
        index: readings(cell)
        for index, cell in enumerate(cells[:MOST_COLUMNS])
        if isinstance(cell, str) and index not in chosen and any(map(str.isalpha, cell[:200]))
    }
    for name, known in shape.columns.items():
        claims = sorted(
            (known.index(word), rank, index, unit)
            for index, options in free.items()
            for rank, (word, unit) in enumerate(options)
            if word in known
        )
        if claims and name not in header.columns:
            _, _, index, header.units[name] = claims[0]
            header.columns[name] = index
            header.rivals.pop(index, None)
            del free[index]
            header.rivals.update({rival: name for _, _, rival, _ in claims if rival != index})
    for name, pattern in shape.patterns.items():
        fitting = [
            (time_basis(cells[index]) == 0, index, not is_unit(unit), not unit, unit)
            for index, options in free.items()
            for word, unit in options
            if name not in header.columns and index not in header.rivals and pattern.fullmatch(word)
        ]
        if fitting:
            _, header.columns[name], _, _, header.units[name] = min(fitting)
            header.guessed.add(name)
            del free[header.columns[name]]
    return header


def with_two_rows(grid: Grid, header: Header) -> tuple[int, list[Cell]]:
    """The header's last row and its titles, where an upper row spans several titles of a lower one."""
    for number in (header.row + 1, header.row):
        if not 0 < number < len(grid.rows):
            continue
        upper, lower = grid.rows[number - 1][:MOST_COLUMNS], grid.rows[number][:MOST_COLUMNS]
        upper, lower = (row + [""] * (max(len(upper), len(lower)) - len(row)) for row in (upper, lower))
        filled = [index for index, cell in enumerate(upper) if not is_blank(cell)]
        own = [n for n, cell in enumerate(lower) if not is_blank(cell) and cell != upper[n]]
        numbers = [text_of(lower[n]) for n in own if is_number(lower[n])]
        counted = numbers in ([], [str(n) for n in range(1, len(own) + 1)])
        if len(filled) > 1 and own and own[0] > filled[0] and own[0] in filled and set(own) - set(filled) and counted:
            return number, _joined(upper, lower, own)
    return header.row, header.cells


def _joined(upper: list[Cell], lower: list[Cell], own: list[int]) -> list[Cell]:
    titles, above, repeats = list(upper), "", Counter(fold(lower[index]) for index in own)
    for index in own:
        above, title = text_of(upper[index]) or above, text_of(lower[index])
        unit = f" ({unit_of(above)})" if unit_of(above) and not unit_of(title) else ""
        titles[index] = f"{above} {title}" if repeats[fold(title)] > 1 else title + unit
    return titles
