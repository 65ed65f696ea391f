import pytest

from cellfront import check
from cellfront.model.calendar import downtime, prices
from tests.strategies import with_downtime


def test_worked_example(two_jobs, worked_schedule):
    report = check(two_jobs, worked_schedule)
    assert report.feasible
    assert report.objectives == (28, 5.3, 5, 2, 25.24)


def test_machines_idle_over_the_whole_horizon(two_jobs, worked_schedule):
    assert check(two_jobs.replace(rules={"idle": "horizon"}), worked_schedule).objectives.energy == 6.15


@pytest.mark.parametrize(("unit", "energy"), [("s", 318 / 3600), ("h", 318)])
def test_energy_follows_the_time_unit(two_jobs, worked_schedule, unit, energy):
    assert check(two_jobs.replace(time_unit=unit), worked_schedule).objectives.energy == pytest.approx(energy)


def test_cost_is_exact_across_a_price_change(two_jobs, worked_schedule):
    objectives = check(two_jobs.replace(tariff=[{"from": 15, "price": 2}]), worked_schedule).objectives
    assert (objectives.energy, objectives.cost) == (5.3, 27.508)


def test_a_repeating_tariff_starts_again_each_day(two_jobs, worked_schedule):
    tariff = [{"from": 0, "price": 1}, {"from": 4, "price": 0}]
    once = two_jobs.replace(time_unit="h", tariff=tariff)
    daily = once.replace(tariff_repeat="daily")
    # From hour 24 to 28 only the robot works: an hour empty at 2 kW, and three loaded at 3 kW.
    extra = check(daily, worked_schedule).objectives.cost - check(once, worked_schedule).objectives.cost
    assert extra == pytest.approx(11)


def test_a_switched_off_window_saves_idle_power_and_a_plain_one_does_not(two_jobs, worked_schedule):
    plain = with_downtime(two_jobs, M1=[[12, 16]])
    off = with_downtime(two_jobs, M1=[{"from": 12, "to": 16, "off": True}])
    assert check(plain, worked_schedule).objectives.energy == 5.3
    assert check(off, worked_schedule).objectives.energy == 5.1


def test_a_repeating_night_also_covers_the_first_morning(two_jobs):
    cell = with_downtime(two_jobs, M1=[{"from": 1320, "to": 1800, "repeat": "daily"}])
    assert downtime(cell, cell.machines[0], 3000) == [(0, 360), (1320, 1800), (2760, 3240)]


def test_a_repeating_tariff_prices_the_first_morning_like_any_other(two_jobs):
    cell = two_jobs.replace(tariff=[{"from": 480, "price": 2}, {"from": 1320, "price": 1}], tariff_repeat="daily")
    assert prices(cell, 2000) == [(0, 1), (480, 2), (1320, 1), (1920, 2), (2760, 1)]
    assert prices(cell.replace(tariff_repeat=None), 2000) == [(0, 0.8), (480, 2), (1320, 1)]
