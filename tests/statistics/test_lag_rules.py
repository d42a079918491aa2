"""Lags chosen by a rule: against peers, and the kernels against the plain forms."""

import numpy as np
import pytest
import statsmodels.api as sm
from arch.unitroot import DFGLS, PhillipsPerron
from scipy.signal import lfilter
from statsmodels.tsa.stattools import adfuller, coint, kpss, zivot_andrews

import critvals
import textbook
from critvals._laws.scales import HALF_ANGLE
from critvals._numerics.seasons import seasonal_sums
from critvals._statistics.unit_roots.gls import gls_detrended
from critvals.simulate.engine.cells import Cell
from critvals.simulate.engine.draws import prepare
from critvals.simulate.engine.lanes import LANES
from sizes.internals import fitted

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore:The test statistic is outside")


def walks(length, count=12):
    """Walks whose differences follow a moving average, so that the rules pick many different lags."""
    shocks = np.random.default_rng(length).standard_normal((count, length))
    return lfilter([1, -0.5, 0.3], 1, shocks).cumsum(axis=1)


@pytest.mark.parametrize("rule", ["aic", "bic"])
@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
@pytest.mark.parametrize("length", [19, 30, 50, 241])
def test_adf_equals_statsmodels(rule, trend, length):
    for y in walks(length):
        store = adfuller(y, regression=trend, autolag=rule, store=True)[-1]
        fit = fitted("adf-t", y[:, None], {"trend": trend, "lags": rule})
        value, params, settings = fit.statistic, fit.law, fit.settings
        assert value == pytest.approx(store.adfstat)
        assert (settings["lags"], settings["nobs"]) == (store.usedlag, store.nobs)
        assert params == {
            "trend": trend,
            "nobs": length - store.maxlag - 1,
            "lags": rule,
            "max_lags": store.maxlag,
        }


@pytest.mark.parametrize("rule", ["aic", "bic"])
@pytest.mark.parametrize("most", [None, 3])
def test_the_other_tests_equal_their_peers(rule, most):
    def ours(name, *columns, **options):
        return fitted(name, np.column_stack(columns), {"lags": rule, "max_lags": most, **options})

    for y, x in zip(walks(90), walks(91)[:, 1:], strict=True):
        for trend in "c", "ct":
            assert ours("engle-granger-t", y, x, trend=trend).statistic == pytest.approx(
                coint(y, x, trend, maxlag=most, autolag=rule)[0]
            )
            assert ours("dfgls", y, trend=trend).statistic == pytest.approx(
                DFGLS(y, trend=trend, max_lags=most, method=rule).stat
            )
        assert ours("zivot-andrews", y).settings["lags"] == zivot_andrews(y, maxlag=most, autolag=rule)[3]


def test_maic_follows_ng_and_perrons_formula():
    chosen = set()
    for y in walks(80):
        z, most = gls_detrended(y, {"trend": "ct"})[0], 8
        table = sm.tsa.lagmat(np.diff(z), most, trim="both", original="in")
        change, level, scores = table[:, 0], z[most:-1], []
        for k in range(most + 1):
            fit = sm.OLS(change, np.column_stack([level, table[:, 1 : k + 1]])).fit()
            variance = fit.ssr / len(change)
            scores.append(
                np.log(variance) + 2 * (fit.params[0] ** 2 * (level @ level) / variance + k) / len(change)
            )
        options = {"trend": "ct", "lags": "maic", "max_lags": most}
        assert fitted("ng-perron-mza", y[:, None], options).settings["lags"] == np.argmin(scores)
        chosen.add(np.argmin(scores))
    assert len(chosen) > 2


def _series(cell, shocks):
    if cell.name.startswith("engle"):
        return shocks.reshape(cell["dim"], -1).cumsum(axis=1)[::-1].T
    if "trim" in cell.params:
        return np.append(0, shocks.cumsum())[:, None]
    return seasonal_sums(shocks, cell.get("period", 1))[:, None]


@pytest.mark.parametrize(
    "cases",
    [
        [(name, {"trend": trend}) for name in ("adf-t", "adf-rho") for trend in ("n", "c", "ct", "ctt")],
        [("adf-phi1", {}), ("adf-const-t", {"trend": "ct"})],
        [
            (name, {"trend": t, "lags": r})
            for name in ("dfgls", "ers-pt")
            for t in ("c", "ct")
            for r in ("aic", "maic")
        ],
        [("engle-granger-t", {"dim": 3, "trend": trend}) for trend in ("n", "c", "ctt")],
        [
            ("hegy-f-all", {"period": 4, "trend": t, "dummies": d})
            for t, d in [("n", 0), ("c", 1), ("ct", 1), ("ct", 0)]
        ],
        [("hegy-t-cos", {"period": 3, "lags": "bic"})],
        [("zivot-andrews", {"model": "both"})],
        [("kapetanios", {"max_breaks": 2, "trim": 0.2})],
    ],
    ids=lambda cases: cases[0][0],
)
def test_kernels_repeat_the_selection(cases):
    cells = [Cell.of(name, **{"nobs": 27, "lags": "aic", "max_lags": 6} | params) for name, params in cases]
    kernel, chosen = prepare(cells), set()
    shocks = np.random.default_rng(2).standard_normal((3, kernel.shocks, LANES))
    out = np.empty((3, kernel.outputs, LANES))
    kernel.function(shocks, out, *kernel.arguments)
    for cell, row in zip(cells, kernel.rows, strict=True):
        options = {key: value for key, value in cell.params.items() if key not in ("nobs", "dim")}
        for group, lane in np.ndindex(3, LANES):
            drawn = out[group, row, lane]
            if cell.simulation.scale == HALF_ANGLE:
                drawn = HALF_ANGLE.inverse(np.arcsinh(drawn))
            fit = fitted(cell.statistic, _series(cell, shocks[group, :, lane]), options)
            expected, params, settings = fit.statistic, fit.law, fit.settings
            assert (drawn, params) == (pytest.approx(expected, rel=1e-7), cell.params)
            chosen.add(settings["lags"])
    assert len(chosen) > 2


def test_the_result_has_the_final_regression_and_the_law_of_the_search():
    y = walks(50)[1]
    result = textbook.run_test("adf-t", y, lags="AIC")
    assert (result.lags, result.nobs) == adfuller(y)[2:4]
    assert result.settings == {"trend": "c", "lags": "aic", "max_lags": 11}
    assert repr(result.distribution) == repr(critvals.distribution("adf-t", nobs=38, lags="aic", max_lags=11))
    assert result.distribution.method == "table"


def test_a_test_with_aic_holds_its_size_where_the_fixed_law_does_not():
    draws = 3000
    data = np.random.default_rng(0).standard_normal((draws, 50, 1)).cumsum(axis=1)
    statistics = np.array([fitted("adf-t", y, {"lags": "aic"}).statistic for y in data])
    error = 4 * np.sqrt(0.05 * 0.95 / draws)
    ours = critvals.pvalue("adf-t", statistics, nobs=38, lags="aic", max_lags=11)
    assert np.mean(ours <= 0.05) == pytest.approx(0.05, abs=error)
    assert np.mean(critvals.pvalue("adf-t", statistics) <= 0.05) > 0.05 + error


def test_the_default_maximum_is_that_of_the_series_and_no_larger_one_is_tabulated():
    assert critvals.distribution("adf-t", nobs=38, lags="aic").params["max_lags"] == 11
    # Series of 48 and of 49 values both leave 37 rows.
    for most in 9, 10, 11:
        assert critvals.distribution("adf-t", nobs=37, lags="bic", max_lags=most).method == "table"
    for most in 12, 13:
        with pytest.raises(ValueError, match="does not cover"):
            critvals.distribution("adf-t", nobs=37, lags="bic", max_lags=most, method="table")


def test_a_rule_without_a_choice_is_lags_zero():
    assert critvals.distribution("adf-t", lags="aic").params["lags"] == 0
    assert dict(critvals.distribution("adf-t", nobs=50, lags="aic", max_lags=0).params) == {
        "trend": "c",
        "nobs": 50,
        "lags": 0,
    }


def test_automatic_bandwidths_equal_their_peers():
    for y in walks(120, 4):
        for series, trend in (np.diff(y), "c"), (y, "ct"):
            result, (statistic, _, lags, _) = (
                textbook.run_test("kpss", series, trend=trend, lags="auto"),
                kpss(series, trend),
            )
            assert (result.statistic, result.distribution.params["lags"]) == (pytest.approx(statistic), lags)
        result, peer = textbook.run_test("pp-t", y, lags="auto"), PhillipsPerron(y)
        assert (result.statistic, result.lags) == (pytest.approx(peer.stat), peer.lags)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("adf-t", {"lags": "fpe"}, "one of the rules 'aic', 'bic'"),
        ("adf-t", {"lags": 2, "max_lags": 4}, "max_lags=4"),
        ("adf-t", {"lags": "aic", "max_lags": 30}, "too short"),
        ("adf-t", {"lags": "aic", "max_lags": -1}, "max_lags=-1"),
        ("kpss", {"lags": "aic"}, "'auto', or"),
        ("johansen-trace", {"lags": "t-stat"}, "an integer"),
    ],
)
def test_bad_rules(name, options, message):
    with pytest.raises(ValueError, match=message):
        textbook.run_test(name, walks(50)[0], **options)
