import pytest

from cellfront.analysis.usage import waits
from cellfront.charts.gantt import Look, job_gantt, machine_gantt
from cellfront.model.instance import Instance
from cellfront.model.schedule import Activity, Schedule
from tests.charts.svg import left_edge, marks, render, texts


def test_lanes_bars_waits_and_the_robots_path(two_jobs, worked_schedule):
    stays = waits(worked_schedule)
    picture = render(machine_gantt(two_jobs, worked_schedule, Look(stays)))
    assert {"M0", "M1", "M2", "R1", "J1", "J2", "Time (min)"} <= set(texts(picture))
    boxes, bars = marks(picture, "rect")
    assert len(bars) == len(worked_schedule.activities)
    assert [box.get("stroke-dasharray") for box in boxes] == ["3,2"] * len(stays) != []
    trips = [row.activity for row in worked_schedule.activities if row.is_trip]
    dashed = [line.get("stroke-dasharray") == "3,3" for line in marks(picture, "rule")[0]]
    assert dashed == [kind == "empty" for kind in trips]


@pytest.mark.parametrize("start", ["2026-03-02T23:50", "2026-03-02T23:50+08:00"])
def test_a_start_gives_clock_times_in_its_own_zone(two_jobs, worked_schedule, start):
    picture = render(machine_gantt(two_jobs.replace(start=start), worked_schedule))
    assert {"23:50", "Tue 3 Mar", "00:10"} <= set(texts(picture))
    plain = render(machine_gantt(two_jobs, worked_schedule))
    on_clock, by_number = ([left_edge(bar) for bar in marks(each, "rect")[0]] for each in (picture, plain))
    assert on_clock == pytest.approx(by_number, abs=15)


def test_downtime_an_aborted_row_and_now_are_drawn(two_jobs):
    first, second = two_jobs.to_dict()["machines"]
    cell = two_jobs.replace(machines=[{**first, "unavailable": [[6, None]]}, second])
    rows = (Activity("J1", 1, "aborted", "M1", "", "", 2, 6), Activity("J2", 1, "process", "M2", "", "", 7, 15))
    picture = render(machine_gantt(cell, Schedule(rows, replanned_at=6)))
    assert [len(layer) for layer in marks(picture, "rect")] == [1, 2]
    assert {"now", "cut"} <= set(texts(picture))


def test_highlighting_fades_every_other_job(two_jobs, worked_schedule):
    [bars] = marks(render(machine_gantt(two_jobs, worked_schedule, Look(job="J2"))), "rect")
    assert [bar.get("opacity") == "1" for bar in bars] == [row.job == "J2" for row in worked_schedule.activities]


def test_what_a_replan_may_move_is_faded(two_jobs, worked_schedule):
    [bars] = marks(render(machine_gantt(two_jobs, worked_schedule, Look(fade_from=12))), "rect")
    assert [bar.get("opacity") == "1" for bar in bars] == [row.start < 12 for row in worked_schedule.activities]


@pytest.mark.parametrize("draw", [machine_gantt, job_gantt])
def test_a_large_chart_does_not_rely_on_the_pages_text_colour(draw, two_jobs, worked_schedule):
    figure = draw(two_jobs, Schedule(worked_schedule.activities * 40, replanned_at=5))
    assert figure["usermeta"]["embedOptions"]["renderer"] == "canvas"
    assert "currentColor" not in str(figure["layer"])


def test_the_view_by_job_says_how_late_each_is(two_jobs, worked_schedule):
    figure = job_gantt(two_jobs, worked_schedule)
    assert figure["datasets"]["due"]["Result"].tolist() == ["5 min early", "2 min late"]
    assert len(marks(render(figure), "symbol")[0]) == 2


def test_names_show_as_typed():
    names = ["<b>x</b>", "[a](b)", "a.b", "车床 1", "constructor", "__proto__", "a\"b'c\\", "if", "datum.label"]
    cell = Instance.from_dict(
        {
            "machines": [{"name": name} for name in names],
            "robots": [],
            "jobs": [{"name": name, "operations": [{name: 5}]} for name in names],
        }
    )
    schedule = Schedule(tuple(Activity(name, 1, "process", name, "", "", 0, 5) for name in names))
    for draw in (machine_gantt, job_gantt):
        shown = texts(render(draw(cell, schedule)))
        assert [shown.count(name) for name in names] == [2] * len(names)


def test_more_than_five_thousand_rows_can_be_exported(two_jobs):
    rows = tuple(Activity("J1", 1, "carry", "R1", "M0", "M1", at, at + 1) for at in range(5001))
    schedule = Schedule((*rows, Activity("J1", 1, "process", "M1", "", "", 0, 9)))
    [bars] = marks(render(machine_gantt(two_jobs, schedule, Look(robot_path=False))), "rect")
    assert len(bars) == 5002
