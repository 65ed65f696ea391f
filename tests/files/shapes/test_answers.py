"""What exports need said of them, and what a refusal tells the planner to say."""

import pytest

from cellfront.errors import InputError
from cellfront.files.cell_in.mapping.choices import parse_mapping
from cellfront.files.reading import Choices, read_files
from tests.files.mappings import check_written_mapping
from tests.files.shapes.notation import check, files_of, reading_of, routes
from tests.files.shop import xlsx

BY_ORDER = {
    "operations": "Product,machine,time¶W1,Saw,4¶W2,Mill,6¶W3,Saw,2",
    "jobs": "job,part,due¶W1,Shaft,10¶W2,Shaft,20¶W3,Flange,30",
}


def settled(tables, answers):
    """The routes, where the answers leave no doubt."""
    reading = reading_of(tables, **answers)
    assert reading.doubts == ()
    check_written_mapping(files_of(tables), Choices(settings=answers))
    return routes(reading.instance)


def problems(tables, **answers):
    with pytest.raises(InputError) as caught:
        reading_of(tables, **answers)
    return caught.value.problems


def test_routes_are_the_orders_if_the_answer_says_so_whatever_the_title():
    [problem] = problems(BY_ORDER)
    assert problem.endswith("--set operations.Product=job.")
    assert settled(BY_ORDER, {"operations.Product": "job"}) == "W1@10: Saw 4; W2@20: Mill 6; W3@30: Saw 2"


@pytest.mark.parametrize(
    ("title", "answers", "minutes"),
    [
        ("Slots", {"operations.Slots": "time (30 min)"}, 150),
        ("Work", {"operations.Work": "time (0.01 h)"}, 3),
        ("time (0.1 h)", {}, 30),
        ("Work (15 min)", {"operations.Work (15 min)": "time", "guess": "no"}, 75),
        ("time (ticks)", {"unit.ticks": "6 s"}, 0.5),
        ("time (30 min)", {"unit.30 min": "ignore"}, 5),
    ],
)
def test_a_unit_may_be_a_multiple(title, answers, minutes):
    assert settled(f"job,machine,{title}¶A,Saw,5", answers) == f"A: Saw {minutes:g}"


def test_a_code_in_a_column_of_units_may_be_a_rate():
    table = "job,machine,time,time unit,quantity¶A,Saw,2,MP,10¶B,Saw,20,PH,10¶C,Saw,3,HR,10"
    answers = {"unit.MP": "min/pc", "unit.PH": "pcs/h", "time_per": "order"}
    assert settled(table, answers) == "A: Saw 20; B: Saw 30; C: Saw 180"


@pytest.mark.parametrize("none", ["00.00.0000", "00000000", "1900-01-01 00:00:00", "12/30/1899", "31.12.9999"])
def test_what_a_database_writes_for_no_date(none):
    table = f"job,machine,time,due,release¶A,Saw,1,{none},{none}¶B,Saw,1,2026-03-02 07:00,"
    assert settled(table, {"start": "2026-03-02 06:00"}) == "A: Saw 1; B@60: Saw 1"


@pytest.mark.parametrize(("unit", "hours"), [("min", "0600,1400"), ("min", "6,14"), ("h", "8,16")])
def test_a_shift_in_bare_numbers_is_not_counted_from_the_start(unit, hours):
    operations, start = f"job,machine,time ({unit})¶A,Saw,2", "2026-03-02 06:00"
    [problem] = problems({"operations": operations, "shifts": f"from,to¶{hours}"}, start=start)
    assert "may be an hour of the day" in problem
    counted = reading_of({"operations": operations, "shifts": f"from ({unit}),to ({unit})¶{hours}"}, start=start)
    assert min(window.start for window in counted.instance.machines[0].unavailable) == int(hours.split(",")[1])


def test_an_alternative_needs_a_time():
    [problem] = problems("job,machine,fixed time,Other¶A,Saw,4,Mill", **{"operations.Other": "alternative"})
    assert "'alternative' needs a column 'time'" in problem


def test_machines_in_brackets_are_a_list_without_a_guess():
    table = 'job,step,machine,time¶A,1,"[4, 5]",7¶A,2,[6],2'
    assert settled(table, {"guess": "no"}) == "A: 4 7 | 5 7 > 6 2"
    assert settled(table, {"guess": "no", "machine_list": "one"}) == "A: [4, 5] 7 > [6] 2"


@pytest.mark.parametrize("dates", [("46084", "46085"), ("20260303", "20260304"), ("260303", "260304")])
def test_dates_that_are_numbers(dates):
    table, start = "job,machine,time,due¶A,Saw,1,{}¶B,Saw,1,{}".format(*dates), {"start": "2026-03-02 00:00"}
    [problem] = problems(table, **start)
    assert "--set numbered_dates=dates" in problem
    assert settled(table, start | {"numbered_dates": "dates"}) == "A@2880: Saw 1; B@4320: Saw 1"
    counted = reading_of(table, **start, numbered_dates="counts").instance
    assert [job.due for job in counted.jobs] == [*map(int, dates)]


def test_a_time_that_happens_to_look_like_a_date_is_a_time():
    table = "job,machine,time,due date¶A,Saw,1,260303¶B,Saw,1,264000"
    assert settled(table, {"start": "2026-03-02 00:00"}) == "A@260303: Saw 1; B@264000: Saw 1"


def test_a_line_that_no_job_leaves_may_be_the_orders():
    doubted = reading_of("job,step,Line,time¶A,10,1,4¶A,20,1,5¶B,10,2,6¶B,20,2,3").doubts
    assert [doubt.setting for doubt in doubted] == ["operations.Line"]
    assert reading_of("job,step,Line,time¶A,10,L1,4¶A,20,L2,5¶B,10,L2,6").doubts == ()


def test_a_row_for_each_component_is_doubted_without_step_numbers():
    table = "job,machine,time,Component¶A,Saw,4,Bar¶A,Saw,4,Oil¶B,Mill,6,Bar"
    check(table, "A: Saw 4 > Saw 4; B: Mill 6", "repeated_rows")
    assert settled(table, {"repeated_rows": "merge"}) == "A: Saw 4; B: Mill 6"
    check("job,machine,time,Component¶A,Saw,4,Bar¶A,Mill,6,Bar¶A,Saw,4,Oil", "A: Saw 4 > Mill 6 > Saw 4")


def test_rows_that_do_not_merge_are_told_where_they_differ():
    table = "job,step,machine,time,Component¶A,1,Saw,4,Bar¶a,1,SAW,4,Oil"
    [problem] = problems(table, **{"repeated_rows": "merge", "operations.Component": "info"})
    assert "row 3, column E (Component)" in problem
    assert problem.endswith("--set operations.Component=ignore.")
    assert settled(table, {"repeated_rows": "merge"}) == "A: Saw 4"


def test_info_keeps_the_joiners_that_persian_and_emoji_need():
    text = "می\u200cشود"
    assert reading_of(f"job,machine,time,info¶A,Saw,4,{text}").instance.jobs[0].info == {"info": text}


def test_rows_are_offered_for_skipping_only_by_a_value_that_all_have():
    def last_problem(times):
        return problems("job,machine,time¶" + "¶".join(f'J{n},Saw,"{time}"' for n, time in enumerate(times)))[-1]

    assert last_problem(["soon", "late", "tbc", "ask", "open"]).endswith("2 more rows like those; mend them too.")
    assert last_problem(["open, ask"] * 5).endswith("""--set 'skip.time="open, ask"'.""")


def test_a_clock_is_not_offered_as_the_missing_time():
    [problem] = problems("job,machine,Start Time,End Time¶A,Saw,7:00am,8:30am")
    assert "operations.HEADER=time" in problem


def test_the_header_is_shown_once_and_whole():
    titles = [f"Zq{letter}" for letter in "abcdefghijklmnop"]
    found = problems(",".join(titles) + "¶" + ",".join(f"v{title}" for title in titles), layout="rows")
    assert ["Zqp" in problem for problem in found] == [True, False, False]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('{"answers": {\n"guess": "no",\n}}', r"line \d, column \d+: not valid JSON; remove the comma"),
        ('{"answers": {"skip.Status": "DEL", "skip.Status": "CNF"}}', "skip.Status"),
        ('{"answers": {"skip.Status": ["DEL"]}}', "'skip.Status' is no text"),
    ],
)
def test_a_slip_in_a_typed_mapping_is_named(text, complaint):
    with pytest.raises(InputError, match=complaint):
        parse_mapping(text.encode())


def test_what_the_release_took_without_a_doubt():
    check("job,machine,time¶A,X,4¶A,Y,6", "A: X 4 > Y 6")
    assert settled("job,machine,time (days)¶A,Saw,2", {"unit.days": "h"}) == "A: Saw 48"


@pytest.mark.parametrize(
    "done", ["done¶A,Saw,10,40%¶B,Saw,10,100 %", "done (%)¶A,Saw,10,40¶B,Saw,10,100", "% done¶A,Saw,10,40"]
)
def test_done_may_be_a_share(done):
    check(f"job,machine,time,{done}", "A: Saw 6")


def test_a_share_in_a_workbook_is_no_number_of_pieces():
    def as_percent(book):
        book.worksheets()[0].write(1, 4, 0.4, book.add_format({"num_format": 9}))

    book = xlsx(
        {"operations": [["job", "machine", "time (min/pc)", "quantity", "done"], ["A", "Saw", 1, 10]]}, as_percent
    )
    assert routes(read_files(book).instance) == "A: Saw 6"


def test_a_share_under_another_header_is_asked_about():
    table = "job,machine,time,% complete¶A,Saw,10,40"
    check(table, "A: Saw 10", "operations.% complete")
    assert settled(table, {"operations.% complete": "done (%)"}) == "A: Saw 6"


def test_a_date_of_eight_digits_is_never_taken_for_minutes():
    assert "numbered_dates" in "".join(problems("job,machine,time,due¶A,Saw,10,20190303", start="2026-03-02"))


def test_deleted_orders_and_a_base_quantity_are_asked_about():
    table = "job,machine,time,Status,Basis¶A,Saw,10,REL,100¶B,Saw,5,DEL,1"
    assert {doubt.setting for doubt in reading_of(table).doubts} == {"finished", "operations.Basis"}
