"""What calamine does not tell of a sheet: its size before loading, failed formulas, and telling formats."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, iterparse

from cellfront.files.cell_in.parsing.grid import MAX_CELLS, MAX_ROWS

Position = tuple[int, int]
_BUILT_IN_FORMATS = {"22": "m/d/yy h:mm"}
_NOT_CALCULATED = "=(not calculated)"


@dataclass
class Marks:
    height: int = 0
    width: int = 0
    broken: dict[Position, str] = field(default_factory=dict)
    with_clock: set[Position] = field(default_factory=set)
    """Cells that show a time of day, so that midnight is not taken for a bare date."""
    digits: dict[Position, int] = field(default_factory=dict)
    """Numbers shown with leading zeros, such as 007."""
    merged: list[tuple[Position, Position]] = field(default_factory=list)

    @property
    def too_large(self) -> bool:
        return self.height > MAX_ROWS or self.height * self.width > MAX_CELLS

    def reach(self, row: int, column: int) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)


def read_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    """By sheet name, for .xlsx and .ods."""
    parts = set(archive.namelist())
    if "content.xml" in parts:
        return _ods_marks(archive)
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= parts:
        return {}
    targets = {
        link.get("Id"): link.get("Target", "")
        for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    }
    formats = _xlsx_formats(archive) if "xl/styles.xml" in parts else {}
    marks = {}
    for sheet in _elements(archive, "xl/workbook.xml", "sheet"):
        part = "xl/" + targets.get(_attributes(sheet).get("id"), "").lstrip("/").removeprefix("xl/")
        if part in parts:
            marks[sheet.get("name", "")] = _xlsx_marks(archive, part, formats)
    return marks


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.items()}


def _elements(archive: zipfile.ZipFile, part: str, *tags: str) -> Iterator[Element]:
    with archive.open(part) as file:
        for _, element in iterparse(file):
            if _local(element.tag) in tags:
                yield element
                element.clear()


def _xlsx_formats(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each style's number format, without its literal text."""
    codes, formats = dict(_BUILT_IN_FORMATS), {}
    for element in _elements(archive, "xl/styles.xml", "numFmt", "cellXfs"):
        if _local(element.tag) == "numFmt":
            code = element.get("formatCode", "")[:255]
            codes[element.get("numFmtId", "")] = re.sub(r'"[^"]*"|\[[^]]*]|\\.', "'", code).lower()
        else:
            formats = {str(n): codes.get(style.get("numFmtId", ""), "") for n, style in enumerate(element)}
    return formats


def _xlsx_marks(archive: zipfile.ZipFile, part: str, formats: dict[str, str]) -> Marks:
    marks, row = Marks(), -1
    for line in _elements(archive, part, "row"):
        row, column = int(line.get("r", row + 2)) - 1, -1
        for cell in line:
            column += 1
            if not len(cell):
                continue
            if reference := re.fullmatch(r"([A-Z]{1,3})(\d+)", cell.get("r", "")):
                row = int(reference[2]) - 1
                column = sum((ord(c) - 64) * 26**n for n, c in enumerate(reversed(reference[1]))) - 1
            marks.reach(row, column)
            code, kind = formats.get(cell.get("s", "0"), ""), cell.get("t", "n")
            if kind == "e" or _local(cell[0].tag) == "f":
                value = next((child.text for child in cell if _local(child.tag) == "v"), None)
                if kind == "e" or (kind == "n" and not value):
                    marks.broken[row, column] = value or _NOT_CALCULATED
            if "h" in code:
                marks.with_clock.add((row, column))
            elif len(code) > 1 and not code.strip("0"):
                marks.digits[row, column] = len(code)
        if marks.too_large:
            break
    return marks


def _ods_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    sheets, marks, row = {}, Marks(), 0
    for element in _elements(archive, "content.xml", "table-row", "table"):
        if _local(element.tag) == "table":
            sheets[_attributes(element).get("name", "")] = marks
            marks, row = Marks(), 0
            continue
        repeats, column = int(_attributes(element).get("number-rows-repeated", 1)), 0
        for cell in element:
            keys = _attributes(cell)
            width = int(keys.get("number-columns-repeated", 1))
            if len(cell) or "value-type" in keys:
                marks.reach(row + repeats - 1, column + width - 1)
            text = "".join(cell.itertext()).strip()
            if "formula" in keys and text.startswith(("#", "Err:")):
                marks.broken[row, column] = text
            elif re.fullmatch(r"0\d+", text):
                marks.digits[row, column] = len(text)
            elif "date-value" in keys and ":" in text:
                marks.with_clock.add((row, column))
            if (span := int(keys.get("number-rows-spanned", 1))) > 1:
                marks.merged.append(((row, column), (row + span - 1, column)))
            column += width
        row += repeats
    return sheets
