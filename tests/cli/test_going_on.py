"""--spread, --at-most and --start-from."""

import csv
import json

from cellfront import History
from tests.history.test_store import record
from tests.support import EXAMPLES, cellfront

CELL = EXAMPLES / "two-jobs.json"
BRIEF = ("--preset", "paper", "--generations", 1, "--population", 2)


def test_a_search_goes_on_from_a_run_within_limits_and_records_how(two_jobs, tmp_path):
    run_id, earlier = record(History(), two_jobs)
    limits = ("--at-most", "makespan=28", "--at-most", "tardiness=50")
    done = cellfront("solve", CELL, *BRIEF, *limits, "--spread", 0.2, "--start-from", run_id, "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert {row["makespan"] for row in rows} == {"28"}
    assert min(float(row["cost"]) for row in rows) <= min(p.objectives.cost for p in earlier.front if p[1][0] == 28)
    assert all(0 <= float(row["late_jobs"]) <= 2 and "changes" not in row for row in rows)
    run = json.loads((tmp_path / "run.json").read_text())
    assert (run["settings"]["at_most"], run["late_jobs_spread"]) == ({"makespan": 28, "tardiness": 50}, 0.2)
    assert History().run(run["run_id"]).origin.started_from == run_id


def test_limits_that_cannot_be_met_exit_4_with_the_nearest_miss():
    done = cellfront("solve", CELL, "--preset", "paper", "--generations", 5, "--at-most", "makespan=27")
    assert (done.returncode, done.stdout) == (4, "")
    assert "28" in done.stderr
    assert [run.status for run in History().runs()] == ["failed"]


def test_an_unknown_run_is_refused_before_anything_is_recorded():
    done = cellfront("solve", CELL, "--start-from", "r0")
    assert (done.returncode, History().runs()) == (2, [])
    assert done.stderr.startswith("error: --start-from: There is no run 'r0'")
