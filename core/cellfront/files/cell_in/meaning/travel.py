"""The travel and empty_travel tables, as a matrix or as a row for each trip."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from cellfront.files.cell_in.meaning.values import Values, is_nothing, match_name, read_name
from cellfront.files.cell_in.parsing.findings import listing
from cellfront.files.cell_in.parsing.grid import is_blank, plain, text_of
from cellfront.files.cell_in.parsing.matrix import EDGE, is_matrix, is_transposed
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.model.consistency import refuse_over_limit
from cellfront.model.limits import MAX_MACHINES


class Trip(NamedTuple):
    origin: str
    destination: str
    time: float | None
    row: Row
    columns: tuple[str, str, str]
    """Where the origin, the destination and the time stand."""


def read_trips(table: Table, machines: Names, values: Values) -> list[Trip]:
    if is_matrix(table.header):
        return list(_matrix_trips(table, machines, values))
    trips = []
    for row in table.rows:
        origin, destination = read_name(table, row, "from"), read_name(table, row, "to")
        time = values.duration(table, row, "time")
        if origin is not None and destination is not None:
            trips.append(Trip(origin, destination, time, row, ("from", "to", "time")))
    return trips


def _matrix_trips(table: Table, machines: Names, values: Values) -> Iterator[Trip]:
    refuse_over_limit("machines", len(table.rows) - 1, MAX_MACHINES)
    table.check_unnamed_columns()
    if table.rows and is_blank(table.cell(table.rows[0], EDGE)):
        table.drop_extra_headers()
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
            time = values.duration(table, row, column)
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
