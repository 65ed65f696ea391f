"""The command that serves the dashboard."""

import signal
import socket
import sys
import threading
import time
from collections.abc import Sequence
from typing import Annotated

from typer import Option

from cellfront.cli import options as opt
from cellfront.errors import InputError
from cellfront.model.wording import count_of
from cellfront.resources import app_folder

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_OWN_ADDRESSES = {"0.0.0.0": "127.0.0.1", "::": "::1"}
"""Where this machine reaches a server that listens on all of its addresses."""
_USUAL_PORTS = range(8501, 8521)


def app(
    port: Annotated[int | None, Option(min=1, max=65535, help="Default: the first free one from 8501.")] = None,
    host: Annotated[str, Option(help="The address to listen on.")] = "127.0.0.1",
    browser: Annotated[bool, Option(help="Open the dashboard in a browser.")] = True,
) -> None:
    """Start the dashboard."""
    if host not in _LOOPBACK:
        opt.warn(f"There is no login: anyone who can reach {host} can read, change and delete the history.")
    port = _free_port(host, [port] if port else _USUAL_PORTS)
    from cellfront.runs.background import RUNNER

    RUNNER.prepare()
    threading.Thread(target=_announce, args=(host, port), daemon=True).start()
    try:
        _serve(host, port, browser)
    finally:
        _shut_down()


def _serve(host: str, port: int, browser: bool) -> None:
    from streamlit import net_util
    from streamlit.web import cli as streamlit

    # Streamlit would ask a web service for this machine's public address, and has no setting against it.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    # Flags outrank the user's own Streamlit settings and environment.
    flags = {
        "server.address": host,
        "server.port": port,
        "server.headless": not browser,
        "server.showEmailPrompt": False,
        "server.fileWatcherType": "none",
        "server.maxUploadSize": 20,
        "browser.gatherUsageStats": False,
        # Otherwise, where a coding assistant is installed, Streamlit lays an advertisement over the page's buttons.
        "logger.hideWelcomeMessage": True,
    }
    arguments = [f"--{name}={value}" for name, value in flags.items()]
    streamlit.main(["run", str(app_folder() / "app.py"), *arguments], prog_name="streamlit")


def _announce(host: str, port: int) -> None:
    """Print the address once the server has started. Streamlit's last step in that is to take over the signals."""
    before = signal.getsignal(signal.SIGTERM)
    while signal.getsignal(signal.SIGTERM) == before:
        time.sleep(0.05)
    own = _OWN_ADDRESSES.get(host, host)
    shown = f"[{own}]" if ":" in own else own
    others = f", and for others at http://{socket.gethostname()}:{port}" if host in _OWN_ADDRESSES else ""
    print(f"Cellfront is at http://{shown}:{port}{others}\nCtrl-C stops it.", flush=True)


def _shut_down() -> None:
    from cellfront.runs.background import RUNNER
    from cellfront.runs.study.background import STUDIES
    from cellfront.runs.workers import kill_every_pool

    signal.signal(signal.SIGINT, signal.default_int_handler)
    STUDIES.stop_all()
    if running := [run for run in RUNNER.runs() if run.status == "running"]:
        count = count_of(len(running), "run")
        print(f"Keeping the best of {count} in the history. Another Ctrl-C gives up on that.", file=sys.stderr)
    try:
        RUNNER.stop_all()
        STUDIES.wait()
    finally:
        kill_every_pool()
    for problem in {run.history_problem for run in running if run.unsaved}:
        opt.warn(f"What was found could not be kept. {problem}")


def _free_port(host: str, ports: Sequence[int]) -> int:
    reason = None
    for port in ports:
        try:
            family = socket.AF_INET6 if ":" in host else socket.AF_INET
            with socket.create_server((host, port), family=family):
                return port
        except OSError as error:
            reason = error.strerror
    raise InputError(f"The dashboard cannot listen on {host}, port {ports[0]} ({reason}); change --host or --port.")
