"""A cell as tables to edit, and back again. The tables hold every key, whichever the editor shows."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from cellfront.errors import InputError, suggest
from cellfront.model.instance import Instance
from pages.parts.cell.routes import operation_rows, routes_of
from pages.parts.cell.rows import Names, Row, blanks

Tables = dict[str, list[Row]]

ONCE = "once"
COLUMNS: dict[str, dict[str, type]] = {
    "jobs": {"was": str, "name": str, "release": float, "due": float}
    | {"quantity": float, "weight": float, "family": str, "after": list},
    "operations": {"was": str, "job": str, "step": float, "label": str, "machine": str, "time": float}
    | {"setup": float, "family": str, "wait": float, "pinned": float},
    "machines": {"was": str, "name": str, "power_kw": float, "idle_kw": float, "cost_per_hour": float}
    | {"buffer": float, "family": str},
    "robots": {"was": str, "name": str, "loaded_kw": float, "empty_kw": float, "idle_kw": float, "dual_gripper": bool},
    "changeovers": {"from": str, "to": str, "time": float, "machine": str},
    "unavailable": {"resource": str, "from": float, "to": float, "repeat": str, "off": bool, "pause": bool},
    "tariff": {"from": float, "price": float},
}
"""`was` is hidden. It holds a row's name before the edit, so that a new name is carried into the other tables."""


def to_tables(cell: Instance) -> Tables:
    """Travel comes as rows of `from`, `to` and `time`."""

    def named(table: str, items: Sequence[Any]) -> list[Row]:
        return [{key: getattr(item, "name" if key == "was" else key) for key in COLUMNS[table]} for item in items]

    def trips(table: Mapping[str, Mapping[str, float]] | None) -> list[Row]:
        pairs = ((a, b) for a in cell.places for b in cell.places if table and a != b)
        return [{"from": a, "to": b, "time": (table or {})[a][b]} for a, b in pairs]

    return {
        "jobs": [{**row, "after": list(row["after"]) or None} for row in named("jobs", cell.jobs)],
        "operations": operation_rows(cell),
        "machines": named("machines", cell.machines),
        "robots": named("robots", cell.robots),
        "changeovers": _changeover_rows(cell),
        "travel": trips(cell.travel),
        "empty_travel": trips(cell.empty_travel),
        "unavailable": [
            {"resource": resource.name, "from": w.start, "to": w.end, "repeat": w.repeat or ONCE}
            | {"off": w.off, "pause": w.pause}
            for resource in cell.resources
            for w in resource.unavailable
        ],
        "tariff": [{"from": step.start, "price": step.price} for step in cell.tariff],
    }


def frame_of(rows: Sequence[Row], columns: Mapping[str, type]) -> pd.DataFrame:
    dtypes: dict[type, str] = {str: "string", float: "float64", bool: "boolean", list: "object"}
    frame = pd.DataFrame(rows, columns=list(columns)).astype({name: dtypes[kind] for name, kind in columns.items()})
    # A blank would show no box to tick.
    return frame.fillna({name: False for name, kind in columns.items() if kind is bool})


def rows_of(frame: pd.DataFrame) -> list[Row]:
    """With None for what is blank, and without the rows that are blank throughout."""

    def clean(value: Any) -> Any:
        if isinstance(value, str):
            return value.strip() or None
        return (list(value) or None) if pd.api.types.is_list_like(value) else None if pd.isna(value) else value

    rows = [{key: clean(value) for key, value in row.items()} for row in frame.to_dict("records")]
    return [row for row in rows if any(v is not None and v is not False for key, v in row.items() if key != "was")]


def from_tables(cell: Instance, tables: Tables, general: Mapping[str, Any]) -> Instance:
    """`cell` with these tables, and the top-level keys in `general`. Raises InputError with every problem."""
    problems: list[str] = []
    places = Names([cell.station, *(resource.name for resource in cell.resources)])
    station = {"was": cell.station, "name": general.get("station", cell.station).strip()}
    places.follow([station, *tables["machines"], *tables["robots"]])
    jobs = Names([job.name for job in cell.jobs])
    jobs.follow(tables["jobs"])

    windows = _windows(tables["unavailable"], places, problems)
    routes = routes_of(cell, tables["operations"], jobs, places, problems)
    changeovers = _changeovers(tables["changeovers"], [row["name"] for row in tables["machines"]], places, problems)
    for table in ("jobs", "machines", "robots"):
        problems += blanks(table, tables[table], ["name"])
    problems += blanks("tariff", tables["tariff"], ["from", "price"])
    if problems:
        raise InputError(*problems)

    def entry(row: Row, **more: Any) -> Row:
        return {**{key: value for key, value in row.items() if key != "was" and value is not None}, **more}

    def job(row: Row) -> Row:
        after = [jobs.now(name) for name in row.get("after") or () if not jobs.was_deleted(name)]
        return entry(row, after=after, operations=routes.get(row["name"], []))

    def machine(row: Row) -> Row:
        return entry(row, unavailable=windows[row["name"]], changeovers=changeovers[row["name"]])

    listed = {row["name"] for row in tables["jobs"]}
    return cell.replace(
        **general,
        jobs=[job(row) for row in [*tables["jobs"], *({"name": name} for name in routes if name not in listed)]],
        machines=[machine(row) for row in tables["machines"]],
        robots=[entry(row, unavailable=windows[row["name"]]) for row in tables["robots"]],
        travel=_travel(tables["travel"], places),
        empty_travel=_travel(tables["empty_travel"], places),
        tariff=sorted(tables["tariff"], key=lambda row: row["from"]),
    )


def _changeover_rows(cell: Instance) -> list[Row]:
    """One that every machine has stands once, without a machine."""
    machines_of: dict[tuple[str, str, float], list[str | None]] = defaultdict(list)
    for machine in cell.machines:
        for before, times in machine.changeovers.items():
            for after, time in times.items():
                machines_of[before, after, time].append(machine.name)
    return [
        {"from": before, "to": after, "time": time, "machine": machine}
        for (before, after, time), names in machines_of.items()
        for machine in ([None] if 1 < len(names) == len(cell.machines) else names)
    ]


def _changeovers(rows: Sequence[Row], machines: list[str], places: Names, problems: list[str]) -> dict[str, Row]:
    problems += blanks("changeovers", rows, ["from", "to", "time"])
    tables: dict[str, Row] = {name: {} for name in machines}
    seen = set()
    # A machine's own rows come last, and so outrank those for all.
    for number, row in sorted(enumerate(rows, 1), key=lambda numbered: numbered[1]["machine"] is not None):
        if row["machine"] and places.was_deleted(row["machine"]):
            continue
        name = row["machine"] and places.now(row["machine"])
        if name and name not in machines:
            known = [machine for machine in machines if machine]
            problems.append(f"Changeovers, row {number}: {name!r} is no machine; {suggest(name, known)}")
            continue
        if (name, row["from"], row["to"]) in seen:
            problems.append(f"Changeovers, row {number}: this changeover is listed twice; delete one row.")
        seen.add((name, row["from"], row["to"]))
        for machine in [name] if name else machines:
            tables[machine].setdefault(row["from"], {})[row["to"]] = row["time"]
    return tables


def _windows(rows: Sequence[Row], places: Names, problems: list[str]) -> dict[str, list[Row]]:
    problems += blanks("unavailable", rows, ["resource", "from"])
    windows: dict[str, list[Row]] = defaultdict(list)
    resources = places.present[1:]
    for number, row in enumerate(rows, 1):
        if row["resource"] is None or places.was_deleted(row["resource"]):
            continue
        name = places.now(row["resource"])
        if name not in resources:
            problems.append(f"Downtime, row {number}: {name!r} is no machine or robot; {suggest(name, resources)}")
        repeat = None if row["repeat"] == ONCE else row["repeat"]
        flags = {flag: bool(row.get(flag)) for flag in ("off", "pause")}
        windows[name].append({"from": row["from"], "to": row["to"], "repeat": repeat, **flags})
    return windows


def _travel(rows: Sequence[Row], places: Names) -> dict[str, dict[str, float]] | None:
    table: dict[str, dict[str, float]] = defaultdict(dict)
    for row in rows:
        if not (places.was_deleted(row["from"]) or places.was_deleted(row["to"])):
            table[places.now(row["from"])][places.now(row["to"])] = row["time"]
    return dict(table) or None
