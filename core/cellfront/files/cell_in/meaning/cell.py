"""Puts a cell together from its tables."""

from collections.abc import Mapping, Sequence
from typing import Any

from cellfront.errors import InputError
from cellfront.files.cell_in.choices import Choices
from cellfront.files.cell_in.layout.opening import open_tables
from cellfront.files.cell_in.meaning.calendar import add_windows, read_tariff
from cellfront.files.cell_in.meaning.changeovers import Changeover, add_changeovers, check_names, read_changeovers
from cellfront.files.cell_in.meaning.copies import copied_entries, copied_travel, copy_in_jobs, name_copies
from cellfront.files.cell_in.meaning.families import Families
from cellfront.files.cell_in.meaning.jobs import Made, add_labels, make_jobs
from cellfront.files.cell_in.meaning.lots import Lots
from cellfront.files.cell_in.meaning.orders import read_orders
from cellfront.files.cell_in.meaning.places import find_station, implied_machines, places_in, unused_name
from cellfront.files.cell_in.meaning.resources import read_resources
from cellfront.files.cell_in.meaning.routes import RouteReader
from cellfront.files.cell_in.meaning.settings import RULES, UNREADABLE_START, read_settings
from cellfront.files.cell_in.meaning.travel import read_trips, travel_times
from cellfront.files.cell_in.meaning.urgency import Weights
from cellfront.files.cell_in.meaning.values import Values
from cellfront.files.cell_in.meaning.zero_times import check_stand_ins
from cellfront.files.cell_in.parsing.findings import Findings, listing
from cellfront.files.cell_in.parsing.grid import Grid
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Table
from cellfront.model.instance import Instance

_Entries = dict[str, dict[str, Any]]
_DEFAULTS = {"time_unit": "min", "station": "M0", "energy_price": 0, "last_carry": "true", "idle": "span"}


def read_tables(grids: Sequence[Grid], name: str, choices: Choices, findings: Findings) -> tuple[Instance, int]:
    """The cell and its number of orders. Reads on past each problem, so that all of them are reported together."""
    try:
        reader = _CellReader(*open_tables(grids, choices, findings), choices, findings)
        document = {"name": name, **reader.document()}
        findings.raise_problems()
        cell = Instance.from_dict(document)
        # Labels alone would make a format-1 cell another one, which the history would not know again.
        if cell.format > 1 and add_labels(reader.made):
            cell = Instance.from_dict(document)
        return cell, len(reader.made)
    except InputError as error:
        findings.problems.update(dict.fromkeys(error.problems))
        raise findings.error() from None


class _CellReader:
    def __init__(self, tables: Mapping[str, Table], unreadable: set[str], choices: Choices, findings: Findings) -> None:
        self._tables, self._unreadable, self._findings = tables, unreadable, findings
        self._values = values = Values(tables)
        self._settings = read_settings(tables, choices.settings, values, findings)
        if "settings" in unreadable:
            values.start = values.start or UNREADABLE_START
        self._listed = {k: read_resources(tables[k], k, values) for k in ("machines", "robots") if k in tables}
        self._copies = {kind: name_copies(tables[kind], listed) for kind, listed in self._listed.items()}
        self.made: Made = []

    def document(self) -> dict[str, Any]:
        tables, document, copies = self._tables, self._settings, self._copies.get("machines", {})
        if "operations" not in tables:
            return document
        declared = [*self._listed.get("machines", {}), *(copy for names in copies.values() for copy in names)]
        routes = RouteReader(tables["operations"], self._values, Names(declared) if declared else None)
        changeovers = read_changeovers(tables["changeovers"], self._values) if "changeovers" in tables else []
        families = Families(
            (name for change in changeovers for name in (change.before, change.after)),
            self._values,
            by_default=document.pop("default_families", True),
        )
        jobs = self._jobs(routes, families)
        copy_in_jobs(jobs, copies)
        station, machines = self._places(routes)
        robots = self._robots([station, *machines])
        for machine in machines.values():
            machine["family"] = machine.get("family") and families.spelled(machine["family"])
        if changeovers:
            self._changeovers(changeovers, machines, jobs)
        machines = copied_entries(machines, copies)
        if "unavailable" in tables and not self._unreadable & {"machines", "robots"}:
            groups = {**self._copies.get("robots", {}), **copies}
            add_windows(tables["unavailable"], machines, robots, groups, self._values)
        if "tariff" in tables:
            document["tariff"] = read_tariff(tables["tariff"], document.get("tariff_repeat"), self._values)
        moving = self._transport(robots)
        self._findings.default(", ".join(f"{key} {value}" for key, value in _DEFAULTS.items() if key not in document))
        rules = {key: document.pop(key) for key in RULES if key in document}
        return {**document, "rules": rules, "machines": list(machines.values()), "robots": moving, "jobs": jobs}

    def _jobs(self, routes: RouteReader, families: Families) -> list[dict[str, Any]]:
        operations, jobs, values = self._tables["operations"], self._tables.get("jobs"), self._values
        orders = read_orders(operations, jobs, routes)
        if not values.own_workbook:
            check_stand_ins(operations, list({order.route.name: order.route for order in orders}.values()))
        lots = Lots(operations, jobs, values, self._settings.pop("lot", None))
        weights = Weights([table for table in (jobs, operations) if table], values)
        self.made = make_jobs(orders, lots, weights, families, values)
        return [job for _, of_order in self.made for job in of_order]

    def _places(self, routes: RouteReader) -> tuple[str, _Entries]:
        """The station and the machines. The travel times between them join the settings."""
        tables, listed = self._tables, self._listed.get("machines", {})
        kinds = [kind for kind in ("travel", "empty_travel") if kind in tables]
        trips = {kind: found for kind in kinds if (found := read_trips(tables[kind], routes.machines, self._values))}
        on_edges = places_in(trips.get("travel") or trips.get("empty_travel", []), routes.machines)
        station = find_station(self._settings, on_edges, routes, self._findings)
        machines: _Entries = {name: entry for name, (_, entry) in listed.items()}
        if not listed:
            names = implied_machines(tables["operations"], routes, on_edges, station)
            machines = {name: {"name": name} for name in names}
            self._findings.default(f"the machines are {listing(names)}, with no power and no cost")
        if station in routes.first_use:
            mend = "remove this row, or name another station in the settings table"
            tables["operations"].problem(routes.first_use[station], "machine", f"{station!r} is the station; {mend}.")
        elif station in listed:
            tables["machines"].note(f"ignored, since {station!r} is the station.", listed[station][0])
        machines.pop(station, None)
        for kind, found in trips.items():
            # The table may name a machine that has a count, or each of its copies.
            named = {name for trip in found for name in trip[:2]}
            copies = self._copies.get("machines", {})
            singly = {name: names for name, names in copies.items() if names[0] in named}
            times = travel_times(tables[kind], found, Names([station, *copied_entries(machines, singly)]))
            self._settings[kind] = copied_travel(times, {n: names for n, names in copies.items() if n not in singly})
        return station, machines

    def _robots(self, places: list[str]) -> _Entries:
        if "robots" not in self._listed:
            name = unused_name("R1", Names(places))
            return {name: {"name": name}}
        for name, (row, _) in self._listed["robots"].items():
            if name in places:
                text = f"{name!r} is also a machine or the station; rename one of them."
                self._tables["robots"].problem(row, "robot", text)
        robots = {name: entry for name, (_, entry) in self._listed["robots"].items()}
        return copied_entries(robots, self._copies["robots"])

    def _changeovers(self, changeovers: list[Changeover], machines: _Entries, jobs: list[dict[str, Any]]) -> None:
        table = self._tables["changeovers"]
        add_changeovers(table, changeovers, machines)
        if jobs and not self._values.own_workbook:
            holders = [*machines.values(), *jobs, *(operation for job in jobs for operation in job["operations"])]
            check_names(table, changeovers, {holder["family"] for holder in holders if holder.get("family")})

    def _transport(self, robots: _Entries) -> list[dict[str, Any]]:
        """The robots that move jobs: none without travel times."""
        if "travel" not in self._settings:
            if self._listed.get("robots") and "travel" not in self._unreadable:
                self._findings.note("there is no travel table, so there is no transport, and the robots are ignored.")
            elif "travel" not in self._unreadable:
                self._findings.default("there is no travel table, so there is no transport")
            return []
        if "robots" not in self._tables:
            self._findings.default(f"one robot, {listing(robots)}, that draws no power")
        elif not robots:
            self._tables["robots"].note("it lists no robot, so there is no transport.")
        return list(robots.values())
