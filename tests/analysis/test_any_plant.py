"""What holds for the plans of random cells that mix the plant's rules with all the others."""

import random

import pytest

from cellfront import InputError, check
from cellfront.analysis.disruptions import Disruptions, disrupted
from cellfront.analysis.knock_on import knock_on
from cellfront.analysis.lateness import explain_lateness
from cellfront.analysis.next_plan import next_plan
from cellfront.analysis.remedies import remedies
from cellfront.analysis.stays import places_needed
from cellfront.analysis.usage import energy_shares, time_shares
from cellfront.files.results_out.floor_lists import floor_lists
from cellfront.files.results_out.operation_list import operation_list
from cellfront.model.calendar import downtime
from cellfront.model.past import split_at
from cellfront.model.stress import stress
from cellfront.search.baseline import dispatch_schedule
from tests.strategies import random_plant
from tests.support import seeds


@pytest.fixture(scope="module", params=seeds(40))
def planned(request):
    seed = request.param
    cell = random_plant(seed, calendars=seed % 4 > 0, room=seed % 3 == 0)
    schedule, objectives = dispatch_schedule(cell)
    return cell, schedule, objectives, random.Random(seed).uniform(0, objectives.makespan)


def test_time_and_energy_add_up(planned):
    cell, schedule, objectives, _ = planned
    assert stress(cell, schedule, spread=0, runs=1).makespan["p50"] == pytest.approx(objectives.makespan)
    assert sum(share.amount for share in energy_shares(cell, schedule)) == pytest.approx(objectives.energy)
    total = sum(share.amount for share in time_shares(cell, schedule))
    assert total == pytest.approx(objectives.makespan * len(cell.resources))
    for late in explain_lateness(cell, schedule):
        assert sum(link.time for link in late.chain) == pytest.approx(late.complete - late.job.release)


def test_the_lists_have_every_operation_and_setup(planned):
    cell, schedule, *_ = planned
    sheet = operation_list(cell, schedule)
    setups = [row[sheet.header.index(f"Start of setup ({cell.time_unit})")] for row in sheet.rows]
    assert len(sheet.rows) == cell.operation_count
    lines = sum(len(each.rows) for each in floor_lists(cell, schedule).machines)
    assert lines == cell.operation_count + sum(start is not None for start in setups)


def test_the_plan_fits_the_room_that_it_is_said_to_need_and_every_remedy(planned):
    cell, schedule, *_ = planned
    needed = places_needed(cell, schedule)
    assert all(needed[m.name] <= m.buffer for m in cell.machines if m.buffer is not None)
    assert all(check(remedy.cell, schedule).feasible for remedy in remedies(cell, schedule))


def test_a_replan_after_late_material_overtime_and_a_breakdown_keeps_the_past(planned):
    cell, schedule, _, now = planned
    ahead = [row[:2] for row in schedule.activities if row.activity == "process" and row.step > 1]
    begun = {row[:2] for row in schedule.activities if row.is_operation and row.start < now}
    material = {step: now + 9 for step in ahead[-1:] if step not in begun}
    overtime = {resource.name: (now, now + 5) for resource in cell.resources[1:]}
    changed = disrupted(cell, Disruptions(down={"M1": (now, now + 2)}, material=material, overtime=overtime))
    past = split_at(changed, knock_on(cell, changed, schedule, now, {}).schedule, now)
    replanned, _ = dispatch_schedule(changed, past=past)
    assert set(past.rows) <= set(replanned.activities)
    assert all(row.start > now + 8.999 for row in replanned.activities if row.is_operation and row[:2] in material)


def test_work_goes_on_after_a_repair_that_began_before_now(planned):
    cell, schedule, _, now = planned
    changed = disrupted(cell, Disruptions(down={"M1": (0.7 * now, 0.7 * now + 2)}, going_on={"M1"}))
    past = split_at(changed, knock_on(cell, changed, schedule, now, {}).schedule, now)
    replanned, _ = dispatch_schedule(changed, past=past)
    assert check(changed, replanned, now=now).feasible
    if all(window.pause for window in cell.machines[0].unavailable):
        assert not any(row.activity == "aborted" for row in replanned.activities)


def test_the_next_plan_can_be_planned_and_keeps_the_calendar(planned):
    cell, schedule, objectives, now = planned
    try:
        following = next_plan(cell, split_at(cell, schedule, now)).cell
    except InputError as error:
        assert "nothing is left to plan" in str(error)
        return
    assert check(following, dispatch_schedule(following)[0]).feasible

    def is_down(one, resource, time):
        return any(start <= time < end for start, end in downtime(one, resource, time))

    for old, new in zip(cell.resources, following.resources, strict=True):
        for time in (objectives.makespan + 0.01 + hour for hour in range(30)):
            assert is_down(cell, old, time) == is_down(following, new, time - now)
