"""Build the wheel, install it in a clean environment, and use it from a folder outside the checkout."""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[1]


def run(*arguments: object) -> str:
    return subprocess.run([*map(str, arguments)], check=True, stdout=subprocess.PIPE, text=True).stdout


def install(folder: Path) -> Path:
    run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, ROOT)
    venv.create(folder / "env", with_pip=True)
    run(folder / "env/bin/pip", "install", "--quiet", "--no-compile", *folder.glob("*.whl"))
    return folder / "env/bin/cellfront"


def try_commands(cellfront: Path) -> None:
    run(cellfront, "generate", "--jobs", 3, "--machines", 3, "--operations", 9, "--out", "cell.xlsx")
    run(cellfront, "solve", "cell.xlsx", "--preset", "paper", "--out", "out")
    assert json.loads(run(cellfront, "check", "cell.xlsx", "out/schedules/S1.csv"))["feasible"]


def try_samples(cellfront: Path) -> None:
    listing = "from cellfront.resources import sample_paths; print(*sample_paths(), sep='\\n')"
    samples = [Path(line) for line in run(cellfront.with_name("python"), "-c", listing).splitlines()]
    assert {path.name for path in samples} == {path.name for path in (ROOT / "data").glob("[!~.]*")}
    for path in samples:
        assert path.is_relative_to(cellfront.parents[1].resolve())
        assert json.loads(run(cellfront, "convert", path, "--strict"))["jobs"]


def try_dashboard(cellfront: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = subprocess.Popen([cellfront, "app", "--no-browser", "--port", str(port)], stdout=subprocess.DEVNULL)
    try:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.set_default_timeout(120_000)
            page.goto(f"http://127.0.0.1:{port}")
            page.get_by_text("Gearbox line").first.wait_for()
    finally:
        server.terminate()
        server.wait()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        os.chdir(name)
        os.environ["CELLFRONT_HOME"] = str(Path(name, "home"))
        command = install(Path(name))
        try_commands(command)
        try_samples(command)
        try_dashboard(command)
        os.chdir(ROOT)
    print("The wheel's commands, dashboard and samples work.")
