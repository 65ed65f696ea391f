"""What is open beside the columns, each with the answer that holds for now."""

from datetime import date, datetime, time

import streamlit as st

from cellfront.analysis.staffing import USUAL_SKILLS
from cellfront.files.cell_in.mapping import questions
from cellfront.files.cell_in.mapping.columns import TABLES
from cellfront.files.cell_in.parsing.dates import moving_start
from cellfront.files.reading import Question
from pages.parts.cell.upload_columns import column_doubts
from pages.parts.cell.upload_state import Upload
from pages.parts.cell.upload_words import meaning_words, table_words, without_mend
from pages.parts.shared.holding import choose, holding
from pages.parts.shared.text import escape

_EXAMPLES = {
    "lot": "a number such as 100, or all",
    "speed": "such as 60 m/min or 1.2 m/s",
    "hours_per_day": "such as 8",
}
_ALWAYS_OFFERED = (questions.DATE_ORDER, questions.DECIMAL_MARK, questions.LOT, questions.HOURS_PER_DAY)
_KNOWN = questions.CHOICES | {question.setting: question for question in (*_ALWAYS_OFFERED, questions.SPEED)}
_SHOWN_ELSEWHERE = (*TABLES, "sheet", "header_row", "layout", "keep", "skip", "count", "start", "repeated_rows")
_SHOWN_ELSEWHERE += tuple(USUAL_SKILLS)
_DATES = (date(1970, 1, 1), date(2200, 1, 1))


def ask_what_is_open(upload: Upload) -> None:
    """The start, what the files have left open, and what was answered of that."""
    if start := upload.answer_to("start"):
        _ask_start(upload, start)
    waiting = {question.setting for question in upload.open_questions}
    at_columns = {question.setting for question in column_doubts(upload).values()}
    for setting, question in upload.met.items():
        is_shown_elsewhere = setting not in waiting and setting.partition(".")[0] in (*TABLES, "sheet")
        if setting not in (*at_columns, "start") and not is_shown_elsewhere:
            _ask(upload, question, is_open=setting in waiting)


def ask_the_rest(upload: Upload) -> None:
    """Every answer that has no other place on the page, so that none holds unseen."""
    given = [name for name in upload.choices.settings if name.partition(".")[0] not in _SHOWN_ELSEWHERE]
    names = [*dict.fromkeys([*(question.setting for question in _ALWAYS_OFFERED), *given])]
    slots = st.columns(2)
    for number, name in enumerate(name for name in names if name not in upload.met):
        with slots[number % 2]:
            _ask(upload, _KNOWN.get(name) or Question(name, name.replace("_", " ").capitalize()))


def _ask(upload: Upload, question: Question, *, is_open: bool = False) -> None:
    def take(answer: str | None) -> None:
        answer = (answer or "").strip()
        upload.answer(question.settings(answer) if answer else {question.setting: None})

    def words(value: str) -> str:
        meaning = question.answers.get(value, value)
        return meaning[:1].upper() + meaning[1:]

    label, key = escape(_wording(question)), upload.key("question", question.setting)
    label = f":orange[{label}]" if is_open else label
    answer = upload.answer_to(question.setting) or question.taken
    why = escape(without_mend(question.finding)) or None
    if len(question.answers) == 1 and answer in question.answers:
        st.markdown(f"{label} {escape(words(answer or ''))}.", help=why)
    elif question.answers:
        options = [*dict.fromkeys([*question.answers, *filter(None, [answer])])]
        choose(
            label, options, answer, words, key, take, help=why, placeholder="Choose" if is_open else "As the file shows"
        )
    else:
        st.text_input(label, placeholder=_EXAMPLES.get(question.setting), help=why, **holding(key, answer or "", take))


def _wording(question: Question) -> str:
    table, sign, meaning = question.setting.partition(": ")
    if sign and table in TABLES:
        where = "" if table == "operations" else f" of the {table_words(table)}"
        return f"Which column{where} is the {meaning_words(meaning, table).lower()}?"
    return question.wording


def _ask_start(upload: Upload, answer: str) -> None:
    try:
        start = datetime.fromisoformat(moving_start(answer))
    except ValueError:
        _ask(upload, questions.START)
        return

    def take(day: date | None, clock: time | None) -> None:
        upload.answer({"start": datetime.combine(day or start.date(), clock or time()).isoformat(" ", "minutes")})

    day = holding(upload.key("start day"), start.date(), lambda day: take(day, start.time()))
    clock = holding(upload.key("start time"), start.time(), lambda clock: take(start.date(), clock))
    meaning = "A start of today or tomorrow moves along with each day's upload. Any other day stays."
    earliest, latest = min(_DATES[0], start.date()), max(_DATES[1], start.date())
    with st.container(horizontal=True, wrap=False):
        st.date_input(
            "The plan starts on", min_value=earliest, max_value=latest, help=meaning, format="YYYY-MM-DD", **day
        )
        st.time_input("at", **clock)
