"""Lots, setups, families, weights, assemblies and room, as tables give them."""

import pytest

from cellfront.files.reading import Choices, read_files, read_path
from cellfront.resources import sample_paths
from tests.files.shop import CLEAN, EXAMPLES, csv_files, problems, read, settings

ROUTING = "part,step,machine,time,setup|Shaft,10,Lathe,2,15|Shaft,20,Mill,0.1,|Gear,10,Lathe,3,20"


def tables(answers=None, **texts):
    files = csv_files({name: text.replace("|", "\n") for name, text in texts.items()})
    return read_files(files, choices=Choices(settings=answers or {}))


def lots(reading):
    return [(job.name, job.quantity, *job.operations[0].values()) for job in reading.instance.jobs]


def doubted(reading):
    return [doubt.setting for doubt in reading.doubts]


def test_an_order_is_split_into_lots():
    reading = tables(operations=ROUTING, jobs="job,part,quantity,lot|A,Shaft,250,100|B,Shaft,30,all|C,Gear,2,")
    assert lots(reading) == [
        ("A-1", 100, 200), ("A-2", 100, 200), ("A-3", 50, 100), ("B", 30, 60), ("C-1", 1, 3), ("C-2", 1, 3),
    ]  # fmt: skip
    assert dict(reading.instance.jobs[3].operations[1]) == {"Mill": 3}
    assert reading.orders == 3 and not reading.doubts


def test_lots_of_one_step_share_a_family_and_steps_keep_their_numbers():
    a1, a2, b, c = tables(operations=ROUTING, jobs="job,part,qty|A,Shaft,2|B,Shaft,1|C,Gear,1").instance.jobs
    assert a1.family_at(1) == a2.family_at(1) == b.family_at(1) == "Shaft/10" != c.family_at(1)
    assert (a1.family_at(2), a1.operations[0].setup, a1.label_at(2)) == (None, 15, "20")


def test_orders_of_one_part_share_a_family_in_a_single_table():
    rows = "job,part,machine,time,setup|A,Pin,M1,1,5|B,Pin,M1,1,5|C,Nut,M1,1,5"
    assert [job.family_at(1) for job in tables(operations=rows).instance.jobs] == ["Pin/1", "Pin/1", "Nut/1"]


def test_step_numbers_alone_leave_a_cell_in_format_1():
    cell = tables(operations="job,step,machine,time|A,10,M1,5|A,20,M2,5").instance
    assert cell.format == 1 and cell.jobs[0].label_at(1) == "1"


def test_lots_keep_the_weight_wait_for_all_lots_and_pin_only_the_first():
    cell = tables(
        operations="part,machine,time,pinned,wait|Case,M1,1,0,30|Box,M2,1,,",
        jobs='job,part,quantity,lot size,weight,after|A,Case,4,2,3,|B,Case,1,5,,|C,Box,2,,,"A, b"',
    ).instance
    assert [(job.name, job.weight, job.operations[0].pinned) for job in cell.jobs[:2]] == [
        ("A-1", 3, 0),
        ("A-2", 3, None),
    ]
    assert cell.jobs[3].after == cell.jobs[4].after == ("A-1", "A-2", "B")
    assert cell.jobs[1].operations[0].wait == 30


@pytest.mark.parametrize(
    ("header", "answers", "made", "doubts"),
    [
        ("time", {}, [("A", 40, 2)], ["time_per"]),
        ("time", {"time_per": "order"}, [("A", 40, 2)], []),
        ("time", {"time_per": "piece"}, [("A", 40, 80)], []),
        ("time", {"time_per": "order", "lot": "30"}, [("A-1", 30, 1.5), ("A-2", 10, 0.5)], []),
        ("time (min/pc)", {}, [("A", 40, 80)], []),
        ("time (min/100 pcs)", {}, [("A", 40, 0.8)], []),
        ("minutes_per_unit", {}, [("A", 40, 80)], []),
        ("time per unit", {"lot": "25"}, [("A-1", 25, 50), ("A-2", 15, 30)], []),
    ],
)
def test_a_quantity_among_the_operations(header, answers, made, doubts):
    reading = tables(answers, operations=f"job,machine,{header},qty|A,M1,2,40")
    assert (lots(reading), doubted(reading)) == (made, doubts)


def test_a_later_steps_quantity_multiplies_only_a_time_per_piece():
    rows = "job,machine,time,qty|A,M1,2,1|A,M2,3,4"
    reading = tables(operations=rows)
    assert (reading.instance.jobs[0].operations[1], doubted(reading)) == ({"M2": 3}, ["time_per"])
    assert tables({"time_per": "piece"}, operations=rows).instance.jobs[0].operations[1] == {"M2": 12}


def test_a_lot_column_names_the_job_only_where_no_other_does():
    assert lots(tables(operations=ROUTING, jobs="lot,part,quantity|77,Gear,1")) == [("77", 1, 3)]
    assert lots(tables(operations=ROUTING, jobs="name,lot,part,quantity|A,4,Gear,4")) == [("A", 4, 12)]


def test_a_lot_above_the_quantity_may_be_a_lot_number():
    jobs = "job,part,quantity,lot|A,Gear,2,4711"
    reading = tables(operations=ROUTING, jobs=jobs)
    assert (lots(reading), doubted(reading)) == ([("A-1", 1, 3), ("A-2", 1, 3)], ["jobs.lot"])
    reading = tables({"jobs.lot": "lot"}, operations=ROUTING, jobs=jobs)
    assert (lots(reading), doubted(reading)) == ([("A", 2, 6)], [])


@pytest.mark.parametrize(
    ("jobs", "answers", "weights", "doubts"),
    [
        ("job,weight|J1,2.5|J2,", {}, [2.5, 1], []),
        ("job,weight (kg)|J1,2|J2,3", {}, [1, 1], ["jobs.weight (kg)"]),
        ("job,weight|J1,12.75|J2,3", {}, [1, 1], ["jobs.weight"]),
        ("job,weight|J1,500|J2,3", {"jobs.weight": "weight"}, [500, 3], []),
        ("job,priority|J1,1|J2,10", {}, [1, 1], ["priority"]),
        ("job,priority|J1,2|J2,2", {}, [1, 1], []),
        ("job,priority|J1,2|J2,10", {"priority": "lowest"}, [2, 1], []),
        ("job,priority|J1,2|J2,10", {"priority": "highest"}, [1, 2], []),
        ("job,priority|J1,High|J2,Low", {"priority": "highest"}, [2, 1], []),
    ],
)
def test_weights_and_priorities(jobs, answers, weights, doubts):
    reading = tables(answers, operations="job,machine,time|J1,M1,1|J2,M1,1", jobs=jobs)
    assert ([job.weight for job in reading.instance.jobs], doubted(reading)) == (weights, doubts)


def test_an_overdue_order_keeps_its_due_date():
    cell = read(jobs="job,due|J1,2026-03-01 06:00|J2,-30", settings=settings("start,2026-03-02 06:00")).instance
    assert [job.due for job in cell.jobs] == [-1440, -30] and cell.format == 2


def test_a_count_makes_copies_with_the_same_travel_times_and_downtime():
    cell = read(
        machines="machine,count,buffer|M1,2,0|M2,1,",
        operations="job,machine,time,setup|J1,M1,10,3|J2,M1-2,4,",
        unavailable="resource,from,to,pause|M1,5,6,yes|M1-2,8,9,",
    ).instance
    assert [(m.name, m.buffer, len(m.unavailable)) for m in cell.machines] == [
        ("M1-1", 0, 1),
        ("M1-2", 0, 2),
        ("M2", None, 0),
    ]
    assert [dict(job.operations[0]) for job in cell.jobs] == [{"M1-1": 10, "M1-2": 10}, {"M1-2": 4}]
    assert cell.travel["M1-2"] == {"M0": 2, "M1-1": 0, "M2": 1} and cell.machines[0].unavailable[0].pause


def test_room_and_a_window_for_all():
    cell = read(
        robots="robot,dual gripper|R1,yes", settings=settings("parking,2"), unavailable="resource,from,to|all,5,6"
    ).instance
    assert cell.robots[0].dual_gripper and cell.rules.parking == 2
    assert [len(resource.unavailable) for resource in cell.resources] == [1, 1, 1]


@pytest.mark.parametrize(
    "table",
    ["from,to,time|J1,J2,40|j2,J1,5", ",J1,J2|J1,-,40|J2,5,", "to \\ from (h),J1,J2|J1,,5 min|J2,40 min,"],
)
def test_changeovers_make_families_of_the_jobs_that_they_name(table):
    reading = read(changeovers=table)
    assert [m.changeovers for m in reading.instance.machines] == [{"J1": {"J2": 40}, "J2": {"J1": 5}}] * 2
    assert [job.family for job in reading.instance.jobs] == ["J1", "J2"] and not reading.doubts


@pytest.mark.parametrize(
    "table", ["from,to,time,machine|J1,J2,9,M2|J1,J2,4,", "machine,from,J1,J2|M2,J1,,9|,J1,,4|,J2,,"]
)
def test_a_changeover_for_one_machine_outranks_one_for_all(table):
    assert [m.changeovers for m in read(changeovers=table).instance.machines] == [{"J1": {"J2": 4}}, {"J1": {"J2": 9}}]


@pytest.mark.parametrize(("pair", "doubts"), [("Red,White", 0), ("Red,Green", 0), ("Red,Whitte", 1), ("Oak,Ash", 1)])
def test_changeovers_that_would_never_apply(pair, doubts):
    reading = read(changeovers=f"from,to,time|{pair},5", jobs="job,family|J1,red|J2,White")
    assert doubted(reading) == ["changeover_names"] * doubts


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"jobs": "job,after|J1,J2|J2,J1"}, "row 2, column B (after): 'J1' after 'J2' after 'J1' is a circle"),
        ({"jobs": "job,after|J1,|J2,J11"}, "row 3, column B (after): 'J11' is not among the jobs; did you mean 'J1'"),
        ({"jobs": "job,quantity,lot|J1,5,0"}, "row 2, column C (lot): 0 is no lot; use a whole number from 1 up"),
        ({"jobs": "job,quantity,lot|J1,5,some"}, "row 2, column C (lot): 'some' is no lot"),
        ({"jobs": "job,quantity|J1,12000"}, "row 2, column B (quantity): in lots of 1, this row takes the cell over"),
        ({"jobs": "job,weight|J1,-1"}, "row 2, column B (weight): '-1' is negative"),
        ({"changeovers": "from,to,time,machine|a,b,1,M11"}, "row 2, column D (machine): machine 'M11' is not among"),
        ({"changeovers": "from,to,time|a,b,1|a,b,2"}, "row 3, column C (time): this changeover has another time"),
        ({"machines": "machine,count|M1,0|M2,1"}, "row 2, column B (count): 0 is no count"),
        ({"machines": "machine,count|M1,500|M2,1"}, "row 2, column B (count): this takes the cell over the limit"),
        ({"machines": "machine,count|M1,2|M2,|M1-2,"}, "row 2, column B (count): a copy would be called 'M1-2'"),
        ({"machines": "machine,buffer|M1,1.5|M2,"}, "row 2, column B (buffer): 1.5 is no number of places"),
        ({"machines": "machine,buffer|M1,none|M2,"}, "row 2, column B (buffer): this may mean no room or no limit"),
        ({"robots": "robot,dual_gripper|R1,maybe"}, "row 2, column B (dual_gripper): 'maybe' is not known"),
        ({"operations": "job,step,machine,time,wait|J1,1,M1,1,5|J1,1,M2,1,6|J2,1,M1,1,"}, "another wait in row 2"),
        ({"settings": settings("lot,0")}, "row 6, column B (value): 0 is no whole number"),
        ({"settings": settings("time_per,day")}, "row 6, column B (value): 'day' is not known"),
        ({"settings": settings("parking,1"), "travel": None}, "only a robot can take a job to the station"),
    ],
)  # fmt: skip
def test_mistakes(changes, message):
    assert message in "\n".join(problems(**changes))


def test_settings_by_hand_outrank_the_table_and_apply_to_json():
    choices = Choices(settings={"energy_price": "2", "parking": "1"})
    expected = CLEAN.replace(energy_price=2, rules={"parking": 1})
    for name in ("two-jobs", "two-jobs.json"):
        assert read_path(EXAMPLES / name, choices=choices).instance == expected


def test_the_week_sample_reads_without_a_doubt():
    [path] = [path for path in sample_paths() if path.name == "machine-shop-week.xlsx"]
    reading = read_path(path)
    cell, assembly = reading.instance, reading.instance.jobs[-1]
    assert not reading.doubts and reading.orders == 41 and 200 <= cell.operation_count <= 260
    assert len(assembly.after) == 3 and assembly.label_at(2) == "20"
    assert all(window.pause for machine in cell.machines for window in machine.unavailable)
