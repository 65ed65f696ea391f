"""How to search."""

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
