"""Copying the history out, and merging a copy back in."""

import tempfile
from contextlib import nullcontext
from pathlib import Path

from duckdb import DuckDBPyConnection as Connection

from cellfront.errors import DamagedHistoryError, HistoryError, InputError
from cellfront.folders import scratch_folder
from cellfront.history.connections import attach
from cellfront.history.database import Database
from cellfront.history.paths import copy_database, wal_of
from cellfront.history.schema import TABLES_OF_A_RUN
from cellfront.history.store import History
from cellfront.history.writes import timestamp


def back_up(history: History, target: Path) -> None:
    """Write the whole history to one new file. It is safe while runs go on."""
    if target.exists():
        raise InputError(f"{target} exists already; choose a new name, so that no earlier backup is lost.")
    # A history that cannot be read is reported under its own name, not its copy's.
    history.saved_cells()
    try:
        with scratch_folder(target.parent) as draft:
            _copy(history.database, draft).path.replace(target)
    except OSError as error:
        raise InputError(f"{target}: it cannot be written ({error.strerror}); choose another place.") from None


def restore(history: History, source: Path) -> tuple[int, Path | None]:
    """Add all that the backup has and the history lacks. Nothing is overwritten.

    Returns the number of runs added, and where the history was moved to if it could not be read.
    """
    if not source.is_file():
        raise InputError(f"{source}: there is no such file; name one that `cellfront backup` wrote.")
    with tempfile.TemporaryDirectory() as folder:
        try:
            copy = _copy(Database(source), Path(folder), lock=False)
        except (HistoryError, OSError) as error:
            newer = "a newer Cellfront wrote it" if "newer" in str(error) else "it is damaged or no history"
            raise InputError(f"{source} cannot be restored: {newer}. Nothing was changed.") from None
        set_aside = _set_aside_if_damaged(history.database)
        with history.database.writing() as db:
            attach(db, copy.path, "backup")
            return _merge(db), set_aside


def _copy(database: Database, folder: Path, *, lock: bool = True) -> Database:
    """A copy in one file, in the current schema."""
    copy = Database(folder / "copy.duckdb")
    with database.locked(write=False) if lock else nullcontext():
        copy_database(database.path, copy.path)
    with copy.writing():
        pass
    copy.checkpoint()
    return copy


def _set_aside_if_damaged(database: Database) -> Path | None:
    try:
        with database.reading() as db:
            # Damage shows only in the blocks that are read.
            for (table,) in db.execute("SHOW TABLES").fetchall():
                db.execute(f'SELECT max(hash(COLUMNS(*))) FROM "{table}"').fetchall()
    except DamagedHistoryError:
        aside = database.path.with_name(f"history.damaged-{timestamp():%Y%m%d-%H%M%S}.duckdb")
        with database.locked(write=True):
            if wal_of(database.path).exists():
                wal_of(database.path).rename(wal_of(aside))
            return database.path.rename(aside)
    return None


def _merge(db: Connection) -> int:
    # An earlier backup may have caught a run before it had its result.
    for table in ("runs", "pasts"):
        db.execute(
            f"DELETE FROM main.{table} WHERE run_id NOT IN (SELECT run_id FROM main.fronts) "
            "AND run_id IN (SELECT run_id FROM backup.fronts)"
        )
    db.execute(
        """
        CREATE TEMP TABLE missing AS SELECT run_id FROM backup.runs theirs
        WHERE run_id NOT IN (SELECT run_id FROM main.runs) AND NOT EXISTS (
            SELECT 1 FROM main.runs ours WHERE ours.study_id = theirs.study_id AND ours.study_key = theirs.study_key
        )
        """
    )
    for table in TABLES_OF_A_RUN:
        db.execute(f"INSERT INTO {table} SELECT * FROM backup.{table} WHERE run_id IN (SELECT run_id FROM missing)")
    for table in ("instances", "studies"):
        db.execute(f"INSERT OR IGNORE INTO {table} SELECT * FROM backup.{table}")
    # A version number that is taken here gives way to the next free ones.
    db.execute(
        """
        INSERT INTO saved_cells
        SELECT name, greatest(version, coalesce(latest, 0) + row_number() OVER (PARTITION BY name ORDER BY version)),
            instance_id, saved_at
        FROM backup.saved_cells ANTI JOIN main.saved_cells USING (name, instance_id, saved_at)
        LEFT JOIN (SELECT name, max(version) AS latest FROM main.saved_cells GROUP BY name) USING (name)
        """
    )
    [(count,)] = db.execute("SELECT count(*) FROM missing").fetchall()
    return int(count)
