"""The Run page's settings."""

from functools import partial
from typing import Any

import streamlit as st

from cellfront.charts.labels import reading
from cellfront.errors import InputError
from cellfront.model.instance import Instance
from cellfront.model.limits import MAX_POPULATION
from cellfront.model.objectives import OBJECTIVES
from cellfront.model.settings import DEFAULT_SPREAD, MAX_SPREAD, VARIANT_LABELS, Settings, Variant
from cellfront.model.wording import in_words
from cellfront.search.budget import default_generations
from pages.parts.shared import display, state
from pages.parts.shared.display import MEANINGS
from pages.parts.shared.problems import show_error
from pages.parts.shared.rules import PICTURE_WORDS, RULE_WORDS, rule_picture
from pages.parts.shared.text import escape

_PRESETS = {"strong": "Strong", "paper": "As in the paper"}
_VARIANT_ORDER: tuple[Variant, ...] = ("pareto", "lorenz", "cdas", "lorenz-fair")
_LARGEST_EXACT_INTEGER = 2**53 - 1
"""A browser's number field holds no more."""


def run_form(cell: Instance) -> tuple[Settings, list[Variant]] | None:
    """The settings and variants, or None while something is wrong with them."""
    held, held_variants = state.run_settings()
    left, right = st.columns(2, gap="large")
    with left:
        objectives = st.pills(
            "What matters",
            OBJECTIVES,
            selection_mode="multi",
            default=list(held.objectives),
            format_func=str.capitalize,
            key="setting-objectives",
            on_change=partial(_suit_the_spread, cell),
            help="The search trades these against each other; less is better.\n"
            + "".join(f"\n- **{name.capitalize()}**: {meaning}" for name, meaning in MEANINGS.items()),
        )
        variants = st.pills(
            "Variants",
            _VARIANT_ORDER,
            selection_mode="multi",
            default=list(held_variants),
            format_func=VARIANT_LABELS.__getitem__,
            key="setting-variants",
            help="Each is a search of its own, with its own rule for which schedule is better.\n"
            + "".join(f"\n- **{VARIANT_LABELS[name]}**: {RULE_WORDS[name]}" for name in _VARIANT_ORDER),
        )
        spread = _spread(held) if any(job.due is not None for job in cell.jobs) else None
    with right:
        preset = st.segmented_control(
            "Preset",
            list(_PRESETS),
            default=held.preset,
            required=True,
            format_func=_PRESETS.__getitem__,
            key="setting-preset",
            on_change=partial(_suit_the_spread, cell),
            help="Strong gives the better schedules. The paper's plain search is for comparing the variants.",
        )
        usual = default_generations(held.replace(preset=preset), cell.operation_count)
        budget = _budget(
            held, f"Up to {usual}, while it gains" if preset == "strong" else f"{usual}, to suit this cell"
        )
    _show_limits(held, cell)
    with st.expander("Fine-tuning: population, crossover, mutation, S and seed"):
        tuning = _tuning(held)
    if not (objectives and variants):
        st.warning(f"Choose at least one {'variant' if objectives else 'objective under What matters'}.")
        return None
    try:
        settings = held.replace(objectives=objectives, preset=preset, spread=spread, **budget, **tuning)
    except InputError as error:
        show_error(error)
        return None
    state.keep_run_settings(settings, variants)
    for caution in settings.replace(variant="cdas").cautions if "cdas" in variants else ():
        st.warning(escape(caution))
    return settings, list(variants)


def _budget(held: Settings, usual: str) -> dict[str, Any]:
    # A number field can be emptied only if its own default is None, so its first value goes in through the state.
    st.session_state.setdefault("setting-time-limit", held.time_limit)
    st.session_state.setdefault("setting-generations", held.generations)
    left, right = st.columns(2)
    seconds = right.number_input(
        "Time limit (s)",
        min_value=min(0.1, held.time_limit or 0.1),
        value=None,
        step=5.0,
        format="%g",
        placeholder="None",
        key="setting-time-limit",
        help="Stop after this many seconds. The same seed may then give different schedules each time.",
    )
    generations = left.number_input(
        "Generations",
        min_value=1,
        max_value=10**9,
        value=None,
        step=10,
        placeholder="Until the time is up" if seconds else usual,
        key="setting-generations",
        help="Rounds of improvement. More take longer and usually give better schedules.",
    )
    return {"generations": generations, "time_limit": seconds}


def _suit_the_spread(cell: Instance) -> None:
    """The usual spread follows the preset and the objectives. One that the user gave stays."""
    held = st.session_state
    if not held.get("setting-spread-typed") and held.get("setting-spread") in (None, 100 * DEFAULT_SPREAD):
        usual = state.usual_spread(cell, held["setting-preset"], held["setting-objectives"])
        held["setting-spread"] = usual and 100 * usual


def _spread(held: Settings) -> float | None:
    st.session_state.setdefault("setting-spread", None if held.spread is None else round(100 * held.spread, 10))
    percent = st.number_input(
        "Allow for times that vary by (%)",
        min_value=0.0,
        max_value=100 * MAX_SPREAD,
        value=None,
        step=5.0,
        format="%g",
        placeholder="No allowance",
        key="setting-spread",
        on_change=lambda: st.session_state.update({"setting-spread-typed": True}),
        width=280,
        help="The standard deviation of an operation's time; 10 is usual. The search then also looks for schedules "
        "with slack where it protects a due date.",
    )
    return None if percent is None else round(percent / 100, 12)


def _show_limits(held: Settings, cell: Instance) -> None:
    """Limits come with the settings of an earlier run, and must not steer a new one unseen."""
    if held.at_most:
        words = in_words([f"{name} {reading(cell, name, limit)}" for name, limit in held.at_most.items()])
        with display.row():
            st.markdown(f"Only schedules with at most {words} are sought.", width="content")
            st.button("Drop the limits", on_click=_drop_limits)


def _drop_limits() -> None:
    held, variants = state.run_settings()
    state.keep_run_settings(held.replace(at_most={}), variants)


def _tuning(held: Settings) -> dict[str, Any]:
    first, second, third, picture = st.columns(4, gap="medium")
    tuning = {
        "population": first.number_input(
            "Population (schedules)",
            2,
            MAX_POPULATION,
            held.population,
            step=10,
            key="setting-population",
            help="How many schedules the search works on at once. More give a fuller front and take longer.",
        ),
        "seed": first.number_input(
            "Seed",
            0,
            _LARGEST_EXACT_INTEGER,
            min(held.seed, _LARGEST_EXACT_INTEGER),
            key="setting-seed",
            help="The same seed and generations give the same schedules. Change it for a second try.",
        ),
        "crossover": second.slider(
            "Crossover probability",
            0.0,
            1.0,
            held.crossover,
            key="setting-crossover",
            help="How often a new schedule mixes two earlier ones.",
        ),
        "mutation": second.slider(
            "Mutation probability",
            0.0,
            1.0,
            held.mutation,
            key="setting-mutation",
            help="How often a new schedule also gets a small random change.",
        ),
        "cdas_s": third.slider(
            "S, for C-NSGA-III",
            min(0.01, held.cdas_s),
            max(0.99, held.cdas_s),
            held.cdas_s,
            key="setting-s",
            help="At 0.5 it is the plain Pareto rule. Down to 0.25, a smaller S is choosier.",
        ),
    }
    third.caption(PICTURE_WORDS)
    with picture:
        rule_picture("cdas", tuning["cdas_s"])
    return tuning
