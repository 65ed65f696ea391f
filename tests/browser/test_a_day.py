"""A day that does not go as planned, in a browser against the real server."""

import json

from playwright.sync_api import expect

from cellfront import read, read_schedule
from cellfront.history import History
from tests.browser.acting import arrive, download, fill, pick, press, query, settle, text
from tests.pages.driving import store
from tests.support import DATA, cellfront


def test_choose_report_an_overrun_and_a_breakdown_pin_a_job_replan_and_download(server, open_tab, tmp_path):
    [parent] = store(read(DATA / "gearbox-line.json"), ["pareto"], home=server.home)
    history, tab = History(server.home), open_tab(f"{server.url}/choose?run={parent}")
    arrive(tab, "Choose")
    press(tab, "Open in full")
    arrive(tab, "Schedule")
    old = history.schedule(history.run(parent), query(tab)["schedule"]).activities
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

    schedule, cell = download(tab, "Schedule as CSV", tmp_path), download(tab, "The cell as JSON", tmp_path)
    assert json.loads(cellfront("check", cell, schedule, "--now", now).stdout)["violations"] == []
    rows = read_schedule(schedule).activities
    assert slow._replace(end=now + 90) in rows
    assert not [row for row in rows if row.resource == "Grinder" and now < row.end and row.start < now + 45]
    [job] = [job for job in read(cell).jobs if job.name == last]
    pins = {(step, *one, one.pinned) for step, one in enumerate(job.operations, 1) if one.pinned is not None}
    assert pins
    assert pins <= {(row.step, row.resource, row.start) for row in rows if row.job == last}
