"""The Choose page: narrow and rank the front, and look at each schedule on it."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from cellfront.analysis import choosing
from cellfront.charts.fronts import PICK, front_chart
from cellfront.charts.gantt import machine_gantt
from cellfront.charts.labels import amount, number, unit
from cellfront.model.objectives import OBJECTIVES
from cellfront.model.wording import count_of
from pages.parts.shared import display, results, state
from pages.parts.shared.axes import choose_axes, clicked
from pages.parts.shared.differences import least_changed, side_by_side
from pages.parts.shared.downloads import schedule_downloads
from pages.parts.shared.navigation import start_page
from pages.parts.shared.opened import Candidate, Opened
from pages.parts.shared.text import escape

PICKS = {
    "Fastest": "makespan",
    "Least energy": "energy",
    "Most punctual": "tardiness",
    "Cheapest": "cost",
}
PANEL_HEIGHT = 235


def chart_key() -> str:
    return f"front-{st.session_state.get('front-version', 0)}"


def choose(opened: Opened, candidate: Candidate) -> None:
    state.select(opened.selecting(candidate))
    if clicked(opened, chart_key()):
        # The chart remembers its last click, and would ignore another on the same point.
        st.session_state["front-version"] = st.session_state.get("front-version", 0) + 1


def choose_clicked_point(opened: Opened) -> None:
    if candidate := clicked(opened, chart_key()):
        state.select(opened.selecting(candidate))


def choose_clicked_row(opened: Opened, ranked: list[Candidate]) -> None:
    selection = st.session_state["ranking"]["selection"]
    rows = [cell[0] for cell in selection.get("cells", ())] or selection["rows"]
    if rows and rows[0] < len(ranked):
        choose(opened, ranked[rows[0]])


def follow_ranking() -> None:
    st.session_state["follow-ranking"] = True


def ask_limits(opened: Opened) -> dict[str, float]:
    limits = {}
    with st.popover("Limits", icon=":material/filter_alt:"):
        for name, column in zip(OBJECTIVES, opened.values[opened.unbeaten].T, strict=True):
            limit = st.number_input(
                f"{name.capitalize()} at most ({unit(name, opened.cell.time_unit)})",
                min_value=0.0,
                value=None,
                step=1.0,
                format="%g",
                placeholder=f"{number(column.min())} to {number(column.max())}",
                key=f"limit-{name}-{opened.runs[0].run_id}",
                help=f"{display.MEANINGS[name]} Schedules over the limit are set aside.",
                on_change=follow_ranking,
                persist_state="session",
            )
            if limit is not None:
                # A limit copied from the table, which rounds, must let that row through.
                limits[name] = limit + 0.005 * (limit > 0)
    return limits


def ask_weights(opened: Opened) -> dict[str, float]:
    with st.popover("Weights", icon=":material/tune:"):
        return {
            name: st.slider(
                f"Weight of {name}",
                0,
                10,
                choosing.USUAL_WEIGHTS[name] * (name in opened.objectives),
                key=f"weight-{name}-{opened.runs[0].run_id}",
                help=f"{display.MEANINGS[name]} At 0 it does not count in the score.",
                on_change=follow_ranking,
                persist_state="session",
            )
            for name in OBJECTIVES
        }


def show_picks(opened: Opened, allowed: choosing.Mask, chosen: Candidate) -> None:
    def button(label: str, meaning: str, find: Callable[[], Candidate]) -> None:
        pick = find() if allowed.any() else None
        st.button(
            label,
            type="primary" if pick and pick.key == chosen.key else "secondary",
            disabled=pick is None,
            help=meaning,
            on_click=partial(choose, opened, pick or chosen),
        )

    meaning = "The nearest to being best in everything. Lateness counts most and earliness least."
    button("Balanced", meaning, partial(opened.pick, None, allowed))
    for label, objective in PICKS.items():
        button(label, f"The lowest {objective} within your limits.", partial(opened.pick, objective, allowed))
    if parent := results.parent_of(chosen):
        meaning = "The fewest operations moved against the old plan."
        button("Fewest changes", meaning, partial(least_changed, opened, parent, allowed))


def show_ranking(opened: Opened, ranked: list[Candidate], scores: list[float], chosen: Candidate) -> None:
    table = pd.DataFrame([candidate.objectives for candidate in ranked], columns=list(OBJECTIVES))
    table.insert(0, "Score", scores)
    table.insert(0, "Schedule", [candidate.label for candidate in ranked])
    row = [place for place, candidate in enumerate(ranked) if candidate.key == chosen.key]
    st.session_state["ranking"] = {"selection": {"rows": row, "columns": [], "cells": []}}
    score = st.column_config.NumberColumn(
        format="%.0f", help="How near it is, by your weights, to 100: best in everything."
    )
    st.dataframe(
        table,
        hide_index=True,
        height=PANEL_HEIGHT,
        column_config={"Score": score, **display.objective_columns(opened.cell.time_unit)},
        key="ranking",
        on_select=partial(choose_clicked_row, opened, ranked),
        selection_mode=["single-row", "single-cell"],
    )


def show_chosen(opened: Opened, chosen: Candidate) -> None:
    cell, schedule = opened.cell, chosen.schedule()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(escape(chosen.label), anchor=False, width="content")
        facts = [amount(name, getattr(chosen.objectives, name), cell.time_unit) for name in OBJECTIVES]
        st.markdown(f"{facts[0]} · {facts[1]} · {results.late_words(chosen)} · cost {facts[4]}", width="stretch")
        schedule_downloads(chosen)
        if st.button("Open in full", type="primary", icon=":material/view_timeline:"):
            state.open_run("schedule", *opened.selecting(chosen))
    look = display.usual_look(cell, schedule, height=330)
    display.chart(machine_gantt(cell, schedule, look), "The chosen schedule's Gantt chart")
    st.caption(f"{display.gantt_key(cell, schedule, look)} {display.ZOOM_HINT}")


start_page()
opened = results.require_results("Choose", "then choose here among the schedules found.")
with st.container(horizontal=True, vertical_alignment="center"):
    st.title("Choose", anchor=False, width="content")
    picks = st.container(horizontal=True, gap="xsmall", width="stretch")
    limits, weights = ask_limits(opened), ask_weights(opened)
    with st.popover("Axes", icon=":material/scatter_plot:"):
        x, y = choose_axes(opened)

allowed = opened.unbeaten & choosing.within(opened.values, limits)
scores = np.zeros(len(allowed))
scores[opened.unbeaten] = choosing.scores(opened.values[opened.unbeaten], weights)
order = [row for row in np.argsort(-scores, kind="stable") if allowed[row]]
ranked = [opened.candidates[row] for row in order]
chosen = opened.chosen
if st.session_state.pop("follow-ranking", False) and ranked:
    choose(opened, chosen := ranked[0])
state.select(opened.selecting(chosen))
with picks:
    show_picks(opened, allowed, chosen)

left, right = st.columns([2, 3])
with left:
    excluded = [candidate.key for candidate, good in zip(opened.candidates, allowed, strict=True) if not good]
    series = [run.series() for run in opened.with_results]
    display.chart(
        front_chart(
            series, x, y, opened.cell.time_unit, chosen=chosen.key, excluded=excluded, height=PANEL_HEIGHT + 35
        ),
        "The front; click a point to choose its schedule",
        key=chart_key(),
        on_select=partial(choose_clicked_point, opened),
        selection_mode=PICK,
    )
with right, st.container(gap="xsmall"):
    total = count_of(int(opened.unbeaten.sum()), "schedule")
    tally = f"{len(ranked):,} of {total} within your limits" if limits else total
    st.caption(
        f"{results.describe(opened)} · {tally}. Click a point or a row.",
        help=("A faded point is over a limit, or beaten or equalled by another variant's schedule."),
    )
    if ranked:
        show_ranking(opened, ranked, [scores[row] for row in order], chosen)
    else:
        st.warning("No schedule is within all of these limits. Loosen one under **Limits**.")
show_chosen(opened, chosen)
side_by_side(opened, chosen, ranked)
