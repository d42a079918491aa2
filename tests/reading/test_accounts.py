"""Every cell of a file is data, a date or a label, or is named in a note or an error."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from made_up import DAYS, ISO, MONTHS, QUARTERS, YEARS, X, Y, Z, across, by_date, lines, rows

import critvals

EXPECTED = pytest.approx(critvals.run_test("adf-t", Y).statistic, rel=1e-12)


def fall_back(step, start="2021-10-30 12:00", zone="Europe/Paris"):
    return pd.date_range(start, periods=48, freq=step, tz=zone).tz_localize(None)


def weeks(*years):
    return [(year, week) for year, first, last in years for week in range(first, last + 1)]


ORDINARY = {
    "ISO week 53": (
        lines("week,y", rows("{0[0]}-W{0[1]:02},{1}", weeks((2020, 30, 53), (2021, 1, 24)))),
        "weekly",
    ),
    "week 53 from Sunday": (
        lines("year,week,y", rows("{0[0]},{0[1]},{1}", weeks((2014, 30, 53), (2015, 1, 24)))[::-1]),
        "weekly",
    ),
    "52 weeks in every year": (
        lines("week,y", rows("{0[0]}w{0[1]},{1}", weeks((2020, 29, 52), (2021, 1, 24)))),
        "weekly",
    ),
    "weeks that a holiday moves": (
        lines(
            "d,y",
            rows(
                "{:%Y-%m-%d},{}",
                pd.date_range("2019", periods=48, freq="W-FRI")
                - pd.to_timedelta((np.arange(48) % 9 == 4) * 1, "D"),
            ),
        ),
        "weekly",
    ),
    "clocks go back, newest first": (lines("t,y", rows("{},{}", fall_back("h"))[::-1]), "intraday"),
    "clocks go back, by quarter hours": (
        lines("t,y", rows("{:%d.%m.%Y %H:%M},{}", fall_back("15min", "2021-10-30 22:00"))),
        "intraday",
    ),
    "clocks go back in New York": (
        lines(
            "day,hour,y", rows("{0:%b %d %Y},{0.hour},{1}", fall_back("h", "2021-11-06", "America/New_York"))
        ),
        "intraday",
    ),
    "clocks go forward": (lines("t,y", rows("{},{}", fall_back("h", "2021-03-27"))), "intraday"),
    "clocks go back in a panel": (
        lines("t,zone,v", by_date(rows("{},x,{}", fall_back("h"), X), rows("{},y,{}", fall_back("h")))),
        "intraday",
    ),
    "the year first, in days": (lines("d,y", rows("{:%y/%m/%d},{}", DAYS)[::-1]), "daily"),
    "the year first, in months": (lines("d,y", rows("{:%y-%m-%d},{}", MONTHS)[::-1]), "monthly"),
    "the day first, with two digits": (lines("d,y", rows("{:%d/%m/%y},{}", DAYS)[::-1]), "daily"),
    "years as floats": (lines("year,y", rows("{:.1f},{}", YEARS)[::-1]), "annual"),
    "a tab, then spaces": (lines("year\tx y", rows("{}\t{} {}", YEARS, X, Y)), "annual"),
    "spaces, then a tab": (lines("year  x\ty", rows("{}  {}\t{}", YEARS, X, Y)), "annual"),
    "a header with spaces over tabs": (lines("year x y", rows("{}\t{}\t{}", YEARS, X, Y)), "annual"),
    "tabs beside names with spaces": (
        lines("the month\treal x\ty", rows("{:%b %Y}\t{}\t{}", MONTHS, X, Y)),
        "monthly",
    ),
    "comments all over": (
        lines(
            '# Prices, "as is',
            "date,y",
            "# in dollars, monthly",
            ISO[:9],
            "#2015-09-15,1",
            ISO[9:],
            "# end, 5",
        ),
        "monthly",
    ),
    "comments in one column": (
        lines("y", map(str, Y[:9]), "# revised from here", map(str, Y[9:])),
        "no dates",
    ),
    "a header in a comment": (lines("# Made up, for a test", "#date,y", ISO), "monthly"),
    "a column called #": (lines("#,date,y", rows("{},{:%Y-%m},{}", range(1, 49), MONTHS, Y)), "monthly"),
    "a quote after a space": (
        lines('date, "x, real", y', rows('{:%Y-%m}, "{:,}", {}', MONTHS, 10 * X, Y)),
        "monthly",
    ),
    "a name on two lines": (lines('date,"real\nx",y', rows("{:%Y-%m},{},{}", MONTHS, X, Y)), "monthly"),
    "old line ends": (lines("date,y", ISO).replace("\n", "\r"), "monthly"),
    "no data beside the first values": (
        lines("y,a,b", rows("{},{},{}", Y, *[["no data"] * 3 + [*X[3:]]] * 2)),
        "no dates",
    ),
}


@pytest.mark.parametrize("form", ORDINARY)
def test_ordinary_files_are_read(report, tmp_path, form):
    content, frequency = ORDINARY[form]
    found = report(content, "--column", "y")
    assert (found["statistic"], found["frequency"], found["values"]) == (EXPECTED, frequency, 48)
    assert critvals.run_test("adf-t", critvals.read(tmp_path / "data.csv", "y")).statistic == EXPECTED


@pytest.mark.parametrize(
    "prose",
    [
        "# Prices in dollars, monthly",
        "# Source: our own, revised",
        "# in dollars, by month",
        "# Monthly means, Mauna Loa",
    ],
)
def test_prose_after_a_hash_is_no_header(report, prose):
    found = report(lines(prose, ISO))
    assert (found["series"], found["statistic"]) == (["column 2"], EXPECTED)
    assert "lines outside the table were skipped: 1" in found["notes"]


@pytest.mark.parametrize("form", ["({:.2f})%", "({:.2f}%)", "({:.2f} %)", "-{:.2f}%", "{:.2f}-%"])
def test_losses_in_per_cent(report, form):
    cells = [f"{y:.2f}%" if y >= 0 else form.format(-y) for y in Y - Y.mean().round(2)]
    assert report(lines("d,y", rows("{},{}", YEARS, cells)))["statistic"] == pytest.approx(EXPECTED.expected)


@pytest.mark.parametrize("start", ["1950", "1959", "1975", "2001"])
@pytest.mark.parametrize(("step", "frequency"), [("QS", "quarterly"), ("ME", "monthly"), ("W-FRI", "weekly")])
def test_a_gap_is_found_among_excels_counts_of_days(run, report, start, step, frequency):
    days = (pd.date_range(start, periods=48, freq=step) - pd.Timestamp("1899-12-30")).days
    body = rows("{},{}", days)
    found = report(lines("date,y", body[::-1]))
    assert (found["statistic"], found["frequency"]) == (EXPECTED, frequency)
    status, _, error = run(lines("date,y", body[:20], body[21:]))
    assert status == 2
    assert f"{days[21]} follows {days[19]}, so the series has a gap" in error


def test_packed_quarters_are_not_counts_of_days(report):
    found = report(lines("date,y", rows("{0.year}{0.quarter},{1}", QUARTERS)))
    assert (found["statistic"], found["frequency"]) == (EXPECTED, "quarterly")


def beside(cells):
    return lines("year,x,y,z", rows("{},{},{},{}", YEARS, X, Y, cells))


def units(form):
    return rows("x,{},{}", YEARS, X), rows("y,{},{}", YEARS, Y), rows(f"z,{{}},{form}", YEARS, Z)


WEEKS = pd.date_range("2019-01-04", periods=49, freq="7D")
REFUSED = {
    "a unit": (beside([f"{z}bn" for z in Z]), f"line 2, column 'z': '{Z[0]}bn' is not a number"),
    "a unit on whole numbers": (beside([f"{z:.0f} k" for z in Z]), f"line 2, column 'z': '{Z[0]:.0f} k'"),
    "a unit in words": (beside([f"kr {z} billion a year" for z in Z]), "line 2, column 'z': 'kr "),
    "a unit on few values": (beside([f"{z / 10:.0f}m" for z in Z]), "line 2, column 'z': '50m'"),
    "numbers as names": (lines("501,502", rows("{},{}", X, Y)), "--header yes"),
    "a currency's code": (beside([f"USD {z}" for z in Z]), "line 2, column 'z': 'USD"),
    "mostly no data": (beside(["no data"] * 38 + [*Z[38:]]), "line 2, column 'z': 'no data' is not a number"),
    "no data at the end": (beside([*Z[:9], *["withheld"] * 39]), "line 11, column 'z': 'withheld' is not"),
    "a unit in a long file": (lines("who,year,v", *units("{}bn")), "line 98, 'z' at 1970"),
    "a unit in the last row": (
        lines(
            f",{across('{}', YEARS)}",
            f"x,{across('{}', X)}",
            f"y,{across('{}', Y)}",
            f"z,{across('{}bn', Z)}",
        ),
        "line 4, 'z' at 1970",
    ),
    "a unit in the only column": (lines("year,z", rows("{},{}bn", YEARS, Z)), "line 2, column 'z'"),
    "a per cent sign left off": (
        beside([f"{z - 500:.2f}{'%' * (row != 9)}" for row, z in enumerate(Z)]),
        "line 11, column 'z'",
    ),
    "brackets beside minus signs": (
        beside([f"({z})" if row == 9 else f"{z - Z.mean():.2f}" for row, z in enumerate(Z)]),
        "line 11, column 'z'",
    ),
    "thousands in a noisy column": (
        lines(
            "year;x;z",
            rows(
                "{};{};{}",
                YEARS,
                X,
                [f"{z:,}".replace(",", ".") for z in np.random.default_rng(0).integers(100, 3000, 48)],
            ),
        ),
        "--decimal ,",
    ),
    "the first row undated": (
        lines("date,x,y", f",{X[0]},{Y[0]}", rows("{:%Y-%m},{},{}", MONTHS, X, Y)[1:]),
        "line 2 has values but no date",
    ),
    "the last row undated": (
        lines("year,x,y", rows("{},{},{}", YEARS, X, Y), ",501.5,502"),
        "line 50 has values but no date",
    ),
    "a count that stops": (lines("t,x,y", rows("{},{},{}", [*range(47), ""], X, Y)), "line 49, column 't'"),
    "a truth value among numbers": (beside([*Z[:9], "TRUE", *Z[10:]]), "line 11, column 'z': 'TRUE' is not"),
    "infinity": (beside([*Z[:47], "1e999"]), "line 49, column 'z': '1e999' is not a number"),
    "a missing week": (
        lines("d,x,y", rows("{:%Y-%m-%d},{},{}", WEEKS.delete(9), X, Y)),
        "2019-03-15 follows 2019-03-01",
    ),
    "a missing week 53": (
        lines("d,x,y", rows("{0[0]}-W{0[1]:02},{1},{2}", weeks((2020, 29, 52), (2021, 1, 24)), X, Y)),
        "2021-W01 follows 2020-W52",
    ),
    "an hour twice on a weekday": (
        lines("d,x,y", rows("{},{},{}", fall_back("h") + pd.Timedelta(days=3), X, Y)),
        "02:00:00 follows 2021-11-03 02:00:00",
    ),
    "an unclosed quote": (
        beside([f'"{z}' if row == 40 else z for row, z in enumerate(Z)]),
        "line 42 runs on to the end",
    ),
    "a bad cell below a name on two lines": (
        beside(["?", *Z[1:]]).replace("x,", '"real\nx",', 1),
        "line 3, column 'z'",
    ),
    "unread dates that run backwards": (
        lines("when,x,y", rows("{} harvest {},{},{}", YEARS, ["a1", "b2"] * 24, X, Y)[::-1]),
        "seem to run backwards",
    ),
}


@pytest.mark.parametrize("name", ["engle-granger-t", "ips-tbar"])
@pytest.mark.parametrize("case", REFUSED)
def test_nothing_is_dropped(run, case, name):
    content, cause = REFUSED[case]
    status, output, error = run(content, name=name)
    assert (status, output) == (2, "")
    assert cause in error


NOTED = {
    "hold text: 'z'": beside(["no data"] * 48),
    "have no values: 'z'": beside([""] * 48),
    "are dummies, which --fixed takes: 'z'": beside(Z > 500),
    "hold other dates: 'z'": lines("date,x,y,z", rows("{0:%Y-%m-%d},{1},{2},{0.year}", MONTHS, X, Y)),
    "describe the observed value: 'z'": lines("TIME_PERIOD,OBS_VALUE,z", rows("{},{},{}", YEARS, Y, Z)),
}


@pytest.mark.parametrize("note", NOTED)
def test_what_is_left_out_is_named(report, note):
    assert f"left out, since they {note}" in report(NOTED[note])["notes"]


def test_a_unit_may_be_spelled_in_any_case(report):
    content = lines(
        "who,year,v", rows("{1},{0},{2}", YEARS, ["Peru", "PERU", "peru."] * 16, Y), units("{}")[0]
    )
    assert [(test["series"], test["statistic"]) for test in report(content)["tests"]][:-1] == [
        ("Peru", EXPECTED)
    ]


def test_series_of_different_frequencies_in_a_long_file_are_all_tested(report):
    content = lines(
        "geo,item,when,v",
        *(
            rows(f"{geo},{item},{{}},{{}}", dates)
            for geo in "AB"
            for item, dates in [("debt", YEARS), ("gdp", QUARTERS)]
        ),
    )
    found = {test["series"]: test["statistic"] for test in report(content)["tests"]}
    assert found == dict.fromkeys(["A debt", "A gdp", "B debt", "B gdp"], EXPECTED)


@pytest.mark.parametrize("label", ["1.{} Food", "{} years", "720{}.T"])
def test_units_may_be_named_like_amounts(report, label):
    content = lines("who,year,v", *(rows(f"{label.format(unit)},{{}},{{}}", YEARS) for unit in range(60)))
    assert [test["statistic"] for test in report(content)["tests"]] == [EXPECTED] * 60


def test_a_series_under_an_empty_name_is_tested(report):
    assert report(lines(",x", rows("{},{}", Y, X)))["tests"][0]["statistic"] == EXPECTED


@pytest.mark.parametrize("words", [("FALSE", "TRUE"), ("False", "True"), ("FALSCH", "WAHR")])
def test_truth_values_are_a_dummy(report, words):
    crisis = np.arange(48) // 8 == 3
    found = report(beside(np.take(words, crisis * 1)), "--column", "y", "--fixed", "z", "--reps", 1000)
    assert found["statistic"] == pytest.approx(
        critvals.run_test("adf-t", Y, fixed=crisis, reps=1000).statistic
    )


def side_by_side(header, *blocks, between=","):
    width = blocks[0][0].count(",")
    longest = max(map(len, blocks))
    return lines(
        header,
        map(
            between.join, zip(*([*one, *["," * width] * (longest - len(one))] for one in blocks), strict=True)
        ),
    )


LATER, ENDS = MONTHS + pd.DateOffset(months=8), MONTHS + pd.offsets.MonthEnd(9)
FIRST, SECOND = rows("{:%Y-%m},{}", MONTHS), rows("{:%Y-%m},{}", LATER, X)
OWN_DATES = {
    "shifted": side_by_side("Date,y,Date,x", FIRST, SECOND),
    "one reversed": side_by_side("Date,y,Date,x", FIRST, SECOND[::-1]),
    "the first shorter": side_by_side("Date,y,Date,x", FIRST[8:], SECOND),
    "the second shorter": side_by_side("Date,y,Date,x", FIRST, SECOND[:40]),
    "an empty column between": side_by_side("Date,y,,Date,x", FIRST, SECOND, between=",,"),
    "dates on the right": side_by_side(
        "y,Date,x,Date", *([",".join(row.split(",")[::-1]) for row in one] for one in (FIRST, SECOND))
    ),
    "starts and ends of months": side_by_side("a,y,b,x", FIRST, rows("{:%d/%m/%Y},{}", ENDS, X)),
    "starts and ends of quarters": side_by_side(
        "a,y,b,x", rows("{.start_time:%Y-%m-%d},{}", QUARTERS), rows("{},{}", QUARTERS + 8, X)
    ),
    "years": side_by_side("Year,y,Year.1,x", rows("{},{}", YEARS)[8:], rows("{},{}", range(1978, 2026), X)),
    "years and months": side_by_side(
        "Year,Month,y,Year,Month,x",
        rows("{0.year},{0.month},{1}", MONTHS),
        rows("{0.year},{0.month},{1}", LATER, X),
    ),
    "days": side_by_side(
        "Date,y,Date,x",
        rows("{:%Y-%m-%d},{}", DAYS),
        rows("{:%m/%d/%Y},{}", DAYS + pd.offsets.BDay(8), X)[::-1],
    ),
    "under tickers": side_by_side(",y,,x\nDate,Last,Date,Last", FIRST, SECOND),
}


@pytest.mark.parametrize("layout", OWN_DATES)
def test_a_series_is_matched_by_its_own_dates(report, tmp_path, layout):
    expected = pytest.approx(critvals.run_test("engle-granger-t", Y[8:], X[:40]).statistic)
    found = report(OWN_DATES[layout], name="engle-granger-t")
    assert (found["statistic"], found["values"]) == (expected, 40)
    assert critvals.run_test("engle-granger-t", critvals.read(tmp_path / "data.csv")).statistic == expected


@pytest.mark.parametrize(
    "layout", ["shifted", "one reversed", "the first shorter", "the second shorter", "years"]
)
@pytest.mark.parametrize("index", [None, 0])
def test_so_it_is_in_a_frame(layout, index):
    frame = pd.read_csv(io.StringIO(OWN_DATES[layout]), index_col=index)
    expected = pytest.approx(critvals.run_test("engle-granger-t", Y[8:], X[:40]).statistic)
    assert critvals.run_test("engle-granger-t", frame).statistic == expected
    assert critvals.screen("engle-granger-t", frame)["statistic"].tolist() == [expected]


@pytest.mark.parametrize(
    ("name", "dates"),
    [
        ("Year", MONTHS.year),
        ("Released", LATER.date),
        ("Expiry", (MONTHS + pd.offsets.QuarterEnd()).date),
        ("Event", [day if day.month == 3 else "" for day in LATER.date]),
    ],
)
def test_other_dates_between_series_do_not_move_them(report, name, dates):
    found = report(
        lines(f"Date,y,{name},x", rows("{:%Y-%m-%d},{},{},{}", MONTHS, Y, dates, X)), name="engle-granger-t"
    )
    assert found["statistic"] == pytest.approx(critvals.run_test("engle-granger-t", Y, X).statistic)


def test_two_long_tables_side_by_side_are_refused(run):
    table = [*units("{}")[0], *units("{}")[1]]
    assert "save each table on its own" in run(side_by_side("who,year,v,who,year,w", table, table[::-1]))[2]


@pytest.mark.parametrize(
    ("header", "merged", "name"),
    [
        (
            [["Year", "Exports", None, "Imports"], [None, "Goods", "Oil", "Gas"]],
            ["A1:A2", "B1:C1"],
            "Exports Oil",
        ),
        ([["Year", "Exports", "Oil", "Imports"], []], ["A1:A2", "B1:B2", "C1:C2", "D1:D2"], "Oil"),
        (
            [["Trade"], ["Year", "GDP", "Trade"], [None, None, "Oil", "Gas"]],
            ["A1:D1", "A2:A3", "B2:B3", "C2:D2"],
            "Trade Oil",
        ),
        ([[None, "All figures in dollars"], [], ["Year", "GDP", "Oil", "Gas"]], ["B1:D1"], "Oil"),
        (
            [["Year", "Trade"], [None, "Goods", "Fuel"], [None, None, "Oil", "Gas"]],
            ["A1:A3", "B1:D1", "B2:B3", "C2:D2"],
            "Trade Fuel Oil",
        ),
    ],
)
def test_a_header_in_merged_cells(tmp_path, header, merged, name):
    book = openpyxl.Workbook()
    for row in *header, *zip(YEARS, X, Y, Z, strict=True):
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(tmp_path / "book.xlsx")
    frame = critvals.read(tmp_path / "book.xlsx")
    assert (frame.columns[1], frame.iloc[:, 1].tolist()) == (name, Y.tolist())


def test_one_error_lists_all_faulty_units(run):
    wide = pd.DataFrame(
        {"fine": X, "gap": Y, "flat": 1.5, "short": Z, "coded": Z, "also": Z}, pd.Index(YEARS, name="year")
    )
    wide.loc[1990, "gap"], wide.loc[:2014, "short"], wide.loc[2015:, "coded"] = np.nan, np.nan, -99
    long = wide.stack().dropna().rename_axis(["year", "country"]).rename("v")
    twice = pd.concat([long, long[-1:]])
    for data, count in (wide, 4), (twice, 5):
        with pytest.raises(ValueError, match="gap inside") as refusal:
            critvals.run_test("ips-tbar", data, lags=2)
        for error in str(refusal.value), run(data.to_csv(), "--lags", 2, name="ips-tbar")[2]:
            assert [name for name in wide if f"unit '{name}'" in error] == list(wide)[1 : count + 1]
