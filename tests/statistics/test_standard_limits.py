"""The tests with a χ² limit, Dickey and Pantula's, and estimated ARMA terms."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, stats
from scipy.signal import lfilter

import textbook
from sizes import cases
from sizes.internals import fitted

SHOCKS = np.random.default_rng(5).standard_normal((150, 3))
WALKS = SHOCKS.cumsum(axis=0)


def test_toda_yamamoto_is_a_wald_test_in_statsmodels_var():
    fit = sm.tsa.VAR(WALKS).fit(3, trend="c")
    # The constant, then three variables a lag; the covariance runs over equations fastest.
    tested = [1 + 3 * lag + variable for lag in (0, 1) for variable in (1, 2)]
    slopes, covariance = fit.params[tested, 0], np.asarray(fit.cov_params())[::3, ::3][np.ix_(tested, tested)]
    wald = slopes @ np.linalg.solve(covariance, slopes)
    result = textbook.run_test("toda-yamamoto", WALKS, lags=2)
    assert (result.statistic, result.pvalue, result.nobs) == pytest.approx(
        (wald, stats.chi2.sf(wald, 4), 147)
    )


def test_bauer_maynard_is_a_wald_test_in_least_squares():
    y, x, z = (sm.tsa.lagmat(column, 3, trim="both") for column in WALKS.T)
    fit = sm.OLS(WALKS[3:, 0], sm.add_constant(np.column_stack([x, y[:, :1], z[:, :1]]))).fit()
    wald = fit.wald_test("x1 = 0, x2 = 0", use_f=False, scalar=True)
    result = textbook.run_test("bauer-maynard", WALKS, lags=1, causing_lags=2, controls=1)
    assert (result.statistic, result.pvalue) == pytest.approx((wald.statistic, wald.pvalue))


def test_the_restriction_test_is_a_likelihood_ratio():
    data = np.column_stack([WALKS[:, 1] + SHOCKS[:, 0] + 4, WALKS[:, 1:]])
    changes, levels = np.diff(data, axis=0), np.column_stack([data, np.ones(150)])[1:-1]

    def deviance(beta):
        design = np.column_stack([levels @ beta, changes[:-1]])
        residuals = changes[1:] - design @ np.linalg.lstsq(design, changes[1:])[0]
        return len(design) * np.linalg.slogdet(residuals.T @ residuals)[1]

    free = optimize.minimize(lambda b: deviance([1, *b]), [-1, 0, -4]).fun
    restricted = optimize.minimize(lambda b: deviance([1, -1, 0, *b]), [-4]).fun
    H = [[1, 0], [-1, 0], [0, 0], [0, 1]]
    result = textbook.run_test("johansen-restriction", data, H=H, trend="rc", lags=1)
    assert result.statistic == pytest.approx(restricted - free, abs=1e-5)
    assert result.pvalue == pytest.approx(stats.chi2.sf(result.statistic, 2))


def test_kahn_ogaki_follows_its_formula_from_the_first_value():
    y = WALKS[:, 0] - WALKS[0, 0]
    u = sm.OLS(y[1:], y[:-1]).fit().resid
    long_run = u @ u + 2 * (2 / 3 * u[1:] @ u[:-1] + 1 / 3 * u[2:] @ u[:-2])
    expected = 2 * (sm.OLS(y[1:], np.diff(y)).fit().params[0] - 0.5) * (u @ u) / long_run
    for data, trend in (y, "n"), (y + 30, "c"):
        result = textbook.run_test("kahn-ogaki", data, trend=trend, lags=2)
        assert (result.statistic, result.pvalue) == pytest.approx((expected, stats.chi2.cdf(expected, 1)))


@pytest.mark.parametrize("order", [0, 1, 2, 3])
def test_dickey_pantula_stops_at_the_first_test_that_does_not_reject(order):
    y = lfilter([1], np.poly([1] * order) if order else 1, SHOCKS[:, 1])
    result = textbook.run_test("dickey-pantula", y, max_order=3)
    assert (result.order, len(result.steps)) == (order, min(4 - order, 3))
    for roots, step in zip((3, 2, 1), result.steps, strict=False):
        lagged = [np.diff(y, d)[2 - d : -1] for d in range(roots - 1, 3)]
        fit = sm.OLS(np.diff(y, 3), sm.add_constant(np.column_stack(lagged))).fit()
        assert step.statistic == pytest.approx(fit.tvalues[1])
    assert result.pvalue == result.steps[-1].pvalue


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("period", [1, 4])
def test_arma_estimates_equal_statsmodels_state_space_fit(period):
    seasonal = np.r_[1, np.zeros(period - 1), -1]
    y = lfilter(np.r_[1, seasonal[1:] * 0.8], np.convolve(seasonal, [1, 0.5]), SHOCKS[:, 0])
    orders = {"order": (1, 0, 1)} if period == 1 else {"order": (1, 0, 0), "seasonal_order": (0, 0, 1, 4)}
    fit = sm.tsa.ARIMA(y[period:] - y[:-period], trend="n", **orders).fit()
    result = textbook.run_test("leybourne-mccabe", y, period=period, ar_order=1)
    assert result.settings["ar"] == pytest.approx(fit.arparams, abs=1e-3)
    assert (
        result.pvalue
        == textbook.run_test("leybourne-mccabe", y, period=period, ar=result.settings["ar"]).pvalue
    )


def test_the_root_nearest_one_is_the_tested_one():
    result = textbook.run_test("saikkonen-luukkonen", lfilter([1, -0.5], 1, SHOCKS[:, 2]), ma_order=1)
    # Four standard errors of a moving-average coefficient.
    assert result.settings["ma"] == pytest.approx([-0.5], abs=4 * np.sqrt(0.75 / 150))


NULLS, ALTERNATIVES = (
    {case.name: case for case in cases.power() if case.title == title}
    for title in ("true null", "false null")
)
ESTIMATED = [case for case in NULLS.values() if "ar_order" in case.options]


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", [case for case in NULLS.values() if case not in ESTIMATED], ids=lambda case: case.name
)
def test_size_and_power(case):
    assert case.measure(case)["law"].value == pytest.approx(0.05, abs=4 * np.sqrt(0.05 * 0.95 / case.reps))
    assert case.measure(ALTERNATIVES[case.name]._replace(reps=200))["law"].value > 0.5


@pytest.mark.parametrize("false", [False, True])
def test_estimated_terms_are_near_the_truth_whether_the_null_holds_or_not(false):
    """Fits are too slow to count rejections, which `make sizes` does. Given its terms, a law is exact."""
    case, draws = (ALTERNATIVES if false else NULLS)[ESTIMATED[0].name], 30
    samples = case._replace(reps=draws, seed=0).samples()
    estimates = np.array([fitted(case.name, y[:, None], case.options).settings["ar"][0] for y in samples])
    # The information in an ARMA(1, 1) whose other root, 0.86 under this alternative, is estimated too.
    error = np.sqrt(0.75 / case.rows) * ((1 - 0.5 * 0.86) / (0.86 - 0.5) if false else 1)
    assert estimates.mean() == pytest.approx(0.5, abs=4 * error / np.sqrt(draws))
    assert estimates.std() < error * (1 + 4 / np.sqrt(2 * draws))


@pytest.mark.parametrize("case", ESTIMATED, ids=lambda case: case.name)
def test_estimated_terms_go_into_the_statistic_and_its_law(case):
    y = case.model(SHOCKS, case.options)
    result = textbook.run_test(case.name, y, **case.options)
    known = textbook.run_test(case.name, y, **result.details)
    assert (result.statistic, result.pvalue) == (known.statistic, known.pvalue)
    assert result.statistic < textbook.run_test(case.name, y).statistic / 2


@pytest.mark.parametrize(
    ("name", "columns", "options", "message"),
    [
        ("toda-yamamoto", 2, {"controls": 1}, "a causing series"),
        ("toda-yamamoto", 2, {"lags": 0}, "1 or more"),
        ("bauer-maynard", 2, {"lags": 60}, "too short"),
        ("johansen-restriction", 3, {"H": [[1], [1]]}, "needs 3"),
        ("johansen-restriction", 2, {"H": np.eye(2)}, "from 1 to 1 columns"),
        ("tanaka", 1, {"ar": [1], "ar_order": 1}, "stationary"),
        ("tanaka", 1, {"ar_order": 60}, "too short"),
    ],
)
def test_bad_options(name, columns, options, message):
    with pytest.raises(ValueError, match=message):
        textbook.run_test(name, WALKS[:, :columns], **options)
