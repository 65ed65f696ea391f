"""Telling a run in progress from one whose process died. The system frees a lock when its holder ends."""

from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

_held: dict[Path, FileLock] = {}


def _lock_path(home: Path, run_id: str) -> Path:
    return home / "running" / f"{run_id}.lock"


def claim(home: Path, run_id: str) -> None:
    path = _lock_path(home, run_id)
    path.parent.mkdir(exist_ok=True)
    _held[path] = FileLock(path, thread_local=False)
    _held[path].acquire()


def release(home: Path, run_id: str) -> None:
    path = _lock_path(home, run_id)
    if lock := _held.pop(path, None):
        lock.release()
    with suppress(OSError):
        path.unlink()


def is_alive(home: Path, run_id: str) -> bool:
    path = _lock_path(home, run_id)
    if path in _held:
        return True
    try:
        with FileLock(path, timeout=0):
            return False
    except Timeout:
        return True
    except OSError:
        return False
