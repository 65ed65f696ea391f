import random
from copy import deepcopy

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cellfront import Activity, InputError, Schedule, Settings, check, read, replan, solve
from cellfront.model.past import split_at
from cellfront.search.repair import plain_repair
from cellfront.search.timing.decoder import evaluate
from cellfront.search.timing.rows import decode
from cellfront.search.timing.shop import build_shop
from cellfront.search.timing.values import VIOLATION
from tests.search.test_decoder import any_genomes, assert_checker_agrees
from tests.strategies import edited, random_cell, random_plant, random_shop, with_downtime
from tests.support import DATA, cases, seeds

QUICK = Settings(generations=3, population=8)


def started(schedule, now):
    return sorted(row for row in schedule.activities if row.start < now - 1e-6)


def disrupt(cell, schedule, now, rng):
    """A breakdown after now, a rush job, and a job cancelled if one has not started."""
    begun = {row.job for row in started(schedule, now) if row.activity != "empty"}

    def edit(document):
        begins = now + rng.choice([0, 1.5])
        rng.choice(document["machines"] + document["robots"])["unavailable"].append([begins, begins + 5])
        waiting = [job for job in document["jobs"] if job["name"] not in begun]
        rush = {**deepcopy(rng.choice(document["jobs"])), "name": f"Rush {rng.random()}", "due": now + 5}
        rush["operations"][0].pop("running_on", None)
        document["jobs"].append(rush)
        if waiting:
            document["jobs"].remove(waiting[0])
            for job in document["jobs"]:
                job["after"] = [name for name in job.get("after", ()) if name != waiting[0]["name"]]

    return edited(cell, edit)


@settings(max_examples=cases(120))
@given(st.integers(0, 10**6))
def test_every_replanned_genome_is_feasible_and_keeps_the_past(seed):
    rng, cell = random.Random(seed), random_cell(seed, calendars=True)
    shop = build_shop(cell)
    schedule, now = decode(cell, shop, any_genomes(shop, seed)[0]), 0
    for _ in range(2):
        now += rng.choice([rng.randint(0, 15), rng.uniform(0, 15)])
        cell = disrupt(cell, schedule, now, rng)
        past = split_at(cell, schedule, now)
        shop, before = build_shop(cell, past), started(schedule, now)
        genomes = any_genomes(shop, seed, 3)
        for genome, values in zip(genomes, evaluate(shop, genomes), strict=True):
            schedule = decode(cell, shop, genome, past)
            report = check(cell, schedule, now=now)
            assert report.violations == check(cell, schedule).violations == ()
            assert report.objectives == pytest.approx(values[:5].tolist(), rel=1e-8, abs=1e-6)
            for new in set(started(schedule, now)) ^ set(before):
                assert new.activity in ("aborted", "process")
                assert new.end >= now - 1e-6


def assert_replans_keep_the_past(cell, seed, change):
    rng, shop = random.Random(seed), build_shop(cell)
    schedule, now = decode(cell, shop, any_genomes(shop, seed)[0]), 0
    for _ in range(2):
        now += rng.choice([rng.randint(0, 15), rng.uniform(0, 15)])
        over = {row for row in schedule.activities if row.end < now - 1e-6 and row.activity != "process"}
        cell = change(cell, schedule, now, rng)
        shop = build_shop(cell, past := split_at(cell, schedule, now))
        genome, repair = plain_repair(cell, shop, past)
        # The jobs may stand so that only some orders get them out. The old one does.
        genomes = np.vstack([any_genomes(shop, seed, 2), genome])
        schedule = assert_checker_agrees(cell, shop, genomes[evaluate(shop, genomes)[:, VIOLATION] == 0], past)
        assert over <= set(past.rows) <= set(schedule.activities) & set(repair.activities)


@settings(max_examples=cases(300))
@given(st.integers(0, 10**6), st.booleans(), st.booleans(), st.sampled_from([random_shop, random_plant]))
def test_a_shop_is_replanned_from_where_its_jobs_and_setups_are(seed, calendars, room, make):
    assert_replans_keep_the_past(make(seed, calendars=calendars, room=room, jobs=5), seed, disrupt)


@pytest.mark.parametrize("preset", ["paper", "strong"])
def test_with_nothing_changed_the_running_plan_is_on_the_front(preset):
    cell = read(DATA / "gearbox-line.json")
    running = list(solve(cell, QUICK).schedules.values())[-1]
    result = replan(cell, running, 30, QUICK.replace(preset=preset))
    assert set(result.schedules[result.plain_repair].activities) == set(running.activities)
    assert result.changes[result.plain_repair] == 0


def test_the_plain_repair_moves_times_only_as_far_as_needed_and_fits_a_rush_job_in(two_jobs, worked_schedule):
    rush = {"name": "Rush", "due": 0, "operations": [{"M2": 1}]}
    cell = with_downtime(two_jobs.replace(jobs=[*two_jobs.jobs, rush]), M1=[[13, 18]])
    result = replan(cell, worked_schedule, 1, QUICK)
    old, new = (
        {row[:2]: row for row in schedule.activities if row.activity == "process"}
        for schedule in (worked_schedule, result.schedules[result.plain_repair])
    )
    assert result.changes[result.plain_repair] == 0
    assert all(new[step].resource == row.resource and new[step].start >= row.start for step, row in old.items())
    assert new["J1", 1] == old["J1", 1]
    assert new["Rush", 1].start < new["J1", 2].start


def test_a_job_that_a_breakdown_traps_for_good_is_named_with_its_machine(two_jobs, worked_schedule):
    with pytest.raises(InputError, match=r"job 'J1', step 1 .* trapped at 'M1'"):
        replan(with_downtime(two_jobs, M1=[[8, None]]), worked_schedule, 8, QUICK)


@pytest.mark.parametrize("preset", ["paper", "strong"])
def test_whole_replans_of_random_cells(preset):
    for seed in seeds(15):
        rng, cell = random.Random(seed), random_cell(seed, calendars=True)
        schedule, now = solve(cell, QUICK.replace(preset="paper")).schedules["S1"], rng.uniform(0, 25)
        cell = disrupt(cell, schedule, now, rng)
        for new in replan(cell, schedule, now, QUICK.replace(preset=preset)).schedules.values():
            assert {row[:2] + row[3:7] for row in started(new, now)} == {r[:2] + r[3:7] for r in started(schedule, now)}


def test_a_cut_operation_is_aborted_and_done_again_in_full(two_jobs, worked_schedule):
    cell = with_downtime(two_jobs, M1=[[8, 14]])
    result = replan(cell, worked_schedule, 9, QUICK.replace(objectives="makespan"))
    rows = [row for row in result.schedules["S1"].activities if row.resource == "M1"]
    assert rows[:2] == [
        Activity("J1", 1, "aborted", "M1", "", "", 2, 8),
        Activity("J1", 1, "process", "M1", "", "", 14, 24),
    ]
    # M1 is busy for 6 + 10 + 4 minutes at 60 an hour, and M2 for 14 at 30.
    objectives = result.front[0].objectives
    assert objectives.cost - 0.8 * objectives.energy == pytest.approx(27)


def test_a_job_is_carried_off_a_machine_that_is_down(two_jobs, worked_schedule):
    def edit(document):
        document["jobs"][0]["operations"][0]["M2"] = 12
        document["jobs"][1]["operations"][1]["M2"] = 5

    cell = with_downtime(edited(two_jobs, edit), M1=[[8, None]])
    for schedule in replan(cell, worked_schedule, 8, QUICK).schedules.values():
        carries = [row[4:6] for row in schedule.activities if row[:3] == ("J1", 1, "carry")]
        assert carries == [("M0", "M1"), ("M1", "M2")]


def test_a_carry_under_way_finishes_although_its_robot_goes_down(two_jobs, worked_schedule):
    schedule = replan(with_downtime(two_jobs, R1=[[5, 30]]), worked_schedule, 5, QUICK).schedules["S1"]
    trips = [row for row in schedule.activities if row.is_trip]
    assert trips[2] == Activity("J2", 1, "carry", "R1", "M0", "M2", 4, 7)
    assert trips[3].start == 30


def test_real_times_are_kept_and_the_rest_follows_them(two_jobs, worked_schedule):
    rows = [row._replace(end=19) if row[:3] == ("J1", 1, "process") else row for row in worked_schedule.activities]
    schedule = replan(two_jobs, Schedule(tuple(rows)), 10, QUICK).schedules["S1"]
    assert Activity("J1", 1, "process", "M1", "", "", 2, 19) in schedule.activities
    assert check(two_jobs, schedule, now=10).feasible


@pytest.mark.parametrize("window", [[12, 14], {"from": 11, "to": 14, "repeat": "daily"}])
def test_finished_work_that_ran_into_a_break_is_not_done_again(two_jobs, worked_schedule, window):
    overran = Activity("J1", 1, "process", "M1", "", "", 2, 13)
    cell, running = with_downtime(two_jobs, M1=[window]), Schedule((worked_schedule.activities[0], overran))
    schedule = replan(cell, running, 20, QUICK).schedules["S1"]
    assert overran in schedule.activities
    assert check(cell, schedule, now=20).feasible


def test_an_abort_is_called_off_with_its_downtime(two_jobs, worked_schedule):
    first = replan(with_downtime(two_jobs, M1=[[10, 30]]), worked_schedule, 5, QUICK).schedules["S1"]
    assert Activity("J1", 1, "aborted", "M1", "", "", 2, 10) in first.activities
    second = replan(two_jobs, first, 6, QUICK).schedules["S1"]
    assert Activity("J1", 1, "process", "M1", "", "", 2, 12) in second.activities


def test_the_old_order_seeds_the_search(two_jobs, worked_schedule):
    result = replan(two_jobs, worked_schedule, 1, Settings(preset="paper", population=2, generations=1))
    assert set(worked_schedule.activities) in [set(schedule.activities) for schedule in result.schedules.values()]


@pytest.mark.parametrize("preset", ["paper", "strong"])
def test_nothing_left_to_plan(two_jobs, worked_schedule, preset):
    result = replan(two_jobs, worked_schedule, 100, QUICK.replace(preset=preset))
    assert [point.objectives for point in result.front] == [(28, 5.3, 5, 2, 25.24)]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda d: d["jobs"].pop(0), "job 'J1' step 1 .* not in the cell"),
        (lambda d: d["jobs"][0].update(release=5), "before the job's release"),
        (lambda d: d["jobs"][0]["operations"].__setitem__(0, {"M2": 3}), "can only be done on 'M2'"),
        (lambda d: d["machines"][0].update(unavailable=[[1, 3]]), "overlaps downtime from 1 to 3"),
        (lambda d: d["machines"][0].update(unavailable=[[5, 6]]), "overlaps downtime from 5 to 6"),
    ],
)
def test_a_change_that_contradicts_the_past(two_jobs, worked_schedule, edit, words):
    with pytest.raises(InputError, match=f"contradicts what happened before 14: .*{words}"):
        replan(edited(two_jobs, edit), worked_schedule, 14, QUICK)
