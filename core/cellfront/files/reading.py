"""The one way in for a cell, whatever its format."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from cellfront.collector import without_collections
from cellfront.errors import InputError
from cellfront.files.cell_in import archive
from cellfront.files.cell_in.archive import read_bytes
from cellfront.files.cell_in.benchmarks.text import looks_like_benchmark, parse_benchmark
from cellfront.files.cell_in.findings import Findings, Question, TableError, listing
from cellfront.files.cell_in.mapping.choices import Choices
from cellfront.files.cell_in.mapping.given import Sources, given_by_hand, learn
from cellfront.files.cell_in.mapping.preview import Preview
from cellfront.files.cell_in.mapping.remembered import Remembered
from cellfront.files.cell_in.meaning.settings import with_settings
from cellfront.files.cell_in.opening import Contents, open_files, stem, within
from cellfront.files.instance_json import looks_like_json, parse_json
from cellfront.model.instance import Instance
from cellfront.model.wording import count_of

__all__ = [
    "Attempt",
    "Choices",
    "Preview",
    "Question",
    "Reading",
    "TableError",
    "attempt",
    "open_files",
    "preview_files",
    "read_bytes",
    "read_files",
    "read_path",
    "remembered_for",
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
    mapping: Choices = field(default_factory=Choices)
    """All that was taken. It gives the same cell with no guess and no doubt."""
    counts: Mapping[str, int | None] = field(default_factory=dict)
    """How many there are of each machine that the tables name. None for an unlimited one."""


@dataclass(frozen=True)
class Attempt:
    """How files were understood, whether or not they gave a cell."""

    outcome: Reading | InputError
    previews: list[Preview] = field(default_factory=list)
    left_out: Mapping[str, int] = field(default_factory=dict)
    """The number of rows, by the reason."""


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
    with within(str(path)):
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
    outcome = attempt(open_files(files, encoding, name), choices or Choices()).outcome
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def preview_files(
    files: Mapping[str, bytes], *, encoding: str | None = None, choices: Choices | None = None
) -> list[Preview]:
    """How each sheet or CSV file is understood, whether or not the cell can be read."""
    with suppress(InputError):
        return attempt(open_files(files, encoding), choices or Choices()).previews
    return []


@without_collections()
def attempt(contents: Contents, choices: Choices) -> Attempt:
    """Files are opened once, and may then be tried with one set of answers after another."""
    if contents.grids:
        tried = _attempt_tables(contents, choices)
        if not contents.documents or any(p.table == "operations" and p.complete for p in tried.previews):
            return tried
    try:
        return Attempt(_read_document(contents, choices))
    except InputError as error:
        return Attempt(error)


def remembered_for(contents: Contents, home: Path) -> Remembered:
    from cellfront.files.cell_in.guessing.header import Drafts

    drafts = Drafts(Findings())
    return Remembered(home, contents.grids, [drafts.titles(grid) for grid in contents.grids if grid.filled])


def _begin(contents: Contents, choices: Choices) -> tuple[Findings, Sources]:
    findings = Findings(notes=dict.fromkeys(contents.notes))
    by_hand = given_by_hand(choices.settings, findings)
    learn(by_hand, findings)
    return findings, by_hand


def _attempt_tables(contents: Contents, choices: Choices) -> Attempt:
    # Most of the reader is for tables, and a JSON cell need not wait for it to load.
    from cellfront.files.cell_in.stages import read_tables

    findings, by_hand = _begin(contents, choices)
    found = read_tables(contents.grids, contents.name, choices, by_hand, findings)
    left_out = dict(+findings.left_out)
    for reason, count in left_out.items():
        findings.note(f"left out {count_of(count, 'row')}: {reason}.")
    for name in contents.documents:
        findings.note(f"{name}: ignored.")
    if found.cell is None:
        return Attempt(findings.error(), found.previews, left_out)
    cell, orders, counts = found.cell
    reading = Reading(cell, findings.all_notes(), tuple(findings.asked.values()), orders, found.mapping, counts)
    return Attempt(reading, found.previews, left_out)


def _read_document(contents: Contents, choices: Choices) -> Reading:
    documents = contents.documents
    if len(documents) > 1:
        raise InputError(f"{listing(documents)} are {len(documents)} cells, not the tables of one; give just one.")
    if not documents:
        raise InputError(
            f"{contents.name}: there is no cell in it; give JSON, a workbook, or CSV tables such as operations.csv."
        )
    [(name, text)] = documents.items()
    findings, by_hand = _begin(contents, choices)
    findings.raise_problems()
    with within(name):
        if looks_like_benchmark(text) and not looks_like_json(text):
            cell = parse_benchmark(text, stem(name), findings, name)
        else:
            cell = parse_json(text, stem(name))
    cell = with_settings(cell, by_hand, findings)
    for setting in [*findings.answers.unheard(), *choices.entered]:
        findings.note(f"the setting {setting!r} names nothing in these files; ignored.")
    for grid in contents.grids:
        findings.note(f"{grid.place}: ignored.")
    mapping = Choices(settings=findings.answers.written() | {"guess": "no"})
    return Reading(cell, findings.all_notes(), tuple(findings.asked.values()), mapping=mapping)
