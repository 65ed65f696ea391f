"""The options of the commands that search."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from cellfront.cli.options import warn
from cellfront.errors import InputError
from cellfront.model.settings import Settings


@dataclass(frozen=True)
class SearchOptions:
    """A field that has the name of one of `Settings` sets it."""

    variant: Annotated[str | None, Option(help="The dominance rule: pareto, lorenz, lorenz-fair or cdas.")] = "pareto"
    preset: Annotated[str | None, Option(help="strong (default): with local search. paper: plain NSGA-III.")] = None
    population: Annotated[int | None, Option(help="Schedules in a generation. Default: 40.")] = None
    generations: Annotated[int | None, Option(help="Default: 50 for paper; by the cell's size for strong.")] = None
    crossover: Annotated[float | None, Option(help="Probability of crossover. Default: 1.")] = None
    mutation: Annotated[float | None, Option(help="Probability of mutation. Default: 0.5.")] = None
    cdas_s: Annotated[float | None, Option(help="S of cdas, between 0 and 1; 0.5 is Pareto. Default: 0.25.")] = None
    seed: Annotated[int, Option(help="The same seed and generations give the same result.")] = 1
    objectives: Annotated[str | None, Option(help="Any of makespan,energy,earliness,tardiness,cost. Default: all.")] = (
        None
    )
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Search until this time is up.")] = None
    workers: Annotated[int | None, Option(min=1, help="Cores to use. Default: all.")] = None
    out: Annotated[Path | None, Option(metavar="DIR", help="Write the results into this folder.")] = None

    def settings(self) -> Settings:
        """From the options that were given. Problems name the flag."""
        try:
            settings = Settings.from_dict(self._given())
        except InputError as error:
            parts = (problem.partition(":") for problem in error.problems)
            raise InputError(*(f"--{name.replace('_', '-')}:{rest}" for name, _, rest in parts)) from None
        for caution in settings.cautions:
            warn(caution)
        return settings

    def _given(self) -> dict[str, Any]:
        return {
            name: value for name, value in vars(self).items() if name in Settings.model_fields and value is not None
        }


@dataclass(frozen=True)
class PlanOptions(SearchOptions):
    """For one plan, as opposed to a study."""

    spread: Annotated[
        float | None, Option(metavar="X", help="How much times vary, such as 0.1. Also seeks plans that stay punctual.")
    ] = None
    at_most: Annotated[
        list[str] | None,
        Option(metavar="NAME=LIMIT,...", help="Search only within limits, such as makespan=140,tardiness=0."),
    ] = None

    def _given(self) -> dict[str, Any]:
        return {**super()._given(), "at_most": ",".join(self.at_most or ())}


@dataclass(frozen=True)
class StudyOptions(SearchOptions):
    """Three of them mean something else where there are many runs."""

    variant: Annotated[str | None, Option(help="One variant, in place of --variants.")] = None
    seed: Annotated[int, Option(help="The first seed; the others count up from it.")] = 1
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="The time of each run.")] = None
