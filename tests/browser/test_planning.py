"""A planner's day, in a browser against the real server."""

import json
import re
import zipfile

from playwright.sync_api import expect

from cellfront.files.reading import read_path
from cellfront.history import History
from tests.browser.acting import (
    arrive,
    button,
    chart_text,
    click_until,
    download,
    fill,
    menu,
    pick,
    press,
    query,
    settle,
    text,
)
from tests.pages.driving import store
from tests.support import DATA, cellfront, wait_until

CELL_NAME = "<b>x</b> [a](b) a -> b :smile: www.example.com $y$"
NAMES = {"M1": "<b>x</b>", "M2": "[a](b)", "M3": "a.b", "M4": "车床 1", "M5": "constructor", "J1": "=SUM(A1)"}


def awkward_cell(folder):
    document = (DATA / "CS-3-16-5.json").read_text(encoding="utf-8")
    for old, new in {**NAMES, "CS-3-16-5": CELL_NAME}.items():
        document = document.replace(f'"{old}"', f'"{new}"')
    (path := folder / "cell.json").write_text(document, encoding="utf-8")
    return path


def checked(cell, schedule):
    ended = cellfront("check", cell, schedule)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return json.loads(ended.stdout)


def test_upload_run_three_variants_click_a_point_and_download(server, open_tab, tmp_path):
    cell, tab = awkward_cell(tmp_path), open_tab(server.url)
    arrive(tab, "Cell")
    tab.get_by_text("Upload", exact=True).click()
    tab.locator("input[type=file]").set_input_files(cell)
    header = tab.get_by_text("3 jobs, 16 operations").filter(has_not_text="Read as").locator("visible=true").first
    assert header.inner_text().replace("\u2060", "").startswith(CELL_NAME)
    assert header.locator("a").count() == 0
    press(tab, "Run settings")
    arrive(tab, "Run")
    tab.get_by_text("As in the paper").click()
    expect(tab.get_by_placeholder("50, to suit this cell")).to_be_visible()
    press(tab, "Find schedules")
    press(tab, "Compare variants")
    for label in ("NSGA-III", "L-NSGA-III", "C-NSGA-III"):
        expect(chart_text(tab, label)).to_be_visible()
    settle(tab)

    # The point drawn last lies on top.
    point = tab.get_by_test_id("stVegaLiteChart").first.locator("g.mark-symbol.role-mark path").last
    clicked = re.search(r"Schedule: (S\d+)", point.get_attribute("aria-label"))[1]
    click_until(tab, point, "location.search.includes('schedule=')")
    arrive(tab, "Schedule")
    assert query(tab)["schedule"] == clicked
    for name in NAMES.values():
        expect(chart_text(tab, name)).to_be_visible()

    schedule = download(tab, "Schedule as CSV", tmp_path)
    assert schedule.read_bytes().startswith(b"\xef\xbb\xbf")
    result = History(server.home).result(query(tab)["run"])
    objectives = next(point.objectives for point in result.front if point.name == clicked)
    assert checked(cell, schedule) == {"feasible": True, **objectives._asdict(), "violations": []}
    assert len(download(tab, "Front as CSV", tmp_path).read_bytes().splitlines()) == len(result.front) + 1
    assert f"schedules/{clicked}.csv" in zipfile.ZipFile(download(tab, "All schedules", tmp_path)).namelist()
    assert "xl/workbook.xml" in zipfile.ZipFile(download(tab, "Workbook for the floor", tmp_path)).namelist()
    report = download(tab, "Report to print", tmp_path).read_text(encoding="utf-8")
    assert "<svg" in report
    assert "车床 1" in report
    assert "<b>x" not in report


def test_a_samples_gantt_chart_is_two_clicks_away(server, open_tab):
    tab = open_tab(server.url)
    press(tab, "Find schedules")
    press(tab, "See the Gantt chart")
    arrive(tab, "Schedule")
    expect(chart_text(tab, "Gear hobber")).to_be_visible()
    expect(chart_text(tab, "07:00")).to_be_visible()


def test_choose_by_row_and_point_then_mark_a_machine_down_and_replan(server, open_tab, tmp_path):
    [parent] = store(read_path(DATA / "gearbox-line.json").instance, ["pareto"], home=server.home)
    history, tab = History(server.home), open_tab(f"{server.url}/choose?run={parent}")
    expect(text(tab, "Less is better in every row")).to_be_visible()
    settle(tab)
    tab.get_by_text("Whole front").click()
    expect(text(tab, "Click a point or a row")).to_be_visible()
    settle(tab)
    balanced, table = query(tab)["schedule"], tab.get_by_test_id("stDataFrame").first
    click_until(tab, table, f"!location.search.endsWith('={balanced}')", position={"x": 300, "y": 83})
    by_row = query(tab)["schedule"]
    expect(tab.get_by_role("heading", name=f"NSGA-III {by_row}", exact=True)).to_be_visible()
    settle(tab)
    name = "S1" if int(by_row[1:]) > 5 else history.fronts([parent])[parent][-1].name
    point = tab.locator(f"g.mark-symbol.role-mark path[aria-label*='Schedule: {name};']")
    # Points overlap, so it is whichever lies on top there.
    click_until(tab, point, f"!location.search.endsWith('={by_row}')", force=True)
    name = query(tab)["schedule"]
    expect(tab.get_by_role("heading", name=f"NSGA-III {name}", exact=True)).to_be_visible()
    press(tab, "Open in full")
    press(tab, "Replan from here")
    arrive(tab, "Replan")

    old = history.schedule(history.run(parent), name).activities
    cut = next(row for row in old if row.resource == "Gear hobber")
    fill(tab, "Time now", cut.start + 1)
    expect(text(tab, "Solid: 0 operations")).to_be_hidden()
    settle(tab)
    pick(tab, "Machines or robots down", "Gear hobber")
    expect(text(tab, "down until further notice")).to_be_visible()
    fill(tab, "Down for", 45)
    press(tab, "Replan now")
    press(tab, "See what moved")
    expect(text(tab, "1 cut short and done again")).to_be_visible()
    expect(chart_text(tab, "now")).to_be_visible()

    schedule = download(tab, "Schedule as CSV", tmp_path)
    assert checked(download(tab, "The cell as JSON", tmp_path), schedule)["feasible"]
    assert f"{cut.job},{cut.step},aborted,Gear hobber" in schedule.read_text(encoding="utf-8-sig")
    tab.keyboard.press("Escape")
    menu(tab, "History")
    tab.get_by_role("link", name="Replanned at").click()
    arrive(tab, "Schedule")
    assert query(tab) == {"run": parent, "schedule": name}


def start_endless_run(tab):
    arrive(tab, "Run")
    tab.get_by_text("As in the paper").click()
    expect(tab.get_by_placeholder("50, to suit this cell")).to_be_visible()
    fill(tab, "Time limit", 3600)
    expect(tab.get_by_placeholder("Until the time is up")).to_be_visible()
    for variant in ("L-NSGA-III", "C-NSGA-III"):
        settle(tab)
        tab.get_by_text(variant, exact=True).first.click()
    press(tab, "Find schedules")
    wait_until(lambda: "run" in query(tab))
    return query(tab)["run"]


def test_two_tabs_run_at_once_through_a_reload_until_each_is_stopped(server, open_tab):
    history, tabs = History(server.home), [open_tab(f"{server.url}/run") for _ in range(2)]
    runs = [start_endless_run(tab) for tab in tabs]
    first, second = tabs
    first.reload()
    expect(button(first, "Stop and keep")).to_have_count(2)
    menu(first, "History")
    menu(first, "Run")
    # Stopping a run that has not begun its search would keep nothing.
    expect(first.get_by_text(re.compile(r"starting|compiling"))).to_have_count(0)
    expect(text(first, re.compile(r"generation \d"))).to_be_visible()

    button(first, "Stop and keep").first.click()
    expect(text(first, "stopped early: the best so far")).to_be_visible()
    assert [history.run(run).status for run in runs] == ["stopped", "running"]
    expect(button(first, "Stop and keep")).to_have_count(1)
    button(second, "Stop and keep").first.click()
    expect(text(second, "stopped early: the best so far")).to_be_visible()
    assert all(history.result(run).stop_reason == "stopped" for run in runs)
