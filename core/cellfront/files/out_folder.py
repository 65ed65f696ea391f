"""Writing into a user's folder without mixing runs or touching their files. In a pattern, # is any number."""

import hashlib
import json
import re
import shutil
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath

from cellfront.errors import InputError
from cellfront.folders import SCRATCH_PREFIX, check_writable, new_folder

MANIFEST = ".cellfront-files.json"
"""Lists the files that Cellfront wrote into a folder, with their checksums. Only those are ever replaced."""

_Move = tuple[Path, Path]


def claim_folder(folder: Path, patterns: Sequence[str]) -> None:
    """Refuse, before any work is done, a folder that cannot be written or whose files by these names cannot go."""
    try:
        check_writable(folder)
        ours = _own_files(folder)
        for subfolder in {folder / PurePosixPath(pattern).parent for pattern in patterns}:
            if subfolder.is_file():
                raise _foreign_file(folder, subfolder)
            for path in [path for path in subfolder.glob("*") if _matches(folder, path, patterns)]:
                if path not in ours:
                    raise _foreign_file(folder, path)
                # This changes nothing, but Windows refuses it while a program has the file open.
                path.rename(path)
    except OSError as error:
        raise _unwritable(folder, error) from None


def write_folder(folder: Path, files: Mapping[str, bytes], patterns: Sequence[str]) -> None:
    """Replace the files of these names that Cellfront wrote there before with the new ones: all of them, or none."""
    claim_folder(folder, patterns)
    try:
        draft = new_folder(folder)
    except OSError as error:
        raise _unwritable(folder, error) from None
    done: list[_Move] = []
    try:
        for source, target in _prepare(folder, draft, files, patterns):
            target.parent.mkdir(exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except BaseException as error:
        problem = _unwritable(folder, error) if isinstance(error, OSError) else error
        _undo(done, folder, draft)
        shutil.rmtree(draft, ignore_errors=True)
        raise problem from None
    shutil.rmtree(draft, ignore_errors=True)


def _prepare(folder: Path, draft: Path, files: Mapping[str, bytes], patterns: Sequence[str]) -> list[_Move]:
    """Write everything aside, so that a full disk leaves the earlier results whole. The rest is moves."""
    own = _own_files(folder)
    old = [path for path in own if _matches(folder, path, patterns)]
    kept = [[path.relative_to(folder).as_posix(), checksum] for path, checksum in own.items() if path not in old]
    listed = json.dumps(kept + [[name, _checksum(data)] for name, data in files.items()]).encode()
    leaving = [*reversed(old), *([folder / MANIFEST] if (folder / MANIFEST).exists() else [])]
    moves = [(path, draft / f"old-{number}-{path.name}") for number, path in enumerate(leaving)]
    # The list changes between the old files and the new, so that it covers whatever a crash leaves.
    for number, (name, data) in enumerate({MANIFEST: listed, **files}.items()):
        (draft / str(number)).write_bytes(data)
        moves.append((draft / str(number), folder / name))
    return moves


def _undo(moves: Sequence[_Move], folder: Path, draft: Path) -> None:
    try:
        for source, target in reversed(moves):
            target.replace(source)
    except OSError as error:
        raise InputError(
            f"{folder}: the new results could not be written, nor all earlier ones put back ({error.strerror}). "
            f"The rest of them are in {draft}."
        ) from None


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


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _foreign_file(folder: Path, path: Path) -> InputError:
    return InputError(
        f"{folder}: {path.relative_to(folder)} is in the way, and Cellfront did not write it or it has been "
        "changed since; move it, or choose another folder for --out."
    )


def _unwritable(folder: Path, error: OSError) -> InputError:
    path = Path(error.filename or folder)
    if isinstance(error, PermissionError) and path.is_file() and not path.parent.name.startswith(SCRATCH_PREFIX):
        return InputError(
            f"{path} cannot be replaced ({error.strerror}); close it if it is open in Excel or another program, "
            "or choose another folder for --out. Nothing was changed."
        )
    return InputError(f"{folder}: the folder cannot be written ({error.strerror}); choose another for --out.")
