"""Puts a cell together from its tables."""

from collections.abc import Callable
from typing import Any, NamedTuple

from cellfront.files.cell_in.applying.tables import Tables
from cellfront.files.cell_in.findings import Findings, listing
from cellfront.files.cell_in.mapping.given import Sources
from cellfront.files.cell_in.meaning import changeovers, downtime, places, shifts, travel
from cellfront.files.cell_in.meaning.crews import SKILLED, Needs
from cellfront.files.cell_in.meaning.families import Families
from cellfront.files.cell_in.meaning.info import Info
from cellfront.files.cell_in.meaning.jobs import JobMaker, Made, add_labels, add_orders
from cellfront.files.cell_in.meaning.lots import Lots
from cellfront.files.cell_in.meaning.orders import Order, read_orders
from cellfront.files.cell_in.meaning.precedence import link_orders
from cellfront.files.cell_in.meaning.resources import Entry, Listed, Resources
from cellfront.files.cell_in.meaning.routes import RouteReader
from cellfront.files.cell_in.meaning.settings import RULES, UNREADABLE_START, find_sources, read_settings
from cellfront.files.cell_in.meaning.tariff import read_tariff
from cellfront.files.cell_in.meaning.under_way import UnderWay
from cellfront.files.cell_in.meaning.urgency import Weights
from cellfront.files.cell_in.meaning.values import Values
from cellfront.files.cell_in.meaning.zero_times import check_stand_ins
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.table import Table
from cellfront.model.instance import Instance

_DEFAULTS = {"time_unit": "min", "station": "M0", "energy_price": 0, "last_carry": "true", "idle": "span"}
_CALENDARS: dict[str, Callable[[Table, downtime.Calendar, Values], None]] = {
    "unavailable": downtime.add_downtime,
    "overtime": shifts.add_overtime,
    "shifts": shifts.add_shifts,
    "holidays": shifts.add_holidays,
}


class CellRead(NamedTuple):
    instance: Instance
    orders: int
    counts: dict[str, int | None]
    """How many there are of each machine that the tables name. None for an unlimited one."""


def read_cell(tables: Tables, name: str, by_hand: Sources, findings: Findings) -> CellRead:
    """Reads on past each problem, so that all of them are reported together."""
    return _CellReader(tables, by_hand, findings).read(name)


class _CellReader:
    def __init__(self, tables: Tables, by_hand: Sources, findings: Findings) -> None:
        self._tables, self._unreadable, self._findings = tables.readable, tables.unreadable, findings
        self._orders_left_out = tables.orders_left_out
        self._values = values = Values(self._tables)
        given = find_sources(self._tables, by_hand, findings)
        self._settings = read_settings(self._tables, given, values)
        self._for_all_machines = {key: given[key] for key in SKILLED if key in given}
        if "settings" in self._unreadable:
            values.start = values.start or UNREADABLE_START
        self._machines, self._robots = (
            Listed(k, self._tables.get(k), values, findings) for k in ("machines", "robots")
        )

    def read(self, name: str) -> CellRead:
        if "operations" not in self._tables:
            raise self._findings.error()
        operations, document, listed = self._tables["operations"], self._settings, self._machines
        routes = RouteReader(operations, self._values, listed)
        orders = read_orders(operations, self._tables.get("jobs"), routes)
        if not self._values.own_workbook:
            check_stand_ins(operations, list({order.route.name: order.route for order in orders}.values()))
        station = self._places(routes)
        machines = listed.expanded()
        robots = self._robot_entries([station, *listed.entries])
        self._note_transport(robots)
        needs = Needs(self._tables, listed, self._values)
        made = self._jobs(orders, routes, machines, needs)
        needs.add_to_machines(machines, self._for_all_machines)
        needs.crews.refuse_taken([*machines, *robots], operations)
        needs.check_needed()
        self._calendars(machines | robots, needs)
        self._findings.default(", ".join(f"{key} {value}" for key, value in _DEFAULTS.items() if key not in document))
        self._findings.raise_problems()
        self._values.record(self._findings.answers)
        rules = {key: document.pop(key) for key in RULES if key in document}
        document = {"name": name, **document, "rules": rules, "machines": list(machines.values())}
        document["robots"] = list(robots.values()) if "travel" in document else []
        document |= {"crews": list(needs.crews.entries.values()), "tools": list(needs.tools.entries.values())}
        counts = {name: None if listed.is_unlimited(name) else listed.counts[name] for name in listed.entries}
        return CellRead(self._cell(document, made), sum(bool(each.jobs) for each in made), counts)

    def _cell(self, document: dict[str, Any], made: list[Made]) -> Instance:
        """Names that are only for lists would make a format-1 cell another one, which the history would not know."""
        document["jobs"] = jobs = [job for each in made for job in each.jobs]
        own = self._values.own_workbook
        if own and document["format"] > 2:
            return Instance.from_dict(document)
        groups = [entry.pop("group", None) for entry in document["machines"]]
        # Building a large cell twice takes long, so the plainest signs of a later format are looked for first.
        plain = all(job["quantity"] == 1 and not any("setup" in step for step in job["operations"]) for job in jobs)
        if plain and (cell := Instance.from_dict(document)).is_plain:
            return cell
        add_labels(made)
        if not own:
            add_orders(made)
        of_copies = {c: name for name in self._machines.entries for c in self._machines.copies(name) if c != name}
        for entry, group in zip(document["machines"], groups, strict=True):
            entry["group"] = group or (None if own else of_copies.get(entry["name"]))
        return Instance.from_dict(document)

    def _jobs(self, orders: list[Order], routes: RouteReader, machines: dict[str, Entry], needs: Needs) -> list[Made]:
        operations, jobs, values = self._tables["operations"], self._tables.get("jobs"), self._values
        table = self._tables.get("changeovers")
        changes = changeovers.read_changeovers(table, values) if table else []
        named = dict.fromkeys(name for change in changes for name in (change.before, change.after) if name)
        families = Families(named, values, by_default=self._settings.pop("default_families", True))
        made = JobMaker(
            operations,
            routes,
            self._machines,
            values,
            Lots(operations, jobs, values, self._settings.pop("lot", None)),
            Weights([table for table in (jobs, operations) if table], values),
            families,
            Info(operations, jobs, own_workbook=values.own_workbook),
            UnderWay(operations, values, self._machines),
            needs,
        ).make(orders)
        link_orders(made, self._orders_left_out)
        entries = [job for each in made for job in each.jobs]
        if made and not entries and not self._findings.problems:
            operations.problem(None, None, "every step is done, so there is nothing to plan; check the column 'done'.")
        for machine in machines.values():
            machine["family"] = machine.get("family") and families.spelled(machine["family"])
        if table and changes:
            changeovers.add_changeovers(table, changes, machines, Resources(self._machines))
            holders = [*machines.values(), *entries, *(step for job in entries for step in job["operations"])]
            if entries and not values.own_workbook:
                changeovers.check_names(table, changes, {each["family"] for each in holders if each.get("family")})
        return made

    def _calendars(self, entries: dict[str, Entry], needs: Needs) -> None:
        if "away" in self._tables and not self._unreadable & {"crews", "tools"}:
            needs.add_absences(self._tables["away"])
        if not self._unreadable & {"machines", "robots", "crews"}:
            crews = needs.crews.entries
            calendar = downtime.Calendar(entries | crews, Resources(self._machines, self._robots, crews))
            for kind in (kind for kind in _CALENDARS if kind in self._tables):
                _CALENDARS[kind](self._tables[kind], calendar, self._values)
        if "tariff" in self._tables:
            self._settings["tariff"] = read_tariff(
                self._tables["tariff"], self._settings.get("tariff_repeat"), self._values
            )

    def _places(self, routes: RouteReader) -> str:
        """Completes the machines and gives the station. The travel times between them join the settings."""
        tables, listed = self._tables, self._machines
        kinds = [kind for kind in ("travel", "empty_travel") if kind in tables]
        trips = {kind: found for kind in kinds if (found := travel.read_trips(tables[kind], self._values))}
        on_edges = places.places_in(trips.get("travel") or trips.get("empty_travel", []), routes.machines)
        station = places.find_station(self._settings, on_edges, routes, self._findings)
        names = list(routes.outside)
        if not listed.rows:
            names = places.implied_machines(tables["operations"], routes, on_edges, station)
            self._findings.default(f"the machines are {listing(names)}, with no power and no cost")
        for name in (name for name in names if name not in listed.entries):
            listed.add(name)
        for name in routes.outside.keys() & listed.entries.keys():
            listed.entries[name]["unlimited"] = True
        if station in routes.first_use:
            mend = "remove this row, or name another station with --set station=NAME"
            tables["operations"].problem(routes.first_use[station], "machine", f"{station!r} is the station; {mend}.")
        elif station in listed.rows:
            tables["machines"].note(f"ignored, since {station!r} is the station.", listed.rows[station])
        listed.entries.pop(station, None)
        for kind, found in trips.items():
            self._settings[kind] = self._travel(tables[kind], found, station)
        return station

    def _travel(self, table: Table, trips: list[travel.Trip], station: str) -> dict[str, Any]:
        """The table may name a group, a machine that has a count, or each of its copies."""
        listed, named = self._machines, Names(name for trip in trips for name in trip[:2])
        meant: dict[str, list[str]] = {}
        for name, entry in listed.entries.items():
            for copy in listed.copies(name):
                by_any = (place for place in (copy, name, entry.get("group")) if place and named.find(place))
                meant.setdefault(next(by_any, name), []).append(copy)
        times = travel.travel_times(table, trips, Names([station, *meant]))
        return travel.for_each_machine(times, {name: copies for name, copies in meant.items() if copies != [name]})

    def _robot_entries(self, taken: list[str]) -> dict[str, Entry]:
        robots = self._robots
        if robots.table is None:
            robots.add(places.unused_name("R1", Names(taken)))
        for name in (name for name in robots.rows if name in taken):
            text = f"{name!r} is also a machine or the station; rename one of them."
            self._tables["robots"].problem(robots.rows[name], "robot", text)
        return robots.expanded()

    def _note_transport(self, robots: dict[str, Entry]) -> None:
        if "travel" not in self._settings:
            if self._robots.rows and "travel" not in self._unreadable:
                self._findings.note("there is no travel table, so there is no transport, and the robots are ignored.")
            elif "travel" not in self._unreadable:
                self._findings.default("there is no travel table, so there is no transport")
        elif "robots" not in self._tables:
            self._findings.default(f"one robot, {listing(robots)}, that draws no power")
        elif not robots:
            self._tables["robots"].note("it lists no robot, so there is no transport.")
