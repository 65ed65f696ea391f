"""The first search after installing, and Ctrl-C, in Chromium.

The times run from pressing Find schedules on the sample until the result shows. A first run has no Numba cache.
The peer is another checkout, such as one of the last release, run with this environment's libraries.
It needs Chromium on PATH and the dev extra, takes about four minutes, and exits with 1 if a target is missed.
"""

import argparse
import os
import signal
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from common import finish, verdict
from playwright.sync_api import Browser, Page, expect, sync_playwright

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from cellfront.history import History
from tests.browser.acting import button, fill, menu, press, text
from tests.browser.server import Server, launch
from tests.support import ROOT

PAUSE_SECONDS = 60
AFTER_PAUSE_TARGET, AT_ONCE_TARGET = 1.3, 1.0
"""Ratios to a later run, and to the peer's first run."""
CTRL_C_TARGET_SECONDS = 5


@contextmanager
def fresh_start(browser: Browser, checkout: Path) -> Iterator[tuple[Server, Page]]:
    with tempfile.TemporaryDirectory() as home:
        environment = {"PYTHONPATH": str(checkout.resolve() / "core"), "NUMBA_CACHE_DIR": str(Path(home, "kernels"))}
        with Server(home, environment=environment) as server:
            tab = browser.new_page(viewport={"width": 1366, "height": 768})
            tab.set_default_timeout(600_000)
            tab.goto(server.url)
            yield server, tab
            tab.close()


def run_seconds(tab: Page) -> float:
    press(tab, "Find schedules")
    began = time.perf_counter()
    tab.wait_for_function("document.body.textContent.includes('to choose from')", polling=100)
    return time.perf_counter() - began


def at_once_seconds(browser: Browser, checkout: Path) -> float:
    with fresh_start(browser, checkout) as (_, tab):
        return run_seconds(tab)


def ctrl_c_seconds(server: Server, tab: Page) -> float:
    menu(tab, "Run")
    fill(tab, "Time limit", 600)
    expect(tab.get_by_placeholder("Until the time is up")).to_be_visible()
    press(tab, "Find schedules")
    expect(text(tab, "· 10 s ·").or_(text(tab, "· 11 s ·")).first).to_be_visible()
    began = time.perf_counter()
    os.killpg(server.process.pid, signal.SIGINT)
    server.process.wait()
    return time.perf_counter() - began


def after_a_pause(browser: Browser) -> list[bool]:
    began = time.monotonic()
    with fresh_start(browser, ROOT) as (server, tab):
        expect(button(tab, "Find schedules")).to_be_visible()
        tab.wait_for_timeout(1000 * max(0.0, began + PAUSE_SECONDS - time.monotonic()))
        first = run_seconds(tab)
        menu(tab, "Cell")
        later = run_seconds(tab)
        ending = ctrl_c_seconds(server, tab)
        kept = sum(run.status == "stopped" and run.front_size > 0 for run in History(server.home).runs())
    return [
        verdict(
            f"pressed after {PAUSE_SECONDS} s: {first:.1f} s, {first / later:.2f} times a later run's {later:.1f} s",
            first <= AFTER_PAUSE_TARGET * later,
        ),
        verdict(f"Ctrl-C: {ending:.1f} s, {kept} of 3 runs kept", ending <= CTRL_C_TARGET_SECONDS and kept == 3),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", type=Path, help="the checkout to compare with, as from `git worktree add`")
    peer = parser.parse_args().peer
    if not (peer / "core" / "cellfront").is_dir():
        parser.error(f"{peer} is no checkout of Cellfront")
    expect.set_options(timeout=600_000)
    with sync_playwright() as playwright:
        browser = launch(playwright)
        verdicts = after_a_pause(browser)
        ours, theirs = (at_once_seconds(browser, checkout) for checkout in (ROOT, peer))
    words = f"pressed at once: {ours:.1f} s, {ours / theirs:.2f} times the peer's {theirs:.1f} s"
    finish([*verdicts, verdict(words, ours <= AT_ONCE_TARGET * theirs)])


if __name__ == "__main__":
    main()
