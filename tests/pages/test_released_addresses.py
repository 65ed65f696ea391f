"""Bookmarks of Cellfront 0.1.0, on the history that it stored."""

from urllib.parse import parse_qsl

import pytest
import streamlit as st

from tests.history.test_versions import install
from tests.pages.driving import visit, words

PLAN, REPLAN, OTHER, CELL, STUDY = "re583e3f588", "ra978fb9ba0", "r70847f0b6f", "b575447432773d14", "s5d7772790b70"


def test_every_page_keeps_its_path(monkeypatch):
    navigation, paths = st.navigation, {}

    def note(pages, **options):
        paths.update({page.url_path: page.title for page in pages})
        return navigation(pages, **options)

    monkeypatch.setattr(st, "navigation", note)
    visit("history")
    released = ("cell", "run", "compare", "choose", "schedule", "replan", "study", "history")
    assert {"": "Cell", **{path: path.capitalize() for path in released}}.items() <= paths.items()


@pytest.mark.parametrize(
    ("page", "query", "shown"),
    [
        ("cell", f"cell={CELL}", "two-jobs"),
        ("run", f"run={PLAN}&cell={CELL}", "14 schedules to choose from"),
        ("compare", f"run={PLAN}&with={OTHER}", "partly luck"),
        ("choose", f"run={REPLAN}&schedule=S2", "replanned at"),
        ("schedule", f"run={PLAN}&schedule=S2", "two-jobs"),
        ("replan", f"run={PLAN}&schedule=S2", "two-jobs"),
        ("study", f"study={STUDY}", "Made by Cellfront 0.1.0"),
        ("history", "", "3 of 3 runs"),
    ],
)
def test_an_address_opens_what_it_named(home, page, query, shown):
    install(1, home)
    asked = dict(parse_qsl(query))
    app = visit(page, **asked)
    assert shown in words(app)
    # The history's newest run did fail.
    assert [error.value for error in app.error if not error.value.startswith("**Failed.**")] == []
    assert {key: "".join(app.query_params[key]) for key in asked} == asked
