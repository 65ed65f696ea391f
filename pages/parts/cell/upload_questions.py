"""A doubt or problem as a question, with its answers and the rows concerned."""

from datetime import datetime, time

import pandas as pd
import streamlit as st

from cellfront.files.cell_in.parsing.dates import moving_start
from cellfront.files.reading import Question
from pages.parts.cell.upload_state import Upload
from pages.parts.shared import display
from pages.parts.shared.text import escape

_MOST_BUTTONS = 5
_EXAMPLES = {"lot": "a number such as 100, or all", "speed": "such as 60 m/min or 1.2 m/s"}


def ask(upload: Upload, question: Question) -> None:
    _, answer = upload.answered.get(question.setting, (question, None))
    key = upload.key(question.setting, answer is None)
    with st.container(border=answer is None, gap="xsmall"):
        st.markdown(f"**{escape(question.wording)}**")
        if question.finding and answer is None:
            # The rest of a problem tells how to mend the file, which the answer does instead.
            st.caption(
                escape(question.finding.partition("; ")[0] + "." if question.taken is None else question.finding)
            )
        left, right = st.columns([2, 3]) if answer is None else (st.container(), None)
        with left:
            (_ask_start if question.setting == "start" else _ask_one)(upload, question, answer, key)
        if right and question.rows:
            height = display.table_height(len(question.rows), len(question.rows))
            right.dataframe(pd.DataFrame(list(question.rows)), hide_index=True, height=height)


def _ask_one(upload: Upload, question: Question, answer: str | None, key: str) -> None:
    def take() -> None:
        upload.answer(question, (st.session_state[key] or "").strip())

    def label(value: str) -> str:
        return question.answers[value][:1].upper() + question.answers[value][1:]

    options, name = list(question.answers), escape(question.wording)
    index = options.index(answer) if answer in options else None
    if not options:
        example = _EXAMPLES.get(question.setting)
        st.text_input(name, answer or "", placeholder=example, key=key, on_change=take, label_visibility="collapsed")
    elif len(options) == 1 and answer is None:
        st.button(
            escape(f"Go on: {question.answers[options[0]]}"), key=key, on_click=upload.answer, args=(question, *options)
        )
    elif len(options) > _MOST_BUTTONS:
        st.selectbox(name, options, index, label, key=key, on_change=take, label_visibility="collapsed")
    else:
        st.radio(
            name, options, index, lambda v: escape(label(v)), key=key, on_change=take, label_visibility="collapsed"
        )


def _ask_start(upload: Upload, question: Question, answer: str | None, key: str) -> None:
    def take() -> None:
        day, clock = st.session_state[f"{key} day"], st.session_state[f"{key} time"]
        upload.answer(question, datetime.combine(day, clock or time()).isoformat() if day else "")

    try:
        start = datetime.fromisoformat(moving_start(answer)) if answer else None
    except ValueError:
        start = None
    # The first answer takes a button, or the question would be gone before the time of day is given.
    on_change = take if start else None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.date_input("Date", start or "today", key=f"{key} day", on_change=on_change, width=150)
        st.time_input("Time", start.time() if start else time(6), key=f"{key} time", on_change=on_change, width=110)
        if not start:
            st.button("Use this start", key=key, on_click=take)
