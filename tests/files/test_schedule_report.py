import re

from cellfront.files.instance_json import instance_json, parse_json
from cellfront.files.results_out.floor_lists import floor_lists
from cellfront.files.results_out.report import schedule_report
from cellfront.files.schedule_csv import parse_schedule
from cellfront.model.schedule import Schedule
from tests.files.shop import CLEAN, EXAMPLES

TEXT = (EXAMPLES / "two-jobs.schedule.csv").read_text()


def test_it_holds_the_chart_the_figures_and_each_list():
    cell = CLEAN.replace(start="2026-03-02T06:00")
    page = schedule_report(cell, parse_schedule(TEXT.encode()), "Plan", '<?xml version="1.0"?><svg id="g"/>')
    for part in ('<figure><svg id="g"/>', "25.24", "28 min", "Dispatch list: M2", "Move list: R1", "2026-03-02 06:12"):
        assert part in page
    assert page.count('<tr class="late"><td>J2') == page.count('<tr class="late">') == 1
    assert "http" not in page.replace("http-equiv", "")


def test_names_stay_text():
    def rename(text):
        return text.replace("J1", "<i>J").replace("M1", "<i>M").replace("two-jobs", "<i>C")

    cell, schedule = parse_json(rename(instance_json(CLEAN)), "cell"), parse_schedule(rename(TEXT).encode())
    page = schedule_report(cell, schedule, "<i>T", "<svg/>")
    assert "<i>" not in page
    assert all(f"&lt;i&gt;{letter}" in page for letter in "JMCT")


def test_a_replans_pages_name_their_plan_and_say_what_is_behind():
    rows = parse_schedule(TEXT.encode()).activities
    first = next(row for row in rows if row.resource == "M1")
    now = first.start + 1
    page = schedule_report(CLEAN.replace(start="2026-03-02T06:00"), Schedule(rows, replanned_at=now), "Plan", "<svg/>")
    assert f"M2 · Plan, replanned at Mon 2026-03-02 06:{now:02.0f}</td></tr></tfoot>" in page
    assert len(re.findall(r">\(?done", page)) == sum(row.end <= now for row in rows) > 0
    assert page.count("under way") == sum(row.start < now < row.end for row in rows) > 0


def test_the_trip_home_has_no_number_among_the_shops_own():
    def labelled(job):
        steps = [step.replace(label=f"{10 * place}") for place, step in enumerate(job.operations, 1)]
        return {**dict(job), "operations": steps}

    cell = CLEAN.replace(jobs=[labelled(job) for job in CLEAN.jobs])
    [moves] = floor_lists(cell, parse_schedule(TEXT.encode()), for_reading=True).robots
    assert {row[moves.header.index("Step")] for row in moves.rows} == {"10", "20", "home"}
