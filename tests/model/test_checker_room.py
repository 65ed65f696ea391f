"""Buffers, grippers, holds and parking."""

import random

import pytest

from cellfront import Schedule, check
from tests.model.tiny import cell_of, faults, op, plan, rows_of

NO_BUFFER = {"buffer": 0}
ON_AND_IN = {"A": [op("M1", 3), op("M2", 1)], "B": [op("M1", 1)]}
A_ON_M1 = "A1 carry R1 M0 M1 0 1; A1 process M1 1 4;"
SWAP = (
    A_ON_M1 + "B1 empty R1 M1 M0 1 2; B1 carry R1 M0 M1 2 3; B1 hold R1 M1 3 4;"
    "A2 carry R1 M1 M2 4 5; B1 process M1 4 5; A2 process M2 5 6"
)


def test_a_swap_at_a_full_machine_needs_a_second_gripper():
    assert faults(cell_of(ON_AND_IN, 1, M1=NO_BUFFER, dual=True), SWAP) == set()
    assert faults(cell_of(ON_AND_IN, 1, M1={"buffer": 1}), SWAP) == set()
    [found] = check(cell_of(ON_AND_IN, 1, M1=NO_BUFFER), plan(SWAP)).violations
    assert (found.kind, found.resource, found.start) == ("swap", "M1", 4)
    assert "'R1' cannot put job 'B' down before it picks job 'A' up" in found.message


def test_two_robots_may_leave_and_fill_a_place_at_one_moment():
    cell = cell_of(ON_AND_IN, 2, M1=NO_BUFFER)
    rows = A_ON_M1 + "A2 carry R1 M1 M2 4 5; A2 process M2 5 6; B1 process M1 4 5;"
    assert faults(cell, rows + "B1 carry R2 M0 M1 3 4") == set()
    [found] = check(cell, plan(rows + "B1 carry R2 M0 M1 2 3")).violations
    assert found.message == "'M1' has no room for job 'B' at 3: it holds 1 job, and is taken by job 'A'"


def test_a_setup_takes_a_place_unless_its_job_has_stayed_on():
    rows = "A1 setup M1 0 2; A1 process M1 2 3; A2 setup M1 3 5; A2 process M1 5 6; A1 carry R1 M0 M1 0 1;"
    jobs = {"A": [op("M1", 1, setup=2), op("M1", 1, setup=2)]}
    assert faults(cell_of(jobs, 1, M1=NO_BUFFER), rows + "A1 hold R1 M1 1 2") == set()
    assert faults(cell_of(jobs, 1, M1={"buffer": 1}), rows) == set()
    [found] = check(cell_of(jobs, 1, M1=NO_BUFFER), plan(rows)).violations
    assert found.message.endswith("is taken by the setup for job 'A'")


def test_without_robots_a_finished_job_blocks_its_machine_but_jobs_may_trade_places():
    cell = cell_of({"A": [op("M1", 2), op("M2", 2)], "B": [op("M2", 3), op("M1", 2)]}, M1=NO_BUFFER, M2=NO_BUFFER)
    rows = "A1 process M1 0 2; B1 process M2 0 3; A2 process M2 3 5;"
    assert faults(cell, rows + "B2 process M1 3 5") == set()
    assert faults(cell, rows + "B2 process M1 4 6") == {"room"}


def test_an_operation_of_no_length_needs_a_place_too():
    cell = cell_of({"A": [op("M1", 2, wait=2)], "B": [op("M1", 0)]}, M1=NO_BUFFER)
    assert faults(cell, "A1 process M1 0 2; B1 process M1 3 3") == {"room"}
    assert faults(cell, "A1 process M1 0 2; B1 process M1 4 4") == set()
    assert faults(cell, "A1 process M1 0 2; B1 process M1 0 0") == set()


PARKERS = {"A": [op("M1", 1), op("M1", 1)], "B": [op("M2", 1), op("M3", 1)]}
A_PARKED = (
    "A1 carry R1 M0 M1 0 1; A1 process M1 1 2; A2 carry R1 M1 M0 2 3; A2 carry R1 M0 M1 9 10; A2 process M1 10 11;"
    "B1 carry R2 M0 M2 0 1; B1 process M2 1 2; B2 carry R2 M2 M0 4 5; B2 process M3 7 8;"
)


@pytest.mark.parametrize(
    ("parking", "onward", "kinds"),
    [
        (2, "B2 carry R2 M0 M3 6 7", set()),
        (1, "B2 carry R2 M0 M3 6 7", {"parking"}),
        (0, "B2 carry R2 M0 M3 6 7", {"parking"}),
        (1, "B2 carry R2 M0 M3 5 6", set()),
        (1, "B2 hold R2 M0 5 6; B2 carry R2 M0 M3 6 7", set()),
        (1, "B2 carry R1 M0 M3 5 6; A2 empty R1 M3 M0 6 7", {"parking"}),
    ],
)
def test_parking(parking, onward, kinds):
    assert faults(cell_of(PARKERS, 2, rules={"parking": parking}, M1=NO_BUFFER), A_PARKED + onward) == kinds


@pytest.mark.parametrize(
    ("hold", "kinds"),
    [
        ("A1 hold R1 M1 2 3; A1 hold R1 M1 3 4", set()),
        ("A1 hold R1 M0 0 1", set()),
        ("A2 hold R1 M1 5 6", set()),
        ("A1 hold R1 M1 3 4", {"hold"}),
        ("A1 hold R2 M1 2 3", {"hold"}),
        ("A1 hold R1 M1 M2 2 3", {"hold"}),
        ("A2 hold R1 M0 7 8", {"hold"}),
        ("A1 hold R1 M2 2 3", {"hold", "job-position"}),
        ("A1 hold R1 M1 2 4.5", {"precedence"}),
    ],
)
def test_holds(hold, kinds):
    cell = cell_of({"A": [op("M1", 1)]}, 2, rules={"last_carry": True})
    assert faults(cell, "A1 carry R1 M0 M1 1 2; A1 process M1 4 5; A2 carry R1 M1 M0 6 7;" + hold) == kinds


def test_a_hold_is_idle_time_and_may_lie_in_downtime():
    robot = {"name": "R1", "loaded_kw": 60, "idle_kw": 6, "unavailable": [{"from": 2, "to": 4, "off": True}]}
    cell = cell_of({"A": [op("M1", 1)]}, 1).replace(robots=[robot])
    report = check(cell, plan("A1 carry R1 M0 M1 0 1; A1 hold R1 M1 1 5; A1 process M1 5 6"))
    assert (report.violations, report.objectives.energy) == ((), (60 + 3 * 6) / 60)


def test_a_robot_that_holds_a_job_cannot_move_another_even_in_no_time():
    cell = cell_of({"A": [op("M1", 1)], "B": [op("M2", 1)]}, 1, trip=0)
    rows = "A1 hold R1 M0 0 1; A1 hold R1 M0 1 2; A1 carry R1 M0 M1 2 2; A1 process M1 2 3; B1 process M2 1 2;"
    assert "gripper" in faults(cell, rows + "B1 carry R1 M0 M2 1 1; A1 empty R1 M2 M0 1 1")


def test_many_jobs_pass_one_place_in_one_instant_whatever_the_order_of_rows():
    names = "ABCDEFGHIJKL"
    cell = cell_of({name: [op("M1", 0)] for name in names}, 2, trip=0, rules={"last_carry": True}, M1=NO_BUFFER)
    one = "{0}1 carry R{1} M0 M1 0 0; {0}1 process M1 0 0; {0}2 carry R{1} M1 M0 0 0;"
    rows = rows_of("".join(one.format(name, 1 + index % 2) for index, name in enumerate(names)))
    for seed in range(10):
        assert check(cell, Schedule(tuple(random.Random(seed).sample(rows, len(rows))))).violations == ()


def test_trips_of_no_length_do_not_excuse_a_swap_that_no_order_allows():
    jobs = {"A": [op("M1", 1), op("M2", 1)], "B": [op("M2", 1), op("M1", 1)]}
    rows = (
        "A1 carry R1 M0 M1 0 0; B1 empty R1 M1 M0 0 0; B1 carry R1 M0 M2 0 0; A1 process M1 0 1; B1 process M2 0 1;"
        "B2 carry R1 M2 M1 1 1; A2 carry R1 M1 M2 1 1; A2 process M2 1 2; B2 process M1 1 2"
    )
    assert faults(cell_of(jobs, 1, trip=0, M1=NO_BUFFER, M2=NO_BUFFER), rows) == {"swap"}
    assert faults(cell_of(jobs, 1, trip=0, M1=NO_BUFFER, M2=NO_BUFFER, dual=True), rows) == set()


def test_one_jobs_setups_on_two_machines_do_not_wait_for_each_other():
    jobs = {"A": [op("M2", 0, setup=1), op("M1", 1, setup=1)], "B": [op("M1", 1), op("M3", 1)]}
    rows = (
        "B1 carry R1 M0 M1 0 0; B1 process M1 0 1; A1 empty R1 M1 M0 0 0; A1 setup M2 0 1; A1 hold R1 M0 0 1;"
        "A1 carry R1 M0 M2 1 1; A1 process M2 1 1; B2 empty R1 M2 M1 1 1; B2 carry R1 M1 M3 1 1; B2 process M3 1 2;"
        "A2 setup M1 1 2; A2 empty R1 M3 M2 2 2; A2 carry R1 M2 M1 2 2; A2 process M1 2 3"
    )
    assert faults(cell_of(jobs, 1, trip=0, M1=NO_BUFFER, M2=NO_BUFFER), rows) == set()
