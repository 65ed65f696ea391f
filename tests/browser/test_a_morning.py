"""A planner's morning with the plant sample, in a browser against the real server."""

import json
import re

from playwright.sync_api import expect

from cellfront import History, Settings, read, read_schedule
from cellfront.files.reading import read_files
from cellfront.model.edits import read_edits
from cellfront.model.objectives import completions
from tests.browser.acting import (
    arrive,
    button,
    click_an_operation,
    click_until,
    download,
    fill,
    look,
    menu,
    press,
    query,
    settle,
    text,
    upload,
)
from tests.desk.plans import operations, queue
from tests.gear_works import shop_floor
from tests.gear_works.export import export
from tests.pages.driving import store
from tests.support import IS_THOROUGH, cellfront

ORDERS_A_DAY = shop_floor.ORDERS_A_DAY if IS_THOROUGH else 8


def test_follow_yesterdays_plan_find_a_late_order_move_undo_promise_and_download(server, open_tab, tmp_path):
    history = History(server.home)

    def shown():
        return history.schedule(history.run(query(tab)["run"]), query(tab)["schedule"])

    monday = read_files({"monday.xlsx": export(0, ORDERS_A_DAY)}).instance
    brief = Settings(generations=1, population=4, objectives="tardiness")
    [yesterday] = store(monday, ["pareto"], home=server.home, settings=brief)
    # Its page brings back its settings, which keep today's search short.
    tab = open_tab(f"{server.url}/run?run={yesterday}")
    (today := tmp_path / "tuesday.xlsx").write_bytes(export(1, ORDERS_A_DAY))
    press(tab, "See the Gantt chart")
    arrive(tab, "Schedule")
    menu(tab, "Cell")
    upload(tab, today)
    press(tab, "Confirm")
    expect(text(tab, "are in the plan that you had open last")).to_be_visible()
    look(tab, "offer")
    press(tab, "Follow that plan")
    press(tab, "See what moved")
    expect(text(tab, re.compile(r"New: \d+ order"))).to_be_visible()
    look(tab, "news")
    followed, plan = query(tab), shown()
    assert history.run(followed["run"]).origin.parent_run_id == yesterday

    tab.get_by_role("tab", name="Orders").click()
    expect(text(tab, "Click one to see where its time goes")).to_be_visible()
    table = tab.get_by_test_id("stDataFrame").locator("visible=true").first
    click_until(tab, table, "document.querySelector('[role=dialog]')", position={"x": 60, "y": 50})
    press(tab, "Follow on the chart")
    expect(text(tab, "Click an operation to move it")).to_be_visible()
    settle(tab)
    order = tab.get_by_role("combobox", name="Follow an order").input_value()
    click_an_operation(tab)
    tab.get_by_role("combobox", name="Place").click()
    tab.get_by_role("option", name=re.compile("^Before")).first.click()
    look(tab, "move")
    press(tab, re.compile("Move$"))
    expect(button(tab, "Undo")).to_be_visible()
    look(tab, "moved")
    [move] = read_edits(history.run(query(tab)["run"]).origin.edits)
    line = queue(shown(), move.machine)
    assert move.job.startswith(order)
    assert line.index(move.before) == line.index(move.operation) + 1
    press(tab, "Undo")
    expect(button(tab, "Undo")).to_be_hidden()
    settle(tab)
    assert query(tab) == followed

    tab.get_by_role("tab", name="Promise").click()
    tab.get_by_role("combobox", name="Part or order").click()
    tab.get_by_role("option").first.click()
    fill(tab, "Quantity", 200)
    press(tab, "Find the date")
    expect(text(tab, "No planned operation moves")).to_be_visible()
    look(tab, "promise")
    button(tab, "Take into the plan").first.click()
    expect(text(tab, "New 1 taken in")).to_be_visible()
    look(tab, "taken")

    schedule, cell = download(tab, "Schedule as CSV", tmp_path), download(tab, "The cell as JSON", tmp_path)
    assert json.loads(cellfront("check", cell, schedule).stdout)["violations"] == []
    lots, rows = [job for job in read(cell).jobs if job.order_name == "New 1"], read_schedule(schedule)
    assert sum(lot.quantity for lot in lots) == 200
    assert all(completions(rows)[lot.name] <= lot.due for lot in lots)
    assert operations(plan).items() <= operations(shown()).items()
