import pytest

from cellfront import InputError
from cellfront.model.changes import changed_operations, count_changes
from cellfront.model.past import past_from, split_at
from tests.model.test_checker_room import NO_BUFFER, ON_AND_IN, SWAP
from tests.model.tiny import PAUSE, cell_of, faults, op, plan, rows_of

JOBS = {"A": [op("M1", 8, setup=4, family="x")], "B": [op("M1", 5, setup=3, family="y")]}
RUNNING = plan("A1 setup M1 0 4; A1 process M1 4 10; A1 process M1 15 17; B1 setup M1 17 20; B1 process M1 20 25")


def down(*windows, **machine):
    return cell_of(JOBS, M1={"unavailable": windows, **machine})


def pause(start, end):
    return {"from": start, "to": end, "pause": True}


@pytest.mark.parametrize(
    ("windows", "now", "rows"),
    [
        ([PAUSE], 5, "A1 process M1 4 10; A1 process M1 15 17"),
        ([PAUSE], 12, "A1 process M1 4 10; A1 process M1 15 17"),
        ([PAUSE, pause(6, 7)], 5, "A1 process M1 4 6; A1 process M1 7 10; A1 process M1 15 18"),
        ([pause(10, 20)], 12, "A1 process M1 4 10; A1 process M1 20 22"),
        ([pause(10, 11)], 12, "A1 process M1 4 10; A1 process M1 12 14"),
        ([], 5, "A1 process M1 4 12"),
        ([PAUSE, [8, 9]], 8, "A1 aborted M1 4 8"),
        ([PAUSE, [11, 12]], 13, "A1 aborted M1 4 10"),
        ([PAUSE, [13, 14]], 12, "A1 aborted M1 4 10"),
        ([PAUSE, [16, 30]], 12, "A1 aborted M1 4 10; A1 aborted M1 15 16"),
        ([PAUSE, [16, 30]], 16.5, "A1 aborted M1 4 10; A1 aborted M1 15 16"),
        ([pause(10, None)], 5, "A1 aborted M1 4 10"),
    ],
)
def test_work_under_way_pauses_or_is_cut(windows, now, rows):
    past = split_at(down(*windows), RUNNING, now)
    assert past.rows == rows_of("A1 setup M1 0 4;" + rows)
    assert (past.families["M1"], past.prepared) == ("x", {})
    assert [row.job for row in past.planned] == ["A"] * ("aborted" in rows) + ["B", "B"]


def test_a_setup_that_goes_on_prepares_its_operation_but_another_may_go_next():
    cell = down(PAUSE, pause(2, 3), changeovers={"x": {"x": 1}})
    past = split_at(cell, RUNNING, 1)
    setup = "A1 setup M1 0 2; A1 setup M1 3 5;"
    assert (past.rows, past.families["M1"], past.prepared) == (rows_of(setup), "x", {"M1": ("A", 1)})
    assert past_from(cell, 1, past.rows, past.planned) == past
    assert faults(cell, setup + "A1 process M1 15 23; B1 setup M1 23 26; B1 process M1 26 31", 1) == set()
    other_first = setup + "B1 setup M1 5 8; B1 process M1 15 20; A1 setup M1 20 24; A1 process M1 24 32"
    assert (faults(cell, other_first, 1), faults(cell, other_first)) == (set(), {"stray-setup"})


def test_a_cut_setup_leaves_no_family_until_its_downtime_is_called_off():
    cell = down(PAUSE, [3, 15], family="y")
    past = split_at(cell, RUNNING, 1)
    assert (past.rows, past.families["M1"], past.prepared) == (rows_of("A1 setup M1 0 3"), None, {})
    rest = "A1 setup M1 0 3; B1 process M1 18 23; A1 setup M1 23 27; A1 process M1 27 35;"
    assert faults(cell, rest, 1, now=1) == {"missing-setup"}
    assert faults(cell, rest + "B1 setup M1 15 18", 1) == set()
    assert split_at(down(PAUSE), plan(rest + "B1 setup M1 15 18", 1), 2).rows == rows_of("A1 setup M1 0 4")


def test_an_operation_done_again_takes_its_setup_by_the_usual_rule_and_in_its_own_place():
    rows = "A1 setup M1 0 2; A1 aborted M1 2 3; A1 process M1 7 11;"
    machine = {"unavailable": [[3, 5]], **NO_BUFFER}
    plain, in_family = (cell_of({"A": [op("M1", 4, setup=2, family=family)]}, M1=machine) for family in (None, "x"))
    assert faults(in_family, rows, 3) == faults(plain, rows + "A1 setup M1 5 7", 3) == set()
    assert faults(plain, rows, 3) == {"missing-setup"}


def test_a_job_that_was_only_set_up_for_can_be_cancelled():
    past = split_at(cell_of({"B": JOBS["B"]}), RUNNING, 4)
    assert (past.rows, past.families["M1"], past.prepared) == (rows_of("A1 setup M1 0 4"), None, {})


@pytest.mark.parametrize(
    ("now", "held"), [(2, None), (2.5, "B"), (3, "B"), (3.5, "B"), (4, "B"), (4.5, "A"), (6, None)]
)
def test_a_job_may_still_be_in_the_gripper(now, held):
    past = split_at(cell_of(ON_AND_IN, 1, M1=NO_BUFFER, dual=True), plan(SWAP), now)
    assert past.in_gripper.get("R1") == held
    assert all(row.end <= now for row in past.rows if row.activity == "hold")


def test_room_that_the_past_needed_cannot_be_taken_away():
    with pytest.raises(InputError, match=r"contradicts what happened before 5: .*second gripper"):
        split_at(cell_of(ON_AND_IN, 1, M1=NO_BUFFER), plan(SWAP), 5)


@pytest.mark.parametrize(
    ("on_m1", "on_m2", "changed"),
    [("BCD", "", ""), ("BNCD", "", ""), ("CD", "", ""), ("BD", "C", "C"), ("BDC", "", "CD"), ("CBD", "", "BCD")],
)
def test_changes_are_other_machines_and_other_predecessors(on_m1, on_m2, changed):
    def in_turn(machine, jobs, first):
        return "".join(f"{job}1 process {machine} {at} {at + 1};" for at, job in enumerate(jobs, first))

    cell = cell_of({name: [{"M1": 1, "M2": 1}] for name in "ABCDN"})
    past = split_at(cell, plan(in_turn("M1", "ABCD", 0)), 0.5)
    new = plan(in_turn("M1", "A", 0) + in_turn("M1", on_m1, 10) + in_turn("M2", on_m2, 10))
    assert changed_operations(past, new) == {(job, 1) for job in changed}
    assert count_changes(past, new) == len(changed)


def test_a_jobs_last_past_row_says_where_it_is():
    cell = cell_of({"A": [op("M1", 1), op("M2", 1)]}, 1, trip=0, rules={"parking": 1})
    rows = "A1 carry R1 M0 M1 0 0; A1 process M1 0 1; A2 carry R1 M0 M2 1 1; A2 carry R1 M1 M0 1 1; A2 process M2 5 6"
    assert split_at(cell, plan(rows), 2).rows[-1].destination == "M2"


def test_a_replan_may_park_a_job_whose_setup_began_while_it_stayed_on():
    cell = cell_of({"A": [op("M1", 1), op("M1", 1, setup=4)]}, 1, rules={"parking": 1}, M1=NO_BUFFER)
    rows = "A1 carry R1 M0 M1 0 1; A1 process M1 1 2; A2 setup M1 2 6; A2 carry R1 M1 M0 3 4; A2 process M1 6 7;"
    assert faults(cell, rows + "A2 carry R1 M0 M1 5 6", 3) == set()
    assert faults(cell, rows + "A2 carry R1 M0 M1 4 5", 3) == faults(cell, rows + "A2 carry R1 M0 M1 5 6") == {"room"}
