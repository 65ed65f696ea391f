import json

from playwright.sync_api import expect

from tests.browser.acting import arrive, button, download, menu, press, settle, text
from tests.support import cellfront

EXPORT = """Work Order,Op No,Work Center,Qty,Run Time,Operator
WO-51,10,Lathe,40,1.5,Early shift
WO-51,20,Mill,40,2,Early shift
WO-52,10,Mill,10,3,Late shift
"""


def upload(tab, path):
    arrive(tab, "Cell")
    tab.get_by_text("Upload", exact=True).click()
    tab.locator("input[type=file]").set_input_files(path)


def test_two_doubts_are_answered_once(server, open_tab, tmp_path):
    (monday := tmp_path / "monday.csv").write_text(EXPORT)
    tab = open_tab(server.url)
    upload(tab, monday)
    expect(text(tab, "Please answer 2 questions")).to_be_visible()
    settle(tab)
    expect(button(tab, "Find schedules")).to_have_count(0)
    text(tab, "Each time is for one piece").click()
    expect(text(tab, "Please answer 1 question ")).to_be_visible()
    settle(tab)
    menu(tab, "Run")
    expect(text(tab, "would plan the earlier cell, Gearbox line")).to_be_visible()
    press(tab, "Finish the upload")
    expect(text(tab, "Please answer 1 question ")).to_be_visible()
    press(tab, "Go on: the plan ignores it")
    expect(text(tab, "WO-51 (40 pieces): Lathe 60 min → Mill 80 min")).to_be_visible()
    text(tab, "Your 2 answers").click()
    expect(button(tab, "Download answers")).to_be_visible()
    mapping = download(tab, "Download answers", tmp_path)
    press(tab, "Run settings")
    arrive(tab, "Run")
    expect(text(tab, "is not in use yet")).to_be_hidden()
    tab.get_by_text("As in the paper").click()
    press(tab, "Find schedules")
    expect(button(tab, "Compare variants")).to_be_enabled()

    (tuesday := tmp_path / "tuesday.csv").write_text(EXPORT.replace("40", "20"))
    tab = open_tab(server.url)
    upload(tab, tuesday)
    expect(text(tab, "WO-51 (20 pieces): Lathe 30 min → Mill 40 min")).to_be_visible()
    expect(text(tab, "2 answers remembered")).to_be_visible()
    expect(button(tab, "Find schedules")).to_be_enabled()

    assert cellfront("convert", tuesday, "--strict").returncode == 2
    converted = cellfront("convert", tuesday, "--strict", "--mapping", mapping)
    assert json.loads(converted.stdout)["jobs"][0]["operations"][0]["machines"] == {"Lathe": 30}
