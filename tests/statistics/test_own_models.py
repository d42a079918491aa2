"""Fixed columns, seasonal dummies, a drift, ARDL orders and the order of a VAR, against peers."""

import itertools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.tsa.api import ARDL, UECM, VAR, adfuller
from statsmodels.tsa.ardl import ardl_select_order
from statsmodels.tsa.vector_ar.vecm import select_order

import critvals
from sizes import cases, measures
from sizes.case import TEXTBOOK
from sizes.internals import fitted

MACRO_FILE = Path(__file__).parents[2] / "examples" / "us_macro.csv"
MACRO = np.log(pd.read_csv(MACRO_FILE)[["realcons", "realgdp", "realinv", "realdpi"]].to_numpy())
TIME = np.arange(len(MACRO))
OWN = np.column_stack([TIME >= 84, TIME == 199]).astype(float)
Y = MACRO[:, 1]


def found(name, data, **options):
    return fitted(name, data.reshape(len(data), -1), options)


def adf_by_ols(y, fixed, lags, rows, trend="ct"):
    changes = pd.Series(y).diff()
    lagged = {f"lag{lag}": changes.shift(lag) for lag in range(1, lags + 1)}
    terms = {"c": 1.0} | ({"t": TIME - TIME[-rows:].mean()} if trend == "ct" else {})
    design = pd.DataFrame(
        {"level": pd.Series(y).shift(), **terms, "a": fixed[:, 0], "b": fixed[:, 1], **lagged}
    )
    return sm.OLS(changes[-rows:], design[-rows:]).fit()


def test_adf_statistics_with_fixed_columns_are_those_of_ols():
    fit = adf_by_ols(Y, OWN, 2, 200)
    expected = {
        "t": fit.tvalues["level"],
        "rho": 200 * fit.params["level"] / (1 - fit.params["lag1"] - fit.params["lag2"]),
        "const-t": fit.tvalues["c"],
        "trend-t": fit.tvalues["t"],
        "phi2": fit.f_test("level = c = t = 0").fvalue,
        "phi3": fit.f_test("level = t = 0").fvalue,
    }
    for suffix, value in expected.items():
        assert found(f"adf-{suffix}", Y, trend="ct", lags=2, fixed=OWN).statistic == pytest.approx(value)


def test_in_engle_granger_and_kpss_the_columns_join_the_regression_in_levels():
    u = sm.OLS(MACRO[:, 0], np.column_stack([TIME**0, OWN, Y])).fit().resid
    theirs = adfuller(u, regression="n", autolag="AIC", maxlag=8, result_object=False)
    ours = found("engle-granger-t", MACRO[:, :2], lags="aic", max_lags=8, fixed=OWN)
    assert (ours.statistic, ours.settings["lags"]) == pytest.approx((theirs[0], theirs[2]))
    u = sm.OLS(Y, np.column_stack([TIME**0, OWN])).fit().resid
    assert found("kpss", Y, lags=0, fixed=OWN).statistic == pytest.approx(
        np.sum(u.cumsum() ** 2) / (203 * u @ u)
    )


@pytest.mark.parametrize("lags", [0, 3])
def test_kpss_stays_exact_and_a_trend_as_a_fixed_column_gives_the_law_of_ct(lags):
    law = critvals.distribution("kpss", lags=lags, fixed=np.arange(60))
    assert (law.method, law.params["nobs"]) == ("exact", 60)
    assert law.pvalue(0.2) == pytest.approx(
        critvals.pvalue("kpss", 0.2, trend="ct", nobs=60, lags=lags), 1e-7
    )


@pytest.mark.parametrize(
    ("name", "params", "case"),
    [
        ("adf-t", {"lags": 1}, {"trend": "ct", "nobs": 48}),
        ("engle-granger-t", {"dim": 2}, {"trend": "ct", "nobs": 49}),
        ("johansen-trace", {"dim": 2, "drift": False}, {"trend": "ct", "nobs": 49}),
        ("ardl-f", {"regressors": 1, "bound": "upper"}, {"trend": "ct", "nobs": 49}),
    ],
)
def test_a_trend_as_a_fixed_column_gives_the_table_of_ct(name, params, case):
    law = critvals.distribution(name, **params, fixed=np.arange(50), reps=100_000)
    assert law.critical_value() == pytest.approx(
        critvals.critical_value(name, **params, **case), abs=4 * law.stderr()
    )


def test_two_long_columns_that_print_alike_have_their_own_laws():
    early, late = (
        critvals.distribution("adf-t", fixed=np.arange(1200) >= at, reps=20_000) for at in (5, 600)
    )
    assert late.critical_value() < early.critical_value() - 0.3


@pytest.mark.parametrize(
    ("params", "value"),
    [
        ({"fixed": np.arange(100) >= 50}, -3.39),
        ({"drift": 1, "nobs": 140}, -1.80),
        ({"lags": "t-stat", "nobs": 38}, -3.19),
    ],
)
def test_adf_critical_values_are_those_of_independent_simulations(params, value):
    law = critvals.distribution("adf-t", **params, reps=200_000)
    assert law.critical_value() == pytest.approx(value, abs=0.01 + 3 * law.stderr())


def test_a_dominant_drift_gives_students_law_without_lags_and_a_wider_one_with_them():
    law = critvals.distribution("adf-t", drift=True, nobs=29)
    assert (law.method, law.pvalue(-2.0), law.isf(0.01)) == pytest.approx(
        ("exact", stats.t.cdf(-2, 27), stats.t.isf(0.01, 27))
    )
    assert (law.pdf(0.5), law.var()) == pytest.approx((stats.t.pdf(0.5, 27), 27 / 25))
    # Far out, the log probability falls by df for each unit of log x.
    assert np.diff(law.log_pvalue([-1e5, -1e15, -1e25])) == pytest.approx(-27 * np.log(1e10))
    assert critvals.pvalue("adf-t", -2.0, drift=True, fixed=TIME[:30] > 9) == pytest.approx(
        stats.t.cdf(-2, 26)
    )
    assert critvals.pvalue("adf-t", -2.0, drift=0.1, lags=3) == pytest.approx(stats.norm.cdf(-2))
    assert critvals.pvalue("adf-t", stats.t.ppf(0.05, 19), drift=True, nobs=25, lags=4, reps=20_000) > 0.07
    assert (
        critvals.distribution("adf-t", drift=0, nobs=29).params
        == critvals.distribution("adf-t", nobs=29).params
    )


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("column", range(4))
def test_the_t_rule_is_that_of_statsmodels(column, trend):
    y = MACRO[:120, column]
    ours, theirs = (
        found("adf-t", y, trend=trend, lags="t-stat"),
        adfuller(y, None, trend, "t-stat", result_object=False),
    )
    assert (ours.statistic, ours.settings["lags"]) == pytest.approx((theirs[0], theirs[2]))


@pytest.mark.parametrize("column", range(4))
def test_hannan_quinn_and_maic_minimise_their_definitions(column):
    y, rows = MACRO[:, column], 194
    fits = [adf_by_ols(y, OWN, lags, rows) for lags in range(9)]
    z = sm.OLS(y[-rows - 1 : -1], fits[0].model.exog[:, 1:]).fit().resid
    penalties = {
        "hqic": [2 * lags * np.log(np.log(rows)) for lags in range(9)],
        "maic": [
            2 * lags + 2 * fit.params["level"] ** 2 * (z @ z) * rows / fit.ssr
            for lags, fit in enumerate(fits)
        ],
        "SIC": np.arange(9) * np.log(rows),
    }
    for rule, penalty in penalties.items():
        chosen = found("adf-t", y, trend="ct", lags=rule, max_lags=8, fixed=OWN).settings["lags"]
        assert chosen == np.argmin(rows * np.log([fit.ssr for fit in fits]) + penalty)


@pytest.mark.parametrize(("case", "trend"), list(enumerate(["n", "rc", "c", "crt", "ct"], 1)))
def test_unequal_orders_give_the_f_of_an_ardl_in_levels(case, trend):
    terms = {"n": "n", "rc": "c", "c": "c"}.get(trend, "ct")
    fit = ARDL(MACRO[:, 0], 2, MACRO[:, 1:3], {0: 0, 1: 3}, terms, fixed=OWN, hold_back=3).fit()
    plain, names = sm.OLS(MACRO[3:, 0], fit.model._x).fit(), fit.model.exog_names
    sums = [[name.startswith(start) for name in names] for start in ("y.", "x0.", "x1.")]
    restricted = (
        [[name == {"rc": "const", "crt": "trend"}[trend] for name in names]] if case in (2, 4) else []
    )
    rows = np.array(sums + restricted, dtype=float)
    ours = {"trend": trend, "order": (2, 0, 3), "fixed": OWN}
    every, regressors = plain.f_test((rows, np.eye(len(rows))[0])), plain.f_test(rows[1:3])
    assert found("ardl-f", MACRO[:, :3], **ours).statistic == pytest.approx(every.fvalue, rel=1e-5)
    assert found("ardl-f-regressors", MACRO[:, :3], **ours).statistic == pytest.approx(
        regressors.fvalue, rel=1e-5
    )


def test_the_coefficients_and_long_run_vector_are_those_of_a_uecm():
    fit = UECM(MACRO[:, 0], 3, MACRO[:, 1:3], {0: 1, 1: 2}, "c").fit()
    result = critvals.run_test("ardl-t", MACRO[:, :3], order=(3, 1, 2), reps=1000)
    assert result.statistic == pytest.approx(fit.tvalues[1])
    assert sorted(result.details["coefficients"].values()) == pytest.approx(sorted(fit.params))
    assert list(result.details["cointegrating_vector"].values()) == pytest.approx(fit.ci_params[1:])


def test_equal_orders_are_the_tabulated_case():
    law = critvals.distribution("ardl-f", regressors=2, bound="upper", nobs=80, order=(1, 1, 1))
    assert law.params == critvals.distribution("ardl-f", regressors=2, bound="upper", nobs=80, order=1).params


@pytest.mark.parametrize("rule", ["aic", "bic", "hqic"])
@pytest.mark.parametrize("first", range(3))
def test_searched_orders_are_the_best_of_statsmodels_that_keep_every_series(first, rule):
    data = np.roll(MACRO[:, :3], first, axis=1)
    table = getattr(ardl_select_order(data[:, 0], 3, data[:, 1:], 3, "c", fixed=OWN, ic=rule), rule)
    models = ((p, *q.values()) for p, q in table.sort_index())
    best = next(model for model in models if model[0] and len(model) == 3 and None not in model)
    result = critvals.run_test("ardl-f", data, order=rule, max_order=3, fixed=OWN, reps=1000)
    assert (result.order, result.nobs) == (best, 203 - max(best))
    assert result.statistic == found("ardl-f", data, order=best, fixed=OWN).statistic


@pytest.mark.parametrize(("rule", "rows"), list(itertools.product(["aic", "bic", "hqic"], [90, 203])))
def test_the_order_of_a_var_is_that_of_statsmodels(rule, rows):
    data = MACRO[:rows]
    # Their VAR has a constant already. A second makes it singular, and its choice depend on the processor.
    for trend, theirs in ("c", "n"), ("rc", "n"), ("crt", "li"):
        best = select_order(data, 6, theirs, seasons=4, exog=OWN[:rows, :1]).selected_orders[rule]
        options = {"trend": trend, "lags": rule, "max_lags": 6, "period": 4, "dummies": True}
        assert found("johansen-trace", data, **options, fixed=OWN[:rows, :1]).settings["lags"] == best
    best = VAR(data).select_order(7).selected_orders[rule]
    for name in "toda-yamamoto", "bauer-maynard":
        assert found(name, data, lags=rule, max_lags=7).settings["lags"] == best
    assert found("saikkonen-lutkepohl", data, lags=rule, max_lags=6).settings["lags"] == best - 1


_URCA = """
if (!suppressWarnings(require(urca, quietly = TRUE))) {{ cat("null"); quit() }}
x <- log(read.csv("{file}")[, c("realcons", "realgdp", "realinv", "realdpi")])
own <- cbind(a = as.numeric(1:203 > 84), b = as.numeric(1:203 == 200))
fits <- lapply(c("none", "const", "trend"), function(e) ca.jo(x, "trace", e, K = 3, season = 4, dumvar = own))
plain <- ca.jo(x, "trace", "const", K = 3, season = 4)
invisible(capture.output(trend <- lttest(plain, r = 1)))
exogeneity <- alrtest(plain, diag(4)[, c(1, 3)], r = 1)@teststat
numbers <- c(sapply(fits, function(f) rev(f@teststat)), exogeneity, trend[1])
cat("[", paste(format(numbers, digits = 15), collapse = ","), "]")
"""


def test_rank_statistics_and_likelihood_ratios_are_those_of_urca(tool):
    theirs = json.loads(tool("Rscript", "-e", _URCA.format(file=MACRO_FILE.as_posix())))
    if theirs is None:
        pytest.skip("R has no urca")
    seasons = {"lags": 2, "period": 4, "dummies": True}
    traces = [
        found("johansen-trace", MACRO, trend=trend, rank=rank, fixed=OWN, **seasons).statistic
        for trend in ("c", "rc", "crt")
        for rank in range(4)
    ]
    exogeneity = found("johansen-exogeneity", MACRO, trend="rc", variables=[1, 3], **seasons)
    assert [*traces, exogeneity.statistic] == pytest.approx(theirs[:-1], rel=1e-5)
    # urca rounds this one.
    trend = found("johansen-trend", MACRO, **seasons)
    assert trend.statistic == pytest.approx(theirs[-1], abs=0.005)
    assert (exogeneity.law, trend.law) == ({"df": 2}, {"df": 3})


def test_centred_dummies_remove_any_seasonal_pattern_and_leave_the_limit_alone():
    options, pattern = (
        {"trend": "rc", "lags": 1, "period": 4, "dummies": True},
        np.outer(np.cos(TIME * np.pi / 2), [1, 2, 3, 4]),
    )
    assert found("johansen-max", MACRO + pattern, **options).statistic == pytest.approx(
        found("johansen-max", MACRO, **options).statistic
    )
    assert critvals.distribution("johansen-max", dim=2, **options).method == "table"


@pytest.mark.slow
@pytest.mark.parametrize("case", [case for case in cases.own_models() if "law" in case.allowed], ids=str)
def test_each_law_holds_its_size_on_the_plain_form(case):
    size = measures.by_law(case._replace(reps=2000), route=TEXTBOOK | {"reps": 20_000})["law"].value
    assert size == pytest.approx(0.05, abs=3.5 * np.sqrt(0.0475 / 1800))
