import json

import pytest

from cellfront.errors import InputError
from cellfront.model.settings import Settings
from cellfront.model.study import Study, Sweep, parse_variants
from tests.study_support import QUICK, small_study


@pytest.mark.parametrize("name", ["S", "cdas-s", "cdas_s", " --cdas-s "])
def test_a_sweep_is_read_in_order_without_repeats(name):
    assert Sweep.parse(f"{name}=0.5, 0.25,0.50") == Sweep("cdas_s", (0.25, 0.5))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mutaton=0.1", "did you mean 'mutation'"),
        ("population", "as in population=20,40,80"),
        ("population=10.5", "sweep: population: '10.5'"),
        ("population=20,5000", "2,000 or less"),
        ("mutation=nan", "not a finite number"),
        ("s=0.3,1", "between 0 and 1"),
        ("generations=" + ",".join(map(str, range(1, 30))), "20 or fewer"),
    ],
)
def test_a_bad_sweep_names_its_mend(text, message):
    with pytest.raises(InputError, match=message):
        Sweep.parse(text)


def test_variants_keep_their_order_and_count_once():
    assert parse_variants(["CDAS", " pareto", "cdas", ""]) == ("cdas", "pareto")
    with pytest.raises(InputError, match="did you mean 'lorenz'"):
        parse_variants(["lorentz"])


def test_a_variant_that_ignores_s_is_run_once_in_its_sweep():
    study = small_study(variants=("pareto", "cdas"), sweep=Sweep("cdas_s", (0.25, 0.4)))
    assert [(arm.label, arm.setting, arm.settings.cdas_s) for arm in study.arms] == [
        ("NSGA-III", "", 0.25),
        ("C-NSGA-III, S = 0.25", "cdas-s=0.25", 0.25),
        ("C-NSGA-III, S = 0.4", "cdas-s=0.4", 0.4),
    ]


def test_seeds_count_up_from_the_first():
    study = small_study(settings=QUICK.replace(seed=7), variants=("lorenz",), runs=3)
    assert [study.settings_of(t) for t in study.trials] == [QUICK.replace(variant="lorenz", seed=s) for s in (7, 8, 9)]


def test_cells_of_one_name_get_labels_of_their_own(two_jobs):
    cells = tuple(two_jobs.replace(name=name) for name in ("a", "a (1)", "a", "b"))
    assert Study(cells, QUICK).cell_labels == ("a (2)", "a (1)", "a (3)", "b")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cells": 0}, "cells: none"),
        ({"variants": ()}, "variants: none"),
        ({"runs": 0}, "1 to 1,000"),
        ({"runs": 1000, "cells": 40}, "over the limit"),
        ({"variants": ("pareto",), "sweep": Sweep("cdas_s", (0.3,))}, "only the variant cdas"),
        ({"settings": Settings(seed=2**63 - 1)}, "seed"),
    ],
)
def test_an_impossible_study_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        small_study(**changes)


def test_a_study_survives_json():
    study = small_study(2, sweep=Sweep.parse("population=10,20"), runs=4)
    assert Study.from_dict(json.loads(json.dumps(study.to_dict()))) == study
