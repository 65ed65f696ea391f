"""The worked example as tables, and ways to save and read them."""

import csv
import io
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest
import xlsxwriter

from cellfront.errors import InputError
from cellfront.files.reading import read_files, read_path

EXAMPLES = Path(__file__).parents[1] / "examples"
CLEAN = read_path(EXAMPLES / "two-jobs.json").instance
_FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "h:mm:ss", timedelta: "[h]:mm:ss"}


def texts(**changes):
    """The tables as CSV text. A change of None removes a table, and | stands for a line end."""
    tables = {path.stem: path.read_text("utf-8") for path in sorted((EXAMPLES / "two-jobs").iterdir())}
    tables.update(changes)
    return {name: text.replace("|", "\n") for name, text in tables.items() if text is not None}


def settings(*rows):
    return texts()["settings"] + "|".join(rows)


def csv_files(tables, encoding="utf-8"):
    return {f"{name}.csv": text.encode(encoding) for name, text in tables.items()}


def read(**changes):
    return read_files(csv_files(texts(**changes)))


def read_alone(text, **options):
    return read_files({"plan.csv": text.replace("|", "\n").encode()}, **options)


def problems_in(files, **options):
    with pytest.raises(InputError) as caught:
        read_files(files, **options)
    return caught.value.problems


def problems(**changes):
    return problems_in(csv_files(texts(**changes)))


def noted(reading, words):
    return any(words in note for note in reading.notes)


def sheets(**changes):
    """The tables as rows, with numbers as numbers."""
    tables = {
        name: [[float(c) if c[:1].isdigit() else c for c in row] for row in csv.reader(io.StringIO(text))]
        for name, text in texts().items()
    }
    return {**tables, **changes}


def xlsx(tables, finish=None):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        formats = {kind: book.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for column, value in enumerate(row):
                    sheet.write(number, column, value, formats.get(type(value)))
        if finish:
            finish(book)
    return {"cell.xlsx": buffer.getvalue()}


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 1)
    return buffer.getvalue()
