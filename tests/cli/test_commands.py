import json
import os
import shutil
import sys
from pathlib import Path
from subprocess import PIPE, Popen

import numba
import pytest

from cellfront import History, Instance, generate, generate_plant, kernel_cache
from cellfront.files.instance_json import instance_json
from cellfront.search.warmup import warm_up
from tests.strategies import with_downtime
from tests.support import EXAMPLES, ROOT, cellfront, cellfront_process, command

CELL, SCHEDULE = EXAMPLES / "two-jobs.json", EXAMPLES / "two-jobs.schedule.csv"
QUICK = ("--preset", "paper", "--generations", 5)


def test_check_prints_the_worked_example():
    done = cellfront("check", CELL, SCHEDULE)
    values = {"makespan": 28, "energy": 5.3, "earliness": 5, "tardiness": 2, "cost": 25.24}
    assert (done.returncode, json.loads(done.stdout)) == (0, {"feasible": True, **values, "violations": []})


def test_generate_can_make_the_robot_busy():
    done = cellfront("generate", "--jobs", 4, "--machines", 3, "--operations", 12, "--busy-robot")
    assert Instance.from_dict(json.loads(done.stdout)) == generate(4, 3, 12, busy_robot=True) != generate(4, 3, 12)


def test_generate_makes_a_plant_without_robots_unless_asked():
    made = cellfront("generate", "--plant", "--jobs", 9, "--load", 1.1, "--own-calendars").stdout
    assert Instance.from_dict(json.loads(made)) == generate_plant(9, load=1.1, own_calendars=True)
    assert len(json.loads(cellfront("generate", "--plant", "--jobs", 9, "--robots", 1).stdout)["robots"]) == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [("--plant --layout ring", "--layout does not apply"), ("--load 1", "add --plant"), ("", "needs --machines and")],
)
def test_generate_names_an_option_that_is_missing_or_out_of_place(options, words):
    done = cellfront("generate", "--jobs", 9, *options.split())
    assert (done.returncode, words in done.stderr) == (2, True)


def test_check_exits_1_on_an_infeasible_schedule():
    done = cellfront("check", CELL, SCHEDULE, "--no-last-carry")
    assert (done.returncode, json.loads(done.stdout)["violations"][0]["job"]) == (1, "J2")


def test_solve_check_list_export_back_up_and_restore(tmp_path, monkeypatch):
    done = cellfront_process(
        "solve", CELL, "--generations", 3, "--variant", "cdas", "--cdas-s", 0.7, "--out", tmp_path / "a"
    )
    assert (done.returncode, done.stdout) == (0, (tmp_path / "a" / "front.csv").read_text())
    assert "outside 0.25 to 0.6" in done.stderr
    assert "from the best possible" in done.stderr
    assert "no time to search" not in done.stderr
    assert cellfront("check", CELL, tmp_path / "a" / "schedules" / "S1.csv").returncode == 0
    [run] = json.loads(cellfront("runs", "--json").stdout)
    assert (run["variant"], run["preset"], run["status"]) == ("cdas", "strong", "finished")
    assert cellfront("backup", tmp_path / "backup.duckdb").returncode == 0
    monkeypatch.setenv("CELLFRONT_HOME", str(tmp_path / "other"))
    assert cellfront("restore", tmp_path / "backup.duckdb").stdout == "Restored 1 run.\n"
    assert run["run_id"] in cellfront("runs").stdout
    cellfront("export", run["run_id"], "--out", tmp_path / "b")
    for name in ("front.csv", "run.json", "schedules/S1.csv"):
        assert (tmp_path / "b" / name).read_bytes() == (tmp_path / "a" / name).read_bytes()


def test_a_limit_that_leaves_no_time_to_search_is_warned_of():
    done = cellfront("solve", CELL, "--time-limit", 0.01)
    assert (done.returncode, done.stdout.count("\n") > 1) == (0, True)
    assert "The limit of 0.01 s left no time to search" in done.stderr


def test_a_small_solve_loads_none_of_the_heavy_libraries():
    done = cellfront_process("solve", CELL, "--generations", 3, env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "duckdb" in loaded
    assert not loaded & {"pandas", "pyarrow", "scipy.spatial", "scipy.stats", "altair", "rich.progress", "xlsxwriter"}


def test_replan_is_linked_to_its_parent_and_passes_check(two_jobs, tmp_path):
    changed = tmp_path / "changed.json"
    changed.write_text(instance_json(with_downtime(two_jobs, M1=[[8, 14]]).replace(start="2026-03-02T06:00")))
    cellfront("solve", CELL, *QUICK, "--out", tmp_path / "old")
    old, new = (tmp_path / name / "schedules" / "S1.csv" for name in ("old", "new"))
    assert (
        cellfront("replan", changed, old, "--now", "2026-03-02T06:09", *QUICK, "--out", tmp_path / "new").returncode
        == 0
    )
    assert "aborted" in new.read_text()
    assert cellfront("check", changed, new, "--now", 9).returncode == cellfront("check", changed, new).returncode == 0
    child, parent = History().runs()
    assert (child.origin.parent_run_id, child.origin.parent_schedule, child.origin.replanned_at) == (
        parent.run_id,
        "S1",
        9,
    )


def test_generate_and_convert(tmp_path):
    file = tmp_path / "cell.json"
    cellfront("generate", "--jobs", 4, "--machines", 3, "--operations", 13, "--seed", 7, "--out", file)
    converted = json.loads(cellfront("convert", file, "--robots", 2, "--no-last-carry").stdout)
    assert Instance.from_dict(converted) == generate(4, 3, 13, 7).with_robot_count(2).replace(
        rules={"last_carry": False}
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("solve", CELL, "--cdas-s", 1.5), "--cdas-s: S is 1.5 but must lie between 0 and 1"),
        (("solve", CELL, "--population", 5000), "--population: 5000 is over the limit; use 2,000 or less"),
        (("solve", CELL, "--out", CELL), "cannot be written"),
        (("solve", "absent.json"), "absent.json"),
        (("convert", CELL, "--out", "cell.txt"), "end it in .json or .xlsx"),
        (("convert", CELL, "--robots", 51), "0 to 50 robots"),
        (("check", CELL, CELL), "two-jobs.json"),
        (("replan", CELL, SCHEDULE, "--now", "noon"), "--now: 'noon' is no time"),
        (("export", "r0", "--out", "nowhere"), "no run 'r0'"),
    ],
)
def test_bad_input_exits_2_with_a_mend(arguments, words, tmp_path):
    done = cellfront(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert "Traceback" not in done.stderr


def test_convert_does_not_write_over_its_source(tmp_path):
    (tmp_path / "cell.json").write_text(CELL.read_text())
    assert cellfront("convert", "cell.json", "--out", tmp_path / "cell.json", cwd=tmp_path).returncode == 2
    assert (tmp_path / "cell.json").read_text() == CELL.read_text()


def test_a_bad_cell_is_reported_with_its_file_and_place(tmp_path):
    (tmp_path / "bad.json").write_text(CELL.read_text().replace('{"M2": 6}', '{"M3": 6}'))
    done = cellfront("solve", tmp_path / "bad.json")
    assert done.returncode == 2
    assert "bad.json: job 'J1', step 2: machine 'M3' is not in machines" in done.stderr


def test_only_a_run_that_misses_a_kernel_says_that_it_compiles(tmp_path):
    warm_up("paper")
    for name in kernel_cache._kernels:
        for file in Path(numba.config.CACHE_DIR or ROOT / "core").rglob(name):
            shutil.copy(file, tmp_path)
    own = {"env": {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}}

    def compiles():
        done = cellfront_process("solve", CELL, *QUICK, **own)
        assert done.returncode == 0, done.stderr
        return "Compiling" in done.stderr

    assert not compiles()
    # As after a power cut.
    next(tmp_path.glob("*._breed.*.nbc")).write_bytes(b"")
    assert [compiles(), compiles()] == [True, False]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar_and_ctrl_c_keeps_the_best_so_far():
    import pty
    import signal

    ours, theirs = pty.openpty()
    arguments = command("solve", CELL, "--preset", "paper", "--time-limit", 200)
    with Popen(arguments, stdout=PIPE, stderr=theirs, env={**os.environ, "TERM": "xterm"}) as process:
        os.close(theirs)
        shown = b""
        while b"generation" not in shown:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        assert process.stdout.read().startswith(b"schedule,makespan")
    os.close(ours)
    assert (process.returncode, History().runs()[0].status) == (0, "stopped")


def test_check_knows_a_name_that_a_spreadsheet_turned_into_a_number(tmp_path):
    (tmp_path / "cell.json").write_text(CELL.read_text().replace("J1", "007"))
    (tmp_path / "saved.csv").write_text(SCHEDULE.read_text().replace("J1", "7").replace(",", ";"))
    assert cellfront("check", tmp_path / "cell.json", tmp_path / "saved.csv").returncode == 0
