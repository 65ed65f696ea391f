import os
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from cellfront.search.warmup import warm_up
from tests.browser.server import Server, find_chromium, launch

# For a slow and busy machine. Nothing waits longer than it needs to.
PATIENCE_MS = 120_000


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        reason = "there is no Chromium on PATH; install chromium to run the browser tests"
        if os.environ.get("CELLFRONT_REQUIRE_BROWSER") == "1":
            pytest.fail(reason)
        pytest.skip(reason)
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory):
    # Or the server and the tests would compile the same kernels side by side.
    warm_up()
    with Server(tmp_path_factory.mktemp("served")) as running:
        yield running


@pytest.fixture(scope="module")
def server(browser, request):
    """With an empty home. Starting one for each module would take as long as some of its tests."""
    running = request.getfixturevalue("shared_server")
    for left in running.home.iterdir():
        shutil.rmtree(left) if left.is_dir() else left.unlink()
    return running


@pytest.fixture
def open_tab(browser):
    """Opens an address in a new tab. In every test, a tab may ask for nothing but what its own server has."""
    contexts, strays = [], []

    def open_at(url):
        def note(address):
            parts = urlsplit(address)
            if parts.scheme not in ("data", "blob") and parts.netloc != urlsplit(url).netloc:
                strays.append(address)

        contexts.append(browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce"))
        contexts[-1].set_default_timeout(PATIENCE_MS)
        contexts[-1].on("request", lambda request: note(request.url))
        tab = contexts[-1].new_page()
        tab.on("websocket", lambda socket: note(socket.url))
        tab.goto(url)
        return tab

    yield open_at
    # The browser fetches the tab's icon itself, unseen by the listener.
    for tab in (tab for context in contexts for tab in context.pages):
        icons = tab.evaluate("[...document.querySelectorAll('link[rel*=icon]')].map(link => link.href)")
        strays += [icon for icon in icons if not icon.startswith(("data:", "http://127.0.0.1:"))]
    for context in contexts:
        context.close()
    assert strays == []
