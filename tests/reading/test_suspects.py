"""Codes, filling zeros and mixed scales are errors, in files and in Python. Real extremes are tested."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from arch.unitroot import ADF
from made_up import MONTHS, X, Y, Z, lines, rows
from statsmodels import datasets

import critvals
from critvals._data.options import Missing
from critvals._data.suspects import vet

NOISE = np.random.default_rng(3).standard_normal(48)
GROWING = (40 * np.exp(np.arange(48) / 6 + NOISE / 100)).round(1)


def adf(series):
    return pytest.approx(ADF(np.asarray(series), lags=0).stat, rel=1e-7)


def with_values(series, places, value):
    series = np.array(series, float)
    series[places] = value
    return series


def as_file(series):
    return lines("date,y", rows("{:%Y-%m},{}", MONTHS, series))


END, START = slice(45, None), slice(3)
CODES = {
    "-99 at the end": (Y, END, -99),
    "-99 once": (Y, [47], -99),
    "9999.9 at the start": (Y, START, 9999.9),
    "999 beside rates": (Y / 100, END, 999),
    "99 beside rates": (Y / 100, [0], 99),
    "99999 in a wide range": (GROWING, START, 99999),
    "-999 in a wide range": (GROWING, START, -999),
    "-999 among large noise": ((3000 * NOISE).round(), END, -999),
    "-99.9 among returns": ((5 * NOISE).round(2), [47], -99.9),
    "-9 beside a level": (Y, END, -9),
    "zeros at the end": (Y, END, 0),
    "one zero at the end": (Y, [47], 0),
    "zeros before growth": (GROWING, START, 0),
    "zeros after a deficit": (-Y, END, 0),
    "zeros after noisy sales": ((100 + 15 * NOISE).round(), END, 0),
}
REAL = {
    "a crash": np.append(Y[:40], Y[40:] / 10),
    "a crash to nearly nothing": np.append(Y[:45], Y[45:] / 250),
    "a return of -95%": with_values(NOISE, [47], -95),
    "a return of -9.99%": with_values(NOISE, [47], -9.99),
    "an outlier of a million": with_values(NOISE, [20], 1e6),
    "a hyperinflation": np.cumprod(np.append(1 + Y[:40] / 9000, [1.5, 3, 8, 30, 100, 1000, 300, 20])),
    "growth through 999": with_values(GROWING, [19], 999),
    "a walk through -99": with_values(Y - Y[20] - 99, [20], -99),
    "an index that rests at 99.9": with_values(100 + NOISE.cumsum() / 5, END, 99.9),
    "a rate that falls to zero": np.maximum(4 - np.arange(48) / 10 + NOISE / 10, 0).round(2),
    "a rate that is cut to zero": np.repeat([5, 4.75, 4.25, 3, 2, 1.5, 1, 0], 6),
    "a rate that returns to zero": np.repeat([0, 0.25, 0.75, 1.25, 2, 2.25, 1.75, 0], 6),
    "a rate just above zero": np.concatenate([np.linspace(5, 0.5, 8), 0.09 + NOISE[:37] / 200, [0, 0, 0]]),
    "counts": np.append(np.random.default_rng(0).poisson(2, 45), [0, 0, 0]),
    "a peg that breaks": np.append(np.full(30, 1.0), 3 + NOISE[:18] / 5),
}


@pytest.mark.parametrize("case", CODES)
def test_a_code_is_an_error_that_either_option_settles(run, report, case):
    clean, places, code = CODES[case]
    series, first = with_values(clean, places, code), np.arange(48)[places][0]
    status, _, error = run(as_file(series))
    assert status == 2
    for words in f"line {first + 2}, column 'y'", f"--missing {code} ", "--missing none":
        assert words in error
    with pytest.raises(ValueError, match=f"row {first} .* missing={code} .* missing='none'"):
        critvals.run_test("adf-t", series)
    for missing, expected in (code, np.delete(clean, places)), ("none", series):
        assert report(as_file(series), "--lags", 0, "--missing", missing)["statistic"] == adf(expected)
        assert critvals.run_test("adf-t", series, lags=0, missing=missing).statistic == adf(expected)


@pytest.mark.parametrize("case", REAL)
def test_real_extremes_are_tested(report, case):
    assert report(as_file(REAL[case]), "--lags", 0)["statistic"] == adf(REAL[case])
    assert critvals.run_test("adf-t", REAL[case], lags=0).statistic == adf(REAL[case])


@pytest.mark.parametrize(
    "name", ["macrodata", "sunspots", "nile", "elnino", "co2", "interest_inflation", "danish_data"]
)
def test_nothing_is_suspect_in_real_data(name):
    series = getattr(datasets, name).load_pandas().data.select_dtypes("number").to_numpy(float).T
    assert vet(series.copy(), Missing(), "{} {}".format) == ([], {})


def test_rounded_walks_that_cross_the_codes_are_seldom_suspect():
    walks = np.random.default_rng(0).standard_t(5, (5, 2000, 100)).cumsum(axis=2)
    series = np.vstack(
        [
            (size * own + level).round(digits)
            for own, (size, level, digits) in zip(
                walks, [(1, 100, 1), (5, 100, 0), (0.2, 3, 1), (30, 1000, 0), (20, 0, 0)], strict=True
            )
        ]
    )
    assert len(vet(series, Missing(), "{} {}".format)[1]) <= len(series) / 500


@pytest.mark.parametrize(
    ("places", "factor"), [(slice(30, None), 1000), (slice(30, None), 0.01), ([20], 100), (START, 1e6)]
)
def test_a_change_of_scale_is_an_error(run, report, places, factor):
    series = with_values(Y, places, Y[places] * factor)
    assert "may mix scales" in run(as_file(series))[2]
    with pytest.raises(ValueError, match=r"may mix scales.*missing='none'"):
        critvals.run_test("adf-t", series)
    assert report(as_file(series), "--missing", "none")["statistic"] == adf(series)


def test_a_code_inside_leaves_a_gap(run):
    content = as_file(with_values(Y, [20], -99))
    assert "line 22, column 'y': -99 is out of step" in run(content)[2]
    assert "line 22, column 'y': a value is missing inside" in run(content, "--missing", -99)[2]
    assert "line 22, column 'y': a zero is out of step" in run(as_file(with_values(Y, [20], 0)))[2]


CODED = pd.DataFrame({"y": with_values(Y, END, -99), "x": X, "z": Z}, MONTHS)
MINE = critvals.define("mine", lambda y: y[:, -1] / y.std(axis=1), tail="left")
CALLS = {
    "x": lambda frame, **how: critvals.run_test("engle-granger-t", frame["x"], frame["y"], **how).statistic,
    "fixed": lambda frame, **how: (
        critvals.run_test("adf-t", frame["x"], fixed=frame["y"], reps=1000, **how).statistic
    ),
    "select_rank": lambda frame, **how: (
        critvals.select_rank("johansen-trace", frame, **how).tests[0].statistic
    ),
    "bounds_test": lambda frame, **how: critvals.bounds_test("ardl-f", frame, **how).upper.statistic,
    "hegy_table": lambda frame, **how: critvals.hegy_table(frame["y"], period=4, **how).tests[0].statistic,
    "select_breaks": lambda frame, **how: critvals.select_breaks(frame["y"], reps=1000, **how).breaks_after,
    "integration_order": lambda frame, **how: (
        critvals.integration_order(frame["y"], lags=0, **how).to_frame().iloc[0].tolist()
    ),
    "adf_strategy": lambda frame, **how: critvals.adf_strategy(frame["y"], lags=0, **how).tests[0].statistic,
    "rolling": lambda frame, **how: critvals.rolling("adf-t", frame["y"], window=40, **how)[
        "statistic"
    ].tolist(),
    "wide panel": lambda frame, **how: critvals.run_test("ips-tbar", frame, **how).statistic,
    "long panel": lambda frame, **how: critvals.run_test("ips-tbar", frame.stack().dropna(), **how).statistic,
    "own statistic": lambda frame, **how: MINE.run_test(frame["y"], reps=1000, **how).statistic,
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_every_entry_point_has_the_rule_and_the_option(call):
    before = CODED.copy()
    with pytest.raises(ValueError, match="2018-10-01: -99 is out of step"):
        call(CODED[::-1])
    assert call(CODED[::-1], missing=-99) == call(CODED.replace(-99, np.nan))
    pd.testing.assert_frame_equal(CODED, before)


@pytest.mark.parametrize("table", [CODED, dict(CODED)], ids=["frame", "dict"])
def test_in_a_screening_only_the_suspect_series_fails(table):
    assert critvals.screen("adf-t", table)["error"].str.contains("missing=-99").tolist() == [
        True,
        False,
        False,
    ]
    assert critvals.screen("adf-t", table, lags=0, missing=-99)["statistic"].tolist() == [
        adf(Y[:45]),
        adf(X),
        adf(Z),
    ]


def test_fixed_columns_may_fall_to_zero():
    fixed = with_values(X, END, 0)
    assert critvals.run_test("adf-t", Y, fixed=fixed, missing=0, reps=1000).nobs == 47


SINGLE = {
    "numpy": lambda frame: frame.to_numpy(),
    "pandas": lambda frame: frame,
    "nullable": lambda frame: frame.astype("Float32"),
    "pandas on arrow": lambda frame: frame.astype("float32[pyarrow]"),
    "arrow": lambda frame: pa.Table.from_pandas(frame),
    "polars": pl.from_pandas,
    "dict": lambda frame: {name: column.to_numpy() for name, column in frame.items()},
    "rows": lambda frame: list(frame.to_numpy()),
}


@pytest.mark.parametrize("form", SINGLE.values(), ids=SINGLE)
def test_single_precision_is_judged_as_such(form):
    frame = pd.DataFrame({"total": X + Y, "x": X, "y": Y}, dtype="float32")
    with pytest.raises(ValueError, match="collinear"):
        critvals.run_test("engle-granger-t", form(frame))
    frame.loc[:2, "y"], frame.loc[45:, "x"] = -99.99, 9999.9
    assert critvals.run_test("adf-t", form(frame[["y"]]), lags=0).statistic == adf(
        frame["y"][3:].astype(float)
    )
    with pytest.raises(ValueError, match=r"missing=9999\.9 "):
        critvals.run_test("adf-t", form(frame[["x"]]))


def test_the_kernels_judge_single_precision_too():
    frame = pd.DataFrame(np.random.default_rng(0).standard_normal((60, 33)).cumsum(axis=0) + 5000)
    frame[1] = 1.1 * frame[0]
    errors = critvals.screen("engle-granger-t", frame.astype("float32"))["error"]
    assert ("collinear" in errors[0], set(errors[1:])) == (True, {""})


def test_differences_keep_the_rounding_of_their_levels(run, tmp_path):
    pd.DataFrame({"total": X + Y, "x": X, "y": Y}, dtype="float32").to_parquet(tmp_path / "sum")
    assert "collinear" in run((tmp_path / "sum").read_bytes(), "--diff", name="engle-granger-t")[2]
