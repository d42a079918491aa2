"""rolling, and what it shares with screen: columns with a row for each value."""

import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest
from statsmodels.tsa.stattools import adfuller
from statsmodels.tsa.vector_ar.vecm import coint_johansen

import critvals
import textbook
from critvals._procedures import batches

module = sys.modules["critvals._procedures.rolling"]
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")

WALKS = np.random.default_rng(2).standard_normal((150, 3)).cumsum(axis=0)
Y, ROWS = WALKS[:, 0], np.arange(150)
MONTHS = pd.period_range("2000-01", periods=150, freq="M", name="month")
FEW = {"reps": 2000}


@pytest.fixture
def plain_windows(monkeypatch):
    """Opens the fast ways to few windows, and lists those that the plain form answers all the same."""
    monkeypatch.setattr(batches, "_LEAST_BY_TEXTBOOK", 1)
    monkeypatch.setattr(module, "_MOST_VALUES_AT_ONCE", 3000)
    monkeypatch.setattr(module, "_NO_WAIT", 0)
    places, fill_row = [], module.fill_row
    monkeypatch.setattr(module, "fill_row", lambda *given: places.append(given[1]) or fill_row(*given))
    return places


def assert_equals_a_loop(name, data, window, step=1, own=lambda start: {}, notes=True, **options):
    table = textbook.rolling(name, data, window=window, step=step, level=0.1, **options)
    starts = range(0, len(data) - window + 1, step)
    assert table.index.tolist() == [start + window - 1 for start in starts]
    for start, row in zip(starts, table.itertuples(), strict=True):
        try:
            one = textbook.run_test(name, data[start : start + window], level=0.1, **options | own(start))
        except ValueError as error:
            one = str(error)
        if isinstance(one, str):
            assert (row.error, row.reject, np.isnan(row.statistic)) == (one, False, True)
            continue
        numbers = one.statistic, one.pvalue, one.critical_values[0.1]
        assert (row.statistic, row.pvalue, row.critical_value) == pytest.approx(numbers, rel=1e-7)
        assert (row.reject, row.nobs, row.lags, row.error) == (
            one.verdict == "reject",
            one.nobs,
            one.lags,
            "",
        )
        assert not notes or row.note == "; ".join(one.notes)
    return table


@pytest.mark.parametrize(
    ("name", "columns", "options"),
    [
        ("kpss", 1, {"lags": "auto"}),
        ("pp-t", 1, {"lags": 3, "tail": "right"}),
        ("dickey-pantula", 1, {"lags": 1}),
        ("dickey-pantula", 1, {"method": "bootstrap", "reps": 99}),
        ("adf-t", 1, {"lags": "aic", "method": "bootstrap", "reps": 99, "seed": 4}),
        ("adf-t", 1, {"lags": "auto", "method": "auto"}),
        ("ardl-f", 3, {}),
        ("durbin-watson", 2, {}),
        ("johansen-trace", 3, {"lags": "bic", "max_lags": 2, **FEW}),
        ("johansen-exogeneity", 3, {"rank": 1, "variables": [2], "method": "bootstrap", "reps": 99}),
    ],
)
def test_each_row_is_run_test_on_its_window(name, columns, options, plain_windows):
    assert len(assert_equals_a_loop(name, WALKS[:, :columns], 60, 22, **options)) == len(plain_windows) == 5


@pytest.mark.parametrize(
    ("name", "columns", "options"),
    [
        ("adf-t", 1, {"trend": "n"}),
        *(
            ("adf-t", 1, {"trend": "ct", "lags": rule, **FEW})
            for rule in ("aic", "t-stat", "hqic", "sic", "maic")
        ),
        ("engle-granger-t", 3, {"lags": 1}),
        ("dfgls", 1, {"lags": 2}),
    ],
)
def test_the_kernels_give_the_same_rows(name, columns, options, plain_windows):
    assert_equals_a_loop(name, WALKS[:, :columns] + 50, 60, 2, **options)
    assert plain_windows == []


def test_a_drift_keeps_out_of_the_kernels(plain_windows):
    assert_equals_a_loop("adf-t", Y + ROWS, 60, 30, drift=1.0, **FEW)
    assert len(plain_windows) == 4


@pytest.mark.parametrize(
    ("name", "step", "options"),
    [
        *(("johansen-trace", 1, {"trend": trend}) for trend in ("n", "rc", "c", "crt", "ct")),
        ("johansen-max", 3, {"lags": 2, "rank": 1}),
        ("johansen-trace", 3, {"trend": "rc", "lags": 1, "exog": 1}),
        ("johansen-trace", 3, {"trend": "n", "period": 4, "dummies": True}),
        ("johansen-trace", 3, {"trend": "rc", "period": 4, "dummies": True, "lags": 1}),
    ],
)
def test_running_products_give_the_same_rows(name, step, options, plain_windows):
    assert_equals_a_loop(name, WALKS + 20, 70, step, notes=False, **options, **FEW)
    assert len(plain_windows) == 4


def test_the_statistics_equal_statsmodels(plain_windows):
    windows = [WALKS[start : start + 80] for start in range(71)]
    trace = textbook.rolling("johansen-trace", WALKS, window=80, lags=1, **FEW)["statistic"]
    np.testing.assert_allclose(trace, [coint_johansen(one, 0, 1).lr1[0] for one in windows], rtol=1e-8)
    adf = textbook.rolling("adf-t", Y, window=80, lags="aic")["statistic"]
    np.testing.assert_allclose(adf, [adfuller(one[:, 0])[0] for one in windows], rtol=1e-7)


@pytest.mark.parametrize(("shift", "scale"), [(2.0**30, 1), (0, 1e200), (0, 1e-200)])
def test_running_products_keep_their_digits(shift, scale, plain_windows):
    # These survive the shift exactly.
    data = np.round(WALKS * 1024) / 1024
    near = textbook.rolling("johansen-trace", data, window=70)["statistic"].to_numpy()
    plain_windows.clear()
    far = textbook.rolling("johansen-trace", data * scale + shift, window=70)["statistic"].to_numpy()
    assert len(plain_windows) == 4
    np.testing.assert_allclose(np.delete(far, plain_windows), np.delete(near, plain_windows), rtol=1e-10)


@pytest.mark.parametrize("fault", ["constant", "line", "collinear", "outlier", "single"])
@pytest.mark.parametrize("name", ["johansen-trace", "engle-granger-t"])
def test_degenerate_windows_go_to_the_plain_form(name, fault, plain_windows):
    data = WALKS.copy()
    if fault == "outlier":
        data[75, 1] = 1e9
    else:
        data[50:110, 1] = {"constant": 3, "line": 0.1 * ROWS[50:110]}.get(
            fault, data[50:110, ::2].sum(axis=1)
        )
    data = data.astype(np.float32 if fault == "single" else float)
    table = assert_equals_a_loop(name, data, 40, notes=False, trend="n" if fault == "line" else "c")
    is_fixed = table["note"].str.contains("treated as fixed")
    assert ((table["error"] != "") | is_fixed).sum() >= 21 * (fault != "outlier")


def test_a_series_that_is_a_dummy_for_a_while_is_fixed_in_just_those_windows(plain_windows):
    data = WALKS.copy()
    data[30:100, 2] = ROWS[30:100] % 7 == 0
    table = assert_equals_a_loop("johansen-trace", data, 60, notes=False, trend="rc", **FEW)
    own = table["note"].str.contains("treated as fixed") & ~table["note"].str.contains("nearest window")
    # One value of the walk makes three in all, which is still a dummy.
    assert np.flatnonzero(own).tolist() == list(range(29, 42))
    assert len(plain_windows) < len(table)


def test_notes_do_not_vanish_among_running_products(plain_windows):
    table = textbook.rolling("johansen-trace", WALKS.cumsum(axis=0), window=70)
    assert table["note"].str.contains("autocorrelated").all()
    assert table["note"].str.contains("nearest window").sum() == len(table) - 4
    assert "checked in 4 evenly spaced windows" in table.attrs["notes"][0]
    assert "81 windows are 81 tests at 5% each" in table.attrs["notes"][1]


@pytest.mark.parametrize(("name", "columns"), [("adf-t", 1), ("johansen-trace", 2), ("kpss", 1)])
def test_a_hole_spoils_only_its_windows(name, columns, plain_windows):
    frame = pd.DataFrame(WALKS[:, :columns].copy(), MONTHS)
    whole = textbook.rolling(name, frame, window=40)
    frame.iloc[[0, 70], 0] = np.nan
    table = textbook.rolling(name, frame[::-1], window=40)
    spoilt = table["error"] == "the window has a missing or infinite value at 2005-11"
    assert table.index[spoilt].equals(MONTHS[70:110])
    assert table.index[0] == MONTHS[40]
    np.testing.assert_allclose(table["statistic"][~spoilt], whole["statistic"][1:][~spoilt], rtol=1e-9)


def test_windows_are_labelled_by_their_last_date():
    days = MONTHS.to_timestamp()
    pd.testing.assert_index_equal(
        textbook.rolling("adf-t", pd.Series(Y, MONTHS), window=140).index, MONTHS[139:]
    )
    frame = pl.DataFrame({"date": days.to_numpy(), "y": Y})
    assert textbook.rolling("adf-t", frame, window=140, step=5).index.tolist() == days[139::5].tolist()
    y, x = pd.Series(Y, MONTHS)[10:], pd.Series(WALKS[:, 1], MONTHS)[:-10]
    table = textbook.rolling("engle-granger-t", y, x, window=130)
    assert table["statistic"].to_dict() == {MONTHS[139]: textbook.run_test("engle-granger-t", y, x).statistic}


def test_columns_beside_y_are_cut_with_the_window():
    waves = np.column_stack([np.sin(ROWS / 9), ROWS == 70])
    assert_equals_a_loop("adf-t", Y, 60, 30, lambda at: {"fixed": waves[at : at + 60]}, fixed=waves, **FEW)
    design = np.column_stack([ROWS * 0 + 1, WALKS[:, 1]])
    assert_equals_a_loop("durbin-watson", Y, 60, 30, lambda at: {"X": design[at : at + 60]}, X=design)


def test_a_step_before_the_window_is_its_constant():
    fixed = pd.DataFrame({"crisis": ROWS >= 40})
    table = textbook.rolling("kpss", Y, window=60, step=30, fixed=fixed)
    assert table["pvalue"][59] == pytest.approx(textbook.run_test("kpss", Y[:60], fixed=fixed[:60]).pvalue)
    assert table["pvalue"][149] == textbook.run_test("kpss", Y[90:]).pvalue
    assert table["note"][149].startswith("column 'crisis' of fixed was dropped")
    assert table.attrs["options"] == {"trend": "c", "lags": 0, "fixed": ("crisis",)}


def test_dates_count_in_the_whole_sample():
    def own(start):
        return {"shift_dates": [70 - start] * (start < 70 < start + 60)}

    assert_equals_a_loop("saikkonen-lutkepohl", WALKS[:, :2], 60, 30, own, shift_dates=[70], **FEW)


def test_a_two_sided_test_has_both_critical_values():
    row = textbook.rolling("adf-t", Y, window=150, tail="both").iloc[0]
    expected = critvals.distribution("adf-t", nobs=149).ppf([0.025, 0.975])
    assert [row["lower_critical_value"], row["critical_value"]] == pytest.approx(expected)


@pytest.mark.parametrize(
    "options", [{"method": "bootstrap", "reps": 10**6}, {"fixed": np.sin(np.arange(20_000))}]
)
def test_too_many_laws_are_refused_at_once(options):
    y = np.random.default_rng(0).standard_normal(20_000).cumsum()
    with pytest.raises(ValueError, match=r"19,001 \w+ of adf-t takes about \d+ core-hours.*larger step"):
        textbook.rolling("adf-t", y, window=1000, **options)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("adf-t", {"window": 151}, "only 150 values"),
        ("adf-t", {"window": 0.5}, "window=0.5 is not allowed"),
        ("adf-t", {"step": 0}, "step=0 is not allowed"),
        ("adf-t", {"lags": 30}, "no window could be tested: the sample of 50 values is too short"),
        ("adf-t", {"lag": 3}, "did you mean 'lags'"),
        ("adf-t", {"method": "guess"}, "^method='guess' is not allowed"),
        ("adf-t", {"plot": "a.png"}, "use True, False or matplotlib axes"),
        ("adf-t", {"fixed": ROWS[1:]}, "150 rows but fixed has 149"),
        ("adf-t", {"fixed": ROWS, "trend": "ct"}, "of fixed is collinear"),
        ("saikkonen-lutkepohl", {"shift_dates": [150]}, "use rows 1 to 149"),
        ("cramer-von-mises", {}, "without a test on data"),
    ],
)
def test_bad_input(name, options, message):
    with pytest.raises(ValueError, match=message):
        textbook.rolling(name, Y, **{"window": 50} | options)


@pytest.mark.parametrize("index", [None, MONTHS, [f"${row}^$" for row in ROWS]])
def test_the_plot_shows_the_statistic_and_its_critical_value(index):
    figure, ax = plt.subplots()
    table = textbook.rolling("adf-t", pd.Series(Y, index), window=30, step=4, level=0.3, plot=ax)
    figure.canvas.draw()
    shown = [table["statistic"], table["critical_value"], table["statistic"][table["reject"]]]
    assert [line.get_ydata().tolist() for line in ax.lines] == [column.tolist() for column in shown]


@pytest.mark.parametrize("kind", ["frame", "dict", "undated fixed"])
def test_screen_matches_and_trims_fixed_with_each_series(kind, monkeypatch):
    monkeypatch.setattr(batches, "_LEAST_BY_TEXTBOOK", 1)
    frame = pd.DataFrame({"a": Y, "b": np.where(ROWS < 9, np.nan, WALKS[:, 1])}, MONTHS)[::-1]
    fixed = pd.Series(ROWS >= 40, MONTHS, name="crisis")
    fixed = fixed.to_numpy()[::-1] if kind == "undated fixed" else fixed[:-5]
    table = textbook.screen("adf-t", dict(frame) if kind == "dict" else frame, fixed=fixed, **FEW)
    for row in table.itertuples():
        one = textbook.run_test("adf-t", frame[row.series], fixed=fixed, **FEW)
        assert (row.statistic, row.pvalue, row.nobs) == (one.statistic, one.pvalue, one.nobs)
    assert table["nobs"][0] == table["nobs"][1] + 9


def test_screen_keeps_a_drift_and_a_dummy_out_of_the_kernels(monkeypatch):
    monkeypatch.setattr(batches, "_LEAST_BY_TEXTBOOK", 1)
    table = textbook.screen("adf-t", WALKS, drift=1.0, **FEW)
    assert table["statistic"].tolist() == pytest.approx([adfuller(y, 0, "c", None)[0] for y in WALKS.T])
    error = textbook.screen("engle-granger-t", {"y": Y, "crisis": ROWS >= 40})["error"][0]
    assert error.startswith("column 'crisis' is a dummy")
