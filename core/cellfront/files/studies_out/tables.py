"""A study's findings laid out for reading. The terminal, the page, the report and LaTeX show the same tables."""

from collections.abc import Callable, Sequence
from itertools import combinations, groupby
from typing import NamedTuple

from cellfront.model.study import SWEEPABLE, Study
from cellfront.model.study_findings import (
    HIGHER_IS_BETTER,
    METRICS,
    READING_TITLES,
    SIGNIFICANCE,
    TEST_NAMES,
    Findings,
    PairTest,
    Report,
)

MISSING = "–"

_MOST_ARMS_SIDE_BY_SIDE = 4
_MEANINGS = {
    "gd": "Distance to the best schedules found; lower converges better.",
    "igd": "Distance from the best schedules found; lower covers them better.",
    "spacing": "Lower is more even. Only runs with three schedules or more count.",
    "hypervolume": "The volume that a front dominates; higher is better.",
}
_EFFECTS = {
    "ours": (
        "A",
        "A is the chance that a run of the first beats a run of the second: 0.5 is no effect, and from 0.71 or up to "
        "0.29 it is large.",
    ),
    "paper": (
        "share",
        "The seeds are ranked by how much the two differ, and the first wins this share of the ranks: 0.5 is no "
        "effect.",
    ),
}


class Entry(NamedTuple):
    text: str
    bold: bool = False


class Table(NamedTuple):
    title: str
    note: str
    columns: list[tuple[str, str]]
    """Each one's group, which may be blank, and its own heading."""
    rows: list[list[Entry]]
    labels: int = 1
    """How many of the first columns hold text."""

    @property
    def groups(self) -> list[tuple[str, int]]:
        """The upper headings and how many columns each spans; empty if there are none."""
        spans = [(name, len(list(own))) for name, own in groupby(group for group, _ in self.columns)]
        return spans if any(name for name, _ in spans) else []


def summary_tables(study: Study, findings: Findings) -> list[Table]:
    return [*(metric_table(study, findings, metric) for metric in METRICS), effort_table(study, findings)]


def metric_table(study: Study, findings: Findings, metric: str) -> Table:
    fields = {"mean": "mean", "sd": "SD", **({"max": "max"} if metric in HIGHER_IS_BETTER else {"min": "min"})}
    counted = metric == "spacing" or len(findings.scores) < study.size

    def entries(cell: int, arm: int) -> list[Entry]:
        own = findings.summaries[metric, cell, arm]
        values = [Entry(_number(getattr(own, field), 4), field in own.best) for field in fields]
        return values + [Entry(str(own.runs))] * counted

    note = f"{_MEANINGS[metric]} The best of each cell is in bold."
    return _by_cell_and_arm(study, METRICS[metric], note, [*fields.values(), *["runs"] * counted], entries)


def effort_table(study: Study, findings: Findings) -> Table:
    def entries(cell: int, arm: int) -> list[Entry]:
        size, seconds = (findings.summaries[measure, cell, arm].mean for measure in ("front_size", "seconds"))
        return [Entry(_number(size, 1)), Entry(_number(seconds, 2))]

    return _by_cell_and_arm(study, "Front size and time", "Means of a run.", ["schedules", "seconds"], entries)


def statistics_tables(study: Study, findings: Findings) -> list[Table]:
    """Those that the study has enough cells and arms for."""
    tables = [_friedman_table(study, findings), _sign_table(study, findings)] if findings.across else []
    return [table for table in (*tables, _within_cells_table(study, findings)) if table.rows]


def claims_table(report: Report) -> Table:
    rows = [
        [Entry(text), Entry(published), *(Entry(word) for claim in own for word in (claim.measured, claim.outcome))]
        for (text, published), own in groupby(report.claims, key=lambda claim: claim[:2])
    ]
    columns = [(READING_TITLES[own.reading], name) for own in report.findings for name in ("measured", "outcome")]
    note = "The cells have the paper's sizes but are Cellfront's own, since the paper publishes none."
    if not report.study.sweep:
        note += " A case is clear if the test within its cell agrees."
    return Table("The paper's claims", note, [("", "claim"), ("", "paper"), *columns], rows, 2 + len(columns))


def cells_table(study: Study) -> Table:
    rows = [
        [Entry(str(value)) for value in (label, len(c.jobs), c.operation_count, len(c.machines), len(c.robots))]
        for label, c in zip(study.cell_labels, study.cells, strict=True)
    ]
    return Table("Cells", "", [("", name) for name in ("cell", "jobs", "operations", "machines", "robots")], rows)


def settings_text(study: Study) -> str:
    """What all runs share, in a line."""
    shared, swept = study.arms[0].settings, study.sweep.name if study.sweep else None
    values = {name: getattr(study.settings if name == "cdas_s" else shared, name) for name in SWEEPABLE}
    hidden = {swept, None if "cdas" in study.variants else "cdas_s"}
    parts = [f"Preset {shared.preset}"]
    parts += [
        f"{SWEEPABLE[name]} {value:g}" for name, value in values.items() if value is not None and name not in hidden
    ]
    parts += [f"time limit {shared.time_limit:g} s"] if shared.time_limit else []
    seeds = f"seeds {study.seeds[0]} to {study.seeds[-1]}" if study.runs > 1 else f"seed {study.seeds[0]}"
    return f"{', '.join(parts)}; {seeds}; objectives: {', '.join(shared.objectives)}."


def _by_cell_and_arm(
    study: Study, title: str, note: str, headings: Sequence[str], entries: Callable[[int, int], list[Entry]]
) -> Table:
    cells, arms = list(enumerate(study.cell_labels)), range(len(study.arms))
    if len(cells) > 1 and len(arms) <= _MOST_ARMS_SIDE_BY_SIDE:
        columns = [("", "cell"), *((arm.label, heading) for arm in study.arms for heading in headings)]
        rows = [[Entry(label), *(entry for arm in arms for entry in entries(cell, arm))] for cell, label in cells]
        return Table(title, note, columns, rows)
    rows = [[Entry(label), Entry(study.arms[arm].label), *entries(cell, arm)] for cell, label in cells for arm in arms]
    return Table(title, note, [("", heading) for heading in ("cell", _arm_heading(study), *headings)], rows, 2)


def _friedman_table(study: Study, findings: Findings) -> Table:
    found = findings.across.values()
    rows = [
        [Entry(arm.label), *(Entry(f"{a.mean_ranks[i]:.2f}", a.mean_ranks[i] == min(a.mean_ranks)) for a in found)]
        for i, arm in enumerate(study.arms)
    ]
    rows.append([Entry("cells that count"), *(Entry(str(across.cells)) for across in found)])
    rows.append([Entry("Friedman's p"), *(Entry(_p_value(across.p), across.p < SIGNIFICANCE) for across in found)])
    columns = [("", _arm_heading(study)), *(("", METRICS[metric]) for metric in findings.across)]
    return Table("Friedman test across cells", "The mean rank of the cells' means; 1 is best.", columns, rows)


def _sign_table(study: Study, findings: Findings) -> Table:
    rows = _pair_rows(study, [across.pairs for across in findings.across.values()])
    columns = [(METRICS[metric], heading) for metric in findings.across for heading in ("share", "p")]
    note = "The share of cells in which the first has the better mean, and p with Holm's correction. Clear is bold."
    return Table("Sign tests across cells", note, [("", "first"), ("", "second"), *columns], rows, 2)


def _within_cells_table(study: Study, findings: Findings) -> Table:
    rows = [
        [Entry(label), *row]
        for cell, label in enumerate(study.cell_labels)
        for row in _pair_rows(study, [findings.tests[metric, cell] for metric in METRICS])
    ]
    effect, meaning = _EFFECTS[findings.reading]
    columns = [(label, heading) for label in METRICS.values() for heading in (effect, "p")]
    title = f"{TEST_NAMES[findings.reading].capitalize()} tests in each cell"
    note = f"{meaning} p has Holm's correction. Clear (p below {SIGNIFICANCE}) is bold."
    return Table(title, note, [("", "cell"), ("", "first"), ("", "second"), *columns], rows, 3)


def _pair_rows(study: Study, by_metric: Sequence[Sequence[PairTest]]) -> list[list[Entry]]:
    lookups = [{(test.first, test.second): test for test in tests} for tests in by_metric]
    rows = []
    for pair in combinations(range(len(study.arms)), 2):
        row = [Entry(study.arms[arm].label) for arm in pair]
        for test in (lookup.get(pair) for lookup in lookups):
            if test:
                row += [Entry(f"{test.effect:.2f}", test.clear), Entry(_p_value(test.p_holm), test.clear)]
            else:
                row += [Entry(MISSING)] * 2
        rows.append(row)
    return rows


def _arm_heading(study: Study) -> str:
    return "setting" if study.sweep else "variant"


def _number(value: float | None, digits: int) -> str:
    return MISSING if value is None else f"{value:.{digits}f}"


def _p_value(p: float) -> str:
    return "<0.001" if p < 0.001 else f"{p:.3f}"
