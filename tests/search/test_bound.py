"""The lower bound on the makespan: values worked out on paper, and random cells in which no schedule may beat it."""

from random import Random

import pytest

from cellfront import Instance, Settings, generate, solve
from cellfront.search.bound import makespan_bound
from cellfront.search.timing.shop import build_shop
from tests.strategies import random_crewed, random_plant, with_downtime
from tests.support import cases, seeds


def bound(cell):
    return makespan_bound(build_shop(cell), cell)


def shop_of(machines, *jobs):
    machines = [{"name": machine} if isinstance(machine, str) else machine for machine in machines]
    named = [{"name": f"J{number}", **job} for number, job in enumerate(jobs)]
    return Instance.from_dict({"robots": [], "machines": machines, "jobs": named})


def assert_holds(cell, generations=2):
    """Returns whether the bound was reached."""
    result = solve(cell, Settings(objectives="makespan", population=8, generations=generations), workers=1)
    assert result.makespan_bound <= result.front[0].objectives.makespan + 1e-6
    return result.makespan_bound >= result.front[0].objectives.makespan - 1e-6


def one_step_jobs(two_jobs, count, operation):
    return two_jobs.replace(jobs=[{"name": f"J{number}", "operations": [operation]} for number in range(count)])


def test_each_part_of_the_bound_on_paper(two_jobs):
    assert bound(two_jobs.replace(jobs=two_jobs.jobs[:1])) == 2 + 10 + 1 + 6 + 3
    assert bound(one_step_jobs(two_jobs, 4, {"M1": 10})) == 2 + 40 + 2
    assert bound(one_step_jobs(two_jobs, 4, {"M1": 10, "M2": 10})) == 2 + 20 + 2
    # 60 minutes of carrying. The robot waits for each job's work, or leaves one behind: 3 minutes back and 3 there.
    assert bound(one_step_jobs(two_jobs, 10, {"M2": 0.5})) == 60 + 10 * 0.5
    assert bound(one_step_jobs(two_jobs, 10, {"M2": 1})) == 60 + 2 * 3
    assert bound(with_downtime(one_step_jobs(two_jobs, 4, {"M1": 10}), M1=[[12, 42]])) == 2 + 40 + 30 + 2


def test_the_bound_counts_the_way_back_on_a_one_way_track():
    travel = {"M0": {"M1": 1}, "M1": {"M0": 5}}
    jobs = [{"name": f"J{number}", "operations": [{"M1": 5}]} for number in range(10)]
    cell = Instance.from_dict({"machines": [{"name": "M1"}], "travel": travel, "jobs": jobs})
    # 60 minutes of carrying, and U more with U = (10 × 5 × 6 − U × 6) / (60 + U) for the jobs' stays a lap away.
    assert bound(cell) == pytest.approx(60 + (66**2 / 4 + 300) ** 0.5 - 33)


@pytest.mark.parametrize("seed", seeds(12))
def test_no_tour_of_a_busy_robot_beats_its_bound(seed):
    rng, cell = Random(seed), generate(3 + seed % 4, 2 + seed % 3, 6 + 2 * (seed % 4), seed, alternatives=1 + seed % 2)
    trips = {a: {b: rng.randint(3, 12) for b in cell.places if b != a} for a in cell.places}
    assert_holds(cell.replace(travel=trips), generations=5)


def test_the_bound_counts_nights_and_setups_on_machines_that_share_the_work():
    night = {"from": 10, "to": 100, "pause": True}
    jobs = [
        {"name": name, "family": name, "operations": [{"machines": {"M1": 6, "M2": 6}, "setup": 2}]} for name in "abc"
    ]
    machines = [{"name": "M1", "unavailable": [night], "family": "a"}, {"name": "M2", "unavailable": [night]}]
    # 18 minutes of work and two setups, of which 20 minutes fit before the night.
    assert bound(shop_of(machines, *jobs)) == 101


def test_the_bound_is_the_same_for_jobs_in_any_order():
    cell = generate(9, 5, 40, robots=2, alternatives=3)
    assert bound(cell) == bound(cell.replace(jobs=cell.jobs[::-1]))


def test_a_slow_machine_counts_for_what_it_can_do():
    # The fast one does 8 jobs while the slow one does 4. Taking each at its quickest would give 60.
    cell = shop_of(["Fast", "Slow"], *[{"operations": [{"Fast": 10, "Slow": 20}]}] * 12)
    assert 78 < bound(cell) <= 80


def test_a_machine_that_goes_down_for_good_counts_until_then():
    cell = shop_of(["M1", {"name": "M2", "unavailable": [[10, None]]}], *[{"operations": [{"M1": 10, "M2": 10}]}] * 5)
    assert bound(cell) == 40


def test_work_that_comes_late_has_its_own_setups_and_nights():
    machines = [{"name": name, "unavailable": [{"from": 110, "to": 200, "pause": True}]} for name in ("M1", "M2")]
    step = {"machines": {"M1": 5, "M2": 5}, "setup": 3}
    late = [{"release": 100, "family": family, "operations": [step]} for family in "abcd"]
    # Two of the four setups can be done ahead. That leaves 26 minutes, of which 20 fit before the night.
    assert bound(shop_of(machines, {"operations": [step]}, *late)) == 203


def test_work_that_leaves_much_to_do_comes_first():
    quick, curing = ({"operations": [{"machines": {"M1": 5, "M2": 5}, "wait": wait}]} for wait in (0, 100))
    assert bound(shop_of(["M1", "M2"], quick, quick, *[curing] * 4)) == 110


def test_the_days_facts_on_paper():
    outside, night = {"name": "Out", "unlimited": True}, {"from": 10, "to": 1440, "repeat": "daily", "pause": True}
    assert bound(shop_of(["M1", outside], *[{"operations": [{"M1": 1}, {"Out": 50}]}] * 4)) == 4 + 50
    assert bound(shop_of(["M1", outside], *[{"operations": [{"M1": 9, "Out": 9}]}] * 4)) == 9
    assert bound(shop_of(["M1"], *[{"operations": [{"M1": 1}, {"machines": {"M1": 2}, "release": 30}]}] * 3)) == 36
    late_shift = {"name": "M1", "unavailable": [night], "overtime": [[100, 200]]}
    assert bound(shop_of([late_shift], *[{"operations": [{"M1": 5}]}] * 3)) == 105
    # The changeover replaces the longer setup.
    cleaned = {"name": "M1", "other_changeovers": {"any": 2}}
    assert bound(shop_of([cleaned], *[{"operations": [{"machines": {"M1": 5}, "setup": 9}]}] * 3)) == 21


def work_centre(seed):
    """Few enough jobs for a short search to find the best, and all that the bound on a group's load counts."""
    rng = Random(seed)
    names = ["M1", "M2", "M3"][: rng.randint(1, 3)]

    def machine(name):
        night = {"from": (start := rng.randint(1, 20)), "to": start + rng.randint(1, 30), "pause": True}
        table = {rng.choice("abc"): {rng.choice("abc"): rng.randint(0, 6)}} if rng.random() < 0.3 else {}
        others = rng.choice([{}, {}, {"any": 2}, {"to": {"b": 1}}, {"from": {"a": 0}}])
        tooling = {"family": rng.choice([None, "a"]), "changeovers": table, "other_changeovers": others}
        return {"name": name, "unavailable": [night], **tooling}

    def step():
        times = {name: rng.randint(0, 4) * speed for speed, name in enumerate(names, 1)}
        return {"machines": times, "setup": rng.randint(0, 6), "wait": rng.choice([0, 0, 9])}

    jobs = [
        {"family": rng.choice([None, *"abc"]), "release": rng.choice([0, 12]), "operations": [step()]}
        for _ in range(rng.randint(3, 7))
    ]
    return shop_of([machine(name) for name in names], *jobs)


def test_no_schedule_of_a_work_centre_beats_the_bound_and_many_reach_it():
    assert sum(assert_holds(work_centre(seed)) for seed in seeds(60)) >= cases(15)


def test_no_schedule_of_a_plant_beats_the_bound_and_many_reach_it():
    plants = (random_plant(seed, calendars=seed % 2, room=seed % 5 == 0, jobs=5, steps=3) for seed in seeds(60))
    assert sum(map(assert_holds, plants)) >= cases(15)


@pytest.mark.parametrize(
    ("keys", "crew", "least"),
    [
        ({"operator": "Ann"}, {}, 40),
        ({"operator": "Ann", "staffing": 0.5}, {}, 20),
        ({"operator": "Ann"}, {"count": 2, "away": [[0, 10]]}, 10 + 30 / 2),
        ({"operator": "Ann"}, {"unavailable": [{"from": 15, "to": 100, "pause": True}]}, 40 + 85),
        ({"setter": "Ann", "setup": 8}, {}, 4 * 8 + 10),
        ({"setter": "Ann", "setup": 8, "family": "f"}, {}, 8 + 10),
        ({"tools": ["Die"], "setup": 2}, {}, 4 * 12),
    ],
)
def test_the_bound_counts_the_load_on_crews_and_tools(keys, crew, least):
    names = ["M1", "M2", "M3", "M4"]
    jobs = [{"name": f"On {name}", "operations": [{"machines": {name: 10}, **keys}]} for name in names]
    cell = shop_of(names, {"operations": [{"M1": 1}]})
    assert bound(cell.replace(jobs=jobs, crews=[{"name": "Ann", **crew}], tools=[{"name": "Die"}])) == least


def test_the_bound_holds_with_crews_and_tools():
    reached = [assert_holds(random_crewed(seed, jobs=5)) for seed in seeds(25)]
    assert sum(reached) >= cases(5)
