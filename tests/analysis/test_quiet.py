from cellfront.analysis.quiet import quiet_stretches
from cellfront.model.instance import Instance
from cellfront.model.schedule import Activity, Schedule

STOPS = [{"from": 4, "to": 4.5, "repeat": "daily"}, {"from": 16, "to": 24, "repeat": "daily"}]
CELL = Instance.from_dict(
    {
        "time_unit": "h",
        "robots": [],
        "machines": [{"name": "Saw", "unavailable": STOPS}, {"name": "Mill", "unavailable": STOPS}, {"name": "Oven"}],
        "jobs": [{"name": "J", "operations": [{"Saw": 1}]}],
    }
)


def plan(*rows):
    return Schedule(tuple(Activity("J", 1, "process", machine, "", "", start, end) for machine, start, end in rows))


def test_nights_are_quiet_but_breaks_and_idle_working_hours_are_not():
    assert quiet_stretches(CELL, plan(("Saw", 0, 1), ("Saw", 49, 50))) == [(16, 24), (40, 48)]


def test_work_in_any_of_the_schedules_stays_in_view():
    assert quiet_stretches(CELL, plan(("Saw", 49, 50)), plan(("Oven", 15, 19), ("Oven", 39, 47))) == [(19, 24)]
