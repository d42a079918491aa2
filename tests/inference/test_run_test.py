"""Tests on data, against statsmodels and arch."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.unitroot import ADF
from arch.unitroot.cointegration import engle_granger
from statsmodels.tsa.stattools import adfuller, coint

import critvals
import textbook

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")

WALKS = np.random.default_rng(3).standard_normal((120, 4)).cumsum(axis=0)
Y, X = WALKS[:, 0], WALKS[:, 1:]
TRENDS = ["n", "c", "ct", "ctt"]


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("lags", [0, 3])
def test_adf_equals_statsmodels_and_arch(trend, lags):
    result = critvals.run_test("adf-t", Y, trend=trend, lags=lags)
    statistic, _, _, nobs, *_ = adfuller(Y, lags, trend, autolag=None)
    assert (result.statistic, result.nobs, result.lags) == (pytest.approx(statistic), nobs, lags)
    gamma, *slopes = ADF(Y, lags=lags, trend=trend).regression.params.to_numpy()[: lags + 1]
    bias = critvals.run_test("adf-rho", Y, trend=trend, lags=lags).statistic
    assert bias == pytest.approx(nobs * gamma / (1 - sum(slopes)))


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("lags", [0, 3])
def test_engle_granger_equals_statsmodels_and_arch(trend, lags):
    result = critvals.run_test("engle-granger-t", Y, X, trend=trend, lags=lags)
    assert result.statistic == pytest.approx(coint(Y, X, trend, maxlag=lags, autolag=None)[0])
    assert result.statistic == pytest.approx(engle_granger(Y, X, trend, lags=lags).stat)
    assert dict(result.distribution.params) == {"dim": 4, "trend": trend, "nobs": 119 - lags, "lags": lags}


@pytest.mark.parametrize(
    ("name", "trend", "hypothesis"),
    [
        ("adf-const-t", "c", "const"),
        ("adf-const-t", "ct", "const"),
        ("adf-trend-t", "ct", "time"),
        ("adf-phi1", "c", "const = 0, level = 0"),
        ("adf-phi2", "ct", "const = 0, time = 0, level = 0"),
        ("adf-phi3", "ct", "time = 0, level = 0"),
    ],
)
def test_the_other_ratios_equal_ordinary_least_squares(name, trend, hypothesis):
    changes = np.diff(Y)
    design = pd.DataFrame({"const": 1.0, "level": Y[1:-1], "lagged": changes[:-1]})
    if trend == "ct":
        design["time"] = np.arange(len(design)) - (len(design) - 1) / 2
    fit = sm.OLS(changes[1:], design).fit()
    expected = fit.f_test(hypothesis).fvalue if "=" in hypothesis else fit.tvalues[hypothesis]
    assert critvals.run_test(name, Y, trend=trend, lags=1).statistic == pytest.approx(expected)


def test_the_result_comes_from_one_distribution():
    result = textbook.run_test("adf-t", Y, lags=2)
    law = critvals.distribution("adf-t", nobs=117, lags=2)
    assert result.pvalue == law.pvalue(result.statistic)
    assert result.critical_values == {level: law.critical_value(level) for level in (0.01, 0.05, 0.1)}


def test_lists_frames_and_separate_regressors_agree():
    expected = critvals.run_test("engle-granger-t", WALKS).statistic
    for data in (WALKS.tolist(),), (pd.DataFrame(WALKS),), (pd.Series(Y), pd.DataFrame(X)):
        assert critvals.run_test("engle-granger-t", *data).statistic == expected


@pytest.mark.parametrize("changed", [WALKS * 1e12, WALKS * 1e-12, WALKS + 1e8])
def test_units_and_origin_do_not_matter(changed):
    for name, columns in ("adf-t", 1), ("engle-granger-t", 4):
        expected = critvals.run_test(name, WALKS[:, :columns], lags=2).statistic
        assert critvals.run_test(name, changed[:, :columns], lags=2).statistic == pytest.approx(
            expected, rel=1e-6
        )


@pytest.mark.parametrize(
    ("name", "data", "options", "message"),
    [
        ("adf-t", np.r_[Y[:5], np.nan, Y[5:]], {}, "missing or infinite value in row 5"),
        ("adf-t", np.ma.masked_greater(Y, np.median(Y)), {}, "missing"),
        ("adf-t", np.ones(50), {}, "constant"),
        ("adf-t", 0.1 * np.arange(50), {}, "exact"),
        ("adf-t", 0.1 * np.arange(50), {"trend": "ct"}, "exact"),
        ("adf-t", Y[:8], {"lags": 4}, "sample of 8 values is too short"),
        ("adf-t", WALKS, {}, "one series"),
        ("adf-t", [], {}, "shape"),
        ("adf-t", ["a", "b"], {}, "real numbers"),
        ("adf-t", Y * 1j, {}, "real numbers"),
        ("adf-t", Y, {"nobs": 50}, "nobs=50 is not allowed: the data give the sample size"),
        ("adf-t", Y, {"lag": 2}, "did you mean 'lags'"),
        ("adf-phi1", Y, {"trend": "ct"}, "use 'c'"),
        ("engle-granger-t", Y, {}, "two or more series"),
        ("engle-granger-t", Y, {"x": X[1:]}, "equally long"),
        ("engle-granger-t", Y, {"x": 2 * Y + 1}, "fits exactly"),
        ("engle-granger-t", Y, {"x": X[:, [0, 0]]}, "collinear"),
    ],
)
def test_bad_data_gets_an_error_that_names_the_cause(name, data, options, message):
    with pytest.raises(ValueError, match=message):
        critvals.run_test(name, data, **options)
