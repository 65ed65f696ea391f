"""From the genomes that a search ends with to a front of checked schedules."""

import numpy as np

from cellfront.errors import InputError, RunError
from cellfront.model.checker import check
from cellfront.model.instance import Instance
from cellfront.model.objectives import Objectives
from cellfront.model.past import Past
from cellfront.model.result import Point
from cellfront.model.schedule import Schedule
from cellfront.model.settings import Settings
from cellfront.search.compiled import Floats, Indices
from cellfront.search.nsga.dominance import pareto_front, ranks
from cellfront.search.timing.decoder import OVERRUN, decode
from cellfront.search.timing.shop import Shop


def front_rows(values: Floats, settings: Settings) -> list[int]:
    """The feasible rows that no other dominates or equals."""
    feasible = np.flatnonzero(values[:, OVERRUN] == 0)
    return feasible[pareto_front(values[feasible], settings.columns)].tolist() if len(feasible) else []


def checked_schedule(cell: Instance, shop: Shop, genome: Indices, past: Past | None) -> tuple[Schedule, Objectives]:
    schedule = decode(cell, shop, genome, past)
    report = check(cell, schedule, now=past.now if past else None)
    if report.feasible:
        return schedule, report.objectives
    first = report.violations[0]
    if first.kind == "unavailable":
        raise InputError(
            f"No schedule was found that fits between the unavailable times: in the best, {first.message}. "
            "Shorten the downtime, give that work another machine or robot, or search for longer."
        )
    raise RunError(f"A schedule failed its check and was withheld: {first.message}. This is a fault in Cellfront.")


def build_front(
    cell: Instance, shop: Shop, settings: Settings, past: Past | None, genomes: Indices, values: Floats
) -> tuple[tuple[Point, ...], dict[str, Schedule]]:
    # With nothing feasible, the nearest miss goes to the checker, which says what does not fit.
    rows = front_rows(values, settings) or [int(values[:, OVERRUN].argmin())]
    checked = [checked_schedule(cell, shop, genomes[row], past) for row in rows]
    # The variant ranks on the scale of all that it was choosing from.
    feasible = np.flatnonzero(values[:, OVERRUN] == 0)
    rank = np.ones(len(values), int)
    if len(feasible):
        rank[feasible] = ranks(values[feasible][:, settings.columns], settings.variant, settings.cdas_s)
    # The checker's values are the ones reported, and their last digit may differ from the decoder's.
    kept = pareto_front(np.array([objectives for _, objectives in checked]), settings.columns)
    top = rank[rows][kept].min()
    points = tuple(
        Point(f"S{number}", checked[index][1], bool(rank[rows[index]] == top)) for number, index in enumerate(kept, 1)
    )
    return points, {point.name: checked[index][0] for point, index in zip(points, kept, strict=True)}
