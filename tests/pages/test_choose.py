"""What the Choose page recommends from real fronts, and searching on from them."""

import operator
import re
from dataclasses import replace

import pytest

from cellfront.analysis.changes import changes
from cellfront.files.reading import read_path
from cellfront.history import History
from cellfront.history.records import Origin, new_id
from cellfront.model.objectives import OBJECTIVES
from cellfront.model.past import split_at
from cellfront.model.result import Point
from cellfront.model.settings import Settings
from cellfront.runs.background import RUNNER
from cellfront.search.solver import solve
from pages.parts.shared.opening import open_runs
from pages.parts.shared.state import Selection
from tests.pages.driving import chosen, click, finish_runs, labelled, redraw, store, visit, words
from tests.support import DATA, ROOT

BRIEF = Settings(generations=25)


@pytest.fixture(scope="module")
def result():
    return solve(read_path(DATA / "gearbox-line.json").instance, BRIEF, workers=1)


def keep(result):
    History().save_results([(run_id := new_id(), result, Origin())])
    return run_id


def cards(app):
    return [button.label for button in app.button if (button.key or "").startswith("card-")]


def chosen_point(app, result):
    return next(point for point in result.front if point.name == chosen(app)[1])


def test_it_opens_on_a_few_schedules_that_differ_and_recommends_one_with_no_job_late(result):
    app = visit("choose", run=keep(result))
    assert len(result.front) > 20
    assert 3 <= len(cards(app)) <= 5
    assert cards(app)[0] == "Balanced"
    assert chosen_point(app, result).objectives.tardiness == 0
    assert words(app).count(", but ") == len(cards(app)) - 1
    listed = [chosen_point(click(app, name), result).objectives for name in cards(app)]
    for number, one in enumerate(listed):
        assert all(one != pytest.approx(other, rel=0.01) for other in listed[:number])


def test_the_most_punctual_is_the_safest_of_those_with_no_job_late(result):
    app = visit("choose", {"choose-view": "Whole front"}, run=keep(result))
    risks = [result.late_jobs[point.name] for point in result.front if point.objectives.tardiness == 0]
    assert result.late_jobs[chosen(click(app, "Most punctual"))[1]] == min(risks) < max(risks) - 1
    assert result.late_jobs[chosen(click(app, "Safest"))[1]] == min(result.late_jobs.values())


def test_a_run_stored_without_risks_is_judged_on_the_spot(result):
    opened = open_runs(Selection(keep(replace(result, late_jobs={}))))
    assert opened.criteria[:, len(OBJECTIVES)] == pytest.approx(list(result.late_jobs.values()), abs=0.3)


def test_on_a_busy_robots_front_an_absurd_extreme_changes_nothing():
    cell = read_path(ROOT / "benchmarks" / "cells" / "busy-robot-400.json").instance
    found = solve(cell, Settings(population=12, generations=2), workers=1)
    recommended = open_runs(Selection(keep(found))).chosen.point
    assert recommended.objectives.tardiness <= 1.5 * min(point.objectives.tardiness for point in found.front)
    absurd = Point(
        "S999", recommended.objectives._replace(makespan=9000, earliness=0, tardiness=720_750, cost=6000), True
    )
    stretched = replace(
        found,
        front=(*found.front, absurd),
        schedules={**found.schedules, absurd.name: found.schedules["S1"]},
        late_jobs={**found.late_jobs, absurd.name: 60},
    )
    assert open_runs(Selection(keep(stretched))).chosen.point == recommended


def replanned(result, cell, now):
    parent = open_runs(Selection(keep(result))).chosen
    origin = Origin(parent_run_id=parent.key[0], parent_schedule=parent.key[1], replanned_at=now)
    past = split_at(cell, parent.schedule(), now)
    [run_id] = store(cell, ["pareto"], settings=Settings(generations=4, population=40), origin=origin, past=past)
    return parent, visit("choose", run=run_id)


def test_with_nothing_changed_a_replan_recommends_the_running_plan(result):
    parent, app = replanned(result, result.instance, 30)
    assert "Same machines and order" in words(app)
    assert "More changes would buy too little" in words(app)
    assert changes(parent.schedule(), open_runs(Selection(*chosen(app))).chosen.schedule()) == []


def test_the_plain_repair_stays_on_offer_when_other_start_times_beat_it(result):
    record = History().run(chosen(replanned(result, result.instance, 30)[1])[0])
    found = History().result(record.run_id)
    [repair] = [point for point in found.front if point.name == found.plain_repair]
    twin = Point("S999", repair.objectives._replace(makespan=repair.objectives.makespan - 12), first_rank=True)
    copied = {key: getattr(found, key) for key in ("schedules", "late_jobs", "changes")}
    copied = {key: {**values, twin.name: values[repair.name]} for key, values in copied.items()}
    run_id, alone = new_id(), replace(record.origin, batch_id=Origin().batch_id)
    History().save_results([(run_id, replace(found, front=(*found.front, twin), **copied), alone)])
    app = visit("choose", run=run_id)
    assert "other start times than the plain repair: 12 min shorter" in words(app)
    assert chosen(click(app, "Plain repair")) == (run_id, repair.name)


def test_a_replan_names_what_more_changes_buy(result):
    machines = result.instance.to_dict()["machines"]
    machines[0]["unavailable"] = [[1, 200]]
    jobs = [job for job in result.instance.to_dict()["jobs"] if job["name"] != "Ring gear"]
    _, app = replanned(result, result.instance.replace(machines=machines, jobs=jobs), 0)
    assert re.search(r"With \d+ changes? more than the fewest: .* shorter", words(app))
    assert "Fewest changes" in cards(app)


def test_searching_on_keeps_what_it_does_not_beat_and_stays_within_limits(gearbox):
    history, [first] = History(), store(gearbox, ["pareto"])
    before = [point.objectives for point in history.fronts([first])[first]]
    click(visit("choose", run=first), "Keep improving")
    finish_runs()
    after = [point.objectives for point in history.result(RUNNER.runs()[-1].run_id).front]
    assert all(any(all(map(operator.le, new, old)) for new in after) for old in before)

    app, limit = visit("choose", run=first), sorted(point.makespan for point in before)[len(before) // 2]
    assert labelled(app.button, "Search within").disabled
    labelled(app.number_input, "Makespan at most").set_value(limit)
    click(redraw(app), "Search within")
    finish_runs()
    within = history.result(run_id := RUNNER.runs()[-1].run_id)
    assert within.settings.at_most == {"makespan": limit}
    assert max(point.objectives.makespan for point in within.front) <= limit
    assert "searched within makespan" in words(visit("choose", run=run_id))
