"""The command that serves the dashboard."""

import socket
from collections.abc import Sequence
from typing import Annotated

from typer import Option

from cellfront.cli import options as opt
from cellfront.errors import InputError
from cellfront.resources import app_folder

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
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
    }
    arguments = [f"--{name}={value}" for name, value in flags.items()]
    streamlit.main(["run", str(app_folder() / "app.py"), *arguments], prog_name="streamlit")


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
