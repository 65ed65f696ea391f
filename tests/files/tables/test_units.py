"""Units in headers, cells and number formats, and clocks that run past midnight."""

from datetime import datetime, time

import pytest

from cellfront.files.reading import Choices, read_files
from tests.files.shop import CLEAN, csv_files, problems, problems_in, read, read_alone, settings, sheets, texts, xlsx

START = "start,2026-03-02 06:00"


def doubted(reading):
    return [doubt.setting for doubt in reading.doubts]


def formatted(tables, sheet, spot, value, code, **answers):
    def write(book):
        book.get_worksheet_by_name(sheet).write(spot, value, book.add_format({"num_format": code}))

    return read_files(xlsx(tables, write), choices=Choices(settings=answers))


@pytest.mark.parametrize(
    ("title", "typed", "rate", "doubts"),
    [
        ("cost (€/min)", "1.5", 90, []),
        ("cost per minute", "1.5", 90, []),
        ("rate [ct/s]", "2", 72, []),
        ("cost", "1.5 €/min", 90, []),
        ("cost (CHF)", "CHF 90", 90, []),
        ("费率(元/小时)", "90", 90, []),
        ("cost (€/pc)", "90", 90, ["unit.pc"]),
        ("cost (k€/h)", "90", 90, ["unit.k"]),
    ],
)
def test_a_machines_rate(title, typed, rate, doubts):
    reading = read(machines=f"machine,{title}|M1,{typed}|M2,")
    assert (reading.instance.machines[0].cost_per_hour, doubted(reading)) == (rate, doubts)


@pytest.mark.parametrize("row", ["energy_price (€/MWh),85", "energy_price,8.5 ct/kWh", "energy price,$0.085"])
def test_the_energy_price(row):
    reading = read(settings=f"setting,value|{row}")
    assert (reading.instance.energy_price, doubted(reading)) == (0.085, [])


def test_two_currencies_are_a_doubt():
    assert doubted(read(machines="machine,cost|M1,60 €|M2,$30")) == ["currencies"]


@pytest.mark.parametrize(
    ("title", "value", "code", "minutes", "doubts"),
    [
        ("time", 1.5, '0.0 "h"', 90, []),
        ("time", 90, "0\\ \\s", 1.5, []),
        ("time", 90, "#,##0.00_);[Red](#,##0.00)", 90, []),
        ("time", 2, '0 "shifts"', 2, ["unit.shifts"]),
        ("time (min)", 1.5, '0.0 "h"', 1.5, ["unit_from"]),
        ("time (mm:ss)", time(0, 1, 30), "mm:ss", 1.5, []),
        ("time (mm:ss)", time(0, 45), "h:mm", 0.75, ["unit_from"]),
        ("time (mm:ss)", 25.5 / 24, "[h]:mm:ss", 25.5, ["unit_from"]),
        ("time (h:mm)", time(1, 30), "h:mm", 90, []),
        ("time (h:mm)", time(0, 1, 30), "mm:ss", 1.5, ["unit_from"]),
        # Built into Chinese Excel as 1时30分. python-calamine took it for a plain number up to 0.8.3.
        ("time", 0.0625, 32, 90, []),
    ],
)
def test_number_formats(title, value, code, minutes, doubts):
    tables = {"operations": [["job", "machine", title], ["A", "M1"]], "settings": [["time_unit", "min"]]}
    reading = formatted(tables, "operations", "C2", value, code)
    assert (reading.instance.jobs[0].operations[0]["M1"], doubted(reading)) == (minutes, doubts)


def test_power_and_money_in_number_formats():
    assert formatted(sheets(), "machines", "B2", 12000, '0 "W"').instance == CLEAN
    assert formatted(sheets(), "machines", "D2", 1, '0.00 "€/min"').instance == CLEAN
    assert formatted(sheets(), "machines", "D2", 60, "#,##0.00\\ [$€-407]").doubts == ()


def test_a_date_counts_with_the_time_of_day_that_its_format_hides():
    tables = sheets(settings=[START.split(",")])
    assert formatted(tables, "jobs", "B2", datetime(2026, 3, 2, 6, 33), "yyyy-mm-dd").instance.jobs[0].due == 33


def test_formulas_with_results_count_even_where_one_is_0():
    def formulas(book):
        book.get_worksheet_by_name("machines").write_formula("B2", "=6*2", None, 12)
        book.get_worksheet_by_name("machines").write_formula("C3", "=1-1", None, 0)

    assert read_files(xlsx(sheets(), formulas)).instance.machines[1].idle_kw == 0


@pytest.mark.parametrize(
    "travel", ["Distance,M0,M1,M2|M0,0,120,180|M1,,0,60", "from,to,distance (km)|M0,M1,0.12|M0,M2,0.18|M1,M2,0.06"]
)
def test_distances_need_a_speed(travel):
    [problem] = problems(travel=travel)
    assert "these are distances" in problem
    assert read(travel=travel, settings=settings("speed,1 m/s")).instance == CLEAN


def test_a_bare_m_over_travel_times_is_a_doubt():
    reading = read(travel=texts()["travel"].replace("from", "from (m)"))
    assert reading.instance == CLEAN and doubted(reading) == ["unit.m"]


@pytest.mark.parametrize(
    ("row", "windows"),
    [
        ("Tue,12:00,13:00", [(1800, 1860, "weekly")]),
        ("Sat-Sun,00:00,24:00", [(6840, 8280, "weekly"), (8280, 9720, "weekly")]),
        ("周一,04:00,05:00", [(9960, 10020, "weekly")]),
        (",22:00,30:00:00", [(960, 1440, None)]),
        ("2026-03-03,22:00,02:00", [(2400, 2640, None)]),
    ],
)
def test_downtime_on_given_days(row, windows):
    cell = read(unavailable=f"resource,day,from,to|M1,{row}", settings=settings(START)).instance
    assert [(window.start, window.end, window.repeat) for window in cell.machines[0].unavailable] == windows


def test_a_point_before_three_digits_among_semicolons_is_a_doubt():
    assert doubted(read_alone("job;machine;time|A;M1;1.250")) == ["decimal_mark"]
    assert doubted(read_alone("job;machine;time|A;M1;1.250|A;M2;2.5")) == []


def test_a_setting_by_hand_is_named_in_its_problem():
    [problem] = problems_in(csv_files(texts()), choices=Choices(settings={"time_pre": "piece"}))
    assert problem == "--set time_pre=piece: unknown setting 'time_pre'; did you mean 'time_per'?"


@pytest.mark.parametrize(
    ("typed", "begins", "due"),
    [("14:30", "00:00", None), ("14:30:00", "00:00", 870), ("14:30:00", "06:00", None), ("14:30:00", "15:00", 870)],
)
def test_a_due_date_that_is_only_a_time(typed, begins, due):
    changes = {"jobs": f"job,due|J1,{typed}", "settings": settings(f"start,2026-03-02 {begins}")}
    if due is None:
        assert "a time of day, or a time after start" in problems(**changes)[0]
    else:
        assert read(**changes).instance.jobs[0].due == due


@pytest.mark.parametrize(("corner", "minutes"), [("from", 1), ("from (h)", 60)])
def test_brackets_in_a_name_on_both_edges_of_a_matrix_are_no_unit(corner, minutes):
    files = texts(
        operations="job,machine,time,family|A,Oven (h),1,Shirt (S)|B,Oven (h),1,Shirt (L)",
        jobs=None,
        machines=None,
        travel=f"{corner},M0,Oven (h)|M0,0,2|Oven (h),3,0",
        changeovers=f"{corner},Shirt (S),Shirt (L)|Shirt (S),0,4|Shirt (L),5,0",
    )
    cell = read_files(csv_files(files)).instance
    assert cell.travel["M0"]["Oven (h)"] == 2 * minutes
    assert cell.machines[0].changeovers["Shirt (L)"]["Shirt (S)"] == 5 * minutes
