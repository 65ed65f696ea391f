"""Comparing the variants on a cell with awkward names, in a browser against the real server."""

import json
import re
import zipfile

from playwright.sync_api import expect

from cellfront.history import History
from tests.browser.acting import (
    arrive,
    chart_text,
    click_until,
    download,
    press,
    query,
    settle,
    upload,
)
from tests.support import DATA, cellfront, only_if_thorough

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


@only_if_thorough
def test_upload_run_three_variants_click_a_point_and_download(server, open_tab, tmp_path):
    cell, tab = awkward_cell(tmp_path), open_tab(server.url)
    upload(tab, cell)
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
