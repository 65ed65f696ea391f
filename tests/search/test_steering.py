"""Limits, going on from a front, a spread, and when a search ends."""

from statistics import median

import pytest

from cellfront import Settings, generate, read, solve, stress
from cellfront.errors import LimitsError
from cellfront.model.settings import PAPER_VARIANTS
from cellfront.model.stress import late_jobs
from cellfront.search.baseline import dispatch_schedule
from cellfront.search.timing.decoder import evaluate
from cellfront.search.timing.rows import decode, encode
from cellfront.search.timing.shop import build_shop
from cellfront.search.timing.values import RISK
from tests.strategies import with_downtime
from tests.support import DATA

CELL = generate(8, 5, 40, busy_robot=True)


def points(result):
    return [point.objectives for point in result.front]


@pytest.mark.parametrize("preset", ["paper", "strong"])
def test_only_schedules_within_the_limits_are_given(preset):
    settings = Settings(preset=preset, generations=12)
    free = sorted(points(solve(CELL, settings)))
    limits = {"makespan": (free[0].makespan + free[-1].makespan) / 2, "energy": max(point.energy for point in free)}
    within = points(solve(CELL, settings.replace(at_most=limits, generations=20)))
    assert all(point.makespan <= limits["makespan"] and point.energy <= limits["energy"] for point in within)
    assert max(point.makespan for point in free) > limits["makespan"]


@pytest.mark.parametrize("preset", ["paper", "strong"])
def test_limits_that_cannot_be_met_give_the_nearest_miss(two_jobs, preset):
    with pytest.raises(LimitsError, match=r"nearest has makespan 28 \(limit 20\)"):
        solve(two_jobs, Settings(preset=preset, generations=10, at_most="makespan=20"))


@pytest.mark.parametrize("preset", ["paper", "strong"])
def test_going_on_loses_no_schedule_that_it_does_not_beat(preset):
    first = solve(CELL, Settings(generations=5))
    second = solve(CELL, Settings(preset=preset, generations=3, population=5), start_from=[*first.schedules.values()])
    for old in points(first):
        assert any(all(a <= b for a, b in zip(new, old, strict=True)) for new in points(second))


def test_a_schedule_that_the_cell_no_longer_allows_only_seeds(two_jobs, worked_schedule):
    cell = with_downtime(two_jobs, M1=[[0, 5]])
    result = solve(cell, Settings(preset="paper", generations=1, population=2), start_from=[worked_schedule])
    assert worked_schedule not in result.schedules.values()


def test_a_spread_gives_a_schedule_that_stays_punctual_on_other_days():
    cell = read(DATA / "gearbox-line.json")
    result = solve(cell, Settings(spread=0.1, generations=10))
    safest = result.schedules[min(result.late_jobs, key=result.late_jobs.get)]
    assert stress(cell, safest, spread=0.1, seed=77).late_jobs < 0.05


def test_with_a_spread_the_most_punctual_order_is_also_offered_with_nothing_held_back():
    cell = generate(12, 6, 60, tightness=0.2)
    result = solve(cell, Settings(spread=0.1, generations=4))
    least = min(point.tardiness for point in points(result))
    punctual = [point.name for point in result.front if point.objectives.tardiness == least]
    shop = build_shop(cell)
    at_once = [decode(cell, shop, encode(cell, shop, result.schedules[name].activities)) for name in punctual]
    assert min(result.late_jobs[name] for name in punctual) <= median(late_jobs(cell, at_once))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", ["machine-shop-week.xlsx", "gearbox-line.json", "CS-20-135-9.json"])
def test_the_guess_at_risk_is_near_the_simulated_figure(name):
    cell = read(DATA / name)
    shop, (schedule, _) = build_shop(cell, spread=0.1), dispatch_schedule(cell)
    guess = evaluate(shop, encode(cell, shop, schedule.activities)[None])[0, RISK]
    assert guess == pytest.approx(late_jobs(cell, [schedule])[0], rel=0.25, abs=0.1)


def test_a_default_run_ends_once_it_has_settled_and_one_with_a_budget_does_not(two_jobs):
    settled, again = (solve(two_jobs, workers=workers) for workers in (1, 2))
    assert (settled.stop_reason, settled.generations) == ("settled", again.generations)
    assert settled.generations < settled.settings.generations
    assert solve(two_jobs, settled.settings).stop_reason == "generations"


def test_variants_make_different_walks_to_the_extremes():
    cell, settings = generate(20, 9, 135), Settings(generations=3, objectives="makespan")
    assert len({solve(cell, settings.replace(variant=variant)).schedules["S1"] for variant in PAPER_VARIANTS}) == 3
