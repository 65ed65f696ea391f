from dataclasses import replace

import duckdb
import pytest

from cellfront import Activity, History, HistoryError, InputError, Schedule, Settings, replan, solve
from cellfront.history import writes
from cellfront.history.records import Origin
from cellfront.runs.recording import Recording, Request
from tests.strategies import edited, random_cell

QUICK = Settings(preset="paper", generations=5)


def record(history, cell, settings=QUICK):
    recording = Recording(history, Request(cell, settings))
    result = solve(cell, settings)
    recording.save(result)
    assert recording.problem is None
    return recording.run_id, result


def test_a_run_comes_back_whole():
    for seed in range(4):
        run_id, result = record(History(), random_cell(seed, calendars=True), QUICK.replace(seed=2**63 - 1))
        assert History().result(run_id) == result


def test_an_empty_history_is_read_without_creating_anything(tmp_path):
    history = History(tmp_path / "new")
    assert (history.runs(), history.saved_cells(), history.studies()) == ([], [], [])
    assert not history.home.exists()


def test_the_tables_can_be_queried(two_jobs, home):
    run_id, result = record(History(), two_jobs)
    with duckdb.connect(str(home / "history.duckdb"), read_only=True) as db:
        assert db.sql("SELECT run_id, status, seed FROM runs").fetchall() == [(run_id, "finished", 1)]
        assert db.sql("SELECT count(*), min(makespan) FROM fronts").fetchall() == [(len(result.front), 28)]
        assert db.sql("SELECT max(end_time) FROM activities WHERE schedule = 'S1'").fetchall() == [(28,)]
        assert db.sql("SELECT max(generation) FROM progress").fetchall() == [(5,)]


def test_a_file_that_the_users_own_query_holds_is_named_and_free_again_afterwards(two_jobs, home):
    record(History(), two_jobs)
    with duckdb.connect(str(home / "history.duckdb")), pytest.raises(HistoryError, match="held open"):
        History().runs()
    assert len(History().runs()) == 1


def test_a_run_has_a_row_from_its_start(two_jobs):
    recording = Recording(History(), Request(two_jobs, QUICK))
    assert History().run(recording.run_id).status == "running"
    with pytest.raises(InputError, match="no result"):
        History().result(recording.run_id)
    recording.end("failed", "No luck.")
    assert [(run.status, run.message) for run in History().runs()] == [("failed", "No luck.")]


def test_a_save_that_fails_halfway_leaves_no_part_behind(two_jobs, monkeypatch):
    append = writes._append

    def fail_last(db, table, *rest):
        if table == "progress":
            raise duckdb.IOException("No space left on device")
        append(db, table, *rest)

    monkeypatch.setattr(writes, "_append", fail_last)
    recording = Recording(History(), Request(two_jobs, QUICK))
    recording.save(solve(two_jobs, QUICK))
    assert "full" in recording.problem
    assert [(run.status, run.front_size) for run in History().runs()] == [("failed", 0)]


def test_text_stays_text(two_jobs):
    text = "x'); DROP TABLE runs; -- 车床"
    cell = edited(two_jobs, lambda d: (d.update(name=text), d["jobs"][0].update(name=text)))
    run_id, result = record(History(), cell)
    History().annotate(run_id, name=text, note=text)
    run = History().run(run_id)
    assert (run.name, run.note, run.instance_name) == (text, text, text)
    assert History().schedule(run, "S1") == result.schedules["S1"]


def test_deleting_a_run_spares_the_others_and_their_cell(two_jobs):
    (first, _), (second, result) = record(History(), two_jobs), record(History(), two_jobs)
    History().delete_runs([first])
    assert [run.run_id for run in History().runs()] == [second]
    assert History().result(second) == result
    assert History().fronts([first]) == {}


def test_cells_that_differ_in_the_order_of_alternatives_are_kept_apart(two_jobs):
    for machines in (["M1", "M2"], ["M2", "M1"]):
        run_id, _ = record(
            History(), two_jobs.replace(jobs=[{"name": "J", "operations": [dict.fromkeys(machines, 1)]}])
        )
        assert list(History().result(run_id).instance.jobs[0].operations[0]) == machines


def test_saved_cells_have_versions(two_jobs):
    changed = two_jobs.replace(energy_price=1)
    assert [History().save_cell(cell).version for cell in (two_jobs, two_jobs, changed)] == [1, 1, 2]
    assert [History().instance(saved.instance_id) for saved in History().saved_cells()] == [changed, two_jobs]


def test_a_schedule_is_traced_to_its_run_even_with_real_times(two_jobs):
    run_id, result = record(History(), two_jobs)
    first, *rest = result.schedules["S1"].activities
    assert History().find_schedule(Schedule((*rest[::-1], first)), 5) == (run_id, "S1")
    assert History().find_schedule(Schedule((first._replace(start=0.5), *rest)), 1) == (run_id, "S1")
    assert History().find_schedule(Schedule(tuple(row._replace(start=row.start + 0.1) for row in rest)), 1) is None


def test_a_replan_comes_back_with_its_time_and_parent(two_jobs, worked_schedule):
    result = replan(two_jobs, worked_schedule, 5, QUICK)
    origin = replace(Origin(), parent_run_id="r1", parent_schedule="S1", replanned_at=5.0)
    History().save_results([("r2", result, origin)])
    assert (History().result("r2"), History().run("r2").origin) == (result, origin)


@pytest.mark.parametrize("worth_arrow", [1, 10**9], ids=["arrow", "text"])
def test_values_come_back_exactly_by_either_way_in(two_jobs, monkeypatch, worth_arrow):
    monkeypatch.setattr(writes, "_WORTH_ARROW", worth_arrow)
    _, result = record(History(), two_jobs)
    awkward = Activity('"早"\\n, null', 1, "process", "None", "", "", 1e-7 / 3, 0.1 + 0.2)
    result = replace(result, schedules=dict.fromkeys(result.schedules, Schedule((awkward,))), seconds=1 / 3)
    History().save_results([("r1", result, Origin())])
    assert History().result("r1") == result
