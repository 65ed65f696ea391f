"""Setting up a new study."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from cellfront.errors import HistoryError, InputError
from cellfront.files.reading import read_path
from cellfront.history import History
from cellfront.model.generator import paper_cells
from cellfront.model.instance import Instance
from cellfront.model.limits import MAX_POPULATION
from cellfront.model.objectives import OBJECTIVES
from cellfront.model.settings import PAPER_VARIANTS, VARIANT_LABELS, Settings
from cellfront.model.study import DEFAULT_RUNS, MAX_RUNS, SWEEPABLE, Study, Sweep, default_variants
from cellfront.model.wording import count_of
from cellfront.resources import sample_paths
from pages.parts.shared import state
from pages.parts.shared.problems import show_error
from pages.parts.shared.text import escape
from pages.parts.study.control import scheduler_field, start

_KINDS = ("Compare variants", "Tune a setting")
_PRESETS = {"strong": "Strong", "paper": "As in the paper"}
_USUAL_VALUES = {
    "cdas_s": "0.25, 0.3, 0.4, 0.5",
    "crossover": "0.4, 0.7, 1",
    "mutation": "0.1, 0.3, 0.5, 0.8",
    "population": "20, 40, 80",
    "generations": "25, 50, 100",
}
_HELP = {
    "kind": "Compare the variants' rules, or try several values of one setting.",
    "cells": "The current cell, your saved cells and the samples. Upload or edit a cell on the Cell page.",
    "variants": "Each has its own rule for which schedule is better.",
    "swept": "The setting that changes from run to run.",
    "values": "Separate them with commas, and write decimals with a point.",
    "variant": "The variant to tune. Only C-NSGA-III uses S.",
    "preset": "Strong takes seconds a run. The paper's plain search takes a fraction of one and finds worse schedules.",
    "runs": "For each cell and each variant or value. With fewer than five a test rarely shows anything.",
    "generations": "Left empty: 50 as in the paper, or to suit each cell if strong.",
    "time-limit": "With a time limit the results depend on the computer and its load.",
    "objectives": "The search trades these against each other, and the metrics cover these alone.",
    "population": "How many schedules the search works on at once.",
    "crossover": "How often a new schedule mixes two earlier ones.",
    "mutation": "How often a new schedule also gets a small random change.",
    "cdas_s": "At 0.5 it is the plain Pareto rule. Down to 0.25, a smaller S is choosier.",
    "seed": "The runs' seeds count up from this one.",
}


def study_form(history: History) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(
            "**One run says little about a random search.** A study repeats it and says what really differs.  \n"
            "The paper's experiment is ten cell sizes × three variants × ten runs, and takes about a minute.",
            width="stretch",
        )
        paper = st.button("Run the paper's experiment", icon=":material/science:")
    planned = None
    try:
        planned = _own_study(history)
    except InputError as error:
        show_error(InputError(*(problem[0].upper() + problem[1:] for problem in error.problems)))
    for caution in planned.cautions if planned else ():
        st.warning(escape(caution))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        clicked = st.button("Start the study", type="primary", icon=":material/play_arrow:", disabled=not planned)
        size = f"{count_of(planned.size, 'run')} in all. Any that the history has are not repeated." if planned else ""
        st.caption(size, width="stretch")
        scheduler = scheduler_field()
    if paper:
        start(history, Study(tuple(paper_cells()), Settings(preset="paper"), paper=True), scheduler)
    if clicked and planned:
        start(history, planned, scheduler)


def _kept(name: str, variation: object = "") -> dict[str, Any]:
    """A widget's help, and the key under which its value outlasts a visit to a study or another page."""
    return {"help": _HELP[name], "key": f"study-{name}{variation}", "persist_state": "session"}


def _own_study(history: History) -> Study:
    left, right = st.columns(2, gap="large")
    with left:
        kind = st.segmented_control("Your own study", _KINDS, default=_KINDS[0], required=True, **_kept("kind"))
        sources = _cell_sources(history)
        chosen = st.multiselect(
            "Cells",
            list(sources),
            default=["current"],
            format_func=lambda key: sources[key][0],
            **_kept("cells"),
        )
        swept, values, variants = _sweep_fields() if kind == _KINDS[1] else (None, "", _variants_field())
    with right:
        runs, shared = _budget_fields()
    with st.expander("Fine-tuning: population, crossover, mutation, S and first seed"):
        shared |= _tuning_fields(swept)
    cells: list[Instance] = []
    for cell in (sources[key][1]() for key in chosen):
        cells += [] if cell in cells else [cell]
    sweep = Sweep.parse(f"{swept}={values}") if swept else None
    return Study(tuple(cells), Settings.from_dict(shared), tuple(variants), runs, sweep)


def _cell_sources(history: History) -> dict[str, tuple[str, Callable[[], Instance]]]:
    """Each choice's label, and how to get its cell."""
    current = state.current_cell()
    sources: dict[str, tuple[str, Callable[[], Instance]]] = {"current": (f"{current.name} (current)", lambda: current)}
    with suppress(HistoryError):
        for saved in history.saved_cells():
            label = f"{saved.name} (saved, version {saved.version})"
            sources[label] = label, partial(history.instance, saved.instance_id)
    return sources | {path.name: (f"{path.stem} (sample)", partial(_sample, path)) for path in sample_paths()}


def _sample(path: Path) -> Instance:
    return read_path(path).instance


def _variants_field() -> list[Any]:
    return st.pills(
        "Variants",
        [*PAPER_VARIANTS, "lorenz-fair"],
        selection_mode="multi",
        default=list(PAPER_VARIANTS),
        format_func=VARIANT_LABELS.__getitem__,
        **_kept("variants"),
    )


def _sweep_fields() -> tuple[str, str, list[Any]]:
    first, second, third = st.columns([3, 4, 3])
    name = first.selectbox(
        "Setting", list(SWEEPABLE), format_func=lambda name: SWEEPABLE[name].capitalize(), **_kept("swept")
    )
    values = second.text_input("Values to try", _USUAL_VALUES[name], **_kept("values", name))
    only_one = name == "cdas_s"
    variant = third.selectbox(
        "Variant",
        list(default_variants(Sweep(name, ())) if only_one else VARIANT_LABELS),
        format_func=VARIANT_LABELS.__getitem__,
        disabled=only_one,
        **_kept("variant", only_one),
    )
    return name, values, [variant]


def _budget_fields() -> tuple[int, dict[str, Any]]:
    preset = st.segmented_control(
        "Preset",
        list(_PRESETS),
        default="strong",
        required=True,
        format_func=_PRESETS.__getitem__,
        **_kept("preset"),
    )
    first, second, third = st.columns(3)
    runs = first.number_input("Runs of each", 1, MAX_RUNS, DEFAULT_RUNS, **_kept("runs"))
    generations = second.number_input("Generations", 1, 10**9, None, 10, placeholder="Usual", **_kept("generations"))
    seconds = third.number_input(
        "Time limit a run (s)", 0.1, None, None, 1.0, "%g", placeholder="None", **_kept("time-limit")
    )
    objectives = st.pills(
        "What matters",
        OBJECTIVES,
        selection_mode="multi",
        default=list(OBJECTIVES),
        format_func=str.capitalize,
        **_kept("objectives"),
    )
    return runs, {"preset": preset, "generations": generations, "time_limit": seconds, "objectives": objectives}


def _tuning_fields(swept: str | None) -> dict[str, Any]:
    usual = Settings()
    fields: dict[str, tuple[str, Any, Any, Any]] = {
        "population": ("Population", 2, MAX_POPULATION, 10),
        "crossover": ("Crossover probability", 0.0, 1.0, 0.1),
        "mutation": ("Mutation probability", 0.0, 1.0, 0.1),
        "cdas_s": ("S, for C-NSGA-III", 0.01, 0.99, 0.05),
        "seed": ("First seed", 0, 10**15, 1),
    }
    return {
        name: column.number_input(label, low, high, getattr(usual, name), step, disabled=name == swept, **_kept(name))
        for column, (name, (label, low, high, step)) in zip(st.columns(len(fields)), fields.items(), strict=True)
    }
