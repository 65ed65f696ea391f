import numpy as np
import pytest

from cellfront.analysis import choosing
from cellfront.model.objectives import OBJECTIVES

# makespan, energy, earliness, tardiness, cost
FRONT = np.array([[10, 40, 0, 9, 80], [20, 30, 0, 4, 60], [30, 20, 0, 4, 40], [40, 10, 0, 0, 20]], dtype=float)


def test_limits_include_their_own_value():
    assert choosing.within(FRONT, {"makespan": 30, "tardiness": 4}).tolist() == [False, True, True, False]
    assert choosing.within(FRONT, {}).all()


def test_one_weight_ranks_by_that_objective():
    assert choosing.scores(FRONT, {"makespan": 3, "energy": 0}) == pytest.approx([100, 200 / 3, 100 / 3, 0])


def test_no_weight_ranks_all_alike():
    assert choosing.scores(FRONT, {"makespan": 0}).tolist() == [100] * 4


def test_a_tiny_saving_does_not_outweigh_a_large_loss():
    values = np.array([[100, 50, 0, 0, 1000], [200, 50, 0, 0, 999]], dtype=float)
    fast, cheap = choosing.scores(values, {"makespan": 1, "cost": 10})
    assert fast > cheap


def test_balanced_is_no_extreme_even_where_the_front_bulges():
    values = np.array([[0, 10, 0, 0, 0], [5.5, 5.5, 0, 0, 0], [10, 0, 0, 0, 0]], dtype=float)
    assert choosing.balanced(values, ["makespan", "energy"]) == 1


def test_a_tie_goes_to_the_better_all_round():
    values = np.array([[30, 20, 5, 0, 40], [20, 20, 5, 0, 40], [10, 20, 5, 9, 40]], dtype=float)
    assert choosing.best_in(values, "tardiness") == 1


def test_unbeaten_drops_dominated_rows_and_repeats():
    values = np.vstack([FRONT, FRONT[0], FRONT[1] + 1])
    assert choosing.unbeaten(values, OBJECTIVES).tolist() == [True] * 4 + [False] * 2
    assert choosing.unbeaten(values, ["makespan"]).tolist() == [True] + [False] * 5


def test_constant_and_coinciding_objectives_are_named():
    assert choosing.constant_objectives(FRONT) == ["earliness"]
    assert choosing.moving_together(FRONT) == [("energy", "cost")]
    assert choosing.moving_together(FRONT[:2]) == []


def test_the_axes_show_a_trade_off_and_never_one_objective_twice():
    assert choosing.sharpest_trade_off(FRONT, ["makespan", "earliness", "cost"]) == ("makespan", "cost")
    assert choosing.sharpest_trade_off(FRONT[:1], ["cost"]) == ("cost", "makespan")
