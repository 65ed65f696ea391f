import pytest

from cellfront.files.reading import read_files, read_path
from tests.files.shop import problems_in
from tests.support import PUBLIC_BENCHMARKS, needs_public_benchmarks

FLEXIBLE = "2 2 1.5\n1 1 1 5\n2 2 1 3 2 4 1 2 6\n"
FLEXIBLE_ROUTES = [({"M1": 5},), ({"M1": 3, "M2": 4}, {"M2": 6})]


def read(text, encoding="utf-8"):
    return read_files({"small.txt": text.encode(encoding)}).instance


def test_job_shop():
    cell = read("# two jobs\n2 2\n0 5 1 3\n\n1 4 0 2\n")
    assert [job.operations for job in cell.jobs] == [({"M1": 5}, {"M2": 3}), ({"M2": 4}, {"M1": 2})]
    assert cell.name == "small" and cell.robots == ()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_flexible_in_any_encoding(encoding):
    cell = read(("# 算例\n" + FLEXIBLE).replace(" ", "\t").replace("\n", "\r\n"), encoding)
    assert [job.operations for job in cell.jobs] == FLEXIBLE_ROUTES


def test_with_transport():
    cell = read(FLEXIBLE + "0 1 2\n3 0 4\n5 6 0\n")
    assert [job.operations for job in cell.jobs] == FLEXIBLE_ROUTES
    assert (cell.travel["M0"]["M1"], cell.travel["M1"]["M0"], cell.travel["M2"]["M1"]) == (1, 3, 6)
    assert len(cell.robots) == 2 and not cell.rules.last_carry


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 2\n0 5 1 3\n", "line 1: it announces 3 jobs"),
        ("2 2\n0 5 1 3\n1 4 0 x\n", "line 3: 'x' is not a number"),
        ("2 2\n0 5 1 3\n1 4 7 2\n", "line 3: there is no machine 7"),
        ("2 2\n1 1 1 5\n2 1 1 3 1\n", "line 3: its counts do not match"),
        (FLEXIBLE + "0 1 2\n3 0\n5 6 0\n", "line 5: after the jobs comes the travel matrix"),
    ],
)
def test_mistakes(text, message):
    assert f"small.txt: {message}" in problems_in({"small.txt": text.encode()})[0]


@needs_public_benchmarks
def test_published_files():
    paths = [*PUBLIC_BENCHMARKS.glob("*/*.dat"), *PUBLIC_BENCHMARKS.glob("*/*.txt")]
    assert paths
    for path in paths:
        cell = read_path(path).instance
        assert [len(cell.jobs), len(cell.machines)] == [int(word) for word in path.read_text().split()[:2]]
        assert len(cell.robots) == (2 if path.suffix == ".dat" else 0)
