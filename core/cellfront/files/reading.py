"""The one way in for a cell, whatever its format."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from cellfront.errors import InputError
from cellfront.files.cell_in import archive
from cellfront.files.cell_in.archive import read_bytes
from cellfront.files.cell_in.benchmarks.text import looks_like_benchmark, parse_benchmark, refuse_unsupported
from cellfront.files.cell_in.choices import Choices
from cellfront.files.cell_in.layout.preview import Preview, preview_grids
from cellfront.files.cell_in.layout.sorting import sort_grids
from cellfront.files.cell_in.meaning.cell import read_tables
from cellfront.files.cell_in.meaning.settings import read_answers, with_settings
from cellfront.files.cell_in.parsing.delimited import split_text
from cellfront.files.cell_in.parsing.findings import Findings, Question, TableError, listing
from cellfront.files.cell_in.parsing.grid import Grid
from cellfront.files.cell_in.parsing.spreadsheet import is_workbook, workbook_grids
from cellfront.files.cell_in.vocabulary import HEADER_WORDS
from cellfront.files.instance_json import looks_like_json, parse_json
from cellfront.files.text import decode
from cellfront.model.instance import Instance
from cellfront.model.limits import MAX_NAME_LENGTH

__all__ = [
    "Choices",
    "Preview",
    "Question",
    "Reading",
    "TableError",
    "preview_files",
    "read_bytes",
    "read_files",
    "read_path",
]


@dataclass(frozen=True)
class Reading:
    instance: Instance
    notes: tuple[str, ...] = ()
    """What was defaulted or ignored on the way, and is harmless."""
    doubts: tuple[Question, ...] = ()
    """Where the files may mean another cell."""
    orders: int = 0
    """How many orders the jobs were made from. 0 for a file that lists the jobs themselves."""


@dataclass
class _Contents:
    name: str
    """The cell's name, unless it gives one itself."""
    grids: list[Grid] = field(default_factory=list)
    documents: dict[str, str] = field(default_factory=dict)
    """JSON and benchmark text, by file name."""
    findings: Findings = field(default_factory=Findings)


def read_path(
    path: str | Path,
    *,
    encoding: str | None = None,
    last_carry: bool | None = None,
    robots: int | None = None,
    choices: Choices | None = None,
) -> Reading:
    """Read a cell from a file, a folder of tables or a zip."""
    path = Path(path)
    with _within(str(path)):
        files = archive.folder_files(path) if archive.is_folder(path) else None
    name = None if files is None else path.resolve().name
    files = {path.name: read_bytes(path)} if files is None else files
    reading = read_files(files, encoding=encoding, choices=choices, name=name)
    return replace(reading, instance=reading.instance.with_transport(last_carry, robots))


def read_files(
    files: Mapping[str, bytes],
    *,
    encoding: str | None = None,
    choices: Choices | None = None,
    name: str | None = None,
) -> Reading:
    """A cell from the contents of its files, by file name. `name` is for tables that give none."""
    contents, choices = _open(files, encoding, name), choices or Choices()
    documents, findings, orders = contents.documents, contents.findings, 0
    if _holds_tables(contents, choices):
        ignored = list(documents)
        instance, orders = read_tables(contents.grids, contents.name, choices, findings)
    elif len(documents) == 1:
        [(file_name, text)] = documents.items()
        ignored = [grid.place for grid in contents.grids]
        instance = _read_document(file_name, text, choices, findings)
    elif documents:
        raise InputError(f"{listing(documents)} are {len(documents)} cells, not the tables of one; give just one.")
    else:
        raise InputError(
            f"{contents.name}: there is no cell in it; give JSON, a workbook, or CSV tables such as operations.csv."
        )
    for setting in findings.unused_answers():
        findings.note(f"the setting {setting!r} names nothing in these files; ignored.")
    for place in ignored:
        findings.note(f"{place}: ignored.")
    return Reading(instance, findings.all_notes(), tuple(findings.asked.values()), orders)


def preview_files(
    files: Mapping[str, bytes], *, encoding: str | None = None, choices: Choices | None = None
) -> list[Preview]:
    """How each sheet or CSV file is understood, whether or not the cell can be read."""
    try:
        return preview_grids(_open(files, encoding, None).grids, choices or Choices())
    except InputError:
        return []


def _read_document(name: str, text: str, choices: Choices, findings: Findings) -> Instance:
    read_answers(None, choices.settings, findings)
    findings.raise_problems()
    with _within(name):
        if looks_like_benchmark(text) and not looks_like_json(text):
            cell = parse_benchmark(text, _stem(name), findings, name)
        else:
            cell = parse_json(text, _stem(name))
    return with_settings(cell, choices.settings, findings)


def _holds_tables(contents: _Contents, choices: Choices) -> bool:
    if contents.grids and contents.documents:
        return "operations" in sort_grids(contents.grids, choices, Findings()).tables
    return bool(contents.grids)


def _open(files: Mapping[str, bytes], encoding: str | None, name: str | None) -> _Contents:
    decode(b"", encoding, [])  # An unknown encoding is one problem, not one for each file.
    alone = len(files) == 1 and name is None
    contents = _Contents(_stem(next(iter(files))) if alone else _valid_name(name or ""))
    members, size = {}, 0
    for file_name, data in files.items():
        archive.refuse_large_file(file_name, len(data))
        with _within(file_name):
            packed = archive.is_zip(data) and not is_workbook(data)
            members.update(archive.zip_files(data) if packed else {file_name: data})
            archive.refuse_large_set(sum(map(len, members.values())))
        alone = alone and not packed
    for file_name, data in members.items():
        if not alone and not archive.is_readable(file_name):
            contents.findings.note(f"{file_name}: ignored.")
            continue
        try:
            size += archive.unpacked_size(data)
            archive.refuse_large_set(size)
            _add_file(contents, file_name, data, encoding)
        except InputError as error:
            # A stray file that cannot be read does no harm, but a workbook might be the whole cell.
            if alone or not file_name.lower().endswith((".csv", ".tsv", ".txt", ".dat")):
                raise error.within(file_name) from None
            contents.grids.append(Grid(_stem(file_name), file_name, fault=str(error)))
    return contents


def _add_file(contents: _Contents, name: str, data: bytes, encoding: str | None) -> None:
    if is_workbook(data):
        grids = workbook_grids(data)
        filled = [grid for grid in grids if grid.rows or grid.fault]
        if len(filled) == 1:
            filled[0].file_name = _stem(name)
        for grid in grids:
            grid.place = f"{name}, {grid.place}"
        contents.grids += grids
        return
    if name.lower().endswith((".xlsx", ".xlsm", ".xlsb", ".ods", ".zip")):
        raise InputError("the file is damaged, or not what its name says; save it again.")
    notes: list[str] = []
    text = decode(data, encoding, notes)
    if re.match(r"\s*(<[?!a-zA-Z]|%PDF)", text):
        raise InputError("this is a web page, XML or PDF; open it in a spreadsheet and save it as .xlsx or CSV.")
    is_csv = name.lower().endswith((".csv", ".tsv")) and re.search(r"[^\d\s.]", text)
    if not is_csv and not looks_like_json(text):
        refuse_unsupported(text)
    if name.lower().endswith(".json") or looks_like_json(text) or (not is_csv and looks_like_benchmark(text)):
        contents.documents[name] = text
        contents.findings.notes.update(dict.fromkeys(f"{name}: {note}" for note in notes))
    else:
        # macOS stores accents apart from their letters, and joined files keep their byte-order marks.
        text = unicodedata.normalize("NFC", re.sub("[\0\ufeff\u200b]", "", text))
        contents.grids.append(Grid(_stem(name), name, *split_text(text, HEADER_WORDS), notes=notes))


def _stem(file_name: str) -> str:
    return _valid_name(PurePosixPath(file_name).stem)


def _valid_name(name: str) -> str:
    return "".join(c for c in name if c.isprintable() or c == "\u3000")[:MAX_NAME_LENGTH].strip() or "cell"


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.within(place) from None
