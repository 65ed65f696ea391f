"""A real dashboard server, and a Chromium to visit it with."""

import os
import shutil
import socket
import subprocess
import tempfile

import psutil

from tests.support import command, wait_until


def find_chromium():
    # The shell is Chromium without its own windows and menus, which take a quarter of its time.
    names = (
        "chromium-headless-shell",
        "chromium",
        "chromium-browser",
        "google-chrome",
        "google-chrome-stable",
        "chrome",
    )
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright):
    return playwright.chromium.launch(
        # A stray request is noted by the tests, and gets no further than this machine.
        executable_path=find_chromium(),
        args=[
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            "--disable-gpu",
            "--disable-software-rasterizer",
        ],
    )


class Server:
    """`cellfront app` on a free port, unless `starter` makes another command from the port."""

    def __init__(self, home, starter=lambda port: command("app", "--no-browser", "--port", port), environment=None):
        self.home, self._starter, self._environment = home, starter, environment or {}

    def __enter__(self):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self._log = tempfile.TemporaryFile("a+")
        environment = {**os.environ, "CELLFRONT_HOME": str(self.home), **self._environment}
        self.process = psutil.Popen(
            self._starter(self.port),
            cwd=self.home,
            env=environment,
            stdout=self._log,
            stderr=subprocess.STDOUT,
            # As in a terminal, where Ctrl-C reaches the command and its workers alone.
            process_group=0,
        )
        try:
            wait_until(self._is_listening)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            self.process.kill()
        self.process.wait()
        self._log.close()

    def output(self):
        self._log.seek(0)
        return self._log.read()

    def _is_listening(self):
        if self.process.poll() is not None:
            raise AssertionError(f"The server ended:\n{self.output()}")
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0
