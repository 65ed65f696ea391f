"""The sheets of an .xlsx, .xls or .ods workbook as grids."""

import io
import re
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING
from xml.etree.ElementTree import ParseError

from cellfront.errors import InputError
from cellfront.files.cell_in.archive import is_zip, open_zip
from cellfront.files.cell_in.parsing.grid import TOO_LARGE, Broken, Cell, Grid, is_blank
from cellfront.files.cell_in.parsing.marks import Marks, read_marks

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_DAMAGED = "the workbook is damaged or of an unknown kind; open it and save it again as .xlsx."
# A duration of a day or more in a plain h:mm format comes back as a date just after the epoch.
_EPOCHS = {1899: datetime(1899, 12, 31), 1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}
# An .ods duration of a day or more comes back as it is stored.
_ISO_DURATION = re.compile(r"PT(\d{1,7})H(\d\d)M(\d\d(?:\.\d+)?)S")


def is_workbook(data: bytes) -> bool:
    if not is_zip(data):
        return data.startswith(_OLD_OFFICE_SIGNATURE)
    with open_zip(data) as archive:
        return bool({"[Content_Types].xml", "xl/workbook.xml", "content.xml"} & set(archive.namelist()))


def workbook_grids(data: bytes) -> list[Grid]:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    marks = _inspect(data) if is_zip(data) else {}
    grids = []
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            for about in book.sheets_metadata:
                if about.typ != SheetTypeEnum.WorkSheet:
                    continue
                hidden = about.visible != SheetVisibleEnum.Visible
                grid = Grid(about.name, f"sheet {about.name!r}", hidden=hidden)
                sheet_marks = marks.get(about.name, Marks())
                if not sheet_marks.too_large:
                    grid.rows = _rows(book.get_sheet_by_name(about.name), sheet_marks)
                grid.formats = sheet_marks.formats
                grid.fault = TOO_LARGE if sheet_marks.too_large else None
                grids.append(grid)
    except PasswordError:
        raise InputError("the workbook is protected by a password; save a copy without one.") from None
    except BaseException as error:
        # A panic in the parser's compiled code is no Exception, and cannot be imported.
        if isinstance(error, Exception) or type(error).__name__ == "PanicException":
            raise InputError(_DAMAGED) from error
        raise
    return grids


def _inspect(data: bytes) -> dict[str, Marks]:
    with open_zip(data) as archive:
        # A part that is larger than it declares fails this test.
        if archive.testzip():
            raise InputError(_DAMAGED)
        try:
            marks = read_marks(archive)
        except (ParseError, LookupError):
            raise InputError(_DAMAGED) from None
        # An .ods is loaded whole, so one sheet cannot be left out.
        for name, sheet in marks.items():
            if sheet.too_large and "content.xml" in archive.namelist():
                raise InputError(f"sheet {name!r}: {TOO_LARGE}")
        return marks


def _rows(sheet: "CalamineSheet", marks: Marks) -> list[list[Cell]]:
    if sheet.end:
        marks.reach(*sheet.end)
    if marks.too_large:
        return []
    rows: list[list[Cell]] = sheet.to_python(skip_empty_area=False) if sheet.end else []
    rows += [[] for _ in range(marks.height - len(rows))]
    for number, row in enumerate(rows):
        row += [""] * (marks.width - len(row))
        for column, cell in enumerate(row):
            if isinstance(cell, date):
                row[column] = _date_as_shown(cell, (number, column) in marks.with_clock)
            elif (number, column) in marks.broken:
                row[column] = Broken(marks.broken[number, column])
            elif (
                isinstance(cell, str) and (number, column) in marks.formats and (long := _ISO_DURATION.fullmatch(cell))
            ):
                row[column] = timedelta(hours=int(long[1]), minutes=int(long[2]), seconds=float(long[3]))
            elif (number, column) in marks.digits and isinstance(cell, float | int) and cell % 1 == 0:
                row[column] = f"{int(cell):0{marks.digits[number, column]}}"
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or marks.merged:
        for row in rows[top + 1 : bottom + 1] if left < marks.width else ():
            if not all(map(is_blank, row)):
                row[left] = rows[top][left]
    return rows


def _date_as_shown(value: date, with_clock: bool) -> Cell:
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    if value.year in _EPOCHS:
        return moment - _EPOCHS[value.year]
    return moment if with_clock or moment.time() != time() else moment.date()
