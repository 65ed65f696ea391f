"""What a background run's worker does. It reports, and is told to stop, through files in a scratch folder."""

import gc
import json
import time
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

from cellfront.history.writes import load_writer
from cellfront.model.objectives import Objectives
from cellfront.model.result import Progress, Result
from cellfront.runs.recording import Recording, Request

_REPORT_SECONDS = 0.1


class Live(NamedTuple):
    phase: Literal["starting", "compiling", "searching"] = "starting"
    fraction: float = 0.0
    progress: Progress | None = None


class Outcome(NamedTuple):
    stopped: bool
    history_problem: str | None
    unsaved: Result | None


def prepare() -> None:
    from cellfront.search.warmup import warm_up

    warm_up()
    load_writer()
    # Finishing a run makes many small objects, and each collection would go through the libraries again.
    gc.freeze()


def run(request: Request, recording: Recording, threads: int, folder: Path) -> Outcome:
    """The worker saves the result itself: sending it back would double the wait after Stop."""
    last_report = 0.0

    def report(progress: Progress, fraction: float) -> None:
        nonlocal last_report
        if time.monotonic() - last_report > _REPORT_SECONDS or fraction >= 1:
            last_report = time.monotonic()
            _write_live(folder, Live("searching", fraction, progress))

    _write_live(folder, Live("starting"))
    load_writer()
    result = request.search(
        workers=threads,
        on_progress=report,
        on_compile=lambda: _write_live(folder, Live("compiling")),
        stop=(folder / "stop").exists,
    )
    recording.save(result)
    return Outcome(result.stop_reason == "stopped", recording.problem, result if recording.problem else None)


def ask_to_stop(folder: Path) -> None:
    (folder / "stop").touch()


def read_live(folder: Path) -> Live | None:
    try:
        phase, fraction, numbers = json.loads((folder / "live.json").read_bytes())
    except (OSError, ValueError):
        return None
    return Live(phase, fraction, numbers and Progress._make([*numbers[:-1], Objectives(*numbers[-1])]))


def _write_live(folder: Path, live: Live) -> None:
    # A report that cannot be written is no reason to lose the run.
    with suppress(OSError):
        (folder / "draft.json").write_text(json.dumps(live))
        (folder / "draft.json").replace(folder / "live.json")
