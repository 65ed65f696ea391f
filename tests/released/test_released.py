"""What was written for Cellfront 0.1.0, or stored by it, keeps working."""

import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import cellfront
from tests.history.test_versions import install
from tests.released.interface import describe
from tests.support import EXAMPLES

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "interface-0.1.0.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def today():
    return describe()


def test_a_program_for_the_release_runs_on_its_history(home, tmp_path):
    install(1, home)
    arguments = [sys.executable, HERE / "program.py", EXAMPLES / "two-jobs.json", EXAMPLES / "two-jobs.schedule.csv"]
    done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=300)
    assert (done.returncode, done.stdout) == (0, "It all works.\n"), done.stderr


def test_every_name_is_still_in_its_module():
    for name, module in RELEASED["modules"].items():
        assert getattr(import_module(module), name) is getattr(cellfront, name)


def test_no_member_is_gone_and_no_named_tuple_has_grown(today):
    assert set(RELEASED["properties"]) <= set(today["properties"])
    assert {name: today["tuples"][name] for name in RELEASED["tuples"]} == RELEASED["tuples"]


def test_every_call_is_still_valid_and_means_the_same(today):
    for name, old in RELEASED["calls"].items():
        new = today["calls"][name]
        by_position = [parameter for parameter in old if parameter[1]]
        assert new[: len(by_position)] == by_position, name
        defaults = {key: default for key, _, default in new}
        assert [[key, defaults.pop(key, "gone")] for key, _, _ in old] == [[key, value] for key, _, value in old], name
        assert None not in defaults.values(), f"{name} needs a new argument"


def test_every_command_keeps_its_flags_and_their_defaults(today):
    for name, old in RELEASED["commands"].items():
        new = today["commands"][name]
        assert {flag: new.get(flag, "gone") for flag in old} == old, name
        assert None not in [default for flag, default in new.items() if flag not in old], f"{name} needs a new flag"
