import csv
import random

import pytest

from cellfront import Instance, Schedule, check, read, read_schedule
from cellfront.files.schedule_csv import parse_schedule, schedule_csv
from cellfront.model.objectives import OBJECTIVES
from cellfront.model.past import split_at
from tests.support import EXAMPLES, ROOT

CELLS = ROOT / "benchmarks" / "cells"
with (CELLS / "reference.csv").open() as table:
    REFERENCES = {f"{row['cell']}.{row['objective']}": row for row in csv.DictReader(table)}
SMALL = [name for name in REFERENCES if name.startswith("small")]


def reference(name) -> tuple[Instance, Schedule]:
    return read(CELLS / f"{name.split('.')[0]}.json"), read_schedule(CELLS / f"{name}.csv")


def test_the_worked_example_with_a_pause():
    cell, schedule = read(EXAMPLES / "paused.json"), read_schedule(EXAMPLES / "paused.schedule.csv")
    report = check(cell, schedule)
    assert (report.violations, report.objectives) == ((), (22, 3.05, 3, 4, 19.44))
    cramped = cell.replace(machines=[cell.machines[0].model_copy(update={"buffer": 0})])
    [found] = check(cramped, schedule).violations
    assert found.message == "'M1' has no room for job 'B' at 17: it holds 1 job, and is taken by job 'A'"


@pytest.mark.parametrize("name", REFERENCES)
def test_reference_schedules_pass_at_their_values_in_any_order(name):
    cell, schedule = reference(name)
    rows = schedule.activities
    report = check(cell, Schedule(tuple(random.Random(1).sample(rows, len(rows)))))
    assert report.violations == ()
    assert report.objectives == pytest.approx([float(REFERENCES[name][key]) for key in OBJECTIVES], rel=1e-9)


@pytest.mark.parametrize(("name", "kind"), [("dual-gripper", "swap"), ("parking", "parking"), ("buffer1", "room")])
def test_a_cell_without_room_refuses_the_schedules_of_roomier_ones(name, kind):
    _, schedule = reference(f"small-{name}.makespan")
    assert kind in {found.kind for found in check(read(CELLS / "small-no-buffer.json"), schedule).violations}


def test_setups_and_holds_survive_the_file():
    cell, schedule = reference("small-orders-no-buffer.makespan")
    assert {"setup", "hold"} <= {row.activity for row in schedule.activities}
    assert parse_schedule(schedule_csv(cell, schedule).encode(), instance=cell) == schedule


@pytest.mark.parametrize("name", SMALL)
def test_a_schedule_split_at_any_time_joins_up_again(name):
    cell, schedule = reference(name)
    for now in range(0, 260, 11):
        past = split_at(cell, schedule, now)
        report = check(cell, Schedule(past.rows + past.planned, now))
        assert (report.violations, report.objectives) == ((), pytest.approx(check(cell, schedule).objectives))
