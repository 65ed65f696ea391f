"""Numbers, durations and dates, and what is done when they could mean two things."""

from datetime import date, datetime, time, timedelta

import pytest

from cellfront.files.reading import TableError, read_files
from tests.files.shop import CLEAN, csv_files, noted, problems, read, read_alone, settings, sheets, texts, xlsx

START = "start,2026-03-02 06:00"
STARTED = CLEAN.replace(start="2026-03-02T06:00")


def times(*typed):
    cell = read_alone("job;machine;time|" + "|".join(f"A;M1;{text}" for text in typed)).instance
    return [operation["M1"] for operation in cell.jobs[0].operations]


def dues(first, second="", *rows):
    reading = read(jobs=f'job,due date|J1,"{first}"|J2,"{second}"', settings=settings(START, *rows))
    return [job.due for job in reading.instance.jobs]


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        (["1,5", "0,250", "1250,125", "1,5E+2", ",5"], [1.5, 0.25, 1250.125, 150, 0.5]),
        (["1,250", "2,5"], [1.25, 2.5]),
        (["1,250", "2.5"], [1250, 2.5]),
        (["1.250", "2,5"], [1250, 2.5]),
        (["1.250"], [1.25]),
        (["1.250,5", "1,250.5", "1 250,5", "1'250", "1,250,000"], [1250.5, 1250.5, 1250.5, 1250, 1250000]),
        (["1:30:30", "26:00:00", "0:00:01.5", "1 day, 2:00:00", "1h30min"], [90.5, 1560, 0.025, 1560, 90]),
    ],
)
def test_numbers_and_durations(typed, values):
    assert times(*typed) == values


@pytest.mark.parametrize(
    "typed",
    ["2026-03-02 06:33", "2026-03-02T06:33:00", "2026/3/2 6:33", "02.03.2026 06:33", "2 Mar 2026 06:33",
     "March 2, 2026 6:33 AM", "Mon, 2-Mar-26 06:33", "2026年3月2日 6:33", "2026年3月2日 上午6点33分", "0:33:00"],
)  # fmt: skip
def test_typed_date_times(typed):
    assert read(jobs=f'job,due|J1,"{typed}"|J2,20', settings=settings(START)).instance == STARTED


def test_spreadsheet_dates_and_durations():
    tables = sheets(jobs=[["job", "due"], ["J1", datetime(2026, 3, 2, 6, 33)], ["J2", timedelta(minutes=20)]])
    tables["settings"].append(["start", datetime(2026, 3, 2, 6)])
    tables["operations"][1][3], tables["operations"][2][3] = time(0, 10), timedelta(minutes=6)
    assert read_files(xlsx(tables)).instance == STARTED


def test_a_duration_of_over_a_day_in_a_clock_format():
    def write(book):
        book.worksheets()[0].write("C2", 1.5, book.add_format({"num_format": "h:mm:ss"}))

    cell = read_files(xlsx({"Sheet1": [["job", "machine", "time"], ["A", "M1"]]}, write)).instance
    assert cell.jobs[0].operations == ({"M1": 36 * 60},)


def test_a_bare_due_date_ends_its_day_and_a_bare_release_begins_it():
    typed = "job,due,release|J1,2026-03-03,2026-03-03|J2,2026-03-03 00:00,2026-03-02"
    stored = [
        ["job", "due", "release"],
        ["J1", date(2026, 3, 3), date(2026, 3, 3)],
        ["J2", datetime(2026, 3, 3), date(2026, 3, 2)],
    ]
    tables = sheets(jobs=stored)
    tables["settings"].append(START.split(","))
    for reading in (read(jobs=typed, settings=settings(START)), read_files(xlsx(tables))):
        assert [(job.due, job.release) for job in reading.instance.jobs] == [(2520, 1080), (1080, 0)]
        assert noted(reading, "end of that day") and noted(reading, "release that lies before start")


def test_what_settles_day_and_month():
    day = 1440
    assert dues("03/04/2026", "25/03/2026") == [32 * day + 1080, 23 * day + 1080]
    assert dues("03/04/2026", "03/25/2026") == [2 * day + 1080, 23 * day + 1080]
    assert dues("03/04/2026", "", "date_order,mdy") == [2 * day + 1080, None]
    assert dues("03/03/2026 1:30 PM") == [day + 450, None]


def test_a_start_that_lost_its_format():
    assert read(settings=settings("start,46083.25")).instance == STARTED


def test_time_zones():
    reading = read(
        jobs="job,due|J1,2026-03-02 06:33|J2,2026-03-01T22:20Z", settings=settings("start,2026-03-02 06:00+08:00")
    )
    assert reading.instance == CLEAN.replace(start="2026-03-02T06:00+08:00")


@pytest.mark.parametrize(
    ("due", "rows", "question"),
    [("03/04/2026", [START], "date_order"), ("2026-03-04", [], "start"), ('"1,250"', [], "decimal_mark")],
)
def test_an_ambiguity_names_the_setting_that_settles_it(due, rows, question):
    with pytest.raises(TableError) as caught:
        read_files(csv_files(texts(jobs=f"job,due|J1,{due}", settings=settings(*rows))))
    [problem] = caught.value.problems
    assert problem.startswith("jobs.csv, row 2, column B (due)") and f"'{question}'" in problem
    assert caught.value.questions == (question,)


@pytest.mark.parametrize(("mark", "due"), [("comma", 1.25), ("point", 1250)])
def test_the_decimal_mark_setting(mark, due):
    assert dues("1,250", "", f"decimal_mark,{mark}") == [due, None]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"jobs": "job,due|J1,2026-02-30"}, "is not a real date"),
        ({"jobs": "job,due|J1,14:30"}, "is ambiguous: a time of day, or a time after start"),
        ({"jobs": "job,due|J1,46084.5"}, "may be the date 2026-03-03 12:00"),
        ({"jobs": "job,due date|J1,46084"}, "may be the date 2026-03-03"),
        ({"jobs": "job,due date|J1,20260303"}, "may be the date 2026-03-03"),
        ({"jobs": "job,due date|J1,260311"}, "may be the date 2026-03-11"),
        ({"jobs": "job,due|J1,2026-03-03T06:00Z"}, "has a time zone and start has none"),
        ({"operations": "job,machine,time|J1,M1,1:30|J2,M1,1"}, "hours and minutes, or minutes and seconds"),
        ({"operations": "job,machine,time|J1,M1,1e10|J2,M1,1"}, "over the limit"),
        ({"operations": "job,machine,time|J1,M1,1_000|J2,M1,1"}, "is not a number"),
    ],
)
def test_refusals(changes, message):
    [problem] = problems(settings=settings(START), **changes)
    assert message in problem
