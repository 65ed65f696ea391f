"""Every schedule on the front, as points and as a ranked table."""

from functools import partial

import pandas as pd
import streamlit as st

from cellfront.analysis.choosing import CRITERIA, Mask, Matrix
from cellfront.analysis.shortlist import NAMES, RECOMMENDED
from cellfront.charts.fronts import PICK, front_chart
from cellfront.model.objectives import OBJECTIVES
from pages.parts.choose.controls import MEANINGS, further_criteria, objective_unit
from pages.parts.shared import display, state
from pages.parts.shared.axes import clicked
from pages.parts.shared.open_run import Candidate
from pages.parts.shared.opened import Opened

_PANEL_HEIGHT = 235


def _chart_key() -> str:
    return f"front-{st.session_state.get('front-version', 0)}"


def choose(opened: Opened, candidate: Candidate) -> None:
    state.select(opened.selecting(candidate))
    if clicked(opened, _chart_key()):
        # The chart remembers its last click, and would ignore another on the same point.
        st.session_state["front-version"] = st.session_state.get("front-version", 0) + 1


def _choose_clicked_point(opened: Opened) -> None:
    if candidate := clicked(opened, _chart_key()):
        state.select(opened.selecting(candidate))


def _choose_clicked_row(opened: Opened, ranked: list[Candidate]) -> None:
    selection = st.session_state["ranking"]["selection"]
    rows = [cell[0] for cell in selection.get("cells", ())] or selection["rows"]
    if rows and rows[0] < len(ranked):
        choose(opened, ranked[rows[0]])


def show_picks(opened: Opened, allowed: Mask, chosen: Candidate) -> None:
    picks: dict[str, tuple[str | None, str]] = {RECOMMENDED: (None, "The recommended one: the best all round.")}
    for name in ("makespan", "energy", "tardiness", "cost", *further_criteria(opened)):
        picks[NAMES[name][0]] = name, f"The lowest within your limits. {MEANINGS[name]}"
    for label, (criterion, meaning) in picks.items():
        pick = opened.pick(criterion, allowed) if allowed.any() else None
        st.button(
            label,
            type="primary" if pick and pick.key == chosen.key else "secondary",
            disabled=pick is None,
            help=meaning,
            on_click=partial(choose, opened, pick or chosen),
        )


def show_points(opened: Opened, allowed: Mask, chosen: Candidate, axes: tuple[str, str]) -> None:
    excluded = [candidate.key for candidate, good in zip(opened.candidates, allowed, strict=True) if not good]
    series, unit = opened.series(), opened.time_unit[0]
    display.chart(
        front_chart(series, *axes, unit, chosen=chosen.key, excluded=excluded, height=_PANEL_HEIGHT + 35),
        "The front; click a point to choose its schedule",
        key=_chart_key(),
        on_select=partial(_choose_clicked_point, opened),
        selection_mode=PICK,
    )


def show_ranking(opened: Opened, order: list[int], scores: Matrix, chosen: Candidate) -> None:
    ranked = [opened.candidates[row] for row in order]
    table = pd.DataFrame(opened.criteria[order], columns=list(CRITERIA))[[*OBJECTIVES, *further_criteria(opened)]]
    for name in OBJECTIVES:
        table[name] /= objective_unit(opened, name)[1]
    table.insert(0, "Score", scores[order])
    table.insert(0, "Schedule", [candidate.label for candidate in ranked])
    row = [place for place, candidate in enumerate(ranked) if candidate.key == chosen.key]
    st.session_state["ranking"] = {"selection": {"rows": row, "columns": [], "cells": []}}
    config = {
        "Score": st.column_config.NumberColumn(
            format="%.0f", help="100 for the best by your weights. At 95 a schedule is about 5% worse all round."
        ),
        **display.objective_columns(opened.time_unit[0]),
        "late_jobs": display.number_column("Jobs at risk", MEANINGS["late_jobs"]),
        "changes": st.column_config.NumberColumn("Changes", help=MEANINGS["changes"], format="%d"),
    }
    st.dataframe(
        table,
        hide_index=True,
        height=_PANEL_HEIGHT,
        column_config=config,
        key="ranking",
        on_select=partial(_choose_clicked_row, opened, ranked),
        selection_mode=["single-row", "single-cell"],
    )
