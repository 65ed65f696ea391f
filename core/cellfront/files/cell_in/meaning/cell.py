"""Puts a cell together from its tables."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from cellfront.errors import InputError
from cellfront.files.cell_in.meaning.calendar import add_windows, read_tariff
from cellfront.files.cell_in.meaning.jobs import read_jobs
from cellfront.files.cell_in.meaning.opening import open_tables
from cellfront.files.cell_in.meaning.resources import read_resources
from cellfront.files.cell_in.meaning.routes import RouteReader
from cellfront.files.cell_in.meaning.settings import UNREADABLE_START, read_settings
from cellfront.files.cell_in.meaning.sorting import Choices
from cellfront.files.cell_in.meaning.travel import Trip, read_trips, travel_times
from cellfront.files.cell_in.meaning.values import Values
from cellfront.files.cell_in.meaning.vocabulary import STATION_NAMES
from cellfront.files.cell_in.parsing.findings import Findings, listing
from cellfront.files.cell_in.parsing.grid import Grid, fold
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.model.consistency import refuse_over_limit
from cellfront.model.instance import Instance
from cellfront.model.limits import MAX_MACHINES

_Entries = dict[str, tuple[Row, dict[str, Any]]]
_DEFAULTS = {"time_unit": "min", "station": "M0", "energy_price": 0, "last_carry": "true", "idle": "span"}


def read_tables(grids: Sequence[Grid], name: str, choices: Choices, findings: Findings) -> Instance:
    """Reads on past each problem, so that all of them are reported together."""
    try:
        document = _document(*open_tables(grids, choices, findings), choices, findings)
        findings.raise_problems()
        return Instance.from_dict({"name": name, **document})
    except InputError as error:
        findings.problems.update(dict.fromkeys(error.problems))
        raise findings.error() from None


def _document(
    tables: Mapping[str, Table], unreadable: set[str], choices: Choices, findings: Findings
) -> dict[str, Any]:
    values = Values(tables)
    document = read_settings(tables, choices.settings, values, findings)
    if "settings" in unreadable:
        values.start = values.start or UNREADABLE_START
    listed = {k: read_resources(tables[k], k, values) for k in ("machines", "robots") if k in tables}
    machines = Names(listed["machines"]) if listed.get("machines") else None
    if "operations" not in tables:
        return document
    routes = RouteReader(tables["operations"], values, machines)
    document["jobs"] = read_jobs(tables["operations"], tables.get("jobs"), routes, values)
    trips = {k: read_trips(tables[k], routes.machines, values) for k in ("travel", "empty_travel") if k in tables}
    trips = {kind: found for kind, found in trips.items() if found}
    on_edges = _places_in(trips.get("travel") or trips.get("empty_travel", []), routes.machines)
    station = _station(document, on_edges, routes, findings)
    if machines is None:
        names = _implied_machines(tables["operations"], routes, on_edges, station)
        entries: dict[str, dict[str, Any]] = {name: {"name": name} for name in names}
        findings.note(f"default taken: the machines are {listing(names)}, with no power and no cost.")
    else:
        entries = {name: entry for name, (_, entry) in listed["machines"].items()}
    _keep_station_apart(station, entries, listed.get("machines", {}), tables, routes)
    for kind, found in trips.items():
        document[kind] = travel_times(tables[kind], found, Names([station, *entries]))
    robots = _robots(tables.get("robots"), listed.get("robots"), [station, *entries])
    if "unavailable" in tables and not unreadable & {"machines", "robots"}:
        add_windows(tables["unavailable"], {**robots, **entries}, values)
    if "tariff" in tables:
        document["tariff"] = read_tariff(tables["tariff"], document.get("tariff_repeat"), values)
    if "travel" not in trips and "travel" not in unreadable:
        ignored = ", and the robots are ignored" if listed.get("robots") else ""
        findings.note(f"there is no travel table, so there is no transport{ignored}.")
    elif "robots" not in tables:
        findings.note(f"default taken: one robot, {listing(robots)}, that draws no power.")
    elif not robots:
        tables["robots"].note("it lists no robot, so there is no transport.")
    if defaults := [f"{key} {value}" for key, value in _DEFAULTS.items() if key not in document]:
        findings.note(f"defaults taken: {', '.join(defaults)}.")
    rules = {key: document.pop(key) for key in ("last_carry", "idle") if key in document}
    moving = list(robots.values()) if "travel" in trips else []
    return {**document, "rules": rules, "machines": list(entries.values()), "robots": moving}


def _places_in(trips: Sequence[Trip], machines: Names) -> Names:
    places = Names()
    for name in dict.fromkeys(name for trip in trips for name in trip[:2]):
        if name in machines or not places.find(name):
            places.add(name)
        refuse_over_limit("machines", len(places) - 1, MAX_MACHINES)
    return places


def _station(document: dict[str, Any], on_edges: Names, routes: RouteReader, findings: Findings) -> str:
    if "station" in document:
        return str(document["station"])
    spare = [name for name in on_edges if not routes.machines.find(name)]
    spare = spare or [name for name in on_edges if routes.machines.find(name) not in routes.first_use]
    likely = [name for word in STATION_NAMES for name in spare if fold(name) == word]
    if likely or len(spare) == 1:
        station = (likely or spare)[0]
        reason = "the place in the travel table where no work is done"
    elif spare:
        findings.problem(
            f"the station could be any of {listing(spare)}; name it in a row 'station' of the settings table."
        )
        return spare[0]
    elif "M0" in routes.first_use:
        station, reason = _unused("Station", routes.machines), "since M0 is a machine"
    else:
        return "M0"
    if station != "M0":
        document["station"] = station
        findings.note(f"default taken: the station is {station!r}, {reason}.")
    return station


def _unused(name: str, taken: Names) -> str:
    return name if name not in taken else _unused(name + "_", taken)


def _implied_machines(operations: Table, routes: RouteReader, on_edges: Names, station: str) -> list[str]:
    """Without a machines table: those of the operations and the travel table, M2 before M10."""
    names = Names(routes.machines)
    for name in on_edges:
        if not names.find(name) and not Names([station]).find(name):
            names.add(name)
    for name, row in routes.first_use.items():
        if on_edges and not on_edges.find(name):
            hint = operations.findings.suggest(name, on_edges)
            operations.problem(row, "machine", f"machine {name!r} is not in travel; {hint}")
    present = [name for name in names if not on_edges or on_edges.find(name)]
    return sorted(present, key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(20), name))


def _keep_station_apart(
    station: str,
    entries: dict[str, dict[str, Any]],
    listed: _Entries,
    tables: Mapping[str, Table],
    routes: RouteReader,
) -> None:
    if station in routes.first_use:
        mend = "remove this row, or name another station in the settings table"
        tables["operations"].problem(routes.first_use[station], "machine", f"{station!r} is the station; {mend}.")
    elif station in listed:
        tables["machines"].note(f"ignored, since {station!r} is the station.", listed[station][0])
    entries.pop(station, None)


def _robots(table: Table | None, listed: _Entries | None, places: list[str]) -> dict[str, dict[str, Any]]:
    if table is None or listed is None:
        name = _unused("R1", Names(places))
        return {name: {"name": name}}
    for name, (row, _) in listed.items():
        if name in places:
            table.problem(row, "robot", f"{name!r} is also a machine or the station; rename one of them.")
    return {name: entry for name, (_, entry) in listed.items()}
