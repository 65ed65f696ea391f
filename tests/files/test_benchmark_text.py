import pytest

from cellfront.files.reading import Choices, read_files, read_path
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


SHOP = [({"M2": 14}, {"M1": 6}, {"M3": 9}), ({"M1": 5}, {"M3": 12}, {"M2": 7})]
TAILLARD = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n 2 3 11 22 30 29\n"
TIMES, MACHINES, PAIRS = "14 6 9\n5 12 7\n", "2 1 3\n1 3 2\n", "1 14 0 6 2 9\n0 5 2 12 1 7\n"


@pytest.mark.parametrize(
    "text",
    [
        f"{TAILLARD}Times\n{TIMES}Machines\n{MACHINES}",
        f"2 3\n{TIMES}{MACHINES}",
        f"2 3 11 22 30 29\n{TIMES}{MACHINES}",
        f"2 3\n{MACHINES}{TIMES}",
        f"2 3\n{TIMES}1 0 2\n0 2 1\n",
        "2 3\n2 14 1 6 3 9\n1 5 3 12 2 7\n",
        "2 3\n3 1 1 14 1 0 6 1 2 9\n3 1 0 5 1 2 12 1 1 7\n",
        "2 3\n" + PAIRS.replace("\n", " -1 -1\n"),
        f" +++++\n instance demo\n +++++\n A made-up 2x3 instance (Table 3)\n 2 3\n{PAIRS} +++++ EOF +++++\n",
        f"A made-up shop\n2 3\n{PAIRS}",
    ],
)
def test_layouts_of_a_job_shop(text):
    reading = read_files({"small.txt": text.encode()})
    assert [job.operations for job in reading.instance.jobs] == SHOP and not reading.doubts


def test_a_flow_shop_has_a_line_for_each_machine():
    cell = read(f"number of jobs, number of machines, initial seed :\n3 2 8 9 9\nprocessing times :\n{TIMES}")
    assert [job.operations for job in cell.jobs] == [({"M1": a}, {"M2": b}) for a, b in ((14, 5), (6, 12), (9, 7))]


def test_a_file_of_several_instances_is_a_doubt():
    files = {"all.txt": f"Some instances\ninstance a\nfirst\n1 1\n0 4\n+++\ninstance b\nsecond\n2 3\n{PAIRS}".encode()}
    assert [(doubt.setting, doubt.taken) for doubt in read_files(files).doubts] == [("instance", "a")]
    reading = read_files(files, choices=Choices(settings={"instance": "b"}))
    assert [job.operations for job in reading.instance.jobs] == SHOP and not reading.doubts


def test_a_table_of_numbers_with_tabs_is_no_benchmark():
    assert read("job\tmachine\ttime\n1\t2\t5\n1\t3\t4\n").jobs[0].operations == ({"2": 5}, {"3": 4})


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("****\nfile with basedata : j30_17.bas\n", "PSPLIB"),
        ("n = 2;\nduration = [| 1, 2 |];\n", "MiniZinc"),
        (
            f"number of jobs, number of machines, time seed, machine seed :\n2 3 1 2\nprocessing times :\n{TIMES}",
            "open shop",
        ),
        ('{"jobs": [[[0, 3], [1, 2]]], "machines": 2}', "not a Cellfront cell"),
    ],
)
def test_other_formats_are_named(text, name):
    [problem] = problems_in({"small.txt": text.encode()})
    assert name in problem
