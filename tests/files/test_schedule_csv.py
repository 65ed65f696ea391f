import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cellfront.errors import InputError
from cellfront.files.schedule_csv import csv_text, parse_schedule, read_schedule, schedule_csv
from cellfront.model.checker import check
from cellfront.model.instance import Instance
from cellfront.model.schedule import Activity, Schedule
from tests.files.shop import CLEAN, EXAMPLES
from tests.files.strategies import amounts, names

TEXT = (EXAMPLES / "two-jobs.schedule.csv").read_text()
SCHEDULE = read_schedule(EXAMPLES / "two-jobs.schedule.csv")
STARTED = CLEAN.replace(start="2026-03-02T23:50+08:00")
_KINDS = st.sampled_from(["process", "carry", "empty", "aborted"])
_PLACES = st.just("") | names
_ROWS = st.builds(Activity, names, st.integers(1, 9), _KINDS, names, _PLACES, _PLACES, amounts, amounts)


def saved_by_excel(text):
    """With semicolons and decimal commas, as in most of Europe."""
    buffer = io.StringIO()
    rows = csv.reader(io.StringIO(text, newline=""))
    csv.writer(buffer, delimiter=";").writerows([*r[:6], *(c.replace(".", ",") for c in r[6:])] for r in rows)
    return buffer.getvalue()


def test_the_worked_example():
    assert schedule_csv(CLEAN, SCHEDULE) == TEXT
    assert check(CLEAN, SCHEDULE).objectives == (28, 5.3, 5, 2, 25.24)


def test_clock_times_follow_the_eight_columns():
    header, *_, last = schedule_csv(STARTED, Schedule(SCHEDULE.activities, 4.0)).splitlines()
    assert header == "job,step,activity,resource,from,to,start,end,start_clock,end_clock,replanned_at"
    assert last == "J1,3,carry,R1,M2,M0,25,28,2026-03-03 00:15:00,2026-03-03 00:18:00,4"


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(st.lists(_ROWS, min_size=1, max_size=4), st.none() | amounts, st.sampled_from([CLEAN, STARTED]))
def test_any_schedule_reads_back_exactly(rows, replanned_at, cell):
    schedule = Schedule(tuple(sorted(rows, key=lambda row: row.start)), replanned_at)
    text = schedule_csv(cell, schedule)
    assert parse_schedule(text.encode()) == schedule
    assert parse_schedule(saved_by_excel(text).encode("utf-8-sig")) == schedule


def test_a_name_does_not_decide_the_decimal_mark():
    text = "job;step;activity;resource;from;to;start;end\nJ1;1;carry;R1;1.1;1.2;0;1,125"
    assert parse_schedule(text.encode()).activities[0].end == 1.125


def test_text_cannot_run_as_a_formula():
    assert csv_text(["=h"], [["=SUM(A1)"], ["'a"], [-1.5], [0.1 + 0.2]]).splitlines() == [
        "'=h", "'=SUM(A1)", "''a", "-1.5", "0.30000000000000004",
    ]  # fmt: skip


@pytest.mark.parametrize(
    "data",
    [
        TEXT.replace(",", "\t").encode("utf-16"),
        ("Week 12\n\n" + TEXT.replace("job,step", " JOB , Step").replace("carry", "Carry")).encode(),
        TEXT.replace("\n", ",remark\r").encode(),
        (TEXT + "Total,,,,,,147,193\n").encode(),
    ],
)
def test_as_people_save_it(data):
    assert parse_schedule(data) == SCHEDULE


def test_an_encoding_meant_for_the_cell_does_not_spoil_utf8():
    for encoding in ("utf-8", "gbk"):
        assert parse_schedule(TEXT.replace("J1", "齿轮").encode(encoding), encoding="gbk").activities[0].job == "齿轮"


def test_names_that_excel_made_numbers_are_found_again():
    cell = Instance.from_dict(CLEAN.to_dict() | {"jobs": [{**CLEAN.to_dict()["jobs"][0], "name": "007"}]})
    assert parse_schedule(TEXT.replace("J1", "7").encode(), instance=cell).activities[0].job == "007"


@pytest.mark.parametrize(
    ("old", "new", "kind"), [("M1,0,2", "M1,-2,0", "time"), ("J2,2,process", "J9,2,process", "unknown-job")]
)
def test_wrong_rows_are_left_to_the_checker(old, new, kind):
    report = check(CLEAN, parse_schedule(TEXT.replace(old, new).encode()))
    assert kind in [violation.kind for violation in report.violations]


def test_all_problems_come_at_once(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text(TEXT.replace("J1,1,carry", "J1,1.5,cary").replace("25,28", "soon,"))
    with pytest.raises(InputError) as caught:
        read_schedule(path)
    assert caught.value.problems == (
        "plan.csv: row 2, column B (step): '1.5' is not a whole number; steps count 1, 2, 3.",
        "plan.csv: row 2, column C (activity): 'cary' is not an activity; did you mean 'carry'?",
        "plan.csv: row 14, column G (start): 'soon' is not a number; write one such as 12.5.",
        "plan.csv: row 14, column H (end): the value is missing; fill it in or remove the row.",
    )


@pytest.mark.parametrize(("text", "message"), [("", "it is empty"), (TEXT.replace("end", "x"), "no column 'end'")])
def test_what_is_no_schedule(text, message):
    with pytest.raises(InputError, match=message):
        parse_schedule(text.encode())
