"""Real processes that are killed, crowded, or given a history that they cannot use."""

import json
import os
import sys
from subprocess import DEVNULL, PIPE, Popen, run

import duckdb
import psutil
import pytest

from cellfront import History, Settings
from cellfront.runs.background import Runner
from cellfront.runs.recording import Request
from tests.history.test_store import record
from tests.support import EXAMPLES, cellfront, cellfront_process, command, is_alive, wait_until

CELL = EXAMPLES / "two-jobs.json"
QUICK = ("--preset", "paper", "--generations", 5)

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals and limits")


def statuses():
    return sorted(record.status for record in History().runs())


def test_a_command_killed_in_a_run_is_marked_interrupted(two_jobs):
    run_id, earlier = record(History(), two_jobs)
    with Popen(command("solve", CELL, "--preset", "paper", "--time-limit", 200), stderr=DEVNULL) as process:
        wait_until(lambda: statuses() == ["finished", "running"])
        process.kill()
    assert statuses() == ["finished", "interrupted"]
    assert History().result(run_id) == earlier


DIE_IN_SAVE = """
import os, signal, sys
from cellfront.cli import main
from cellfront.history import writes
append = writes._append
def append_and_die(db, table, *rest):
    append(db, table, *rest)
    if table == "progress":
        if os.environ["MOMENT"] == "after-commit":
            db.commit()
        os.kill(os.getpid(), signal.SIGKILL)
writes._append = append_and_die
main()
"""


@pytest.mark.parametrize(("moment", "status"), [("before-commit", "interrupted"), ("after-commit", "finished")])
def test_a_command_killed_in_a_save_leaves_all_of_the_run_or_none(two_jobs, moment, status):
    run_id, earlier = record(History(), two_jobs)
    arguments = [sys.executable, "-c", DIE_IN_SAVE, "solve", CELL, *map(str, QUICK)]
    assert run(arguments, env={**os.environ, "MOMENT": moment}, capture_output=True).returncode == -9
    killed, _ = History().runs()
    assert (killed.status, killed.front_size > 0) == (status, status == "finished")
    assert History().result(run_id) == earlier
    assert History().result(record(History(), two_jobs)[0]).front == earlier.front


def test_a_new_history_starts_beside_the_log_of_one_that_was_moved_away(two_jobs, home):
    arguments = [sys.executable, "-c", DIE_IN_SAVE, "solve", CELL, *map(str, QUICK)]
    run(arguments, env={**os.environ, "MOMENT": "after-commit"}, capture_output=True)
    assert (home / "history.duckdb.wal").exists()
    (home / "history.duckdb").rename(home / "old.duckdb")
    record(History(), two_jobs)
    assert statuses() == ["finished"]


SERVER = """
import sys, time
from cellfront import History, Settings, read
from cellfront.runs.background import RUNNER
from cellfront.runs.recording import Request
runs = RUNNER.start(History(), [Request(read(sys.argv[1]), Settings(preset="paper", time_limit=200))] * 2)
while not all(run.live.progress for run in runs):
    time.sleep(0.05)
print("searching", flush=True)
time.sleep(200)
"""


def test_no_worker_outlives_a_killed_server():
    with Popen([sys.executable, "-c", SERVER, CELL], stdout=PIPE, stderr=DEVNULL) as server:
        assert server.stdout.readline() == b"searching\n"
        children = psutil.Process(server.pid).children(recursive=True)
        server.kill()
    assert len(children) >= 2
    wait_until(lambda: not any(map(is_alive, children)), seconds=30)
    assert statuses() == ["interrupted", "interrupted"]


def test_the_dashboard_two_commands_and_a_study_write_at_once(two_jobs):
    commands = [command("solve", CELL, *QUICK, "--seed", seed) for seed in (1, 2)]
    commands.append(command("study", CELL, *QUICK, "--runs", 5, "--workers", 1))
    processes = [Popen(arguments, stdout=DEVNULL, stderr=PIPE, text=True) for arguments in commands]
    runner, started = Runner(), []
    while any(process.poll() is None for process in processes):
        started += runner.start(History(), [Request(two_jobs, Settings(preset="paper", generations=2))] * 2)
        wait_until(lambda: "running" not in statuses())
    for process in processes:
        errors = process.communicate()[1]
        assert (process.returncode, "history" in errors and "warning" in errors) == (0, False), errors
    assert [record.status for record in History().runs(include_studies=True)] == ["finished"] * (2 + 15 + len(started))


def damage(path):
    data = bytearray(path.read_bytes())
    data[12288::997] = bytes(byte ^ 0xFF for byte in data[12288::997])
    path.write_bytes(data)


def from_the_future(path):
    with duckdb.connect(str(path)) as db:
        db.execute("UPDATE schema_version SET version = 99")


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (damage, "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:20000]), "is damaged"),
        (lambda path: path.write_bytes(b"my notes"), "is damaged"),
        (from_the_future, "newer Cellfront"),
    ],
)
def test_a_history_that_cannot_be_used_is_left_alone_and_costs_no_result(two_jobs, home, tmp_path, spoil, words):
    record(History(), two_jobs)
    spoil(home / "history.duckdb")
    before = (home / "history.duckdb").read_bytes()
    solved, listed = cellfront("solve", CELL, *QUICK, "--out", tmp_path), cellfront("runs")
    assert (solved.returncode, listed.returncode) == (0, 2)
    assert words in solved.stderr
    assert words in listed.stderr
    assert (tmp_path / "schedules" / "S1.csv").exists()
    assert (home / "history.duckdb").read_bytes() == before


def test_a_home_that_cannot_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("CELLFRONT_HOME", str(tmp_path / "file" / "home"))
    done = cellfront("solve", CELL, *QUICK, "--out", tmp_path / "out")
    assert (done.returncode, (tmp_path / "out" / "front.csv").exists()) == (0, True)
    assert "set CELLFRONT_HOME to a folder that you can write to" in done.stderr


def test_a_full_disk(two_jobs, tmp_path):
    import resource

    run_id, earlier = record(History(), two_jobs)

    def no_file_may_grow():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1500, 1500))

    done = cellfront_process("solve", CELL, *QUICK, "--out", tmp_path, preexec_fn=no_file_may_grow)
    assert (done.returncode, json.loads((tmp_path / "run.json").read_text())["run_id"]) == (0, None)
    assert "full disk" in done.stderr
    assert History().result(run_id) == earlier
