"""Making the runs that a study still lacks."""

import time
from collections import Counter, deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import closing, suppress

from cellfront.errors import CellfrontError, HistoryError, InputError, RunError
from cellfront.history import History, studies
from cellfront.model.result import Result
from cellfront.model.study import Study, StudyRun, Trial
from cellfront.model.study_versions import other_versions
from cellfront.runs.study import stored
from cellfront.runs.study.cluster import ClusterWorkers
from cellfront.runs.study.executors import VERSION, LocalWorkers, Workers
from cellfront.runs.study.saver import Saver
from cellfront.runs.workers import WORKER_DIED

_TRIES = 3
_MOST_CRASHES_IN_A_ROW = 20
_POLL_SECONDS = 0.2
_SLOW_START_SECONDS = 15


class StudyJob:
    """One attempt to complete a study. Another thread may watch its attributes and call `stop`."""

    def __init__(
        self, history: History, study: Study, *, workers: int | None = None, scheduler: str | None = None
    ) -> None:
        if workers is not None and workers < 1:
            raise InputError(f"workers: {workers} is too few; use 1 or more.")
        self.study, self.study_id = study, stored.study_id(study)
        self.runs: dict[Trial, StudyRun] = {}
        self.resumed = 0
        """How many of the runs the history had already."""
        self.failures: dict[Trial, CellfrontError] = {}
        self.warnings: list[str] = []
        self.status = "" if scheduler is None else "Connecting to the scheduler."
        """What it is waiting for, if anything."""
        self.stopping = False
        self._history, self._workers, self._scheduler = history, workers, scheduler
        self._saver = Saver(history, study, self.study_id)
        self._keys = stored.trial_keys(study)
        self._tries: Counter[Trial] = Counter()
        self._crashes_in_a_row = 0

    @property
    def history_problem(self) -> str | None:
        return self._saver.problem

    def stop(self) -> None:
        """Keep the finished runs and give up those in hand."""
        self.stopping = True

    def run(self, watch: Callable[[], None] = lambda: None) -> None:
        """Calls `watch` several times a second. A run that fails is noted in `failures`, and the others go on."""
        with closing(self._open_workers()) as workers:
            while studies.is_running(self._history, self.study_id):
                self.status = "Another program is running this study; waiting for it."
                watch()
                if self.stopping:
                    return
                time.sleep(_POLL_SECONDS)
            self.status = ""
            self._saver.register()
            with studies.running(self._history, self.study_id):
                self._load()
                self.resumed = len(self.runs)
                if warning := other_versions(self.runs.values(), self.study.size, VERSION):
                    self.warnings.append(warning)
                try:
                    with self._saver.saving():
                        self._work(workers, watch)
                finally:
                    self._load()

    def describe(self, trial: Trial) -> str:
        return f"{self.study.cell_labels[trial.cell]}, {self.study.arms[trial.arm].label}, seed {trial.seed}"

    def failure_messages(self) -> list[str]:
        """One for each reason."""
        alike: dict[str, list[Trial]] = {}
        for trial, error in sorted(self.failures.items()):
            alike.setdefault(str(error), []).append(trial)
        return [
            f"{self.describe(first)}{f' and {len(rest)} more' if rest else ''} failed. {reason}"
            for reason, (first, *rest) in alike.items()
        ]

    def _open_workers(self) -> Workers:
        return LocalWorkers(self._workers) if self._scheduler is None else ClusterWorkers(self._scheduler)

    def _load(self) -> None:
        # The saver reports a history that does not work.
        with suppress(HistoryError):
            self.runs = self.runs | stored.stored_runs(self._history, self.study)

    def _work(self, workers: Workers, watch: Callable[[], None]) -> None:
        pending = deque(trial for trial in self.study.trials if trial not in self.runs)
        in_hand: dict[Future[Result], Trial] = {}
        slow_from = time.monotonic() + _SLOW_START_SECONDS + (self.study.settings.time_limit or 0)
        watch()
        while (pending or in_hand) and not self.stopping:
            for _ in range(min(workers.capacity() - len(in_hand), len(pending))):
                trial = pending.popleft()
                in_hand[workers.submit(self.study.cells[trial.cell], self.study.settings_of(trial))] = trial
            for future in wait(in_hand, _POLL_SECONDS, FIRST_COMPLETED).done:
                trial = in_hand.pop(future)
                if not self._settle(trial, future):
                    # Losing the cluster also ends its runs, and is the thing to report.
                    workers.capacity()
                    self._note_crash(trial, future, pending)
            slow = len(self.runs) == self.resumed and time.monotonic() > slow_from
            hint = "No run has ended yet. A new installation first compiles the search, for up to a minute."
            self.status = workers.status() or (hint if slow else "")
            watch()

    def _settle(self, trial: Trial, future: Future[Result]) -> bool:
        """False if the run crashed, so that another try might succeed."""
        try:
            result = future.result()
        except CellfrontError as error:
            self.failures[trial] = error
        except (Exception, CancelledError):
            return False
        else:
            self._saver.add(self._keys[trial], result)
            self.runs[trial] = StudyRun(None, result.front, result.seconds, result.generations, result.versions)
        self._crashes_in_a_row = 0
        return True

    def _note_crash(self, trial: Trial, future: Future[Result], pending: deque[Trial]) -> None:
        error = CancelledError() if future.cancelled() else future.exception()
        if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
            reason = WORKER_DIED
        else:
            reason = f"It ended with {type(error).__name__}: {str(error).strip().rstrip('.')[:300]}."
        self._tries[trial] += 1
        self._crashes_in_a_row += 1
        if self._crashes_in_a_row > _MOST_CRASHES_IN_A_ROW:
            mend = " The scheduler and every worker need Cellfront installed." if self._scheduler else ""
            raise RunError(f"Run after run fails. {reason}{mend}")
        if self._tries[trial] < _TRIES:
            self.warnings.append(f"{self.describe(trial)} is started again. {reason}")
            pending.appendleft(trial)
        else:
            self.failures[trial] = RunError(f"{reason} It was tried {_TRIES} times.")
