"""From a study's runs to its metrics, summaries and tests."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from cellfront.analysis.metrics import compare_fronts
from cellfront.analysis.statistics import friedman, rank_sum_tests, settled, signed_rank_tests
from cellfront.analysis.study_claims import paper_claims
from cellfront.analysis.study_verdict import recommend, verdict
from cellfront.model.study import Study, StudyRun, Trial
from cellfront.model.study_findings import (
    HIGHER_IS_BETTER,
    MEASURES,
    METRICS,
    AcrossCells,
    Findings,
    PairTest,
    Reading,
    Report,
    Summary,
)
from cellfront.model.study_versions import mixed_versions

_Scores = dict[Trial, dict[str, float | None]]


def analyse(study: Study, runs: Mapping[Trial, StudyRun], *, both_readings: bool = False) -> Report:
    """A study of the paper's cells always gets both readings. Runs may be missing."""
    readings: tuple[Reading, ...] = ("ours", "paper") if both_readings or study.paper else ("ours",)
    findings = tuple(_findings(study, runs, reading) for reading in readings)
    claims = paper_claims(study, findings) if study.paper else ()
    return Report(study, dict(runs), findings, claims, tuple(_notes(study, runs)))


def _findings(study: Study, runs: Mapping[Trial, StudyRun], reading: Reading) -> Findings:
    scores = _scores(study, runs, reading)
    samples: dict[tuple[str, int, int], dict[int, float]] = defaultdict(dict)
    for trial, values in scores.items():
        for measure, value in values.items():
            if value is not None:
                samples[measure, trial.cell, trial.arm][trial.seed] = value
    cells, arms = range(len(study.cells)), range(len(study.arms))
    summaries, tests, across = {}, {}, {}
    paired = reading == "paper"
    for measure in MEASURES:
        for cell in cells:
            row = _summaries(measure, [list(samples[measure, cell, arm].values()) for arm in arms])
            summaries.update({(measure, cell, arm): summary for arm, summary in enumerate(row)})
    for metric in METRICS:
        sign = _sign(metric)
        for cell in cells:
            tests[metric, cell] = _tests(sign, [samples[metric, cell, arm] for arm in arms], paired)
        if found := _across(sign, [[summaries[metric, cell, arm].mean for arm in arms] for cell in cells]):
            across[metric] = found
    sentence = verdict(study, summaries, tests, across, paired=paired)
    return Findings(reading, scores, summaries, tests, across, sentence, *recommend(study, summaries, tests, across))


def _scores(study: Study, runs: Mapping[Trial, StudyRun], reading: Reading) -> _Scores:
    pools = defaultdict(list)
    for trial in sorted(runs):
        pools[trial.cell, trial.seed if reading == "paper" else None].append(trial)
    scores: _Scores = {}
    for trials in pools.values():
        # A seed that lacks an arm would flatter the others.
        if reading == "paper" and len(trials) < len(study.arms):
            continue
        fronts = [
            np.array([point.objectives for point in runs[trial].front if reading == "ours" or point.first_rank])
            for trial in trials
        ]
        measured = compare_fronts([front[:, study.settings.columns] for front in fronts])
        for trial, front, metrics in zip(trials, fronts, measured, strict=True):
            scores[trial] = {**metrics._asdict(), "front_size": len(front), "seconds": runs[trial].seconds}
    return dict(sorted(scores.items()))


def _summaries(measure: str, samples: Sequence[Sequence[float]]) -> list[Summary]:
    """One cell's, by arm."""
    row = [
        Summary(len(s), float(np.mean(s)), float(np.std(s, ddof=1)) if len(s) > 1 else None, min(s), max(s))
        if s
        else Summary(0, None, None, None, None)
        for s in samples
    ]
    if measure not in METRICS:
        return row
    for field in ("mean", "sd", "min", "max"):
        sign = 1 if field == "sd" else _sign(measure)
        values = {arm: sign * settled(v) for arm, own in enumerate(row) if (v := getattr(own, field)) is not None}
        for arm, value in values.items():
            if len(values) > 1 and value == min(values.values()):
                row[arm] = row[arm]._replace(best=row[arm].best | {field})
    return row


def _tests(sign: int, by_arm: Sequence[Mapping[int, float]], paired: bool) -> tuple[PairTest, ...]:
    signed = {arm: {seed: sign * value for seed, value in own.items()} for arm, own in enumerate(by_arm)}
    if paired:
        return signed_rank_tests(signed)
    return rank_sum_tests({arm: list(own.values()) for arm, own in signed.items()})


def _across(sign: int, means: Sequence[Sequence[float | None]]) -> AcrossCells | None:
    complete = [row for row in means if None not in row]
    return friedman(sign * np.array(complete)) if len(complete) > 1 and len(complete[0]) > 1 else None


def _sign(metric: str) -> int:
    return -1 if metric in HIGHER_IS_BETTER else 1


def _notes(study: Study, runs: Mapping[Trial, StudyRun]) -> list[str]:
    shared, swept = study.settings, study.sweep and study.sweep.name
    versions = {tuple(sorted(run.versions.items())) for run in runs.values()}
    mixed = mixed_versions(runs.values())
    notes = {
        f"Only {len(runs):,} of the {study.size:,} runs are done, and the figures cover those alone.": (
            len(runs) < study.size
        ),
        "The runs had a time limit, so their results depend on the machine and on its load.": bool(shared.time_limit),
        f"A larger value of {swept} also tries more schedules; compare the times, or set a time limit.": (
            swept in ("population", "generations") and not shared.time_limit
        ),
        mixed or "The runs were made with different versions of Python or its libraries.": len(versions) > 1,
    }
    return [note for note, applies in notes.items() if applies]
