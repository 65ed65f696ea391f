import math

import numpy as np
import pytest

from cellfront.search.nsga.dominance import pareto_front, ranks, scale, transform


@pytest.mark.parametrize(
    ("variant", "before", "after"),
    [
        ("pareto", [0.6, 0.1, 0.3], [0.6, 0.1, 0.3]),
        ("lorenz", [0.6, 0.1, 0.3], [0.1, 0.4, 1.0]),
        ("lorenz-fair", [0.6, 0.1, 0.3], [0.6, 0.9, 1.0]),
        ("cdas", [0.3, 0.4], [0.7, 0.7]),
        ("cdas", [0.0, 0.0], [0.0, 0.0]),
    ],
)
def test_transforms(variant, before, after):
    assert transform(np.array([before]), variant, 0.25).tolist() == [after]


@pytest.mark.parametrize("s", [0.1, 0.35, 0.7])
def test_cdas_equals_its_sine_form(s):
    points = np.random.default_rng(1).random((20, 5))
    radius = np.linalg.norm(points, axis=1, keepdims=True)
    expected = radius * np.sin(np.arccos(points / radius) + s * math.pi) / math.sin(s * math.pi)
    assert transform(points, "cdas", s) == pytest.approx(expected)


def test_cdas_at_one_half_ranks_exactly_as_pareto():
    for seed in range(50):
        values = np.random.default_rng(seed).integers(0, 4, (40, 2 + seed % 4)).astype(float)
        assert ranks(values, "cdas", 0.5).tolist() == ranks(values, "pareto").tolist()


def test_the_two_lorenz_orders_favour_opposite_ends():
    values = np.array([[0, 100], [5, 50], [10, 0]], float)
    assert ranks(values, "pareto").tolist() == [0, 0, 0]
    assert ranks(values, "lorenz").tolist() == [0, 1, 0]
    assert ranks(values, "lorenz-fair").tolist() == [1, 0, 1]


def test_a_constant_objective_scales_to_zero():
    assert scale(np.array([[7.0, 1], [7, 3]])).tolist() == [[0, 0], [0, 1]]


def test_a_front_has_no_equal_rows_and_other_columns_break_ties():
    values = np.array([[1, 5, 9], [1, 5, 2], [2, 6, 0], [3, 1, 0]], float)
    assert pareto_front(values, [0, 1]).tolist() == [1, 3]
    assert pareto_front(values, [2]).tolist() == [2]
