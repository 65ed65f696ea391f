import pytest

from cellfront.analysis.stays import blocking, buffer_peaks, places_needed, waits
from cellfront.analysis.usage import setups, time_shares
from cellfront.model.checker import check
from cellfront.model.instance import Instance
from cellfront.model.schedule import Activity, Schedule
from tests.reference_plans import SMALL, paused_plan, reference_plan, with_each


def test_a_pause_is_no_wait_and_cooling_is_its_own_kind():
    cell, schedule = paused_plan()
    assert waits(schedule, cell) == [("A", "M1", "cooling", 17, 20)]
    assert places_needed(cell, schedule)["M1"] == 1
    assert setups(cell, schedule) == (1, 4)


def test_a_job_in_a_gripper_or_parked_is_in_no_buffer():
    _, schedule = reference_plan("small-dual-parking.makespan")
    assert ("J3", "M0", "parked", 16, 18) in waits(schedule)
    assert not [wait for wait in waits(schedule) if wait.job == "J4" and wait.start < 28]
    assert buffer_peaks(schedule)["M0", "parked"] == 2


@pytest.mark.parametrize("name", SMALL)
def test_the_places_needed_are_the_fewest_that_the_checker_accepts(name):
    cell, schedule = reference_plan(name)

    def accepted(places):
        machines = [{**machine, "buffer": places[machine["name"]]} for machine in cell.to_dict()["machines"]]
        return check(cell.replace(machines=machines, rules={"parking": places["M0"]}), schedule).feasible

    needed = places_needed(cell, schedule)
    assert accepted(needed)
    assert not any(accepted({**needed, place: count - 1}) for place, count in needed.items() if count)


def test_a_full_machine_is_blocked_until_its_finished_job_leaves_but_not_while_it_is_down():
    cell = Instance.from_dict(
        {
            "robots": [],
            "machines": [{"name": "M1", "buffer": 0, "unavailable": [[5, 6]]}, {"name": "M2", "buffer": 0}],
            "jobs": [
                {"name": "A", "operations": [{"machines": {"M1": 2}, "setup": 1}, {"M2": 2}]},
                {"name": "B", "operations": [{"M2": 8}]},
            ],
        }
    )
    rows = [("A", 1, "setup", "M1", 0, 1), ("A", 1, "process", "M1", 1, 3), ("A", 2, "process", "M2", 8, 10)]
    schedule = Schedule(tuple(Activity(*r[:4], "", "", *r[4:]) for r in [*rows, ("B", 1, "process", "M2", 0, 8)]))
    assert blocking(cell, schedule) == [("A", "M1", "blocked", 3, 5), ("A", "M1", "blocked", 6, 8)]
    shares = {share.state: share.amount for share in time_shares(cell, schedule) if share.resource == "M1"}
    assert shares == {"process": 2, "setup": 1, "blocked": 4, "starved": 2, "down": 1}
    assert blocking(with_each(cell, "machines", buffer=1), schedule) == []


@pytest.mark.parametrize("name", SMALL)
def test_every_resources_states_fill_the_makespan(name):
    cell, schedule = reference_plan(name)
    shares, makespan = time_shares(cell, schedule), check(cell, schedule).objectives.makespan
    for resource in cell.resources:
        assert sum(share.amount for share in shares if share.resource == resource.name) == pytest.approx(makespan)
