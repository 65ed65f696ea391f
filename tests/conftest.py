import gc
import os
from concurrent.futures import Future
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from cellfront.collector import collect_seldom
from cellfront.files.reading import read_path
from cellfront.files.schedule_csv import read_schedule
from cellfront.runs.study import executors
from tests.support import DATA, EXAMPLES

settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")
collect_seldom()
# Or each process that a test starts would compile hundreds of modules again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """No test touches the user's own history."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("CELLFRONT_HOME", str(folder))
    return folder


@pytest.fixture
def two_jobs():
    return read_path(EXAMPLES / "two-jobs.json").instance


@pytest.fixture
def gearbox():
    return read_path(DATA / "gearbox-line.json").instance


@pytest.fixture
def worked_schedule():
    return read_schedule(EXAMPLES / "two-jobs.schedule.csv")


@pytest.fixture
def workers(monkeypatch):
    """Makes a study's runs in this process, and lists them. `fault` may give an error for a run's settings."""
    own = SimpleNamespace(made=[], fault=lambda settings: None, capacity=lambda: 2, status=str, close=lambda: None)

    def submit(cell, settings):
        own.made.append(settings)
        future = Future()
        if error := own.fault(settings):
            future.set_exception(error)
        else:
            future.set_result(executors.run_trial(cell, settings, executors.VERSION))
        return future

    own.submit = submit
    monkeypatch.setattr("cellfront.runs.study.job.LocalWorkers", lambda count: own)
    return own


# While the browser's worker compiles the kernels, the other has tests that need none. Short files come last.
ORDER = ["browser", "shapes", "tables", "gear_works", "charts", "files", "model", "pages", "cli", "tests", "runs"]
# They share a server, or the processes that search. Elsewhere a file's tests stay together, for their fixtures.
WITH_ONE_WORKER = "browser", "pages"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        folder = item.path.parent.name
        item.add_marker(pytest.mark.xdist_group(folder if folder in WITH_ONE_WORKER else f"{folder}.{item.path.stem}"))
    items.sort(key=lambda item: [*ORDER, item.path.parent.name].index(item.path.parent.name))
    # Or every collection would go through the libraries and all tests again.
    gc.freeze()
