"""Driving the whole app without a browser."""

from streamlit.testing.v1 import AppTest

from cellfront.history import History
from cellfront.history.records import Origin, new_id
from cellfront.model.objectives import measure
from cellfront.model.result import Point, Progress, Result
from cellfront.model.settings import PAPER_VARIANTS, Settings
from cellfront.runs.background import RUNNER
from cellfront.search.solver import solve
from tests.support import ROOT, wait_until

PAGES = ["cell", "run", "compare", "choose", "schedule", "replan", "history"]
QUICK = Settings(preset="paper", generations=3)


def store(cell, variants=PAPER_VARIANTS, *, home=None, settings=QUICK, origin=None, past=None):
    """Search in this process, and keep the runs as one batch. Returns their ids."""
    origin = origin or Origin()
    runs = [(new_id(), solve(cell, settings.replace(variant=v), past=past, workers=1), origin) for v in variants]
    History(home).save_results(runs)
    return [run_id for run_id, _, _ in runs]


def stored(cell, schedule):
    """A run with just this schedule. Returns its id."""
    values, run_id = measure(cell, schedule), new_id()
    front, progress = (Point("S1", values, first_rank=True),), (Progress(1, 0.0, 1, 1, values),)
    result = Result(cell, QUICK, front, {"S1": schedule}, progress, "generations", 0.0, 0.0, {})
    History().save_results([(run_id, result, Origin())])
    return run_id


def visit(page, state=None, **query):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=240)
    for key, value in (state or {}).items():
        app.session_state[key] = value
    if page != "cell":
        app.switch_page(f"pages/{page}.py")
    app.query_params.update(query)
    return redraw(app)


def redraw(app):
    app.run()
    assert not app.exception, app.exception[0].value
    return app


def labelled(elements, label):
    """The one element whose label starts like this."""
    [element] = [element for element in elements if element.label.startswith(label)]
    return element


def click(app, label):
    labelled(app.button, label).click()
    return redraw(app)


def words(app):
    """All running text on the page, without Markdown's signs."""
    kinds = (app.title, app.subheader, app.markdown, app.caption, app.info, app.warning, app.error, app.toast)
    return "\n".join(element.value for kind in kinds for element in kind).replace("\\", "").replace("**", "")


def chosen(app):
    return tuple(app.session_state["selection"][:2])


def finish_runs():
    wait_until(lambda: all(run.status != "running" for run in RUNNER.runs()))
