import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cellfront import InputError, check
from cellfront.search.bound import makespan_bound
from cellfront.search.improvers.dispatch import RULES, dispatch, priorities
from cellfront.search.improvers.estimates import estimate_remaining_work
from cellfront.search.nsga.operators import breed, random_genomes
from cellfront.search.timing.decoder import evaluate
from cellfront.search.timing.genome import COMPACT, EARLIEST, FULL_STRETCH, NEVER_EARLY, PUNCTUAL, STRETCH, TIMING
from cellfront.search.timing.rows import decode
from cellfront.search.timing.shop import build_shop
from cellfront.search.timing.values import VIOLATION
from tests.strategies import edited, random_cell, random_plant, random_shop, with_downtime
from tests.support import cases


def any_genomes(shop, seed, count=6):
    rng = np.random.default_rng(seed)
    genomes = breed(shop, random_genomes(shop, count, rng), count, 1.0, 1.0, len(shop.hold_times) > 1, rng)
    genomes[:, TIMING] = rng.integers(0, NEVER_EARLY + 1, count)
    genomes[:, STRETCH] = rng.integers(0, FULL_STRETCH + 1, count)
    return genomes


def assert_checker_agrees(cell, shop, genomes, past=None):
    """Returns the last schedule."""
    bound = makespan_bound(shop)
    for genome, values in zip(genomes, evaluate(shop, genomes), strict=True):
        schedule = decode(cell, shop, genome, past)
        report = check(cell, schedule, now=past and past.now)
        assert report.violations == ()
        assert values[VIOLATION] == 0
        assert report.objectives == pytest.approx(values[:5].tolist(), rel=1e-8, abs=1e-6)
        assert bound <= report.objectives.makespan + 1e-6
    return schedule


@settings(max_examples=cases(200))
@given(st.integers(0, 10**6), st.booleans())
def test_every_genome_passes_the_checker_with_the_decoders_values(seed, calendars):
    shop = build_shop(cell := random_cell(seed, calendars=calendars))
    assert_checker_agrees(cell, shop, any_genomes(shop, seed))


@settings(max_examples=cases(600))
@given(st.integers(0, 10**6), st.booleans(), st.booleans())
def test_so_it_does_with_setups_waits_assemblies_pauses_and_little_room(seed, calendars, room):
    shop = build_shop(cell := random_shop(seed, calendars=calendars, room=room, jobs=6))
    assert_checker_agrees(cell, shop, any_genomes(shop, seed, 3))


@settings(max_examples=cases(500))
@given(st.integers(0, 10**6), st.booleans(), st.booleans())
def test_so_it_does_with_outside_work_overtime_late_material_and_work_under_way(seed, calendars, room):
    shop = build_shop(cell := random_plant(seed, calendars=calendars, room=room, jobs=6))
    assert_checker_agrees(cell, shop, any_genomes(shop, seed, 3))


@settings(max_examples=cases(150))
@given(st.integers(0, 10**6), st.booleans())
def test_a_dispatch_rule_never_deadlocks(seed, calendars):
    shop = build_shop(cell := random_plant(seed, calendars=calendars, room=True, jobs=7))
    estimates = estimate_remaining_work(shop)
    assert_checker_agrees(cell, shop, dispatch(shop, estimates, priorities(shop, estimates, RULES[seed % 6]))[None])


@settings(max_examples=cases(100))
@given(st.integers(0, 10**6))
def test_compacting_never_makes_an_objective_worse(seed):
    shop = build_shop(random_plant(seed))
    genomes = any_genomes(shop, seed)
    genomes[:, [TIMING, STRETCH]] = EARLIEST, 0
    earliest = evaluate(shop, genomes)
    genomes[:, TIMING] = COMPACT
    assert (evaluate(shop, genomes) <= earliest + 1e-6).all()


def test_jobs_that_come_up_before_their_turn_wait_for_it(two_jobs):
    # Each waits for the next two, and there are more than a dispatch rule looks at in one go.
    names = [f"J{number}" for number in range(300)]
    jobs = [{"name": n, "operations": [{"M1": 1, "M2": 1}], "after": names[i + 1 : i + 3]} for i, n in enumerate(names)]
    shop = build_shop(cell := two_jobs.replace(jobs=jobs, robots=[]))
    genomes = np.vstack([any_genomes(shop, 1, 3), dispatch(shop, estimate_remaining_work(shop), np.zeros(300))])
    assert check(cell, assert_checker_agrees(cell, shop, genomes)).objectives.makespan == 300


def values_with(cell, timing, stretch=0):
    shop = build_shop(cell)
    genome = np.array([[0, 5, 1, 6, 2, 7, 3, 8, 9, 4, *[0] * 20, timing, stretch]], np.uint32)
    return evaluate(shop, genome)[0, :5].tolist()


def test_the_worked_example_is_a_genome(two_jobs):
    assert values_with(two_jobs, EARLIEST) == [28, 5.3, 5, 2, 25.24]


def test_waiting_closes_idle_gaps_and_meets_due_dates(two_jobs):
    # M1's first operation can start 2 minutes later, which saves 2 minutes at 3 kW.
    assert values_with(two_jobs, COMPACT)[:4] == [28, 5.2, 5, 2]
    assert values_with(two_jobs, PUNCTUAL, FULL_STRETCH)[2:4] == [0, 2]


def test_never_early_holds_a_job_even_if_another_is_late_for_it(two_jobs):
    cell = edited(two_jobs, lambda d: [job.update(due=100) for job in d["jobs"]])
    assert values_with(cell, PUNCTUAL, FULL_STRETCH)[2:4] == [6, 0]
    assert values_with(cell, NEVER_EARLY)[2:4] == [0, 6]


def test_work_moves_off_a_machine_that_goes_down_for_good(two_jobs):
    jobs = [{"name": f"J{number}", "operations": [{"M1": 10, "M2": 10}]} for number in range(5)]
    cell = with_downtime(two_jobs.replace(jobs=jobs), M1=[[15, None]])
    shop = build_shop(cell)
    assert all(check(cell, decode(cell, shop, genome)).feasible for genome in any_genomes(shop, 1, 30))


@pytest.mark.parametrize("windows", [[[9, None]], [{"from": 9, "to": 1440, "repeat": "daily"}]])
def test_an_operation_that_fits_no_gap_is_refused(two_jobs, windows):
    with pytest.raises(
        InputError, match=r"job 'J1', step 1 fits no gap.* takes 10 min on 'M1', whose longest gap is 9"
    ):
        build_shop(with_downtime(two_jobs, M1=windows))
