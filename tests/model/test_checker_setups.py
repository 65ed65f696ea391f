"""Setups, pauses, waits, pins and jobs that wait for others."""

import pytest

from cellfront import check
from cellfront.model.calendar import downtime
from cellfront.model.objectives import completions
from tests.model.tiny import PAUSE, cell_of, faults, op, plan


def two_families(first="x", second="y", time=5, **machine):
    jobs = {"A": [op("M1", time, setup=2, family=first)], "B": [op("M1", time, setup=3, family=second)]}
    return cell_of(jobs, M1=machine)


A = "A1 setup M1 0 2; A1 process M1 2 7;"


@pytest.mark.parametrize(
    ("cell", "rows", "kinds"),
    [
        (two_families(), A + "B1 setup M1 8 11; B1 process M1 20 25", set()),
        (two_families(), A + "B1 process M1 20 25", {"missing-setup"}),
        (two_families(), A + "B1 setup M1 7 9; B1 process M1 20 25", {"setup-time"}),
        (two_families(), A + "B1 setup M1 6 9; B1 process M1 20 25", {"overlap"}),
        (
            two_families(),
            A + "B1 process M1 7 12; B1 setup M1 12 15",
            {"missing-setup", "needless-setup", "stray-setup"},
        ),
        (two_families(), A + "B1 setup M2 7 10; B1 process M1 20 25", {"wrong-machine", "missing-setup"}),
        (two_families(second="x"), A + "B1 process M1 7 12", set()),
        (two_families(second="x"), A + "B1 setup M1 7 10; B1 process M1 10 15", {"needless-setup"}),
        (two_families(None, None), A + "B1 process M1 7 12", {"missing-setup"}),
        (two_families(second="x", family="x"), "A1 process M1 0 5; B1 process M1 5 10", set()),
        (two_families(changeovers={"x": {"y": 9}}), A + "B1 setup M1 7 16; B1 process M1 16 21", set()),
        (two_families(changeovers={"x": {"y": 0}}), A + "B1 process M1 7 12", set()),
        (two_families(changeovers={"y": {"x": 9}}), A + "B1 setup M1 7 16; B1 process M1 16 21", {"setup-time"}),
        (two_families(second="x", changeovers={"x": {"x": 1}}), A + "B1 process M1 7 12", {"missing-setup"}),
        (two_families(unavailable=[[8, 9]]), A + "B1 setup M1 7 10; B1 process M1 10 15", {"unavailable"}),
        (
            two_families(unavailable=[PAUSE]),
            A + "B1 setup M1 8 10; B1 setup M1 15 16; B1 process M1 16 21",
            set(),
        ),
        (two_families(), A + "B1 setup M1 8 10; B1 setup M1 15 16; B1 process M1 16 21", {"pause"}),
        (
            two_families(unavailable=[[10, 15]]),
            A + "B1 setup M1 8 10; B1 setup M1 15 16; B1 process M1 16 21",
            {"setup-time"},
        ),
    ],
)
def test_setups(cell, rows, kinds):
    assert faults(cell, rows) == kinds


def test_a_setup_may_come_before_its_jobs_release():
    cell = cell_of({"A": {"release": 9, "operations": [op("M1", 1, setup=2)]}})
    assert faults(cell, "A1 setup M1 0 2; A1 process M1 9 10") == set()


def test_operations_of_no_length_take_the_order_that_needs_no_setup():
    rows = "A1 process M1 0 0; B1 process M1 0 0"
    assert faults(two_families(time=0, family="y", changeovers={"y": {"x": 0}}), rows) == set()
    assert faults(two_families(time=0, family="y"), rows) == {"missing-setup"}


@pytest.mark.parametrize(
    ("windows", "second_piece", "kinds"),
    [
        ([PAUSE], "15 17", set()),
        ([PAUSE, {"from": 15, "to": 18, "pause": True}], "18 20", set()),
        ([PAUSE], "15 18", {"duration"}),
        ([PAUSE], "16 18", {"pause"}),
        ([PAUSE], "14 16", {"unavailable"}),
        ([[10, 15]], "15 17", {"pause"}),
        ([PAUSE, [12, 13]], "15 17", {"pause"}),
        ([PAUSE, [15, 16]], "16 18", {"pause"}),
        ([], "10 12", {"pause"}),
    ],
)
def test_pauses(windows, second_piece, kinds):
    cell = cell_of({"A": [op("M1", 8)]}, M1={"unavailable": windows})
    assert faults(cell, f"A1 process M1 4 10; A1 process M1 {second_piece}") == kinds


def test_pieces_stay_on_one_machine():
    cell = cell_of({"A": [{"M1": 8, "M2": 8}]}, M1={"unavailable": [PAUSE]})
    assert faults(cell, "A1 process M1 4 10; A1 process M2 15 17") == {"duplicate", "duration"}


def test_hard_windows_are_those_without_a_pause():
    cell = cell_of({"A": [op("M1", 1)]}, M1={"unavailable": [PAUSE, [12, 20]]})
    assert downtime(cell, cell.machines[0], 99) == [(10, 20)]
    assert downtime(cell, cell.machines[0], 99, hard_only=True) == [(12, 20)]


def test_a_wait_holds_the_job_but_not_the_machine():
    cell = cell_of({"A": [op("M1", 2, wait=3), op("M2", 1, wait=4)], "B": [op("M1", 2)]})
    rows = "A1 process M1 0 2; B1 process M1 2 4; A2 process M2 {} {}"
    assert faults(cell, rows.format(5, 6)) == set()
    assert faults(cell, rows.format(4, 5)) == {"wait"}
    assert completions(plan(rows.format(5, 6)), cell) == {"A": 10, "B": 4}


def test_a_wait_delays_the_carry_home_and_is_not_counted_twice():
    cell = cell_of({"A": [op("M1", 2, wait=3)]}, 1, rules={"last_carry": True})
    rows = "A1 carry R1 M0 M1 0 1; A1 process M1 1 3;"
    assert faults(cell, rows + "A2 hold R1 M1 5 6; A2 carry R1 M1 M0 6 7") == {"wait"}
    report = check(cell, plan(rows + "A2 carry R1 M1 M0 6 7"))
    assert (report.violations, report.objectives.makespan) == ((), 7)


def test_a_job_starts_after_the_others_are_complete_but_its_setup_need_not():
    cell = cell_of({"A": [op("M1", 2, wait=3)], "B": {"after": ["A"], "operations": [op("M2", 1, setup=1)]}})
    rows = "A1 process M1 0 2; B1 setup M2 0 1;"
    assert faults(cell, rows + "B1 process M2 5 6") == set()
    [found] = check(cell, plan(rows + "B1 process M2 4 5")).violations
    assert found.kind == "after"
    assert found.message.endswith("starts before job 'A' is complete at 5")


def test_a_pin_holds_unless_the_operation_began_before_the_replan():
    cell = cell_of({"A": [op("M1", 2, pinned=5)]})
    assert faults(cell, "A1 process M1 5 7") == faults(cell, "A1 process M1 3 5", 4) == set()
    assert faults(cell, "A1 process M1 3 5") == faults(cell, "A1 process M1 6 8", 4) == {"pinned"}


def test_weights_multiply_tardiness_alone_from_a_due_date_that_may_be_past():
    late, early = {"due": -10, "weight": 3}, {"due": 9, "weight": 5}
    cell = cell_of({"A": {**late, "operations": [op("M1", 2)]}, "B": {**early, "operations": [op("M2", 2)]}})
    objectives = check(cell, plan("A1 process M1 0 2; B1 process M2 0 2")).objectives
    assert (objectives.tardiness, objectives.earliness) == (36, 7)


def test_prices_repeat_until_a_last_wait_is_over():
    cell = cell_of({"A": [op("M1", 1, wait=47)]}, rules={"idle": "horizon"}, M2={"idle_kw": 1})
    cell = cell.replace(
        time_unit="h", tariff=[{"from": 0, "price": 1}, {"from": 12, "price": 3}], tariff_repeat="daily"
    )
    assert check(cell, plan("A1 process M1 0 1")).objectives.cost == 2 * (12 + 36)
