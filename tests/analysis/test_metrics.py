from math import sqrt
from statistics import stdev

import moocore
import numpy as np
import pytest
from pymoo.indicators.gd import GD
from pymoo.indicators.hv import HV
from pymoo.indicators.igd import IGD
from pymoo.indicators.spacing import SpacingIndicator

from cellfront.analysis.metrics import Metrics, compare_fronts


def test_tiny_fronts_give_the_values_worked_out_on_paper():
    # Scaled: (0, 1), (0.25, 0.5), (1, 0), which is the reference, and (0.25, 1), (1, 0.5).
    good, poor = compare_fronts([[[10, 300], [12, 200], [18, 100]], [[12, 300], [18, 200]]])
    assert good == pytest.approx((0, 0, stdev([0.75, 0.75, 1.25]), 0.25 * 0.1 + 0.75 * 0.6 + 0.1 * 1.1))
    assert poor.gd == pytest.approx((0.25 + 0.5) / 2)
    assert poor.igd == pytest.approx((0.25 + 0.5 + 0.5) / 3)
    assert poor.hypervolume == pytest.approx(0.75 * 0.1 + 0.1 * 0.6)
    assert poor.spacing is None


def test_a_point_that_several_runs_found_counts_once_in_the_reference():
    *_, last = compare_fronts([[[0, 1]], [[0, 1]], [[0, 1]], [[1, 0]]])
    assert last.igd == pytest.approx(sqrt(2) / 2)


def test_an_objective_that_does_not_vary_does_not_count():
    fronts = [np.array([[0, 4], [1, 2], [3, 0]]), np.array([[2, 5]])]
    assert compare_fronts([np.insert(front, 1, 7, axis=1) for front in fronts]) == compare_fronts(fronts)


def test_one_objective():
    assert compare_fronts([[[28]], [[32]]]) == [Metrics(0, 0, None, 1.1), pytest.approx((1, 1, None, 0.1))]


def test_fronts_of_one_and_the_same_point_tie():
    assert compare_fronts([[[3, 4]], [[3, 4]]]) == [Metrics(0, 0, None, 1)] * 2


def test_an_empty_front_is_refused():
    with pytest.raises(ValueError, match="at least one row"):
        compare_fronts([np.empty((0, 2)), [[1, 2]]])


@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_metrics_agree_with_pymoo_and_moocore(objectives):
    rng = np.random.default_rng(objectives)
    fronts = [moocore.filter_dominated(rng.random((80, objectives))) * 10.0 ** np.arange(objectives) for _ in range(4)]
    pool = np.vstack(fronts)
    scaled = [(front - pool.min(axis=0)) / np.ptp(pool, axis=0) for front in fronts]
    reference = moocore.filter_dominated(np.vstack(scaled))
    for own, found in zip(scaled, compare_fronts(fronts), strict=True):
        assert found.gd == pytest.approx(GD(reference)(own))
        assert found.igd == pytest.approx(IGD(reference)(own))
        assert found.igd == pytest.approx(moocore.igd(own, reference))
        assert found.hypervolume == pytest.approx(HV(np.full(objectives, 1.1))(own))
        if len(own) > 2:
            # pymoo divides by n where Schott divides by n - 1.
            assert found.spacing == pytest.approx(SpacingIndicator()(own) * sqrt(len(own) / (len(own) - 1)))
