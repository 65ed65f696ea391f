"""A study's tests in a sentence."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from cellfront.analysis.statistics import fewest_runs, settled
from cellfront.model.study import Study
from cellfront.model.study_findings import METRICS, SIGNIFICANCE, AcrossCells, PairTest, Summary
from cellfront.model.wording import count_of, in_words

_Summaries = Mapping[tuple[str, int, int], Summary]
_Tests = Mapping[tuple[str, int], tuple[PairTest, ...]]
_Across = Mapping[str, AcrossCells]
_Wins = set[tuple[int, int]]

_MOST_WINNERS_NAMED = 2


def verdict(study: Study, summaries: _Summaries, tests: _Tests, across: _Across, *, paired: bool) -> str:
    if len(study.arms) == 1:
        return f"There is nothing to compare: the study has {study.arms[0].label} alone."
    tested = [metric for metric in METRICS if any(tests[metric, cell] for cell in range(len(study.cells)))]
    if not tested:
        return "There is nothing to compare yet: too few runs are done."
    by_finding, level, mixed = defaultdict(list), [], []
    for metric in tested:
        name = METRICS[metric] if metric.endswith("gd") else metric
        if wins := _clear_wins(study, metric, tests, across):
            by_finding[_describe(study, wins)].append(name)
        elif any(test.clear for cell in range(len(study.cells)) for test in tests[metric, cell]):
            mixed.append(name)
        else:
            level.append(name)
    clauses = [f"on {in_words(names)}, {finding}" for finding, names in by_finding.items()]
    if mixed:
        clauses.append(f"no clear difference in {in_words(mixed, 'or')} across the cells, though some cells show one")
    if level:
        clauses.append(f"no clear difference in {in_words(level, 'or')}")
    done, needed = max(summary.runs for summary in summaries.values()), fewest_runs(len(study.arms), paired=paired)
    if not by_finding and done < needed:
        clauses.append(f"a test within a cell needs at least {needed} runs each, not {done}")
    sentence = "; ".join(clauses)
    return f"{sentence[0].upper()}{sentence[1:]}."


def recommend(study: Study, summaries: _Summaries, tests: _Tests, across: _Across) -> tuple[int | None, str]:
    """The arm with the best hypervolume, and how far it is ahead."""
    arms = range(len(study.arms))
    rows = [[summaries["hypervolume", cell, arm].mean for arm in arms] for cell in range(len(study.cells))]
    complete = [row for row in rows if None not in row]
    if len(arms) == 1 or not complete:
        return None, ""
    if "hypervolume" in across:
        standing, basis = settled(across["hypervolume"].mean_ranks), "the best mean rank in hypervolume"
    else:
        standing, basis = -settled(np.array(complete[0])), "the highest mean hypervolume"
    best = int(standing.argmin())
    beaten = sum(winner == best for winner, _ in _clear_wins(study, "hypervolume", tests, across))
    verb = "shares" if (standing == standing[best]).sum() > 1 else "has"
    if beaten == len(arms) - 1:
        lead = "and is clearly ahead of the rest"
    elif beaten:
        lead = f"and is clearly ahead of {beaten} of the {count_of(len(arms) - 1, 'other')}"
    else:
        lead = "but there is no clear difference from the rest"
    return best, f"{study.arms[best].label} {verb} {basis}, {lead}."


def _clear_wins(study: Study, metric: str, tests: _Tests, across: _Across) -> _Wins:
    """Pairs of a winner and a loser: clear within every cell, or clear across them."""
    wins = set.intersection(
        *({test.winner_first for test in tests[metric, cell] if test.clear} for cell in range(len(study.cells)))
    )
    if metric in across and across[metric].p < SIGNIFICANCE:
        wins |= {test.winner_first for test in across[metric].pairs if test.clear}
    return wins


def _describe(study: Study, wins: _Wins) -> str:
    labels = [arm.label.replace(", ", " with ") for arm in study.arms]
    winners: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for arm in sorted({winner for winner, _ in wins}):
        winners[tuple(sorted(loser for winner, loser in wins if winner == arm))].append(arm)
    groups = sorted(winners.items(), key=lambda group: -len(group[0]))
    if len(labels) > 2 and len(groups[0][0]) == len(labels) - 1:
        return f"{labels[groups[0][1][0]]} is clearly best"
    parts = [
        f"{in_words([labels[arm] for arm in arms])} {'are' if len(arms) > 1 else 'is'} clearly better than "
        + in_words([labels[arm] for arm in losers])
        for losers, arms in groups[:_MOST_WINNERS_NAMED]
    ]
    return ", and ".join(parts) + (", among other differences" if len(groups) > len(parts) else "")
