"""The Cell page: pick, upload or generate a cell, look it over and edit it."""

import streamlit as st

from pages.parts import state
from pages.parts.navigation import start_page
from pages.parts.text import escape
from pages.parts.upload import upload_cell

start_page()
if uploaded := upload_cell():
    state.set_cell(uploaded)
st.title(escape(state.current_cell().name))
