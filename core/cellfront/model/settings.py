"""How to search."""

import math
from collections.abc import Mapping
from typing import Any, Literal, get_args

from pydantic import Field, field_validator

from cellfront.errors import suggest
from cellfront.model.limits import MAX_POPULATION
from cellfront.model.objectives import OBJECTIVES
from cellfront.model.validation import Checked

Variant = Literal["pareto", "lorenz", "lorenz-fair", "cdas"]
Preset = Literal["paper", "strong"]

VARIANTS: tuple[Variant, ...] = get_args(Variant)
PAPER_VARIANTS: tuple[Variant, ...] = ("pareto", "lorenz", "cdas")
VARIANT_LABELS: dict[str, str] = {
    "pareto": "NSGA-III",
    "lorenz": "L-NSGA-III",
    "cdas": "C-NSGA-III",
    "lorenz-fair": "fair Lorenz",
}
PAPER_GENERATIONS = 50
DEFAULT_SPREAD = 0.1
"""What risk is judged at where no spread is given."""
MAX_SPREAD = 2.0


class Settings(Checked):
    """Everything that decides a run's result. `Settings.from_dict` explains bad values in plain words."""

    variant: Variant = "pareto"
    preset: Preset = "strong"
    population: int = Field(40, ge=2, le=MAX_POPULATION)
    generations: int | None = Field(None, ge=1, le=10**9)
    """Left out: as many as the time limit allows, or without one the preset's default."""
    crossover: float = Field(1.0, ge=0, le=1, allow_inf_nan=False)
    mutation: float = Field(0.5, ge=0, le=1, allow_inf_nan=False)
    cdas_s: float = 0.25
    seed: int = Field(1, ge=0, le=2**63 - 1)
    objectives: tuple[str, ...] = OBJECTIVES
    time_limit: float | None = None
    """Seconds."""
    spread: float | None = None
    """The standard deviation of operation times, as a share of each. Given, `late_jobs` is a further objective."""
    at_most: dict[str, float] = Field(default_factory=dict)
    """Objective → limit: only schedules within all of them are sought. Also takes "makespan=140,tardiness=0"."""

    def __hash__(self) -> int:
        return hash(tuple({**vars(self), "at_most": tuple(self.at_most.items())}.values()))

    @field_validator("cdas_s")
    @classmethod
    def _check_s(cls, s: float) -> float:
        if not 0 < s < 1:
            raise ValueError(f"S is {s:g} but must lie between 0 and 1, ends excluded; 0.25 to 0.5 is usual")
        return s

    @field_validator("time_limit")
    @classmethod
    def _check_time_limit(cls, seconds: float | None) -> float | None:
        if seconds is not None and not 0 < seconds < float("inf"):
            raise ValueError(f"{seconds:g} is no length of time; give seconds above 0, such as 10")
        return seconds

    @field_validator("objectives", mode="before")
    @classmethod
    def _order_objectives(cls, names: Any) -> tuple[str, ...]:
        listed = names if isinstance(names, list | tuple | set | frozenset) else str(names or "").split(",")
        chosen = [str(name).strip().lower() for name in listed if str(name).strip()]
        for name in chosen:
            if name not in OBJECTIVES:
                raise ValueError(f"{name!r} is not an objective; {suggest(name, OBJECTIVES).rstrip('.')}")
        if not chosen:
            raise ValueError(f"none is chosen; name at least one of {', '.join(OBJECTIVES)}")
        return tuple(name for name in OBJECTIVES if name in chosen)

    @field_validator("spread")
    @classmethod
    def _check_spread(cls, spread: float | None) -> float | None:
        if spread is not None and not 0 <= spread <= MAX_SPREAD:
            raise ValueError(f"{spread:g} is not between 0 and {MAX_SPREAD:g}; for times that vary by 10%, write 0.1")
        return spread

    @field_validator("at_most", mode="before")
    @classmethod
    def _order_limits(cls, given: Any) -> dict[str, float]:
        if isinstance(given, Mapping):
            pairs = list(given.items())
        else:
            pairs = [part.partition("=")[::2] for part in str(given or "").split(",") if part.strip()]
        limits: dict[str, float] = {}
        for typed, value in pairs:
            name = str(typed).strip().lower()
            if name not in OBJECTIVES:
                raise ValueError(f"{name[:40]!r} is not an objective; {_mend_limit(name)}")
            if name in limits:
                raise ValueError(f"{name} has two limits; give one")
            limits[name] = _limit(name, value)
        return {name: limits[name] for name in OBJECTIVES if name in limits}

    @property
    def columns(self) -> list[int]:
        """Where the optimised objectives stand among the five."""
        return [OBJECTIVES.index(name) for name in self.objectives]

    @property
    def cautions(self) -> list[str]:
        """What is allowed but unlikely to be meant."""
        if self.variant != "cdas" or 0.25 <= self.cdas_s <= 0.6:
            return []
        effect = "its effect fades" if self.cdas_s < 0.25 else "it can prefer worse schedules"
        return [f"S = {self.cdas_s:g} is outside 0.25 to 0.6, where {effect}."]

    def replace(self, **changes: Any) -> "Settings":
        return Settings.from_dict({**self.model_dump(), **changes})


def _limit(name: str, value: Any) -> float:
    try:
        limit = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        limit = math.nan
    if not 0 <= limit < math.inf:
        raise ValueError(f"{str(value).strip()[:40]!r} is no limit for {name}; give 0 or more, as in {name}=140")
    return limit


def _mend_limit(name: str) -> str:
    if name.isalpha():
        return suggest(name, OBJECTIVES).rstrip(".")
    return "write limits as in makespan=140,energy=52.5"
