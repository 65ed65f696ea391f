"""A study: cells × variants or settings × seeds."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from cellfront.errors import InputError, suggest
from cellfront.model.instance import Instance
from cellfront.model.result import Point
from cellfront.model.settings import PAPER_GENERATIONS, PAPER_VARIANTS, VARIANT_LABELS, VARIANTS, Settings, Variant
from cellfront.model.wording import count_of

DEFAULT_RUNS = 10
MAX_RUNS = 1_000
SWEEPABLE = {
    "cdas_s": "S",
    "crossover": "crossover",
    "mutation": "mutation",
    "population": "population",
    "generations": "generations",
}
"""The settings that can be swept, and what tables call them."""

_MOST_SWEEP_VALUES = 20
_MOST_TRIALS = 100_000


class Sweep(NamedTuple):
    name: str
    values: tuple[float, ...]

    @classmethod
    def parse(cls, text: str) -> "Sweep":
        """From text such as "mutation=0.2,0.5"."""
        typed, _, listed = text.partition("=")
        flags = [name.replace("_", "-") for name in SWEEPABLE]
        flag = typed.strip().lower().replace("_", "-").lstrip("-")
        flag = "cdas-s" if flag == "s" else flag
        if flag not in flags:
            raise InputError(f"sweep: {typed.strip()[:40]!r} cannot be swept; {suggest(flag, flags)}")
        name = flag.replace("-", "_")
        words = listed.replace(",", " ").replace(";", " ").split()
        if not words:
            example = "20,40,80" if name in ("population", "generations") else "0.3,0.4,0.5"
            raise InputError(f"sweep: there are no values; list some, as in {flag}={example}.")
        if len(words) > _MOST_SWEEP_VALUES:
            raise InputError(f"sweep: {len(words)} values are over the limit; use {_MOST_SWEEP_VALUES} or fewer.")
        try:
            return cls(name, tuple(sorted({getattr(Settings.from_dict({name: word}), name) for word in words})))
        except InputError as error:
            raise InputError(*(f"sweep: {flag}:{problem.partition(':')[2]}" for problem in error.problems)) from None


class Arm(NamedTuple):
    """One of the things that a study compares: a variant, in a sweep with one of the values."""

    label: str
    settings: Settings
    setting: str = ""
    """Such as "mutation=0.2"."""
    value: float | None = None


class Trial(NamedTuple):
    """One run of a study: the positions of its cell and its arm, and its seed."""

    cell: int
    arm: int
    seed: int


class StudyRun(NamedTuple):
    """What a study keeps of a finished run."""

    run_id: str | None
    """None if the history could not take it."""
    front: tuple[Point, ...]
    seconds: float
    generations: int
    versions: dict[str, str]


@dataclass(frozen=True)
class Study:
    cells: tuple[Instance, ...]
    settings: Settings
    """What all runs share. Its seed is the first."""
    variants: tuple[Variant, ...] = PAPER_VARIANTS
    runs: int = DEFAULT_RUNS
    sweep: Sweep | None = None
    paper: bool = False
    """The cells are of the paper's sizes, so its claims are tested."""

    def __post_init__(self) -> None:
        if not self.cells:
            raise InputError("cells: none is chosen; choose at least one.")
        if not self.variants:
            raise InputError(f"variants: none is chosen; name at least one of {', '.join(VARIANTS)}.")
        if not 1 <= self.runs <= MAX_RUNS:
            raise InputError(f"runs: {self.runs} is outside the limit; use 1 to {MAX_RUNS:,}.")
        if self.sweep and self.sweep.name == "cdas_s" and "cdas" not in self.variants:
            raise InputError("sweep: only the variant cdas uses S; add it to the variants, or sweep something else.")
        if self.size > _MOST_TRIALS:
            raise InputError(f"runs: {self.size:,} in all are over the limit of {_MOST_TRIALS:,}; use fewer.")
        self.settings.replace(seed=self.seeds[-1])

    @cached_property
    def arms(self) -> tuple[Arm, ...]:
        arms = []
        for variant in self.variants:
            label, settings = VARIANT_LABELS[variant], self.settings.replace(variant=variant)
            if not self.sweep or (self.sweep.name == "cdas_s" and variant != "cdas"):
                arms.append(Arm(label, _canonical(settings)))
                continue
            name, prefix = self.sweep.name, f"{label}, " if len(self.variants) > 1 else ""
            for value in self.sweep.values:
                shown, own = repr(value).removesuffix(".0"), _canonical(settings.replace(**{name: value}))
                arms.append(
                    Arm(f"{prefix}{SWEEPABLE[name]} = {shown}", own, f"{name.replace('_', '-')}={shown}", value)
                )
        return tuple(arms)

    @cached_property
    def cell_labels(self) -> tuple[str, ...]:
        """The cells' names, numbered in order where several have the same."""
        counts = Counter(cell.name for cell in self.cells)
        taken, labels = set(counts), []
        for cell in self.cells:
            label, number = cell.name, 0
            while counts[cell.name] > 1 and label in taken:
                number += 1
                label = f"{cell.name} ({number})"
            taken.add(label)
            labels.append(label)
        return tuple(labels)

    @property
    def seeds(self) -> range:
        return range(self.settings.seed, self.settings.seed + self.runs)

    @property
    def size(self) -> int:
        return len(self.cells) * len(self.arms) * self.runs

    @property
    def trials(self) -> list[Trial]:
        """Seed by seed, so that a study cut short has treated all arms alike."""
        cells, arms = range(len(self.cells)), range(len(self.arms))
        return [Trial(cell, arm, seed) for seed in self.seeds for cell in cells for arm in arms]

    @property
    def title(self) -> str:
        cells = self.cell_labels[0] if len(self.cells) == 1 else f"{len(self.cells)} cells"
        compared = ", ".join(VARIANT_LABELS[variant] for variant in self.variants)
        if self.sweep:
            compared = f"{count_of(len(self.sweep.values), 'value')} of {SWEEPABLE[self.sweep.name]} for {compared}"
        where = "The paper's ten sizes" if self.paper else cells
        return f"{where}: {compared}, {count_of(self.runs, 'run')} each"

    @property
    def cautions(self) -> list[str]:
        return list(dict.fromkeys(caution for arm in self.arms for caution in arm.settings.cautions))

    def settings_of(self, trial: Trial) -> Settings:
        return self.arms[trial.arm].settings.model_copy(update={"seed": trial.seed})

    def to_dict(self) -> dict[str, Any]:
        """All that is needed to run it again, ready for JSON."""
        return {
            "title": self.title,
            "settings": self.settings.model_dump(mode="json"),
            "variants": list(self.variants),
            "runs": self.runs,
            "sweep": self.sweep and self.sweep._asdict(),
            "paper": self.paper,
            "cells": [cell.to_dict() for cell in self.cells],
        }

    @classmethod
    def from_dict(cls, document: dict[str, Any]) -> "Study":
        sweep = document["sweep"]
        return cls(
            tuple(map(Instance.from_dict, document["cells"])),
            Settings.from_dict(document["settings"]),
            tuple(document["variants"]),
            document["runs"],
            sweep and Sweep(sweep["name"], tuple(sweep["values"])),
            document["paper"],
        )


def parse_variants(names: Iterable[str]) -> tuple[Variant, ...]:
    """In the order given, each once."""
    known: dict[str, Variant] = {variant: variant for variant in VARIANTS}
    chosen = [name.strip().lower() for name in names if name.strip()]
    for name in chosen:
        if name not in known:
            raise InputError(f"variants: {name[:40]!r} is not a variant; {suggest(name, VARIANTS)}")
    return tuple(known[name] for name in dict.fromkeys(chosen))


def default_variants(sweep: Sweep | None) -> tuple[Variant, ...]:
    """A sweep compares its values, for one variant."""
    if sweep is None:
        return PAPER_VARIANTS
    return ("cdas",) if sweep.name == "cdas_s" else ("pareto",)


def _canonical(settings: Settings) -> Settings:
    """Settings that must give the same run become equal, so that it is made once."""
    if settings.preset == "paper" and settings.generations is None and settings.time_limit is None:
        settings = settings.replace(generations=PAPER_GENERATIONS)
    return settings if settings.variant == "cdas" else settings.replace(cdas_s=Settings().cdas_s)
