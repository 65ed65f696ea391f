import pytest

from cellfront import InputError, Settings


def test_limits_are_read_from_text_in_the_order_of_the_objectives():
    settings = Settings.from_dict({"at_most": " Tardiness = 0, makespan=140.5,"})
    assert list(settings.at_most.items()) == [("makespan", 140.5), ("tardiness", 0)]
    assert Settings.from_dict(settings.model_dump(mode="json")) == settings


def test_settings_can_still_be_keys():
    limited = Settings(at_most={"makespan": 140, "cost": 9})
    assert len({Settings(), Settings(), limited, Settings(at_most="cost=9,makespan=140")}) == 2


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"at_most": "makspan=140"}, "did you mean 'makespan'"),
        ({"at_most": "makespan"}, "as in makespan=140"),
        ({"at_most": "makespan<=140"}, "write limits as in"),
        ({"at_most": "energy=52,5"}, "write limits as in"),
        ({"at_most": "cost=-1"}, "0 or more"),
        ({"at_most": "cost=nan"}, "no limit for cost"),
        ({"at_most": "cost=1,cost=2"}, "two limits"),
        ({"spread": 10}, "write 0.1"),
        ({"spread": -0.1}, "between 0 and"),
        ({"spread": float("nan")}, "between 0 and"),
    ],
)
def test_a_bad_limit_or_spread_names_the_mend(given, words):
    with pytest.raises(InputError, match=words):
        Settings.from_dict(given)
