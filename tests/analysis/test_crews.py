import pytest

from cellfront import InputError, check
from cellfront.analysis.capacity import load_table, planned_work, work_by_due_dates
from cellfront.analysis.lateness import explain_lateness
from cellfront.analysis.orders import Delays, Reason
from cellfront.analysis.overtime import Overtime, staffed, with_extra_hours
from cellfront.analysis.remedies import remedies
from cellfront.analysis.shortages import Shortages
from cellfront.analysis.staffing import with_crew, without_crew
from cellfront.charts.gantt import Look, machine_gantt
from cellfront.files.results_out.floor_lists import floor_lists
from cellfront.search.baseline import dispatch_schedule
from tests.model.tiny import cell_of, op, plan
from tests.reference_plans import CREWED, crewed_plan, reference_plan
from tests.strategies import random_crewed
from tests.support import seeds

FIRST = "A1 setup M1 0 4; A1 process M1 4 10"


def late(cell, text):
    schedule = plan(text)
    assert check(cell, schedule).feasible
    [one] = explain_lateness(cell, schedule)
    return {link.words: link.time for link in one.chain if link.kind == "lost"}


def two_jobs(crews=(), **needs):
    jobs = {"A": [op("M1", 6, setup=4, **needs)], "B": {"due": 1, "operations": [op("M2", 3, setup=2, **needs)]}}
    return cell_of(jobs, crews=list(crews))


def test_a_wait_for_a_setter_is_named():
    cell = two_jobs([{"name": "Ann"}], setter="Ann")
    text = f"{FIRST}; A1 attend Ann 0 4; B1 setup M2 4 6; B1 attend Ann 4 6; B1 process M2 6 9"
    assert late(cell, text) == {
        "waits for a setter (Ann), who is busy with A": 4,
        "waits for M2, which is set up for it": 2,
    }


def test_a_wait_for_a_tool_is_named():
    cell = two_jobs()
    jobs = [{**dict(job), "operations": [job.operations[0].replace(tools=["Die"])]} for job in cell.jobs]
    cell = cell.replace(jobs=jobs, tools=[{"name": "Die"}])
    lost = late(cell, f"{FIRST}; B1 setup M2 10 12; B1 process M2 12 15")
    assert (lost["waits for the tool Die, which is in use for A"], sum(lost.values())) == (10, 12)


def test_an_operator_who_is_not_in_is_named_and_a_later_step_says_so_in_short():
    crew = {"name": "Ann", "unavailable": [[0, 5], {"from": 6, "to": 8, "pause": True}]}
    cell = cell_of({"A": {"due": 5, "operations": [op("M2", 1), op("M1", 2, operator="Ann")]}}, crews=[crew])
    text = "A1 process M2 0 1; A2 process M1 5 6; A2 attend Ann 5 6; A2 process M1 8 9; A2 attend Ann 8 9"
    assert late(cell, text) == {
        "waits for an operator (Ann), while none is in": 4,
        "is paused at M1, while no operator is in": 2,
    }
    assert Delays(cell, plan(text)).reasons(cell.jobs[0]) == [Reason("queue", 4, "an operator")]


@pytest.mark.parametrize("name", CREWED)
def test_each_late_jobs_time_adds_up(name):
    found = explain_lateness(*reference_plan(name))
    assert found
    for one in found:
        assert sum(link.time for link in one.chain) == pytest.approx(one.complete - one.job.release)


@pytest.mark.parametrize("seed", seeds(25))
def test_what_is_told_of_a_random_plan_adds_up(seed):
    cell = random_crewed(seed, calendars=seed % 4 > 0, room=seed % 3 == 0)
    schedule, _ = dispatch_schedule(cell)
    for one in explain_lateness(cell, schedule):
        assert sum(link.time for link in one.chain) == pytest.approx(one.complete - one.job.release)
    attended = sum(row.activity == "attend" and row.end > row.start for row in schedule.activities)
    assert sum(len(sheet.rows) for sheet in floor_lists(cell, schedule).crews) == attended
    bars = [len(machine_gantt(cell, schedule, Look(crew_work=on))["datasets"]["bars"]) for on in (False, True)]
    assert bars[1] - bars[0] == attended
    for row in load_table(cell, planned_work(cell, schedule), "day").rows:
        assert all(work <= room + 1e-6 for work, room in zip(row.work, row.open, strict=True))
    assert all(dispatch_schedule(remedy.cell) for remedy in remedies(cell, schedule))


def test_a_crews_load_counts_people_against_those_who_are_in():
    cell, schedule = crewed_plan()
    cell = cell.replace(crews=[*cell.crews[:2], {"name": "Hands", "count": 2, "away": [[40, 50]]}])
    rows = {row.pool.name: (row.work, row.open) for row in load_table(cell, planned_work(cell, schedule), "hour").rows}
    assert rows == {"Presses": ([31], [120]), "Early": ([7], [7]), "Late": ([4], [51]), "Hands": ([8], [110])}
    asked = {row.pool.name: sum(row.work) for row in load_table(cell, work_by_due_dates(cell), "hour").rows}
    assert (asked["Hands"], asked["Early"] + asked["Late"]) == pytest.approx((8, 11))
    assert asked["Early"] < asked["Late"] / 100
    assert [(use.name, use.busy) for use in Shortages(cell, schedule).tool_use()] == [("Die", 20)]


def test_one_more_person_and_a_second_tool_are_tried():
    cell, schedule = crewed_plan()
    tried = dict(remedies(cell.replace(tools=[{"name": "Die", "away": [[50, 60]]}]), schedule))
    assert [crew.count for crew in tried["One more person in Early"].crews] == [2, 1, 1]
    [die] = tried["A second copy of Die"].tools
    assert (die.count, die.missing(die.away[0])) == (2, 1)


def test_the_crew_that_went_home_last_stays_on_for_overtime():
    def shift(name, ends, begins):
        return {"name": name, "skills": ["set"], "unavailable": [{"from": ends, "to": begins, "repeat": "daily"}]}

    cell = two_jobs([shift("Early", 480, 1440), shift("Late", 960, 1920)], setter="set")
    evening, noon = staffed(cell, [Overtime(("M1",), 960, 1080), Overtime(("M1",), 500, 600)])
    assert (evening.crews, noon.crews) == (("Late",), ())
    assert [crew.overtime for crew in with_extra_hours(cell, [evening]).crews] == [(), ((960, 1080),)]


def who_sets_up(cell):
    return [[crew.name for crew in cell.crews_with(machine.setter)] for machine in cell.machines]


def test_crews_work_only_where_they_were_added():
    cell = with_crew(two_jobs(), "Ann", 1, "setter", ["M1", "M2"])
    cell = with_crew(with_crew(cell, "Bob", 2, "setter", ["M2", "M3"]), "All", 1, "setter", ["M1", "M2", "M3"])
    assert who_sets_up(cell) == [["Ann", "All"], ["Ann", "Bob", "All"], ["Bob", "All"]]
    assert who_sets_up(without_crew(without_crew(cell, "All"), "Ann")) == [[], ["Bob"], ["Bob"]]
    assert without_crew(with_crew(two_jobs(), "Ann", 1, "operator", ["M1"]), "Ann") == two_jobs()
    with pytest.raises(InputError, match="'M1' is taken"):
        with_crew(cell, "M1", 1, None, [])
