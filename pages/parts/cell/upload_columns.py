"""The planner's own table, with what each column is taken for above it."""

from functools import partial
from html import escape as escape_html

import pandas as pd
import streamlit as st

from cellfront.files.cell_in.mapping.columns import (
    ADDING,
    DURATIONS,
    IGNORE,
    REPEATABLE,
    SQUARE,
    TABLES,
    Column,
    parse_column,
)
from cellfront.files.cell_in.mapping.questions import LAYOUT
from cellfront.files.cell_in.parsing.grid import column_letters, is_number
from cellfront.files.cell_in.parsing.titles import is_unit, stated_measure
from cellfront.files.reading import Preview, Question
from pages.parts.cell import upload_words as words
from pages.parts.cell.upload_state import Upload
from pages.parts.shared import display
from pages.parts.shared.holding import choose, holding
from pages.parts.shared.text import escape

_COLUMNS_PER_LINE = 6
_COLUMNS_AT_ONCE = 48
_STYLE = """<style>
.own-column div {overflow: hidden; white-space: nowrap; text-overflow: ellipsis; height: 1.3rem; line-height: 1.3rem;
  padding: 0 .5rem; font-size: .85rem; border-bottom: 1px solid #8883}
.own-column div:first-child {font-weight: 600; background: #1b6fb030}
.own-column.unused {opacity: .65}
.own-column.unused div:first-child {background: #8882}
.own-column.doubted {opacity: 1}
.own-column.doubted div:first-child {background: #ffa42166}
</style>"""


def column_doubts(upload: Upload) -> dict[tuple[str, int], Question]:
    """By sheet and column. They are shown at their column, and not as questions."""
    asked = {question.setting: question for question in upload.open_questions if question.taken is not None}
    return {
        (preview.place, index): asked[preview.sheet.setting(index)]
        for preview in upload.sheets
        for index in preview.titles
        if preview.sheet.setting(index) in asked
    }


def ask_about_columns(upload: Upload) -> None:
    """Why each orange column is doubted, with a button for what else it may be."""
    previews = {preview.place: preview for preview in upload.sheets}
    for (place, index), doubt in column_doubts(upload).items():
        preview, table = previews[place], previews[place].sheet.kind
        title = escape(preview.name(index) + f" in {upload.sheet_name(place)}" * (table != "operations"))
        taken = (
            "taken as " * (index in preview.meanings)
            + words.meaning_words(preview.meanings.get(index, IGNORE), table).lower()
        )
        reason = doubt.finding.partition(f"{preview.sheet.column_name(index)}: ")[2] or doubt.finding
        with display.row():
            st.markdown(f":orange[**{title}** is {taken}]", help=escape(words.without_mend(reason)), width="stretch")
            for answer in doubt.answers:
                if answer != doubt.taken and (other := parse_column(table, answer)):
                    st.button(
                        f"{words.meaning_words(other.meaning, table)}?",
                        upload.key("may be", place, index, answer),
                        on_click=_set_meaning,
                        args=(upload, preview, index, answer),
                    )


def describe_sheets(upload: Upload) -> None:
    st.html(_STYLE)
    doubts = column_doubts(upload)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        preview = _pick_sheet(upload, {place for place, _ in doubts})
        _sheet_boxes(upload, preview)
    if preview.table:
        _columns(upload, preview, {index for place, index in doubts if place == preview.place})
    with st.expander("The sheet as it is", expanded=not preview.table, icon=":material/table_view:"):
        top = pd.DataFrame(preview.top).fillna("").rename(columns=column_letters, index=lambda row: row + 1)
        st.dataframe(top, height=display.table_height(len(top), 10))
    if preview.table:
        with st.expander("What the meanings are", icon=":material/help:"):
            explained = (
                words.MEANINGS[each] for each in words.in_usual_order(preview.options) if each in words.MEANINGS
            )
            st.markdown("\n".join(f"- **{name}**: {explanation}" for name, explanation in explained))


def _pick_sheet(upload: Upload, doubted: set[str]) -> Preview:
    previews = {preview.place: preview for preview in upload.sheets}

    def rank(place: str) -> tuple[bool, ...]:
        return previews[place].complete, place not in doubted, previews[place].table != "operations"

    if len(previews) == 1:
        return upload.sheets[0]
    if st.session_state.get(key := upload.key("sheet")) not in previews:
        st.session_state[key] = min(previews, key=rank)
    shown = st.session_state[key]
    label = f"Sheet or file (of {len(previews)})"
    choose(label, list(previews), shown, upload.sheet_name, key, partial(st.session_state.__setitem__, key), width=210)
    return previews[shown]


def _sheet_boxes(upload: Upload, preview: Preview) -> None:
    def box(kind: str) -> str:
        return upload.key(kind, preview.place)

    def take(kind: str, value: object) -> None:
        upload.answer({preview.setting(kind): str(value).strip()})

    def take_table(table: str) -> None:
        # What was said of its header and layout was said of another table.
        upload.answer({preview.setting(): table}, replacing=map(preview.setting, ("header_row", "layout")))

    tables = [*TABLES, IGNORE]
    choose("Holds", tables, preview.table or IGNORE, words.table_words, box("table"), take_table, width=150)
    if not preview.table:
        return
    st.text_input(
        "Header in row",
        help="Counted from 1, as under **The sheet as it is**. `1-2` is a header of two rows, and `0` is none.",
        width=120,
        **holding(box("header"), preview.answer(preview.setting("header_row")) or "", partial(take, "header_row")),
    )
    if preview.table in ("operations", *SQUARE):
        layouts = (
            LAYOUT.answers if preview.table == "operations" else {"rows": "a row for each pair", "matrix": "a matrix"}
        )
        layouts = {preview.sheet.layout: preview.sheet.layout, **layouts}
        layout = preview.sheet.layout
        choose("Laid out as", sorted(layouts), layout, layouts.__getitem__, box("layout"), partial(take, "layout"))


def _columns(upload: Upload, preview: Preview, doubted: set[int]) -> None:
    indexes = list(preview.titles)
    if len(indexes) > _COLUMNS_AT_ONCE:
        parts = [indexes[first : first + _COLUMNS_AT_ONCE] for first in range(0, len(indexes), _COLUMNS_AT_ONCE)]
        named = {f"{column_letters(part[0])} to {column_letters(part[-1])}": part for part in parts}
        indexes = named[st.selectbox("Columns", list(named), key=upload.key("part", preview.place), width=150)]
    for first in range(0, len(indexes), _COLUMNS_PER_LINE):
        for slot, index in zip(st.columns(_COLUMNS_PER_LINE, gap="xxsmall"), indexes[first:], strict=False):
            with slot, st.container(gap="xxsmall"):
                _column(upload, preview, index, index in doubted)


def _column(upload: Upload, preview: Preview, index: int, is_doubted: bool) -> None:
    column, table = preview.columns.get(index), preview.sheet.kind
    title = preview.name(index)
    choose(
        escape(title),
        words.in_usual_order(preview.options),
        column.meaning if column else IGNORE,
        lambda meaning: words.meaning_words(meaning, table),
        upload.key("column", preview.place, index),
        partial(_set_meaning, upload, preview, index),
        label_visibility="collapsed",
    )
    texts = map(escape_html, [title, *(row[index] for row in preview.samples)])
    lines = "".join(f'<div title="{text}">{text}</div>' for text in texts)
    st.html(f'<div class="own-column{" unused" * (not column)}{" doubted" * is_doubted}">{lines}</div>')
    if column:
        _details(upload, preview, index, column)


def _details(upload: Upload, preview: Preview, index: int, column: Column) -> None:
    title, take = escape(preview.name(index)), partial(_set_column, upload, preview, index)
    is_dated = column.meaning not in DURATIONS and not any(is_number(row[index]) for row in preview.samples)
    if (offered := words.measures(column, preview.sheet.kind)) and (
        column.unit or column.meaning == "route" or not is_dated
    ):
        unstated, key = _without_a_unit(preview, column), upload.key("unit", preview.place, index, column.meaning)
        by_name = {str(each._replace(of="")): each for each in offered}
        choose(
            f"Unit of {title}",
            list(by_name),
            str(column._replace(of="")),
            lambda name: words.measure_words(by_name[name], unstated),
            key,
            lambda name: take(by_name[name]),
            label_visibility="collapsed",
        )
    if column.meaning == "key" or (column.is_spread and preview.sheet.layout not in ("matrix", "ticks")):
        held = holding(upload.key("of", preview.place, index), column.of, lambda of: take(column._replace(of=of)))
        st.text_input("Links to" if column.meaning == "key" else "Of step", **held)
    first = preview.sheet.index.get(column.meaning, index)
    if first != index and column.meaning in (*ADDING, "job") and not column.is_spread:
        st.caption(f"{'Joined' if column.meaning == 'job' else 'Added'} to {escape(preview.titles[first])}")


def _without_a_unit(preview: Preview, column: Column) -> str:
    index = preview.sheet.index
    units = index.get(f"{column.meaning} unit", index.get("time unit")) if column.meaning in ADDING else None
    if units is not None:
        return f"unit in {preview.titles[units][:20]}"
    return f"({preview.time_unit})" if column.meaning in (*DURATIONS, "route") else "as written"


def _set_meaning(upload: Upload, preview: Preview, index: int, answer: str) -> None:
    column = parse_column(preview.sheet.kind, answer)
    if (
        column
        and column.meaning == "outside"
        and not is_unit(column.unit or stated_measure(preview.titles[index]).unit)
    ):
        column = column._replace(unit="days")
    _set_column(upload, preview, index, column)


def _set_column(upload: Upload, preview: Preview, index: int, column: Column | None) -> None:
    """A meaning that only one column can have leaves the column that had it."""
    alone = column and column.meaning not in REPEATABLE and preview.sheet.layout in ("rows", "sheets")
    rivals = [other for other, taken in preview.meanings.items() if column and alone and taken == column.meaning]
    sheet = preview.sheet
    shared = sum(other.table == preview.table for other in upload.sheets) > 1
    for each, answer in {**dict.fromkeys(rivals, IGNORE), index: str(column or IGNORE)}.items():
        names = sheet.settings(sheet.kind, each)
        upload.answer({names[0]: answer}) if shared else upload.answer({sheet.setting(each): answer}, names)
    # A sheet that is described by hand stays that table, whatever guessing would now make of it.
    upload.answer({preview.setting(): sheet.kind})
