"""Panel tests on files."""

import csv
import io

import numpy as np
import pandas as pd
import pytest

import critvals

YEARS = pd.Index(range(1990, 2015), name="year")
WIDE = pd.DataFrame(
    np.random.default_rng(0).standard_normal((25, 3)).cumsum(axis=0) + 50, YEARS, ["Chad", "Peru", "=Fiji"]
)
RAGGED = WIDE.assign(Peru=WIDE.Peru.loc[1994:])


def long(wide):
    return wide.melt(var_name="country", value_name="gdp", ignore_index=False).dropna().reset_index()


LONG = long(RAGGED)
TWO_VARIABLES = LONG.assign(cpi=LONG.gdp**2)
STACKED = TWO_VARIABLES.melt(["year", "country"], var_name="indicator")
FILES = {
    "wide": (RAGGED.to_csv(), []),
    "across": (RAGGED.T.rename_axis("country").to_csv(), []),
    "long": (LONG.to_csv(index=False), []),
    "by year": (LONG.sort_values("year").to_csv(index=False), []),
    "two columns": (TWO_VARIABLES.to_csv(index=False), ["--column", "gdp"]),
    "stacked": (STACKED.to_csv(index=False), ["--column", "gdp"]),
    "stacked across": (
        STACKED.pivot(index=["country", "indicator"], columns="year", values="value").to_csv(),
        ["--column", "gdp"],
    ),
}


@pytest.mark.parametrize("layout", FILES)
def test_every_layout_is_the_same_panel(report, layout):
    content, options = FILES[layout]
    found = report(content, "--lags", 1, *options, name="ips-tbar")
    expected = critvals.run_test("ips-tbar", RAGGED, lags=1)
    assert (found["pvalue"], found["details"]["cd"]) == pytest.approx(
        (expected.pvalue, expected.details["cd"])
    )
    starts = {unit["unit"]: unit["first"] for unit in found["details"]["units"]}
    assert starts == {"Chad": "1990", "Peru": "1994", "=Fiji": "1990"}


@pytest.mark.parametrize("name", ["fisher-adf", "hadri", "cips", "levin-lin-chu"])
def test_the_command_mirrors_the_library(report, name):
    options = "--log", "--diff", "--trend", "ct", "--method", "bootstrap", "--reps", 199
    found = report(long(WIDE).to_csv(index=False), *options, name=name)
    expected = critvals.run_test(name, np.log(WIDE).diff(), trend="ct", method="bootstrap", reps=199)
    assert (found["statistic"], found["pvalue"]) == pytest.approx((expected.statistic, expected.pvalue))
    assert found["series"] == "diff log gdp"


def test_the_forms_of_the_report(run, tmp_path):
    content = FILES["long"][0]
    status, output, _ = run(content, "--plot", tmp_path / "panel.png", name="ips-tbar")
    assert (status, (tmp_path / "panel.png").exists()) == (0, True)
    for words in "(ips-tbar) of gdp", "Peru   1994  2014", "3 units, unbalanced", "some units are stationary":
        assert words in output
    (row,) = csv.DictReader(io.StringIO(run(content, "--format", "csv", "--lags", 0, name="ips-tbar")[1]))
    assert (row["units"], row["nobs"]) == ("3", "20 to 24")


@pytest.mark.parametrize(
    ("frame", "name", "options", "cause"),
    [
        (TWO_VARIABLES, "ips-tbar", [], "takes one variable, but the file has 'gdp', 'cpi'"),
        (STACKED, "ips-tbar", [], "may be several variables"),
        (LONG, "levin-lin-chu", [], "not those of 'Peru' (1994 to 2014, 21 values)"),
        (LONG.drop(30), "hadri", [], "unit 'Peru'"),
        (pd.concat([LONG, LONG[30:31]]), "hadri", [], "'Peru' has 1999 twice"),
        (long(WIDE.assign(Peru=1.5)), "ips-tbar", [], "unit 'Peru': the series is constant"),
        (long(WIDE.assign(Peru=1.5)), "cips", [], "unit 'Peru': the series is constant"),
        (WIDE.assign(Peru=7).reset_index(), "ips-tbar", [], "unit 'Peru': the series is constant"),
        (long(WIDE[["Peru"]]), "ips-tbar", [], "only unit 'Peru'"),
        (LONG, "ips-tbar", ["--column", "Chad"], "only unit 'Chad'"),
        (LONG, "ips-tbar", ["--pairs"], "takes all units together"),
        (LONG, "ips-tbar", ["--fixed", "gdp"], "takes no fixed columns"),
    ],
)
def test_refusals(run, frame, name, options, cause):
    status, output, error = run(frame.to_csv(index=False), *options, name=name)
    assert (status != 0, output) == (True, "")
    assert cause in error


def test_a_law_for_unequal_units_on_the_command_line(command):
    status, output, _ = command("pvalue", "ips-tbar", -2.4, "--nobs", "[25,30,44]", "--json")
    assert status == 0
    assert str(critvals.pvalue("ips-tbar", -2.4, nobs=[25, 30, 44])) in output


VARIABLES = LONG.assign(cons=LONG.gdp + np.random.default_rng(1).standard_normal(len(LONG)).cumsum())
ONE_COLUMN = VARIABLES.melt(["year", "country"], var_name="indicator")
WITH_VARIABLES = {
    "long": VARIABLES.to_csv(index=False),
    "semicolons, by year": VARIABLES.sort_values("year").to_csv(index=False, sep=";", decimal=","),
    "stacked": ONE_COLUMN.to_csv(index=False),
    "across": ONE_COLUMN.pivot(index=["country", "indicator"], columns="year", values="value").to_csv(),
    "indicators first": ONE_COLUMN.pivot(
        index=["indicator", "country"], columns="year", values="value"
    ).to_csv(),
}


@pytest.mark.parametrize("name", ["pedroni-group-adf", "pesaran-cd"])
@pytest.mark.parametrize("layout", WITH_VARIABLES)
def test_every_layout_has_the_same_variables(report, layout, name):
    found = report(WITH_VARIABLES[layout], "--column", "cons,GDP", "--log", "--reps", 199, name=name)
    expected = critvals.run_test(
        name, np.log(VARIABLES.set_index(["country", "year"])[["cons", "gdp"]]), reps=199
    )
    assert (found["pvalue"], found["details"]["z"]) == pytest.approx((expected.pvalue, expected.details["z"]))
    assert found["details"]["variables"] == ["log cons", "log gdp"]


def test_the_table_of_cointegration_from_a_file(command, tmp_path):
    (path := tmp_path / "panel.csv").write_text(WITH_VARIABLES["long"])
    arguments = "panel-cointegration-table", path, "--column", "cons,gdp", "--reps", 199
    status, output, _ = command(*arguments, "--out", tmp_path / "table.tex")
    expected = critvals.panel_cointegration_table(
        VARIABLES.set_index(["country", "year"])[["cons", "gdp"]], reps=199
    )
    assert (status, expected.conclusion in output) == (0, True)
    assert "Pedroni, group ADF" in (tmp_path / "table.tex").read_text()
    rows = csv.DictReader(io.StringIO(command(*arguments, "--format", "csv")[1]))
    assert [float(row["pvalue"]) for row in rows] == [row["pvalue"] for row in expected.rows]


def test_one_error_names_the_faulty_units_of_a_file(run):
    frame = ONE_COLUMN.query("not (country == 'Chad' and indicator == 'cons')")
    frame = frame.query("not (country == 'Peru' and year == 2000)")
    frame = frame.assign(value=frame.value.mask((frame.country == "=Fiji") & (frame.indicator == "gdp"), 3.5))
    status, _, error = run(frame.to_csv(index=False), "--column", "gdp,cons", name="westerlund-gt")
    assert status == 2
    for words in "'Chad': it has no values of 'cons'", "unit 'Peru'", "'=Fiji': column 'gdp' is constant":
        assert words in error


@pytest.mark.parametrize(
    ("content", "cause"),
    [(FILES["long"][0], "two or more variables each"), (WITH_VARIABLES["across"], "as with --column y,x")],
)
def test_a_file_must_say_what_its_variables_are(run, content, cause):
    assert cause in run(content, name="kao-adf")[2]
