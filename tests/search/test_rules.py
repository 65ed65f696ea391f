"""The rules of format 2 in the search, with values worked out on paper or proven by others."""

import csv
import json
import random
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from cellfront import InputError, Instance, Settings, generate, read, read_schedule, solve
from cellfront.search.baseline import dispatch_schedule
from cellfront.search.bound import makespan_bound
from cellfront.search.timing.decoder import evaluate
from cellfront.search.timing.genome import sections
from cellfront.search.timing.rows import encode, read_rows, staffed_as
from cellfront.search.timing.shop import build_shop
from cellfront.search.timing.values import MAKESPAN, TARDINESS
from tests.search.ticks import least_makespan
from tests.strategies import edited, random_plant
from tests.support import EXAMPLES, ROOT, seeds

CELLS = ROOT / "benchmarks" / "cells"
with (CELLS / "reference.csv").open() as file:
    # The fastest of small-dual-parking goes by way of a full station, which gains nothing and is never planned.
    REFERENCES = [
        row for row in csv.DictReader(file) if (row["cell"], row["objective"]) != ("small-dual-parking", "makespan")
    ]
PRESETS = ["paper", "strong"]


def best(cell, objective="makespan", **settings):
    result = solve(cell, Settings(objectives=objective, **{"generations": 6, **settings}))
    return result.schedules["S1"], result.front[0].objectives


def shop_of(*jobs, machines=("M1", "M2"), **machine):
    named = [{"name": chr(ord("A") + number), **job} for number, job in enumerate(jobs)]
    return Instance.from_dict({"robots": [], "machines": [{"name": m, **machine} for m in machines], "jobs": named})


@pytest.mark.parametrize("preset", PRESETS)
def test_the_worked_example_with_a_pause_is_found(preset):
    schedule, values = best(read(EXAMPLES / "paused.json"), preset=preset)
    assert values == (22, 3.05, 3, 4, 19.44)
    assert schedule == read_schedule(EXAMPLES / "paused.schedule.csv")


@pytest.mark.parametrize("preset", PRESETS)
def test_an_operation_longer_than_a_shift_goes_on_after_the_night(preset):
    night = {"from": 480, "to": 1440, "repeat": "daily", "pause": True}
    schedule, _ = best(shop_of({"operations": [{"M1": 1000}]}, unavailable=[night]), preset=preset)
    assert [row[-2:] for row in schedule.activities] == [(0, 480), (1440, 1920), (2880, 2920)]


def test_work_does_not_pause_across_a_breakdown():
    windows = [{"from": 5, "to": 7, "pause": True}, [7, 8], {"from": 12, "to": 13, "pause": True}]
    schedule, _ = best(shop_of({"operations": [{"M1": 6}]}, unavailable=windows))
    assert [row[-2:] for row in schedule.activities] == [(8, 12), (13, 15)]


def test_changeovers_are_taken_in_the_cheapest_order():
    table = {"a": {"b": 1, "c": 9, "d": 4}, "b": {"a": 7, "c": 8, "d": 2}, "c": {"a": 1}, "d": {"c": 3}}
    step = {"machines": {"M1": 5}, "setup": 6}
    cell = shop_of(*({"family": f, "operations": [step]} for f in "abcd"), family="c", changeovers=table)

    def setups(order):
        return sum(table[a].get(b, 0 if a == b else 6) for a, b in zip(("c", *order), order, strict=False))

    assert best(cell)[1].makespan == 20 + min(map(setups, permutations("abcd"))) == 24


@pytest.mark.parametrize("preset", PRESETS)
def test_jobs_trade_places_where_there_is_no_buffer_and_no_robot(preset):
    cell = shop_of({"operations": [{"M1": 3}, {"M2": 4}]}, {"operations": [{"M2": 5}, {"M1": 2}]}, buffer=0)
    assert best(cell, preset=preset)[1].makespan == 9


def tiny_cell_with_little_room(seed):
    rng, places = random.Random(seed), ["M0", "M1", "M2", "M3"]
    routes = [rng.sample(places[1:], rng.randint(2, 3)) for _ in range(3)]
    return Instance.from_dict(
        {
            "machines": [{"name": name, "buffer": rng.choice([0, 0, 0, 1])} for name in places[1:]],
            "robots": [{"name": "R1", "dual_gripper": seed % 2 == 1}],
            "rules": {"parking": int(seed % 3 == 0)},
            "travel": {a: {b: rng.randint(1, 2) for b in places if b != a} for a in places},
            "jobs": [
                {"name": f"J{n}", "operations": [{m: rng.randint(1, 7)} for m in r]} for n, r in enumerate(routes)
            ],
        }
    )


@pytest.mark.parametrize("seed", seeds(12))
def test_avoiding_deadlock_does_not_rule_out_the_optimum(seed):
    cell = tiny_cell_with_little_room(seed)
    assert best(cell)[1].makespan == least_makespan(cell)


@pytest.mark.parametrize("row", REFERENCES, ids=lambda row: row["cell"])
def test_another_solvers_schedule_is_a_genome_and_no_better_than_the_bound(row):
    shop = build_shop(cell := read(CELLS / f"{row['cell']}.json"))
    rows = read_schedule(CELLS / f"{row['cell']}.{row['objective']}.csv").activities
    genome = encode(cell, shop, rows)
    if shop.has_pools:
        # Work that came earlier than planned might take someone from other work.
        planned = np.append(0.0, read_rows(cell, shop, rows).starts)
        shop = replace(staffed_as(cell, shop, rows), hold_times=planned)
        sections(genome)[2][:] = 1 + np.arange(len(shop.job))
    values = evaluate(shop, genome[None])[0, [MAKESPAN, TARDINESS]]
    assert (values <= [float(row["makespan"]), float(row["tardiness"])]).all()
    assert makespan_bound(shop) <= values[0]


@pytest.mark.parametrize("preset", PRESETS)
def test_whole_runs_on_random_shops(preset):
    choices = ["makespan", "tardiness", "makespan,tardiness", "makespan,energy,earliness,tardiness,cost"]
    for seed in seeds(40):
        cell = random_plant(seed, calendars=seed % 2, room=seed % 3)
        spread = 0.2 if seed % 5 == 0 else None
        settings = Settings(preset=preset, generations=3, population=6, objectives=choices[seed % 4], spread=spread)
        result = solve(cell, settings)
        # `solve` raises if a schedule fails its check.
        assert result.makespan_bound <= min(point.objectives.makespan for point in result.front) + 1e-6


def test_jobs_with_a_choice_of_machines_trade_places_in_the_beam():
    cell = generate(8, 4, 30, robots=0, alternatives=3)
    cell = cell.replace(machines=[{**dict(machine), "buffer": 0} for machine in cell.machines])
    assert best(cell)[1].makespan < dispatch_schedule(cell)[1].makespan


def pinned(cell, **pins):
    def edit(document):
        for job in document["jobs"]:
            for step, time in pins.get(job["name"], {}).items():
                job["operations"][step - 1] = {"machines": job["operations"][step - 1], "pinned": time}

    return edited(cell, edit)


@pytest.mark.parametrize("preset", PRESETS)
def test_pins_are_met_by_the_search_and_by_the_due_date_rule(preset):
    cell = pinned(read(CELLS / "buffer1-70.json"), J5={1: 40}, J9={2: 150})
    for schedule, _ in (best(cell, preset=preset, generations=2), dispatch_schedule(cell)):
        starts = {row[:2]: row.start for row in schedule.activities if row.activity == "process"}
        assert (starts["J5", 1], starts["J9", 2]) == (40, 150)


@pytest.mark.parametrize("preset", PRESETS)
def test_outside_work_overlaps_and_late_material_holds_up_only_its_step(preset):
    steps = [{"M1": 2}, {"Out": 50}, {"machines": {"M1": 3}, "release": 60, "setup": 4}]
    machines = [{"name": "M1"}, {"name": "Out", "unlimited": True}]
    jobs = [{"name": name, "operations": steps} for name in "AB"]
    schedule, values = best(Instance.from_dict({"robots": [], "machines": machines, "jobs": jobs}), preset=preset)
    assert values.makespan == 60 + 3 + 4 + 3
    assert next(row[-2:] for row in schedule.activities if row.activity == "setup") == (56, 60)


@pytest.mark.parametrize("preset", PRESETS)
def test_work_under_way_goes_on_into_overtime_and_sets_the_family(preset):
    night = {"from": 10, "to": 1440, "repeat": "daily", "pause": True}
    running = {"family": "a", "operations": [{"machines": {"M1": 12}, "setup": 9, "running_on": "M1"}]}
    others = [{"family": family, "operations": [{"M1": 1}]} for family in "ba"]
    cell = shop_of(running, *others, unavailable=[night], overtime=[[10, 30]], other_changeovers={"any": 5})
    schedule, _ = best(cell, preset=preset)
    timed = [(row.job, row.start, row.end) for row in schedule.activities]
    assert timed == [("A", 0, 12), ("C", 12, 13), ("B", 13, 18), ("B", 18, 19)]


def test_pins_are_met_among_the_plants_rules():
    for seed in seeds(40):
        cell = random_plant(seed, calendars=seed % 2, room=seed % 3 == 0)
        rows = dispatch_schedule(cell)[0].activities
        free = {job.name for job in cell.jobs if not job.running_on}
        if row := next((row for row in rows if row.activity == "process" and row.job in free), None):

            def pin(document, row=row):
                steps = next(job for job in document["jobs"] if job["name"] == row.job)["operations"]
                step = steps[row.step - 1] if "machines" in steps[row.step - 1] else {"machines": steps[row.step - 1]}
                steps[row.step - 1] = {**step, "pinned": row.start}

            schedule, _ = best(edited(cell, pin), generations=3)
            assert next(own for own in schedule.activities if own[:3] == row[:3]).start == pytest.approx(row.start)


def with_own_breaks(release, time=30, steps=1):
    def breaks(shift):
        return [
            {"from": at + shift, "to": at + shift + 10, "repeat": "daily", "pause": True} for at in range(0, 1000, 200)
        ]

    machines = [{"name": f"M{number + 1}", "unavailable": breaks(number / 2)} for number in range(200)]
    jobs = [{"name": "A", "release": release, "operations": [{"M1": time}] * steps}]
    return Instance.from_dict({"robots": [], "machines": machines, "jobs": jobs})


def test_a_release_far_ahead_is_planned_around_the_breaks_of_many_calendars():
    assert dispatch_schedule(with_own_breaks(319 * 1440))[1].makespan == 319 * 1440 + 10 + 30
    with pytest.raises(InputError, match="more than 5,000,000 repeats"):
        build_shop(with_own_breaks(6000 * 1440))


def test_work_that_goes_on_past_the_horizon_is_told_so():
    with pytest.raises(InputError, match="ends by 525600, which is as far as"):
        dispatch_schedule(with_own_breaks(0, time=300_000, steps=2))


def test_pins_that_clash_are_named(two_jobs):
    with pytest.raises(InputError, match=r"meets all pins.*job 'J2', step 2 is pinned to 20 .*job 'J1', step 1"):
        best(pinned(two_jobs, J1={1: 12}, J2={2: 20}))


def test_the_paper_preset_gives_the_fronts_of_the_first_release():
    for case in json.loads((ROOT / "tests" / "search" / "paper-fronts.json").read_text()):
        front = solve(Instance.from_dict(case["cell"]), Settings.from_dict(case["settings"])).front
        assert np.array([point.objectives for point in front]).tolist() == case["front"]
