"""The Compare page: the variants' fronts side by side."""

import numpy as np
import streamlit as st

from cellfront.analysis import choosing
from cellfront.analysis.metrics import compare_fronts
from cellfront.charts.fronts import PICK, convergence_chart, front_chart, parallel_chart
from cellfront.charts.labels import reading
from cellfront.model.settings import VARIANT_LABELS
from pages.parts.shared import display, results, state
from pages.parts.shared.axes import choose_axes, clicked
from pages.parts.shared.navigation import page_path, start_page
from pages.parts.shared.opened import Opened
from pages.parts.shared.rules import PICTURE_WORDS, RULE_WORDS, rule_picture
from pages.parts.shared.text import escape

READINGS = {
    "GD": "Lower is better: how far its schedules lie from the best that any run here found.",
    "IGD": "Lower is better: how far those best schedules lie from it, so what it missed counts too.",
    "Spacing": "Lower is better: how unevenly its schedules are spread. It needs three of them.",
    "Hypervolume": "Higher is better: how much of the space it beats. The best single summary.",
}
LUCK = (
    "Each variant is a random search of its own, so the differences at one seed are partly luck. "
    "A study repeats the runs and tests what differs."
)


def relations(opened: Opened) -> list[str]:
    if len(np.unique(opened.values, axis=0)) == 1:
        return ["There is one best schedule here, and so nothing to trade."]
    first = opened.candidates[0].objectives
    notes = [
        f"**{name.capitalize()}** is constant: {reading(opened.cell, name, getattr(first, name))} in every schedule."
        for name in choosing.constant_objectives(opened.values)
    ]
    notes += [
        f"**{one.capitalize()}** and **{other}** move together: what is good for one is good for the other."
        for one, other in choosing.moving_together(opened.values)
    ]
    if len({run.settings.objectives for run in opened.with_results}) > 1:
        notes.append(f"These runs had different objectives, and are judged on {', '.join(opened.objectives)}.")
    return notes


def show_fronts(opened: Opened) -> None:
    series, unit = opened.series(), opened.time_unit[0]
    left, right = st.columns(2, gap="large")
    with left:
        with st.container(horizontal=True):
            x, y = choose_axes(opened)
        figure = front_chart(series, x, y, unit, height=330)
        display.chart(figure, "The fronts on two objectives", key="fronts", on_select="rerun", selection_mode=PICK)
        st.caption("Each point is a schedule; towards the lower left is better. Click one to open it.")
    with right:
        # Above the chart, whose toolbar would otherwise cover the button.
        st.caption("Each line is a schedule; lower is better. Lines that cross show a trade-off.")
        display.chart(parallel_chart(series, unit, height=408), "The fronts on all five objectives")
    if candidate := clicked(opened, "fronts"):
        state.open_run("schedule", *opened.selecting(candidate))


def show_metrics(opened: Opened) -> None:
    runs, columns = opened.with_results, choosing.columns_of(opened.objectives)
    fronts = [np.array([point.objectives for point in run.front]) for run in runs]
    # A schedule that is on a front only for its low risk or few changes says nothing about the variant.
    metrics = compare_fronts([front[choosing.unbeaten(front, opened.objectives)][:, columns] for front in fronts])
    unbeaten = choosing.unbeaten(opened.values, opened.objectives)
    kept = [candidate.run.run_id for candidate, good in zip(opened.candidates, unbeaten, strict=True) if good]
    st.subheader("Which variant serves this cell", anchor=False)
    volumes = [own.hypervolume for own in metrics]
    if len(runs) == 1:
        st.markdown("One front alone is its own yardstick. Run several variants, or pick runs in the history.")
    elif max(volumes) - min(volumes) < 1e-9:
        st.markdown("By hypervolume they are level.")
    else:
        leaders = [run.label for run, volume in zip(runs, volumes, strict=True) if max(volumes) - volume < 1e-9]
        st.markdown(f"Highest hypervolume: **{escape(' and '.join(leaders))}**.")
    if len(runs) > 1:
        with display.row():
            st.markdown(LUCK, width="stretch")
            st.page_link(page_path("study"), label="Compare them in a study", icon=":material/science:")
    rows = [
        {"Variant": run.label, "Schedules": len(run.front), "Unbeaten": kept.count(run.run_id)}
        | dict(zip(READINGS, own, strict=True))
        for run, own in zip(runs, metrics, strict=True)
    ]
    config = {name: st.column_config.NumberColumn(format="%.4f", help=words) for name, words in READINGS.items()}
    config["Unbeaten"] = st.column_config.NumberColumn(
        help="Schedules that no other here beats. Equal ones count once."
    )
    display.table(rows, column_config=config)
    for column, (name, words) in zip(st.columns(4), READINGS.items(), strict=True):
        column.caption(f"**{name}.** {words}")
    st.caption("All four use objectives scaled from 0 to 1 over these runs, so they have no unit and hold only here.")


def show_convergence(opened: Opened) -> None:
    st.subheader("How the searches went", anchor=False)
    series = opened.series(with_progress=True)
    improved = [
        name
        for name in opened.objectives
        if any(getattr(run.progress[0].best, name) != getattr(run.progress[-1].best, name) for run in series)
    ]
    with st.container(horizontal=True, gap="large"):
        objective = st.segmented_control(
            "Objective",
            opened.objectives,
            default=(improved or opened.objectives)[0],
            required=True,
            format_func=str.capitalize,
            help="Its best value so far. A curve that is still falling at the end would gain from a longer run.",
        )
        against = st.segmented_control(
            "Against", ["Generation", "Time"], default="Generation", required=True, help="What runs along the bottom."
        )
    figure = convergence_chart(series, objective, opened.time_unit[0], by_time=against == "Time")
    display.chart(figure, "Convergence curves")


def show_rules(opened: Opened) -> None:
    st.subheader("What each rule counts as beaten", anchor=False)
    st.caption(PICTURE_WORDS)
    settings = [run.settings for run in opened.with_results]
    with st.container(horizontal=True, gap="large"):
        for variant, s in dict.fromkeys(
            (own.variant, own.cdas_s if own.variant == "cdas" else 0.5) for own in settings
        ):
            with st.container(width=230, gap="xsmall"):
                st.markdown(f"**{VARIANT_LABELS[variant]}**" + f", S = {s:g}" * (variant == "cdas"))
                rule_picture(variant, s)
                st.caption(RULE_WORDS[variant])


start_page()
opened = results.require_results("Compare", "then this page shows the variants side by side.")
with display.row():
    st.title("Compare", anchor=False, width="content")
    st.markdown(results.describe(opened), width="stretch")
    if st.button("Choose a schedule", type="primary", icon=":material/ads_click:"):
        state.open_run("choose", *opened.selection)
show_fronts(opened)
if notes := relations(opened):
    st.info("  \n".join(notes), icon=":material/lightbulb:")
show_metrics(opened)
show_convergence(opened)
show_rules(opened)
