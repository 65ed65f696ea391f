import pytest

from cellfront.analysis.remedies import clear_gain, remedies
from cellfront.model.checker import check
from tests.reference_plans import SMALL, paused_plan, reference_plan


def test_a_cell_without_room_tries_its_most_blocked_machines_first():
    cell, schedule = reference_plan("small-orders-no-buffer.makespan")
    found = dict(remedies(cell, schedule))
    assert list(found) == [
        "Another place at M4",
        "Another place at M3",
        "A dual gripper",
        "2 parking places at M0",
        "Another robot",
        "A copy of M1",
    ]
    assert [machine.buffer for machine in found["Another place at M3"].machines] == [0, 0, 1, 0]
    copied = found["A copy of M1"]
    assert copied.name == "small-orders-no-buffer, with a copy of M1"
    assert copied.machines[-1] == cell.machines[0].model_copy(update={"name": "M1 copy"})
    assert copied.jobs[0].operations[0] == cell.jobs[0].operations[0].replace(machines={"M1": 23, "M1 copy": 23})
    assert [copied.trip_time("M1 copy", place, loaded=True) for place in ("M1", "M3")] == [1, 2]


def test_only_what_can_matter_is_tried(two_jobs, worked_schedule):
    assert [remedy.title for remedy in remedies(two_jobs, worked_schedule)] == ["Another robot", "A copy of M1"]
    assert [remedy.title for remedy in remedies(*paused_plan())] == ["A copy of M1"]


@pytest.mark.parametrize("name", [name for name in SMALL if name.endswith("makespan")])
def test_the_plan_in_hand_stays_feasible_in_every_changed_cell(name):
    cell, schedule = reference_plan(name)
    assert {check(remedy.cell, schedule).feasible for remedy in remedies(cell, schedule)} == {True}


@pytest.mark.parametrize(
    ("changed", "unchanged", "gain"),
    [(80, [90, 92], 10), (90, [90, 100], 0), (85, [90, 100], 0), (99.5, [100, 100], 0), (0, [0, 0], 0), (0, [3, 3], 3)],
)
def test_a_gain_counts_from_the_unchanged_cells_best_and_must_exceed_chance(changed, unchanged, gain):
    assert clear_gain(changed, unchanged) == gain


def test_what_the_front_already_reaches_is_no_gain():
    assert [clear_gain(changed, [100, 100], known=90) for changed in (90, 85)] == [0, 5]
