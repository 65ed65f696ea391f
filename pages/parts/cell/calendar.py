"""The shift pattern, and a preview of downtime and prices."""

from datetime import date, datetime, time

import streamlit as st

from cellfront.analysis.shifts import ShiftPattern, with_shifts
from cellfront.charts.usage import calendar_chart, price_chart
from cellfront.errors import InputError
from cellfront.model.instance import Instance
from pages.parts.cell.editor import has_unsaved_edits
from pages.parts.cell.sources import save_version
from pages.parts.shared import display
from pages.parts.shared.problems import show_error

_DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def show_calendar(cell: Instance) -> None:
    left, right = st.columns([2, 3], gap="large")
    with left:
        _ask_pattern(cell)
    with right:
        until = _preview_length(cell)
        st.markdown("**Unavailable**")
        if any(resource.unavailable for resource in cell.resources):
            display.chart(calendar_chart(cell, until), "When each machine and robot is unavailable")
        else:
            st.caption("Every machine and robot can work at any time.")
        st.markdown("**Energy price**")
        if cell.tariff:
            display.chart(price_chart(cell, until), "The price of energy over time")
        else:
            st.caption(f"{cell.energy_price:g} per kWh at all times.")
        st.caption("Single stops and the tariff are under **Edit tables**.")


def _preview_length(cell: Instance) -> float:
    windows = [window for resource in cell.resources for window in resource.unavailable]
    repeats = {cell.tariff_repeat, *(window.repeat for window in windows)}
    period = cell.period("weekly") if "weekly" in repeats else 2 * cell.period("daily") * ("daily" in repeats)
    single = [*(w.end or w.start for w in windows if not w.repeat), *(step.start for step in cell.tariff)]
    # A year at most, so that a far-off window does not write out every repeat before it.
    return min(max(period, 1.2 * max(single, default=0.0)), 52 * cell.period("weekly"))


def _ask_pattern(cell: Instance) -> None:
    with st.form("shifts"):
        st.markdown("**Shift pattern**")
        start = cell.start or st.datetime_input(
            "Time 0 is",
            datetime.combine(date.today(), time(6)),
            format="YYYY-MM-DD",
            help="The cell has no start yet, and shifts go by the clock.",
        )
        first, second, third, fourth = st.columns(4)
        begins = first.time_input("Work from", time(6), help="When the working day begins.")
        ends = second.time_input("Work until", time(22), help="The same time as the beginning means around the clock.")
        pause_begins = third.time_input("Break from", None, help="Leave it blank for no break.")
        pause_ends = fourth.time_input("Break until", None, help="In a break machines stay on, and idle.")
        days = st.pills(
            "Working days", _DAYS, selection_mode="multi", default=_DAYS[:5], help="The days on which a shift begins."
        )
        names = [resource.name for resource in cell.resources]
        resources = st.multiselect(
            "For", names, placeholder="All machines and robots", help="Their repeating windows are replaced."
        )
        off = st.checkbox("Switched off between shifts", True, help="They then draw no idle power.")
        may_stop = st.checkbox(
            "Work may stop for breaks and nights",
            any(window.pause for machine in cell.machines for window in machine.unavailable),
            help="An operation or setup then goes on afterwards. Otherwise it must fit between two stops.",
        )
        if not st.form_submit_button("Apply and save as a new version", type="primary", disabled=has_unsaved_edits()):
            return
        try:
            if (pause_begins is None) != (pause_ends is None):
                raise InputError("Break: only one of its times is given; give both or neither.")
            pause = (pause_begins, pause_ends) if pause_begins is not None and pause_ends is not None else None
            pattern = ShiftPattern(begins, ends, [_DAYS.index(day) for day in days], pause, off, may_stop)
            save_version(with_shifts(cell.replace(start=start), pattern, resources or names))
        except InputError as error:
            show_error(error)
        else:
            st.rerun()
