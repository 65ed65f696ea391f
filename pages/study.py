"""The Study page: many runs, and what really differs between variants or settings."""

import streamlit as st

from cellfront.history import History
from pages.parts.shared.navigation import start_page
from pages.parts.study import control
from pages.parts.study.form import study_form
from pages.parts.study.results import show_results

start_page()
st.title("Study", anchor=False)
history = History()
if study_id := control.pick_study(history):
    study, runs = control.open_study(history, study_id)
    if control.show_status(history, study_id, study, runs):
        show_results(study_id, study, runs)
else:
    study_form(history)
