from datetime import time

import pytest

from cellfront.history import History
from tests.model.tiny import cell_of, op
from tests.pages.driving import PAGES, QUICK, click, finish_runs, labelled, redraw, store, stored, visit, words
from tests.reference_plans import crewed_plan, reference_plan

VIEWS = ["By machine", "By job", "Risk", "Dispatch lists", "Utilisation and buffers", "Energy and power", "Promise"]


@pytest.mark.parametrize(
    "plan", [crewed_plan, lambda: reference_plan("small-crews.tardiness")], ids=["worked", "small"]
)
def test_every_page_shows_a_plan_with_crews(plan):
    cell, schedule = plan()
    run = stored(cell, schedule)
    for page in PAGES[1:]:
        assert [error.value for error in visit(page, {"cell": cell, "cell-id": "x"}, run=run).error] == []
    seen = "".join(words(visit("schedule", {"view-False": view}, run=run)) for view in VIEWS)
    assert "on a crew: the people at work" in seen and "How busy each tool is" in seen
    for view in ("Summary", "Edit tables", "Shifts and prices"):
        assert not visit("cell", {"cell": cell, "cell-id": "x", "cell-view": view}).error


def test_two_setters_on_the_early_shift_and_one_on_the_late():
    plain = cell_of({"A": [op("M1", 9, setup=1)]}, M3={"unlimited": True}).replace(start="2026-03-02T06:00")
    app = visit("cell", {"cell": plain, "cell-id": "plain", "cell-view": "Shifts and prices"})

    def press(button):
        button.click()
        app.session_state["cell-view"] = "Shifts and prices"
        return redraw(app).session_state["cell"]

    for name, people, begins, ends in (("Early", 2, 6, 14), ("Late", 1, 14, 22)):
        app.text_input(key="crews-name").set_value(name)
        app.number_input(key="crews-people").set_value(people)
        app.time_input(key="crews-begins").set_value(time(begins))
        app.time_input(key="crews-ends").set_value(time(ends))
        cell = press(labelled(app.button, "Add the crew"))
    assert "Early · 2 people · Mon-Fri 06:00–14:00 · setups at all machines" in words(app)
    assert [machine.setter for machine in cell.machines] == ["setting", "setting", None]
    assert [(crew.name, crew.count) for crew in cell.crews_with("setting")] == [("Early", 2), ("Late", 1)]
    assert press(labelled(app.button, "Apply")).crews == cell.crews

    press(app.button(key="crews-remove-0"))
    cell = press(app.button(key="crews-remove-0"))
    assert (cell.crews, cell.machines[0].setter) == ((), None)


def test_one_of_a_crew_is_away_and_a_tool_is_out_for_repair():
    jobs = {name: [op(machine, 10, operator="Hands")] for name, machine in (("A", "M1"), ("B", "M2"))}
    jobs["C"] = [op("M3", 1, tools=["Die"])]
    cell = cell_of(jobs, crews=[{"name": "Hands", "count": 2}], tools=[{"name": "Die"}])
    [run] = store(cell, ["pareto"], settings=QUICK.replace(objectives=["makespan"]))
    app = visit("replan", run=run, schedule="S1")
    labelled(app.multiselect, "People away").set_value(["Hands"])
    labelled(app.multiselect, "Tools out").set_value(["Die"])
    assert labelled(redraw(app).button, "Replan now").disabled
    labelled(app.number_input, "Out for").set_value(15.0)
    click(redraw(app), "Replan now")
    finish_runs()
    replanned = History().runs()[0]
    assert replanned.best.makespan == 20
    assert min(row.start for row in History().schedule(replanned, "S1").activities if row.job == "C") >= 15
    assert labelled(visit("replan", run=replanned.run_id).multiselect, "Working again").options == ["Hands"]
