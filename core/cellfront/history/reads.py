"""The queries that turn stored rows back into the model's types."""

import json
from collections.abc import Sequence
from dataclasses import fields
from datetime import UTC
from itertools import groupby
from typing import Any

from duckdb import DuckDBPyConnection as Connection

from cellfront.history.records import Origin, RunRecord
from cellfront.model.instance import Instance
from cellfront.model.objectives import OBJECTIVES, Objectives
from cellfront.model.past import Past, past_from
from cellfront.model.result import Point, Progress
from cellfront.model.schedule import Activity, Schedule
from cellfront.model.settings import Settings

_FIVE = ", ".join(OBJECTIVES)
_ACTIVITY = "job, step, activity, resource, origin, destination, start_time, end_time"
_RUNS = f"""
    SELECT runs.*, instances.name AS instance_name, time_unit, coalesce(size, 0) AS front_size, best
    FROM runs JOIN instances USING (instance_id) LEFT JOIN (
        SELECT run_id, count(*) AS size, [{", ".join(f"min({name})" for name in OBJECTIVES)}] AS best
        FROM fronts GROUP BY run_id
    ) USING (run_id)
"""


def runs(db: Connection, condition: str, parameters: Sequence[Any]) -> list[RunRecord]:
    cursor = db.execute(f"{_RUNS} WHERE {condition} ORDER BY started_at DESC, run_id", parameters)
    columns = [column[0] for column in cursor.description]
    return [_record(dict(zip(columns, row, strict=True))) for row in cursor.fetchall()]


def _record(row: dict[str, Any]) -> RunRecord:
    row.update(
        settings=Settings.from_dict({name: row[name] for name in Settings.model_fields}),
        origin=Origin(**{field.name: row[field.name] for field in fields(Origin)}),
        started_at=row["started_at"].replace(tzinfo=UTC),
        versions=json.loads(row["versions"] or "{}"),
        best=row["best"] and Objectives(*row["best"]),
    )
    return RunRecord(**{field.name: row[field.name] for field in fields(RunRecord)})


def instance(db: Connection, instance_id: str) -> Instance | None:
    row = db.execute("SELECT document FROM instances WHERE instance_id = ?", [instance_id]).fetchone()
    return Instance.from_dict(json.loads(row[0])) if row else None


def fronts(db: Connection, run_ids: Sequence[str]) -> dict[str, tuple[Point, ...]]:
    rows = db.execute(
        f"SELECT run_id, schedule, first_rank, {_FIVE} FROM fronts "
        "WHERE run_id IN (SELECT unnest(?::VARCHAR[])) ORDER BY run_id, position",
        [list(run_ids)],
    ).fetchall()
    return {
        run_id: tuple(Point(name, Objectives(*values), first_rank) for _, name, first_rank, *values in points)
        for run_id, points in groupby(rows, key=lambda row: row[0])
    }


def late_jobs_and_changes(db: Connection, run_id: str) -> tuple[dict[str, float], dict[str, int]]:
    query = "SELECT schedule, late_jobs, changes FROM fronts WHERE run_id = ? ORDER BY position"
    rows = db.execute(query, [run_id]).fetchall()
    return (
        {name: late_jobs for name, late_jobs, _ in rows if late_jobs is not None},
        {name: changes for name, _, changes in rows if changes is not None},
    )


def past(db: Connection, run: RunRecord, cell: Instance) -> Past | None:
    query = f"SELECT planned, {_ACTIVITY} FROM pasts WHERE run_id = ? ORDER BY position"
    rows = db.execute(query, [run.run_id]).fetchall()
    if not rows or run.origin.replanned_at is None:
        return None
    done, planned = (tuple(Activity(*row[1:]) for row in rows if row[0] == side) for side in (False, True))
    return past_from(cell, run.origin.replanned_at, done, planned)


def schedules(db: Connection, run: RunRecord, only: str | None = None) -> dict[str, Schedule]:
    rows = db.execute(
        f"SELECT schedule, {_ACTIVITY} FROM activities "
        f"WHERE run_id = ? {'' if only is None else 'AND schedule = ?'} ORDER BY length(schedule), schedule, position",
        [run.run_id, *([] if only is None else [only])],
    ).fetchall()
    return {
        name: Schedule(tuple(Activity(*row[1:]) for row in own), run.origin.replanned_at)
        for name, own in groupby(rows, key=lambda row: row[0])
    }


def progress(db: Connection, run_id: str) -> tuple[Progress, ...]:
    rows = db.execute(
        f"SELECT generation, seconds, evaluations, front_size, {_FIVE} FROM progress "
        "WHERE run_id = ? ORDER BY generation",
        [run_id],
    ).fetchall()
    return tuple(Progress(row[0], row[1], row[2], row[3], Objectives(*row[4:])) for row in rows)


def schedule_with_future(db: Connection, schedule: Schedule, now: float) -> tuple[str, str] | None:
    """The newest stored schedule that has most of the operations which this one plans from `now` on."""
    planned = [row for row in schedule.activities if row.activity == "process" and row.start >= now]
    if not planned:
        return None
    row = db.execute(
        """
        SELECT run_id, schedule FROM activities
        JOIN (SELECT unnest(?) AS job, unnest(?) AS step, unnest(?) AS resource, unnest(?) AS start_time)
            USING (job, step, resource, start_time)
        JOIN runs USING (run_id)
        GROUP BY run_id, schedule, started_at HAVING count(*) > ? ORDER BY count(*) DESC, started_at DESC, schedule
        LIMIT 1
        """,
        [
            *([getattr(r, key) for r in planned] for key in ("job", "step", "resource", "start")),
            0.8 * len(planned),
        ],
    ).fetchone()
    return (row[0], row[1]) if row else None
