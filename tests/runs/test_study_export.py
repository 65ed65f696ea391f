import csv
import io
import re
import zipfile
from dataclasses import replace
from html.parser import HTMLParser

import pytest

from cellfront.analysis.study import analyse
from cellfront.charts.study import box_plots, sweep_curves
from cellfront.files.studies_out.csv_files import STUDY_NAMES, csv_zip
from cellfront.files.studies_out.plain_text import print_report
from cellfront.files.studies_out.tables import metric_table
from cellfront.model.study import Sweep
from cellfront.runs.study.export import study_files
from tests.study_support import invented_runs, run_with, small_study

NAMES = ('=1+1 <script>alert("x")</script>', r"[b]50%_&\input{x} 齿轮", "constructor", "datum.value")


@pytest.fixture(scope="module")
def report():
    study = small_study(4, runs=5, paper=True)
    study = replace(study, cells=tuple(c.replace(name=name) for c, name in zip(study.cells, NAMES, strict=True)))
    return analyse(study, invented_runs(study))


@pytest.fixture(scope="module")
def files(report):
    return {name: data.decode() for name, data in study_files(report).items()}


def parsed(html):
    tags, attributes, texts = [], set(), []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, own: (tags.append(tag), attributes.update(name for name, _ in own))
    parser.handle_data = lambda text: texts.append((tags[-1] if tags else "", text))
    parser.feed(html)
    return tags, attributes, texts


def test_every_file_is_one_that_the_folder_was_claimed_for(files):
    assert set(files) == set(STUDY_NAMES)
    assert list(files)[-1] == "runs.csv"


def test_the_report_loads_nothing_and_keeps_names_as_text(files):
    tags, attributes, texts = parsed(files["report.html"])
    assert not {"script", "link", "img"} & set(tags)
    assert not {"src", "href", "xlink:href"} & attributes
    assert tags.count("svg") == 8
    assert {("td", name) for name in NAMES} <= set(texts)
    assert {("text", name) for name in NAMES[2:]} <= {(tag, text.strip()) for tag, text in texts}


def test_csv_reads_back_exactly_and_holds_no_formula(files, report):
    rows = list(csv.DictReader(io.StringIO(files["runs.csv"])))
    assert ",".join(rows[0]) == "instance,variant,setting,seed,gd,igd,spacing,hypervolume"
    assert rows[0]["instance"] == "'" + NAMES[0]
    assert [float(row["igd"]) for row in rows] == [own["igd"] for own in report.findings[0].scores.values()]


def test_downloads_have_the_mark_for_excel(files, report):
    assert zipfile.ZipFile(io.BytesIO(csv_zip(report))).read("runs.csv") == files["runs.csv"].encode("utf-8-sig")


def test_latex_escapes_names_and_has_whole_rows(files):
    assert r"{[}b{]}50\%\_\&\textbackslash{}input\{x\} 齿轮 & \textbf{" in files["tables.tex"]
    tables = re.findall(r"\\begin\{longtable\}\{(\w+)\}.*?\\endhead\n(.*?)\\bottomrule", files["tables.tex"], re.S)
    assert len(tables) == 17
    for columns, body in tables:
        assert {row.count(" & ") + 1 for row in body.splitlines()} == {len(columns)}


def test_the_terminal_shows_names_as_typed_and_ends_with_the_verdict(report, capsys):
    print_report(report)
    printed = capsys.readouterr().out
    assert all(name in printed for name in NAMES)
    assert printed.endswith(report.findings[1].verdict + "\n")


def test_tables_have_the_papers_form(report):
    table = metric_table(report.study, report.findings[0], "gd")
    assert table.groups == [("", 1), ("NSGA-III", 3), ("L-NSGA-III", 3), ("C-NSGA-III", 3)]
    assert [heading for _, heading in table.columns[1:4]] == ["mean", "SD", "min"]
    assert [entry.bold for entry in table.rows[0][1::3]] == [True, False, False]


def test_missing_spacing_is_counted_and_not_drawn():
    study = small_study(runs=2)
    findings = analyse(study, dict.fromkeys(study.trials, run_with((1, 2), (2, 1)))).findings[0]
    assert [entry.text for entry in metric_table(study, findings, "spacing").rows[0][2:]] == ["–", "–", "–", "0"]
    assert box_plots(study, findings, "spacing") is None


def test_charts_are_valid_and_show_the_measured_values():
    study = small_study(variants=("pareto", "cdas"), runs=5, sweep=Sweep("cdas_s", (0.25, 0.4)))
    findings = analyse(study, invented_runs(study)).findings[0]
    boxes, curves = (
        next(iter(draw(study, findings, "gd").to_dict()["datasets"].values())) for draw in (box_plots, sweep_curves)
    )
    last = sorted(own["gd"] for trial, own in findings.scores.items() if trial.arm == 2)
    assert [boxes[2][name] for name in ("min", "lower", "median", "upper", "max")] == pytest.approx(last, abs=1e-6)
    assert [(row["variant"], row["value"]) for row in curves] == [
        (variant, s) for variant in ("NSGA-III", "C-NSGA-III") for s in (0.25, 0.4)
    ]
