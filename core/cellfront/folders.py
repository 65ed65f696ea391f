"""Trying out and working in a user's folder, without `tempfile`.

On Windows `tempfile` retries almost for ever in a folder that refuses it, and a file that is moved out of one of its
folders stays readable by its owner alone.
"""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

SCRATCH_PREFIX = ".cellfront-"


def check_writable(folder: Path) -> None:
    """Make the folder if need be, and raise OSError unless a file can be made in it."""
    folder.mkdir(parents=True, exist_ok=True)
    probe = _unused_path(folder)
    probe.touch(exist_ok=False)
    probe.unlink()


def is_writable(folder: Path) -> bool:
    """Makes the folder if need be. On Windows `os.access` alone says yes to every folder."""
    try:
        check_writable(folder)
    except OSError:
        return False
    return os.access(folder, os.W_OK)


def new_folder(parent: Path) -> Path:
    """A hidden one, which inherits its parent's access."""
    folder = _unused_path(parent)
    folder.mkdir()
    return folder


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    folder = new_folder(parent)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _unused_path(folder: Path) -> Path:
    return folder / f"{SCRATCH_PREFIX}{secrets.token_hex(6)}"
