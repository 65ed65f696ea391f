"""Compiled kernels, kept between runs. A failed load is a miss, and a failed save is nothing.

Numba's own cache raises on a file that is cut short or cannot be written, runs whatever a damaged one holds, and on
Windows hangs at a folder that refuses it.
"""

import json
import os
import pickle
import secrets
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NoReturn, TypeVar, cast

import llvmlite.binding
import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.serialize import dumps
from platformdirs import user_cache_path

from cellfront.errors import RunError
from cellfront.folders import is_writable

Function = TypeVar("Function", bound=Callable[..., Any])

_CHECKSUM_BYTES = 4
_kernels: dict[str, Any] = {}
"""By the name of their file in the cache."""


def cached_kernel(function: Function, stamp: int) -> Function:
    """The function, compiled. It may allocate nothing, and runs without the interpreter lock.

    `stamp` must change whenever its source does, or that of anything that it uses.
    """
    if numba.config.DISABLE_JIT:
        return cast(Function, _refuse_to_interpret)
    # What allocates nothing can do without reference counts, which would dominate short calls.
    compiler = numba.njit(nogil=True, error_model="numpy", _nrt=False, no_cfunc_wrapper=True, no_rewrites=True)
    compiled = compiler(function)
    compiled._cache = KernelCache(function, stamp)
    _kernels[compiled._cache.name] = compiled
    return cast(Function, compiled)


def list_kernels_in_use(title: str) -> None:
    """Note in the cache which kernels this process has needed so far."""
    with suppress(OSError):
        if path := _list_path(title):
            path.write_text(json.dumps([name for name, kernel in _kernels.items() if kernel.signatures]))


def has_listed_kernels(title: str) -> bool:
    """Whether the cache has that list, and all that is on it. Each kernel is then loaded when it is first called."""
    with suppress(Exception):
        if path := _list_path(title):
            return all(_kernels[name]._cache.content() for name in json.loads(path.read_bytes()))
    return False


def load_cached_kernels() -> None:
    """Now, for a process whose first run must take no longer than its later ones."""
    for kernel in (kernel for kernel in _kernels.values() if not kernel.signatures):
        for signature, processor in kernel._cache._read():
            if processor == _processor():
                kernel.compile(signature)


def _list_path(title: str) -> Path | None:
    folder = _cache_folder(numba.config.CACHE_DIR, Path(__file__).parent)
    return folder and folder / f"{title}.{zlib.crc32(repr(_processor()).encode()):08x}.json"


def _processor() -> object:
    return cpu_target.target_context.codegen().magic_tuple()


def _refuse_to_interpret(*_: object) -> NoReturn:
    # Kernels count on the machine's arithmetic, which Python's numbers do not have.
    raise RunError("Cellfront's kernels run only compiled: unset NUMBA_DISABLE_JIT. To debug, set NUMBA_BOUNDSCHECK=1.")


class KernelCache(NullCache):
    """One file for a function, with its machine code for each signature and processor."""

    def __init__(self, function: Callable[..., Any], stamp: int) -> None:
        self._source = Path(function.__code__.co_filename).parent
        compiler = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, numba.config.BOUNDSCHECK)
        build = zlib.crc32(repr(compiler).encode(), stamp)
        self.name = f"{function.__module__}.{function.__qualname__}.{build:08x}.nbc"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba would first import all that it can compile. Kernels need none of it to run.
        with suppress(Exception):
            return CompileResult._rebuild(target_context, *self._read()[sig, target_context.codegen().magic_tuple()])
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        # Such code holds addresses of this process.
        if not cres.library.has_dynamic_globals:
            (name, kind, (machine_code, _)), *rest = cres._reduce()
            library = name, kind, (machine_code, _naming_only(cres.fndesc.llvm_cpython_wrapper_name))
            self._write({**self._read(), (sig, cres.codegen.magic_tuple()): (library, *rest)})

    def content(self) -> bytes:
        """Empty if the file is missing or damaged."""
        with suppress(OSError):
            if folder := _cache_folder(numba.config.CACHE_DIR, self._source):
                stored = (folder / self.name).read_bytes()
                checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if checksum == _checksum(content):
                    return content
        return b""

    def _read(self) -> dict[Any, Any]:
        with suppress(Exception):
            return dict(pickle.loads(self.content()))
        return {}

    def _write(self, overloads: dict[Any, Any]) -> None:
        if not (folder := _cache_folder(numba.config.CACHE_DIR, self._source)):
            return
        content, draft = dumps(overloads), folder / f"{secrets.token_hex(6)}.draft"
        with suppress(OSError):
            try:
                draft.write_bytes(_checksum(content) + content)
                draft.replace(folder / self.name)
            finally:
                draft.unlink(missing_ok=True)


def compile_lock_path() -> Path | None:
    """A file for the processes that share a cache to lock while one of them fills it. None if there can be none."""
    folder = _users_folder()
    key = zlib.crc32(os.fsencode(__file__ + numba.config.CACHE_DIR))
    return folder / f"{key:08x}.lock" if is_writable(folder) else None


def _naming_only(entry: str) -> bytes:
    """In place of a kernel's bitcode, which is most of the time to load it, and serves only to merge it into others."""
    return bytes(llvmlite.binding.parse_assembly(f'define linkonce_odr void @"{entry}"() {{ ret void }}').as_bitcode())


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CHECKSUM_BYTES)


@cache
def _cache_folder(asked: str, source: Path) -> Path | None:
    """The first that can be written, in Numba's order: $NUMBA_CACHE_DIR, beside the source, the user's cache folder."""
    folders = [source / "__pycache__", _users_folder()]
    if asked:
        folders.insert(0, Path(asked))
    return next((folder for folder in folders if is_writable(folder)), None)


def _users_folder() -> Path:
    return user_cache_path("cellfront", appauthor=False)
