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
    summary = {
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
    update_run(db, run_id, summary)
    fronts = [
        (point.name, position, *point.objectives, point.first_rank, fingerprint(result.schedules[point.name]))
        for position, point in enumerate(result.front)
    ]
    _append(db, "fronts", run_id, fronts)
    activities = [
        (name, position, *row)
        for name, schedule in result.schedules.items()
        for position, row in enumerate(schedule.activities)
    ]
    _append(db, "activities", run_id, activities)
    _append(db, "progress", run_id, [(*state[:-1], *state.best) for state in result.progress])


def _settings_row(settings: Settings) -> dict[str, Any]:
    return {**settings.model_dump(), "objectives": ",".join(settings.objectives)}


def _append(db: Connection, table: str, run_id: str, rows: Sequence[tuple[Any, ...]]) -> None:
    # Row by row DuckDB is hundreds of times slower than from Arrow.
    import pyarrow

    db.register("new_rows", pyarrow.table({f"c{n}": column for n, column in enumerate(zip(*rows, strict=True))}))
    db.execute(f"INSERT INTO {table} SELECT ?, * FROM new_rows", [run_id])
    db.unregister("new_rows")
