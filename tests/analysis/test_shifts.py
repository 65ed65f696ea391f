from datetime import time

import pytest

from cellfront.analysis.shifts import ShiftPattern, with_shifts
from cellfront.errors import InputError
from cellfront.model.calendar import downtime


def stops(cell, pattern, start, days):
    cell = with_shifts(cell.replace(start=start), pattern, ["M1"])
    spans = downtime(cell, cell.machines[0], days * cell.period("daily"))
    return [f"{cell.clock(begin):%a %H:%M}-{cell.clock(end):%a %H:%M}" for begin, end in spans]


@pytest.mark.parametrize("unit", ["s", "min", "h"])
def test_days_with_a_break_and_a_weekend(two_jobs, unit):
    pattern = ShiftPattern(time(6, 10), time(14, 20), range(5), (time(10), time(10, 30)))
    assert stops(two_jobs.replace(time_unit=unit), pattern, "2026-03-06T06:10", 3.25) == [
        "Fri 10:00-Fri 10:30",
        "Fri 14:20-Mon 06:10",
        "Mon 10:00-Mon 10:30",
    ]


def test_a_cell_that_starts_on_a_free_day_waits_for_the_first_shift(two_jobs):
    pattern = ShiftPattern(time(6), time(22), range(5))
    assert stops(two_jobs, pattern, "2026-03-07T12:00", 2) == ["Sat 12:00-Mon 06:00"]


def test_a_night_shift_runs_on_into_the_free_day(two_jobs):
    pattern = ShiftPattern(time(22), time(6), range(5))
    assert stops(two_jobs, pattern, "2026-03-06T22:00", 3) == ["Sat 06:00-Mon 22:00"]


def test_a_new_pattern_replaces_the_old_and_keeps_single_stops(two_jobs):
    first, second = two_jobs.to_dict()["machines"]
    cell = two_jobs.replace(start="2026-03-02T06:00", machines=[{**first, "unavailable": [[5, 6]]}, second])
    for ends in (time(14), time(22)):
        cell = with_shifts(cell, ShiftPattern(time(6), ends, switched_off=True), ["M1"])
    assert [(w.start, w.end, w.off) for w in cell.machines[0].unavailable] == [(5, 6, False), (960, 1440, True)]
    assert cell.machines[1].unavailable == ()


@pytest.mark.parametrize(
    ("pattern", "complaint"),
    [
        (ShiftPattern(time(6), time(14), []), "Working days"),
        (ShiftPattern(time(6), time(14), pause=(time(13), time(15))), "Break"),
    ],
)
def test_a_pattern_that_cannot_be_meant_is_refused(two_jobs, pattern, complaint):
    with pytest.raises(InputError, match=complaint):
        with_shifts(two_jobs.replace(start="2026-03-02T06:00"), pattern, ["M1"])
