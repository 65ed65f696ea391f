"""A made-up export of an ERP: private headers, a row for each component, steps that are half done or outside."""

import json
from pathlib import Path

import pytest

from cellfront.files.cell_in.archive import folder_files
from cellfront.files.cell_in.mapping.choices import given_choices
from cellfront.files.reading import read_path
from tests.files.mappings import check_nonsense_headers, check_written_mapping
from tests.support import IS_THOROUGH

EXAMPLE = Path(__file__).parent / "erp-export"
CHOICES = given_choices(None, EXAMPLE / "mapping.json")


def first_orders():
    """The files, with as much of the export as it takes to show all its kinds of rows."""
    files = folder_files(EXAMPLE / "cell")
    return files if IS_THOROUGH else {**files, "export.csv": files["export.csv"].partition(b"710081;")[0]}


def totals_of(cell):
    outside = {machine.name for machine in cell.machines if machine.unlimited}
    steps = [(step, machine) for job in cell.jobs for step in job.operations for machine in list(step)[:1]]
    minutes = sum(step[machine] for step, machine in steps if machine not in outside)
    return {"jobs": len(cell.jobs), "operations": len(steps), "minutes of work inside": minutes}


def test_its_mapping_gives_the_totals_with_no_doubt():
    reading = read_path(EXAMPLE / "cell", choices=CHOICES)
    assert totals_of(reading.instance) == pytest.approx(json.loads((EXAMPLE / "totals.json").read_text()), abs=0.05)
    assert reading.doubts == ()


@pytest.mark.parametrize("holds", [check_written_mapping, check_nonsense_headers])
def test_the_mapping_alone_gives_the_cell(holds):
    holds(first_orders(), CHOICES)
