"""Dated data give what the same numbers give in time order, or an error."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import critvals
from critvals._procedures import batches

SHOCKS = np.random.default_rng(0).standard_normal((2, 200))
MONTHS = pd.date_range("2000-01", periods=200, freq="MS")
X = pd.Series(SHOCKS[0].cumsum(), MONTHS)
Y = X + SHOCKS[1]
FRAME = pd.DataFrame({"y": Y, "x": X})
SHUFFLE = np.random.default_rng(1).permutation(200)

INDEXES = {
    "months": MONTHS,
    "month ends": MONTHS + pd.offsets.MonthEnd(),
    "london": MONTHS.tz_localize("Europe/London"),
    "quarters": pd.period_range("1600", periods=200, freq="Q"),
    "date objects": pd.Index(MONTHS.date),
    "iso text": MONTHS.strftime("%Y-%m-%d"),
    "quarter text": pd.period_range("1950", periods=200, freq="Q").astype(str),
    "years": pd.Index(range(1800, 2000), name="Year"),
    "years as floats": pd.Index(np.arange(1800.0, 2000), name="year"),
    "unnamed years as floats": pd.Index(np.arange(1800.0, 2000)),
    "years as text": pd.Index(map(str, range(1800, 2000))),
    "weeks": pd.date_range("2000", periods=200, freq="W"),
    "one unit of a panel": pd.MultiIndex.from_product([["a"], MONTHS]),
}
IRREGULAR = {
    "working days": pd.bdate_range("2020", periods=200),
    "hours as the clocks change": pd.date_range("2020-10-20", periods=200, freq="h", tz="Europe/Paris"),
}
TABLES = {
    "index": lambda frame: frame,
    "pandas column": lambda frame: frame.reset_index(),
    "text column": lambda frame: frame.assign(when=frame.index.strftime("%d %b %Y")).reset_index(drop=True),
    "polars": lambda frame: pl.DataFrame({"date": list(frame.index.date), **frame.to_dict("list")}),
    "polars with a zone": lambda frame: pl.DataFrame(
        {**frame.to_dict("list"), "at": frame.index.to_numpy()}
    ).with_columns(pl.col("at").dt.replace_time_zone("Europe/London")),
}
CALLS = {
    "run_test": lambda table: critvals.run_test("engle-granger-t", table).to_frame(),
    "select_rank": lambda table: critvals.select_rank("johansen-trace", table, trend="rc").to_frame(),
    "bounds_test": lambda table: critvals.bounds_test("ardl-f", table).to_frame(),
    "screen": lambda table: critvals.screen("adf-t", table).rename(columns={"note": "notes"}),
}


@pytest.mark.parametrize("index", (INDEXES | IRREGULAR).values(), ids=INDEXES | IRREGULAR)
def test_any_index_of_dates_is_sorted_and_matched(index):
    x, y = X.set_axis(index), Y.set_axis(index)
    expected = critvals.run_test("adf-t", X.to_numpy())
    assert critvals.run_test("adf-t", x) == expected
    assert (expected.verdict, expected.notes) == ("do not reject", ())
    for rows, word in (SHUFFLE, "sorted by date"), (slice(None, None, -1), "backwards"):
        result = critvals.run_test("adf-t", x.iloc[rows])
        assert (result.pvalue, word in result.notes[0]) == (expected.pvalue, True)
    matched = critvals.run_test("engle-granger-t", y.iloc[20:], x.iloc[:-20])
    assert matched.statistic == critvals.run_test("engle-granger-t", FRAME.to_numpy()[20:-20]).statistic
    by_table = critvals.run_test("engle-granger-t", y.iloc[20:], x.iloc[:-20], lags=0, method="textbook")
    assert by_table.pvalue == pytest.approx(1.9e-23, rel=0.03, abs=0)
    assert "on 160 rows" in matched.notes[0]
    with pytest.raises(ValueError, match="repeated"):
        critvals.run_test("adf-t", x.iloc[[*range(200), 50]])


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_a_skipped_period_is_a_gap(index):
    with pytest.raises(ValueError, match=r"follows .* gap inside"):
        critvals.run_test("adf-t", X.set_axis(index).iloc[np.arange(200) != 70])


def test_markets_with_different_holidays_are_matched_on_their_common_days():
    y, x = (FRAME[name].set_axis(IRREGULAR["working days"]) for name in "yx")
    y, x = y.drop(y.index[[30, 90]]), x.drop(x.index[[60]])
    expected = critvals.run_test("crdw", np.delete(FRAME.to_numpy(), [30, 60, 90], axis=0)).statistic
    result = critvals.run_test("crdw", y, x)
    assert (result.statistic, "1 of y and 2 of x" in result.notes[0]) == (expected, True)
    assert critvals.screen("crdw", {"y": y, "x": x})["statistic"][0] == expected


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_every_entry_point_takes_every_dated_table(table, call):
    found = call(table(FRAME.iloc[SHUFFLE]))
    assert found["statistic"].tolist() == pytest.approx(call(FRAME.to_numpy())["statistic"].tolist())
    assert found["notes"].str.contains("sorted by date").all()
    for rows, cause in ([*range(200), 3], "repeated"), (np.arange(200) != 70, "gap inside"):
        with pytest.raises(ValueError, match=cause):
            call(table(FRAME.iloc[rows]))


def test_the_seasonal_table_and_the_kernels_sort_too(monkeypatch):
    tables = (critvals.hegy_table(data, period=12).to_frame() for data in (X.iloc[SHUFFLE], X.to_numpy()))
    assert next(tables)["pvalue"].tolist() == next(tables)["pvalue"].tolist()
    plain = critvals.screen("adf-t", FRAME.iloc[SHUFFLE], lags=4)
    monkeypatch.setattr(batches, "_LEAST_BY_TEXTBOOK", 1)
    pd.testing.assert_frame_equal(critvals.screen("adf-t", FRAME.iloc[SHUFFLE], lags=4), plain)


def test_a_dict_of_series_keeps_each_ones_dates():
    table = critvals.screen("engle-granger-t", {"y": Y[20:], "x": X[:-20], "twice": X.iloc[[0, 0, 1]]})
    assert table["statistic"][0] == critvals.run_test("engle-granger-t", FRAME[20:-20]).statistic
    assert table["error"].str.contains("repeated").tolist() == [False, True, True]


def test_months_match_whichever_day_stands_for_them():
    expected = critvals.run_test("crdw", FRAME).statistic
    for index in INDEXES["month ends"], MONTHS.to_period():
        assert critvals.run_test("crdw", Y, X.set_axis(index)).statistic == expected
    with pytest.raises(ValueError, match="no date in common: y runs from 2000-01-01 to 2004-02-01"):
        critvals.run_test("crdw", Y[:50], X[50:])


def test_an_undated_partner_follows_the_rows_of_the_dated_one():
    shuffled, expected = FRAME.iloc[SHUFFLE], critvals.run_test("crdw", FRAME).statistic
    assert critvals.run_test("crdw", shuffled["y"], shuffled["x"].to_numpy()).statistic == expected
    assert critvals.run_test("crdw", shuffled["y"].to_numpy(), shuffled["x"]).statistic == expected


def test_labels_that_are_not_dates_leave_the_rows_alone_but_say_so():
    y, x = Y.reset_index(drop=True), X.reset_index(drop=True)
    paired = critvals.run_test("crdw", y[20:], x[:-20])
    assert paired.statistic == critvals.run_test("crdw", y[20:].to_numpy(), x[:-20].to_numpy()).statistic
    assert "paired by position" in paired.notes[0]
    assert "out of order" in critvals.run_test("adf-t", x.iloc[SHUFFLE]).notes[0]


def test_dates_that_cannot_be_ordered_are_refused():
    days = pd.Index([f"{day:02}/{month:02}/2020" for month in range(1, 11) for day in range(1, 11)])
    series = pd.Series(SHOCKS[0, :100], days)
    assert critvals.run_test("kpss", series).statistic == critvals.run_test("kpss", SHOCKS[0, :100]).statistic
    with pytest.raises(ValueError, match="several ways"):
        critvals.run_test("kpss", series.sample(frac=1, random_state=0))
    for index in MONTHS.where(np.arange(200) != 5), INDEXES["iso text"].where(np.arange(200) != 5):
        with pytest.raises(ValueError, match=r"row 5 .* has no date"):
            critvals.run_test("kpss", X.set_axis(index))


def test_breaks_and_shifts_keep_their_dates():
    stepped = FRAME + 30 * (MONTHS >= "2008-05")[:, None]
    for table in stepped[["x"]].iloc[SHUFFLE], stepped[["x"]].iloc[SHUFFLE].reset_index():
        assert critvals.run_test("zivot-andrews", table).breaks_after == (pd.Timestamp("2008-04"),)
    y, x = stepped["y"], stepped["x"][30:]
    found = critvals.run_test("saikkonen-lutkepohl", y, x, estimate_shifts=1, reps=1000)
    given = critvals.run_test("saikkonen-lutkepohl", y, x, shift_dates=[100], reps=1000)
    assert (found.settings["shift_dates"], found.statistic) == ((100,), given.statistic)


def test_a_design_is_trimmed_and_matched_with_y():
    design = pd.DataFrame({"one": 1.0, "x": X})
    expected = critvals.run_test("durbin-watson", Y.to_numpy()[3:], X=design.to_numpy()[3:]).pvalue
    late = Y.where(np.arange(200) >= 3)
    for y, given in (late.to_numpy(), design.to_numpy()), (Y[3:], design), (Y, design.mask(late.isna())):
        assert critvals.run_test("durbin-watson", y, X=given).pvalue == expected
    shuffled = late.to_frame().iloc[SHUFFLE]
    assert critvals.run_test("durbin-watson", shuffled, X=design.to_numpy()[SHUFFLE]).pvalue == expected


def test_local_times_may_repeat_an_hour_when_the_clocks_go_back():
    local = X.set_axis(IRREGULAR["hours as the clocks change"].tz_localize(None))
    for series in local, local[::-1]:
        assert critvals.run_test("adf-t", series).statistic == critvals.run_test("adf-t", X).statistic


STACKED = pd.concat({"Peru": FRAME[:100], "Chad": FRAME[100:]}, names=["country", "date"])
BY_YEAR = pd.concat(
    {name: FRAME[:50].set_axis(range(1960, 2010)) for name in "AB"}, names=["country", "year"]
)
ON_ONE_SERIES = {
    "rolling": lambda table: critvals.rolling("adf-t", table["y"], window=40),
    "integration_order": lambda table: critvals.integration_order(table["y"]),
    "as x": lambda table: critvals.run_test("crdw", table["y"].to_numpy(), table["x"]),
}


@pytest.mark.parametrize("call", (CALLS | ON_ONE_SERIES).values(), ids=CALLS | ON_ONE_SERIES)
@pytest.mark.parametrize(
    "table",
    [
        STACKED,
        BY_YEAR,
        BY_YEAR.swaplevel().sort_index(),
        BY_YEAR.rename_axis([None, None]),
        BY_YEAR.droplevel(0),
    ],
)
def test_units_are_never_stacked_into_one_series(table, call):
    with pytest.raises(ValueError, match=r"use a panel test \(ips-tbar, fisher-adf, cips"):
        call(table)


def test_levels_that_are_parts_of_a_date_are_that_date():
    series = X.set_axis(pd.MultiIndex.from_arrays([MONTHS.year, MONTHS.month], names=["year", "month"]))
    assert critvals.run_test("adf-t", series[::-1]).statistic == critvals.run_test("adf-t", X).statistic
    with pytest.raises(ValueError, match="gap inside"):
        critvals.run_test("adf-t", series.drop((2003, 4)))


def test_a_dict_of_series_is_matched_by_date_in_a_single_test():
    expected = critvals.run_test("crdw", FRAME[20:-20]).statistic
    assert critvals.run_test("crdw", {"y": Y[20:], "x": X[:-20][::-1]}).statistic == expected


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_first_column_of_years_dates_the_rows(frame, call):
    table = frame({"year": np.arange(1800.0, 2000)[SHUFFLE], **FRAME.iloc[SHUFFLE].to_dict("list")})
    assert call(table)["statistic"].tolist() == pytest.approx(call(FRAME.to_numpy())["statistic"].tolist())
