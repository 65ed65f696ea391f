"""A plain `streamlit run` from another folder."""

import sys

import psutil

from tests.browser.server import Server
from tests.support import ROOT


def plain_streamlit(port):
    options = [f"--server.port={port}", "--server.headless=true"]
    return [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py"), *options]


def test_it_keeps_to_loopback(home):
    with Server(home, plain_streamlit) as server:
        listening = [each for each in server.process.net_connections() if each.status == psutil.CONN_LISTEN]
        assert {each.laddr.ip for each in listening} == {"127.0.0.1"}
