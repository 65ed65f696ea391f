"""People and tools in the search: values worked out on paper, and random cells held against the checker."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from cellfront import InputError, Instance, Settings, read, solve
from cellfront.search.baseline import dispatch_schedule
from cellfront.search.improvers.dispatch import RULES, dispatch, priorities
from cellfront.search.improvers.estimates import estimate_remaining_work
from cellfront.search.timing.decoder import evaluate
from cellfront.search.timing.genome import blank_genomes
from cellfront.search.timing.sequence import DEADLOCK
from cellfront.search.timing.shop import build_shop
from cellfront.search.timing.values import VIOLATION
from tests.search.test_decoder import any_genomes, assert_checker_agrees
from tests.search.test_replan import assert_replans_keep_the_past, disrupt
from tests.strategies import edited, random_crewed
from tests.support import EXAMPLES, cases, seeds

NIGHT = {"from": 8, "to": 1440, "repeat": "daily", "pause": True}


def cell_of(*steps, crews=(), tools=(), **machine):
    """Jobs A, B, ... of one step each."""
    jobs = [{"name": chr(ord("A") + number), "operations": [step]} for number, step in enumerate(steps)]
    machines = [{"name": name, **machine} for name in ("M1", "M2", "M3")]
    return Instance.from_dict({"robots": [], "machines": machines, "crews": crews, "tools": tools, "jobs": jobs})


def in_order(cell, kind):
    """The rows of that kind, when the jobs go in the order of their names."""
    shop = build_shop(cell)
    rows = assert_checker_agrees(cell, shop, blank_genomes(shop, 1)).activities
    return [(row.job, row.resource, row.start, row.end) for row in rows if row.activity == kind]


def test_the_worked_example_is_decoded_with_its_values():
    shop = build_shop(read(EXAMPLES / "crewed.json"))
    assert evaluate(shop, blank_genomes(shop, 1))[0, :5].tolist() == [38, 3.2, 6, 2, 14]


def test_later_work_fills_a_gap_in_a_setters_day():
    late = {"machines": {"M1": 1}, "setup": 4, "release": 14}
    steps = late, {"machines": {"M2": 1}, "setup": 11}, {"machines": {"M3": 1}, "setup": 10}
    cell = cell_of(*steps, crews=[{"name": "Setter"}], setter="Setter")
    assert in_order(cell, "setup") == [("C", "M3", 0, 10), ("A", "M1", 10, 14), ("B", "M2", 14, 25)]


def test_one_person_tends_two_machines_and_a_two_person_job_waits_for_both():
    steps = [{"machines": {name: 5}, "staffing": people} for name, people in (("M1", 0.5), ("M2", 1.5), ("M3", 2))]
    cell = cell_of(*steps, crews=[{"name": "Hands", "count": 2}], operator="Hands")
    assert [row[2] for row in in_order(cell, "process")] == [0, 0, 5]


def test_crews_hand_over_and_work_pauses_only_while_nobody_is_in():
    late = [{"from": 0, "to": 8, "repeat": "daily", "pause": True}, {**NIGHT, "from": 12}]
    crews = [{"name": "Early", "skills": ["run"], "unavailable": [NIGHT]}]
    crews += [{"name": "Late", "skills": ["run"], "unavailable": late}]
    attended = [("A", "Early", 0, 8), ("A", "Late", 8, 12), ("A", "Early", 1440, 1443)]
    assert in_order(cell_of({"M1": 15}, crews=crews, operator="run"), "attend") == attended


def test_work_does_not_pause_for_someone_who_is_away():
    cell = cell_of({"M1": 5}, crews=[{"name": "Turner", "away": [[3, 4]]}], operator="Turner")
    assert in_order(cell, "process") == [("A", "M1", 4, 9)]


@pytest.mark.parametrize(("count", "setups"), [(1, ["A", "B", "C"]), (2, ["A", "B"])])
def test_only_a_single_tool_that_moved_is_set_up_again(count, setups):
    steps = [{"machines": {name: 3}, "setup": 2, "family": "f", "tools": ["Die"]} for name in ("M1", "M2", "M1")]
    assert [row[0] for row in in_order(cell_of(*steps, tools=[{"name": "Die", "count": count}]), "setup")] == setups


def test_a_tool_is_held_from_the_setup_on_so_both_wait_for_its_repair():
    cell = cell_of({"machines": {"M1": 3}, "setup": 2, "tools": ["Die"]}, tools=[{"name": "Die", "away": [[4, 6]]}])
    assert in_order(cell, "setup") == [("A", "M1", 6, 8)]


def test_work_that_never_gets_its_tool_is_named():
    cell = cell_of({"machines": {"M1": 3}, "tools": ["Die"]}, tools=[{"name": "Die", "away": [[2, None]]}])
    with pytest.raises(InputError, match=r"job 'A', step 1 finds no time at which 'M1' and the tool 'Die'"):
        dispatch_schedule(cell)


def test_work_that_is_longer_than_its_operators_day_is_named():
    cell = cell_of({"M1": 9}, crews=[{"name": "Turner", "unavailable": [{**NIGHT, "pause": False}]}], operator="Turner")
    with pytest.raises(InputError, match=r"job 'A', step 1 .* with someone in for 'Turner' is 8"):
        build_shop(cell)


@settings(max_examples=cases(300))
@given(st.integers(0, 10**6), st.booleans(), st.booleans())
def test_every_genome_and_rule_passes_the_checker_with_the_decoders_values(seed, calendars, room):
    shop = build_shop(cell := random_crewed(seed, calendars=calendars, room=room, jobs=6))
    estimates = estimate_remaining_work(shop)
    by_rule = dispatch(shop, estimates, priorities(shop, estimates, RULES[seed % 6]))
    genomes = np.vstack([any_genomes(shop, seed, 2), by_rule])
    if shop.has_room and any(job.running_on for job in cell.jobs):
        # The jobs may stand so that only some orders get them out.
        genomes = genomes[evaluate(shop, genomes)[:, VIOLATION] < DEADLOCK]
        assume(len(genomes))
    assert_checker_agrees(cell, shop, genomes)


def with_someone_away(cell, schedule, now, rng):
    def edit(document):
        for pool in document.get("crews", [])[:1] + document.get("tools", [])[:1]:
            begins = now + rng.choice([0, 1.5])
            pool["away"] = pool.get("away", []) + [[begins, begins + 4]] * (rng.random() < 0.4)

    return edited(disrupt(cell, schedule, now, rng), edit)


@settings(max_examples=cases(120))
@given(st.integers(0, 10**6), st.booleans(), st.booleans())
def test_a_replan_keeps_the_past_and_who_attended_it(seed, calendars, room):
    assert_replans_keep_the_past(random_crewed(seed, calendars=calendars, room=room, jobs=5), seed, with_someone_away)


@pytest.mark.parametrize("preset", ["paper", "strong"])
def test_whole_runs_on_random_cells(preset):
    choices = ["makespan", "tardiness", "makespan,tardiness", "makespan,energy,earliness,tardiness,cost"]
    for seed in seeds(24):
        cell = random_crewed(seed, calendars=seed % 2, room=seed % 3 == 0)
        keys = {"variant": ["pareto", "lorenz", "cdas"][seed // 8], "spread": 0.2 if seed % 5 == 0 else None}
        result = solve(cell, Settings(preset=preset, generations=3, population=6, objectives=choices[seed % 4], **keys))
        # `solve` raises if a schedule fails its check.
        assert result.makespan_bound <= min(point.objectives.makespan for point in result.front) + 1e-6
