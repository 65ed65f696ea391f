"""CSV text as a grid, whatever its separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Container
from itertools import islice
from typing import cast

from cellfront.errors import InputError
from cellfront.files.cell_in.parsing.grid import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, TOO_LARGE, Cell, fold

FORMULA_SIGNS = ("=", "+", "-", "@", "'")
_SEPARATORS = ("\t", ";", ",", "|", "，")
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_FENCE = re.compile(r"\A\s*?```\w*(?=[\r\n])|(?<=[\r\n])```\s*\Z")
_NAMED_ROUTE = re.compile(r"([^:,;\t|()\[\]]{1,60}):( *[^:,;\t]{1,60}[(\[] ?\d[^\t]*)|\s*")
_PROTECTED = re.compile(r"""^ *(?:'(?=[-=+@'])(.*)|="([^"]*)" *)$""", re.DOTALL)


def split_text(text: str, header_words: Container[str]) -> tuple[list[list[Cell]], str]:
    """The rows and their separator. `header_words` are folded column names, which reveal the separator."""
    text = text.rstrip("\x1a")
    if text.lstrip().startswith("```"):
        text = _FENCE.sub("", text)
    if routes := _named_routes(text):
        return routes, "\t"
    declared = _DECLARATION.match(text)
    if declared and declared[1] in _SEPARATORS:
        separator, text = declared[1], text[declared.end() :]
    else:
        text = _unwrap(text, header_words)
        separator = max(_SEPARATORS, key=lambda candidate: _fit(text, candidate, header_words))
        # Spaces part the columns only where nothing else does, and under a header that leaves no doubt.
        if not _fit(text, separator, header_words)[1] and _fit(text, " ", header_words)[0] > 2:
            separator = " "
    # A spreadsheet may save a million rows of bare separators below the data.
    blank_tail = text[len(text.rstrip(separator + " \r\n")) :]
    rows = _split(text[: len(text) - len(blank_tail.lstrip(separator + " "))], separator)
    if separator == "|":
        # The rule under the header of a Markdown table.
        rows = [[] if re.fullmatch(r"[ :]*---[ :-]*", "".join(row)) else row for row in rows]
    if "'" in text or '="' in text:
        rows = [[_PROTECTED.sub(r"\1\2", cell) for cell in row] for row in rows]
    return cast(list[list[Cell]], rows), separator


def _named_routes(text: str) -> list[list[Cell]]:
    """The rows, if each line is like "A: Saw[4] -> Mill[9]"."""
    rows: list[list[Cell]] = []
    for line in io.StringIO(text.strip(" "), newline=None):
        if len(rows) > MAX_ROWS or not (route := _NAMED_ROUTE.fullmatch(line.rstrip())):
            return []
        rows.append([*route.groups("")])
    return rows if any(row[0] for row in rows) else []


def _head(text: str, separator: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=separator, skipinitialspace=True)
    return [row for row in islice(reader, 100) if "".join(row).strip()]


def _fit(text: str, separator: str, header_words: Container[str]) -> tuple[int, int]:
    """The most column names in one row, then the most rows of one width."""
    rows = [row for row in _head(text, separator) if len(row) > 1]
    names = max((sum(fold(cell.split("(")[0]) in header_words for cell in row) for row in rows), default=0)
    return names, max(Counter(map(len, rows)).values(), default=0)


def _unwrap(text: str, header_words: Container[str]) -> str:
    """Excel set to semicolons opens a comma file as one column, and saves each line as one field."""
    head = _head(text, ";")
    if '"' not in text or any(len(row) > 1 for row in head):
        return text
    unwrapped = _fit("\n".join(row[0] for row in head), ",", header_words)
    # A list of names, some of which hold a comma, is one column too. But its header has no comma.
    if unwrapped <= _fit(text, ",", header_words) or (fold(head[0][0]) in header_words and not unwrapped[0]):
        return text
    return "\n".join(";".join(row) for row in _split(text, ";"))


def _split(text: str, separator: str, strict: bool = True) -> list[list[str]]:
    rows: list[list[str]] = []
    cells = 0
    try:
        lines = io.StringIO(text, newline="")
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict):
            # Stray quotes are harmless unless they swallow the following rows.
            if not strict and any("\n" in cell.strip() or "\r" in cell.strip() for cell in row):
                raise csv.Error
            rows.append(row)
            cells += len(row)
            if cells > MAX_CELLS or len(rows) > MAX_ROWS or len(row) > MAX_COLUMNS:
                raise InputError(TOO_LARGE)
    except csv.Error:
        if strict:
            return _split(text, separator, strict=False)
        raise InputError(
            f'row {len(rows) + 1}: a quote (") is never closed, or a value is far too long; mend or remove it.'
        ) from None
    return rows
