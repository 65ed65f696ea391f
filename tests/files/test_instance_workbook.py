import io
import zipfile

import pytest
from hypothesis import given, settings
from python_calamine import CalamineWorkbook

from cellfront.errors import InputError
from cellfront.files.cell_out.template import template_workbook
from cellfront.files.cell_out.workbook import instance_workbook
from cellfront.files.instance_json import instance_json
from cellfront.files.reading import read_files
from tests.files.shop import CLEAN
from tests.files.strategies import cells, plants
from tests.model.tiny import cell_of, op
from tests.strategies import with_downtime
from tests.support import cases


@settings(max_examples=cases(80), derandomize=True, deadline=None, database=None)
@given(cells() | cells(format_2=True))
def test_json_and_workbook_lose_nothing(cell):
    assert read_files({"a.json": instance_json(cell).encode()}).instance == cell
    reading = read_files({"a.xlsx": instance_workbook(cell)})
    back = reading.instance
    assert back == cell and not reading.doubts
    assert back.to_dict().get("start") == cell.to_dict().get("start")


@settings(max_examples=cases(30), database=None)
@given(plants())
def test_a_plant_loses_nothing_as_json(cell):
    assert read_files({"a.json": instance_json(cell).encode()}).instance == cell


def test_a_name_is_never_a_formula():
    with zipfile.ZipFile(io.BytesIO(instance_workbook(CLEAN.replace(name="=SUM(A1)")))) as book:
        assert b"=SUM(A1)" in book.read("xl/sharedStrings.xml")
        assert not any(b"<f>" in book.read(part) for part in book.namelist())


def test_the_template_is_a_cell():
    cell = read_files({"template.xlsx": template_workbook()}).instance
    assert [job.name for job in cell.jobs] == ["A100-1", "A100-2", "A100-3", "A101-1", "A101-2"]
    assert (cell.jobs[0].due, cell.jobs[-1].release) == (90, 15)
    assert cell.jobs[0].operations == ({"Lathe": 12}, {"Mill 1": 8, "Mill 2": 10})
    assert cell.machines[0].unavailable[0].start == 180


def test_a_name_that_looks_like_rich_text_is_kept():
    # XlsxWriter 3.2.0 wrote it as markup.
    cell = CLEAN.replace(name="<r>x</r>")
    assert read_files({"a.xlsx": instance_workbook(cell)}).instance == cell


@pytest.mark.parametrize("name", ["Order-4711-lot-{:04}", "𠀀𠀀𠀀𠀀𠀀𠀀, {}"])
def test_a_list_that_is_too_long_for_a_cell_goes_on_in_further_columns(name):
    lots = [name.format(number) for number in range(2000)]
    cell = cell_of({**{lot: [op("M1", 1)] for lot in lots}, "All": {"after": lots, "operations": [op("M1", 1)]}})
    jobs = CalamineWorkbook.from_filelike(io.BytesIO(instance_workbook(cell))).get_sheet_by_name("jobs").to_python()
    parts = [text for title, text in zip(jobs[0], jobs[-1], strict=True) if title.startswith("after")]
    assert len(parts) > 1 and ("\n" if "," in name else ", ").join(parts).split("\n" if "," in name else ", ") == lots


@pytest.mark.parametrize("limit", ["MAX_WINDOWS", "MAX_ROWS", "MAX_CELLS", "MAX_FILE_BYTES"])
def test_no_workbook_is_written_that_would_be_refused(two_jobs, monkeypatch, limit):
    monkeypatch.setattr(f"cellfront.files.cell_out.workbook.{limit}", 1)
    with pytest.raises(InputError, match=r"over the limit of 1 .*; keep it as JSON"):
        instance_workbook(with_downtime(two_jobs, M1=[[1, 2], [3, 4]]))
