from functools import cache

from cellfront.files.reading import read_files, read_path
from tests.gear_works.export import SAMPLE, export


@cache
def read(days_later):
    reading = read_files({SAMPLE.name: export(days_later)})
    assert not reading.doubts
    return reading.instance


def steps_left(cell):
    return {job.name: len(job.operations) for job in cell.jobs}


def test_the_sample_is_the_first_mornings_export_and_has_a_plants_facts():
    cell = read_path(SAMPLE).instance
    assert cell == read(0)
    assert 280 <= len({job.order or job.name for job in cell.jobs}) <= 320
    assert cell.info_headers == ["Item", "Customer", "Operation"]
    outside = {machine.name for machine in cell.machines if machine.unlimited}
    assert outside == {"Heat treater", "Plater"}
    assert outside | {"Gear grinding-1", "Hobbing-1"} < {job.running_on for job in cell.jobs}
    assert all(machine.unavailable for machine in cell.machines if not machine.unlimited)
    assert ([crew.name for crew in cell.crews_with("setting")], len(cell.tools)) == (
        ["Early setters", "Late setters"],
        3,
    )


def test_the_next_days_export_has_moved_on():
    today, tomorrow = steps_left(read(0)), steps_left(read(1))
    assert 5 <= len(today.keys() - tomorrow.keys()) <= 25
    assert 15 <= len(tomorrow.keys() - today.keys()) <= 25
    gone_on = [today[name] - tomorrow[name] for name in today.keys() & tomorrow.keys()]
    assert (min(gone_on), sum(gone_on) > 50) == (0, True)
