"""`cellfront app` as a user starts it, which is not headless, and Ctrl-C."""

import os
import signal

from playwright.sync_api import expect

from cellfront.history import History
from tests.browser.acting import chart_text, fill, menu, press, query, text
from tests.browser.server import Server
from tests.pages.driving import store
from tests.support import command, is_alive, wait_until


def users_computer(folder):
    """It has a coding assistant, and a browser that only notes what it was asked to open."""
    (folder / ".cursor").mkdir()
    for opener in ("xdg-open", "open"):
        (folder / opener).write_text(f'#!/bin/sh\necho "$1" > "{folder}/opened"\n')
        (folder / opener).chmod(0o755)
    return {"HOME": str(folder), "PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}


def test_a_user_sees_the_front_grow_and_ctrl_c_keeps_it(open_tab, home, tmp_path, two_jobs):
    [run_id] = store(two_jobs, ["lorenz"])
    with Server(home, lambda port: command("app", "--port", port), users_computer(tmp_path)) as server:
        wait_until(lambda: (tmp_path / "opened").exists() and server.url in (tmp_path / "opened").read_text())
        wait_until(lambda: f"Cellfront is at {server.url}" in server.output())
        # The compiling starts with the server, not with the first visit.
        assert "LokyProcess" in str([child.cmdline() for child in filter(is_alive, server.process.children())])

        # The first visit is by a deep link, which Streamlit would answer with a menu of its own.
        tab = open_tab(f"{server.url}/schedule?run={run_id}&schedule=S2")
        expect(chart_text(tab, "R1")).to_be_visible()
        expect(tab.get_by_role("combobox", name="Schedule")).to_have_value("L-NSGA-III S2")
        expect(tab.get_by_test_id("stSidebarNav")).to_have_count(0)
        assert query(tab) == {"run": run_id, "schedule": "S2"}
        menu(tab, "Run")
        assert text(tab, "Help agents").count() == 0
        fill(tab, "Time limit", 3600)
        expect(tab.get_by_placeholder("Until the time is up")).to_be_visible()
        press(tab, "Find schedules")
        expect(tab.get_by_text("· best makespan")).to_have_count(3)
        expect(tab.get_by_test_id("stVegaLiteChart").get_by_text("C-NSGA-III", exact=True)).to_be_visible()

        workers = server.process.children(recursive=True)
        assert sum(worker.nice() > server.process.nice() for worker in filter(is_alive, workers)) >= 3
        os.killpg(server.process.pid, signal.SIGINT)
        assert server.process.wait(240) == 0
        assert "Traceback" not in server.output()
    assert [(run.status, run.front_size > 0) for run in History().runs()[:-1]] == [("stopped", True)] * 3
    wait_until(lambda: not any(map(is_alive, workers)))
