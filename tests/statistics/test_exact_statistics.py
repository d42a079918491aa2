"""The statistics with exact laws: against dense matrices, their plain forms, peers and each other."""

import mpmath as mp
import numpy as np
import pytest
from arch.unitroot import KPSS, VarianceRatio
from scipy import linalg
from statsmodels.stats.stattools import durbin_watson
from statsmodels.tsa.arima_process import arma_acovf, arma_generate_sample

import critvals
import textbook
from critvals._numerics.arma import Arma
from sizes.internals import fitted, without_lags

NOISE = np.random.default_rng(4).standard_normal((96, 3))
Y, X = NOISE[:, 0], NOISE[:, 1:]
LEVELS = np.array([0.9999, 0.5, 0.05, 1e-12])


def assert_same_law(law, other, rtol=1e-8):
    np.testing.assert_allclose(other.sf(law.isf(LEVELS)), LEVELS, rtol=rtol)


def annihilator(design):
    return np.eye(len(design)) - design @ np.linalg.pinv(design)


def powers(n, count):
    return np.vander(np.linspace(-1, 1, n), count)


def test_kpss_far_beyond_its_printed_table():
    assert critvals.pvalue("kpss", 3.8314) == pytest.approx(1.111e-9, rel=5e-4, abs=0)


def test_durbin_watson_bounds_for_a_long_sample():
    bounds = [
        critvals.critical_value("durbin-watson", nobs=5200, regressors=3, bound=b) for b in ("lower", "upper")
    ]
    assert bounds == pytest.approx([1.9532, 1.9555], abs=5e-5)


def test_power_and_its_envelope():
    rho = (1 - 0.9) ** 2 / 0.9
    assert critvals.power("nyblom-makelainen", 0.05, nobs=101, rho=[0, rho]) == pytest.approx(
        [0.05, 0.615], abs=5e-4
    )
    assert critvals.power("point-optimal", 0.05, nobs=101, rho=[0, rho]) == pytest.approx(
        [0.05, 0.686], abs=5e-4
    )
    for c1 in 2, 20:
        assert critvals.power("point-optimal", c=8, c1=c1) < critvals.power("point-optimal", c=8)


@pytest.mark.parametrize("x", [0.0006, 0.01, 0.2, 5.0, 45.0])
def test_the_infinite_series_keeps_both_tails(x):
    with mp.workdps(130):
        # Two bridges give a theta function; one motion has the series of Cameron and Martin.
        above = 2 * mp.fsum((-1) ** (k - 1) * mp.exp(-((k * mp.pi) ** 2) * x / 2) for k in range(1, 600))
        below = mp.sqrt(2) * mp.fsum(
            mp.binomial(-0.5, k) * mp.erfc((4 * k + 1) / mp.sqrt(8 * mp.mpf(x))) for k in range(99)
        )
        for law, cdf in (
            (critvals.distribution("cramer-von-mises", df=2), 1 - above),
            (critvals.distribution("kpss", trend="n"), below),
        ):
            if min(cdf, 1 - cdf) > 1e-110:
                assert (law.cdf(x), law.sf(x)) == pytest.approx((float(cdf), float(1 - cdf)), rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("trend", "mean", "var"), [("n", 1 / 2, 1 / 3), ("c", 1 / 6, 1 / 45), ("ct", 1 / 15, 11 / 6300)]
)
def test_moments_of_the_limits(trend, mean, var):
    law = critvals.distribution("cramer-von-mises", trend=trend, df=3)
    assert (law.mean(), law.var()) == pytest.approx((3 * mean, 3 * var), rel=1e-11)


@pytest.mark.parametrize("n", [30, 31])
@pytest.mark.parametrize("lags", [0, 4])
@pytest.mark.parametrize(("trend", "terms"), [("n", 0), ("c", 1), ("ct", 2)])
def test_kpss_against_its_matrices(n, lags, trend, terms):
    m, sums = annihilator(powers(n, terms)), np.tri(n)
    bartlett = linalg.toeplitz((1 - np.arange(n) / (lags + 1)).clip(0))
    expected = critvals.quadform_ratio(m @ sums.T @ sums @ m / n, m @ bartlett @ m)
    assert_same_law(critvals.distribution("kpss", trend=trend, nobs=n, lags=lags), expected)


@pytest.mark.parametrize(
    ("n", "period", "trend"), [(40, 4, "c"), (42, 4, "c"), (40, 4, "ct"), (41, 4, "ct"), (35, 1, "ct")]
)
@pytest.mark.parametrize("rho", [0, 0.3])
def test_nyblom_makelainen_against_its_matrices(n, period, trend, rho):
    season = np.arange(n) % period
    design = np.column_stack([np.eye(period)[season], *[np.arange(n)] * (trend == "ct")])
    m, sums = annihilator(design), np.tri(n) * (season[:, None] == season)
    a = m @ sums.T @ sums @ m * period / (n - design.shape[1])
    expected = critvals.quadform_ratio(a, m, cov=np.eye(n) + rho * sums @ sums.T)
    assert_same_law(
        critvals.distribution("nyblom-makelainen", trend=trend, period=period, nobs=n, rho=rho), expected
    )


@pytest.mark.parametrize(("n", "rho"), [(24, 0), (25, 0.01)])
def test_nyblom_harvey_against_its_matrices(n, rho):
    m, twice = annihilator(powers(n, 2)), np.tri(n) @ np.tri(n)
    expected = critvals.quadform_ratio(
        m @ twice.T @ twice @ m / (n - 2) ** 3, m, cov=np.eye(n) + rho * twice @ twice.T
    )
    assert_same_law(critvals.distribution("nyblom-harvey", nobs=n, rho=rho), expected)


@pytest.mark.parametrize("n", [40, 640])
def test_durbin_watson_against_its_matrices_at_the_rank_of_the_design(n):
    design = np.column_stack([np.ones(n), np.random.default_rng(n).standard_normal((n, 2)).cumsum(axis=0)])
    m = annihilator(design)
    expected = critvals.quadform_ratio(np.diff(m, axis=0).T @ np.diff(m, axis=0), m)
    collinear = np.column_stack([design * [1e-9, 1, 1e9], design @ [1, 2, 3], np.zeros(n)])
    law = critvals.distribution("durbin-watson", X=collinear)
    assert_same_law(law, expected)
    assert expected.cdf(law.ppf(1e-100 if n > 100 else 1e-30)) == pytest.approx(
        1e-100 if n > 100 else 1e-30, rel=1e-8, abs=0
    )
    lower, upper = (
        critvals.critical_value("durbin-watson", nobs=n, regressors=2, bound=b) for b in ("lower", "upper")
    )
    assert lower < law.critical_value() < upper


@pytest.mark.parametrize(("n", "q"), [(30, 5), (620, 2), (625, 12)])
def test_variance_ratio_against_its_matrices(n, q):
    m = annihilator(np.ones((n, 1)))
    windows = (np.tri(n - q + 1, n, q - 1) - np.tri(n - q + 1, n, -1)) @ m
    expected = critvals.quadform_ratio(windows.T @ windows / (q * (n - q + 1) * (1 - q / n)), m / (n - 1))
    law = critvals.distribution("variance-ratio", nobs=n, horizon=q)
    assert_same_law(law, expected)
    assert law.mean() == pytest.approx(1)
    assert expected.cdf(law.ppf(1e-30)) == pytest.approx(1e-30, rel=1e-7, abs=0)


def test_sargan_bhargava_with_a_constant_alone_is_its_bound():
    assert_same_law(
        critvals.distribution("sargan-bhargava", X=np.ones(40)),
        critvals.distribution("sargan-bhargava", nobs=40),
    )


ARMA = {"ar": (0.6, -0.2), "ma": (0.4,)}


def noise(rng, n):
    return rng.standard_normal(n)


def walk(rng, n):
    return rng.standard_normal(n).cumsum()


def arma(rng, n):
    return arma_generate_sample([1, -0.6, 0.2], [1, 0.4], n, distrvs=rng.standard_normal, burnin=60)


def arma_and_seasonal_walk(rng, n):
    return arma(rng, n) + np.sqrt(0.2) * arma(rng, n).reshape(-1, 2).cumsum(axis=0).ravel()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options", "process", "rho"),
    [
        ("adf-rho", {"trend": "n"}, walk, None),
        ("adf-rho", {"trend": "ct"}, walk, None),
        ("kpss", {"trend": "ct", "lags": 3}, noise, None),
        ("nyblom-makelainen", {"trend": "ct", "period": 3}, noise, None),
        ("nyblom-harvey", {}, noise, None),
        ("point-optimal", {"rho1": 0.4, "period": 3}, noise, None),
        ("busetti-harvey", {"period": 4, "trend": "ct"}, noise, None),
        ("durbin-watson", {"X": NOISE[:20].cumsum(axis=0)}, noise, None),
        ("sargan-bhargava", {"X": NOISE[:20].cumsum(axis=0)}, walk, None),
        ("variance-ratio", {"horizon": 4}, walk, None),
        ("saikkonen-luukkonen", {"period": 4, "harmonics": [1], **ARMA}, arma, None),
        ("gallego-mazas", {"period": 4, "harmonics": [2], **ARMA}, arma, None),
        ("leybourne-mccabe", {"period": 2, **ARMA}, arma_and_seasonal_walk, 0.2),
        ("tanaka", {"period": 2, **ARMA}, arma_and_seasonal_walk, 0.2),
    ],
)
def test_the_statistic_on_simulated_data_follows_the_law(name, options, process, rho):
    rng, draws = np.random.default_rng(9), 3000
    results = [fitted(name, process(rng, 20)[:, None], without_lags(name) | options) for _ in range(draws)]
    law = critvals.distribution(name, **results[0].law | ({"rho": rho} if rho else {}))
    assert law.method == "exact"
    p = np.array([0.05, 0.5, 0.95])
    rates = np.mean(np.array([[one.statistic] for one in results]) <= law.ppf(p), axis=0)
    assert (np.abs(rates - p) < 4 * np.sqrt(p * (1 - p) / draws)).all()


def test_plain_forms_equal_their_peers():
    for trend in "c", "ct":
        assert textbook.run_test("kpss", Y, trend=trend, lags=5).statistic == pytest.approx(
            KPSS(Y, 5, trend).stat
        )
    result = textbook.run_test("variance-ratio", Y.cumsum(), horizon=6)
    assert (result.statistic, result.nobs) == (pytest.approx(VarianceRatio(Y.cumsum(), 6).vr), 95)
    design = np.column_stack([np.ones(96), X])
    result = textbook.run_test("durbin-watson", Y, X)
    assert result.statistic == pytest.approx(durbin_watson(annihilator(design) @ Y))
    assert result.pvalue == pytest.approx(textbook.run_test("durbin-watson", Y, X=design).pvalue)
    bounded = textbook.run_test("durbin-watson", Y, X, bound="lower")
    assert dict(bounded.distribution.params) == {"nobs": 96, "regressors": 2, "bound": "lower"}


def test_canova_hansen_needs_its_lags_to_hold_its_size_under_serial_correlation():
    shocks = np.random.default_rng(2).standard_normal((1500, 1601, 1))
    critical = critvals.critical_value("canova-hansen", period=4)

    def rate(lags):
        options = {"period": 4, "lags": lags}
        return np.mean(
            [fitted("canova-hansen", e[1:] - 0.4 * e[:-1], options).statistic > critical for e in shocks]
        )

    error = np.sqrt(0.05 * 0.95 / len(shocks))
    assert abs(rate(20) - 0.05) < 4 * error < rate(0) - 0.05


def test_canova_hansen_at_period_two_without_lags_is_busetti_harvey():
    values = [textbook.run_test(name, Y, period=2).statistic for name in ("canova-hansen", "busetti-harvey")]
    assert values[0] == pytest.approx(values[1])


@pytest.mark.parametrize(
    ("ar", "ma"),
    [([], []), ([0.9], []), ([], [1, 0.5, -0.2]), ([0.5, -0.3, 0.1], [0.4]), ([0.5], [0, 0, -1])],
)
def test_autocovariances_equal_statsmodels(ar, ma):
    expected = arma_acovf(np.r_[1, np.negative(ar)], np.r_[1, ma], 12)
    np.testing.assert_allclose(Arma(ar, ma).autocovariances(12), expected, atol=1e-12)


@pytest.mark.parametrize("name", ["saikkonen-luukkonen", "leybourne-mccabe", "tanaka"])
def test_without_arma_terms_three_statistics_are_nyblom_makelainen(name):
    expected = textbook.run_test("nyblom-makelainen", Y[:41], period=4)
    result = textbook.run_test(name, Y[:41], period=4)
    assert result.statistic == pytest.approx(expected.statistic)
    assert_same_law(result.distribution, expected.distribution)


def test_a_unit_root_in_the_moving_average_acts_as_a_trend():
    assert_same_law(
        critvals.distribution("saikkonen-luukkonen", nobs=40, ma=[-1]),
        critvals.distribution("nyblom-makelainen", nobs=41, trend="ct"),
    )


def test_harmonics_without_arma_terms_give_busetti_harvey():
    # Seasonal means already removed, the two regressions leave the same residuals.
    y = Y - np.tile(Y.reshape(-1, 6).mean(axis=0), 16)
    values = [
        textbook.run_test(name, y, period=6, harmonics=[1, 3]).statistic
        for name in ("saikkonen-luukkonen", "busetti-harvey")
    ]
    assert values[0] == pytest.approx(values[1])


@pytest.mark.parametrize(
    ("name", "params", "c"),
    [
        ("kpss", {"trend": "ct"}, 0),
        ("nyblom-makelainen", {"trend": "ct", "period": 4}, 3),
        ("nyblom-harvey", {}, 30),
        ("busetti-harvey", {"period": 4, "trend": "ct"}, 0),
        ("saikkonen-luukkonen", {"period": 2, "ma": [1]}, 3),
        ("saikkonen-luukkonen", {"period": 4, "harmonics": [1, 2], "ar": [0.5]}, 2),
        ("gallego-mazas", {"ma": [-1]}, 3),
        ("gallego-mazas", {"period": 6, "harmonics": [1], "ma": [0.3]}, 1),
        ("leybourne-mccabe", {"period": 2, **ARMA}, 3),
        ("tanaka", {"period": 2, "ma": [0.5]}, 3),
    ],
)
def test_finite_samples_approach_the_limit(name, params, c):
    x = critvals.distribution(name, **params | ({"c": c} if c else {})).isf([0.5, 0.05])

    def at(n):
        cycles = n**2 if name == "nyblom-harvey" else n / params.get("period", 1)
        return critvals.distribution(name, nobs=n, **params | ({"rho": (c / cycles) ** 2} if c else {})).sf(x)

    # Richardson's extrapolation removes the terms in 1/nobs and 1/nobs².
    assert (8 * at(480) - 6 * at(240) + at(120)) / 3 == pytest.approx([0.5, 0.05], abs=1e-3)


def test_the_point_optimal_limit():
    x = critvals.critical_value("point-optimal", 0.05, c1=7, c=2, period=2)
    finite = critvals.pvalue(
        "point-optimal", x, nobs=40_000, period=2, rho1=(7 / 2e4) ** 2, rho=(2 / 2e4) ** 2
    )
    assert finite == pytest.approx(0.05, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "params"),
    [("kpss", {"lags": 21}), ("kpss", {"trend": "ct", "lags": 100}), ("adf-rho", {"trend": "ct"})],
)
def test_the_two_routes_agree_where_they_meet(name, params):
    exact, table = (critvals.distribution(name, nobs=nobs, **params) for nobs in (1000, 1001))
    assert (exact.method, table.method) == ("exact", "table")
    assert exact.pvalue(table.critical_value(0.05)) == pytest.approx(0.05, abs=0.0005)


@pytest.mark.parametrize("method", ["limit", "table"])
def test_beyond_the_exact_limit_kpss_keeps_its_share_of_lags(method):
    law = critvals.distribution("kpss", nobs=4000, lags=599, method=method)
    exact = critvals.distribution("kpss", nobs=600, lags=89)
    assert (law.method, exact.method) == (method, "exact")
    assert exact.pvalue(law.critical_value(0.05)) == pytest.approx(0.05, abs=3e-4)


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("kpss", {"nobs": 10, "lags": 8}, "nobs of 11 or more"),
        ("kpss", {"nobs": 3001, "lags": 1, "method": "exact"}, "beyond the limit of 3,000"),
        ("busetti-harvey", {"period": 1000, "nobs": 10**6}, "beyond the limit"),
        ("tanaka", {"nobs": 10**6, "rho": 1e-9}, "beyond the limit"),
        ("nyblom-makelainen", {"nobs": 3001, "period": 365, "trend": "ct"}, "beyond the limit"),
        ("nyblom-harvey", {"nobs": 10**10}, "beyond the limit"),
        ("busetti-harvey", {"period": 4, "harmonics": [3]}, "period=4 has 1 to 2"),
        ("busetti-harvey", {"period": 4, "harmonics": [1, 1]}, "distinct integers"),
        ("nyblom-makelainen", {"rho": 0.1}, "not allowed in the limit: use c"),
        ("nyblom-makelainen", {"nobs": 50, "c": 3}, "use rho"),
        ("nyblom-makelainen", {"nobs": 50, "method": "simulate"}, "does not cover"),
        ("point-optimal", {"nobs": 50}, "needs rho1"),
        ("durbin-watson", {}, "no limit"),
        ("durbin-watson", {"nobs": 50, "regressors": 2}, "needs a bound"),
        ("durbin-watson", {"X": X, "nobs": 96}, "not allowed beside X"),
        ("durbin-watson", {"X": NOISE[:4]}, "at least 5 rows"),
        ("durbin-watson", {"X": [1, np.nan, 2]}, "finite numbers"),
        ("variance-ratio", {"horizon": 4}, "no limit"),
        ("variance-ratio", {"horizon": 10_000, "nobs": 10**6}, "beyond the limit"),
        ("tanaka", {"ma": [-1]}, "undefined"),
        ("tanaka", {"ar": [1]}, "stationary"),
        ("leybourne-mccabe", {"ma": [2], "nobs": 30}, "inside the unit circle"),
        ("leybourne-mccabe", {"ma": [1]}, "give nobs"),
    ],
)
def test_bad_parameters(name, params, message):
    with pytest.raises(ValueError, match=message):
        critvals.distribution(name, **params)


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [("kpss", {"rho": 1}, "use one of nyblom"), ("tanaka", {"nobs": 30}, "one alternative")],
)
def test_power_needs_an_alternative(name, params, message):
    with pytest.raises(ValueError, match=message):
        critvals.power(name, **params)


@pytest.mark.parametrize("x", [-30.0, -3e3, -1e5, -1e12])
def test_the_far_tail_of_the_normalised_bias_against_eigenvalues_in_high_precision(x):
    n = 8
    level, change = (mp.matrix(part.tolist()) for part in (np.tri(n, n + 1), np.eye(n, n + 1, 1)))
    with mp.workdps(60):
        form = n * (level.T * change + change.T * level) / 2 - x * level.T * level
        weights = [float(value) for value in mp.eigsy(form, eigvals_only=True)]
    expected = critvals.quadform(weights).cdf(0.0)
    assert critvals.pvalue("adf-rho", x, trend="n", nobs=n) == pytest.approx(expected, rel=1e-8, abs=0)


def test_the_left_tail_of_a_limit_is_right_or_says_that_it_is_not():
    law = critvals.distribution("kpss")
    assert law.log_pvalue(1e-10, "left") == pytest.approx(-1 / 8e-10, rel=1e-8)
    with pytest.warns(critvals.AccuracyWarning):
        assert np.isnan(law.log_pvalue(1e-20, "left"))
    assert (law.cdf(1e-20), law.sf(1e-20)) == (0, 1)


def test_a_statistic_within_rounding_of_the_support_underflows():
    assert critvals.distribution("variance-ratio", nobs=700, horizon=3).cdf([1e-14, 1e-11]).tolist() == [0, 0]
