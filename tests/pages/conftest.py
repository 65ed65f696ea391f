import pytest
from streamlit.components.v2.component_manager import BidiComponentManager

from cellfront.runs.background import RUNNER


@pytest.fixture(autouse=True)
def fresh_runner(monkeypatch):
    """No test sees another's runs, and no worker starts before one is needed."""
    monkeypatch.setattr(RUNNER, "_runs", {})
    monkeypatch.setattr(RUNNER, "prepare", lambda: None)
    # Each AppTest would search all installed packages for components, which takes longer than drawing a page.
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)
    yield
    for run in RUNNER.runs():
        RUNNER.stop(run.run_id)
