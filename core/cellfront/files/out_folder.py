"""Writing into a user's folder without mixing runs or touching their files. In a pattern, # is any number."""

import hashlib
import json
import re
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath

from cellfront.errors import InputError

MANIFEST = ".cellfront-files.json"
"""Lists the files that Cellfront wrote into a folder, with their checksums. Only those are ever replaced."""


def claim_folder(folder: Path, patterns: Sequence[str]) -> None:
    """Refuse, before any work is done, a folder that cannot be written or has other files by these names."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        ours = _own_files(folder)
        for subfolder in {folder / PurePosixPath(pattern).parent for pattern in patterns}:
            if subfolder.is_file():
                raise _foreign_file(folder, subfolder)
            for path in subfolder.glob("*"):
                if _matches(folder, path, patterns) and path not in ours:
                    raise _foreign_file(folder, path)
    except OSError as error:
        raise _unwritable(folder, error) from None


def write_folder(folder: Path, files: Mapping[str, bytes], patterns: Sequence[str]) -> None:
    """Replace the files of these names that Cellfront wrote there before with the new ones, in their order."""
    claim_folder(folder, patterns)
    try:
        own = _own_files(folder)
        old = [path for path in own if _matches(folder, path, patterns)]
        # All is written aside first, so that a full disk leaves the earlier results whole.
        with tempfile.TemporaryDirectory(prefix=".cellfront-", dir=folder) as draft:
            for number, data in enumerate(files.values()):
                Path(draft, str(number)).write_bytes(data)
            new = [[name, _checksum(data)] for name, data in files.items()]
            earlier = {path: [path.relative_to(folder).as_posix(), checksum] for path, checksum in own.items()}
            _write_manifest(folder, Path(draft), [*earlier.values(), *new])
            for path in reversed(old):
                path.unlink()
                del earlier[path]
            for number, name in enumerate(files):
                (folder / name).parent.mkdir(exist_ok=True)
                Path(draft, str(number)).replace(folder / name)
            _write_manifest(folder, Path(draft), [*earlier.values(), *new])
    except OSError as error:
        raise _unwritable(folder, error) from None


def _matches(folder: Path, path: Path, patterns: Sequence[str]) -> bool:
    name = path.relative_to(folder).as_posix()
    return any(re.fullmatch(re.escape(pattern).replace(r"\#", r"\d+"), name) for pattern in patterns)


def _own_files(folder: Path) -> dict[Path, str]:
    """The listed files that nobody has changed since, in the order in which they were written."""
    own = {}
    with suppress(FileNotFoundError, ValueError, TypeError):
        for name, checksum in json.loads((folder / MANIFEST).read_bytes()):
            path = folder / name
            inside = not PurePosixPath(name).anchor and path.resolve().is_relative_to(folder.resolve())
            if inside and path.is_file() and _checksum(path.read_bytes()) == checksum:
                own[path] = checksum
    return own


def _write_manifest(folder: Path, draft: Path, entries: list[list[str]]) -> None:
    (draft / MANIFEST).write_text(json.dumps(entries), encoding="utf-8")
    (draft / MANIFEST).replace(folder / MANIFEST)


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _foreign_file(folder: Path, path: Path) -> InputError:
    return InputError(
        f"{folder}: {path.relative_to(folder)} is in the way, and Cellfront did not write it or it has been "
        "changed since; move it, or choose another folder for --out."
    )


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(f"{folder}: the folder cannot be written ({error.strerror}); choose another for --out.")
