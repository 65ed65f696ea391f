import socket

import pytest

from cellfront.history import History
from cellfront.model.generator import paper_cells
from cellfront.model.settings import PAPER_VARIANTS, Settings
from cellfront.model.study import Study
from cellfront.runs.study import cluster, stored
from cellfront.runs.study.background import STUDIES
from tests.pages.driving import click, labelled, redraw, visit, words
from tests.study_support import recorded, small_study
from tests.support import wait_until


@pytest.fixture(autouse=True)
def fresh_server(monkeypatch):
    monkeypatch.setattr(STUDIES, "_studies", {})
    monkeypatch.setattr("cellfront.runs.study.executors.loky.cpu_count", lambda: 1)
    yield
    for own in STUDIES.studies().values():
        own.job.stop()
    finish()


def finish():
    wait_until(lambda: not any(own.running for own in STUDIES.studies().values()))


def saved(study):
    History().save_study(stored.study_id(study), study.to_dict())
    return stored.study_id(study)


def test_the_empty_page_offers_a_study_and_explains_every_setting():
    app = visit("study")
    assert "30 runs in all" in words(app)
    assert all(widget.help for widget in (*app.number_input, *app.multiselect, *app.text_input))


def test_one_click_starts_the_papers_experiment_and_one_stops_it():
    app = click(visit("study"), "Run the paper's experiment")
    [own] = STUDIES.studies().values()
    assert own.job.study == Study(tuple(paper_cells()), Settings(preset="paper"), PAPER_VARIANTS, 10, paper=True)
    click(app, "Stop")
    finish()
    assert "of 300 runs are done" in words(redraw(app))


def test_bad_values_are_explained_and_start_nothing():
    app = visit("study", {"study-kind": "Tune a setting"})
    labelled(app.text_input, "Values").set_value("0.3, 7")
    assert "must lie between 0 and 1" in words(redraw(app))
    assert labelled(app.button, "Start").disabled


def test_tuning_carries_the_best_setting_and_its_cell_to_the_run_page(workers, gearbox):
    form = {
        "kind": "Tune a setting",
        "swept": "generations",
        "valuesgenerations": "1, 20",
        "preset": "paper",
        "runs": 4,
    }
    app = click(visit("study", {f"study-{key}": value for key, value in form.items()}), "Start the study")
    finish()
    assert "generations = 20 has the highest mean hypervolume" in words(redraw(app)).lower()
    assert len(app.dataframe[0].value) == len(recorded()) == 8
    assert app.dataframe[0].value["Open"].str.startswith("choose?run=r").all()
    assert [button.label for button in app.download_button] == ["Report", "Tables as CSV", "Tables as LaTeX"]
    click(app, "Use generations")
    assert app.title[0].value == "Run"
    assert (labelled(app.number_input, "Generations").value, app.session_state["cell"]) == (20, gearbox)


def test_a_stored_study_resumes_after_a_restart_and_can_be_deleted(workers):
    app = visit("study", study=saved(small_study(2, runs=2)))
    assert "0 of 12 runs are done" in words(app)
    click(app, "Resume")
    finish()
    STUDIES._studies.clear()
    assert "no clear difference" in words(redraw(app)).lower()
    assert len(app.dataframe[0].value) == 12
    click(app, "Delete for good")
    assert (recorded(), History().studies()) == ([], [])


def test_a_damaged_history_costs_no_result(workers, home):
    (home / "history.duckdb").write_bytes(b"not a database" * 1000)
    app = click(visit("study", {"study-preset": "paper", "study-runs": 1, "study-generations": 2}), "Start the study")
    finish()
    assert "3 runs could not be saved" in words(redraw(app))
    assert len(app.download_button) == 3


def test_an_unreachable_scheduler_is_a_message(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        app = click(visit("study", {"study-scheduler": f"127.0.0.1:{reserved.getsockname()[1]}"}), "Start the study")
        finish()
    assert "cannot be reached" in words(redraw(app))
    assert labelled(app.button, "Resume")


def test_a_link_to_a_deleted_study_says_so():
    assert "may have been deleted" in words(visit("study", study="gone"))
