import pytest

from cellfront import History, InputError, solve
from cellfront.history.backup import back_up, restore
from cellfront.runs.recording import Recording, Request
from tests.history.test_store import QUICK, record


def test_a_backup_merges_into_another_history_once(two_jobs, tmp_path):
    source, target, file = History(tmp_path / "a"), History(tmp_path / "b"), tmp_path / "it's a backup.duckdb"
    (theirs, result), (ours, _) = record(source, two_jobs), record(target, two_jobs)
    source.save_cell(two_jobs)
    target.save_cell(two_jobs.replace(energy_price=9))
    back_up(source, file)
    before = file.read_bytes()
    assert [restore(target, file), restore(target, file)] == [(1, None), (0, None)]
    assert {run.run_id for run in target.runs()} == {theirs, ours}
    assert target.result(theirs) == result
    assert [target.instance(cell.instance_id).energy_price for cell in target.saved_cells()] == [0.8, 9]
    assert file.read_bytes() == before


def test_a_later_backup_completes_a_run_that_an_earlier_one_caught_running(two_jobs, tmp_path):
    source = History(tmp_path / "source")
    recording, result = Recording(source, Request(two_jobs, QUICK)), solve(two_jobs, QUICK)
    back_up(source, tmp_path / "early")
    recording.save(result)
    back_up(source, tmp_path / "late")
    for name in ("early", "late", "early"):
        restore(History(), tmp_path / name)
    assert History().result(recording.run_id) == result


def test_restoring_sets_a_damaged_history_aside(two_jobs, tmp_path, home):
    run_id, result = record(History(), two_jobs)
    back_up(History(), tmp_path / "backup.duckdb")
    (home / "history.duckdb").write_bytes(b"rubbish" * 3000)
    _, aside = restore(History(), tmp_path / "backup.duckdb")
    assert aside.read_bytes() == b"rubbish" * 3000
    assert History().result(run_id) == result


@pytest.mark.parametrize("contents", [b"", b"not a history"])
def test_a_file_that_is_no_backup_changes_nothing(two_jobs, tmp_path, contents):
    record(History(), two_jobs)
    (tmp_path / "file").write_bytes(contents)
    with pytest.raises(InputError, match="cannot be restored"):
        restore(History(), tmp_path / "file")
    assert len(History().runs()) == 1


def test_an_earlier_backup_is_never_overwritten(tmp_path):
    back_up(History(), tmp_path / "backup.duckdb")
    with pytest.raises(InputError, match="exists already"):
        back_up(History(), tmp_path / "backup.duckdb")
