"""What a study shows. Cells and arms go by their positions in the study."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from cellfront.model.study import Study, StudyRun, Trial

Reading = Literal["ours", "paper"]

READING_TITLES: dict[Reading, str] = {"ours": "Cellfront's reading", "paper": "The paper's reading"}
READING_NOTES: dict[Reading, str] = {
    "ours": "A run's front is all its Pareto-non-dominated schedules. All runs of a cell share one pool.",
    "paper": "A run's front is what its own variant ranks first. Each seed of a cell has a pool of its own.",
}
TEST_NAMES: dict[Reading, str] = {"ours": "rank-sum", "paper": "signed-rank"}
"""The test within a cell. Runs that share a pool with few others are scored against each other, and so are paired."""
METRICS = {"gd": "GD", "igd": "IGD", "spacing": "Spacing", "hypervolume": "Hypervolume"}
"""The tested metrics and their labels."""
HIGHER_IS_BETTER = frozenset({"hypervolume"})
MEASURES = (*METRICS, "front_size", "seconds")
SIGNIFICANCE = 0.05


class Summary(NamedTuple):
    """Of the runs that have a value."""

    runs: int
    mean: float | None
    sd: float | None
    min: float | None
    max: float | None
    best: frozenset[str] = frozenset()
    """Those of "mean", "sd", "min" and "max" in which no arm does better on this cell."""


class PairTest(NamedTuple):
    first: int
    second: int
    p: float
    p_holm: float
    effect: float
    """The chance that the first does better than the second, ties counting half.

    In a signed-rank test, the share of the ranks that goes to the first.
    """

    @property
    def clear(self) -> bool:
        return self.p_holm < SIGNIFICANCE

    @property
    def winner_first(self) -> tuple[int, int]:
        return (self.first, self.second) if self.effect >= 0.5 else (self.second, self.first)

    @property
    def effect_size(self) -> str:
        """In Vargha and Delaney's words."""
        distance = round(abs(self.effect - 0.5), 9)
        limits = {"large": 0.21, "medium": 0.14, "small": 0.06}
        return next((word for word, limit in limits.items() if distance >= limit), "negligible")


class AcrossCells(NamedTuple):
    """Friedman's test on the cells' means, and sign tests between the arms."""

    cells: int
    mean_ranks: tuple[float, ...]
    """By arm; 1 is best."""
    statistic: float
    p: float
    pairs: tuple[PairTest, ...]


@dataclass(frozen=True)
class Findings:
    reading: Reading
    scores: dict[Trial, dict[str, float | None]]
    """Each run's measures, in order of cell, arm and seed."""
    summaries: dict[tuple[str, int, int], Summary]
    """By measure, cell and arm."""
    tests: dict[tuple[str, int], tuple[PairTest, ...]]
    """By metric and cell."""
    across: dict[str, AcrossCells]
    """By metric, if at least two cells have it for every arm."""
    verdict: str
    best_arm: int | None
    """The one to try first, going by hypervolume."""
    advice: str
    """How sure that choice is."""


class Claim(NamedTuple):
    """One of the paper's claims under one reading."""

    text: str
    published: str
    reading: Reading
    measured: str
    outcome: str


@dataclass(frozen=True)
class Report:
    study: Study
    runs: dict[Trial, StudyRun]
    findings: tuple[Findings, ...]
    """Cellfront's reading comes first."""
    claims: tuple[Claim, ...]
    notes: tuple[str, ...]
    """What a reader must know before trusting the numbers."""
