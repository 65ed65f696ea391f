"""A schedule as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import cast, get_args

from cellfront.errors import InputError
from cellfront.files.reading import read_bytes
from cellfront.files.text import decode
from cellfront.model.instance import Instance
from cellfront.model.schedule import Activity, Kind, Schedule

COLUMNS = ("job", "step", "activity", "resource", "from", "to", "start", "end")
_FORMULA_SIGNS = ("=", "+", "-", "@", "'")


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV in which numbers read back exactly and no text can run as a formula."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_field(value) for value in row] for row in rows)
    return buffer.getvalue()


def _field(value: object) -> object:
    if isinstance(value, str):
        return "'" + value if value.startswith(_FORMULA_SIGNS) else value
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else value


def schedule_csv(instance: Instance, schedule: Schedule) -> str:
    if schedule.replanned_at is None:
        return csv_text(COLUMNS, schedule.activities)
    return csv_text(
        (*COLUMNS, "replanned_at"), ((*row, schedule.replanned_at) for row in schedule.activities)
    )


def read_schedule(path: str | Path, *, encoding: str | None = None) -> Schedule:
    """Read a schedule from a CSV file."""
    data = read_bytes(path)
    try:
        return parse_schedule(data, encoding=encoding)
    except InputError as error:
        raise error.within(Path(path).name) from None


def parse_schedule(data: bytes, *, encoding: str | None = None) -> Schedule:
    reader = csv.DictReader(io.StringIO(decode(data, encoding, []), newline=""))
    if missing := [column for column in COLUMNS if column not in (reader.fieldnames or ())]:
        raise InputError(f"row 1: the header lacks {', '.join(missing)}; it needs {','.join(COLUMNS)}.")
    rows, replanned_at = [], None
    for row in reader:
        try:
            job, resource, origin, to = (row[c].removeprefix("'") for c in ("job", "resource", "from", "to"))
            times = float(row["start"]), float(row["end"])
            if row["activity"] not in get_args(Kind):
                raise ValueError(row["activity"])
            rows.append(
                Activity(job, int(row["step"]), cast(Kind, row["activity"]), resource, origin, to, *times)
            )
            replanned_at = float(row["replanned_at"]) if row.get("replanned_at") else replanned_at
        except (ValueError, TypeError, AttributeError) as error:
            raise InputError(
                f"row {reader.line_num}: a value is missing or wrong ({error}); mend it."
            ) from None
    return Schedule(tuple(rows), replanned_at)
