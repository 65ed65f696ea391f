"""Writing a study's runs to the history as they end, without holding up the workers."""

import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from cellfront.errors import HistoryError
from cellfront.history import History, studies
from cellfront.history.records import Origin, new_id
from cellfront.model.result import Result
from cellfront.model.study import Study

# A transaction costs about as much as a short run, so runs that end within this pause share the next one.
_PAUSE_SECONDS = 1.5
_PAUSE_AFTER_FAILURE_SECONDS = 10
_MOST_WAITING = 1_000


class Saver:
    """`problem` says why runs are missing from the history, if any are. They are offered to it again."""

    def __init__(self, history: History, study: Study, study_id: str) -> None:
        self.problem: str | None = None
        self._history, self._study, self._study_id = history, study, study_id
        self._registered = False
        self._waiting: deque[tuple[str, Result, Origin]] = deque()
        self._arrived, self._closing = threading.Event(), threading.Event()

    def register(self) -> None:
        """Store the study itself, with its cells."""
        try:
            self._history.save_study(self._study_id, self._study.to_dict())
            self._registered = True
        except HistoryError as error:
            self.problem = str(error)

    def add(self, key: str, result: Result) -> None:
        if not self.problem or len(self._waiting) < _MOST_WAITING:
            self._waiting.append((new_id(), result, Origin(study_id=self._study_id, study_key=key)))
        self._arrived.set()

    @contextmanager
    def saving(self) -> Iterator[None]:
        """What is added within the block has been written, or refused, by its end."""
        thread = threading.Thread(target=self._keep_saving, daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._closing.set()
            self._arrived.set()
            thread.join()

    def _keep_saving(self) -> None:
        while not self._closing.is_set():
            self._arrived.wait()
            self._arrived.clear()
            self._save()
            self._closing.wait(_PAUSE_AFTER_FAILURE_SECONDS if self.problem else _PAUSE_SECONDS)
        self._save()

    def _save(self) -> None:
        batch = [self._waiting.popleft() for _ in range(len(self._waiting))]
        if batch and not self._registered:
            self.register()
        try:
            if batch and self._registered:
                studies.add_runs(self._history, batch)
                self.problem, batch = None, []
        except HistoryError as error:
            self.problem = str(error)
        self._waiting.extendleft(reversed(batch))
