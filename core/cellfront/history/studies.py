"""What a study needs of the history. A run belongs to the study that made it, and serves any other by its key."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from cellfront.history import liveness, reads, writes
from cellfront.history.records import Origin
from cellfront.history.store import History
from cellfront.model.result import Result
from cellfront.model.study import StudyRun

_KEY_AMONG = "study_key IN (SELECT unnest(string_split(?, ',')))"


def runs_by_key(history: History, keys: Sequence[str]) -> dict[str, StudyRun]:
    """Those that are stored."""
    with history.database.reading() as db:
        records = reads.runs(db, _KEY_AMONG, [",".join(keys)])
        fronts = reads.fronts(db, [run.run_id for run in records])
    return {
        str(run.origin.study_key): StudyRun(
            run.run_id, fronts[run.run_id], run.seconds or 0.0, run.generations_done or 0, run.versions
        )
        for run in records
        if run.run_id in fronts
    }


def add_runs(history: History, results: Sequence[tuple[str, Result, Origin]]) -> None:
    """Store whole runs in one transaction, but never a second with the same key."""
    keys = ",".join(str(origin.study_key) for _, _, origin in results)
    with history.database.writing() as db:
        taken = {key for (key,) in db.execute(f"SELECT study_key FROM runs WHERE {_KEY_AMONG}", [keys]).fetchall()}
        writes.add_runs(db, [writes.Entry.finished(*run) for run in results if run[2].study_key not in taken])


def hand_over(history: History, study_id: str, heirs: Mapping[str, Sequence[str]]) -> None:
    """Give the study's runs with these keys to other studies, by their ids."""
    with history.database.writing() as db:
        for heir, keys in heirs.items():
            statement = f"UPDATE runs SET study_id = ? WHERE study_id = ? AND {_KEY_AMONG}"
            db.execute(statement, [heir, study_id, ",".join(keys)])


def is_running(history: History, study_id: str) -> bool:
    """Whether any program on this history is working on the study."""
    return (history.home / "running").is_dir() and liveness.is_alive(history.home, study_id)


@contextmanager
def running(history: History, study_id: str) -> Iterator[None]:
    with suppress(OSError):
        liveness.claim(history.home, study_id)
    try:
        yield
    finally:
        liveness.release(history.home, study_id)
