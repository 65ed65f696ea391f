"""What a background run's worker does. It reports, and is told to stop, through files in a scratch folder."""

import gc
import json
import time
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Literal, NamedTuple

from cellfront.history.writes import load_writer
from cellfront.model.generator import generate
from cellfront.model.objectives import Objectives
from cellfront.model.result import Progress, Result
from cellfront.model.settings import Settings
from cellfront.runs import snapshots
from cellfront.runs.recording import Recording, Request

_REPORT_SECONDS = 0.1
_MOST_POINTS_REPORTED = 150


class Live(NamedTuple):
    phase: Literal["starting", "compiling", "searching"] = "starting"
    fraction: float = 0.0
    progress: Progress | None = None
    front: tuple[Objectives, ...] = ()
    """Enough of the front so far to draw it."""


class Outcome(NamedTuple):
    stopped: bool
    history_problem: str | None
    unsaved: Result | None


def load_libraries() -> None:
    """What a worker can do while another compiles."""
    import_module("cellfront.search.solver")
    load_writer()


def help_to_compile() -> None:
    from cellfront.search.warmup import compile_annealers

    compile_annealers()


def prepare() -> None:
    from cellfront.search.solver import solve

    # A whole run, since what comes before and after the search has kernels too.
    solve(generate(2, 2, 4), Settings(population=5, generations=2), workers=1)
    load_writer()
    # Finishing a run makes many small objects, and each collection would go through the libraries again.
    gc.freeze()


def run(request: Request, recording: Recording, threads: int, folder: Path) -> Outcome:
    """The worker saves the result itself: sending it back would double the wait after Stop."""
    last_report = 0.0
    front: list[Objectives] = []

    def keep_front(latest: list[Objectives]) -> None:
        front[:] = latest[:: len(latest) // _MOST_POINTS_REPORTED + 1]

    def report(progress: Progress, fraction: float) -> None:
        nonlocal last_report
        if time.monotonic() - last_report > _REPORT_SECONDS or fraction >= 1:
            last_report = time.monotonic()
            _write_live(folder, Live("searching", fraction, progress, tuple(front)))

    _write_live(folder, Live("starting"))
    result = request.search(
        workers=threads,
        on_progress=report,
        on_front=keep_front,
        on_best=partial(snapshots.answer, folder, request, recording),
        on_compile=lambda: _write_live(folder, Live("compiling")),
        stop=(folder / "stop").exists,
    )
    recording.save(result)
    return Outcome(result.stop_reason == "stopped", recording.problem, result if recording.problem else None)


def ask_to_stop(folder: Path) -> None:
    (folder / "stop").touch()


def read_live(folder: Path) -> Live | None:
    try:
        phase, fraction, numbers, front = json.loads((folder / "live.json").read_bytes())
    except (OSError, ValueError):
        return None
    progress = numbers and Progress._make([*numbers[:-1], Objectives(*numbers[-1])])
    return Live(phase, fraction, progress, tuple(map(Objectives._make, front)))


def _write_live(folder: Path, live: Live) -> None:
    # A report that cannot be written is no reason to lose the run.
    with suppress(OSError):
        (folder / "draft.json").write_text(json.dumps(live))
        (folder / "draft.json").replace(folder / "live.json")
