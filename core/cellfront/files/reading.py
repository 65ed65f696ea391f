"""The one way in for a cell, whatever its format."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from cellfront.errors import InputError
from cellfront.files.benchmark_text import looks_like_benchmark, parse_benchmark
from cellfront.files.instance_json import parse_json
from cellfront.files.text import decode
from cellfront.model.instance import Instance
from cellfront.model.limits import MAX_FILE_BYTES


@dataclass(frozen=True)
class Reading:
    instance: Instance
    notes: tuple[str, ...] = ()
    """What was guessed, defaulted or ignored on the way."""


def read_path(
    path: str | Path,
    *,
    encoding: str | None = None,
    last_carry: bool | None = None,
    robots: int | None = None,
) -> Reading:
    reading = read_files({Path(path).name: read_bytes(path)}, encoding=encoding)
    instance = reading.instance
    if last_carry is not None:
        instance = instance.replace(rules={"idle": instance.rules.idle, "last_carry": last_carry})
    if robots is not None:
        instance = instance.with_robot_count(robots)
    return Reading(instance, reading.notes)


def read_files(files: Mapping[str, bytes], *, encoding: str | None = None) -> Reading:
    """A cell from the contents of its files, by file name."""
    [(name, data)] = files.items()
    notes: list[str] = []
    try:
        text = decode(data, encoding, notes)
        parse = parse_benchmark if looks_like_benchmark(text) else parse_json
        return Reading(parse(text, Path(name).stem), tuple(notes))
    except InputError as error:
        raise error.within(name) from None


def read_bytes(path: str | Path) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: it cannot be read ({error.strerror}); check the path.") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path}: the file is over the limit of 20 MB; split the cell.")
    return data
