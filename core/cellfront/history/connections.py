"""Connections to a DuckDB file. Starting DuckDB takes many times as long as a query, so engines are used again."""

import os
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection as Connection

_FOREIGN_LOCK_WAIT_SECONDS = 5
_idle_engines: dict[int, list[Connection]] = defaultdict(list)
"""They have no file open. By process, since a forked one must not use its parent's."""


def in_memory() -> Connection:
    # Nothing is fetched from the network, and small tables gain nothing from more threads.
    return duckdb.connect(
        config={"autoinstall_known_extensions": False, "autoload_known_extensions": False, "threads": 1}
    )


@contextmanager
def connected(path: Path, *, read_only: bool) -> Iterator[Connection]:
    """The file, and any that the block attaches, are open for the block alone."""
    idle = _idle_engines[os.getpid()]
    try:
        engine = idle.pop()
    except IndexError:
        engine = in_memory()
    # An error may have left the engine unusable, so it is kept only if there was none.
    with ExitStack() as unless_kept:
        unless_kept.enter_context(closing(engine))
        with engine.cursor() as connection:
            attach(connection, path, "history", read_only=read_only)
            yield connection.execute("USE history")
        # What was committed is in the log, even if the disk is too full to fold that in.
        with suppress(duckdb.Error):
            for (name,) in engine.execute("SELECT database_name FROM duckdb_databases() WHERE path NOTNULL").fetchall():
                engine.execute(f"DETACH {name}")
            unless_kept.pop_all()
            idle.append(engine)


def attach(connection: Connection, path: Path, name: str, *, read_only: bool = True) -> None:
    """Waits a little for a program that has the file open without our lock, such as a user's query."""
    quoted, give_up = str(path).replace("'", "''"), time.monotonic() + _FOREIGN_LOCK_WAIT_SECONDS
    while True:
        try:
            connection.execute(f"ATTACH '{quoted}' AS {name} (TYPE duckdb, READ_ONLY {read_only})")
            return
        except duckdb.IOException as error:
            if not is_in_use(error) or time.monotonic() > give_up:
                raise
            time.sleep(0.1)


def is_in_use(error: Exception) -> bool:
    return any(sign in str(error).lower() for sign in ("could not set lock", "already open", "already attached"))
