"""What a released Cellfront stored must open in every later one. Add a fixture for each schema; never replace one."""

import gzip
import json
import os
from pathlib import Path

import duckdb
import pytest

from cellfront import History, HistoryError, check
from cellfront.history import schema
from cellfront.history.backup import back_up, restore
from cellfront.history.records import instance_id
from cellfront.runs.study import stored
from tests.history.test_store import record

FIXTURES = Path(__file__).parent / "fixtures"
STORED = [*range(1, len(schema.MIGRATIONS) + 1), "0.2.0"]


def install(version, home):
    """A schema by its number, or what a release wrote."""
    name = f"schema-{version}" if isinstance(version, int) else f"release-{version}"
    (home / "history.duckdb").write_bytes(gzip.decompress((FIXTURES / f"{name}.duckdb.gz").read_bytes()))
    return json.loads((FIXTURES / f"{name}.json").read_text(encoding="utf-8"))


def assert_whole(expected):
    history = History()
    runs = {run.run_id: run.to_dict() for run in history.runs(include_studies=True)}
    assert [{key: runs[run["run_id"]][key] for key in run} for run in expected["runs"]] == expected["runs"]
    for run_id, front in expected["fronts"].items():
        result = history.result(run_id)
        assert instance_id(result.instance) == runs[run_id]["instance_id"]
        assert {name: list(check(result.instance, s).objectives) for name, s in result.schedules.items()} == front
        assert len(result.progress) == runs[run_id]["generations_done"]
        assert result.late_jobs == expected.get("late_jobs", {}).get(run_id, {})
        assert result.changes == expected.get("changes", {}).get(run_id, {})
    assert [[cell.name, cell.version] for cell in history.saved_cells()] == expected["cells"]
    assert [study.study_id for study in history.studies()] == expected["studies"]


@pytest.mark.parametrize("version", STORED)
def test_a_history_of_each_schema_opens_whole(version, home):
    assert_whole(install(version, home))


@pytest.mark.parametrize("version", STORED)
def test_a_backup_of_each_schema_is_restored_whole(version, tmp_path):
    expected = install(version, tmp_path)
    restore(History(), tmp_path / "history.duckdb")
    assert_whole(expected)


def test_an_old_history_on_a_read_only_disk_opens_unchanged(home, monkeypatch):
    expected = install(1, home)
    before = (home / "history.duckdb").read_bytes()
    monkeypatch.setattr(os, "access", lambda *_: False)
    assert_whole(expected)
    assert {path.name: path.read_bytes() for path in home.iterdir()} == {"history.duckdb": before}


def test_a_migrated_history_takes_new_runs(home, two_jobs):
    expected = install(1, home)
    run_id, result = record(History(), two_jobs)
    assert History().result(run_id) == result
    assert_whole(expected)


@pytest.mark.parametrize("version", [1, "0.2.0"])
def test_a_released_study_keeps_its_identity_and_its_runs(version, home):
    [study_id] = install(version, home)["studies"]
    study = stored.load_study(History(), study_id)
    assert (stored.study_id(study), len(stored.stored_runs(History(), study))) == (study_id, study.size)


def test_a_migration_keeps_the_contents_and_a_copy(home, monkeypatch):
    version = len(schema.MIGRATIONS)
    expected = install(version, home)
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, "ALTER TABLE runs ADD COLUMN extra INTEGER"])
    assert_whole(expected)
    for name, number in (("history.duckdb", version + 1), (f"history.version-{version}.duckdb", version)):
        with duckdb.connect(str(home / name), read_only=True) as db:
            assert db.sql("FROM schema_version").fetchall() == [(number,)]


def test_a_migration_that_fails_changes_nothing(home, monkeypatch):
    expected = install(len(schema.MIGRATIONS), home)
    with monkeypatch.context() as patch:
        patch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, "DROP TABLE fronts; SELECT nonsense"])
        with pytest.raises(HistoryError):
            History().runs()
    assert_whole(expected)


@pytest.mark.skipif(os.name == "nt", reason="no name on Windows can hold these")
@pytest.mark.parametrize("name", ["it's *[all]* 100% #1", "why?", "back\\slash"])
def test_any_character_may_stand_in_the_name_of_the_home(name, two_jobs, tmp_path, monkeypatch):
    (folder := tmp_path / name).mkdir()
    monkeypatch.setenv("CELLFRONT_HOME", str(folder))
    expected = install(1, folder)
    run_id, result = record(History(), two_jobs)
    assert History().result(run_id) == result
    assert (folder / "history.version-1.duckdb").exists()
    back_up(History(), folder / "backup.duckdb")
    monkeypatch.setenv("CELLFRONT_HOME", str(folder / "new"))
    restore(History(), folder / "backup.duckdb")
    assert_whole(expected)
    assert History().result(run_id) == result
    assert [path.name for path in tmp_path.iterdir()] == [name]
