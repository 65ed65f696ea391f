"""What a user does in a tab. Each step waits for what it needs, never for a fixed time."""

import io
import os
from contextlib import suppress
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image
from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

from tests.support import wait_until


def settle(tab):
    """Wait until the page is drawn in full, and check that it shows no traceback."""
    expect(tab.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(tab.locator("[data-stale=true]")).to_have_count(0)
    assert tab.get_by_test_id("stException").all_inner_texts() == []


def button(tab, name):
    return tab.get_by_role("button", name=name).locator("visible=true")


def press(tab, name):
    expect(button(tab, name)).to_be_enabled()
    settle(tab)
    button(tab, name).click()


def text(tab, words):
    return tab.get_by_text(words).locator("visible=true").first


def menu(tab, page):
    tab.get_by_test_id("stTopNavLink").filter(has_text=page).click()
    arrive(tab, page)


def arrive(tab, page):
    expect(tab.get_by_role("heading", name=page, exact=True)).to_be_visible()
    settle(tab)


def open_view(tab, name):
    settle(tab)
    tab.get_by_role("tab", name=name, exact=True).click()


def upload(tab, paths):
    arrive(tab, "Cell")
    tab.get_by_text("Upload", exact=True).click()
    tab.locator("input[type=file]").set_input_files(paths)


def search_briefly(tab):
    press(tab, "Run settings")
    arrive(tab, "Run")
    tab.get_by_text("As in the paper").click()
    expect(tab.get_by_placeholder("50, to suit this cell")).to_be_visible()
    fill(tab, "Generations", 1)
    text(tab, "Fine-tuning").click()
    fill(tab, "Population", 4)
    press(tab, "Find schedules")
    press(tab, "See the Gantt chart")
    arrive(tab, "Schedule")


def look(tab, name):
    """Keeps a screenshot, light and dark, if CELLFRONT_SCREENSHOTS names a folder."""
    settle(tab)
    for scheme in ("dark", "light") if (folder := os.environ.get("CELLFRONT_SCREENSHOTS")) else ():
        tab.emulate_media(color_scheme=scheme)
        tab.wait_for_timeout(1500)
        tab.screenshot(path=Path(folder) / f"{name}-{scheme}.png")


def fill(tab, label, value):
    field = tab.get_by_role("spinbutton", name=label)
    field.fill(str(value))
    field.press("Enter")


def pick(tab, label, option):
    """A list closes again if the page moves under it, as when an expander is still opening."""
    for _ in range(30):
        settle(tab)
        tab.get_by_role("combobox", name=label).click()
        with suppress(BrowserTimeout):
            tab.get_by_role("option", name=option, exact=True).click(timeout=2_000)
            return tab.keyboard.press("Escape")
        tab.keyboard.press("Escape")
    raise AssertionError(f"{label} never offered {option}: {tab.get_by_role('option').all_inner_texts()}")


def click_until(tab, target, outcome, **where):
    """For a chart or a table's canvas, which shows a moment before it listens and gives no sign when it does."""
    for _ in range(15):
        target.hover(**where)
        target.click(**where)
        with suppress(BrowserTimeout):
            return tab.wait_for_function(outcome, timeout=15_000)
    raise AssertionError(f"the click never led to {outcome}")


def chart_text(tab, words):
    return tab.get_by_test_id("stVegaLiteChart").get_by_text(words, exact=True).first


def click_an_operation(tab):
    """The rightmost bar that is not faded. A large chart is a canvas, so the bar is found in its picture."""
    chart = tab.get_by_test_id("stVegaLiteChart").locator("visible=true").first

    def last_solid_spot():
        pixels = np.asarray(Image.open(io.BytesIO(chart.screenshot())).convert("RGB"))[:250]
        blocks = sliding_window_view(np.ptp(pixels, axis=2) > 70, (13, 5)).all(axis=(2, 3))
        return np.argwhere(blocks.T)[-1:].tolist()

    [(x, y)] = wait_until(last_solid_spot)
    click_until(tab, chart, "document.body.textContent.includes('Put order first')", position={"x": x + 2, "y": y + 6})
    settle(tab)


def download(tab, name, folder):
    """From the Download menu, which is opened if need be."""
    if not button(tab, name).count():
        settle(tab)
        tab.get_by_test_id("stPopoverButton").filter(has_text="Download").click()
    with tab.expect_download() as started:
        button(tab, name).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def query(tab):
    return {key: values[0] for key, values in parse_qs(urlsplit(tab.evaluate("location.href")).query).items()}
