from cellfront.history import History
from cellfront.model.objectives import measure
from cellfront.runs import what_if
from cellfront.runs.buying_time import find_offers
from cellfront.runs.what_if import Best, WhatIf
from pages.parts.schedule import what_would_help
from tests.analysis.test_capacity import shop
from tests.pages.driving import QUICK, click, redraw, store, stored, visit, words
from tests.reference_plans import reference_plan
from tests.runs.test_buying_time import JOBS
from tests.support import wait_until


def on_the_tab(app):
    app.session_state["view-False"] = "What would help?"
    return app


def open_plan(name):
    run_id = stored(*reference_plan(name))
    return (run_id, "S1"), visit("schedule", {"view-False": "What would help?"}, run=run_id)


def test_every_change_is_searched_from_the_plan_and_the_best_opens_as_a_cell(monkeypatch):
    monkeypatch.setattr(what_would_help, "_SECONDS", (0.3,))
    key, app = open_plan("small-no-buffer.makespan")
    click(on_the_tab(app), "Try the changes")
    trials = what_if.find(key)
    wait_until(lambda: not trials.running)

    optimum = measure(*reference_plan("small-no-buffer.makespan")).makespan
    assert [trial.best.makespan for trial in trials.unchanged] == [optimum, optimum]
    assert max(trial.best.makespan for trial in trials.changed) <= optimum
    assert min(trial.best.makespan for trial in trials.changed) < optimum
    assert {trial.request.settings.time_limit for trial in trials.trials} == {0.3}
    redraw(on_the_tab(app)).button(key="open-remedy-0").click()
    assert redraw(on_the_tab(app)).title[0].value == "Cell"
    assert app.session_state["cell"] in [trial.remedy.cell for trial in trials.changed]


def test_what_more_search_finds_anyway_is_not_sold_as_a_gain(monkeypatch):
    monkeypatch.setattr(WhatIf, "start", lambda _: None)
    key, app = open_plan("small-orders.tardiness")
    click(on_the_tab(app), "Try the changes")
    trials = what_if.find(key)
    assert "nothing to compare with" in words(redraw(on_the_tab(app)))
    for trial, makespan in zip(trials.trials, (100, 104, 97, 80), strict=True):
        trial.best = Best(makespan, 0)
    text = words(redraw(on_the_tab(app)))
    assert text.index("80 min · :green[-20 min (-20%)]") < text.index("97 min · :gray[no clear gain]")


def test_overtime_says_what_it_saves_and_becomes_a_plan(monkeypatch):
    monkeypatch.setattr(WhatIf, "start", lambda _: None)
    [run] = store(shop(JOBS), ["pareto"], settings=QUICK.replace(objectives=["tardiness"]))
    app = click(on_the_tab(visit("schedule", {"view-False": "What would help?"}, run=run)), "Try the changes")
    trials = what_if.find((run, "S1"))
    assert trials.tries_overtime
    trials.offers = find_offers(shop(JOBS), History().schedule(History().run(run), "S1"))
    assert "2 machine hours · M1\n:green[Saves 1 order]" in words(redraw(on_the_tab(app)))
    click(on_the_tab(app), "Take this plan")
    taken = History().runs()[0]
    assert (taken.best.tardiness, taken.origin.parent_run_id) == (0, run)
    assert History().instance(taken.instance_id).machines[0].overtime == ((480, 600),)
