"""A second table that adds columns to the first, through the names that both have."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from cellfront.files.cell_in import questions
from cellfront.files.cell_in.parsing.grid import Cell, fold, is_blank, is_number, plain, shown
from cellfront.files.cell_in.parsing.table import Given, Row, Table
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.model.wording import in_words

Column = str | int
Link = tuple[Column, Column]
"""A column of the first table and one of the second."""
_KEYS = ("job", "part", "step", "machine")
_IDENTIFIER = re.compile(r"(id|no|nr|number|nummer|code|key|号|编码|代码)$")


def key_of(cell: Cell) -> str:
    """The same for 10, 10.0 and "0010"."""
    text = plain(cell).removesuffix(".0")
    return (text.lstrip("0") or "0") if text.isdecimal() else text


def values_in(table: Table, column: Column) -> set[str]:
    cells = {row.at(column) if isinstance(column, int) else table.cell(row, column) for row in table.rows}
    return set(map(key_of, cells)) - {""}


def overlap(first: set[str], second: set[str]) -> float:
    return len(first & second) / min(len(first), len(second)) if first and second else 0.0


def find_links(first: Table, second: Table, *, needed: bool) -> list[Link]:
    """By title, then by meaning, then by their values alone. `needed` is for a table that cannot be read by itself."""
    ours, theirs = _key_columns(first), _key_columns(second)
    named = {title: column for column, title in reversed(theirs.items())}
    by_title = [
        (column, named[title])
        for column, title in ours.items()
        if title in named and (needed or column in _KEYS or named[title] in _KEYS or _IDENTIFIER.search(title))
    ]
    by_meaning = [(name, name) for name in _KEYS if name in first and name in second]
    links: dict[Column, Column] = {}
    for own, other in [*by_title, *by_meaning, ("job", "part"), ("part", "job")]:
        free = own in ours and other in theirs and own not in links and other not in links.values()
        if free and overlap(values_in(first, own), values_in(second, other)) >= 0.5:
            links[own] = other
    for other in (column for column in theirs if column not in links.values() and (needed or column in _KEYS)):
        values = values_in(second, other)
        if values and not all(map(is_number, values)):
            own_column = next((c for c in ours if c not in links and overlap(values_in(first, c), values) >= 0.8), None)
            links |= {} if own_column is None else {own_column: other}
    return list(links.items())


def _key_columns(table: Table) -> dict[Column, str]:
    spare = {index: fold(table.header.cells[index]) for index in table.open_columns()[:12]}
    columns: dict[Column, str] = {name: fold(table.title(name)) for name in _KEYS if name in table}
    return columns | {
        index: title for index, title in spare.items() if not re.search("note|remark|comment|备注", title)
    }


def joined(
    first: Table, second: Table, links: Sequence[Link], columns: Sequence[str], *, complete: bool = True
) -> Table | None:
    """The first with those columns of the second. None if the second says two things about one row.

    Unless `complete` is false, rows that find no partner are reported.
    """
    matches: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    for key, row in _keyed(second, [other for _, other in links]):
        matches[key].append(row)
    if "machine" not in columns:
        if any(
            second.cell(row, c) != second.cell(rows[0], c) for rows in matches.values() for row in rows for c in columns
        ):
            return None
        matches = {key: rows[:1] for key, rows in matches.items()}
    for table, used in ((first, [own for own, _ in links]), (second, [other for _, other in links])):
        table.header.used.update(column for column in used if isinstance(column, int))
    keyed = list(_keyed(first, [own for own, _ in links]))
    if complete:
        _check_matches(first, second, keyed, matches, links[0], columns)
    second.note(f"adds {in_words(columns)} to the {first.kind}.")

    def lines() -> Iterator[un.Line]:
        for key, row in keyed:
            for match in matches.get(key, ()):
                yield row, {column: second.source(match, column) for column in columns}
            if key not in matches and not {"machine", "time"} & set(columns):
                yield (
                    row,
                    {column: Given("", first, row, None) for column in columns},
                )

    return un.long_table(first, lines(), {column: second.title(column) for column in columns})


def _keyed(table: Table, columns: Sequence[Column]) -> Iterator[tuple[tuple[str, ...], Row]]:
    """A job's name may stand only on its first row."""
    key = [""] * len(columns)
    for row in table.rows:
        cells = [row.at(column) if isinstance(column, int) else table.cell(row, column) for column in columns]
        key = [
            above if is_blank(cell) and column in ("job", "part") else key_of(cell)
            for above, cell, column in zip(key, cells, columns, strict=True)
        ]
        yield tuple(key), row


def _check_matches(
    first: Table,
    second: Table,
    keyed: list[tuple[tuple[str, ...], Row]],
    matches: dict[tuple[str, ...], list[Row]],
    link: Link,
    columns: Sequence[str],
) -> None:
    unmatched = [(key, row) for key, row in keyed if key not in matches]
    if {"machine", "time"} & set(columns):
        for key, row in unmatched:
            text = f"{second.place()} has no row for {shown(', '.join(key))}; add one with its {in_words(columns)}."
            first.problem(row, link[0], text)
        return
    asked = {key for key, _ in keyed}
    # A catalogue may hold more than is asked for. But rows left over on both sides may be meant for each other.
    if unmatched and (spare := [rows[0] for key, rows in matches.items() if key not in asked]):
        text = f"this row fits none of the {first.kind}, and row {unmatched[0][1].number} there has no {columns[0]}."
        second.doubt(questions.UNMATCHED_ROWS, questions.IGNORE, text, spare)
