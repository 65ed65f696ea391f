"""The runs that a page has open as one pool of schedules, and which of them is best."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cellfront.analysis import choosing
from cellfront.charts.fronts import Series
from cellfront.charts.labels import reading_unit
from cellfront.model.instance import Instance
from cellfront.model.objectives import OBJECTIVES
from pages.parts.shared.judging import changes_of, late_jobs_of
from pages.parts.shared.open_run import Candidate, OpenRun
from pages.parts.shared.state import Selection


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

    @cached_property
    def time_unit(self) -> tuple[str, float]:
        """For axes, columns and limits, and its size in the cell's own. It is the one that suits the makespan."""
        return reading_unit(self.cell, min(candidate.objectives.makespan for candidate in self.candidates))

    def series(self, *, with_progress: bool = False) -> list[Series]:
        """In `time_unit`."""
        return [run.series(with_progress=with_progress).in_unit(self.time_unit[1]) for run in self.with_results]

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
