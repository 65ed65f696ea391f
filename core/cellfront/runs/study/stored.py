"""Studies in the history. A run's key depends on its cell and settings alone, so no study repeats a stored run."""

import hashlib
import json
from typing import Any

from cellfront.errors import InputError
from cellfront.history import History, studies
from cellfront.history.records import instance_id
from cellfront.model.settings import Settings
from cellfront.model.study import Study, StudyRun, Trial


def trial_keys(study: Study) -> dict[Trial, str]:
    cells = [instance_id(cell) for cell in study.cells]
    arms = [_settings_text(arm.settings) for arm in study.arms]
    return {trial: _digest([cells[trial.cell], arms[trial.arm], trial.seed]) for trial in study.trials}


def study_id(study: Study) -> str:
    """Equal for studies of the same runs in the same order."""
    return "s" + _digest([study.paper, [arm.setting for arm in study.arms], *trial_keys(study).values()])[:12]


def stored_runs(history: History, study: Study) -> dict[Trial, StudyRun]:
    keys = trial_keys(study)
    found = studies.runs_by_key(history, list(keys.values()))
    return {trial: found[key] for trial, key in keys.items() if key in found}


def load_study(history: History, wanted: str) -> Study:
    for record in history.studies():
        if record.study_id == wanted:
            return Study.from_dict(record.definition)
    raise InputError(f"There is no study {wanted!r} in the history; it may have been deleted.")


def delete_study(history: History, doomed: str) -> None:
    """With its runs, except those that another study uses."""
    if studies.is_running(history, doomed):
        raise InputError("The study is running; stop it before deleting it.")
    others = (record for record in history.studies() if record.study_id != doomed)
    heirs = {record.study_id: list(trial_keys(Study.from_dict(record.definition)).values()) for record in others}
    studies.hand_over(history, doomed, heirs)
    history.delete_study(doomed)


def _settings_text(settings: Settings) -> str:
    # Settings that came after the first release count only when used, so that its studies keep their keys.
    unused = {name for name in ("spread", "at_most") if getattr(settings, name) in (None, {})}
    return settings.model_dump_json(exclude={"seed", *unused})


def _digest(parts: list[Any]) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:24]
