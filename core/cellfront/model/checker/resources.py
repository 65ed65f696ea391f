"""The rules for a machine or robot: one thing at a time, never when down, and no jumps between places."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator

from cellfront.model.calendar import Span, downtime
from cellfront.model.checker.report import Hindsight, Violation, describe, violation
from cellfront.model.instance import Instance, Robot
from cellfront.model.limits import TOLERANCE
from cellfront.model.schedule import Activity


def resource_violations(cell: Instance, rows: list[Activity], past: Hindsight) -> Iterator[Violation]:
    """`rows` are in order of start."""
    rows_of: dict[str, list[Activity]] = defaultdict(list)
    for row in rows:
        rows_of[row.resource].append(row)
    for resource in cell.resources:
        own = rows_of[resource.name]
        down = downtime(cell, resource, max((row.end for row in own), default=0.0) + TOLERANCE)
        yield from _overlaps(own)
        yield from _downtime_violations(own, down, past)
        if isinstance(resource, Robot):
            yield from _path_violations(trips_in_order(own, cell.station), cell.station, past)


def trips_in_order(trips: list[Activity], place: str) -> list[Activity]:
    """A robot's trips, given in order of start, with those of no length put in an order that connects."""
    # By midpoint, a trip of no length sorts before one that starts at the same time to within the tolerance.
    waiting = sorted(trips, key=lambda trip: trip.start + trip.end, reverse=True)
    ordered: list[Activity] = []
    while waiting:
        tied = [waiting.pop()]
        while waiting and waiting[-1].end - tied[0].start <= TOLERANCE:
            tied.append(waiting.pop())
        ordered += tied if len(tied) == 1 else _connect(tied, place)
        place = ordered[-1].destination
    return ordered


def _connect(trips: list[Activity], place: str) -> list[Activity]:
    """Hierholzer's walk over every trip. If there is none, some trip ends up out of place and is reported."""
    leaving: dict[str, list[Activity]] = defaultdict(list)
    for trip in trips:
        leaving[trip.origin].append(trip)
    walk: list[Activity] = []
    finished: list[Activity] = []
    while walk or leaving[place]:
        if leaving[place]:
            walk.append(leaving[place].pop())
            place = walk[-1].destination
        else:
            finished.append(walk.pop())
            place = finished[-1].origin
    return finished[::-1] + [trip for unreached in leaving.values() for trip in unreached]


def _overlaps(rows: list[Activity]) -> Iterator[Violation]:
    latest: Activity | None = None
    for row in rows:
        if latest and min(latest.end, row.end) - row.start > TOLERANCE:
            yield violation("overlap", row, f"overlaps {describe(latest)}")
        elif latest and row.is_trip and latest.start + TOLERANCE < row.start < latest.end - TOLERANCE:
            yield violation("overlap", row, f"happens in the middle of {describe(latest)}")
        if latest is None or row.end > latest.end:
            latest = row


def _downtime_violations(rows: list[Activity], down: list[Span], past: Hindsight) -> Iterator[Violation]:
    ends = [end for _, end in down]
    for row in rows if down else (row for row in rows if row.activity == "aborted"):
        following = bisect_right(ends, row.start + TOLERANCE)
        start, end = down[following] if following < len(down) else (float("inf"), float("inf"))
        # A robot that went down in mid-trip finished the trip first.
        under_way = row.is_trip and past.fixed(row) and row.start < start
        if min(end, row.end) - max(start, row.start) > TOLERANCE and not under_way:
            until = "until further notice" if end == float("inf") else f"to {end:.10g}"
            yield violation("unavailable", row, f"overlaps downtime from {start:.10g} {until}")
        if row.activity == "aborted" and abs(row.end - start) > TOLERANCE and not past.fixed(row):
            yield violation("aborted", row, "is cut short although no downtime begins at its end")


def _path_violations(trips: list[Activity], place: str, past: Hindsight) -> Iterator[Violation]:
    for trip in trips:
        if trip.origin != place:
            complaint = f"sets out from {trip.origin!r} but the robot is at {place!r}"
            yield violation("robot-position", trip, complaint)
        place = trip.destination
    for index, trip in enumerate(trips):
        if trip.activity == "empty" and not past.fixed(trip) and not _fetches(trips, index):
            complaint = "is not the one direct trip before that step's carry (for a replan, give the time now)"
            yield violation("empty-trip", trip, complaint)
    planned = Counter((t.job, t.step, t.destination) for t in trips if t.activity == "empty" and not past.fixed(t))
    for trip in trips:
        if trip.activity == "empty" and planned.pop((trip.job, trip.step, trip.destination), 0) > 1:
            yield violation("empty-trip", trip, "is one of several empty trips for the same carry")


def _fetches(trips: list[Activity], index: int) -> bool:
    """Whether the empty trip's carry comes next, give or take the order of trips that take no time."""
    empty = trips[index]
    first = index
    while first > 0 and empty.end - trips[first - 1].start <= TOLERANCE:
        first -= 1
    passed: float | None = None
    for position in range(first, len(trips)):
        trip = trips[position]
        if passed is not None and trip.end - passed > TOLERANCE:
            return False
        if (trip.activity, trip.job, trip.step, trip.origin) == (
            "carry",
            empty.job,
            empty.step,
            empty.destination,
        ):
            return True
        # Passing a later trip is harmless only if it and the carry happen in the same instant.
        if passed is None and trip.end > empty.end + TOLERANCE:
            passed = trip.start
    return False
