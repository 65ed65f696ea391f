"""How good fronts are, each measured against the pool of all that are being compared."""

from collections.abc import Sequence
from typing import NamedTuple

import moocore
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_HYPERVOLUME_CORNER = 1.1


class Metrics(NamedTuple):
    """Lower is better, except for hypervolume. Values from different pools are not comparable."""

    gd: float
    igd: float
    spacing: float | None
    """None for fewer than three points."""
    hypervolume: float


def compare_fronts(fronts: Sequence[NDArray]) -> list[Metrics]:
    """The metrics of each front: a matrix with a row a schedule and a column an optimised objective.

    The scale is each objective's range over all fronts, and the reference is their non-dominated points.
    """
    matrices = [np.asarray(front, dtype=float) for front in fronts]
    if not matrices:
        return []
    if any(matrix.ndim != 2 or not matrix.size for matrix in matrices):
        raise ValueError("Each front must be a matrix with at least one row.")
    pool = np.vstack(matrices)
    low, span = pool.min(axis=0), np.ptp(pool, axis=0)
    varying = span > 0
    if not varying.any():
        return [Metrics(0.0, 0.0, 0.0 if len(matrix) > 2 else None, 1.0) for matrix in matrices]
    scaled = [(matrix - low)[:, varying] / span[varying] for matrix in matrices]
    reference = _non_dominated(np.vstack(scaled))
    return [
        Metrics(_mean_distance(own, reference), _mean_distance(reference, own), _spacing(own), _hypervolume(own))
        for own in scaled
    ]


def _non_dominated(points: Floats) -> Floats:
    # A point that several runs found counts once, and the order of the fronts leaves no trace in the last digit.
    distinct = np.unique(points, axis=0)
    return distinct[:1] if distinct.shape[1] == 1 else distinct[moocore.is_nondominated(distinct)]


def _mean_distance(origins: Floats, targets: Floats) -> float:
    from scipy.spatial import KDTree

    return float(KDTree(targets).query(origins)[0].mean())


def _spacing(points: Floats) -> float | None:
    from scipy.spatial import KDTree

    if len(points) < 3:
        return None
    # Each point's nearest neighbour is itself, so take the second.
    return float(KDTree(points).query(points, k=2, p=1)[0][:, 1].std(ddof=1))


def _hypervolume(points: Floats) -> float:
    if points.shape[1] == 1:
        return float(_HYPERVOLUME_CORNER - points.min())
    return float(moocore.hypervolume(points, ref=np.full(points.shape[1], _HYPERVOLUME_CORNER)))
