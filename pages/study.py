"""The Study page: many runs, and what really differs between variants or settings."""

import streamlit as st

from cellfront.history import History
from pages.parts import study_control
from pages.parts.navigation import start_page
from pages.parts.study_form import study_form
from pages.parts.study_results import show_results

start_page()
st.title("Study", anchor=False)
history = History()
if study_id := study_control.pick_study(history):
    study, runs = study_control.open_study(history, study_id)
    if study_control.show_status(history, study_id, study, runs):
        show_results(study_id, study, runs)
else:
    study_form(history)
