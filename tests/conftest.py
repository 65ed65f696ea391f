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


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests stay with one worker, for their fixtures. So do all browser tests, for their server."""
    for item in items:
        folder = item.path.parent.name
        item.add_marker(pytest.mark.xdist_group(folder if folder == "browser" else f"{folder}.{item.path.stem}"))
    # While the browser's worker compiles the kernels, the other has tests that need none.
    first = ["browser", "shapes", "tables", "gear_works", "charts", "files", "model"]
    items.sort(key=lambda item: [*first, item.path.parent.name].index(item.path.parent.name))
    gc.freeze()
