"""The claims of Li et al. (2022), beside what a study of the paper's sizes measured."""

from collections.abc import Iterator, Sequence

from cellfront.analysis.statistics import settled
from cellfront.model.settings import VARIANT_LABELS, Variant
from cellfront.model.study import Study
from cellfront.model.study_findings import METRICS, Claim, Findings

_PAPER_CASES = 10
_BEST_S = 0.25
# Against plain NSGA-III: the metric, whether its mean is said to be lower, the variant, and in how many cases.
_CLAIMS: tuple[tuple[str, bool, Variant, int], ...] = (
    ("gd", True, "cdas", 10),
    ("gd", True, "lorenz", 9),
    ("spacing", True, "cdas", 10),
    ("spacing", True, "lorenz", 10),
    ("igd", False, "cdas", 10),
    ("igd", False, "lorenz", 10),
)


def paper_claims(study: Study, findings: Sequence[Findings]) -> tuple[Claim, ...]:
    """Those that the study's arms can test."""
    if study.sweep:
        return tuple(_best_s(study, findings)) if study.sweep.name == "cdas_s" else ()
    arms = {arm.settings.variant: index for index, arm in enumerate(study.arms)}
    claims = []
    for metric, lower, variant, cases in _CLAIMS:
        if variant in arms and "pareto" in arms:
            direction = "lower" if lower else "higher"
            text = f"{VARIANT_LABELS[variant]} has a {direction} mean {METRICS[metric]} than NSGA-III"
            pair = (arms[variant], arms["pareto"]) if lower else (arms["pareto"], arms[variant])
            claims += [
                Claim(text, f"{cases} of {_PAPER_CASES}", own.reading, *_tally(study, own, metric, *pair, cases))
                for own in findings
            ]
    return tuple(claims)


def _tally(study: Study, findings: Findings, metric: str, low: int, high: int, published: int) -> tuple[str, str]:
    """In how many cells the arm `low` has the lower mean, and what that makes of the claim."""
    compared = agreeing = clear = 0
    for cell in range(len(study.cells)):
        first, second = (findings.summaries[metric, cell, arm].mean for arm in (low, high))
        if first is not None and second is not None:
            difference = float(settled(second) - settled(first))
            compared, agreeing = compared + 1, agreeing + (difference > 0)
            tests = findings.tests[metric, cell]
            clear += difference > 0 and any(test.clear and test.winner_first == (low, high) for test in tests)
    if 2 * compared <= len(study.cells):
        outcome = "cannot be told"
    elif agreeing * _PAPER_CASES >= published * compared:
        outcome = "holds" if compared == len(study.cells) else "holds where measurable"
    else:
        outcome = "does not hold"
    return f"{agreeing} of {compared} ({clear} clear)", outcome


def _best_s(study: Study, findings: Sequence[Findings]) -> Iterator[Claim]:
    arms = {arm.value: index for index, arm in enumerate(study.arms) if arm.value is not None}
    if _BEST_S not in arms or len(arms) == 1:
        return
    for metric, label in METRICS.items():
        for own in findings:
            measured, outcome = "too few cells", "cannot be told"
            if across := own.across.get(metric):
                ranks = {value: across.mean_ranks[arm] for value, arm in arms.items()}
                place = 1 + sum(rank < ranks[_BEST_S] for rank in ranks.values())
                measured = f"place {place} of {len(arms)}"
                rivals = [test for test in across.pairs if {test.first, test.second} <= set(arms.values())]
                beaten = sum(test.clear and test.winner_first[0] == arms[_BEST_S] for test in rivals)
                outcome = "holds" if beaten == len(arms) - 1 else "ahead, not clearly of all"
                if place > 1:
                    measured += f" (first: {min(ranks, key=ranks.__getitem__):g})"
                    outcome = "does not hold"
            yield Claim(f"S = {_BEST_S} is best, going by {label}", "stated", own.reading, measured, outcome)
