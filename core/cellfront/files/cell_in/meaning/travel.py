"""The travel and empty_travel tables, as a matrix or as a row for each trip."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import NamedTuple

from cellfront.files.cell_in import hints, questions
from cellfront.files.cell_in.meaning.values import Values, is_nothing, match_name, read_name
from cellfront.files.cell_in.parsing.findings import listing
from cellfront.files.cell_in.parsing.grid import is_blank, plain, text_of
from cellfront.files.cell_in.parsing.matrix import EDGE, is_matrix, is_transposed
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.numbers import METRES, convert
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.parsing.tidying import check_unnamed_columns, drop_extra_headers
from cellfront.files.cell_in.parsing.titles import unit_of
from cellfront.files.cell_in.shapes.unfolding import caption
from cellfront.model.consistency import refuse_over_limit
from cellfront.model.limits import MAX_MACHINES

_TimeReader = Callable[[Row, str], float | None]


class Trip(NamedTuple):
    origin: str
    destination: str
    time: float | None
    row: Row
    columns: tuple[str, str, str]
    """Where the origin, the destination and the time stand."""


def read_trips(table: Table, machines: Names, values: Values) -> list[Trip]:
    read = _time_reader(table, values)
    if is_matrix(table.header):
        return list(_matrix_trips(table, machines, read))
    trips = []
    for row in table.rows:
        origin, destination = read_name(table, row, "from"), read_name(table, row, "to")
        time = read(row, "time")
        if origin is not None and destination is not None:
            trips.append(Trip(origin, destination, time, row, ("from", "to", "time")))
    return trips


def _time_reader(table: Table, values: Values) -> _TimeReader:
    """Distances become times at the robots' speed."""
    texts = [plain(text) for text in [table.title(EDGE if is_matrix(table.header) else "time"), *caption(table)]]
    unit = next(
        (word for text in texts for word in re.findall(r"(?<=[(\[ _])\w+?(?=[)\]]|$)", text) if word in METRES), ""
    )
    timed = unit_of(texts[0]) not in ("", "m") or any(hints.TIMED.search(text) for text in texts[:1])
    is_distance = not timed and (unit not in ("", "m") or any(hints.DISTANCE.search(text) for text in texts))
    if unit == "m" and not is_distance and not any(hints.TIMED.search(text) for text in texts):
        question = questions.unknown_unit("m", {answer: questions.UNIT_ANSWERS[answer] for answer in ("min", "metres")})
        is_distance = table.doubt(question, "min", "'m' may be minutes or metres.") == "metres"
    if not is_distance or values.own_workbook:
        return partial(values.duration, table)
    if values.speed is None:
        mend = "give the times, or the robots' speed with a setting such as speed = 60 m/min"
        table.problem(None, None, f"these are distances, not times; {mend}.", questions.SPEED)
    else:
        table.note(f"distances in {unit or 'm'} became times at the robots' speed.")
    seconds = METRES[unit or "m"] / (values.speed or 1)
    return lambda row, column: convert(values.amount(table, row, column) or 0, seconds, values.unit)


def _matrix_trips(table: Table, machines: Names, read: _TimeReader) -> Iterator[Trip]:
    refuse_over_limit("machines", len(table.rows) - 1, MAX_MACHINES)
    check_unnamed_columns(table)
    if table.rows and is_blank(table.cell(table.rows[0], EDGE)):
        drop_extra_headers(table)
    top = Row(table.header.row + 1, table.header.cells)
    titles = {column: read_name(table, top, column) for column in table.header.columns if column != EDGE}
    across = Names(filter(None, titles.values()))
    down = Names(text_of(table.cell(row, EDGE)) for row in table.rows)
    square = all(across.find(name) for name in down)
    for column, title in list(titles.items()):
        if title and not down.find(title) and not machines.find(title):
            cells = [text_of(table.cell(row, column)) for row in table.rows]
            if square or not any(cell[:1].isdecimal() for cell in cells):
                table.note(f"ignored column {title!r}.")
                del titles[column]
    transposed = is_transposed(table)
    for row in table.rows:
        name = read_name(table, row, EDGE)
        for column, title in titles.items():
            cell = table.cell(row, column)
            if name is None or title is None or is_nothing(cell) or (name == title and plain(cell) == "x"):
                continue
            time = read(row, column)
            if transposed:
                yield Trip(title, name, time, row, (column, EDGE, column))
            else:
                yield Trip(name, title, time, row, (EDGE, column, column))


def travel_times(table: Table, trips: Sequence[Trip], places: Names) -> dict[str, dict[str, float]]:
    """The JSON table, after checking that it has every pair of places and nothing else."""
    found: dict[tuple[str, str], Trip] = {}
    matches: dict[str, str | None] = {}
    for trip in trips:
        for name, column in zip(trip[:2], trip.columns, strict=False):
            if name not in matches:
                matches[name] = match_name(table, name, places)
                if matches[name] is None:
                    hint = table.findings.suggest(name, places)
                    row = Row(table.header.row + 1, []) if column.isdecimal() else trip.row
                    table.problem(row, column, f"{name!r} is neither the station nor a machine; {hint}")
        origin, destination = matches[trip.origin], matches[trip.destination]
        if origin is None or destination is None:
            continue
        first = found.setdefault((origin, destination), trip)
        if origin == destination and trip.time:
            table.problem(trip.row, trip.columns[2], "a trip to the same place takes no time; write 0.")
        elif first.time != trip.time and None not in (first.time, trip.time):
            where = table.place(first.row, first.columns[2])
            table.problem(trip.row, trip.columns[2], f"this trip has another time in {where}; keep one.")
    _check_pairs(table, set(found), list(places))
    times = {origin: {to: found[origin, to].time or 0.0 for to in places if (origin, to) in found} for origin in places}
    return {origin: row for origin, row in times.items() if row}


def _check_pairs(table: Table, given: set[tuple[str, str]], places: list[str]) -> None:
    named = {place for pair in given for place in pair}
    for place in places:
        if place not in named:
            table.problem(None, None, f"{place!r} is missing; add its times to and from the other places.")
    one_way = []
    for first, second in combinations([place for place in places if place in named], 2):
        ways = ((first, second) in given) + ((second, first) in given)
        if not ways:
            table.problem(None, None, f"the time between {first!r} and {second!r} is missing; add it.")
        elif ways == 1:
            one_way.append(f"{first} and {second}")
    if one_way:
        table.note(f"times given one way hold both ways: {listing(one_way, 4)}.")
