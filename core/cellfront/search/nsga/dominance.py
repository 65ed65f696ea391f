"""The four dominance rules. Each is Pareto dominance on a transform of the scaled objectives."""

import math

import moocore
import numpy as np
from numpy.typing import NDArray

from cellfront.model.settings import Variant

Matrix = NDArray[np.float64]


def scale(values: Matrix) -> Matrix:
    """Each column onto [0, 1]. A constant one becomes 0."""
    low, span = low_and_span(values)
    return (values - low) / span


def low_and_span(values: Matrix) -> tuple[Matrix, Matrix]:
    span = np.ptp(values, axis=0)
    return values.min(axis=0), np.where(span > 0, span, 1.0)


def transform(scaled: Matrix, variant: Variant, s: float = 0.25) -> Matrix:
    """The vectors, a row each, that the non-dominated sort compares."""
    if variant == "pareto" or (variant == "cdas" and s == 0.5):
        return scaled
    if variant == "cdas":
        others = scaled**2 @ (1 - np.eye(scaled.shape[-1]))
        transformed = scaled + np.sqrt(others) / math.tan(s * math.pi)
    else:
        ascending = np.sort(scaled, axis=-1)
        transformed = np.cumsum(ascending if variant == "lorenz" else ascending[..., ::-1], axis=-1)
    # Sums that are equal on paper must tie.
    return np.round(transformed, 12)


def ranks(values: Matrix, variant: Variant, s: float = 0.25) -> NDArray[np.int64]:
    """Each row's rank from 0 under the variant's rule."""
    if values.shape[1] == 1:
        return np.unique(values[:, 0], return_inverse=True)[1]
    return np.asarray(moocore.pareto_rank(transform(scale(values), variant, s)), np.int64)


def distinct(values: Matrix, columns: list[int]) -> NDArray[np.intp]:
    """One row for each vector in `columns`, best first. The other columns break ties, then the later row wins."""
    keys = [*columns, *(column for column in range(values.shape[1]) if column not in columns)]
    order = np.lexsort([-np.arange(len(values)), *values.T[keys[::-1]]])
    compared = values[order][:, columns]
    return order[np.concatenate([[True], (compared[1:] != compared[:-1]).any(axis=1)])]


def pareto_front(values: Matrix, columns: list[int]) -> NDArray[np.intp]:
    """The rows that no other dominates or equals in `columns`, in order of the first of those."""
    rows = distinct(values, columns)
    if len(columns) == 1:
        return rows[:1]
    return rows[moocore.is_nondominated(values[rows][:, columns])]
