import pytest

from pages.parts.shared.text import escape, file_name


def test_markup_is_escaped_and_other_text_left_alone():
    assert escape("[a](b) *x*") == r"\[a\]\(b\) \*x\*"
    assert escape("车床 1") == "车床 1"
    assert escape("07:30:15 --out").replace("\\", "") == "07:30:15 --out"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("../a/b\\c:d", "a-b-c-d-S1.csv"),
        ("车床 1", "车床-1-S1.csv"),
        ("<>", "S1.csv"),
        ("x" * 200, "x" * 40 + "-S1.csv"),
    ],
)
def test_file_names_are_safe(name, expected):
    assert file_name(name, "S1", suffix="csv") == expected
