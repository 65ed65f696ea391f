"""Checking a table's header, and leaving out the rows that are no data."""

import re
from collections.abc import Callable

from cellfront.errors import suggest
from cellfront.files.cell_in.parsing.findings import Question, listing
from cellfront.files.cell_in.parsing.grid import Cell, column_letters, fold, is_blank, is_number, plain, shown, text_of
from cellfront.files.cell_in.parsing.header import Shape
from cellfront.files.cell_in.parsing.table import NAMING_COLUMNS, Row, Table
from cellfront.files.cell_in.parsing.titles import is_unit, readings, unit_of, words

_TOTALS = words("total, totals, sum, subtotal, grand total, summe, gesamt, 合计, 总计, 小计")


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 15 and fold(cell) in _TOTALS


def check_header(table: Table, shape: Shape) -> bool:
    """Report columns that are missing or doubled. True if the rows can be read."""
    header, missing = table.header, table.missing(shape)
    at, spare = Row(header.row + 1, header.cells), table.spare_columns()[:100]
    if missing and not header.columns and table.kind == "operations" and _is_data(header.cells):
        mend = "begin with a row such as job,step,machine,time, or job,M1,M2,M3 over a matrix of times"
        table.problem(None, None, f"it has no header that says what its columns are; {mend}.")
        return False
    for group in missing:
        hint = suggest(group[0], (text_of(header.cells[index]) for index in spare))
        hint = f"rename {hint[13:-1]} if that is it" if hint.startswith("did") else "add or rename one"
        found = listing(text_of(cell)[:40] for cell in header.cells if not is_blank(cell))
        text = f"no column {' or '.join(map(repr, group))} in the header ({found or 'empty'}); {hint}."
        table.problem(at, None, text, _which_column(table, group[0], spare))
    for index, name in header.rivals.items():
        if name not in header.columns or index in header.used:
            continue
        winner = header.cells[header.columns[name]]
        # Two columns for one name are usually a code and its description. Two for one amount must be settled.
        sure = name in NAMING_COLUMNS or any(word == fold(name) for word, _ in readings(winner))
        same = fold(winner) == fold(header.cells[index])
        if (same or not sure) and any(row.at(index) != table.cell(row, name) for row in table.rows):
            both = [header.columns[name], index]
            text = f"{' and '.join(map(table.column_name, both))} could both be {name!r}; rename or remove one of them."
            table.problem(at, None, text, _which_column(table, name, both))
    if not missing:
        check_unnamed_columns(table)
        drop_extra_headers(table)
    return not missing


def _is_data(cells: list[Cell]) -> bool:
    filled = [text_of(cell) for cell in cells if not is_blank(cell)]
    if not filled:
        return bool(cells)
    return any(map(is_number, filled)) and all(any(map(str.isdecimal, text)) for text in filled[1:])


def _which_column(table: Table, meaning: str, indexes: list[int]) -> Question | None:
    answers = {f"{table.header.setting(table.kind, n)}={meaning}": table.column_name(n) for n in indexes}
    wording = f"Which column of the {table.kind} holds {meaning!r}?"
    return Question(f"{table.kind}: {meaning}", wording, answers) if answers else None


def note_columns(table: Table) -> None:
    """Say which columns were taken under another name, and which were ignored."""
    titles = {name: table.title(name) for name in table.header.columns}
    renamed = [f"{title!r} as {name}" for name, title in titles.items() if fold(title) not in ("", fold(name))]
    spare = [text_of(table.header.cells[index]) for index in table.spare_columns()]
    taken = f"took {', '.join(renamed)}" if renamed else ""
    ignored = f"ignored column{'s' * (len(spare) > 1)} {listing(spare, 100)}" if spare else ""
    if taken or ignored:
        table.note(f"{'; '.join(filter(None, (taken, ignored)))}.")


def check_unnamed_columns(table: Table) -> None:
    header, width = table.header, len(table.header.cells)
    taken = {*header.columns.values(), *header.used}
    unnamed = [n for n, cell in enumerate(header.cells) if is_blank(cell) and n not in taken]
    filled: set[int] = set()
    for row in table.rows:
        if len(row.cells) <= width and not unnamed:
            continue
        beyond = [n for n in range(width, len(row.cells)) if not is_blank(row.cells[n])]
        if beyond and table.grid.separator == ",":
            mend = 'put quotes around a value that holds a comma, as in "1,5"'
            table.problem(row, None, f"it has {beyond[-1] + 1} values under {width} headers; {mend}.")
        filled.update(beyond, (n for n in unnamed if not is_blank(row.at(n))))
    if filled:
        table.note(f"ignored column {listing(map(column_letters, sorted(filled)))}, without a header.")


def drop_extra_headers(table: Table) -> None:
    """Headers repeated on each printed page, and a row of units under the header."""
    header, columns = table.header, table.header.columns
    if len(columns) < 2 or table.added:
        return
    titles = [(index, header.cells[index]) for index in columns.values()]
    table.rows = [row for row in table.rows if any(row.at(n) != title or title == "" for n, title in titles)]
    if not table.rows:
        return
    below = {name: plain(table.cell(table.rows[0], name)) for name in columns}
    units = {name: unit_of(f"x ({text.strip('()[]')})") for name, text in below.items()}
    amounts = [name for name in columns if name not in (*NAMING_COLUMNS, "setting", "value", "family", "after")]
    if any(map(str.isdecimal, "".join(below.values()))):
        return
    only_units = all(re.fullmatch(r"|-|[(\[].*[)\]]|([$€£¥元]|eur|usd|rmb)(/\w+)?", text) for text in below.values())
    if only_units or any(is_unit(units[name]) and table.rows[1:] for name in amounts):
        units = {name: units[name] or (below[name].strip("()[]") if "/" in below[name] else "") for name in amounts}
        header.units.update({name: unit for name, unit in units.items() if unit})
        table.note("taken as a row of units.", table.rows.pop(0))


def take_units_into_titles(table: Table) -> None:
    """A row of units under columns whose meaning is not known yet, such as those of a matrix."""
    below = [plain(cell).strip("()[]") for cell in table.rows[0].cells] if table.rows and not table.added else []
    units = {index: text for index, text in enumerate(below[: len(table.header.cells)]) if text not in ("", "-")}
    if below and not any(map(str.isdecimal, "".join(below))) and all(map(is_unit, units.values())):
        for index, unit in units.items():
            table.header.cells[index] = f"{text_of(table.header.cells[index])} ({unit})"
        table.note("taken as a row of units.", table.rows.pop(0))


def drop_remarks(table: Table, key: str, is_data: Callable[[Row], bool]) -> None:
    """Leave out totals, comments and footnotes, unless `is_data` vouches for the row."""
    kept, previous = [], table.header.row + 1
    for row in table.rows:
        apart = row.number > previous + 1 or row is table.rows[-1] or is_blank(table.cell(row, key))
        if is_data(row) or not is_remark(row, apart):
            kept.append(row)
            previous = row.number
        else:
            first = next(cell for cell in row.cells if not is_blank(cell))
            table.note(f"ignored as a total or remark ({shown(first)}).", row)
    table.rows = kept


def is_remark(row: Row, apart: bool = True) -> bool:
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
