import pytest

from cellfront import InputError, Instance, Settings, check, generate, solve
from cellfront.model.settings import VARIANTS
from cellfront.search.baseline import dispatch_schedule
from tests.search.enumeration import all_objectives, non_dominated
from tests.strategies import edited, random_cell, with_downtime
from tests.support import cases, seeds

PRESETS = ["paper", "strong"]
TINY = [(2, 6, 2), (3, 4, 3), (2, 4, 1), (3, 5, 4), (3, 5, 5)]


def points(result):
    return [point.objectives for point in result.front]


@pytest.mark.parametrize(("jobs", "operations", "seed"), TINY[: cases(len(TINY))])
def test_the_pareto_variant_finds_the_front_of_all_earliest_start_schedules(jobs, operations, seed):
    cell = generate(jobs, 3, operations, seed, tightness=0.2)
    result = solve(cell, Settings(preset="paper", population=100, generations=200))
    everything = all_objectives(cell)
    assert set(points(result)) == non_dominated(everything)
    assert result.makespan_bound <= min(everything).makespan


@pytest.mark.parametrize("preset", PRESETS)
def test_a_machine_may_serve_out_of_order_of_arrival(preset):
    # A must reach M1 first, or the robot is away until B's release; yet B's long second step must go first.
    cell = Instance.from_dict(
        {
            "machines": [{"name": "M1"}, {"name": "M2"}],
            "travel": {"M0": {"M1": 5, "M2": 50}, "M1": {"M2": 1}},
            "rules": {"last_carry": False},
            "jobs": [
                {"name": "A", "operations": [{"M1": 30}]},
                {"name": "B", "release": 10, "operations": [{"M1": 1}, {"M2": 30}]},
            ],
        }
    )
    assert points(solve(cell, Settings(preset=preset, generations=20, objectives=["makespan"])))[0].makespan == 47


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("variant", VARIANTS)
def test_a_front_is_distinct_and_non_dominated(preset, variant):
    cell = generate(6, 4, 20, robots=2, alternatives=2)
    result = solve(cell, Settings(preset=preset, variant=variant, generations=4, objectives="tardiness,energy,cost"))
    optimised = [(p.energy, p.tardiness, p.cost) for p in points(result)]
    assert len(non_dominated(optimised)) == len(optimised)
    assert any(point.first_rank for point in result.front)
    # `solve` has checked each. Its name must lead to the schedule that has its values.
    assert check(cell, result.schedules[result.front[-1].name]).objectives == result.front[-1].objectives
    assert [state.generation for state in result.progress] == [1, 2, 3, 4]


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("objectives", ["makespan", "makespan,energy,earliness,tardiness,cost"])
def test_the_result_depends_on_the_seed_alone(preset, objectives):
    cell, settings = generate(10, 5, 45, robots=2), Settings(preset=preset, generations=4, objectives=objectives)
    one, three = (solve(cell, settings, workers=workers) for workers in (1, 3))
    assert (one.front, one.schedules) == (three.front, three.schedules)
    assert solve(cell, settings.replace(seed=2)).schedules != one.schedules


def test_every_setting_has_an_effect():
    cell, settings = generate(8, 5, 40), Settings(preset="paper", variant="cdas", generations=15)
    changes = [{}, {"variant": "pareto"}, {"variant": "lorenz"}, {"variant": "lorenz-fair"}, {"cdas_s": 0.4}]
    changes += [{"population": 20}, {"crossover": 0.3}, {"mutation": 0.1}, {"generations": 30}]
    assert len({tuple(points(solve(cell, settings.replace(**change)))) for change in changes}) == len(changes)
    assert points(solve(cell, settings.replace(cdas_s=0.5))) == points(solve(cell, settings.replace(variant="pareto")))


@pytest.mark.parametrize("calendars", [False, True])
def test_the_strong_preset_copes_with_any_cell(calendars):
    choices = ["makespan", "tardiness", "cost", "earliness,tardiness", "makespan,energy,earliness,tardiness,cost"]
    for seed in seeds(30):
        cell = random_cell(seed, calendars=calendars)
        result = solve(cell, Settings(generations=3, population=2 + seed, objectives=choices[seed % 5]))
        by_rule = dispatch_schedule(cell)[1]
        for name in result.settings.objectives:
            assert min(getattr(point, name) for point in points(result)) <= getattr(by_rule, name) + 1e-6


def test_waiting_puts_every_job_exactly_on_time(two_jobs):
    cell = edited(two_jobs, lambda d: [job.update(due=due) for job, due in zip(d["jobs"], (90, 70), strict=True)])
    assert any(p.earliness == p.tardiness == 0 for p in points(solve(cell, Settings(generations=3))))


@pytest.mark.parametrize("preset", PRESETS)
def test_the_cheapest_schedule_waits_out_a_dear_morning_and_the_fastest_does_not(two_jobs, preset):
    cell = two_jobs.replace(energy_price=5, tariff=[{"from": 240, "price": 0.1}])
    result = solve(cell, Settings(preset=preset, generations=20, objectives="makespan,cost"))
    fastest, cheapest = (result.schedules[result.front[index].name].activities for index in (0, -1))
    assert max(row.end for row in fastest) == 28
    assert min(row.start for row in cheapest if row.activity == "process") >= 240


@pytest.mark.parametrize("preset", PRESETS)
def test_work_is_hurried_onto_a_machine_before_it_closes(two_jobs, preset):
    jobs = [{"name": f"J{number}", "operations": [{"M2": 5}]} for number in range(6)]
    cell = two_jobs.replace(jobs=[*jobs, {"name": "Last", "operations": [{"M1": 10}]}])
    result = solve(with_downtime(cell, M1=[[12, None]]), Settings(preset=preset, generations=15))
    assert all(schedule.activities[0].job == "Last" for schedule in result.schedules.values())


@pytest.mark.parametrize("preset", PRESETS)
def test_work_that_cannot_all_fit_is_a_clear_error(two_jobs, preset):
    with pytest.raises(InputError, match="No schedule was found that fits between the unavailable times"):
        solve(with_downtime(two_jobs, M1=[[13, None]]), Settings(preset=preset, generations=3))


def test_stopping_keeps_the_best_so_far(two_jobs):
    seen = []
    result = solve(
        two_jobs,
        Settings(generations=1000),
        on_progress=lambda state, _: seen.append(state),
        stop=lambda: len(seen) > 2,
    )
    assert (result.stop_reason, result.generations) == ("stopped", 3)
    assert result.front


def test_the_best_so_far_is_checked_and_asking_for_it_changes_nothing():
    cell, settings, seen = generate(6, 4, 20), Settings(generations=3, spread=0.1), []
    result = solve(cell, settings, on_best=lambda so_far: seen.append(so_far()))
    assert [(one.generations, one.stop_reason) for one in seen] == [(1, "stopped"), (2, "stopped"), (3, "stopped")]
    assert result.schedules == seen[-1].schedules == solve(cell, settings).schedules


def test_a_time_limit_alone_searches_until_it_is_up(two_jobs):
    result = solve(two_jobs, Settings(preset="paper", time_limit=0.3))
    assert (result.stop_reason, result.settings.generations) == ("time-limit", None)
