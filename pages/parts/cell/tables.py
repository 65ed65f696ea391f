"""A cell as tables to edit, and back again."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from cellfront.errors import InputError, suggest
from cellfront.model.instance import Instance

Row = dict[str, Any]
Tables = dict[str, list[Row]]

ONCE = "once"
COLUMNS: dict[str, dict[str, type]] = {
    "jobs": {"was": str, "name": str, "release": float, "due": float},
    "operations": {"job": str, "step": float, "machine": str, "time": float},
    "machines": {"was": str, "name": str, "power_kw": float, "idle_kw": float, "cost_per_hour": float},
    "robots": {"was": str, "name": str, "loaded_kw": float, "empty_kw": float, "idle_kw": float},
    "unavailable": {"resource": str, "from": float, "to": float, "repeat": str, "off": bool},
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
        "jobs": named("jobs", cell.jobs),
        "operations": [
            {"job": job.name, "step": step, "machine": machine, "time": time}
            for job in cell.jobs
            for step, operation in enumerate(job.operations, 1)
            for machine, time in operation.items()
        ],
        "machines": named("machines", cell.machines),
        "robots": named("robots", cell.robots),
        "travel": trips(cell.travel),
        "empty_travel": trips(cell.empty_travel),
        "unavailable": [
            {"resource": resource.name, "from": w.start, "to": w.end, "repeat": w.repeat or ONCE, "off": w.off}
            for resource in cell.resources
            for w in resource.unavailable
        ],
        "tariff": [{"from": step.start, "price": step.price} for step in cell.tariff],
    }


def frame_of(rows: Sequence[Row], columns: Mapping[str, type]) -> pd.DataFrame:
    kinds = {name: {str: "string", float: "float64", bool: "boolean"}[kind] for name, kind in columns.items()}
    return pd.DataFrame(rows, columns=list(columns)).astype(kinds)


def rows_of(frame: pd.DataFrame) -> list[Row]:
    """With None for what is blank, and without the rows that are blank throughout."""

    def clean(value: Any) -> Any:
        return None if pd.isna(value) else (value.strip() or None) if isinstance(value, str) else value

    rows = [{key: clean(value) for key, value in row.items()} for row in frame.to_dict("records")]
    return [row for row in rows if any(v is not None and v is not False for key, v in row.items() if key != "was")]


def from_tables(cell: Instance, tables: Tables, general: Mapping[str, Any]) -> Instance:
    """`cell` with these tables, and the top-level keys in `general`. Raises InputError with every problem."""
    problems: list[str] = []
    places = _Names([cell.station, *(resource.name for resource in cell.resources)])
    station = {"was": cell.station, "name": general.get("station", cell.station).strip()}
    places.follow([station, *tables["machines"], *tables["robots"]])
    jobs = _Names([job.name for job in cell.jobs])
    jobs.follow(tables["jobs"])

    windows = _windows(tables["unavailable"], places, problems)
    routes = _routes(tables["operations"], jobs, places, problems)
    for table in ("jobs", "machines", "robots"):
        problems += _blanks(table, tables[table], ["name"])
    problems += _blanks("tariff", tables["tariff"], ["from", "price"])
    if problems:
        raise InputError(*problems)

    def entry(row: Row, **more: Any) -> Row:
        return {**{key: value for key, value in row.items() if key != "was" and value is not None}, **more}

    listed = {row["name"] for row in tables["jobs"]}
    job_rows = [*tables["jobs"], *({"name": name} for name in routes if name not in listed)]
    return cell.replace(
        **general,
        jobs=[entry(row, operations=routes.get(row["name"], [])) for row in job_rows],
        machines=[entry(row, unavailable=windows[row["name"]]) for row in tables["machines"]],
        robots=[entry(row, unavailable=windows[row["name"]]) for row in tables["robots"]],
        travel=_travel(tables["travel"], places),
        empty_travel=_travel(tables["empty_travel"], places),
        tariff=sorted(tables["tariff"], key=lambda row: row["from"]),
    )


class _Names:
    """What has become of the names that the cell had."""

    def __init__(self, before: Sequence[str]) -> None:
        self._before = set(before)
        self._renamed: dict[str, str] = {}
        self.present: list[str] = []

    def follow(self, rows: Sequence[Row]) -> None:
        self._renamed = {row["was"]: row["name"] for row in rows if row["was"] and row["name"]}
        self.present = [row["name"] for row in rows if row["name"]]

    def now(self, name: str) -> str:
        return self._renamed.get(name, name)

    def was_deleted(self, name: str) -> bool:
        return name in self._before and name not in self._renamed and name not in self.present


def _blanks(table: str, rows: Sequence[Row], needed: Sequence[str]) -> list[str]:
    title = {"unavailable": "Downtime"}.get(table, table.capitalize())
    return [
        f"{title}, row {number}: {key!r} is blank; fill it in or delete the row."
        for number, row in enumerate(rows, 1)
        for key in needed
        if row[key] is None
    ]


def _routes(rows: Sequence[Row], jobs: _Names, places: _Names, problems: list[str]) -> dict[str, list[Row]]:
    problems += _blanks("operations", rows, ["job", "step", "machine", "time"])
    steps: dict[str, dict[float, Row]] = defaultdict(lambda: defaultdict(dict))
    for number, row in enumerate(rows, 1):
        if None in row.values() or jobs.was_deleted(row["job"]):
            continue
        job, machine = jobs.now(row["job"]), places.now(row["machine"])
        if machine in steps[job][row["step"]]:
            problems.append(f"Operations, row {number}: this job, step and machine are listed twice; delete one row.")
        steps[job][row["step"]][machine] = row["time"]
    return {job: [route[step] for step in sorted(route)] for job, route in steps.items()}


def _windows(rows: Sequence[Row], places: _Names, problems: list[str]) -> dict[str, list[Row]]:
    problems += _blanks("unavailable", rows, ["resource", "from"])
    windows: dict[str, list[Row]] = defaultdict(list)
    resources = places.present[1:]
    for number, row in enumerate(rows, 1):
        if row["resource"] is None or places.was_deleted(row["resource"]):
            continue
        name = places.now(row["resource"])
        if name not in resources:
            problems.append(f"Downtime, row {number}: {name!r} is no machine or robot; {suggest(name, resources)}")
        repeat = None if row["repeat"] == ONCE else row["repeat"]
        windows[name].append({"from": row["from"], "to": row["to"], "repeat": repeat, "off": bool(row["off"])})
    return windows


def _travel(rows: Sequence[Row], places: _Names) -> dict[str, dict[str, float]] | None:
    table: dict[str, dict[str, float]] = defaultdict(dict)
    for row in rows:
        if not (places.was_deleted(row["from"]) or places.was_deleted(row["to"])):
            table[places.now(row["from"])][places.now(row["to"])] = row["time"]
    return dict(table) or None
