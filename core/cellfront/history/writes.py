"""The statements that add to the history, each within its caller's transaction."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any

from duckdb import DuckDBPyConnection as Connection

from cellfront.history.records import Origin, fingerprint, instance_document, instance_id, utc_now
from cellfront.model.instance import Instance
from cellfront.model.result import Result
from cellfront.model.settings import Settings


def timestamp(seconds_ago: float = 0.0) -> datetime:
    """UTC without a zone, which DuckDB reads back with no further package."""
    return utc_now().replace(tzinfo=None) - timedelta(seconds=seconds_ago)


def add_instance(db: Connection, cell: Instance) -> str:
    key = instance_id(cell)
    sizes = [len(cell.jobs), cell.operation_count, len(cell.machines), len(cell.robots)]
    db.execute(
        "INSERT OR IGNORE INTO instances VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        [key, cell.name, cell.time_unit, *sizes, instance_document(cell)],
    )
    return key


def add_run(
    db: Connection, run_id: str, cell: Instance, settings: Settings, origin: Origin, seconds_ago: float = 0.0
) -> None:
    row = {"run_id": run_id, "instance_id": add_instance(db, cell), "status": "running"}
    values = {**row, "started_at": timestamp(seconds_ago), **asdict(origin), **_settings_row(settings)}
    marks = ", ".join("?" * len(values))
    db.execute(f"INSERT OR IGNORE INTO runs ({', '.join(values)}) VALUES ({marks})", list(values.values()))


def update_run(db: Connection, run_id: str, values: Mapping[str, Any]) -> None:
    assignments = ", ".join(f"{column} = ?" for column in values)
    db.execute(f"UPDATE runs SET {assignments} WHERE run_id = ?", [*values.values(), run_id])


def add_result(db: Connection, run_id: str, result: Result) -> None:
    update_run(db, run_id, _outcome_row(result))
    _add_contents(db, {run_id: result})


def add_finished_runs(db: Connection, results: Sequence[tuple[str, Result, Origin]]) -> None:
    """Runs that were never marked as running. A statement costs milliseconds, so all share the same few."""
    if not results:
        return
    ids = [instance_id(result.instance) for _, result, _ in results]
    stored = {key for (key,) in db.execute("SELECT instance_id FROM instances").fetchall()}
    for key, (_, result, _) in dict(zip(ids, results, strict=True)).items():
        if key not in stored:
            add_instance(db, result.instance)
    rows = [
        {"run_id": run_id, "instance_id": key, "started_at": timestamp(result.seconds), **asdict(origin)}
        | _settings_row(result.settings)
        | _outcome_row(result)
        for key, (run_id, result, origin) in zip(ids, results, strict=True)
    ]
    _append(db, f"runs ({', '.join(rows[0])})", [tuple(row.values()) for row in rows])
    _add_contents(db, {run_id: result for run_id, result, _ in results})


def _settings_row(settings: Settings) -> dict[str, Any]:
    return {**settings.model_dump(), "objectives": ",".join(settings.objectives)}


def _outcome_row(result: Result) -> dict[str, Any]:
    return {
        "status": "stopped" if result.stop_reason == "stopped" else "finished",
        "message": "",
        "ended_at": timestamp(),
        "generations": result.settings.generations,
        "generations_done": result.generations,
        "stop_reason": result.stop_reason,
        "seconds": result.seconds,
        "makespan_bound": result.makespan_bound,
        "versions": json.dumps(result.versions),
    }


def _add_contents(db: Connection, results: Mapping[str, Result]) -> None:
    fronts = [
        (run_id, point.name, position, *point.objectives, point.first_rank, fingerprint(result.schedules[point.name]))
        for run_id, result in results.items()
        for position, point in enumerate(result.front)
    ]
    _append(db, "fronts", fronts)
    activities = [
        (run_id, name, position, *row)
        for run_id, result in results.items()
        for name, schedule in result.schedules.items()
        for position, row in enumerate(schedule.activities)
    ]
    _append(db, "activities", activities)
    states = [(run_id, *state[:-1], *state.best) for run_id, result in results.items() for state in result.progress]
    _append(db, "progress", states)


def load_writer() -> None:
    """Import now what saving needs, for a caller who will be in a hurry then."""
    import pyarrow

    pyarrow.array([0])


def _append(db: Connection, table: str, rows: Sequence[tuple[Any, ...]]) -> None:
    # Row by row DuckDB is hundreds of times slower than from Arrow.
    import pyarrow

    db.register("new_rows", pyarrow.table({f"c{n}": column for n, column in enumerate(zip(*rows, strict=True))}))
    db.execute(f"INSERT INTO {table} SELECT * FROM new_rows")
    db.unregister("new_rows")
