"""Tables for papers in each format, as other programs read them back."""

import html
import re
from pathlib import Path

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from markdown_it import MarkdownIt

import critvals
from sizes.plain_cases import required_options

MACRO_FILE = Path(__file__).parents[2] / "examples/us_macro.csv"
MACRO = np.log(critvals.read(MACRO_FILE))
NAMES = ["R&D_50%", "=A1", "<b>x|y</b>", r"$a^2$ {\z}", "*cpi* `c`", "[é](ß) _x0041_", "~#β&amp;"]
ODD = MACRO.set_axis(NAMES, axis=1)
FEW = {"reps": 99}


@pytest.fixture(scope="module")
def table():
    return critvals.unit_root_table(ODD, trend="ct")


@pytest.fixture(scope="module")
def every_kind(table):
    y, pair = ODD.iloc[:, 0], ODD.iloc[:, :2]
    walks = np.random.default_rng(0).standard_normal((40, 100)).cumsum(axis=0)
    odd_panel = pd.concat({name: pair + ODD[[name]].to_numpy() * [0, 1] for name in NAMES[2:5]})
    return [
        table,
        critvals.unit_root_table(walks, "adf-t", method="textbook", lags=0),
        critvals.unit_root_table(
            pair, ["adf-t", "zivot-andrews", "pp-rho", "ng-perron-mza", "kpss"], max_order=3, **FEW
        ),
        critvals.ardl_table(pair * [1e9, 1], **FEW),
        critvals.rank_table(ODD.iloc[:, :3], rank=1, beta="=A1 = -R&D_50%", **FEW),
        critvals.panel_cointegration_table(odd_panel, **FEW),
        critvals.run_test("pesaran-cd", odd_panel, **FEW),
        critvals.integration_order(y, **FEW),
        critvals.adf_strategy(y, **FEW),
        critvals.select_rank(pair, **FEW),
        critvals.select_breaks(pair, **FEW),
        critvals.bounds_test(pair, **FEW),
        critvals.bounds_test(pair, method="textbook"),
        critvals.hegy_table(y, period=4, **FEW),
        critvals.run_test("ips-tbar", ODD, **FEW),
        critvals.run_test("johansen-trace", pair, rank=1, **FEW),
        critvals.run_test("durbin-watson", pair),
        *(
            critvals.run_test(name, y, **FEW, **required_options(name, len(y)))
            for name in ("gsadf", "dickey-pantula", "variance-ratio", "hegy-t-nyquist", "perron")
        ),
    ]


def rows_in_html(text):
    cells = (
        re.findall(r"<t[dh][^>]*>(.*?)</t[dh]>", row) for row in re.findall("<tr>(.*?)</tr>", text, re.S)
    )
    return [[html.unescape(re.sub("</?span[^>]*>", "", cell)) for cell in row] for row in cells]


def read_back(result, form, folder):
    """The rows of text that a reader sees, and all of the text."""
    path = folder / f"table.{form}"
    getattr(result, f"to_{form}")(path)
    if form == "docx":
        document = docx.Document(path)
        rows = [[cell.text for cell in row.cells] for table in document.tables for row in table.rows]
        return rows, " ".join(paragraph.text for paragraph in document.paragraphs)
    if form == "excel":
        sheet = openpyxl.load_workbook(path.rename(path.with_suffix(".xlsx"))).active
        assert {cell.data_type for row in sheet for cell in row} == {"s", "n"}
        rows = [[cell.value for cell in row] for row in sheet]
        return rows, " ".join(str(row[0]) for row in rows)
    text = path.read_text("utf-8")
    text = MarkdownIt("commonmark").enable("table").render(text) if form == "markdown" else text
    return rows_in_html(text), html.unescape(text)


@pytest.mark.parametrize("form", ["docx", "html", "markdown"])
def test_names_stay_text_and_cells_have_their_stars_and_lags(table, form, tmp_path):
    rows = read_back(table, form, tmp_path)[0][-len(NAMES) :]
    assert [row[0] for row in rows] == NAMES
    cells = [cell.replace("−", "-") for row in rows for cell in row[1:-1]]
    for cell, test in zip(cells, table.tests, strict=True):
        stars = "*" * sum(test.pvalue <= level for level in (0.01, 0.05, 0.1))
        assert cell == f"{test.statistic:.{3 if test.name == 'kpss' else 2}f}{stars} ({test.lags})"
    assert {cell.count("*") for cell in cells} == {0, 1, 2, 3}


def test_a_workbook_has_numbers_with_all_their_digits(table, tmp_path):
    rows = read_back(table, "excel", tmp_path)[0][4 : 4 + len(NAMES)]
    # openpyxl leaves the escape that keeps Excel from reading _x0041_ as a letter.
    assert [row[0].replace("_x005F_", "_") for row in rows] == NAMES
    numbers = [value for row in rows for value in row[1:-1:2]]
    assert numbers == pytest.approx([test.statistic for test in table.tests], rel=1e-15)
    assert rows[0][10] == f"*** ({table.results[NAMES[0], 'adf-t', 1].lags})"


@pytest.mark.parametrize("form", ["docx", "excel", "html", "markdown"])
def test_every_kind_of_result_has_the_whole_footnote(every_kind, form, tmp_path):
    for result in every_kind:
        text = read_back(result, form, tmp_path)[1]
        tests = getattr(result, "tests", None) or [result]
        assert re.search(r"Sample: [^.]*(1959Q1 to 2009Q3, 203|40) values", text)
        assert re.search(
            rf"Method: .* \*\*\*, \*\* and \* mark .* Cite: \w.* \(\d+\); critvals {critvals.__version__}",
            text,
        )
        if tests[0].distribution.method == "bootstrap":
            assert f"{tests[0].details['reps']:,} draws from seed 0" in text
        if tests[0].settings.get("max_lags") or tests[0].settings.get("max_order"):
            assert re.search("chosen by M?AIC", text) or tests[0].name == "dickey-pantula"


def test_the_footnote_has_the_draws_of_a_simulated_law():
    result = critvals.run_test("adf-t", MACRO["unemp"], lags=2, method="simulate", reps=10_000, seed=7)
    assert "Sample: unemp, 1959Q1 to 2009Q3, 203 values." in result.to_markdown()
    assert "Draws: 10,000 from seed 7." in result.to_markdown()


def test_stars_follow_an_adjustment():
    table = critvals.hegy_table(np.random.default_rng(0).standard_normal(120), period=4, **FEW)
    assert table.tests[0].pvalue == 0.01 < 0.05 < table.rows[0]["adjusted_pvalue"] <= 0.1
    assert rows_in_html(table.to_html())[1][2].count("*") == 1
    assert "mark an adjusted p-value" in table.to_html()


@pytest.mark.parametrize("setup", ["{article}", r"[12pt,twocolumn]{article}\usepackage[T1]{fontenc}"])
def test_the_latex_compiles_and_fits_its_pages(every_kind, setup, tool, tmp_path):
    # In two columns the lines are so short that only one table at a time is sure to fit.
    tables = r"\clearpage ".join(
        one.to_latex() for one in (every_kind if setup == "{article}" else every_kind[:1])
    )
    document = (
        rf"\documentclass{setup}\usepackage{{booktabs,graphicx}}\begin{{document}}"
        f"\n{tables}"
        r"\end{document}"
    )
    (tmp_path / "paper.tex").write_text(document, "utf-8")
    log = tool("pdflatex", "-interaction=nonstopmode", "paper.tex", cwd=tmp_path)
    assert not re.search("Overfull|too large|Missing character", log)
    assert "Output written" in log
    assert r"R\&D\_50\% & " in tables


def test_a_long_table_is_continued_and_loses_no_row(every_kind):
    text = every_kind[1].to_latex()
    assert text.count("(continued)") == 2
    assert re.findall(r"^y(\d+) &", text, re.M) == list(map(str, range(100)))


def test_a_wide_table_is_cut_between_its_groups(every_kind, tmp_path):
    every_kind[2].to_docx(tmp_path / "wide.docx")
    tables = docx.Document(tmp_path / "wide.docx").tables
    assert [table.cell(0, 1).text for table in tables] == ["Levels", "Differences", "Second differences"]
    assert {table.cell(2, 0).text for table in tables} == {NAMES[0]}


def test_a_folder_is_no_file(table, tmp_path):
    with pytest.raises(ValueError, match="is a folder"):
        table.to_docx(tmp_path)


# The command line


@pytest.mark.parametrize(
    "arguments",
    [
        "unit-root-table --tests adf-t,kpss --trend ct",
        "ardl-table --order 2,1",
        "rank-table --rank 1 --beta realcons=1 --beta realgdp=-1 --alpha realgdp=0",
        "test engle-granger-t",
        "test zivot-andrews",
        "test engle-granger-t --pairs",
        "test ips-tbar",
        "integration-order",
        "adf-strategy",
        "select-breaks",
        "rolling adf-t --window 150 --step 20",
    ],
)
def test_out_picks_the_format_by_its_ending(arguments, command, tmp_path):
    arguments = [*arguments.split(), MACRO_FILE, "--column", "realcons,realgdp", "--log", "--reps", "99"]
    printed = command(*arguments)[1]
    starts = {
        "DOCX": b"PK",
        "xlsx": b"PK",
        "tex": b"%",
        "md": b"**",
        "html": b"<div>",
        "txt": printed.encode(),
    }
    for ending, start in starts.items():
        path = tmp_path / f"table.{ending}"
        assert command(*arguments, "--out", path) == (
            0,
            "" if ending == "txt" else printed,
            f"wrote {path}\n",
        )
        assert path.read_bytes().startswith(start)
    text = (tmp_path / "table.md").read_text("utf-8")
    assert all(words in text for words in ("log", "1959Q1 to 2009Q3", "seed", "Cite: "))
    for form in "csv", "json":
        assert command(*arguments, "--out", tmp_path / f"table.{form}")[0] == 0
        assert (tmp_path / f"table.{form}").read_text("utf-8") == command(*arguments, "--format", form)[1]


def test_the_command_gives_the_table_of_the_library(command):
    printed = command("unit-root-table", MACRO_FILE, "--log", "--trend", "ct", "--format", "latex")[1]
    assert printed == critvals.unit_root_table(MACRO.add_prefix("log "), trend="ct").to_latex()


def test_out_loses_no_file(command, tmp_path):
    data, table = tmp_path / "data.csv", tmp_path / "table.md"
    data.write_bytes(MACRO_FILE.read_bytes())
    table.write_text("mine")
    refusals = {
        (table,): "use --force",
        (data, "--force"): "is the file of the data",
        (tmp_path / "table.pdf",): "end its name in one of .docx",
        (tmp_path / "table.csv", "--json"): "takes its format from its ending",
        (data / "table.md",): "is not a folder",
    }
    for arguments, message in refusals.items():
        status, output, error = command("unit-root-table", data, "--out", *arguments)
        assert (status, output, message in error) == (2, "", True)
    assert (table.read_text(), data.read_bytes()) == ("mine", MACRO_FILE.read_bytes())
    assert command("unit-root-table", data, "--column", "unemp", "--out", table, "--force")[0] == 0
    assert table.read_text("utf-8").startswith("**Unit-root tests**")


def test_too_many_rows_for_a_paper_are_refused_at_once(run, command, tmp_path):
    walks = np.random.default_rng(0).standard_normal((50, 70)).cumsum(axis=0)
    content = "\n".join(",".join(map(str, row)) for row in [[f"s{place}" for place in range(70)], *walks])
    status, output, error = run(content, "--pairs", "--out", tmp_path / "pairs.docx", name="engle-granger-t")
    assert (status, output, "up to 2,000 rows, not 2,415" in error) == (2, "", True)
    status, output, error = command(
        "rolling", "adf-t", tmp_path / "data.csv", "--window", 20, "--out", tmp_path / "windows.md"
    )
    assert (status, output, "up to 2,000 rows, not 2,170" in error) == (2, "", True)
