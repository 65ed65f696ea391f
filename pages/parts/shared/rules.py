"""The dominance rules in words and in a small picture."""

import numpy as np

from cellfront.charts.fronts import dominance_chart
from cellfront.model.settings import Variant
from cellfront.search.nsga.dominance import transform
from pages.parts.shared import display

RULE_WORDS: dict[str, str] = {
    "pareto": "One schedule beats another only if it is no worse in anything.",
    "lorenz": "Favours schedules that excel at something.",
    "cdas": "With S below 0.5, a large gain also outweighs a small loss.",
    "lorenz-fair": "Favours schedules that are balanced.",
}
PICTURE_WORDS = (
    "The dot is a schedule on two scaled objectives, where less is better. It beats all in the coloured area. "
    "The dashed line marks what it beats under the plain Pareto rule."
)
_POINT = (0.3, 0.5)
_GRID = 100


def beaten_by(point: tuple[float, float], variant: Variant, s: float) -> np.ndarray:
    """For each square of a grid over the unit square, whether the point dominates its middle."""
    middles = (np.arange(_GRID) + 0.5) / _GRID
    squares = np.stack(np.meshgrid(middles, middles, indexing="ij"), axis=-1).reshape(-1, 2)
    theirs, ours = transform(squares, variant, s), transform(np.array([point]), variant, s)
    return np.asarray((ours <= theirs).all(axis=1) & (ours < theirs).any(axis=1)).reshape(_GRID, _GRID)


def rule_picture(variant: Variant, s: float) -> None:
    figure = dominance_chart(beaten_by(_POINT, variant, s), _POINT, variant)
    display.chart(figure, "The area that one schedule dominates")
