"""A week of orders, and a cell without room, on the Schedule page."""

import re

from cellfront.files.reading import read_path
from cellfront.files.results_out.floor_lists import floor_lists
from cellfront.search.baseline import dispatch_schedule
from tests.pages.driving import labelled, stored, visit, words
from tests.reference_plans import reference_plan
from tests.support import DATA


def test_the_weeks_nights_are_folded_and_a_machines_list_has_all_its_work():
    cell = read_path(DATA / "machine-shop-week.xlsx").instance
    schedule = dispatch_schedule(cell)[0]
    app = visit("schedule", run=stored(cell, schedule))
    assert "time off, folded away" in words(app)
    assert labelled(app.metric, "Setup time").delta

    [grinder] = [own for own in floor_lists(cell, schedule, for_reading=True).machines if "Grinder" in own.title]
    listed = [dict(zip(grinder.header, row, strict=True)) for row in grinder.rows]
    ground = [(j.name, step.label, j.quantity) for j in cell.jobs for step in j.operations if "Grinder" in step]
    run = [(line["Job"], line["Step"], line["Quantity"]) for line in listed if line["Task"] == "Run"]
    assert sorted(run) == sorted(ground)
    assert any(line["Task"] == "Set up" for line in listed)
    assert any(re.match(r"paused \d\d:\d\d to ", line["Note"] or "") for line in listed)


def test_a_blocked_machine_is_explained():
    run = stored(*reference_plan("buffer0-70.makespan"))
    assert "blocked by a finished job" in words(visit("schedule", run=run))
