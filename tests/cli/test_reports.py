"""What `critvals test` says about the way it read a file, and what it refuses."""

import re

import made_up
import numpy as np
import pandas as pd
import pytest
from made_up import DAYS, ISO, MONTHS, QUARTERS, YEARS, X, Y, Z, across, lines, rows

import critvals


def without(items, *places):
    return [item for place, item in enumerate(items) if place not in places]


def blank(values, *places):
    return ["" if place in places else value for place, value in enumerate(values)]


DAILY = "{:%Y-%m-%d},{},{}"
STACKED = lines("when,v", rows("{},{}", YEARS, X), rows("{},{}", QUARTERS))
GRID = lines(f"Year,{','.join(made_up.NAMES)}", made_up.grid(range(2015, 2019), 12))

NOTED = {
    "annual and quarterly values, and the finest frequency was taken: --frequency annual": STACKED,
    "one series: --column 'Jan' takes that season alone": GRID,
    "2 days without a value were dropped as holidays, the first on 2023-01-09": lines(
        "d,v", rows("{:%Y-%m-%d},{}", DAYS, blank(Y, 5, 9))
    ),
    "the dates jump from 2023-01-13 to 2023-02-13": lines(
        "d,v", without(rows("{:%Y-%m-%d},{}", DAYS), *range(10, 30))
    ),
    "'when' were not understood as dates, so the order was not checked": lines(
        "when,v", rows("Rgn{}x,{}", range(48))
    ),
    "'month' were not understood as dates, so the order was not checked": lines(
        "month,day,v", rows("{0.month},{0.day},{1}", DAYS)
    ),
    "each year has several rows, and their order was not checked": lines(
        "year,part,v", rows("{0.year},{1},{2}", QUARTERS, ["Winter", "Spring", "Summer", "Fall"] * 12, Y)
    ),
    "'n' counts down, and the order was not checked: if it is time, use --time 'n'": lines(
        "n,v", rows("{},{}", range(48, 0, -1))
    ),
    "if it numbers units, use --unit 's'": lines("year,s,v", rows("{0.year},{0.quarter},{1}", QUARTERS)),
    "if those are units, use --unit 'era'": lines(
        "era,year,v", rows("{},{},{}", "A" * 24 + "B" * 24, YEARS, Y)
    ),
    "--time across takes each row": lines(
        "date,2016Q1,2016Q2,2016Q3,2016Q4", rows("{},{},{},{},{}", YEARS, X, Y, Z, X)
    ),
    "each row is a series, without 'Change': --time down": lines(
        f",{across('{}', YEARS)},Change", f"a,{across('{}', Y)},3"
    ),
    "another table starts at line 51, and was left out: --table 2": lines("date,v", ISO, "", "date,w", ISO),
    "codes in line 2 were not applied": lines("date,v", "Transform:,5", ISO),
    "flags after values were ignored: b, p": lines("date,v", ISO[:-2], ISO[-2] + " b", ISO[-1] + " p"),
    "-999 was read as a missing value": lines("date,v", ISO, "2019-01-01,-999"),
    "if it is several, use --delimiter space": lines("a b", [f"{y * 9:,.2f}".replace(",", " ") for y in Y]),
    "left out, since they have no values: 'b'": lines(
        f"n,c,{across('{}', YEARS)}", f"a,A,{across('{}', Y)}", "b,B" + "," * 48
    ),
}
REFUSED = {
    "line 7, column 'v': a value is missing inside": [
        lines("d,v", rows("{:%Y-%m-%d},{}", MONTHS, blank(Y, 5)))
    ],
    "line 8, column 'v': a value is missing inside": [lines("d,v", rows("{},{}", YEARS, blank(Y, 6)))],
    "line 9, column 'v': a value is missing inside": [
        lines("d,v", rows("{},{}", pd.date_range("2020", periods=48, freq="W"), blank(Y, 7)))
    ],
    "line 12, column 'v': a value is missing inside": [
        lines("d,v", rows("{:%Y-%m-%d},{}", DAYS, blank(Y, *range(10, 30))))
    ],
    "line 3, 'value' at 2016 Jan: a value is missing": [GRID.replace(f",{Y[12]},", ",,")],
    "line 2, 'a' at 1975: a value is missing": [
        lines(f",{across('{}', YEARS)}", f"a,{across('{}', blank(Y, 5))}")
    ],
    "line 55: 1976 follows 1974, so the series has a gap": [
        lines("u,year,v", rows("A,{},{}", YEARS, X), without(rows("B,{},{}", YEARS), 5)),
        "--column",
        "B",
    ],
    "2006Q3 follows 2006Q1": [STACKED.replace(f"2006Q2,{Y[5]}\n", "")],
    "line 98: 'B' has 1999 twice": [
        lines("u,year,v", rows("A,{},{}", YEARS, X), rows("B,{},{}", YEARS), "B,1999,1")
    ],
    "line 50: 1970 follows 2017: sort the rows": [
        lines("year,v", rows("{},{}", YEARS, X), rows("{},{}", YEARS))
    ],
    "may have the day or the month first": [
        lines(
            "u,d,v",
            made_up.shuffled(
                [
                    f"A,{day}/{month}/2020,{y}"
                    for (day, month), y in zip(np.argwhere(np.ones((12, 4))) + 1, Y, strict=True)
                ]
            ),
        )
    ],
    "has only 2 values: use --frequency annual": [lines("d,v", rows("{},{}", YEARS), "2018Q1,1", "2018Q2,2")],
    "--frequency monthly is not possible: the values are quarterly and annual": [
        STACKED,
        "--frequency",
        "monthly",
    ],
    "--table 2 is not possible": [STACKED, "--table", "2"],
    "--time across is not possible": [STACKED, "--time", "across"],
    "--unit: there is no column 'who'": [STACKED, "--unit", "who"],
    "'Year' counts time or rows": [
        lines("date,Year,v", rows("{0:%Y-%m-%d},{0.year},{1}", MONTHS)),
        "--column",
        "Year",
    ],
    "no column of numbers beside those that count": [lines("n,year", rows("{},{}", range(48), YEARS))],
    "columns 2 and 3 are both named 'Price'": [
        lines(",Real,Nominal", "d,Price,Price", rows(DAILY, DAYS, X, Y)),
        "--column",
        "Price",
    ],
    "line 7 has 2 cells, and the header in line 1 has 3": [
        lines("year a b", rows("{} {} {}", YEARS, blank(X, 5), Y))
    ],
    "line 6 has 2 cells, and line 1 has 3": [lines(rows("{} {} {}", YEARS, blank(X, 5), Y))],
    "'5 k' is not a number": [lines("date,v", ISO, "2019-01-01,5 k")],
    "'5 bn' is not a number": [lines("date,v", ISO, "2019-01-01,5 bn")],
    "'1971x' is not a date": [
        lines(f",{across('{}', YEARS)}", f"a,{across('{}', Y)}").replace("1971", "1971x")
    ],
}


@pytest.mark.parametrize("note", NOTED)
def test_what_was_assumed_is_said(report, note):
    assert note in "\n".join(report(NOTED[note])["notes"])


@pytest.mark.parametrize("message", REFUSED)
def test_what_cannot_be_read_names_its_cause(run, message):
    status, output, error = run(*REFUSED[message])
    assert (status, output) == (2, "")
    assert message in error


@pytest.mark.parametrize(
    ("header", "name"),
    [
        (["Real output, seasonally adjusted", "when,GDP"], "GDP"),
        (["Real output, 1990 to 2020, billions", "obs,GDP"], "GDP"),
        (["Real Output, Billions", "", "when,GDP"], "GDP"),
        ([",Real", "Date,Price"], "Real Price"),
        ([",PX01", ",Exchange rate"], "PX01 Exchange rate"),
        (["date,GDP", "quarter,billions"], "GDP"),
        ([",CPI", "Frequency,Month", "Series Start,Jan-2015", "Series ID,A23"], "CPI"),
    ],
)
def test_a_name_joins_its_parts_but_no_title_or_unit(report, header, name):
    assert report(lines(header, ISO))["series"] == [name]


def test_two_decimal_marks_in_one_file_fail_one_column(report):
    content = lines("a;b", [f"{x:.2f};" + f"{y:.2f}".replace(".", ",") for x, y in zip(X, Y, strict=True)])
    errors = [test["error"] for test in report(content)["tests"]]
    assert errors == ["", "line 2, column 'b': '503,11' is not a number with a decimal point"]


@pytest.mark.parametrize("name", ["Index", "index", "Q", "time", "day", "data", "T"])
@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize("series", [(3 * Y).round(), 3 * Y])
def test_a_real_series_is_kept_whatever_its_name(report, name, dated, series):
    content = (
        lines(f"when,{name}", rows("{},{}", QUARTERS, series)) if dated else lines(name, map(str, series))
    )
    assert report(content)["statistic"] == pytest.approx(critvals.run_test("adf-t", series).statistic)


def test_a_plain_file_needs_no_note(report):
    assert report(lines("date,v", ISO))["notes"] == []


@pytest.mark.parametrize("form", ["text", "json", "csv", "html", "latex"])
@pytest.mark.parametrize("columns", ["a", "b", "a,b", "a,c"])
def test_every_report_shows_the_dates_the_frequency_and_the_count(run, form, columns):
    content = lines("when,a,b,c", rows("{},{},{},{}", QUARTERS, X, Y, blank(Z, 0, 47))[::-1])
    output = run(content, "--column", columns, "--format", form)[1]
    assert re.search(r"2005Q1\W.*2016Q4\W.*quarterly\W.*\b48\b", output, re.DOTALL)
    assert bool(re.search(r"2005Q2\W.*2016Q3\W.*quarterly\W.*\b46\b", output, re.DOTALL)) == ("c" in columns)


def test_a_date_is_shown_as_written_and_as_read(run):
    output = run(lines("d,v", rows("{:%d/%m/%y},{}", MONTHS)))[1]
    assert "01/01/15 (2015-01-01) to 01/12/18 (2018-12-01), monthly, 48 values" in output


@pytest.mark.parametrize(
    ("options", "name", "series"), [([], "diff v", Y), (["--log"], "diff log v", np.log(Y))]
)
def test_differences_are_taken_in_time_order(report, options, name, series):
    found = report(lines("date,v", ISO[::-1]), "--diff", *options)
    assert found["statistic"] == pytest.approx(critvals.run_test("adf-t", np.diff(series)).statistic)
    assert (found["series"], found["first"], found["values"]) == ([name], "2015-02-01", 47)


def test_series_are_differenced_over_the_days_that_they_share(report):
    content = lines("d,a,b", rows(DAILY, DAYS, blank(Y, 5, 20), blank(X, 5, 30)))
    shared = np.diff(np.delete([Y, X], [5, 20, 30], axis=1)).T
    found = report(content, "--diff", name="engle-granger-t")
    assert found["statistic"] == pytest.approx(critvals.run_test("engle-granger-t", shared).statistic)
    each = [critvals.run_test("adf-t", np.delete(y, [5, own])).statistic for y, own in [(Y, 20), (X, 30)]]
    assert [test["statistic"] for test in report(content)["tests"]] == pytest.approx(each)


def test_a_break_keeps_its_date_after_holidays_and_differences(report):
    expected = critvals.run_test("zivot-andrews", np.diff(np.delete(Y, 2)))
    found = report(lines("d,v", rows("{:%Y-%m-%d},{}", DAYS, blank(Y, 2))), "--diff", name="zivot-andrews")
    assert found["breaks_after"] == [f"{DAYS.delete(2)[expected.breaks_after[0] + 1]:%Y-%m-%d}"]


def test_units_are_matched_by_date_at_a_frequency_that_they_share(report, run):
    units = made_up.by_date(rows("A,{},{}", YEARS), rows("B,{},{}", range(1972, 2020), X))
    content = lines("u,when,v", units, rows("A,{},{}", QUARTERS, Z), rows("C,{},{}", QUARTERS, Z))
    found = report(content, "--column", "A,B", name="engle-granger-t")
    assert found["statistic"] == pytest.approx(critvals.run_test("engle-granger-t", Y[2:], X[:-2]).statistic)
    assert "'B' is annual and 'C' is quarterly" in run(content, "--column", "B,C", name="engle-granger-t")[2]


def test_a_trend_may_be_a_regressor(report):
    found = report(lines("t,v", rows("{},{}", range(48))), "--column", "v,t", name="durbin-watson")
    assert found["statistic"] == pytest.approx(critvals.run_test("durbin-watson", Y, np.arange(48)).statistic)


def test_quintiles_are_no_quarters(report):
    content = lines("Year,Q1,Q2,Q3,Q4,Q5", rows("{},{},{},{},{},{}", YEARS, X, Y, Z, X, Y))
    assert [test["series"] for test in report(content)["tests"]] == ["Q1", "Q2", "Q3", "Q4", "Q5"]


def test_hundreds_of_units_give_what_each_gives_alone(report):
    walks = (90 + np.random.default_rng(2).standard_normal((520, 30)).cumsum(axis=1)).round(3)
    walks[1, :4] = walks[2, -3:] = walks[3, 9] = np.nan
    walks[4, 9] = -1
    frame = pd.DataFrame(walks, [f"u{unit}" for unit in range(520)], range(1990, 2020))
    tests = report(frame.to_csv(), "--log", "--diff", "--lags", 1)["tests"]
    for unit in 0, 1, 2, 519:
        series = np.diff(np.log(frame.iloc[unit].dropna()))
        assert tests[unit]["statistic"] == pytest.approx(critvals.run_test("adf-t", series, lags=1).statistic)
    spans = [(test["first"], test["last"], test["values"]) for test in tests[:3]]
    assert spans == [("1991", "2019", 29), ("1995", "2019", 25), ("1991", "2016", 26)]
    assert ("missing inside" in tests[3]["error"], "no logarithm" in tests[4]["error"]) == (True, True)
