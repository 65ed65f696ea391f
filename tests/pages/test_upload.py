from datetime import date, datetime, time

import pytest
from streamlit.testing.v1 import AppTest

from cellfront import read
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
    assert not app.error and any("defaults taken" in text.value for text in app.markdown)
    assert "**2 orders**, 4 operations on 2 machines, **28 min of work**" in app.success[0].value
    assert "M1 10 min → M2 6 min" in app.success[0].value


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
    assert "C: Duur → time" in app.dataframe[-1].value.columns


def test_a_table_is_named_by_hand():
    app = upload(csv_files(texts(jobs=None, termijnen=texts()["jobs"])))
    assert app.session_state["result"] is None
    labelled(app.selectbox, "Sheet or file").select("termijnen.csv").run()
    labelled(app.selectbox, "Table").select("jobs").run()
    assert app.session_state["result"] == CLEAN


@pytest.mark.parametrize(("order", "days"), [("dmy", 34), ("mdy", 4)])
def test_ambiguities_are_settled_on_the_page(order, days):
    app = upload({"a.csv": b'job,machine,time,due\nA,Saw,"1,250",03/04/2026'})
    labelled(app.radio, "Which sign is the decimal mark?").set_value("comma").run()
    labelled(app.radio, "What does 03/04/2026 mean?").set_value(order).run()
    assert app.session_state["result"] is None and not app.error
    app.date_input[0].set_value(date(2026, 3, 1))
    labelled(app.button, "Use this start").click().run()
    [job] = app.session_state["result"].jobs
    assert (job.due, job.operations) == (days * 1440 - 360, ({"Saw": 1.25},))


def test_a_missing_column_is_asked_for():
    app = upload({"a.csv": b"job,Waar,Duur,Ombouw,Klant\nA,Saw,5,9,X\nA,Mill,7,1,X"})
    labelled(app.radio, "Which column of the operations holds 'machine'?").set_value("operations.Waar=machine").run()
    labelled(app.radio, "Which column of the operations holds 'time'?").set_value("operations.Duur=time").run()
    assert app.session_state["result"].jobs[0].operations == ({"Saw": 5}, {"Mill": 7})


def test_a_lot_is_typed_and_can_be_corrected():
    app = upload(csv_files({"operations": "part,machine,time\nPin,Saw,1", "jobs": "job,part,qty\nA,Pin,30000"}))
    labelled(app.text_input, "How many pieces travel together?").set_value("many").run()
    assert "many" in app.error[0].value
    labelled(app.text_input, "How many pieces travel together?").set_value("20000").run()
    assert [job.quantity for job in app.session_state["result"].jobs] == [20000, 10000]


def test_answers_fit_tomorrows_files_under_other_names(home, tmp_path):
    def export(day, time):
        return {f"ops {day}.csv": f"job,machine,time,qty\nA,Saw,{time},10".encode(), f"x{day}.csv": b"job,due\nA,50"}

    app = upload(export("mon", 2))
    labelled(app.radio, "Is a time for one piece or for the whole order?").set_value("piece").run()
    labelled(app.radio, "What is 'xmon'?").set_value("jobs").run()
    app = upload(export("tue", 3))
    [job] = app.session_state["result"].jobs
    assert (job.due, job.operations) == (50, ({"Saw": 30},)) and "2 answers remembered" in app.expander[0].label
    [mapping] = (home / "answers").iterdir()
    for name, data in export("wed", 4).items():
        (tmp_path / name).write_bytes(data)
    with pytest.warns(UserWarning):
        assert read(tmp_path, mapping=mapping, strict=True).jobs[0].operations == ({"Saw": 40},)
    labelled(app.button, "Forget and ask again").click().run()
    assert app.session_state["result"] is None and not mapping.exists() and len(app.radio) == 2


def test_a_start_of_today_moves_along(home):
    files = {"a.csv": b"job,machine,time,due\nA,Saw,5,2026-03-04"}
    labelled(upload(files).button, "Use this start").click().run()
    assert '"today 06:00"' in next((home / "answers").iterdir()).read_text()
    assert upload(files).session_state["result"].start == datetime.combine(date.today(), time(6))


def test_answers_that_cannot_be_kept_do_no_harm(home):
    (home / "answers").write_text("in the way")
    app = upload({"a.csv": b"job,machine,time,tool\nA,Saw,5,T1"})
    labelled(app.button, "Go on: the plan ignores it").click().run()
    assert app.session_state["result"].jobs[0].name == "A" and not app.exception
