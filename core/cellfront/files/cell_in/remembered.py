"""Answers kept for the next files with the same headers, each set as a mapping file."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

from cellfront.errors import InputError
from cellfront.files.cell_in.choices import Choices, mapping_json, parse_mapping
from cellfront.files.cell_in.layout.preview import Preview


def lasting_choices(settings: Mapping[str, str], previews: Sequence[Preview]) -> Choices:
    """In a form that fits tomorrow's export: sheets go by their headers too, and a start of today moves along."""
    settings = dict(settings)
    with suppress(KeyError, ValueError):
        start = datetime.fromisoformat(settings["start"])
        settings["start"] = f"{ {0: 'today', 1: 'tomorrow'}[(start.date() - date.today()).days] } {start:%H:%M}"
    named = [preview for preview in previews if preview.setting in settings]
    return Choices(settings=settings, headers={p.setting.removeprefix("sheet."): p.signature for p in named})


class Remembered:
    """The answers for one set of headers. They are a convenience: if they cannot be kept, they are asked again."""

    def __init__(self, home: Path, previews: Sequence[Preview]) -> None:
        headers = json.dumps(sorted(preview.signature for preview in previews))
        name = hashlib.sha256(headers.encode()).hexdigest()[:24]
        self._path = home / "answers" / f"{name}.json" if previews else None

    def recall(self) -> Choices:
        with suppress(OSError, InputError):
            return parse_mapping(self._path.read_bytes()) if self._path else Choices()
        return Choices()

    def keep(self, choices: Choices) -> bool:
        """Whether that worked. No answers are forgetting."""
        if self._path is None:
            return False
        try:
            if choices.settings:
                self._path.parent.mkdir(parents=True, exist_ok=True)
                self._path.write_text(mapping_json(choices), "utf-8")
            else:
                self._path.unlink(missing_ok=True)
        except OSError:
            return False
        return True
