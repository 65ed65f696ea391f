"""Fitting the dispatch rule's weights to a shop, by climbing on whole schedules."""

import numpy as np

from cellfront.search.compiled import Indices
from cellfront.search.improvers.estimates import Estimates
from cellfront.search.improvers.sequencing.construction import FOR_DUE_DATES, FOR_MAKESPAN, Constructor, IndexWeights
from cellfront.search.improvers.sequencing.genomes import genome_for
from cellfront.search.improvers.sequencing.graph import Graph
from cellfront.search.improvers.sequencing.sequences import line_up, new_sequences
from cellfront.search.improvers.sequencing.tool_arcs import with_tool_arcs
from cellfront.search.parameters import PARAMETERS
from cellfront.search.timing.decoder import evaluate
from cellfront.search.timing.plan import new_plan
from cellfront.search.timing.values import TARDINESS, VIOLATION

_TUNED = PARAMETERS.sequencing


def tuned_rule(graph: Graph, estimates: Estimates, objective: int, rng: np.random.Generator) -> Indices:
    """The best schedule that it finds for makespan or for tardiness. Its effort is counted."""
    constructor = Constructor(graph, estimates, by_due_dates=objective == TARDINESS)
    sequences, plan = new_sequences(graph), new_plan(graph.shop)

    def attempt(weights: IndexWeights) -> tuple[tuple[float, float], IndexWeights, Indices]:
        line_up(graph, sequences, *constructor.build(weights))
        genome = genome_for(with_tool_arcs(graph, sequences, constructor.plan), sequences, plan)
        values = evaluate(graph.shop, genome[None], plan)[0]
        return (values[VIOLATION], values[objective]), weights, genome

    best = attempt(FOR_DUE_DATES if objective == TARDINESS else FOR_MAKESPAN)
    for _ in range(min(_TUNED.most_rules, _TUNED.rule_effort // (constructor.scanned + 20 * graph.size))):
        changes = rng.normal(0, _TUNED.rule_stride, len(best[1])) * rng.integers(2, size=len(best[1]))
        best = min(best, attempt(IndexWeights(*(best[1] * np.exp(changes)))), key=lambda tried: tried[0])
    return best[2]
