import duckdb
import pytest

from cellfront import read
from cellfront.history import History
from cellfront.history.records import Origin, new_id
from cellfront.model.instance import Instance
from tests.pages.driving import PAGES, QUICK, click, finish_runs, redraw, store, visit, words
from tests.support import DATA

RESULT_PAGES = ["compare", "choose", "schedule", "replan"]
VIEWS = ["By machine", "By job", "Utilisation and buffers", "Energy and power"]


@pytest.mark.parametrize("page", PAGES)
def test_an_empty_page_says_what_to_do_next(page):
    app = visit(page)
    assert app.title[0].value == page.capitalize()
    assert "Find schedules" in words(app) + " ".join(button.label for button in app.button)


@pytest.fixture(scope="module")
def full_home(tmp_path_factory):
    store(read(DATA / "gearbox-line.json"), home=(folder := tmp_path_factory.mktemp("full")))
    return folder


@pytest.mark.parametrize("page", PAGES)
def test_a_full_page_names_its_cell_and_explains_every_setting(page, full_home, monkeypatch):
    monkeypatch.setenv("CELLFRONT_HOME", str(full_home))
    app = visit(page)
    assert "Gearbox line" in words(app)
    assert not app.error
    settings = [*app.number_input, *app.slider, *app.selectbox, *app.multiselect, *app.toggle, *app.text_input]
    shown = [widget for widget in settings if not widget.proto.label_visibility.value]
    assert [widget.label for widget in shown if not widget.help] == []


@pytest.mark.parametrize(
    "changes",
    [
        {"robots": []},
        {"robots": [{"name": "R1"}, {"name": "R2"}], "rules": {"last_carry": False}, "time_unit": "s"},
        {"start": "9999-12-31T23:55"},
        {
            "robots": [],
            "machines": [{"name": "M1"}],
            "travel": None,
            "jobs": [{"name": "J", "operations": [{"M1": 0}]}],
        },
    ],
    ids=["no robot", "two robots", "past the calendar's end", "nothing to do"],
)
def test_unusual_cells_show_on_every_page(two_jobs, changes):
    cell = Instance.from_dict({**two_jobs.to_dict(), **changes})
    [run_id] = store(cell, ["cdas"], settings=QUICK.replace(objectives="tardiness"))
    for page in PAGES:
        assert "two-jobs" in words(visit(page, {"cell": cell, "cell-id": "x"}))
    # Without work there is no energy or cost to show.
    figures = 3 if "jobs" in changes else 5
    for view in VIEWS:
        assert len(visit("schedule", {"view-False": view}, run=run_id).metric) == figures
    for view in ("Edit tables", "Shifts and prices"):
        assert not visit("cell", {"cell": cell, "cell-id": "x", "cell-view": view}).error


@pytest.mark.parametrize("page", ["run", *RESULT_PAGES])
def test_a_link_to_a_deleted_run_says_so(page):
    assert "There is no run 'gone'" in words(visit(page, run="gone"))


@pytest.mark.parametrize("status", ["failed", "interrupted", "stopped"])
def test_a_run_without_a_result_says_how_it_ended(status, two_jobs):
    history, run_id = History(), new_id()
    history.start_run(run_id, two_jobs, QUICK, Origin())
    history.end_run(run_id, status, "The reason.")
    for page in ["run", *RESULT_PAGES, "history"]:
        assert f"{status}. the reason." in words(visit(page, run=run_id)).lower()


def corrupt(home, _):
    (home / "history.duckdb").write_bytes(b"not a database" * 1000)
    return "is damaged"


def too_new(home, _):
    History().check_writable()
    with duckdb.connect(str(home / "history.duckdb")) as db:
        db.execute("UPDATE schema_version SET version = 999")
    return "newer Cellfront"


def unwritable(home, monkeypatch):
    (home / "file").touch()
    monkeypatch.setenv("CELLFRONT_HOME", str(home / "file" / "home"))
    return "cannot be used"


@pytest.mark.parametrize("spoil", [corrupt, too_new, unwritable])
def test_a_bad_history_is_explained_and_costs_no_result(spoil, home, monkeypatch):
    message = spoil(home, monkeypatch)
    before = {path: path.read_bytes() for path in home.glob("*.duckdb")}
    for page in PAGES:
        assert words(visit(page)).count(message) == 1
    assert words(visit("cell", {"source": "Saved"})).count(message) == 1

    app = click(visit("run", {"settings": (QUICK, ("pareto",))}), "Find schedules")
    finish_runs()
    assert "This result is not saved" in words(redraw(app))
    page = visit("schedule")
    assert len(page.metric) == 5
    assert "Schedule as CSV" in [button.label for button in page.download_button]
    assert "could not be saved" in words(visit("history"))
    assert {path: path.read_bytes() for path in home.glob("*.duckdb")} == before
