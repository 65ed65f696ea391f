from datetime import date

import pytest
from streamlit.testing.v1 import AppTest

from tests.files.shop import CLEAN, csv_files, texts


def page():
    import streamlit as st

    from pages.parts.cell.upload import upload_cell

    st.session_state["result"] = upload_cell()


def upload(files):
    app = AppTest.from_function(page, default_timeout=60).run()
    assert app.session_state["result"] is None
    app.file_uploader[0].set_value([(name, data, "text/csv") for name, data in files.items()]).run()
    assert not app.exception
    return app


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label.replace("\\", "") == label)


def test_several_files_give_the_cell_and_its_notes():
    app = upload(csv_files(texts()))
    assert app.session_state["result"] == CLEAN
    assert not app.error and "defaults taken" in app.warning[0].value


def test_all_problems_show_as_typed():
    app = upload(csv_files(texts(operations="job,machine,time|J1,**M1**,5|J2,M2,soon")))
    assert app.session_state["result"] is None
    assert all(part in app.error[0].value for part in ("2 problems", r"\*\*M1\*\*", "soon"))


def test_the_encoding_can_be_named():
    app = upload({"a.csv": "job,machine,time\nA,Fräse,5".encode("cp1252")})
    assert app.session_state["result"].machines[0].name == "Fräse"
    app.text_input[0].set_value("gbk").run()
    assert app.session_state["result"].machines[0].name == "Fräse".encode("cp1252").decode("gbk")


def test_columns_are_mapped_by_hand():
    app = upload({"a.csv": b"Wat,Waar,Duur,Ombouw\nA,Saw,5,9"})
    for label, meaning in (("A: Wat", "job"), ("B: Waar", "machine"), ("D: Ombouw", "time")):
        assert app.session_state["result"] is None
        labelled(app.selectbox, label).select(meaning).run()
    assert app.session_state["result"].jobs[0].operations == ({"Saw": 9},)
    labelled(app.selectbox, "C: Duur").select("time").run()
    assert app.session_state["result"].jobs[0].operations == ({"Saw": 5},)
    assert labelled(app.selectbox, "D: Ombouw").value == "(ignore)"
    assert "C: Duur → time" in app.dataframe[0].value.columns


def test_a_table_is_named_by_hand():
    app = upload(csv_files(texts(jobs=None, termijnen=texts()["jobs"])))
    assert app.session_state["result"].jobs[0].due is None
    labelled(app.selectbox, "Sheet or file").select("termijnen.csv").run()
    labelled(app.selectbox, "Table").select("jobs").run()
    assert app.session_state["result"] == CLEAN


@pytest.mark.parametrize(("order", "days"), [("dmy", 34), ("mdy", 4)])
def test_ambiguities_are_settled_on_the_page(order, days):
    app = upload({"a.csv": b'job,machine,time,due\nA,Saw,"1,250",03/04/2026'})
    labelled(app.radio, "1,250 means").set_value("comma").run()
    labelled(app.radio, "03/04/2026 means").set_value(order).run()
    assert app.session_state["result"] is None
    app.date_input[0].set_value(date(2026, 3, 1)).run()
    [job] = app.session_state["result"].jobs
    assert (job.due, job.operations) == (days * 1440, ({"Saw": 1.25},))
