"""A run's results as files: a folder, or the same in a zip."""

import hashlib
import io
import json
import tempfile
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath

from cellfront.errors import InputError
from cellfront.files.instance_json import instance_json
from cellfront.files.schedule_csv import csv_text, schedule_csv
from cellfront.model.objectives import OBJECTIVES
from cellfront.model.result import Point, Result

MANIFEST = ".cellfront-files.json"
"""Lists the files that Cellfront wrote into a folder, with their checksums. Only those are ever replaced."""

RESULT_NAMES = ("front.csv", "instance.json", "run.json", "schedules/S[1-9]*.csv")


def front_csv(front: Sequence[Point]) -> str:
    rows = ((point.name, *point.objectives, int(point.first_rank)) for point in front)
    return csv_text(("schedule", *OBJECTIVES, "first_rank"), rows)


def run_json(result: Result, run_id: str | None = None) -> str:
    document = {
        "run_id": run_id,
        "instance": result.instance.name,
        "settings": result.settings.model_dump(mode="json"),
        "seed": result.settings.seed,
        "versions": result.versions,
        "generations_done": result.generations,
        "evaluations": result.progress[-1].evaluations,
        "stop_reason": result.stop_reason,
        "seconds": round(result.seconds, 3),
        "makespan_lower_bound": result.makespan_bound,
        "now": result.now,
    }
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def result_files(result: Result, run_id: str | None = None) -> dict[str, str]:
    """The text of each file by its path. The front is last, so that it is never there without its schedules."""
    return {
        **{f"schedules/{name}.csv": schedule_csv(result.instance, s) for name, s in result.schedules.items()},
        "instance.json": instance_json(result.instance),
        "run.json": run_json(result, run_id),
        "front.csv": front_csv(result.front),
    }


def result_zip(result: Result, run_id: str | None = None) -> bytes:
    """For download: its CSV files have the byte-order mark that Excel needs."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in result_files(result, run_id).items():
            archive.writestr(name, text.encode("utf-8-sig" if name.endswith(".csv") else "utf-8"))
    return buffer.getvalue()


def write_result(result: Result, folder: str | Path, run_id: str | None = None) -> None:
    """Write front.csv, schedules/, instance.json and run.json, in place of an earlier run's."""
    claim_folder(Path(folder), RESULT_NAMES)
    write_folder(Path(folder), {name: text.encode() for name, text in result_files(result, run_id).items()})


def claim_folder(folder: Path, patterns: Sequence[str]) -> None:
    """Refuse, before any work is done, a folder that cannot be written or has other files by these names."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        if (folder / "schedules").is_file() and any(pattern.startswith("schedules/") for pattern in patterns):
            raise _foreign_file(folder, folder / "schedules")
        ours = _own_files(folder)
        for path in (path for pattern in patterns for path in folder.glob(pattern)):
            if path not in ours:
                raise _foreign_file(folder, path)
    except OSError as error:
        raise _unwritable(folder, error) from None


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Replace what Cellfront wrote into the folder before with these files, in their order."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        old = _own_files(folder)
        for name in files:
            if (folder / name).exists() and folder / name not in old:
                raise _foreign_file(folder, folder / name)
        # All is written aside first, so that a full disk leaves the earlier results whole.
        with tempfile.TemporaryDirectory(prefix=".cellfront-", dir=folder) as draft:
            for number, data in enumerate(files.values()):
                Path(draft, str(number)).write_bytes(data)
            new = [[name, _checksum(data)] for name, data in files.items()]
            earlier = [[path.relative_to(folder).as_posix(), checksum] for path, checksum in old.items()]
            _write_manifest(folder, Path(draft), earlier + new)
            for path in reversed(old):
                path.unlink()
            for number, name in enumerate(files):
                (folder / name).parent.mkdir(exist_ok=True)
                Path(draft, str(number)).replace(folder / name)
            _write_manifest(folder, Path(draft), new)
    except OSError as error:
        raise _unwritable(folder, error) from None


def _own_files(folder: Path) -> dict[Path, str]:
    """The listed files that nobody has changed since, in the order in which they were written."""
    own = {}
    with suppress(FileNotFoundError, ValueError, TypeError):
        for name, checksum in json.loads((folder / MANIFEST).read_bytes()):
            path = folder / name
            inside = not PurePosixPath(name).anchor and path.resolve().is_relative_to(folder.resolve())
            if inside and path.is_file() and _checksum(path.read_bytes()) == checksum:
                own[path] = checksum
    return own


def _write_manifest(folder: Path, draft: Path, entries: list[list[str]]) -> None:
    (draft / MANIFEST).write_text(json.dumps(entries), encoding="utf-8")
    (draft / MANIFEST).replace(folder / MANIFEST)


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _foreign_file(folder: Path, path: Path) -> InputError:
    return InputError(
        f"{folder}: {path.relative_to(folder)} is in the way, and Cellfront did not write it or it has been "
        "changed since; move it, or choose another folder for --out."
    )


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(f"{folder}: the folder cannot be written ({error.strerror}); choose another for --out.")
