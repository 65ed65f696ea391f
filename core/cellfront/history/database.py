"""Opening the history's file: one short transaction at a time, under a lock that all processes share."""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection as Connection
from filelock import FileLock, Timeout
from platformdirs import user_data_path

from cellfront.errors import DamagedHistoryError, HistoryError
from cellfront.folders import check_writable, is_writable
from cellfront.history import schema
from cellfront.history.connections import attach, connected, in_memory, is_in_use
from cellfront.history.paths import wal_of, within_reach

_LOCK_WAIT_SECONDS = 120
_SIGNS_OF_DAMAGE = ("corrupt", "checksum", "not a valid", "could not read", "serializ", "replay", "internal")


def default_home() -> Path:
    chosen = os.environ.get("CELLFRONT_HOME")
    return Path(chosen).expanduser().absolute() if chosen else user_data_path("cellfront", appauthor=False)


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self.locked(write=False), within_reach(self.path, write=False) as file:
            found = 0
            if file.exists():
                with connected(file, read_only=True) as connection:
                    if (found := stored_version(connection, self.path)) == len(schema.MIGRATIONS):
                        yield connection
                        return
            with _brought_up_to_date(file, found) as connection:
                yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """All that is written in the block is stored, or none of it."""
        with self.locked(write=True), within_reach(self.path, write=True) as file:
            if not file.exists():
                _create(file)
            # The first look is read-only, so that a file which is not ours to change stays as it is.
            with connected(file, read_only=True) as connection:
                found = stored_version(connection, self.path)
            if found < len(schema.MIGRATIONS):
                _upgrade(file, found)
            with connected(file, read_only=False) as connection:
                connection.begin()
                yield connection
                connection.commit()

    @contextmanager
    def locked(self, *, write: bool) -> Iterator[None]:
        """Keep other Cellfront processes out, and turn what goes wrong into a HistoryError."""
        folder = self.path.parent
        try:
            lock: AbstractContextManager[object] = nullcontext()
            if write:
                check_writable(folder)
            # A history on a read-only disk can still be read.
            if write or (folder.is_dir() and is_writable(folder)):
                lock = FileLock(self.path.with_suffix(".lock")).acquire(_LOCK_WAIT_SECONDS, poll_interval=0.01)
            with lock:
                yield
        except (OSError, duckdb.Error) as error:
            raise _explain(self.path, error) from error

    def checkpoint(self) -> None:
        """Fold the log into the file."""
        with self.locked(write=True), within_reach(self.path, write=True) as file:
            _checkpoint(file)


def _create(file: Path) -> None:
    # Built aside, so that a process killed here leaves no file without tables.
    draft = file.with_suffix(".new")
    for leftover in (draft, wal_of(draft)):
        leftover.unlink(missing_ok=True)
    with connected(draft, read_only=False) as connection:
        _migrate(connection, 0)
        connection.execute("CHECKPOINT")
    if wal_of(file).exists():
        # The log of a history that was moved away would make the new one unreadable.
        wal_of(file).replace(file.with_name(f"{file.stem}.orphaned-{int(time.time())}.wal"))
    draft.replace(file)


@contextmanager
def _brought_up_to_date(file: Path, found: int) -> Iterator[Connection]:
    """For reading a file that is missing or has an older schema. In memory, unless the file can be upgraded."""
    if os.access(file, os.W_OK) and is_writable(file.parent):
        _upgrade(file, found)
        with connected(file, read_only=True) as connection:
            yield connection
        return
    with in_memory() as connection:
        if file.exists():
            attach(connection, file, "stored")
            connection.execute("COPY FROM DATABASE stored TO memory; DETACH stored")
        _migrate(connection, found)
        yield connection


def _upgrade(file: Path, found: int) -> None:
    _checkpoint(file)
    shutil.copyfile(file, file.with_name(f"{file.stem}.version-{found}.duckdb"))
    with connected(file, read_only=False) as connection:
        _migrate(connection, found)


def _checkpoint(file: Path) -> None:
    with connected(file, read_only=False) as connection:
        connection.execute("CHECKPOINT")


def stored_version(connection: Connection, path: Path) -> int:
    try:
        [(found,)] = connection.execute("SELECT version FROM schema_version").fetchall()
    except (duckdb.CatalogException, duckdb.BinderException, ValueError):
        raise HistoryError(
            f"{path} is not a Cellfront history. It was left as it is; move it away, or set CELLFRONT_HOME "
            "to another folder."
        ) from None
    if found > len(schema.MIGRATIONS):
        raise HistoryError(
            f"The history {path} was written by a newer Cellfront (schema {found}; this one knows "
            f"{len(schema.MIGRATIONS)}). It was left as it is; upgrade Cellfront, or set CELLFRONT_HOME "
            "to another folder."
        )
    return int(found)


def _migrate(connection: Connection, found: int) -> None:
    connection.begin()
    for migration in schema.MIGRATIONS[found:]:
        connection.execute(migration)
    connection.execute("UPDATE schema_version SET version = ?", [len(schema.MIGRATIONS)])
    connection.commit()


def _explain(path: Path, error: Exception) -> HistoryError:
    reason = (getattr(error, "strerror", None) or str(error)).strip().splitlines()[0].rstrip(".")
    text = reason.replace(str(path.parent), "").lower()
    if is_in_use(error) or isinstance(error, Timeout):
        problem = "is held open by another program; close it there and try again"
    elif any(sign in text for sign in ("no space", "too large", "quota", "disk full", "not enough space")):
        problem = "is on a full disk; free some space, or set CELLFRONT_HOME to another folder"
    elif "version number" in text or "newer version" in text:
        problem = "was written by a newer DuckDB. It was left as it is; upgrade Cellfront"
    elif isinstance(error, OSError) or not any(sign in text for sign in _SIGNS_OF_DAMAGE):
        problem = f"cannot be used ({reason}); set CELLFRONT_HOME to a folder that you can write to"
    else:
        return DamagedHistoryError(
            f"The history {path} is damaged ({reason}). It was left as it is; bring a backup in with "
            "`cellfront restore`, or move the file away to start a new history."
        )
    return HistoryError(f"The history {path} {problem}.")
