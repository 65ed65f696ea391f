"""The menu, and what every page has around it."""

from pathlib import Path

import streamlit as st
from streamlit.navigation.page import Page

from cellfront.errors import CellfrontError
from pages.parts.shared.problems import show_error, warn_about_history

_FOLDER = Path(__file__).resolve().parents[2]
_ICONS = {
    "cell": "precision_manufacturing",
    "run": "play_circle",
    "compare": "compare_arrows",
    "choose": "ads_click",
    "schedule": "view_timeline",
    "replan": "update",
    "study": "science",
    "history": "history",
}
# An emoji or a Material icon in the browser's tab would be fetched from the internet.
_TAB_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">'
    '<rect x="2" y="4" width="17" height="7" rx="2" fill="#2B83C6"/>'
    '<rect x="8" y="13" width="16" height="7" rx="2" fill="#E69F00"/>'
    '<rect x="15" y="22" width="15" height="7" rx="2" fill="#009E73"/></svg>'
)
_BUILT = "navigation-built"


def page_path(name: str) -> Path:
    return _FOLDER / f"{name}.py"


def run_app() -> None:
    """Show the menu and the page that was asked for. What the user can mend is a message, not a traceback."""
    page = _build_menu()
    warn_about_history()
    try:
        page.run()
    except CellfrontError as error:
        show_error(error)


def start_page() -> None:
    """Call first on every page.

    If a server's first request is a link to a page, Streamlit runs that page without app.py. Building the menu
    once turns that off.
    """
    if not st.session_state.get(_BUILT):
        _build_menu()
        st.rerun()


def _build_menu() -> Page:
    st.set_page_config(page_icon=_TAB_ICON, layout="wide")
    st.logo(_TAB_ICON)
    # The first page answers at /, and through its hidden twin at /cell.
    pages = [
        st.Page(
            page_path(name),
            title=name.capitalize(),
            icon=f":material/{icon}:",
            url_path="start" if name == "cell" else name,
            default=name == "cell",
        )
        for name, icon in _ICONS.items()
    ]
    twin = st.Page(page_path("cell"), title="Cell", url_path="cell", visibility="hidden")
    st.session_state[_BUILT] = True
    return st.navigation([*pages, twin], position="top")
