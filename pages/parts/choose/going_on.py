"""Searching on from the open runs."""

from collections.abc import Mapping

import streamlit as st

from cellfront.history import History
from cellfront.runs.going_on import going_on
from pages.parts.shared import progress
from pages.parts.shared.opened import Opened


def offer_to_go_on(opened: Opened, label: str, meaning: str, limits: Mapping[str, float] | None = None) -> None:
    """A button that starts each variant again from its own front. Given `limits`, it needs at least one."""
    ready = all(run.status != "running" and not run.unsaved for run in opened.runs)
    meaning += "" if ready else " The runs must have ended, and be in the history."
    if st.button(label, icon=":material/play_arrow:", help=meaning, disabled=not ready or limits == {}):
        requests = []
        for run in opened.with_results:
            # The same seed would try much the same again.
            seed, at_most = (run.settings.seed + 1) % 2**63, {**run.settings.at_most, **(limits or {})}
            requests.append(going_on(History(), run.run_id, run.cell, run.settings.replace(seed=seed, at_most=at_most)))
        progress.launch(requests)
