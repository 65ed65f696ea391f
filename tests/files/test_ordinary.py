"""Small files in the shapes that shop data really has, each in a folder with what is expected of it.

`cell` is the right reading as far as it matters. `names` are words of which a doubt or problem must use one, where the
file cannot be read so. `families` has a letter for each operation, and `options` are those of `cellfront convert`.
"""

import json
from pathlib import Path

import pytest

from cellfront.errors import InputError
from cellfront.files.reading import Choices, read_path

CASES = sorted(path.parent for path in (Path(__file__).parent / "ordinary").glob("*/expected.json"))


def part_of(got, wanted, key=None):
    """What was read, cut down to the keys that are expected."""
    if key == "operations":
        got = [op if isinstance(op.get("machines"), dict) else {"machines": op} for op in got]
        return [
            part_of(op, want) if "machines" in want else op["machines"] for op, want in zip(got, wanted, strict=True)
        ]
    if isinstance(wanted, dict) and key != "machines":
        return {name: part_of(got.get(name), value, name) for name, value in wanted.items()}
    if isinstance(wanted, list):
        return [part_of(entry, want) for entry, want in zip(got, wanted, strict=True)]
    return got


def test_all_cases_are_here():
    assert len(CASES) == 42


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_an_ordinary_file(case):
    expected = json.loads((case / "expected.json").read_text("utf-8"))
    [source] = [path for path in case.iterdir() if path.name != "expected.json"]
    options = expected.get("options", [])
    try:
        reading = read_path(source, choices=Choices(settings=dict(o.split("=") for o in options if "=" in o)))
        said = list(map(str, reading.doubts))
    except InputError as error:
        assert "cell" not in expected
        said = error.problems
    if "cell" not in expected:
        assert any(word.lower() in line.lower() for line in said for word in expected["names"])
        return
    assert part_of(reading.instance.to_dict(), expected["cell"]) == expected["cell"]
    assert "--strict" not in options or not said
    if "families" in expected:
        assert [job.family_at(1) for job in reading.instance.jobs] == expected["families"]
