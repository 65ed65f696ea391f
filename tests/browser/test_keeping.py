"""Editing a cell and looking after the history, in a browser against the real server."""

from playwright.sync_api import expect

from cellfront import History
from cellfront.history.backup import restore
from tests.browser.acting import arrive, button, click_until, menu, open_view, press, query, text
from tests.pages.driving import store
from tests.support import only_if_thorough, wait_until


@only_if_thorough
def test_a_buffer_is_saved_and_the_history_is_backed_up_and_tidied(server, open_tab, tmp_path, two_jobs, gearbox):
    [run_id] = store(two_jobs, ["lorenz"], home=server.home)
    store(gearbox, ["pareto", "cdas"], home=server.home)
    tab = open_tab(f"{server.url}/cell")
    arrive(tab, "Cell")
    expect(text(tab, "Page not found")).to_be_hidden()
    open_view(tab, "Edit tables")
    tab.get_by_text("Limited room").click()
    expect(tab.get_by_label("Parking places", exact=True)).to_be_attached()
    open_view(tab, "Machines")
    table = tab.get_by_test_id("stDataFrame").locator("visible=true")
    expect(table.locator("th", has_text="Buffer (jobs)")).to_be_attached()
    washers_buffer = {"x": table.bounding_box()["width"] - 40, "y": 7.5 * 33}
    click_until(tab, table, "document.querySelector('td[aria-selected=true]')", position=washers_buffer)
    tab.keyboard.press("Enter")
    editor = tab.locator("#portal input")
    editor.fill("0")
    editor.press("Enter")
    press(tab, "Save as a new version")
    expect(button(tab, "Save as a new version")).to_be_disabled()
    history = History(server.home)
    [saved] = wait_until(history.saved_cells)
    buffers = {machine.name: machine.buffer for machine in history.instance(saved.instance_id).machines}
    assert {name: buffer for name, buffer in buffers.items() if buffer is not None} == {"Washer": 0}

    menu(tab, "History")
    with tab.expect_download() as started:
        press(tab, "Download a backup")
    assert restore(History(tmp_path), started.value.path()) == (3, None)
    press(tab, "Delete")
    press(tab, "Delete 1 run")
    expect(text(tab, "2 of 2 runs")).to_be_visible()
    tab.get_by_placeholder("Search names and notes").fill("two-jobs")
    tab.keyboard.press("Enter")
    expect(text(tab, "1 of 2 runs")).to_be_visible()
    press(tab, "Open schedules")
    arrive(tab, "Choose")
    assert query(tab)["run"] == run_id
