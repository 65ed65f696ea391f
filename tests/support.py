"""Paths and helpers that many tests share."""

import gc
import io
import os
import random
import subprocess
import sys
import time
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import psutil
import pytest

from cellfront import cli

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "tests" / "examples"
DATA = ROOT / "data"
IS_THOROUGH = os.environ.get("CELLFRONT_THOROUGH") == "1"
"""As in CI: every case of the property tests, every browser test, and plants at full size."""
PUBLIC_BENCHMARKS = Path(os.environ.get("CELLFRONT_BENCHMARKS", ROOT.parent / "shared" / "benchmarks"))

needs_public_benchmarks = pytest.mark.skipif(
    not PUBLIC_BENCHMARKS.is_dir(), reason="set CELLFRONT_BENCHMARKS to the folder of published instances"
)
only_if_thorough = pytest.mark.skipif(not IS_THOROUGH, reason="page tests cover most of it; set CELLFRONT_THOROUGH=1")


def cases(count):
    """How many of its cases a property test tries."""
    return count if IS_THOROUGH else -(-count // 3)


def seeds(count):
    """That share of the seeds below `count`. Drawn, since tests pick a kind of cell by the seed's size or remainder."""
    return sorted(random.Random(0).sample(range(count), cases(count)))


def command(*arguments):
    return [sys.executable, "-m", "cellfront", *map(str, arguments)]


def cellfront(*arguments, cwd="."):
    """The command, run in this process, which has the libraries loaded already."""
    output, errors, code = io.StringIO(), io.StringIO(), 0
    with (
        chdir(cwd),
        redirect_stdout(output),
        redirect_stderr(errors),
        patch.object(sys, "argv", ["cellfront", *map(str, arguments)]),
        patch.object(cli, "STARTED", time.monotonic()),
        patch.object(gc, "freeze"),
    ):
        try:
            cli.main()
        except SystemExit as ended:
            code = ended.code
    return subprocess.CompletedProcess(arguments, code, output.getvalue(), errors.getvalue())


def cellfront_process(*arguments, **options):
    return subprocess.run(command(*arguments), capture_output=True, encoding="utf-8", timeout=300, **options)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition, seconds=180):
    """The condition's first true value. The long default leaves room for a first compilation."""
    give_up = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < give_up, "it never happened"
        time.sleep(0.1)
    return value
