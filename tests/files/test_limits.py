"""Each limit is refused by name, without the memory that the input asks for."""

import io
import tracemalloc
import zipfile

import pytest

from cellfront.errors import InputError
from cellfront.files.reading import read_files, read_path
from cellfront.model.limits import MAX_FILE_BYTES
from tests.files.shop import CLEAN, csv_files, noted, problems_in, sheets, texts, xlsx


def rows(header, pattern, count):
    return header + "".join("|" + pattern.format(number) for number in range(count))


def zip_of_blanks(name, megabytes):
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open(name, "w") as file,
    ):
        for _ in range(megabytes):
            file.write(b" " * 2**20)
    return buffer.getvalue()


def far_corner(sheet):
    return lambda book: book.get_worksheet_by_name(sheet).write(9000, 9000, "x")


OVER = {
    "quantity": (lambda: csv_files(texts(jobs="job,quantity|J1,999999999999")), "limit of 20,000 operations"),
    "operations": (
        lambda: csv_files(texts(operations=rows("job,machine,time", "J{},M1,1", 20_001))),
        "limit of 20,000 operations",
    ),
    "machines": (lambda: csv_files(texts(machines=rows("machine", "M{}", 201))), "limit of 200 machines"),
    "machines by use": (
        lambda: csv_files(texts(machines=None, operations=rows("job,machine,time", "J1,M{},1", 201))),
        "limit of 200 machines",
    ),
    "matrix": (
        lambda: {"a.csv": rows("job,M1,M2,M3", "J{},1,2,3", 7000).replace("|", "\n").encode()},
        "limit of 20,000",
    ),
    "routes": (
        lambda: {"a.csv": rows("job,route", "J{}," + "M1[4] > " * 99 + "M2[1]", 201).replace("|", "\n").encode()},
        "limit of 20,000 operations",
    ),
    "machines in a list": (
        lambda: {"a.csv": b"job,step,machine,time\nA,1," + b"/".join(b"M%d" % n for n in range(201)) + b",1"},
        "limit of 200 machines",
    ),
    "Taillard": (lambda: {"a.txt": b"Nb of jobs, Nb of Machines\n1000 100\nTimes\n1"}, "limit of 20,000 operations"),
    "robots": (lambda: csv_files(texts(robots=rows("robot", "R{}", 51))), "limit of 50 robots"),
    "dated nights": (
        lambda: csv_files(
            texts(
                machines=rows("machine", "M{}", 200),
                travel=None,
                robots=None,
                unavailable=rows("resource,from,to", "all,{0}000,{0}480", 1100),
            )
        ),
        "limit of 200,000; write what recurs as one window",
    ),
    "nesting": (lambda: {"a.json": b"[" * 1_000_000}, "nested too deeply"),
    "zip": (lambda: {"a.zip": zip_of_blanks("operations.csv", 201)}, "limit of 200 MB"),
    "zip member": (lambda: {"a.zip": zip_of_blanks("operations.csv", 21)}, "limit of 20 MB"),
    "packed workbook": (lambda: {"a.xlsx": zip_of_blanks("xl/workbook.xml", 201)}, "limit of 200 MB"),
    "stray cell": (lambda: xlsx(sheets(), far_corner("jobs")), "sheet 'jobs': it is over the limit"),
    "benchmark jobs": (lambda: {"a.txt": b"999999999 5\n"}, "limit of 20,000 operations"),
    "benchmark machines": (lambda: {"a.txt": b"1 999999999\n0 1"}, "limit of 200 machines"),
}


@pytest.mark.parametrize("case", OVER)
def test_over_a_limit(case):
    make, message = OVER[case]
    files = make()
    tracemalloc.start()
    try:
        found = problems_in(files)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert message in "\n".join(found)
    assert peak < 20 * 2**20


def test_a_large_file(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    for path in (tmp_path, tmp_path / "big.csv"):
        with pytest.raises(InputError, match=r"big\.csv: the file is over the limit of 20 MB"):
            read_path(path)
    assert "limit of 20 MB" in problems_in({"big.csv": bytes(MAX_FILE_BYTES + 1)})[0]


def test_exactly_the_limit_is_taken():
    cell = read_files(csv_files(texts(jobs="job,quantity|J1,9999|J2,1"))).instance
    assert cell.operation_count == 20_000


def test_a_huge_sheet_that_is_no_table_does_no_harm():
    reading = read_files(xlsx(sheets(Scratch=[["x"]]), far_corner("Scratch")))
    assert reading.instance == CLEAN and noted(reading, "sheet 'Scratch': ignored")
