"""Rank, residual and bounds tests: against peers, exact laws and simulated data."""

import numpy as np
import pandas as pd
import pytest
from arch.unitroot.cointegration import phillips_ouliaris
from scipy import stats
from statsmodels.tsa.ardl import UECM
from statsmodels.tsa.vector_ar.vecm import VECM, coint_johansen

import critvals
import textbook
from critvals.exact.series import COUNTS, INDICES
from sizes import cases, measures
from sizes.internals import fitted

RNG = np.random.default_rng(11)
WALKS = RNG.standard_normal((160, 3)).cumsum(axis=0)
P = np.array([0.01, 0.05, 0.5, 0.95, 0.99])


def statistic(name, data, **options):
    return fitted(name, data, options).statistic


def assert_rates(rates, reps):
    assert (np.abs(rates - P) < 4 * np.sqrt(P * (1 - P) / reps)).all()


@pytest.mark.parametrize(("trend", "det_order"), [("n", -1), ("c", 0)])
@pytest.mark.parametrize("rank", [0, 1, 2])
def test_johansen_equals_statsmodels(trend, det_order, rank):
    theirs = coint_johansen(WALKS, det_order, 1)
    for name, expected in ("johansen-trace", theirs.lr1), ("johansen-max", theirs.lr2):
        assert statistic(name, WALKS, trend=trend, lags=1, rank=rank) == pytest.approx(expected[rank])


@pytest.mark.parametrize(
    ("trend", "deterministic"), [("n", "n"), ("rc", "ci"), ("c", "co"), ("crt", "coli"), ("ct", "colo")]
)
def test_every_trend_case_is_a_likelihood_ratio_of_statsmodels_models(trend, deterministic):
    one, two = (
        VECM(WALKS, k_ar_diff=2, coint_rank=rank, deterministic=deterministic).fit().llf for rank in (1, 2)
    )
    assert statistic("johansen-max", WALKS, trend=trend, lags=2, rank=1) == pytest.approx(2 * (two - one))


def test_drift_changes_the_law_and_not_the_statistic():
    with_drift, without = (
        textbook.run_test("johansen-trace", WALKS, rank=2, drift=drift) for drift in (True, False)
    )
    assert with_drift.statistic == without.statistic
    assert (with_drift.critical_values[0.05], without.critical_values[0.05]) == pytest.approx(
        (3.9, 8.2), abs=0.1
    )


@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
@pytest.mark.parametrize("lags", [0, 4])
@pytest.mark.parametrize("kind", ["Zt", "Za", "Pu", "Pz"])
def test_phillips_ouliaris_equals_arch(kind, lags, trend):
    theirs = phillips_ouliaris(
        WALKS[:, 0], WALKS[:, 1:], trend, test_type=kind, kernel="bartlett", bandwidth=lags
    )
    assert statistic(f"phillips-ouliaris-{kind.lower()}", WALKS, trend=trend, lags=lags) == pytest.approx(
        theirs.stat
    )


@pytest.mark.parametrize("order", [1, 3])
@pytest.mark.parametrize(
    ("trend", "theirs", "extra"),
    [("n", "n", []), ("rc", "c", ["const"]), ("c", "c", []), ("crt", "ct", ["trend"]), ("ct", "ct", [])],
)
def test_bounds_statistics_equal_statsmodels_regression(trend, theirs, extra, order):
    frame = pd.DataFrame(WALKS, columns=list("yab"))
    fit = UECM(frame["y"], order, frame[["a", "b"]], order, theirs).fit()
    tested = fit.params[[*extra, "y.L1", "a.L1", "b.L1"]]
    wald = tested @ np.linalg.solve(fit.cov_params().loc[tested.index, tested.index], tested)
    assert statistic("ardl-f", WALKS, trend=trend, order=order) == pytest.approx(wald / len(tested))
    if not extra:
        assert statistic("ardl-t", WALKS, trend=trend, order=order) == pytest.approx(fit.tvalues["y.L1"])


@pytest.mark.parametrize(("method", "reps"), [("table", 4e6), ("simulate", 4e5)])
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_johansen_with_one_drifting_trend_is_chi_squared(trend, method, reps):
    law = critvals.distribution("johansen-trace", dim=1, trend=trend, method=method)
    assert_rates(stats.chi2.cdf(law.ppf(P), 1), reps)


def test_johansen_with_one_drifting_trend_is_a_beta_in_a_sample():
    # Its one squared correlation is that of noise with a fixed regressor.
    law = critvals.distribution("johansen-max", dim=1, nobs=33, method="table")
    assert_rates(stats.beta.cdf(-np.expm1(-law.ppf(P) / 33), 0.5, 31 / 2), 2e6)


@pytest.mark.parametrize(("breaks", "reps"), [((), 4e6), ((0.1, 0.45, 0.8), 4e5)])
def test_saikkonen_lutkepohl_with_one_trend_is_a_reciprocal_quadratic_form(breaks, reps):
    # ∫B dB = −½, so the statistic is 1/(4·Σ l²∫B²).
    shares = np.diff([0, *breaks, 1])
    form = critvals.quadform(
        np.outer(shares**2, (np.pi * INDICES) ** -2).ravel(), np.tile(COUNTS, len(shares))
    )
    law = critvals.distribution("saikkonen-lutkepohl", dim=1, trend="ct", breaks=breaks)
    assert_rates(form.sf(1 / (4 * law.ppf(P))), reps)


def test_saikkonen_lutkepohl_with_a_break_has_the_published_moments():
    law = critvals.distribution("saikkonen-lutkepohl", dim=2, trend="ct", breaks=[0.679])
    values = law.ppf((np.arange(20_000) + 0.5) / 20_000)
    assert (values.mean(), values.var()) == pytest.approx((11.30, 17.5), rel=0.02)


def test_crdw_of_one_series_is_sargan_and_bhargavas_exact_law():
    for nobs in 23, 700:
        table = critvals.distribution("crdw", dim=1, nobs=nobs, method="table")
        assert_rates(critvals.distribution("sargan-bhargava", nobs=nobs).cdf(table.ppf(P)), 2e6)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (("phillips-ouliaris-zt", {"dim": 2}), ("engle-granger-t", {"dim": 2})),
        (
            ("phillips-ouliaris-zt", {"dim": 12, "trend": "ctt"}),
            ("engle-granger-t", {"dim": 12, "trend": "ctt"}),
        ),
        (("phillips-ouliaris-za", {"dim": 9, "trend": "n"}), ("engle-granger-rho", {"dim": 9, "trend": "n"})),
        (("saikkonen-lutkepohl", {"dim": 20}), ("johansen-trace", {"dim": 20, "trend": "n"})),
        (("ardl-t", {"regressors": 7, "bound": "lower", "trend": "ct"}), ("adf-t", {"trend": "ct"})),
        (
            ("ardl-f", {"regressors": 0, "bound": "upper", "trend": "rc", "nobs": 43}),
            ("adf-phi1", {"nobs": 43}),
        ),
    ],
)
def test_laws_that_theory_says_are_equal_agree_across_tables(first, second):
    one, other = (critvals.distribution(name, method="table", **params) for name, params in (first, second))
    assert_rates(one.cdf(other.ppf(P)), 1.5e6)


@pytest.mark.parametrize(
    ("name", "params"),
    [("johansen-trace", {"dim": 20, "trend": "crt"}), ("johansen-max", {"dim": 2, "trend": "rc", "exog": 1})],
)
def test_the_series_for_the_limit_agrees_with_long_samples(name, params):
    reps, least = 20_000, 10 * params["dim"] + 20
    limit = critvals.distribution(name, **params).ppf(0.5)
    laws = [critvals.distribution(name, nobs=least * multiple, reps=reps, **params) for multiple in (1, 2, 8)]
    # Lagrange's weights for a quadratic in 1/nobs at zero.
    weights = np.array([1 / 7, -2 / 3, 32 / 21])
    error = np.linalg.norm(weights * [law.stderr(0.5) for law in laws])
    assert weights @ [law.ppf(0.5) for law in laws] == pytest.approx(limit, abs=4 * error)


def cointegrated(rows=200, seed=5):
    shocks = np.random.default_rng(seed).standard_normal((rows, 3))
    walks = shocks[:, :2].cumsum(axis=0)
    return np.column_stack([walks.sum(axis=1) + shocks[:, 2], walks])


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("johansen-trace", {"trend": "rc"}),
        ("johansen-max", {"trend": "crt"}),
        ("saikkonen-lutkepohl", {"trend": "ct"}),
    ],
)
def test_select_rank(name, options):
    noise = np.random.default_rng(0).standard_normal((200, 3))
    assert [critvals.select_rank(name, data, **options).rank for data in (WALKS, cointegrated(), noise)] == [
        0,
        1,
        3,
    ]
    tests = critvals.select_rank(name, WALKS, **options).tests
    assert [test.distribution.params["dim"] for test in tests] == [3, 2, 1]
    assert tests[1].pvalue == critvals.run_test(name, WALKS, rank=1, **options).pvalue


def test_the_bounds_test_has_three_verdicts():
    result = textbook.bounds_test("ardl-f", WALKS[:, 0], WALKS[:, 1:])
    low, high = result.lower.pvalue, result.upper.pvalue
    verdicts = [
        textbook.bounds_test("ardl-f", WALKS, level=level).verdict
        for level in (low / 2, (low + high) / 2, (1 + high) / 2)
    ]
    assert verdicts == ["do not reject", "inconclusive", "reject"]
    assert textbook.bounds_test("ardl-t", cointegrated()).verdict == "reject"
    assert textbook.bounds_test("durbin-watson", WALKS).verdict == "reject"


def deterministic_part(rows):
    time = np.arange(rows)[:, None]
    return (
        [5, -2, 1]
        + time * [0.3, 0.1, -1]
        + (time >= 50) * [15, -9, 4]
        + (time >= 120) * ([3, 12, -8] + (time - 120) * np.array([2, -1, 1]))
    )


@pytest.mark.parametrize("rank", [0, 1])
@pytest.mark.parametrize("lags", [0, 2])
def test_gls_removes_whatever_deterministic_terms_are_declared(rank, lags):
    options = {"trend": "ct", "shift_dates": [50], "break_dates": [120], "rank": rank, "lags": lags}
    moved = (WALKS + deterministic_part(160)) @ np.array([[1e3, 2, 0], [0, 1, 1], [0, 0, 1e-3]])
    assert statistic("saikkonen-lutkepohl", moved, **options) == pytest.approx(
        statistic("saikkonen-lutkepohl", WALKS, **options), rel=1e-6
    )


def test_gls_at_rank_zero_without_lags_subtracts_the_line_through_the_end_points():
    line = WALKS[0] + np.linspace(0, 1, 160)[:, None] * (WALKS[-1] - WALKS[0])
    for trend, adjusted in ("c", WALKS - WALKS[0]), ("ct", WALKS - line):
        assert statistic("saikkonen-lutkepohl", WALKS, trend=trend) == pytest.approx(
            statistic("johansen-trace", adjusted, trend="n")
        )


def test_dates_are_estimated_one_after_another():
    data = cointegrated(160) + deterministic_part(160)
    result = textbook.run_test(
        "saikkonen-lutkepohl", data, trend="ct", lags=1, estimate_breaks=1, estimate_shifts=1, reps=20_000
    )
    assert (result.settings["shift_dates"], result.settings["break_dates"]) == ((50,), (120,))
    law = result.distribution.params
    assert (law["break_dates"], law["estimate_breaks"], law["estimate_shifts"]) == ((), 1, 1)
    chosen = textbook.select_rank("saikkonen-lutkepohl", data, trend="ct", estimate_breaks=2, reps=20_000)
    assert (chosen.rank, chosen.tests[-1].settings["break_dates"]) == (1, (50, 120))


@pytest.mark.parametrize(
    "name",
    [
        "johansen-trace",
        "saikkonen-lutkepohl",
        "ardl-f",
        "phillips-ouliaris-pz",
        "phillips-ouliaris-pu",
        "crdw",
    ],
)
def test_units_and_origin_do_not_matter(name):
    for changed in WALKS * [1e12, 1, 1e-12], WALKS + 1e8:
        assert statistic(name, changed) == pytest.approx(statistic(name, WALKS), rel=1e-6)


@pytest.mark.parametrize(
    "name", ["johansen-max", "saikkonen-lutkepohl", "ardl-t", "phillips-ouliaris-pz", "crdw"]
)
@pytest.mark.parametrize(
    ("data", "message"),
    [
        (WALKS[:, [0, 1, 1]], "collinear"),
        (np.column_stack([WALKS, WALKS @ [1, 2, 3] + 4]), "collinear|exactly"),
        (np.column_stack([WALKS, np.ones(160)]), "column 3 is constant"),
        (WALKS[:4], "too short"),
    ],
)
def test_bad_data(name, data, message):
    with pytest.raises(ValueError, match=message):
        critvals.run_test(name, data)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("johansen-trace", {"rank": 3}, "rank=3 is not allowed for 3 variables"),
        ("johansen-trace", {"exog": 1}, "needs drift=False"),
        ("johansen-trace", {"exog": 3}, "exog=3"),
        ("saikkonen-lutkepohl", {"break_dates": [50]}, "use trend='ct'"),
        ("saikkonen-lutkepohl", {"shift_dates": [50, 50]}, "distinct row numbers"),
        ("saikkonen-lutkepohl", {"shift_dates": [400]}, "each regime needs 3 rows"),
        ("saikkonen-lutkepohl", {"estimate_shifts": 30}, "no date is left"),
        ("spurious-tau", {}, "two series"),
    ],
)
def test_bad_options(name, options, message):
    with pytest.raises(ValueError, match=message):
        critvals.run_test(name, WALKS, **options)


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        *(
            (
                "saikkonen-lutkepohl",
                {"dim": 2, "trend": "ct", "breaks": breaks},
                "distinct fractions between 0 and 1",
            )
            for breaks in ([0], [1.2], [0.5, 0.5], [np.nan])
        ),
        ("saikkonen-lutkepohl", {"dim": 2, "breaks": [0.5]}, "need trend='ct'"),
        ("saikkonen-lutkepohl", {"dim": 2, "trend": "ct", "estimate_breaks": 1}, "needs nobs"),
        ("saikkonen-lutkepohl", {"dim": 2, "nobs": 100, "estimate_shifts": 12}, "no room"),
        ("saikkonen-lutkepohl", {"dim": 9, "nobs": 20, "lags": 1}, "too small"),
        ("johansen-trace", {"dim": 10, "nobs": 20}, "nobs of 21 or more"),
        ("johansen-trace", {"dim": 2, "drift": "no"}, "True or False"),
        ("johansen-trace", {"dim": 5000}, "limit is"),
        ("ardl-t", {"regressors": 2, "bound": "upper", "trend": "rc"}, "'n', 'c' or 'ct'"),
        ("ardl-f", {"regressors": 2}, "needs bound"),
        ("crdw", {"dim": 2}, "no limit"),
        ("spurious-tau", {"order": 3}, "1 or 2"),
    ],
)
def test_bad_parameters(name, params, message):
    with pytest.raises(ValueError, match=message):
        critvals.distribution(name, **params)


def test_procedures_name_the_tests_they_take():
    with pytest.raises(ValueError, match="use 'johansen-trace', 'johansen-max' or 'saikkonen-lutkepohl'"):
        critvals.select_rank("adf-t", WALKS)
    with pytest.raises(ValueError, match=r"0\.05 for 5%"):
        critvals.bounds_test("ardl-f", WALKS, level=5)


@pytest.mark.slow
@pytest.mark.parametrize("case", list(cases.cointegration()), ids=lambda case: f"{case.name}-{case.options}")
def test_tests_on_data_hold_their_size(case):
    groups, _ = measures.statistics_by_law(case._replace(reps=1000))
    pvalues = np.concatenate([law.pvalue(values) for law, values in groups])
    assert np.mean(pvalues <= 0.05) == pytest.approx(0.05, abs=4 * np.sqrt(0.05 * 0.95 / 1000))
    # The whole law tells a small shift sooner than its 5% tail does.
    assert stats.kstest(pvalues, "uniform").pvalue > 1e-4
