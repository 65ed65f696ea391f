from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace

import pytest

from cellfront import read
from cellfront.analysis.study import analyse
from cellfront.errors import HistoryError, InputError, RunError
from cellfront.history import History, studies
from cellfront.history.backup import back_up, restore
from cellfront.history.records import Origin
from cellfront.model.study import Study, Trial
from cellfront.runs.study import executors, stored
from cellfront.runs.study.job import StudyJob
from cellfront.search.solver import solve
from tests.history.test_versions import install
from tests.study_support import QUICK, recorded, small_study
from tests.support import EXAMPLES


def finished(study):
    job = StudyJob(History(), study)
    job.run()
    return job


def test_a_run_is_what_solve_gives_and_opens_like_any_other(workers):
    study = small_study(runs=2)
    run_id = finished(study).runs[Trial(0, 2, 2)].run_id
    direct, opened = solve(study.cells[0], QUICK.replace(variant="cdas", seed=2)), History().result(run_id)
    assert (opened.front, opened.schedules, opened.settings) == (direct.front, direct.schedules, direct.settings)
    assert History().runs() == []
    assert [run.status for run in recorded()] == ["finished"] * 6


def test_a_grown_or_rearranged_study_makes_only_the_new_runs(workers):
    study = small_study(variants=("pareto",), runs=2)
    finished(study)
    grown = replace(study, variants=("cdas", "pareto"), runs=3, settings=QUICK.replace(cdas_s=0.3))
    assert finished(grown).resumed == 2
    assert len(finished(replace(study, runs=1)).runs) == 1
    assert len(workers.made) == len(recorded()) == 6


def test_other_settings_or_a_changed_cell_of_the_same_name_share_nothing(workers):
    study = small_study(variants=("pareto",), runs=1)
    finished(study)
    assert finished(replace(study, settings=QUICK.replace(mutation=0.1))).resumed == 0
    assert finished(replace(study, cells=(study.cells[0].replace(energy_price=9),))).resumed == 0


def test_a_stopped_study_resumes_from_a_backup_of_the_history_alone(workers, tmp_path):
    job = StudyJob(History(), small_study(3, variants=("pareto",), runs=2))
    job.run(lambda: job.runs and job.stop())
    back_up(History(), tmp_path / "backup.duckdb")
    elsewhere = History(tmp_path / "elsewhere")
    restore(elsewhere, tmp_path / "backup.duckdb")
    again = StudyJob(elsewhere, stored.load_study(elsewhere, job.study_id))
    again.run()
    assert (again.study_id, again.resumed, len(again.runs), len(workers.made)) == (job.study_id, 2, 6, 6)


def test_deleting_a_study_keeps_the_runs_that_another_uses(workers):
    large, small = (finished(small_study(variants=("pareto",), runs=runs)) for runs in (3, 1))
    stored.delete_study(History(), large.study_id)
    assert [(run.origin.study_id, run.settings.seed) for run in recorded()] == [(small.study_id, 1)]
    stored.delete_study(History(), small.study_id)
    assert (recorded(), History().studies()) == ([], [])


def test_a_key_is_never_stored_twice(two_jobs):
    result = solve(two_jobs, QUICK)
    for run_id in ("first", "second"):
        studies.add_runs(History(), [(run_id, result, Origin(study_id="s", study_key="k"))])
    assert [run.run_id for run in recorded()] == ["first"]


def test_a_study_that_is_running_elsewhere_is_waited_for_and_not_deleted(workers, home):
    job = StudyJob(History(), small_study())
    with studies.running(History(), job.study_id):
        job.run(job.stop)
        with pytest.raises(InputError, match="stop it before"):
            stored.delete_study(History(), job.study_id)
    assert "Another program" in job.status
    assert workers.made == []


def test_a_run_that_keeps_killing_its_worker_fails_alone(workers):
    workers.fault = lambda settings: settings.seed == 2 and BrokenProcessPool()
    job = finished(small_study(variants=("pareto",), runs=3))
    assert [trial.seed for trial in sorted(job.runs)] == [1, 3]
    assert job.failure_messages() == [
        "cell 0, NSGA-III, seed 2 failed. Its worker process died, perhaps for lack of memory. It was tried 3 times."
    ]


def test_a_cell_without_a_schedule_is_not_tried_again(workers):
    workers.fault = lambda settings: InputError("Nothing fits.")
    job = finished(small_study(runs=1))
    assert job.failure_messages() == ["cell 0, NSGA-III, seed 1 and 2 more failed. Nothing fits."]
    assert len(workers.made) == 3


def test_workers_that_can_run_nothing_end_the_study(workers):
    workers.fault = lambda settings: ModuleNotFoundError("No module named 'numba'")
    with pytest.raises(RunError, match="No module named 'numba'"):
        finished(small_study(runs=100))
    assert len(workers.made) < 30


def test_a_worker_of_another_version_refuses(two_jobs):
    with pytest.raises(RunError, match="same version"):
        executors.run_trial(two_jobs, QUICK, "0.0.1")


def test_runs_that_the_history_refused_are_offered_again(workers, monkeypatch):
    add_runs, refusals = studies.add_runs, [HistoryError("It is held open.")]

    def refuse_once(history, batch):
        if refusals:
            raise refusals.pop()
        add_runs(history, batch)

    monkeypatch.setattr(studies, "add_runs", refuse_once)
    job = finished(small_study(runs=2))
    assert (refusals, job.history_problem, len(recorded())) == ([], None, 6)


def test_a_study_says_when_it_adds_to_the_runs_of_another_version(workers, home):
    [study_id] = install(1, home)["studies"]
    begun = stored.load_study(History(), study_id)
    job = StudyJob(History(), replace(begun, runs=begun.runs + 1), workers=1)
    job.run()
    assert (job.resumed, len(job.runs)) == (4, 6)
    assert "4 runs by Cellfront 0.1.0" in job.warnings[0]
    assert "pooled with 2 new runs" in job.warnings[0]
    assert "different versions of the search" in analyse(job.study, job.runs).notes[0]


def test_a_study_of_a_format_2_cell_is_stored_and_found_again(workers):
    study = Study((read(EXAMPLES / "paused.json"),), QUICK, ("pareto",), runs=1)
    job = StudyJob(History(), study, workers=1)
    job.run()
    loaded = stored.load_study(History(), job.study_id)
    assert (loaded, stored.study_id(loaded), len(stored.stored_runs(History(), loaded))) == (study, job.study_id, 1)
