"""What a browser tab carries from page to page: its cell, its settings and the run that it has open."""

from collections import OrderedDict
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import NamedTuple, NoReturn
from urllib.parse import urlencode

import streamlit as st

from cellfront.errors import CellfrontError
from cellfront.files.reading import read_path
from cellfront.history import History
from cellfront.history.records import instance_id
from cellfront.model.instance import Instance
from cellfront.model.objectives import OBJECTIVES
from cellfront.model.settings import DEFAULT_SPREAD, PAPER_VARIANTS, Settings, Variant
from cellfront.resources import sample_paths
from pages.parts.shared.navigation import page_path

_MOST_RECENT_CELLS = 20
_recent_cells: OrderedDict[str, Instance] = OrderedDict()
"""Shared by all tabs, so that a reload finds a cell that was never saved."""


class Selection(NamedTuple):
    run_id: str
    schedule: str | None = None
    others: tuple[str, ...] = ()
    """The runs to show with it, in place of those that were started with it."""

    def query(self) -> dict[str, str]:
        pairs = {"run": self.run_id, "schedule": self.schedule, "with": ",".join(self.others)}
        return {key: value for key, value in pairs.items() if value}


def current_cell() -> Instance:
    """The cell that the Run page would run. At first it is the one in the URL, or else the first sample."""
    if "cell" not in st.session_state:
        set_cell(_cell_by_id(st.query_params.get("cell")) or read_path(sample_paths()[0]).instance)
    cell: Instance = st.session_state["cell"]
    return cell


def has_cell() -> bool:
    """Whether this tab has a cell of its own yet, or its URL names one."""
    return "cell" in st.session_state or _cell_by_id(st.query_params.get("cell")) is not None


def current_cell_id() -> str:
    current_cell()
    return str(st.session_state["cell-id"])


def set_cell(cell: Instance) -> None:
    key = instance_id(cell)
    if has_run_settings() and key != st.session_state.get("cell-id"):
        # Limits that suit one cell mean nothing for another.
        held, variants = run_settings()
        if "cell" in st.session_state and _has_due_dates(st.session_state["cell"]) != _has_due_dates(cell):
            held = held.replace(spread=usual_spread(cell, held.preset, held.objectives))
            st.session_state.pop("setting-spread", None)
        keep_run_settings(held.replace(at_most={}), variants)
    st.session_state.update({"cell": cell, "cell-id": key})
    note_unfinished_upload([])
    _recent_cells.pop(key, None)
    _recent_cells[key] = cell
    if len(_recent_cells) > _MOST_RECENT_CELLS:
        _recent_cells.popitem(last=False)


def unfinished_upload() -> list[str]:
    """The names of uploaded files that still have questions or problems, unless the user has turned to another cell."""
    return list(st.session_state.get("unfinished-upload", ()))


def note_unfinished_upload(names: Sequence[str]) -> None:
    st.session_state["unfinished-upload"] = names


def _cell_by_id(key: str | None) -> Instance | None:
    if key:
        with suppress(CellfrontError):
            return _recent_cells.get(key) or History().instance(key)
    return None


def run_settings() -> tuple[Settings, tuple[Variant, ...]]:
    """The settings and variants that the Run page holds."""
    held: tuple[Settings, tuple[Variant, ...]] | None = st.session_state.get("settings")
    return held or (Settings(spread=usual_spread(current_cell(), "strong", OBJECTIVES)), PAPER_VARIANTS)


def usual_spread(cell: Instance, preset: str, objectives: Collection[str]) -> float | None:
    """Without a spread a front keeps only the schedule that is held back to its due dates, not its safer twin."""
    return DEFAULT_SPREAD if preset == "strong" and "tardiness" in objectives and _has_due_dates(cell) else None


def _has_due_dates(cell: Instance) -> bool:
    return any(job.due is not None for job in cell.jobs)


def has_run_settings() -> bool:
    return "settings" in st.session_state


def keep_run_settings(settings: Settings, variants: Sequence[Variant]) -> None:
    st.session_state["settings"] = (settings, tuple(variants))


def preset_run(settings: Settings, variants: Sequence[Variant] | None = None) -> None:
    """Fill in the Run page, by default for the settings' own variant alone. Follow with `go_to("run")`."""
    keep_run_settings(settings, variants or [settings.variant])
    for key in [key for key in st.session_state if str(key).startswith("setting-")]:
        del st.session_state[key]


def selection() -> Selection | None:
    """The run in the URL, or else the one that this tab had open last."""
    query = st.query_params
    if query.get("run"):
        others = tuple(key for key in query.get("with", "").split(",") if key)
        st.session_state["selection"] = Selection(query["run"], query.get("schedule"), others)
    chosen: Selection | None = st.session_state.get("selection")
    return chosen


def select(chosen: Selection | None) -> None:
    """Keep the choice, and put it in the URL."""
    st.session_state["selection"] = chosen
    show_in_url(chosen.query() if chosen else {})


def show_in_url(query: dict[str, str]) -> None:
    if st.query_params.to_dict() != query:
        st.query_params.from_dict(query)


def go_to(page: str) -> NoReturn:
    """Switch to a page by its name, such as "run". Not for use in a callback."""
    st.switch_page(page_path(page))


def open_run(page: str, run_id: str, schedule: str | None = None, others: Sequence[str] = ()) -> NoReturn:
    """Switch to "compare", "choose" or "schedule" with any stored run open. Not for use in a callback."""
    chosen = st.session_state["selection"] = Selection(run_id, schedule, tuple(others))
    st.switch_page(page_path(page), query_params=chosen.query())


def run_link(page: str, run_id: str, schedule: str | None = None) -> str:
    """The relative URL of the same, for a link."""
    return f"{page}?{urlencode(Selection(run_id, schedule).query())}"


def tell(markdown: str) -> None:
    """A short message for the next redraw, where `show_told` shows it."""
    st.session_state["told"] = markdown


def show_told() -> None:
    if told := st.session_state.pop("told", None):
        st.toast(told)
