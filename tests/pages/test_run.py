from cellfront.history import History
from cellfront.model.settings import Settings
from cellfront.runs.background import RUNNER
from cellfront.runs.recording import Request
from pages.parts.shared.state import Selection
from tests.pages.driving import QUICK, chosen, click, finish_runs, labelled, redraw, store, visit, words
from tests.support import wait_until


def test_the_defaults_are_the_strong_preset_and_the_papers_three_variants():
    usual = Settings(preset="strong", spread=0.1)
    assert visit("run").session_state["settings"] == (usual, ("pareto", "lorenz", "cdas"))


def test_every_setting_reaches_the_run():
    app = visit("run")
    app.button_group(key="setting-preset").set_value("paper")
    app.button_group(key="setting-variants").set_value(["cdas"])
    app.button_group(key="setting-objectives").set_value(["makespan", "cost"])
    for key, value in {"population": 12, "generations": 2, "seed": 7, "time-limit": 900.0, "spread": 15.0}.items():
        app.number_input(key=f"setting-{key}").set_value(value)
    for key, value in {"crossover": 0.8, "mutation": 0.1, "s": 0.7}.items():
        app.slider(key=f"setting-{key}").set_value(value)
    assert "S = 0.7 is outside" in words(redraw(app))
    click(app, "Find schedules")
    finish_runs()
    assert "to choose from" in words(redraw(app))
    [run] = History().runs()
    assert run.settings == Settings(
        variant="cdas",
        preset="paper",
        population=12,
        generations=2,
        crossover=0.8,
        mutation=0.1,
        cdas_s=0.7,
        seed=7,
        objectives=("makespan", "cost"),
        time_limit=900,
        spread=0.15,
    )


def test_an_earlier_runs_limits_are_shown_and_can_be_dropped(two_jobs):
    [run_id] = store(two_jobs, ["pareto"], settings=QUICK.replace(at_most="makespan=140", spread=0.07))
    app = visit("run", run=run_id)
    assert "at most makespan 140 min" in words(app)
    assert app.number_input(key="setting-spread").value == 7
    assert "at most makespan" not in words(click(app, "Drop the limits"))
    assert app.session_state["settings"][0] == QUICK.replace(spread=0.07)


def test_limits_do_not_follow_to_another_cell():
    app = visit("run", {"settings": (QUICK.replace(at_most="makespan=28"), ("pareto",)), "cell-id": "another"})
    assert app.session_state["settings"][0] == QUICK


def test_a_cell_without_due_dates_is_not_asked_for_a_spread(two_jobs):
    undated = two_jobs.replace(jobs=[{"name": "J", "operations": [{"M1": 1}]}])
    app = visit("run", {"cell": undated, "cell-id": "x", "settings": (Settings(spread=0.1), ("pareto",))})
    assert "setting-spread" not in [field.key for field in app.number_input]
    assert app.session_state["settings"][0].spread is None


def test_no_run_starts_without_an_objective():
    app = visit("run")
    app.button_group(key="setting-objectives").set_value([])
    assert "at least one objective" in words(redraw(app))
    assert labelled(app.button, "Find schedules").disabled


def test_looking_at_an_old_run_leaves_the_settings_alone(two_jobs):
    [run_id] = store(two_jobs, ["lorenz"])
    app = visit("run", {"selection": Selection(run_id)})
    assert redraw(app).session_state["settings"][0] == Settings(spread=0.1)


def test_a_reload_brings_back_the_runs_cell_settings_and_gap(two_jobs):
    [run_id] = store(two_jobs.replace(jobs=two_jobs.jobs[:1]), ["lorenz"])
    app = visit("run", run=run_id)
    assert "New run of two-jobs" in words(app)
    assert "the best possible" in words(app)
    assert app.session_state["settings"] == (QUICK.replace(variant="lorenz"), ("lorenz",))


def test_the_usual_spread_holds_for_the_strong_preset_until_the_user_gives_another():
    def spread_with(app, preset):
        app.button_group(key="setting-preset").set_value(preset)
        return redraw(app).session_state["settings"][0].spread

    app = visit("run")
    assert app.session_state["settings"][0].spread == 0.1
    assert [spread_with(app, "paper"), spread_with(app, "strong")] == [None, 0.1]
    app.number_input(key="setting-spread").set_value(None)
    assert [spread_with(redraw(app), "paper"), spread_with(app, "strong")] == [None, None]


def test_a_limit_that_left_no_time_to_search_is_warned_of(two_jobs):
    [starved] = store(two_jobs, ["pareto"], settings=Settings(preset="paper", time_limit=1e-6))
    [searched] = store(two_jobs, ["pareto"])
    assert ["no time to search" in words(visit("run", run=run)) for run in (starved, searched)] == [True, False]


def test_the_best_so_far_opens_while_the_search_goes_on(two_jobs):
    endless = Settings(preset="paper", time_limit=600)
    [run] = RUNNER.start(History(), [Request(two_jobs, endless)])
    wait_until(lambda: run.live.front)
    app = click(visit("run", run=run.run_id), "Open the best so far")
    wait_until(lambda: all(run.snapshots.values()))
    assert "This was the best so far, and is checked. The search goes on." in words(redraw(app))
    assert (app.metric[0].label, run.status) == ("Makespan", "running")
    snapshot_id, _ = chosen(app)
    RUNNER.stop(run.run_id)
    finish_runs()
    assert chosen(click(visit("schedule", run=snapshot_id), "Open its result"))[0] == run.run_id != snapshot_id


def test_two_tabs_run_at_once_through_a_reload_until_each_is_stopped():
    endless = {"settings": (Settings(preset="paper", time_limit=600), ("pareto",))}
    for _ in range(2):
        click(visit("run", endless), "Find schedules")
    first, second = RUNNER.runs()
    wait_until(lambda: first.live.progress and second.live.progress)

    def stop_buttons(run):
        return [button for button in visit("run", run=run.run_id).button if button.label.startswith("Stop and keep")]

    own, _ = stop_buttons(first)
    own.click().run()
    wait_until(lambda: first.status == "stopped")
    assert "stopped early: the best so far" in words(visit("run", run=first.run_id))
    assert second.status == "running"
    [own] = stop_buttons(second)
    own.click().run()
    finish_runs()
    assert [History().result(run.run_id).stop_reason for run in (first, second)] == ["stopped"] * 2
