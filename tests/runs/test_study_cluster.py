import json
import os
import socket
import subprocess
import sys
import threading

import pytest

from cellfront.analysis.study import analyse
from cellfront.errors import InputError, RunError
from cellfront.files.studies_out.csv_files import runs_csv
from cellfront.history import History
from cellfront.runs.study import cluster
from cellfront.runs.study.job import StudyJob
from tests.study_support import QUICK, recorded, small_study
from tests.support import EXAMPLES, wait_until

distributed = pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
IMPATIENT = """
from cellfront.cli import main
from cellfront.runs.study import cluster
cluster._CONNECT_SECONDS = 0.5
main()
"""


@pytest.fixture
def dask(tmp_path):
    """Starts `dask ...` as its users do, with a history of its own that must stay empty."""
    started = []
    environment = {**os.environ, "CELLFRONT_HOME": str(tmp_path / "remote"), "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}

    def start(*arguments):
        with (tmp_path / f"dask-{len(started)}.log").open("w") as log:
            line = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
            started.append(subprocess.Popen(line, env=environment, cwd=tmp_path, stdout=log, stderr=log))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()
    assert not (tmp_path / "remote").exists()


@pytest.fixture
def scheduler(dask, tmp_path):
    file = tmp_path / "scheduler.json"
    process = dask("scheduler", "--port", 0, "--scheduler-file", file)
    wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    return process, json.loads(file.read_text())["address"]


def metrics(job):
    return runs_csv(job.study, analyse(job.study, job.runs).findings[0])


def test_one_worker_and_a_cluster_that_loses_a_worker_agree(dask, scheduler, tmp_path):
    _, address = scheduler
    workers = [dask("worker", address, "--name", name, "--nthreads", 2, "--no-nanny") for name in ("doomed", "other")]
    study = small_study(2, QUICK.replace(generations=10), runs=6)
    local = StudyJob(History(tmp_path / "local"), study, workers=1)
    local.run()

    job, done_at_its_death = StudyJob(History(), study, scheduler=address), []
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        [doomed] = [key for key, own in client.scheduler_info()["workers"].items() if own["name"] == "doomed"]

        def end_a_busy_worker():
            if job.runs and not done_at_its_death and client.processing()[doomed]:
                workers[0].kill()
                done_at_its_death.append(len(job.runs))

        job.run(end_a_busy_worker)

    assert 0 < done_at_its_death[0] < study.size
    made = sorted((run.instance_name, run.settings.variant, run.settings.seed) for run in recorded())
    assert made == sorted((c.name, v, seed) for c in study.cells for v in study.variants for seed in study.seeds)
    assert metrics(job) == metrics(local)
    assert metrics(job).count("\n") == 1 + 36


def test_a_scheduler_without_workers_and_one_that_dies_are_reported(scheduler, monkeypatch):
    process, address = scheduler
    job = StudyJob(History(), small_study(), scheduler=address.removeprefix("tcp://"))
    with monkeypatch.context() as patch:
        patch.setattr(cluster, "_SECONDS_WITHOUT_WORKERS", 0)
        with pytest.raises(RunError, match=f"no workers; start some with `dask worker {address}`"):
            job.run()
    with pytest.raises(RunError, match="was lost"):
        job.run(lambda: "Waiting for a worker" in job.status and process.kill())


@pytest.mark.parametrize("scheme", ["tcp", "tls"])
def test_an_unreachable_scheduler_is_a_clear_error(scheme):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"{scheme}://127.0.0.1:{reserved.getsockname()[1]}"
        arguments = [sys.executable, "-c", IMPATIENT, "study", EXAMPLES / "two-jobs.json", "--scheduler", address]
        ended = subprocess.run(arguments, capture_output=True, text=True, timeout=240)
    assert ended.returncode == 2
    assert ended.stderr.startswith(f"error: The Dask scheduler at {address} cannot be reached")
    assert ended.stderr.count("\n") == 1
    assert History().studies() == []


@pytest.mark.parametrize("answer", [b"", b"HTTP/1.1 400 Bad Request\r\n\r\n"])
def test_a_port_that_is_no_scheduler_is_a_clear_error(answer, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as server:
        if answer:
            threading.Thread(target=lambda: server.accept()[0].sendall(answer), daemon=True).start()
        with pytest.raises(InputError, match="cannot be reached"):
            cluster.ClusterWorkers(f"127.0.0.1:{server.getsockname()[1]}")


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"cellfront\[cluster\]"):
        cluster.ClusterWorkers("127.0.0.1:1")
