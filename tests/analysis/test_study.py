from math import sqrt
from statistics import mean, stdev

import numpy as np
import pytest

from cellfront.analysis.study import analyse
from cellfront.model.study import Sweep, Trial
from tests.study_support import QUICK, invented_runs, run_with, small_study


def ours(study, *handicap):
    return analyse(study, invented_runs(study, *handicap)).findings[0]


def test_the_readings_differ_in_front_and_pool():
    study = small_study(variants=("pareto", "cdas"), runs=2)
    runs = {
        Trial(0, 0, 1): run_with((0, 0)),
        Trial(0, 1, 1): run_with((4, 4)),
        Trial(0, 0, 2): run_with((2, 2)),
        Trial(0, 1, 2): run_with((1, 1), (0, 4), first_rank=1),
    }
    pooled, by_seed = (own.scores[Trial(0, 1, 2)] for own in analyse(study, runs, both_readings=True).findings)
    assert (pooled["gd"], pooled["front_size"]) == pytest.approx(((sqrt(2) / 4 + 1) / 2, 2))
    assert (by_seed["gd"], by_seed["front_size"]) == (0, 1)


def test_only_optimised_objectives_count():
    study = small_study(settings=QUICK.replace(objectives="energy"), variants=("pareto", "cdas"), runs=1)
    scores = analyse(study, {Trial(0, 0, 1): run_with((1, 9)), Trial(0, 1, 1): run_with((9, 1))}).findings[0].scores
    assert [own["gd"] for own in scores.values()] == [1, 0]


def test_summaries_mark_the_lowest_distance_and_the_highest_volume():
    found = ours(small_study(runs=5))
    values = [own["igd"] for trial, own in found.scores.items() if trial.arm == 1]
    assert found.summaries["igd", 0, 1][:5] == pytest.approx((5, mean(values), stdev(values), min(values), max(values)))
    for metric in ("gd", "igd", "hypervolume"):
        assert ["mean" in found.summaries[metric, 0, arm].best for arm in range(3)] == [True, False, False]


def test_a_clear_winner_is_named():
    found = ours(small_study(runs=5), lambda trial: 2 - trial.arm)
    assert found.verdict == "On GD, IGD and hypervolume, C-NSGA-III is clearly best; no clear difference in spacing."
    assert found.best_arm == 2
    assert found.advice == "C-NSGA-III has the highest mean hypervolume, and is clearly ahead of the rest."


def test_two_that_lead_together_are_both_named():
    found = ours(small_study(runs=5), lambda trial: trial.arm == 0)
    assert "L-NSGA-III and C-NSGA-III are clearly better than NSGA-III;" in found.verdict


def test_equal_variants_get_no_winner():
    found = ours(small_study(3), lambda trial: 0)
    assert found.verdict == "No clear difference in GD, IGD, spacing or hypervolume."
    assert "no clear difference" in found.advice


def test_an_algorithm_seldom_differs_clearly_from_itself_under_either_reading():
    study, rng = small_study(variants=("pareto", "cdas"), runs=10), np.random.default_rng(1)

    def random_run():
        along, out = np.sort(rng.random(rng.integers(1, 5))), rng.random()
        return run_with(*((x + out, 1 - x + out) for x in along))

    alarms = {"ours": [], "paper": []}
    for _ in range(200):
        runs = {trial: random_run() for trial in study.trials}
        for found in analyse(study, runs, both_readings=True).findings:
            alarms[found.reading] += [found.tests[metric, 0][0].clear for metric in ("gd", "igd", "hypervolume")]
    assert [mean(own) for own in alarms.values()] == pytest.approx([0.05, 0.05], abs=0.03)


def test_the_papers_reading_finds_a_lead_that_holds_at_every_seed():
    study = small_study(runs=7)
    assert "NSGA-III is clearly best" in analyse(study, invented_runs(study), both_readings=True).findings[1].verdict


def test_runs_of_different_versions_are_not_pooled_silently():
    study = small_study(runs=1)
    runs = invented_runs(study)
    assert analyse(study, runs).notes == ()
    runs[Trial(0, 0, 1)] = runs[Trial(0, 0, 1)]._replace(versions={"cellfront": "2"})
    [note] = analyse(study, runs).notes
    assert "different versions of the search: 2 runs by Cellfront 1 and 1 run by Cellfront 2" in note


def test_too_few_runs_are_called_that():
    assert ours(small_study(runs=2)).verdict.endswith("needs at least 5 runs each, not 2.")


def test_cells_that_disagree_give_no_winner():
    verdict = ours(small_study(2, runs=5), lambda trial: trial.arm if trial.cell else -trial.arm).verdict
    assert verdict.startswith("No clear difference in GD, IGD or hypervolume across the cells, though some cells")


def test_many_cells_show_what_few_runs_cannot():
    found = ours(small_study(8, runs=1))
    assert found.across["hypervolume"].mean_ranks == (1, 2, 3)
    assert "NSGA-III is clearly best" in found.verdict


def test_a_study_cut_short_says_so_and_pools_only_whole_seeds_for_the_paper():
    study = small_study(2, runs=2)
    report = analyse(study, dict(list(invented_runs(study).items())[:4]), both_readings=True)
    assert [len(own.scores) for own in report.findings] == [4, 3]
    assert report.notes == ("Only 4 of the 12 runs are done, and the figures cover those alone.",)


def test_claims_follow_what_was_measured():
    study = small_study(10, runs=5, paper=True)
    # CDAS is ahead of NSGA-III everywhere, and Lorenz in eight cells.
    runs = invented_runs(study, lambda trial: (1, 0.5 if trial.cell < 8 else 2, 0)[trial.arm])
    claims = {c.text: c[1:] for c in analyse(study, runs).claims if c.reading == "ours"}
    assert claims["C-NSGA-III has a lower mean GD than NSGA-III"] == (
        "10 of 10",
        "ours",
        "10 of 10 (10 clear)",
        "holds",
    )
    assert claims["L-NSGA-III has a lower mean GD than NSGA-III"][2:] == ("8 of 10 (8 clear)", "does not hold")
    assert claims["L-NSGA-III has a higher mean IGD than NSGA-III"][2:] == ("2 of 10 (2 clear)", "does not hold")


def test_a_claim_without_values_cannot_be_told():
    study = small_study(2, runs=1, paper=True)
    claims = analyse(study, dict.fromkeys(study.trials, run_with((1, 1)))).claims
    assert {claim.outcome for claim in claims if "Spacing" in claim.text} == {"cannot be told"}


@pytest.mark.parametrize(
    ("best", "expected"), [(0, ("place 1 of 2", "holds")), (1, ("place 2 of 2 (first: 0.4)", "does not hold"))]
)
def test_the_claim_on_s(best, expected):
    study = small_study(7, variants=("cdas",), runs=1, sweep=Sweep("cdas_s", (0.25, 0.4)), paper=True)
    assert analyse(study, invented_runs(study, lambda trial: trial.arm != best)).claims[0][3:] == expected
