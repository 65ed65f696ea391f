"""The runs that a page has open, whether they are in the history or only in this server's memory."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cellfront.analysis import choosing
from cellfront.charts.fronts import Series
from cellfront.errors import HistoryError
from cellfront.history import History, RunRecord
from cellfront.history.records import Origin, instance_id
from cellfront.model.instance import Instance
from cellfront.model.objectives import OBJECTIVES, Objectives
from cellfront.model.past import Past
from cellfront.model.result import Point, Progress, Result
from cellfront.model.schedule import Schedule
from cellfront.model.settings import VARIANT_LABELS, VARIANTS, Settings
from cellfront.runs.background import RUNNER, BackgroundRun
from cellfront.runs.going_on import past_of
from pages.parts.shared.judging import changes_of, late_jobs_of
from pages.parts.shared.state import Selection


@dataclass(frozen=True)
class OpenRun:
    run_id: str
    cell: Instance
    cell_id: str
    settings: Settings
    origin: Origin
    status: str
    message: str
    name: str = ""
    label: str = ""
    """Tells it from the runs that are open with it."""
    front: tuple[Point, ...] = ()
    bound: float = 0.0
    seconds: float = 0.0
    generations: int = 0
    unsaved: Result | None = None
    history_problem: str | None = None
    late_jobs: Mapping[str, float] = field(default_factory=dict)
    """This, `changes` and `plain_repair` are as in `Result`."""
    changes: Mapping[str, int] = field(default_factory=dict)
    plain_repair: str | None = None

    def schedule(self, name: str) -> Schedule:
        return self.unsaved.schedules[name] if self.unsaved else _schedule(History().home, self.run_id, name)

    def progress(self) -> tuple[Progress, ...]:
        return self.unsaved.progress if self.unsaved else _progress(History().home, self.run_id)

    def result(self) -> Result:
        return self.unsaved or History().result(self.run_id)

    def past(self) -> Past | None:
        """What a replan had to keep, and the plan that it counted its changes from."""
        if self.origin.replanned_at is None:
            return None
        if held := _only_in_memory().get(self.run_id):
            return held.request.past
        return past_of(History(), History().run(self.run_id))

    def series(self, *, with_progress: bool = False) -> Series:
        progress = self.progress() if with_progress else ()
        return Series(self.run_id, self.label, self.settings.variant, self.front, progress)


class Candidate(NamedTuple):
    """A schedule on an open run's front."""

    run: OpenRun
    point: Point

    @property
    def key(self) -> tuple[str, str]:
        return self.run.run_id, self.point.name

    @property
    def label(self) -> str:
        return f"{self.run.label} {self.point.name}"

    @property
    def objectives(self) -> Objectives:
        return self.point.objectives

    def schedule(self) -> Schedule:
        return self.run.schedule(self.point.name)


@dataclass(frozen=True)
class Opened:
    """Runs of one cell, and their schedules as one pool."""

    selection: Selection
    runs: tuple[OpenRun, ...]

    @property
    def cell(self) -> Instance:
        return self.runs[0].cell

    @cached_property
    def with_results(self) -> list[OpenRun]:
        return [run for run in self.runs if run.front]

    @cached_property
    def objectives(self) -> list[str]:
        """Those that any of the runs optimised."""
        return [name for name in OBJECTIVES if any(name in run.settings.objectives for run in self.runs)]

    @cached_property
    def candidates(self) -> list[Candidate]:
        return [Candidate(run, point) for run in self.runs for point in run.front]

    @cached_property
    def values(self) -> choosing.Matrix:
        return np.array([candidate.objectives for candidate in self.candidates], dtype=float)

    @property
    def is_replan(self) -> bool:
        return all(run.origin.replanned_at is not None for run in self.runs)

    @cached_property
    def knows_risk(self) -> bool:
        return all(late_jobs_of(run) for run in self.with_results)

    @cached_property
    def criteria(self) -> choosing.Matrix:
        """`values` with each schedule's late jobs and changes, which are 0 unless every run has them."""
        further = []
        for run in self.with_results:
            late, changes = late_jobs_of(run) if self.knows_risk else {}, changes_of(run) if self.is_replan else {}
            further += [(late.get(point.name, 0), changes.get(point.name, 0)) for point in run.front]
        return np.hstack([self.values, np.array(further, dtype=float)])

    @cached_property
    def unbeaten(self) -> choosing.Mask:
        """The best of all the runs together. Less risk or fewer changes keep a schedule among them."""
        further = ["late_jobs"] * ("tardiness" in self.objectives) + ["changes"] * self.is_replan
        repairs = [point.name == run.plain_repair for run, point in self.candidates]
        return choosing.unbeaten(self.criteria, [*self.objectives, *further]) | np.array(repairs)

    def find(self, run_id: str, schedule: str | None) -> Candidate | None:
        return next((candidate for candidate in self.candidates if candidate.key == (run_id, schedule)), None)

    def pick(self, objective: str | None, among: choosing.Mask | None = None) -> Candidate:
        """The best in one of the criteria, or for None the recommended one."""
        rows = np.flatnonzero(self.unbeaten)
        values, allowed = self.criteria[rows], None if among is None else among[rows]
        if objective is None:
            return self.candidates[rows[choosing.balanced(values, self.objectives, allowed)]]
        weights = choosing.usual_weights(self.objectives)
        return self.candidates[rows[choosing.best_in(values, objective, allowed, weights)]]

    @cached_property
    def chosen(self) -> Candidate:
        return self.find(self.selection.run_id, self.selection.schedule) or self.pick(None)

    def selecting(self, candidate: Candidate) -> Selection:
        """The same runs, with this schedule chosen."""
        others = (run.run_id for run in self.runs if self.selection.others and run is not candidate.run)
        return Selection(*candidate.key, tuple(others))


def open_runs(selection: Selection) -> Opened:
    """The selected run with those started with it, or with the others named. Raises InputError if it is gone."""
    first = open_run(selection.run_id)
    if selection.others:
        others = [open_run(run_id) for run_id in dict.fromkeys(selection.others) if run_id != first.run_id]
    else:
        others = [] if first.origin.study_id else _rest_of_batch(first)
    runs = [first, *(run for run in others if run.cell_id == first.cell_id)]
    runs.sort(key=lambda run: (VARIANTS.index(run.settings.variant), run.settings.seed, run.run_id))
    return Opened(selection, tuple(_labelled(runs)))


def open_run(run_id: str) -> OpenRun:
    held = _only_in_memory().get(run_id)
    return _from_memory(held) if held else _from_record(History().run(run_id))


def latest_run_id() -> str | None:
    """Of the newest run that has, or may soon have, something to show."""
    for run in reversed(_only_in_memory().values()):
        if run.status == "running" or run.unsaved:
            return run.run_id
    return next((run.run_id for run in History().runs() if run.front_size), None)


def unsaved_runs() -> list[OpenRun]:
    """Newest first."""
    return [_from_memory(run) for run in reversed(RUNNER.runs()) if run.unsaved]


def _only_in_memory() -> dict[str, BackgroundRun]:
    return {run.run_id: run for run in RUNNER.runs() if run.status == "running" or run.history_problem}


def _rest_of_batch(first: OpenRun) -> list[OpenRun]:
    batch = first.origin.batch_id
    held = {key: _from_memory(run) for key, run in _only_in_memory().items() if run.request.origin.batch_id == batch}
    with suppress(HistoryError):
        held |= {run.run_id: _from_record(run) for run in History().batch(batch) if run.run_id not in held}
    return [run for run in held.values() if run.run_id != first.run_id]


def _from_memory(held: BackgroundRun) -> OpenRun:
    request = held.request
    origin = replace(request.origin, replanned_at=request.past.now if request.past else None)
    # A run that was saved a moment ago has its result in the history, where the next redraw finds it.
    status = held.status if held.history_problem else "running"
    run = OpenRun(
        held.run_id, request.instance, instance_id(request.instance), request.settings, origin, status, held.message
    )
    if not (result := held.unsaved):
        return run
    return replace(
        run,
        front=result.front,
        bound=result.makespan_bound,
        seconds=result.seconds,
        generations=result.generations,
        unsaved=result,
        history_problem=held.history_problem,
        late_jobs=result.late_jobs,
        changes=result.changes,
        plain_repair=result.plain_repair,
    )


def _from_record(record: RunRecord) -> OpenRun:
    home = History().home
    late_jobs, changes = _late_jobs_and_changes(home, record.run_id) if record.front_size else ({}, {})
    return OpenRun(
        record.run_id,
        _cell(home, record.instance_id),
        record.instance_id,
        record.settings,
        record.origin,
        record.status,
        record.message,
        record.name,
        front=_front(home, record.run_id) if record.front_size else (),
        bound=record.makespan_bound or 0.0,
        seconds=record.seconds or 0.0,
        generations=record.generations_done or 0,
        late_jobs=late_jobs,
        changes=changes,
        plain_repair=record.plain_repair,
    )


def _labelled(runs: Sequence[OpenRun]) -> list[OpenRun]:
    """The variant's name, and for runs that share a variant whatever tells them apart."""
    labels = [VARIANT_LABELS[run.settings.variant] for run in runs]
    for tell in (
        lambda run: run.name[:24],
        lambda run: run.settings.preset,
        lambda run: f"seed {run.settings.seed}",
        lambda run: f"S = {run.settings.cdas_s:g}",
        lambda run: run.run_id[:6],
    ):
        counts, marks = Counter(labels), [tell(run) for run in runs]
        pairs = Counter(zip(labels, marks, strict=True))
        labels = [
            f"{label}, {mark}" if mark and pairs[label, mark] < counts[label] else label
            for label, mark in zip(labels, marks, strict=True)
        ]
    return [replace(run, label=label) for run, label in zip(runs, labels, strict=True)]


# What a finished run holds never changes, so it is read once.


@lru_cache(maxsize=16)
def _cell(home: Path, cell_id: str) -> Instance:
    return History(home).instance(cell_id)


@lru_cache(maxsize=64)
def _front(home: Path, run_id: str) -> tuple[Point, ...]:
    return History(home).fronts([run_id]).get(run_id, ())


@lru_cache(maxsize=64)
def _late_jobs_and_changes(home: Path, run_id: str) -> tuple[dict[str, float], dict[str, int]]:
    return History(home).late_jobs_and_changes(run_id)


@lru_cache(maxsize=16)
def _progress(home: Path, run_id: str) -> tuple[Progress, ...]:
    return History(home).progress(run_id)


@lru_cache(maxsize=32)
def _schedule(home: Path, run_id: str, name: str) -> Schedule:
    history = History(home)
    return history.schedule(history.run(run_id), name)
