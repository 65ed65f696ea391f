"""Setups, pauses, limited room, colours and folds on the Gantt chart."""

import pytest

from cellfront.analysis.stays import blocking, waits
from cellfront.charts.gantt import Look, job_gantt, machine_gantt
from cellfront.model.schedule import Activity, Schedule
from tests.charts.svg import left_edge, marks, render, texts
from tests.reference_plans import paused_plan, reference_plan, with_each


def bars(figure, *columns):
    return [tuple(row) for row in figure["datasets"]["bars"][list(columns)].to_numpy()]


def test_a_paused_operation_reads_as_one_with_its_setup_and_wait():
    cell, schedule = paused_plan()
    look = Look(waits(schedule, cell))
    assert bars(machine_gantt(cell, schedule, look), "start", "end", "What")[:5] == [
        (10, 15, "Paused for 5 min"),
        (17, 20, "Cools or dries 3 min"),
        (0, 4, "Setup for step 1 (x), 4 min"),
        (4, 10, "Step 1 (x), 8 min in 2 pieces"),
        (15, 17, "Step 1 (x), 8 min in 2 pieces"),
    ]
    assert job_gantt(cell, schedule, look)["datasets"]["due"]["Result"].tolist() == ["2 min late", "3 min early"]


def test_blocked_machines_and_a_loaded_robots_waits_are_drawn():
    cell, schedule = reference_plan("small-orders-no-buffer.makespan")
    figure = machine_gantt(cell, schedule, Look(blocking(cell, schedule)))
    drawn = bars(figure, "kind", "Job", "Where", "start", "end")
    assert ("hold", "J2", "R1: at M4", 49, 59) in drawn
    assert ("blocked", "J3", "M3", 32, 105) in drawn
    assert len(marks(render(figure), "rect")[0]) == len(drawn)


def test_bars_take_the_colour_of_their_family_or_lateness():
    cell, schedule = paused_plan()
    cell = with_each(cell, "jobs", family="constructor")
    for by, colours, legend in (
        ("job", 2, set()),
        ("family", 1, {"constructor"}),
        ("lateness", 2, {"Late", "On time"}),
    ):
        figure = machine_gantt(cell, schedule, Look(colour_by=by))
        assert len({colour for kind, colour in bars(figure, "kind", "colour") if kind == "process"}) == colours
        assert legend <= set(texts(render(figure)))


def test_families_on_one_machine_differ_in_colour_even_when_colours_run_out(two_jobs):
    machines = ["M1" if number in (0, 13, 26) else "M2" for number in range(27)]
    jobs = [{"name": f"J{n}", "family": f"F{n}", "operations": [{name: 1}]} for n, name in enumerate(machines)]
    rows = tuple(Activity(f"J{n}", 1, "process", "M1", "", "", n, n + 1) for n in (0, 13, 26))
    figure = machine_gantt(two_jobs.replace(jobs=jobs), Schedule(rows), Look(colour_by="family"))
    assert len(set(bars(figure, "colour"))) == 3


def test_a_narrow_bar_drops_what_all_names_begin_with(two_jobs):
    times = {"WO-2601": (0, 3), "WO-2602": (3, 100)}
    cell = two_jobs.replace(jobs=[{"name": name, "operations": [{"M1": 1}]} for name in times])
    schedule = Schedule(tuple(Activity(name, 1, "process", "M1", "", "", *span) for name, span in times.items()))
    assert {"2601", "WO-2602"} <= set(texts(render(machine_gantt(cell, schedule))))


@pytest.mark.parametrize("draw", [machine_gantt, job_gantt])
def test_a_folded_weekend_takes_next_to_no_room_and_the_axis_skips_it(draw, two_jobs):
    cell = two_jobs.replace(start="2026-03-06T06:00", robots=[], travel=None)
    starts = (0, 480, 4320)
    schedule = Schedule(tuple(Activity(f"J{1 + (at > 0)}", 1, "process", "M1", "", "", at, at + 480) for at in starts))
    picture = render(draw(cell, schedule, Look(folds=[(960, 4320)])))
    first, second, third = map(left_edge, marks(picture, "rect")[0])
    assert third - second == pytest.approx(second - first, rel=0.05)
    assert {"Fri 6 Mar", "Mon 9 Mar", "12:00", "14:00"} <= set(texts(picture))
    assert not {"Sat 7 Mar", "02:00"} & set(texts(picture))
