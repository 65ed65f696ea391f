import pytest

from cellfront.errors import InputError
from pages.parts.cell.tables import COLUMNS, frame_of, from_tables, rows_of, to_tables


def test_tables_give_back_the_same_cell(gearbox):
    windows = [[5, None], {"from": 1, "to": 2, "repeat": "daily", "off": True}]
    cell = gearbox.replace(
        robots=[{"name": "R", "unavailable": windows}], tariff=[{"from": 3, "price": 0}], empty_travel=gearbox.travel
    )
    tables = to_tables(cell)
    tables |= {name: rows_of(frame_of(tables[name], columns)) for name, columns in COLUMNS.items()}
    assert from_tables(cell, tables, {}) == cell


def test_new_names_are_carried_into_the_other_tables(two_jobs):
    tables = to_tables(two_jobs)
    tables["machines"][0]["name"], tables["machines"][1]["name"] = "M2", "M1"
    tables["jobs"][0]["name"] = "First"
    cell = from_tables(two_jobs, tables, {"station": "Dock"})
    assert (cell.jobs[0].name, cell.jobs[0].operations) == ("First", ({"M2": 10}, {"M1": 6}))
    assert cell.trip_time("Dock", "M2", loaded=True) == 2


def test_jobs_and_steps_can_be_added_and_deleted(two_jobs):
    tables = to_tables(two_jobs)
    del tables["jobs"][1]
    tables["operations"] += [
        {"job": "J1", "step": 1.5, "machine": "M1", "time": 3},
        {"job": "New", "step": 1, "machine": "M2", "time": 4},
    ]
    cell = from_tables(two_jobs, tables, {})
    assert {job.name: job.operations for job in cell.jobs} == {
        "J1": ({"M1": 10}, {"M1": 3}, {"M2": 6}),
        "New": ({"M2": 4},),
    }


def test_all_slips_are_reported_with_their_rows(two_jobs):
    tables = to_tables(two_jobs)
    tables["operations"][1]["time"] = None
    tables["operations"].append(tables["operations"][0])
    tables["unavailable"].append({"resource": "M3", "from": 1, "to": 2, "repeat": None, "off": None})
    with pytest.raises(InputError) as caught:
        from_tables(two_jobs, tables, {})
    places = [problem.split(":")[0] for problem in caught.value.problems]
    assert places == ["Downtime, row 1", "Operations, row 2", "Operations, row 5"]
