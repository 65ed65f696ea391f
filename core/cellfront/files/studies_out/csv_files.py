"""A study's findings as CSV, with every digit."""

import io
import zipfile
from collections.abc import Iterator

from cellfront.files.schedule_csv import csv_text
from cellfront.model.objectives import OBJECTIVES
from cellfront.model.study import Study
from cellfront.model.study_findings import METRICS, TEST_NAMES, Findings, Report
from cellfront.model.study_versions import version_of

_OF_A_READING = ("summary", "tests", "friedman", "runs")
_PAPER_SUFFIX = "-paper-reading"
_ARM = ("variant", "setting")
_PAIR = (*_ARM, "other_variant", "other_setting")

STUDY_NAMES = (
    "report.html",
    "tables.tex",
    "run-details.csv",
    "claims.csv",
    *(f"{name}{suffix}.csv" for suffix in ("", _PAPER_SUFFIX) for name in _OF_A_READING),
)
"""All that a study may write into a folder."""


def study_csvs(report: Report) -> dict[str, str]:
    """By file name, with runs.csv last."""
    study = report.study
    header = ["instance", *_ARM, "seed", "run_id", "front_size", "first_rank_size", "generations", "seconds"]
    header += (*(f"best_{name}" for name in OBJECTIVES), "cellfront_version")
    files = {"run-details.csv": csv_text(header, _details(report))}
    if report.claims:
        files["claims.csv"] = csv_text(("claim", "published", "reading", "measured", "outcome"), report.claims)
    for findings in reversed(report.findings):
        suffix = _PAPER_SUFFIX if findings.reading == "paper" else ""
        for name, write in zip(_OF_A_READING, (_summary, _tests, _friedman, runs_csv), strict=True):
            files[f"{name}{suffix}.csv"] = write(study, findings)
    return files


def csv_zip(report: Report) -> bytes:
    """For download: the files have the byte-order mark that Excel needs."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in study_csvs(report).items():
            archive.writestr(name, text.encode("utf-8-sig"))
    return buffer.getvalue()


def runs_csv(study: Study, findings: Findings) -> str:
    """It holds no time and no id, so the same study gives the same bytes wherever it ran."""
    rows = (
        (study.cell_labels[cell], *_arm(study, arm), seed, *(values[metric] for metric in METRICS))
        for (cell, arm, seed), values in findings.scores.items()
    )
    return csv_text(("instance", *_ARM, "seed", *METRICS), rows)


def _details(report: Report) -> Iterator[tuple[object, ...]]:
    for (cell, arm, seed), run in sorted(report.runs.items()):
        sizes = len(run.front), sum(point.first_rank for point in run.front)
        best = map(min, zip(*(point.objectives for point in run.front), strict=True))
        which = report.study.cell_labels[cell], *_arm(report.study, arm), seed, run.run_id
        yield *which, *sizes, run.generations, round(run.seconds, 3), *best, version_of(run)


def _summary(study: Study, findings: Findings) -> str:
    rows = (
        (measure, study.cell_labels[cell], *_arm(study, arm), own.runs, own.mean, own.sd, own.min, own.max)
        for (measure, cell, arm), own in findings.summaries.items()
    )
    return csv_text(("metric", "instance", *_ARM, "runs", "mean", "sd", "min", "max"), rows)


def _tests(study: Study, findings: Findings) -> str:
    within = TEST_NAMES[findings.reading]
    groups = [(metric, within, study.cell_labels[cell], own) for (metric, cell), own in findings.tests.items()]
    groups += [(metric, "sign", "", across.pairs) for metric, across in findings.across.items()]
    rows = (
        (metric, kind, cell, *_arm(study, t.first), *_arm(study, t.second), t.p, t.p_holm, t.effect, t.effect_size)
        for metric, kind, cell, tests in groups
        for t in tests
    )
    return csv_text(("metric", "test", "instance", *_PAIR, "p", "p_holm", "effect", "effect_size"), rows)


def _friedman(study: Study, findings: Findings) -> str:
    rows = (
        (metric, *_arm(study, arm), rank, across.cells, across.statistic, across.p)
        for metric, across in findings.across.items()
        for arm, rank in enumerate(across.mean_ranks)
    )
    return csv_text(("metric", *_ARM, "mean_rank", "cells", "statistic", "p"), rows)


def _arm(study: Study, arm: int) -> tuple[str, str]:
    return study.arms[arm].settings.variant, study.arms[arm].setting
