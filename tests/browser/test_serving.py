"""Starting, killing and starting again."""

import re
import sys

import psutil
from playwright.sync_api import expect

from cellfront.history import History
from cellfront.history.backup import restore
from tests.browser.acting import arrive, button, chart_text, fill, menu, press, query, settle, text
from tests.browser.server import Server
from tests.pages.driving import store
from tests.support import ROOT, wait_until


def test_a_cold_deep_link_then_the_history_after_a_kill(open_tab, home, tmp_path, two_jobs):
    [run_id] = store(two_jobs, ["lorenz"])
    with Server(home) as server:
        tab = open_tab(f"{server.url}/schedule?run={run_id}&schedule=S2")
        expect(chart_text(tab, "R1")).to_be_visible()
        expect(tab.get_by_role("combobox", name="Schedule")).to_have_value("L-NSGA-III S2")
        expect(tab.get_by_test_id("stTopNavLink").filter(has_text="History")).to_be_visible()
        expect(tab.get_by_test_id("stSidebarNav")).to_have_count(0)
        assert query(tab) == {"run": run_id, "schedule": "S2"}

        menu(tab, "Cell")
        press(tab, re.compile("Save$"))
        wait_until(History().saved_cells)
        menu(tab, "Run")
        fill(tab, "Time limit", 3600)
        expect(tab.get_by_placeholder("Until the time is up")).to_be_visible()
        press(tab, "Find schedules")
        expect(button(tab, "Stop and keep")).to_be_visible()
        workers = server.process.children(recursive=True)
    wait_until(lambda: not any(map(is_alive, workers)))

    with Server(home) as server:
        tab = open_tab(f"{server.url}/history")
        expect(text(tab, "4 of 4 runs")).to_be_visible()
        expect(text(tab, "Interrupted.")).to_be_visible()
        with tab.expect_download() as started:
            press(tab, "Download a backup")
        assert restore(History(tmp_path), started.value.path()) == (4, None)

        press(tab, "Delete")
        press(tab, "Delete 1 run")
        expect(text(tab, "3 of 3 runs")).to_be_visible()
        tab.get_by_placeholder("Search names and notes").fill("two-jobs")
        tab.keyboard.press("Enter")
        expect(text(tab, "1 of 3 runs")).to_be_visible()
        press(tab, "Open schedules")
        arrive(tab, "Choose")
        assert query(tab)["run"] == run_id
        assert [cell.name for cell in History().saved_cells()] == ["Gearbox line"]


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_plain_streamlit_run_from_another_folder_keeps_to_loopback(open_tab, home):
    def starter(port):
        options = [f"--server.port={port}", "--server.headless=true"]
        return [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py"), *options]

    with Server(home, starter) as server:
        listening = [each for each in server.process.net_connections() if each.status == psutil.CONN_LISTEN]
        assert {each.laddr.ip for each in listening} == {"127.0.0.1"}
        tab = open_tab(f"{server.url}/cell")
        expect(text(tab, "the bottleneck is")).to_be_visible()
        settle(tab)
        expect(text(tab, "Page not found")).to_be_hidden()
