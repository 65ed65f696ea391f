from cellfront.analysis import usage
from cellfront.analysis.loads import loads
from cellfront.charts.usage import calendar_chart, load_chart, power_chart, shares_chart, travel_chart
from tests.charts.svg import left_edge, marks, render, texts


def test_the_price_is_drawn_with_the_power(two_jobs, worked_schedule):
    cell = two_jobs.replace(tariff=[{"from": 15, "price": 2}])
    figure = power_chart(cell, usage.power_curve(cell, worked_schedule), now=10)
    assert figure["datasets"]["prices"][["start", "price"]].to_numpy().tolist() == [[0, 0.8], [15, 2], [28, 2]]
    assert {"Power (kW)", "Price per kWh", "now"} <= set(texts(render(figure)))


def test_travel_runs_from_the_row_to_the_column(two_jobs):
    cell = two_jobs.replace(travel={"M0": {"M1": 2, "M2": 3}, "M1": {"M0": 7, "M2": 1}})
    [numbers] = marks(render(travel_chart(cell)), "text")
    assert [number.text for number in numbers] == ["2", "3", "7", "1", "3", "1"]


def test_bars_name_their_unit_and_states(two_jobs, worked_schedule):
    assert {"Work (min)", "M1", "R1"} <= set(texts(render(load_chart(two_jobs, loads(two_jobs)))))
    figure = shares_chart(two_jobs, usage.energy_shares(two_jobs, worked_schedule), "Energy", "kWh")
    assert {"Energy (kWh)", "Working", "Carrying", "Empty travel", "Idle"} <= set(texts(render(figure)))


def test_the_calendar_writes_out_repeats(two_jobs):
    nights = [{"from": 960, "to": 1440, "repeat": "daily"}]
    cell = two_jobs.replace(start="2026-03-02T06:00", robots=[{"name": "R1", "unavailable": nights}])
    [[first, second]] = marks(render(calendar_chart(cell, 2880)), "rect")
    assert round(left_edge(second) / left_edge(first), 2) == 2400 / 960
