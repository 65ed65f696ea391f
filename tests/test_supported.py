import runpy
import subprocess
import sys
import tomllib

import pytest

from tests.support import ROOT

SCRIPT = ROOT / ".ci" / "supported.py"
SUPPORTED = runpy.run_path(str(SCRIPT))


@pytest.mark.parametrize(
    ("where", "words"),
    [
        (((3, 10), "Linux", "x86_64", 64), "3.11 to 3.14, and this is 3.10"),
        (((3, 15), "Linux", "x86_64", 64), "3.11 to 3.14, and this is 3.15"),
        (((3, 12), "Darwin", "x86_64", 64), "Intel Macs"),
        (((3, 12), "Windows", "AMD64", 32), "64-bit"),
    ],
)
def test_what_cannot_be_installed_is_named(where, words):
    assert words in SUPPORTED["problem"](*where)


def test_this_python_and_an_apple_silicon_mac_pass():
    assert subprocess.run([sys.executable, SCRIPT]).returncode == 0
    assert SUPPORTED["problem"]((3, 14), "Darwin", "arm64", 64) is None


def test_make_and_pip_accept_the_same_pythons():
    required = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["requires-python"]
    assert required == f">=3.{SUPPORTED['OLDEST'][1]},<3.{SUPPORTED['NEWEST'][1] + 1}"
