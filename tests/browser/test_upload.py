import csv
import json
import re

from playwright.sync_api import expect

from cellfront.files.reading import read_files
from tests.browser.acting import arrive, button, download, fill, menu, pick, press, search_briefly, settle, text, upload
from tests.files.test_erp_export import CHOICES, first_orders, totals_of
from tests.support import cellfront

EXPORT = """Work Order,Op No,Work Center,Qty,Run Time,Operator
WO-51,10,Lathe,40,1.5,Early shift
WO-51,20,Mill,40,2,Early shift
WO-52,10,Mill,10,3,Late shift
"""


def test_counts_and_hours_are_entered_once(server, open_tab, tmp_path):
    (monday := tmp_path / "monday.csv").write_text(EXPORT)
    tab = open_tab(server.url)
    upload(tab, monday)
    pick(tab, "Is a time for one piece", "Each time is for one piece")
    expect(text(tab, "WO-51 (40 pieces): Lathe 60 min → Mill 80 min")).to_be_visible()
    settle(tab)
    expect(button(tab, "Find schedules")).to_have_count(0)
    menu(tab, "Run")
    expect(text(tab, "would plan the earlier cell, Gearbox line")).to_be_visible()
    press(tab, "Finish the upload")
    tab.get_by_role("tab", name="Machines").click()
    fill(tab, "Mill", 2)
    expect(text(tab, "Mill × 2")).to_be_visible()
    tab.get_by_role("tab", name="Working hours").click()
    press(tab, "Add working hours")
    expect(text(tab, "Added by you: working hours and machine counts")).to_be_visible()
    # Redraws that cut each other short must not turn a box's first option into an answer.
    for name in ("Columns", "Rows", "Columns"):
        tab.get_by_role("tab", name=name).click()
    tab.get_by_role("spinbutton", name="day").press("ArrowUp")
    arrive(tab, "Cell")
    expect(tab.get_by_role("combobox", name="Work Center")).to_have_value("Work centre")
    press(tab, "Confirm")
    expect(button(tab, "Download mapping")).to_be_visible()
    mapping = download(tab, "Download mapping", tmp_path)
    press(tab, "Run settings")
    arrive(tab, "Run")
    expect(text(tab, "is not in use yet")).to_be_hidden()

    (tuesday := tmp_path / "tuesday.csv").write_text(EXPORT.replace("40", "20"))
    assert cellfront("convert", tuesday, "--strict").returncode == 2
    cell = json.loads(cellfront("convert", tuesday, "--strict", "--mapping", mapping).stdout)
    assert cell["jobs"][0]["operations"][1]["machines"] == {"Mill-1": 40, "Mill-2": 40}
    assert all(machine["unavailable"] for machine in cell["machines"])


def test_from_a_factorys_export_to_a_plan_and_tomorrow_with_no_click(server, open_tab, tmp_path):
    for name, content in first_orders().items():
        (tmp_path / name).write_bytes(content)
    cell = read_files(first_orders(), choices=CHOICES).instance
    totals, files = totals_of(cell), sorted(tmp_path.iterdir())
    tab = open_tab(server.url)
    upload(tab, files)
    pick(tab, "Bearb", "Run time")
    for suggestion in ("Time outside?", "Pieces done?"):
        press(tab, suggestion)
        expect(button(tab, suggestion)).to_have_count(0)
    pick(tab, "Basis", "Time per … pcs")
    expect(text(tab, "Is a time for one piece")).to_be_hidden()
    settle(tab)
    text(tab, re.compile(r"DEL \d+")).click()
    figures = f"{totals['jobs']} orders, {totals['operations']:,} operations on {len(cell.machines)} machines"
    expect(text(tab, f"{figures}, {totals['minutes of work inside'] / 60:,.1f} h of work")).to_be_visible()
    press(tab, "Confirm")
    search_briefly(tab)
    with download(tab, "Operations as CSV", tmp_path).open(encoding="utf-8-sig") as plan:
        lines = list(csv.DictReader(plan))
    assert (len({line["Order"] for line in lines}), len(lines)) == (totals["jobs"], totals["operations"])

    # The next day's file has another name and title, and the first order has been shipped.
    rows = files[0].read_bytes().replace(b"Stand 02.03.", b"Stand 03.03.").splitlines(keepends=True)
    (export := tmp_path / "export 0303.csv").write_bytes(
        b"".join(row for row in rows if not row.startswith(b"710001;"))
    )
    tab = open_tab(server.url)
    upload(tab, [export, *files[1:]])
    expect(text(tab, f"Read as {totals['jobs'] - 1} orders")).to_be_visible()
    expect(button(tab, "Find schedules")).to_be_in_viewport()
