"""What the user has settled about a set of files, and the mapping file that keeps it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from cellfront.errors import InputError
from cellfront.files.cell_in.archive import read_bytes
from cellfront.files.text import decode_own

_NO_MAPPING = "this is no file of answers; download one under Upload on the Cell page."


@dataclass(frozen=True)
class Choices:
    """In `tables` and `columns`, sheets and files go by their `place`, as messages name them."""

    tables: Mapping[str, str | None] = field(default_factory=dict)
    """The table that a sheet is; None ignores it."""
    columns: Mapping[str, Mapping[int, str | None]] = field(default_factory=dict)
    """For a sheet, the meaning of columns counted from 0; None ignores one."""
    settings: Mapping[str, str] = field(default_factory=dict)
    """These replace rows of the settings table. Every answer to a question is one of them."""
    headers: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For the sheets that the settings name, their headers, by which they are known under another name."""


def mapping_json(choices: Choices) -> str:
    document = {"answers": dict(choices.settings), "headers": {name: [*row] for name, row in choices.headers.items()}}
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def parse_mapping(data: bytes) -> Choices:
    try:
        document = json.loads(decode_own(data, None))
        answers, headers = document["answers"], document.get("headers", {})
        if any(isinstance(value, dict | list | None) for value in answers.values()):
            raise InputError(_NO_MAPPING)
        return Choices(
            settings={name: str(value) for name, value in answers.items()},
            headers={name: [str(title) for title in row] for name, row in headers.items()},
        )
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        raise InputError(_NO_MAPPING) from None


def given_choices(settings: Mapping[str, object] | None, mapping: str | Path | None) -> Choices:
    """From --set and --mapping, of which --set has the last word."""
    saved = Choices()
    if mapping is not None:
        data = read_bytes(Path(mapping))
        try:
            saved = parse_mapping(data)
        except InputError as error:
            raise error.within(str(mapping)) from None
    given = {name: str(value) for name, value in (settings or {}).items()}
    kept = {name: value for name, value in saved.settings.items() if name not in given}
    return Choices(settings=kept | given, headers=saved.headers)
