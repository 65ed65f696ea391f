import numpy as np

from cellfront.analysis.shortlist import shortlist
from cellfront.model.objectives import OBJECTIVES


def listed(*rows, objectives=OBJECTIVES, without=()):
    """A row is makespan, energy, earliness, tardiness, cost, late jobs and changes."""
    among = np.array([row not in without for row in range(len(rows))])
    return [choice[:2] for choice in shortlist(np.array(rows, dtype=float), objectives, among)]


GOOD = [100, 50, 90, 0, 400, 0.5, 0]


def test_each_is_named_for_what_it_is_good_at_and_near_twins_are_left_out():
    twin, safe, fast = [99.5, 50, 90, 0, 403, 0.5, 0], [115, 50, 90, 0, 400, 0, 0], [90, 50, 90, 5, 400, 1, 0]
    cheap, absurd = [110, 50, 90, 0, 380, 0.5, 0], [900, 50, 90, 5000, 370, 8, 0]
    assert listed(GOOD, twin, safe, fast, cheap, absurd) == [
        (0, "Balanced"),
        (2, "Safest"),
        (3, "Fastest"),
        (4, "Cheaper"),
    ]
    assert listed(GOOD, twin, safe, fast, without=[0, 1, 3]) == [(2, "Balanced")]


def test_a_saving_is_offered_at_its_best_price_before_its_extreme():
    rows = [[100 + 10 * n, 50 - n, 0, 0, 400, 0, 0] for n in range(5)]
    assert listed(*rows, objectives=["makespan", "energy"]) == [
        (0, "Balanced"),
        (2, "Less energy"),
        (4, "Least energy"),
    ]


def test_a_front_with_two_ends_also_offers_its_middle():
    rows = [[100 - 2 * n, 50, 0, 2 * n, 400, 0, 0] for n in range(5)]
    assert listed(*rows, objectives=["makespan", "tardiness"]) == [(0, "Balanced"), (1, "In between"), (4, "Fastest")]


def test_a_replan_shows_what_starting_afresh_or_changing_nothing_would_give():
    assert listed(GOOD, [96, 50, 90, 0, 400, 0.5, 17]) == [(0, "Balanced"), (1, "Planned afresh")]
    assert listed([100, 50, 90, 30, 400, 2, 0], [*GOOD[:-1], 3]) == [(1, "Balanced"), (0, "Fewest changes")]
    ruined, mended = [300, 50, 90, 900, 400, 8, 0], [110, 50, 90, 0, 400, 0.5, 3]
    assert listed(ruined, mended, [*GOOD[:-1], 4])[::2] == [(2, "Balanced"), (0, "Fewest changes")]


def test_no_two_cards_have_the_same_name():
    ends_earliness_tardiness = [(60, 200, 0), (66, 140, 0), (200, 50, 0), (200, 0, 500)]
    found = listed(*([end, 30, early, late, 150, 0, 0] for end, early, late in ends_earliness_tardiness))
    assert [name for _, name in found].count("Less early") == 1
