"""A day that does not go as planned, in a browser against the real server."""

import json

from playwright.sync_api import expect

from cellfront import read, read_schedule
from cellfront.history import History
from tests.browser.acting import arrive, chart_text, click_until, download, fill, menu, pick, press, query, settle, text
from tests.pages.driving import store
from tests.support import DATA, cellfront, only_if_thorough


def choose_by_row_and_then_by_point(tab, front):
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
    name = "S1" if int(by_row[1:]) > 5 else front[-1].name
    point = tab.locator(f"g.mark-symbol.role-mark path[aria-label*='Schedule: {name};']")
    # Points overlap, so it is whichever lies on top there.
    click_until(tab, point, f"!location.search.endsWith('={by_row}')", force=True)
    name = query(tab)["schedule"]
    expect(tab.get_by_role("heading", name=f"NSGA-III {name}", exact=True)).to_be_visible()
    return name


@only_if_thorough
def test_choose_report_an_overrun_and_a_breakdown_pin_a_job_replan_and_download(server, open_tab, tmp_path):
    [parent] = store(read(DATA / "gearbox-line.json"), ["pareto"], home=server.home)
    history, tab = History(server.home), open_tab(f"{server.url}/choose?run={parent}")
    name = choose_by_row_and_then_by_point(tab, history.fronts([parent])[parent])
    press(tab, "Open in full")
    arrive(tab, "Schedule")
    expect(chart_text(tab, "07:00")).to_be_visible()
    old = history.schedule(history.run(parent), name).activities
    press(tab, "Replan from here")
    arrive(tab, "Replan")

    slow = next(row for row in old if row.resource == "Gear hobber")
    now, last = slow.end + 3, max(old, key=lambda row: row.end).job
    fill(tab, "Time now", now)
    expect(text(tab, "Solid: 0 operations")).to_be_hidden()
    settle(tab)
    pick(tab, "Operations not as planned", f"{slow.job}, step {slow.step}")
    fill(tab, "Still needs", 90)
    expect(text(tab, "what you report holds up")).to_be_visible()
    settle(tab)
    pick(tab, "Machines or robots down", "Grinder")
    expect(text(tab, "down until further notice")).to_be_visible()
    fill(tab, "Down for", 45)
    expect(text(tab, "down until further notice")).to_be_hidden()
    settle(tab)
    text(tab, "Pins: what must not move").click()
    pick(tab, "Pinned jobs", last)
    expect(text(tab, " pinned.")).to_be_visible()
    press(tab, "Replan now")
    press(tab, "See what moved")
    expect(text(tab, "Against the old plan")).to_be_visible()
    expect(chart_text(tab, "now")).to_be_visible()

    schedule, cell = download(tab, "Schedule as CSV", tmp_path), download(tab, "The cell as JSON", tmp_path)
    assert json.loads(cellfront("check", cell, schedule, "--now", now).stdout)["violations"] == []
    rows = read_schedule(schedule).activities
    assert slow._replace(end=now + 90) in rows
    assert not [row for row in rows if row.resource == "Grinder" and now < row.end and row.start < now + 45]
    [job] = [job for job in read(cell).jobs if job.name == last]
    pins = {(step, *one, one.pinned) for step, one in enumerate(job.operations, 1) if one.pinned is not None}
    assert pins
    assert pins <= {(row.step, row.resource, row.start) for row in rows if row.job == last}

    tab.keyboard.press("Escape")
    menu(tab, "History")
    tab.get_by_role("link", name="Replanned at").click()
    arrive(tab, "Schedule")
    assert query(tab) == {"run": parent, "schedule": name}
