"""Uploading a cell in any of its formats, and settling by hand what its files leave open."""

from dataclasses import dataclass, field
from datetime import datetime, time

import streamlit as st

from cellfront.errors import InputError
from cellfront.files.cell_in.parsing.grid import column_letters
from cellfront.files.cell_in.vocabulary import TABLE_NAMES
from cellfront.files.cell_out.template import template_workbook
from cellfront.files.reading import Choices, Preview, Reading, TableError, preview_files, read_files
from cellfront.model.instance import Instance
from pages.parts.shared.text import escape

_IGNORE = "(ignore)"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_ANSWERS = {
    "date_order": ("03/04/2026 means", {"dmy": "3 April (day first)", "mdy": "4 March (month first)"}),
    "decimal_mark": ("1,250 means", {"comma": "1.25 (decimal comma)", "point": "1250 (decimal point)"}),
}
_COLUMNS_PER_LINE = 4
_LINES_WITHOUT_SCROLLING = 10


@dataclass
class _Upload:
    """One set of uploaded files: the user's choices for it, and what reading it last gave."""

    identity: str
    tables: dict[str, str | None] = field(default_factory=dict)
    columns: dict[str, dict[int, str | None]] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)
    questions: dict[str, None] = field(default_factory=dict)
    """They stay on the page once answered, so that the answer can be changed."""
    read_with: str = ""
    outcome: Reading | InputError = field(default_factory=InputError)
    previews: list[Preview] = field(default_factory=list)

    def key(self, *parts: object) -> str:
        return repr(("upload", self.identity, *parts))


def upload_cell() -> Instance | None:
    """Show the uploader, and return the cell once its files read cleanly."""
    files = st.file_uploader(
        "Cell files",
        accept_multiple_files=True,
        key="upload_files",
        help="A workbook (.xlsx, .xls, .ods), one or several CSV files, a zip, JSON or a benchmark text file.",
    )
    left, right = st.columns(2, vertical_alignment="bottom")
    encoding = left.text_input(
        "Encoding",
        key="upload_encoding",
        placeholder="automatic",
        help="Only if names come out garbled: utf-8, utf-16, gbk, cp1252 or another code page.",
    )
    right.download_button("Download template", _template(), "cellfront-template.xlsx", _XLSX, on_click="ignore")
    if not files:
        st.session_state.pop("upload_state", None)
        return None
    if len({file.name for file in files}) < len(files):
        st.error("Two of the files have the same name. Remove the older one from the list above.")
        return None
    identity = " ".join(file.file_id for file in files)
    upload = st.session_state.get("upload_state")
    if upload is None or upload.identity != identity:
        upload = st.session_state["upload_state"] = _Upload(identity)
    _read(upload, {file.name: file.getvalue() for file in files}, encoding)
    # Fixed slots, so that the widgets below keep their place while the messages change.
    with st.container():
        _show_outcome(upload.outcome)
    with st.container():
        _ask_questions(upload)
    _map_by_hand(upload)
    return upload.outcome.instance if isinstance(upload.outcome, Reading) else None


@st.cache_data(show_spinner=False)
def _template() -> bytes:
    return template_workbook()


def _read(upload: _Upload, files: dict[str, bytes], encoding: str) -> None:
    choices = Choices(upload.tables, upload.columns, upload.settings)
    read_with = repr((encoding, choices))
    if upload.read_with == read_with:
        return
    try:
        upload.outcome = read_files(files, encoding=encoding, choices=choices)
    except InputError as error:
        upload.outcome = error
        upload.questions.update(dict.fromkeys(error.questions if isinstance(error, TableError) else ()))
    upload.previews = preview_files(files, encoding=encoding, choices=choices)
    upload.read_with = read_with


def _show_outcome(outcome: Reading | InputError) -> None:
    if isinstance(outcome, InputError):
        count = len(outcome.problems)
        with st.container(height="content" if count <= _LINES_WITHOUT_SCROLLING else 360, border=False):
            st.error(f"**{count} problem{'s' * (count != 1)} to mend**\n\n{_bullets(outcome.problems)}")
    notes = outcome.notes if isinstance(outcome, Reading | TableError) else ()
    if notes:
        with st.container(height="content" if len(notes) <= _LINES_WITHOUT_SCROLLING else 300, border=False):
            st.warning(f"**Assumed or ignored**\n\n{_bullets(notes)}")


def _bullets(lines: tuple[str, ...]) -> str:
    return "\n".join(f"- {escape(line)}" for line in lines)


def _ask_questions(upload: _Upload) -> None:
    for question in upload.questions:
        if question == "start":
            left, right = st.columns(2)
            left.date_input("Start date", None, key=upload.key("day"), on_change=_set_start, args=(upload,))
            right.time_input("Start time", time(), key=upload.key("time"), on_change=_set_start, args=(upload,))
        else:
            label, answers = _ANSWERS[question]
            st.radio(
                label,
                list(answers),
                index=None,
                format_func=answers.__getitem__,
                horizontal=True,
                key=upload.key(question),
                on_change=_set_answer,
                args=(upload, question),
            )


def _set_start(upload: _Upload) -> None:
    day, clock = st.session_state[upload.key("day")], st.session_state[upload.key("time")]
    upload.settings["start"] = datetime.combine(day, clock or time()).isoformat() if day else ""


def _set_answer(upload: _Upload, question: str) -> None:
    upload.settings[question] = st.session_state[upload.key(question)]


def _map_by_hand(upload: _Upload) -> None:
    previews = {preview.place: preview for preview in upload.previews}
    if not previews:
        return
    unclear = [place for place, preview in previews.items() if not preview.complete]
    known = [place for place, preview in previews.items() if preview.table]
    needed = bool(unclear or upload.tables or upload.columns) or not known
    with st.expander("Tables and columns", expanded=needed):
        left, right = st.columns(2)
        places = list(previews)
        first = places.index((unclear or known or places)[0])
        preview = previews[left.selectbox("Sheet or file", places, first, key=upload.key("sheet"))]
        tables = [_IGNORE, *TABLE_NAMES]
        # The current meaning is part of each key: one choice can change what the other boxes must show.
        key = upload.key("table", preview.place, preview.table)
        index = tables.index(preview.table or _IGNORE)
        right.selectbox("Table", tables, index, key=key, on_change=_set_table, args=(upload, preview, key))
        if preview.options:
            _column_boxes(upload, preview)
        st.dataframe(
            {_preview_title(preview, column): [row[column] for row in preview.rows] for column in preview.titles},
            hide_index=True,
        )


def _column_boxes(upload: _Upload, preview: Preview) -> None:
    options, columns = [_IGNORE, *preview.options], list(preview.titles)
    for first in range(0, len(columns), _COLUMNS_PER_LINE):
        for slot, column in zip(st.columns(_COLUMNS_PER_LINE), columns[first:], strict=False):
            meaning = preview.meanings.get(column, _IGNORE)
            key = upload.key("column", preview.place, preview.table, column, meaning)
            slot.selectbox(
                escape(f"{column_letters(column)}: {preview.titles[column][:40]}"),
                options,
                options.index(meaning),
                key=key,
                on_change=_set_column,
                args=(upload, preview, column, key),
            )


def _preview_title(preview: Preview, column: int) -> str:
    meaning = f" → {preview.meanings[column]}" if column in preview.meanings else ""
    return f"{column_letters(column)}: {preview.titles[column]}{meaning}"


def _set_table(upload: _Upload, preview: Preview, key: str) -> None:
    table = st.session_state[key]
    upload.tables = {place: other for place, other in upload.tables.items() if other != table}
    upload.tables[preview.place] = None if table == _IGNORE else table
    upload.columns.pop(preview.place, None)


def _set_column(upload: _Upload, preview: Preview, column: int, key: str) -> None:
    meaning = st.session_state[key]
    chosen = upload.columns.setdefault(preview.place, {})
    chosen.update({other: None for other, taken in preview.meanings.items() if taken == meaning})
    chosen[column] = None if meaning == _IGNORE else meaning
