import signal
import subprocess
from contextlib import contextmanager, suppress

import psutil
import pytest
from typer.testing import CliRunner

from cellfront.cli.commands import app
from cellfront.errors import InputError
from cellfront.files.instance_json import instance_json
from tests.study_support import QUICK_OPTIONS, csv_rows, recorded
from tests.support import DATA, EXAMPLES, cellfront, command, is_alive, wait_until

CELL = DATA / "CS-3-16-5.json"
# Far too long to end by itself before a test has stepped in.
LONG = ("study", CELL, "--preset", "paper", "--generations", 10, "--variants", "cdas", "--runs", 1000, "--workers", 2)


def study(*arguments):
    """In this process, which has the libraries loaded already."""
    return CliRunner().invoke(app, ["study", *map(str, arguments)], catch_exceptions=False)


@contextmanager
def under_way(log):
    with log.open("w") as errors, subprocess.Popen(command(*LONG), stdout=errors, stderr=errors) as process:
        try:
            wait_until(recorded)
            yield process
        finally:
            process.kill()


def workers_of(process):
    with suppress(psutil.Error):
        return [own for own in psutil.Process(process.pid).children() if "LokyProcess" in " ".join(own.cmdline())]
    return []


def test_the_papers_study_reports_both_readings_and_a_repeat_makes_no_run(workers, tmp_path):
    options = "--paper", "--runs", 1, "--generations", 2, "--population", 8, "--out", tmp_path
    (tmp_path / "notes.txt").write_text("mine")
    first = study(*options, "--workers", 1)
    rows, made = csv_rows(tmp_path / "runs.csv"), recorded()
    assert first.exit_code == 0
    assert len({(row["instance"], row["variant"]) for row in rows}) == len(rows) == len(made) == 30
    assert {run.settings.preset for run in made} == {"paper"}
    assert len(csv_rows(tmp_path / "runs-paper-reading.csv")) == 30
    assert "The paper's claims" in first.stdout

    again = study(CELL, "--preset", "paper", *options[1:], "--workers", 2)
    assert "3 of 3 runs are done already" in again.stderr
    assert recorded() == made
    assert csv_rows(tmp_path / "runs.csv") == rows[:3]
    assert not list(tmp_path.glob("*paper*"))
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_sweep_over_two_cells_of_one_name_reaches_out_despite_a_damaged_history(workers, tmp_path, home, two_jobs):
    (home / "history.duckdb").write_bytes(b"not a database" * 1000)
    twin = tmp_path / "twin.json"
    twin.write_text(instance_json(two_jobs.replace(energy_price=5)))
    cells = EXAMPLES / "two-jobs.json", twin, twin
    ended = study(*cells, "--sweep", "S=0.1,0.5", "--runs", 1, *QUICK_OPTIONS, "--workers", 1, "--out", tmp_path / "o")
    assert ended.exit_code == 0
    assert [tuple(row.values())[:3] for row in csv_rows(tmp_path / "o" / "runs.csv")] == [
        (f"{two_jobs.name} ({number})", "cdas", f"cdas-s={s}") for number in (1, 2) for s in (0.1, 0.5)
    ]
    for warning in ("4 runs could not be recorded", "counts once", f"{twin} is called", "S = 0.1 is outside"):
        assert warning in ended.stderr
    assert (home / "history.duckdb").read_bytes() == b"not a database" * 1000


def test_a_killed_study_leaves_whole_runs_and_no_worker_and_resumes(workers, tmp_path):
    with under_way(tmp_path / "log") as process:
        its_workers = workers_of(process)
    assert len(its_workers) == 2
    wait_until(lambda: not any(map(is_alive, its_workers)), 30)
    kept = recorded()
    assert all(run.status == "finished" and run.front_size for run in kept)

    runs = max(run.settings.seed for run in kept) + 2
    assert study(*LONG[1:], "--runs", runs, "--workers", 1).exit_code == 0
    assert sorted(run.settings.seed for run in recorded()) == list(range(1, runs + 1))
    assert all(run in recorded() for run in kept[:3])


def test_a_dead_workers_run_is_made_again_and_ctrl_c_keeps_what_has_ended(tmp_path):
    log = tmp_path / "log"
    with under_way(log) as process:
        # One that dies between two runs is replaced without a word, so try until a run is hit.
        while "worker process died" not in log.read_text():
            wait_until(lambda: workers_of(process))[0].kill()
            saved = len(recorded())
            wait_until(lambda saved=saved: "worker process died" in log.read_text() or len(recorded()) > saved + 20)
        seed = int(log.read_text().split(" is started again")[0].rpartition("seed ")[2])
        wait_until(lambda: seed in [run.settings.seed for run in recorded()])
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    seeds = [run.settings.seed for run in recorded()]
    assert len(seeds) == len(set(seeds))
    assert f"Stopped. {len(seeds)} of 1,000 runs are in the history" in log.read_text()
    assert "Traceback" not in log.read_text()


def test_a_file_in_the_way_is_refused_before_any_run(tmp_path):
    (tmp_path / "runs.csv").write_text("mine")
    ended = cellfront("study", CELL, "--out", tmp_path)
    assert (ended.returncode, recorded(), (tmp_path / "runs.csv").read_text()) == (2, [], "mine")
    assert "runs.csv is in the way" in ended.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "one or the other"),
        ((CELL, "--paper"), "one or the other"),
        ((CELL, "--runs", 0), "--runs: 0"),
        ((CELL, "--variants", "cdas,lorentz"), "--variants: 'lorentz'"),
        ((CELL, "--variant", "cdas", "--variants", "pareto"), "cannot go with"),
        ((CELL, "--sweep", "colour=1"), "--sweep: 'colour'"),
        ((CELL, "--sweep", "s=0.3", "--sweep", "mutation=1"), "give it once"),
        ((CELL, "--population", 1), "--population"),
        ((CELL, "--scheduler", "tcp://127.0.0.1:port"), "not a scheduler's address"),
    ],
)
def test_a_mistake_names_its_option(arguments, message):
    with pytest.raises(InputError, match=message):
        study(*arguments)
