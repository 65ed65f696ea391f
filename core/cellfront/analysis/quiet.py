"""Nights and weekends: the long stretches that a chart can fold away without hiding any work."""

from itertools import pairwise

from cellfront.model.calendar import Span, downtime, merge
from cellfront.model.instance import Instance
from cellfront.model.schedule import Schedule

_LEAST_HOURS = 2
_MOST_STRETCHES = 120


def quiet_stretches(cell: Instance, *schedules: Schedule) -> list[Span]:
    """Those in which most machines are unavailable and nothing works in any of the schedules, in order."""
    if not any(machine.unavailable for machine in cell.machines):
        return []
    work = merge((row.start, row.end) for each in schedules for row in each.activities if row.activity != "hold")
    if not work:
        return []
    open_hours = merge([(0.0, 0.0), *work, *_mostly_available(cell, work[-1][1])])
    gaps = [(before[1], after[0]) for before, after in pairwise(open_hours)]
    long = [gap for gap in gaps if gap[1] - gap[0] >= _LEAST_HOURS * cell.units_per_hour]
    return sorted(sorted(long, key=lambda gap: gap[0] - gap[1])[:_MOST_STRETCHES])


def _mostly_available(cell: Instance, until: float) -> list[Span]:
    # An oven that is always on must not keep every night on the chart.
    changes = sorted(
        change
        for machine in cell.machines
        for start, end in downtime(cell, machine, until)
        for change in ((start, 1), (min(end, until), -1))
    )
    spans, down = [], 0
    for (time, change), (next_time, _) in pairwise([(0.0, 0), *changes, (until, 0)]):
        down += change
        if 2 * down <= len(cell.machines) and next_time > time:
            spans.append((time, next_time))
    return spans
