"""Finding a table's header row and what its columns mean."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice

from cellfront.files.cell_in.parsing.grid import Cell, Grid, column_letters, fold, is_blank, plain, text_of
from cellfront.files.cell_in.parsing.numbers import KILOWATTS, SECONDS

_ROWS_SEARCHED = 60
_BRACKETS = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
_UNITS = "|".join(sorted([*SECONDS, *KILOWATTS], key=len, reverse=True))
_TRAILING_UNIT = re.compile(rf"(.+?)(?: in |[\s_/,-]+|(?<=[^\0-\x7f]))({_UNITS}|h+:mm(?::ss)?|m+:ss)\.?")
_PIECES = r"(?:pcs?|pieces?|parts?|units?|ea|each|items?|stk|st|stück|stueck|teil|件|个|只)"
_PER_PIECES = re.compile(rf"(?:/|(?<![a-z])(?:per|pro|je)|每)[ _]?(\d*)[ _]?{_PIECES}(?![a-z])\.?")
_FOR_A_PIECE = re.compile(
    r"单件|單件|单位工时|stückzeit|stueckzeit|einzelzeit|^te\b|\b(piece|unit)[ _]?(run|proc|time)|\beach\b"
)
_FOR_THE_ORDER = re.compile(r"(/|\b(per|pro|je) ?)(order|job|lot|batch|auftrag|los|批)|total|gesamt|总")


def words(text: str) -> tuple[str, ...]:
    """Folded names from a list with commas."""
    return tuple(fold(word) for word in text.split(","))


@dataclass(frozen=True)
class Shape:
    """The columns that a table may have."""

    columns: Mapping[str, tuple[str, ...]]
    """For each column the folded headers that stand for it, the surest first."""
    required: tuple[tuple[str, ...], ...]
    """One column of each group is needed."""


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
    """Columns whose meaning the user gave, or told to ignore."""

    def setting(self, kind: str, index: int) -> str:
        """The setting that says what a column is, such as "operations.Op No"."""
        title = fold(self.cells[index])
        unique = title and sum(fold(cell) == title for cell in self.cells[:500]) == 1
        return f"{kind}.{text_of(self.cells[index]) if unique else f'column {column_letters(index)}'}"

    def missing(self, shape: Shape) -> list[tuple[str, ...]]:
        return [group for group in shape.required if not any(name in self.columns for name in group)]


def readings(cell: Cell) -> list[tuple[str, str]]:
    """The ways to take a header as a folded name and a unit, such as time and s for "Time (s)"."""
    text = plain(cell)[:200]
    asides = [aside.strip() for aside in _BRACKETS.findall(text)]
    unit = next(filter(is_unit, map(_bare_unit, asides)), _bare_unit(asides[0]) if asides else "")
    name = _BRACKETS.sub(" ", text).strip()
    # A header such as "Hours" is its own unit.
    found = [(fold(text), text if text in SECONDS else "")] if not is_unit(unit) else []
    found.append((fold(name), unit))
    if trailing := _TRAILING_UNIT.fullmatch(name):
        name, unit = trailing[1], trailing[2]
        found.append((fold(name), unit))
    bare = _BRACKETS.sub(" ", _PER_PIECES.sub(" ", _spaced(cell))).strip(" _")
    if trailing := _TRAILING_UNIT.fullmatch(bare):
        found.append((fold(trailing[1]), trailing[2]))
    found.append((fold(bare), bare if bare in SECONDS and not is_unit(unit) else unit))
    # A header in two languages, such as "机器 Machine".
    halves = [fold(re.sub(script, "", name)) for script in ("[^\0-\x7f]", "[\0-\x7f]")]
    return found + ([(half, unit) for half in halves] if all(halves) else [])


def time_basis(title: Cell) -> int | None:
    """How many pieces a time is for, by its header: 1 for "min/pc", 0 for the whole order, None if it does not say."""
    text = _spaced(title).replace("_", " ")
    if per := _PER_PIECES.search(text):
        return int(per[1] or 1) or 1
    return 1 if _FOR_A_PIECE.search(text) else 0 if _FOR_THE_ORDER.search(text) else None


def _spaced(title: Cell) -> str:
    """In lower case, with the words of CycleTimeMin apart."""
    return plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text_of(title)[:200]))


def unit_of(cell: Cell) -> str:
    return next((unit for _, unit in readings(cell) if is_unit(unit)), "")


def is_unit(text: str) -> bool:
    return text in SECONDS or text in KILOWATTS or bool(re.fullmatch("h+:mm?(:ss?)?|m+:ss?", text))


def _bare_unit(aside: str) -> str:
    return re.sub(r"^(in |单位:?)|\.$", "", _PER_PIECES.sub("", aside).strip()).strip()


def leading_rows(grid: Grid, most: int = _ROWS_SEARCHED) -> Iterator[tuple[int, list[Cell]]]:
    return islice(((n, row) for n, row in enumerate(grid.rows) if not all(map(is_blank, row))), most)


def find_header(grid: Grid, shape: Shape, chosen: Mapping[int, str | None] | None = None) -> Header:
    """The row that names the most columns. `chosen` gives columns their meaning by hand."""
    candidates = [_match(number, row, shape, {}) for number, row in leading_rows(grid)]

    def merit(header: Header) -> tuple[int, int]:
        filled = sum(not is_blank(cell) for cell in header.cells)
        # A title such as "Operations" names a column by chance.
        return (len(header.columns) if filled > 1 or not header.missing(shape) else 0), -header.row

    best = max(candidates, key=merit, default=Header(0, []))
    if not merit(best)[0] and candidates:
        best = max(candidates[:10], key=lambda header: min(3, sum(not is_blank(c) for c in header.cells)))
    return _match(best.row, best.cells, shape, chosen) if chosen else best


def _match(number: int, cells: list[Cell], shape: Shape, chosen: Mapping[int, str | None]) -> Header:
    header = Header(number, cells, chosen=set(chosen))
    for index, name in chosen.items():
        if name is not None and name in shape.columns and index < len(cells):
            if header.columns.setdefault(name, index) != index:
                header.rivals[index] = name
            header.units[name] = unit_of(cells[index])
    free = {
        index: readings(cell)
        for index, cell in enumerate(cells[:500])
        if isinstance(cell, str) and cell and index not in chosen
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
    return header
