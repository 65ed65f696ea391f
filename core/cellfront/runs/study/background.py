"""Studies for the dashboard. They belong to the server, so no click or reload ends them."""

import threading
import time
from dataclasses import dataclass

from cellfront.errors import CellfrontError
from cellfront.runs.study.job import StudyJob


@dataclass
class BackgroundStudy:
    job: StudyJob
    running: bool = True
    error: str = ""
    """Why it ended early, unless it was stopped."""


class StudyRunner:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._studies: dict[str, BackgroundStudy] = {}

    def start(self, job: StudyJob) -> BackgroundStudy:
        """If its study is running here already, that goes on instead."""
        with self._lock:
            earlier = self._studies.get(job.study_id)
            if earlier and earlier.running:
                return earlier
            started = self._studies[job.study_id] = BackgroundStudy(job)
        threading.Thread(target=_attend, args=(started,), daemon=True).start()
        return started

    def studies(self) -> dict[str, BackgroundStudy]:
        """By id. Those that ended stay, since the history may have refused their runs."""
        with self._lock:
            return dict(self._studies)

    def stop_all(self) -> None:
        for study in self.studies().values():
            study.job.stop()

    def wait(self) -> None:
        """Until every study has ended, and so has saved its finished runs."""
        while any(study.running for study in self.studies().values()):
            time.sleep(0.05)

    def forget(self, study_id: str) -> None:
        with self._lock:
            self._studies.pop(study_id, None)


def _attend(study: BackgroundStudy) -> None:
    try:
        study.job.run()
    except CellfrontError as error:
        study.error = str(error)
    except Exception as error:
        study.error = f"The study failed with {type(error).__name__}: {error}"
    finally:
        study.running = False


STUDIES = StudyRunner()
"""The one that all of a server's browser tabs share."""
