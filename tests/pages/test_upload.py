import json
import re
from datetime import date, datetime, time, timedelta

import pytest
from streamlit.testing.v1 import AppTest

from cellfront import read
from cellfront.files.cell_out.template import template_workbook
from pages.parts.cell.upload_words import without_mend
from tests.files.shop import CLEAN, csv_files, texts
from tests.pages.driving import store, visit, words

DUTCH = b"Wat,Waar,Duur,Ombouw\nA,Saw,5,9\nB,Mill,7,1"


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
    return next(widget for widget in widgets if re.sub(r"[\\*]|:orange\[", "", widget.label).startswith(label))


def view(app, name):
    """A tab of the description."""
    app.session_state["test-view"] = name
    return redraw(app)


def redraw(app):
    # AppTest does not send which tab is open, as a browser does.
    if "test-view" in app.session_state:
        app.session_state[app.session_state["upload_state"].key("view")] = app.session_state["test-view"]
    app.run()
    assert not app.exception, app.exception[0].value
    return app


def say(app, label, value, kind="selectbox"):
    labelled(app.get(kind), label).set_value(value)
    return redraw(app)


def press(app, label):
    labelled(app.button, label).click()
    return redraw(app)


def confirmed(app):
    assert app.session_state["result"] is None
    return press(app, "Confirm").session_state["result"]


def routes(cell):
    return {job.name: list(job.operations) for job in cell.jobs}


def described(data=DUTCH):
    app = upload({"a.csv": data})
    for title, meaning in (("Wat", "job"), ("Waar", "machine"), ("Duur", "time")):
        say(app, title, meaning)
    return app


def test_cellfronts_own_layout_needs_no_click(home):
    app = upload(csv_files(texts()))
    assert app.session_state["result"] == CLEAN and not (home / "answers").exists()
    assert not app.error and "defaults taken" in words(app)
    assert "**2 orders**, 4 operations on 2 machines, **28 min of work**" in app.success[0].value
    assert "M1 10 min → M2 6 min" in app.success[0].value
    assert upload({"template.xlsx": template_workbook()}).session_state["result"]


def test_other_headers_are_confirmed_once_though_nothing_is_in_doubt():
    files = {"a.csv": b"Work Order,Work Center,Run Time (min)\nA,Saw,5"}
    cell = confirmed(upload(files))
    assert routes(cell) == {"A": [{"Saw": 5}]} and upload(files).session_state["result"] == cell


def test_all_problems_show_as_typed():
    app = upload(csv_files(texts(operations="job,machine,time|J1,**M1**,5|J2,M2,soon")))
    assert app.session_state["result"] is None
    assert all(part in app.error[0].value for part in ("2 problems", r"\*\*M1\*\*", "soon"))


def test_the_encoding_can_be_named():
    app = upload({"a.csv": "job,machine,time\nA,Fräse,5".encode("cp1252")})
    assert app.session_state["result"].machines[0].name == "Fräse"
    app.text_input[0].set_value("gbk").run()
    assert app.session_state["result"].machines[0].name == "Fräse".encode("cp1252").decode("gbk")


def test_columns_get_their_meanings_where_nothing_was_guessed():
    app = described()
    assert "2 orders" in words(app) and "Columns not used: Ombouw." in words(app)
    say(app, "Ombouw", "time")
    assert "Added to Duur" in words(app) and "Saw 14 min" in words(app)
    say(app, "Duur", "ignore")
    say(app, "Unit of Ombouw", "time (s)")
    cell = confirmed(app)
    assert (cell.time_unit, routes(cell)) == ("s", {"A": [{"Saw": 9}], "B": [{"Mill": 1}]})


def test_a_meaning_leaves_the_column_that_had_it():
    app = say(described(), "Ombouw", "machine")
    assert labelled(app.selectbox, "Waar").value == "ignore"
    assert routes(confirmed(app))["A"] == [{"9": 5}]


def test_what_a_time_is_for_is_said_with_its_unit():
    app = upload({"a.csv": b"job,machine,time,qty\nA,Saw,30,200"})
    assert routes(confirmed(say(app, "Unit of time", "time (min/100 pcs)"))) == {"A": [{"Saw": 60}]}


def test_a_meaning_that_cannot_be_applied_is_a_problem():
    app = say(say(described(), "Duur", "fixed time"), "Ombouw", "alternative")
    assert "'alternative' needs a column 'time'" in words(app)


def test_the_header_can_be_moved():
    app = upload({"a.csv": b"job,machine,time\nWat,Waar,Duur\nA,Saw,5"})
    say(app, "Header in row", "x", "text_input")
    assert "is no row" in words(app)
    say(app, "Header in row", "2", "text_input")
    for title, meaning in (("Wat", "job"), ("Waar", "machine"), ("Duur", "time")):
        say(app, title, meaning)
    assert routes(confirmed(app)) == {"A": [{"Saw": 5}]}


def test_an_unused_sheet_is_shown_and_can_be_named():
    app = upload(csv_files(texts(jobs=None, termijnen=texts()["jobs"])))
    assert "Sheets not used: termijnen.csv." in words(app)
    say(app, "Sheet or file", "termijnen.csv")
    assert confirmed(say(app, "Holds", "jobs")) == CLEAN


def test_rows_are_left_out_by_their_values():
    app = upload({"a.csv": b'job,machine,time,Status\nA,Saw,5,go\nB,Saw,7,"no, never"\nC,Saw,1,'})
    say(app, "Leave out rows whose Status", ["no, never"], "button_group")
    assert "2 orders" in words(app) and "Rows left out: 1 (Status is" in words(app)
    say(view(app, "Rows"), "Rows by Status", "keep")
    say(app, "Values of Status", ["no, never", "(blank)"], "button_group")
    assert list(routes(confirmed(app))) == ["B", "C"]


def test_a_doubted_column_takes_one_click():
    app = upload({"a.csv": b"job,machine,time,Eckende\nA,Saw,5,2026-03-04"})
    assert "Eckende is not used" in words(app) and "No due dates" in words(app)
    assert "Due 4 Mar 2026" in words(press(app, "Due date?"))


@pytest.mark.parametrize(("order", "days"), [("dmy", 34), ("mdy", 4)])
def test_ambiguities_are_settled_on_the_page(order, days):
    app = upload({"a.csv": b'job,machine,time,due\nA,Saw,"1,250",03/04/2026'})
    say(app, "Which sign is the decimal mark?", "comma")
    say(app, "What does 03/04/2026 mean?", order)
    [job] = confirmed(say(app, "The plan starts on", date(2026, 3, 1), "date_input")).jobs
    assert (job.due, job.operations) == (days * 1440 - 360, ({"Saw": 1.25},))
    assert "The start stays at 2026-03-01 06:00" in words(app)


def test_a_missing_column_is_asked_for():
    app = upload({"a.csv": b"job,Waar,Duur,Ombouw,Klant\nA,Saw,5,9,X\nA,Mill,7,1,X"})
    say(app, "Which column is the work centre?", "operations.Waar=machine")
    say(app, "Which column is the run time?", "operations.Duur=time")
    assert routes(confirmed(app)) == {"A": [{"Saw": 5}, {"Mill": 7}]}


def test_a_lot_is_typed_and_can_be_corrected():
    app = upload(csv_files({"operations": "part,machine,time\nPin,Saw,1", "jobs": "job,part,qty\nA,Pin,30000"}))
    assert "many" in say(app, "How many pieces travel together?", "many", "text_input").error[0].value
    say(app, "How many pieces travel together?", "20000", "text_input")
    assert [job.quantity for job in confirmed(app).jobs] == [20000, 10000]


def test_answers_fit_tomorrows_files_under_other_names(home, tmp_path):
    def export(day, time):
        return {f"ops {day}.csv": f"job,machine,time,qty\nA,Saw,{time},10".encode(), f"x{day}.csv": b"job,due\nA,50"}

    app = say(upload(export("mon", 2)), "Is a time for one piece or for the whole order?", "piece")
    confirmed(say(app, "What is 'xmon'?", "jobs"))
    app = upload(export("tue", 3))
    [job] = app.session_state["result"].jobs
    assert (job.due, job.operations) == (50, ({"Saw": 30},)) and "Remembered" in words(app)
    [mapping] = (home / "answers").iterdir()
    for name, data in export("wed", 4).items():
        (tmp_path / name).write_bytes(data)
    with pytest.warns(UserWarning):
        assert read(tmp_path, mapping=mapping, strict=True).jobs[0].operations == ({"Saw": 40},)
    press(view(press(app, "Check or change"), "More"), "Forget and start again")
    assert app.session_state["result"] is None and not mapping.exists() and labelled(app.button, "Confirm, with 2")


def test_answers_saved_by_0_2_still_apply(home):
    answers = {"operations.Waar": "machine", "time_per": "piece", "sheet.xmon": "jobs"}
    (home / "answers").mkdir()
    saved = json.dumps({"answers": answers, "headers": {"xmon": ["job", "due"]}})
    (home / "answers" / "316151fe519b6a31f1fa8dde.json").write_text(saved)
    app = upload({"ops tue.csv": b"job,Waar,time,qty\nA,Saw,3,10", "xtue.csv": b"job,due\nA,50"})
    [job] = app.session_state["result"].jobs
    assert (job.due, job.operations) == (50, ({"Saw": 30},))


def test_counts_and_hours_hold_tomorrow_and_on_the_command_line(home, tmp_path):
    app = say(view(described(), "Machines"), "Saw", 2, "number_input")
    say(app, "Mill", 3, "number_input")
    press(view(app, "Working hours"), "Add working hours")
    say(app, "Day off", date.today() + timedelta(days=3), "date_input")
    for label in ("Add holidays", "Add overtime"):
        press(app, label)
    today = confirmed(app)
    assert [machine.name for machine in today.machines] == ["Mill-1", "Mill-2", "Mill-3", "Saw-1", "Saw-2"]
    saw = today.machines[-1]
    assert saw.overtime and {window.repeat is None for window in saw.unavailable} == {True, False}

    # Tomorrow the mill has nothing to do.
    (export := tmp_path / "b.csv").write_bytes(b"Wat,Waar,Duur,Ombouw\nC,Saw,4,9")
    app = upload({"b.csv": export.read_bytes()})
    assert app.session_state["result"].machines == today.machines[3:]
    assert "working hours, holidays, overtime and machine counts" in app.success[0].value.replace("\\", "")
    with pytest.warns(UserWarning):
        assert read(export, mapping=next((home / "answers").iterdir()), strict=True) == app.session_state["result"]
    press(press(app, "Check or change"), "Confirm")
    assert upload({"a.csv": DUTCH}).session_state["result"] == today


def test_a_count_that_is_sent_with_the_click_on_confirm_counts():
    app = view(described(), "Machines")
    labelled(app.number_input, "Saw").set_value(2)
    assert routes(confirmed(app))["A"] == [{"Saw-1": 5, "Saw-2": 5}]


def test_an_export_with_a_new_column_begins_with_what_was_said():
    confirmed(say(view(described(), "Machines"), "Saw", 2, "number_input"))
    app = upload({"b.csv": b"Nieuw,Wat,Waar,Duur,Ombouw\nx,A,Saw,5,9"})
    assert "These headers are new" in words(app) and "Columns not used: Nieuw, Ombouw." in words(app)
    assert routes(confirmed(app)) == {"A": [{"Saw-1": 5, "Saw-2": 5}]}


def test_what_is_newly_doubtful_tomorrow_is_asked():
    confirmed(described())
    app = upload({"b.csv": b'Wat,Waar,Duur,Ombouw\nA,Saw,"1,250",9'})
    assert app.session_state["result"] is None and labelled(app.selectbox, "Which sign is the decimal mark?")


def test_new_orders_for_the_next_plan_are_read_as_confirmed(gearbox):
    machine = gearbox.machines[0].name
    confirmed(described())
    app = visit("replan", run=store(gearbox, ["pareto"])[0], schedule="S1")
    box = labelled(app.expander, "Start the next plan").key
    app.session_state[box] = True
    app.run().file_uploader[0].set_value([("b.csv", f"Wat,Waar,Duur,Ombouw\nNew,{machine},5,9".encode(), "text/csv")])
    app.session_state[box] = True
    assert "'Duur' as time" in words(app.run()) and "The next plan has" in words(app)


def test_a_start_of_today_moves_along(home):
    files = {"a.csv": b"job,machine,time,due\nA,Saw,5,2026-03-04"}
    confirmed(say(upload(files), "at", time(7), "time_input"))
    assert '"today 07:00"' in next((home / "answers").iterdir()).read_text()
    assert upload(files).session_state["result"].start == datetime.combine(date.today(), time(7))


def test_a_start_in_the_files_outranks_a_remembered_one():
    files = {"operations.csv": b"job,machine,time,due\nA,Saw,5,2026-03-04", "settings.csv": b"setting,value\nname,x"}
    confirmed(upload(files))
    files["settings.csv"] += b"\nstart,2026-03-02 08:00"
    assert upload(files).session_state["result"].start == datetime(2026, 3, 2, 8)


def test_answers_that_cannot_be_kept_do_no_harm(home):
    (home / "answers").write_text("in the way")
    app = upload({"a.csv": b"job,machine,time,Colour\nA,Saw,5,Red"})
    assert confirmed(app).jobs[0].name == "A" and "could not be remembered" in words(app)


def test_headers_and_values_stay_text():
    app = upload({"a.csv": b"job,machine,time,<b>x</b>\nA,Saw<i,5,<img src=x>"})
    shown = "".join(element.proto.body for element in app.get("html"))
    assert all(text in shown for text in ("&lt;b&gt;x", "&lt;img src=x&gt;", "<span>Saw&lt;i")) and "<img" not in shown


def test_what_is_done_may_be_a_percentage():
    app = upload({"a.csv": b"Work Order,Work Center,Run Time (min),Klaar\nA,Saw,50,40\nB,Saw,7,0"})
    say(app, "Klaar", "done")
    say(app, "Unit of Klaar", "done (%)")
    assert routes(confirmed(app)) == {"A": [{"Saw": 30}], "B": [{"Saw": 7}]}


def add_crew(app, name, people, begins, ends):
    labelled(app.text_input, "Crew").set_value(name)
    labelled(app.number_input, "People").set_value(people)
    labelled(app.time_input, "Work from").set_value(time(begins))
    labelled(app.time_input, "Work until").set_value(time(ends))
    return press(app, "Add the crew")


def test_setters_and_copies_of_tools_are_entered_and_hold_for_the_next_export():
    today = b"Job,Machine,Time (min),Setup (min),Tools\nA,Saw,5,9,Jig\nB,Mill,7,1,Jig"
    shifts = b"resource,day,from,to\nall,Mon-Fri,06:00,22:00"
    app = upload({"ops.csv": today, "shifts.csv": shifts})
    app.session_state["upload_state"].is_open = True
    view(app, "People")
    for crew in (("Gone", 1, 1, 2), ("Early", 2, 6, 14), ("Late", 1, 14, 22)):
        add_crew(app, *crew)
    app.button(key=f"{app.session_state['upload_state'].key('crews')}-remove-0").click()
    press(redraw(app), "Set the copies")
    assert "Late · 1 person · Mon-Fri 14:00–22:00 · setups at all machines" in words(app)
    confirmed(app)

    cell = upload({"ops.csv": today + b"\nC,Lathe,1,1,Chuck", "shifts.csv": shifts}).session_state["result"]
    assert [(crew.name, crew.count) for crew in cell.crews] == [("Early", 2), ("Late", 1)]
    assert {(machine.setter, bool(machine.unavailable)) for machine in cell.machines} == {("setting", True)}
    assert {tool.name: tool.count for tool in cell.tools} == {"Jig": 2, "Chuck": 1}


def test_several_files_go_by_the_largest_and_an_old_export_asks_about_the_start():
    export = b"Work Order,Work Center,Run Time (min),Due Date\nA,Saw,5,2020-03-02"
    app = upload({"machines.csv": b"machine,count\nSaw,2", "Week 10.csv": export})
    assert "start on the right day?" in words(app)
    assert confirmed(app).name == "Week 10"


def test_a_questions_reason_is_not_cut_inside_a_name():
    assert without_mend("the job's step is on 'Saw; old'; write one name; or two.") == "the job's step is on 'Saw; old'"
    assert without_mend("'m' may be minutes or metres.") == "'m' may be minutes or metres."
