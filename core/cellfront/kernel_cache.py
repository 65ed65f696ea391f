"""Where compiled kernels are kept. Numba's own search for a folder hangs on Windows at one that refuses it."""

import os
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from numba import config
from platformdirs import user_cache_path

from cellfront.folders import is_writable

_BESIDE_THE_SOURCE = ""
"""As Numba's CACHE_DIR."""


@contextmanager
def kernel_cache(function: Callable[..., Any]) -> Iterator[bool]:
    """Decorate the function within this block, with `cache=` what it yields. Numba then tries a writable folder."""
    asked = config.CACHE_DIR
    chosen = _cache_dir(asked, Path(function.__code__.co_filename).parent)
    config.CACHE_DIR = asked if chosen is None else chosen
    try:
        yield chosen is not None
    finally:
        config.CACHE_DIR = asked


def compile_lock_path() -> Path | None:
    """A file for the processes that share a cache to lock while one of them fills it. None if there can be none."""
    folder = _users_folder()
    key = zlib.crc32(os.fsencode(__file__ + config.CACHE_DIR))
    return folder / f"{key:08x}.lock" if is_writable(folder) else None


@cache
def _cache_dir(asked: str, source: Path) -> str | None:
    """In Numba's order: $NUMBA_CACHE_DIR, beside the source, the user's cache folder."""
    if asked and is_writable(Path(asked)):
        return asked
    if is_writable(source / "__pycache__"):
        return _BESIDE_THE_SOURCE
    return str(_users_folder()) if is_writable(_users_folder()) else None


def _users_folder() -> Path:
    return user_cache_path("cellfront", appauthor=False)
