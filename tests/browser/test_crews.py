"""From adding a setter to printing their list, in a browser against the real server."""

from playwright.sync_api import expect

from cellfront import check, read, read_schedule
from tests.browser.acting import (
    chart_text,
    download,
    look,
    open_view,
    pick,
    press,
    search_briefly,
    settle,
    text,
    upload,
)

EXPORT = """Order,Step,Work centre,Setup (min),Run time (min),Due,Fixture
A,10,Lathe,40,200,2026-03-02 16:00,
A,20,Mill,50,130,2026-03-02 16:00,Vice
B,10,Mill,45,240,2026-03-02 12:00,Vice
B,20,Drill,20,60,2026-03-02 12:00,
C,10,Drill,30,180,2026-03-02 13:00,Vice
C,20,Lathe,60,150,2026-03-02 13:00,
"""


def add_crew(tab, name, people, begins, ends):
    settle(tab)
    tab.get_by_role("textbox", name="Crew", exact=True).fill(name)
    tab.get_by_role("spinbutton", name="People", exact=True).fill(str(people))
    for label, hour in (("Work from", begins), ("Work until", ends)):
        tab.get_by_test_id("stTimeInput").filter(has_text=label).get_by_role("spinbutton").first.click()
        tab.keyboard.type(f"{hour:02}00")
    press(tab, "Add the crew")
    expect(text(tab, f"Mon-Fri {begins:02}:00–{ends:02}:00 · setups at all machines")).to_be_visible()


def test_from_adding_setters_to_printing_their_list(server, open_tab, tmp_path):
    (export := tmp_path / "export.csv").write_text(EXPORT)
    (settings := tmp_path / "settings.csv").write_text("setting,value\nstart,2026-03-02 06:00")
    tab = open_tab(server.url)
    upload(tab, [export, settings])
    open_view(tab, "People")
    add_crew(tab, "Early setter", 1, 6, 14)
    add_crew(tab, "Late setters", 2, 14, 22)
    look(tab, "people")
    press(tab, "Confirm")
    expect(text(tab, "Early setter (1) and Late setters (2)")).to_be_visible()
    search_briefly(tab)
    expect(chart_text(tab, "Late setters (2)")).to_be_visible()
    look(tab, "crew-load")
    text(tab, "Crews' work").click()
    expect(text(tab, "the machines that it attends")).to_be_visible()
    look(tab, "crew-work")

    open_view(tab, "Dispatch lists")
    pick(tab, "List of", "Early setter")
    expect(tab.locator("th", has_text="Machine").first).to_be_attached()
    look(tab, "crew-list")
    printed = tab.context.new_page()
    printed.set_content(download(tab, "This list to print", tmp_path).read_text(encoding="utf-8"))
    expect(printed.get_by_role("heading")).to_have_text("Crew list: Early setter")
    listed = [line.split("\t")[1:4] for line in printed.locator("tbody tr").all_inner_texts()]
    printed.close()

    schedule = read_schedule(download(tab, "Schedule as CSV", tmp_path))
    assert check(read(download(tab, "The cell as JSON", tmp_path)), schedule).feasible
    machines = {row[:2]: row.resource for row in schedule.activities if row.activity == "setup"}
    own = [row for row in schedule.activities if row.resource == "Early setter"]
    assert listed == [["Set up", machines[row[:2]], row.job] for row in own] != []
