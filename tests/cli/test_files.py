"""`critvals test` on files as people save them."""

import csv
import datetime
import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import critvals
from critvals._data.files.formats import limits

VALUES = (1000 + 40 * np.random.default_rng(0).standard_normal((48, 2)).cumsum(axis=0)).round(2)
DATES = [datetime.date(1995 + row // 4, 3 * (row % 4) + 1, 1) for row in range(48)]
EXPECTED = critvals.run_test("adf-t", VALUES[:, 0]).statistic
GERMAN = str.maketrans(",.", ".,")


def text(
    delimiter=",", number="{:.2f}".format, date=str, header=("date", "Größe", "other"), order=1, end="\n"
):
    rows = [[date(day), *map(number, values)] for day, values in zip(DATES, VALUES, strict=True)]
    return "".join(delimiter.join(row) + end for row in [header, *rows[::order]])


def with_line(content, place, *lines, drop=0):
    parts = content.splitlines()
    return "\n".join([*parts[:place], *lines, *parts[place + drop :]]) + "\n"


def one_column(number):
    return "\n".join(["Größe", *map(number, VALUES[:, 0])]) + "\n"


SAME = {
    "clean": text(),
    "byte-order mark": text().encode("utf-8-sig"),
    "utf-16 with tabs": text("\t", end="\r\n").encode("utf-16"),
    "utf-16 without a mark": text().encode("utf-16-be"),
    "windows code page": text().encode("cp1252"),
    "decimal commas": text(";", lambda x: f"{x:.2f}".translate(GERMAN)),
    "thousands with points": text(";", lambda x: f"{x:,.2f}".translate(GERMAN)),
    "thousands with spaces": text(";", lambda x: f"{x:,.2f}".translate(str.maketrans(",.", "\xa0,"))).encode(
        "cp1252"
    ),
    "quoted thousands": text(number='"{:,.2f}"'.format),
    "currency": text(number="${:.2f}".format),
    "declared delimiter": "sep=|\n" + text("|"),
    "title and footer": "Quarterly accounts, 2024 edition\n\n" + text() + "\nSource: our own,,\nTotal,9,9\n",
    "title with a number": "Edition,2024\n" + text(),
    "units under the header": with_line(text(), 1, "quarter,billions,index"),
    "empty rows": with_line(text(), 20, "", ",,"),
    "upper case": text(header=("DATE", " GRÖßE ", "OTHER")),
    "missing ends": with_line(text(), 1, "1994-10-01,NA,5") + "2007-01-01,,7\n",
    "descending": text(order=-1),
    "descending, day first": text(date="{:%d/%m/%Y}".format, order=-1),
    "descending, month first": text(date="{:%m/%d/%y}".format, order=-1),
    "descending month names": text(date="{:%b-%y}".format, order=-1),
    "descending quarters": text(date=lambda day: f"{day.year} Q{day.month // 3 + 1}", order=-1),
    "descending year and quarter": text(
        date=lambda day: f"{day.year},{day.month // 3 + 1}",
        header=("Year", "Quarter", "Größe", "other"),
        order=-1,
    ),
    "one column": one_column(str),
    "one column with decimal commas": one_column(lambda x: f"{x:.2f}".translate(GERMAN)),
}
REFUSED = {
    "line 21, column 'Größe': a value is missing inside": with_line(text(), 20, "1999-10-01,,1", drop=1),
    "line 21, column 'Größe': '12x' is not a number": with_line(text(), 20, "1999-10-01,12x,1", drop=1),
    "line 2, column 'Größe': '12x' is not a number": with_line(text(), 1, "1995-01-01,12x,1", drop=1),
    "2000-01-01 follows 1999-07-01, so the series has a gap": with_line(text(), 20, drop=1),
    "sort the rows by date": with_line(text(), 20, "1991-10-01,1,1", drop=1),
    "line 21: '1999-13-01' is not a date": with_line(text(order=-1), 20, "1999-13-01,1,1", drop=1),
    "use --decimal": text(";", lambda x: f"{x:,.0f}".translate(GERMAN)),
    "quote numbers that contain the delimiter": text(number="{:,.2f}".format),
    "line 21 is empty": with_line(one_column(str), 20, ""),
    "may be one number or several": with_line(one_column(lambda x: f"{x:.2f}".translate(GERMAN)), 0, drop=1),
    "both named": text(header=("date", "Größe", "Größe")),
    "did you mean 'Gröse'": text(header=("date", "Gröse", "other")),
    "no column of numbers": "",
    "neither text nor": bytes(range(256)),
    "old or encrypted Excel": b"\xd0\xcf\x11\xe0",
    "as an xlsx workbook": b"PK\x03\x04 and no more",
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_clean_result(run, form):
    status, output, error = run(SAME[form], "--column", "größe", "--json")
    assert (status, error) == (0, "")
    found = json.loads(output)
    assert (found["statistic"], found["nobs"]) == (pytest.approx(EXPECTED, rel=1e-12), 47)
    assert any("reversed" in note for note in found["notes"]) == form.startswith("descending")


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_ambiguous_or_broken_names_its_cause(run, message):
    status, output, error = run(REFUSED[message], "--column", "Größe")
    assert (status, output, error.count("\n")) == (2, "", 1)
    assert message in error


def test_an_option_settles_an_ambiguous_mark(run):
    output = run(REFUSED["use --decimal"], "--column", "2", "--decimal", ",", "--json")[1]
    assert json.loads(output)["statistic"] == pytest.approx(
        critvals.run_test("adf-t", VALUES[:, 0].round()).statistic
    )


def test_a_workbook_with_a_title_dates_and_a_sheet_of_notes(command, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Data")
    for row in [["National accounts"], [], ["When", "Größe", "other"]]:
        sheet.append(row)
    for day, (first, second) in zip(DATES[::-1], VALUES[::-1], strict=True):
        sheet.append([day, first, str(second)])
    book.save(path := tmp_path / "book.xlsx")
    found = json.loads(command("test", "zivot-andrews", path, "--column", "OTHER", "--json")[1])
    expected = critvals.run_test("zivot-andrews", VALUES[:, 1])
    assert (found["statistic"], found["breaks_after"]) == (
        expected.statistic,
        [str(DATES[expected.breaks_after[0]])],
    )
    book.copy_worksheet(sheet)
    book.save(path)
    assert "choose one with --sheet" in command("test", "adf-t", path)[2]
    assert command("test", "adf-t", path, "--sheet", "data")[0] == 0


def test_columns_go_together_in_turn_or_in_pairs(run):
    joint = json.loads(run(text(), "--column", "other,Größe", "--log", "--json", name="engle-granger-t")[1])
    assert joint["statistic"] == pytest.approx(
        critvals.run_test("engle-granger-t", np.log(VALUES[:, ::-1])).statistic
    )
    tests = json.loads(run(with_line(text(), 20, f"1999-10-01,{VALUES[19, 0]},", drop=1), "--json")[1])[
        "tests"
    ]
    assert (tests[0]["statistic"], tests[1]["pvalue"]) == (EXPECTED, None)
    assert "line 21" in tests[1]["error"]
    (pair,) = json.loads(run(text(), "--pairs", "--json", name="crdw")[1])["tests"]
    assert (pair["y"], pair["x"]) == ("Größe", "other")
    restricted = json.loads(run(text(), "--H", "1;-1", "--json", name="johansen-restriction")[1])
    assert restricted["statistic"] == critvals.run_test("johansen-restriction", VALUES, H=[1, -1]).statistic


def test_column_names_stay_text(run, tmp_path):
    content = text(header=("date", "=1+1", "<b>&_%\\input{x} $\\bad$\x1b[2J"))
    names = [row["series"] for row in csv.DictReader(run(content, "--format", "csv")[1].splitlines())]
    assert names[0] == "'=1+1"
    assert "&lt;b&gt;&amp;" in run(content, "--format", "html")[1]
    assert r"\&\_\%\textbackslash{}input\{x\}" in run(content, "--format", "latex")[1]
    status, output, _ = run(content, "--plot", tmp_path / "picture.svg")
    assert (status, "\x1b" in output) == (0, False)


def test_latex_sets_greek_symbols_as_formulas_and_leaves_greek_words(run):
    table = run(text(header=("date", "Δλ₁", "Πληθωρισμός")), "--format", "latex")[1]
    assert r"\ensuremath{\Delta}\ensuremath{\lambda}\ensuremath{{}_1} &" in table
    assert "Πληθωρισμός &" in table


def test_the_limits_on_size(run, monkeypatch):
    monkeypatch.setattr(limits, "MOST_TEXT_CELLS", 100)
    assert "over 100 cells" in run(text())[2]
    monkeypatch.setattr(limits, "MOST_BYTES", 100)
    assert "over the limit" in run(text())[2]


def test_the_readmes_command_gives_a_verdict_and_a_picture(command, tmp_path, monkeypatch):
    root = Path(__file__).parents[2]
    before, after = (root / "README.md").read_text().split("$ critvals ", 1)[1].split("\n", 1)
    arguments = before.replace("examples/", f"{root}/examples/").split()
    monkeypatch.chdir(tmp_path)
    status, output, error = command(*arguments)
    assert (status, output + error) == (0, after.split("```")[0])
    assert next(tmp_path.iterdir()).read_bytes().startswith(b"\x89PNG")
    assert "use --force" in command(*arguments)[2]


def test_the_plot_command(command, tmp_path):
    assert command("plot", "kpss", "--statistic", 0.5, "--out", tmp_path / "a.pdf")[0] == 0
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert "end its name" in command("plot", "kpss", "--out", tmp_path / "a.txt")[2]


@pytest.mark.parametrize("form", ["text", "json", "csv", "html", "latex"])
@pytest.mark.parametrize("columns", ["realgdp", "realgdp,realcons"])
def test_every_format_shows_the_case_and_the_notes(command, form, columns):
    data = Path(__file__).parents[2] / "examples" / "us_macro.csv"
    options = (
        "--log",
        "--trend",
        "ct",
        "--tail",
        "right",
        "--lags",
        0,
        "--method",
        "textbook",
        "--format",
        form,
    )
    status, output, error = command("test", "adf-t", data, "--column", columns, *options)
    assert status == 0
    assert "autocorrelated" in output + error
    assert re.search(r"trend\W+ct", output + error)
    assert re.search(r"tail\W+right", output + error)


def test_a_design_is_trimmed_with_its_column(command, tmp_path):
    (tmp_path / "late.csv").write_text("t,y\n1,NA\n2,3\n3,1\n4,4\n5,1\n6,5\n7,9\n")
    output = command("test", "durbin-watson", tmp_path / "late.csv", "--X", "0;1;1;1;1;1;1", "--json")[1]
    assert json.loads(output)["pvalue"] == pytest.approx(
        critvals.run_test("durbin-watson", [3, 1, 4, 1, 5, 9]).pvalue
    )
