from cellfront.files.results_out.floor_lists import floor_lists
from cellfront.files.results_out.report import schedule_report
from tests.reference_plans import paused_plan, reference_plan


def lines(sheet, *columns):
    return [tuple(row[sheet.header.index(column)] for column in columns) for row in sheet.rows]


def test_a_dispatch_list_has_setups_quantities_labels_and_one_line_for_paused_work():
    cell, schedule = paused_plan()
    first, second = cell.to_dict()["jobs"]
    first["operations"][0]["label"] = "OP10"
    cell = cell.replace(start="2026-03-02T06:00", jobs=[{**first, "quantity": 40}, second])
    lists = floor_lists(cell, schedule)
    assert lines(lists.machines[0], "Task", "Job", "Step", "Quantity", "End (min)", "Duration (min)", "Note") == [
        ("Set up", "A", "OP10", None, 4, 4, ""),
        ("Run", "A", "OP10", 40, 17, 8, "paused 06:10 to 06:15; then waits 3 min"),
        ("Run", "B", 1, 1, 22, 5, ""),
    ]
    assert lines(lists.jobs, "Weight", "Start (min)", "Completion (min)", "Status")[0] == (2, 4, 20, "late")
    assert {("Tardiness", 4), ("Setup time", 4)} <= set(lines(lists.summary, "Item", "Value"))
    assert schedule_report(cell, schedule, "Plan", "<svg/>").count('<tr class="setup">') == 1


def test_a_dual_gripper_waits_swaps_and_parks():
    lists = floor_lists(*reference_plan("small-dual-parking.makespan"))
    assert [words for (words,) in lines(lists.robots[0], "Instruction")][5:12] == [
        "Go empty to M0.",
        "Pick J4 at M0, carry it to M2.",
        "Wait at M2 holding J4, then swap it for J3.",
        "Carry J3 to M0, park it and take J5.",
        "Carry J5 to M1, swap it for J6.",
        "Carry J6 to M0, park it and take J3.",
        "Carry J3 to M4, put it down.",
    ]
    assert lines(lists.machines[1], "Job", "Next")[0] == ("J3", "park at M0, then M4")


def test_a_single_gripper_puts_down_before_it_picks():
    lists = floor_lists(*reference_plan("small-orders-no-buffer.makespan"))
    sentences = [words for (words,) in lines(lists.robots[0], "Instruction")]
    assert sentences[7:9] == ["Pick J2 at M0, carry it to M4.", "Wait at M4 holding J2, then put it down."]
    assert not any("swap" in words for words in sentences)
