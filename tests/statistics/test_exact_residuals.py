"""Tam and Reinsel's test, harmonics for Leybourne-McCabe, and known ARMA terms beside estimated ones."""

import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.optimize import minimize
from scipy.signal import lfilter

import critvals
import textbook
from sizes.internals import fitted

ARMA = {"ar": [0.6, -0.2], "ma": [0.4]}
NOISE = np.random.default_rng(6).standard_normal(400)
Y = NOISE[:31]
# The factors of 1 − B⁴.
FILTERS = {None: [1, 0, 0, 0, -1], (1,): [1, 0, 1], (2,): [1, 1], (1, 2): [1, 1, 1, 1]}
BURN_IN = 150


def value(name, y, **options):
    return fitted(name, y[:, None], options).statistic


def of_shocks(rows, ar, ma):
    """The process as a matrix times its shocks, the first BURN_IN of which precede the sample."""
    return lfilter([1, *ma], [1, *np.negative(ar)], np.eye(rows + BURN_IN), axis=0)[BURN_IN:]


def dummies(rows, period):
    return np.eye(period)[np.arange(rows) % period]


def gls_residuals(y, covariance, period):
    x, precision = dummies(len(y), period), np.linalg.inv(covariance)
    return y - x @ np.linalg.solve(x.T @ precision @ x, x.T @ precision @ y)


def quarterly_statistic(e, harmonics):
    """Nyblom and Mäkeläinen's, or at the harmonics Busetti and Harvey's."""
    if not harmonics:
        return value("nyblom-makelainen", e, period=4)
    t = np.arange(len(e))
    by_harmonic = {1: np.sqrt(2) * np.array([np.cos(np.pi * t / 2), np.sin(np.pi * t / 2)]), 2: [(-1.0) ** t]}
    waves = np.vstack([by_harmonic[j] for j in harmonics])
    u = e - waves.T @ np.linalg.lstsq(waves.T, e)[0]
    return np.sum((waves * u).cumsum(axis=1) ** 2) / (len(u) * (u @ u))


@pytest.mark.parametrize(("ma", "expected"), [(-0.5, 0.4607), (-0.8, 0.4186)])
def test_tam_and_reinsels_five_percent_values(ma, expected):
    law = critvals.distribution("tam-reinsel", nobs=100, ma=[ma])
    assert (law.method, law.critical_value(0.05)) == ("exact", pytest.approx(expected, abs=5e-5))


@pytest.mark.parametrize("harmonics", FILTERS)
@pytest.mark.parametrize("terms", [ARMA, {"ar": [], "ma": [-1]}])
def test_tam_reinsel_takes_the_shocks_expectation_given_all_that_no_means_can_change(terms, harmonics):
    contrasts = null_space(dummies(len(Y), 4).T).T
    shocks = np.linalg.pinv(contrasts @ of_shocks(len(Y), **terms)) @ contrasts @ Y
    expected = quarterly_statistic(shocks[BURN_IN:], harmonics)
    assert value("tam-reinsel", Y, period=4, harmonics=harmonics, **terms) == pytest.approx(
        expected, rel=1e-9
    )


@pytest.mark.parametrize("harmonics", FILTERS)
def test_leybourne_mccabe_filters_the_gls_residuals_from_zero_start_values(harmonics):
    process, tested = of_shocks(len(Y), **ARMA), FILTERS[harmonics]
    z = np.convolve(gls_residuals(Y, process @ process.T, 4), tested, "valid")
    shocks = lfilter([1, -0.6, 0.2], np.convolve([1, 0.4], tested), np.r_[np.zeros(len(tested) - 1), z])
    found = value("leybourne-mccabe", Y, period=4, harmonics=harmonics, **ARMA)
    assert found == pytest.approx(quarterly_statistic(shocks, harmonics), rel=1e-9)


@pytest.mark.parametrize(
    ("name", "peer", "options"),
    [
        ("tam-reinsel", "nyblom-makelainen", {"period": 4}),
        ("tam-reinsel", "busetti-harvey", {"period": 6, "harmonics": [1, 3]}),
        ("leybourne-mccabe", "busetti-harvey", {"period": 6, "harmonics": [1, 3]}),
    ],
)
def test_without_arma_terms_they_are_the_plain_tests(name, peer, options):
    result, expected = (textbook.run_test(one, Y, **options) for one in (name, peer))
    assert (result.statistic, result.pvalue) == pytest.approx((expected.statistic, expected.pvalue))


@pytest.mark.slow
@pytest.mark.parametrize("rho", [0, 0.1])
@pytest.mark.parametrize(
    ("name", "harmonics", "terms"),
    [
        ("tam-reinsel", None, ARMA),
        ("tam-reinsel", (1,), {"ar": [0.5], "ma": [-1]}),
        ("leybourne-mccabe", (2,), ARMA),
    ],
)
def test_fresh_samples_follow_the_law(name, harmonics, terms, rho):
    draws, rows, options = 2000, 22, {"period": 4, "harmonics": harmonics, **terms}
    noise, steps = (
        np.random.default_rng(7).standard_normal((2, draws, rows + BURN_IN)) @ of_shocks(rows, **terms).T
    )
    samples = (
        noise + np.sqrt(rho) * lfilter([1], FILTERS[harmonics], steps) + dummies(rows, 4) @ [5, -3, 0, 9]
    )
    values = np.array([value(name, y, **options) for y in samples])
    null = textbook.run_test(name, samples[0], **options).distribution
    p = np.array([0.05, 0.5, 0.95])
    rates = np.mean(
        values[:, None] <= critvals.distribution(name, **null.params | {"rho": rho}).ppf(p), axis=0
    )
    assert (np.abs(rates - p) < 4 * np.sqrt(p * (1 - p) / draws)).all()
    if rho:
        power = critvals.power(name, **null.params | {"rho": rho})
        rejected = np.mean(values > null.critical_value(0.05))
        assert rejected == pytest.approx(power, abs=4 * np.sqrt(power * (1 - power) / draws))


@pytest.mark.parametrize("c", [0, 2])
@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("tam-reinsel", {"period": 2, **ARMA}),
        ("tam-reinsel", {"ma": [-1]}),
        ("tam-reinsel", {"period": 4, "harmonics": [1, 2], "ma": [1], "dummies": True}),
        ("leybourne-mccabe", {"period": 4, "harmonics": [1], "dummies": True, **ARMA}),
    ],
)
def test_finite_samples_approach_the_limit(name, params, c):
    x = critvals.distribution(name, c=c, **params).isf([0.5, 0.05])

    def at(n):
        return critvals.distribution(name, nobs=n, rho=(c * params.get("period", 1) / n) ** 2, **params).sf(x)

    # Richardson's extrapolation removes the terms in 1/nobs and 1/nobs².
    assert (8 * at(480) - 6 * at(240) + at(120)) / 3 == pytest.approx([0.5, 0.05], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "known", "harmonics"),
    [
        ("tam-reinsel", [-1], None),
        ("saikkonen-luukkonen", [-1], (1,)),
        ("gallego-mazas", [0, 1], (2,)),
        ("leybourne-mccabe", [-1], (1, 2)),
        ("tanaka", [1], None),
    ],
)
def test_a_known_moving_average_multiplies_the_estimate_that_maximises_the_likelihood(name, known, harmonics):
    y = lfilter(np.convolve([1, *known], [1, 0.5]), 1, NOISE)[5:85]
    tested = np.array(FILTERS[harmonics])
    z = np.convolve(y, tested, "valid")
    means = lfilter(tested, 1, dummies(len(y), 4), axis=0)[len(tested) - 1 :]

    def whole(theta):
        return np.convolve([1, *known], [1, theta])

    def deviance(point):
        ma = np.convolve(whole(point[0]), tested * point[1] ** np.arange(len(tested)))
        process = of_shocks(len(z), [], ma[1:])
        root = np.linalg.cholesky(process @ process.T)
        white, x = np.linalg.solve(root, z), np.linalg.solve(root, means)
        u = white - x @ np.linalg.lstsq(x, white, rcond=1e-10)[0]
        return len(z) * np.log(u @ u) + 2 * np.log(np.diag(root)).sum()

    best = minimize(deviance, [0.5, 0.99], bounds=[(-0.9, 0.9), (0, 1)]).x
    options = {"period": 4} | ({"harmonics": harmonics} if harmonics else {})
    result = textbook.run_test(name, y, ma=known, ma_order=1, **options)
    assert result.settings["ma"] == result.details["ma"] == pytest.approx(whole(best[0])[1:], abs=1e-3)
    assert result.pvalue == textbook.run_test(name, y, ma=result.settings["ma"], **options).pvalue


def test_a_known_unit_root_is_not_taken_for_the_tested_one():
    # A walk's shocks with a unit root of their own: the differences have one root at 1, not two.
    y = lfilter([1, 0.5], 1, NOISE)
    result = textbook.run_test("tam-reinsel", y, ma=[-1], ma_order=1)
    assert sum(result.settings["ma"]) == pytest.approx(-1, abs=1e-12)
    assert result.pvalue < 0.001


def test_a_known_autoregression_multiplies_the_estimated_one():
    y = lfilter([1], np.convolve([1, 0, 0.6], [1, -0.4]), NOISE)
    result = textbook.run_test("tam-reinsel", y, ar=[0, -0.6], ar_order=1)
    factor, remainder = np.polydiv([1, *np.negative(result.details["ar"])], [1, 0, 0.6])
    assert remainder == pytest.approx(0, abs=1e-12)
    assert factor == pytest.approx([1, -0.4], abs=4 * np.sqrt((1 - 0.4**2) / len(y)))


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("tam-reinsel", {"period": 4, "harmonics": [3]}, "period=4 has 1 to 2"),
        ("leybourne-mccabe", {"harmonics": [1]}, "harmonics=.* is not allowed"),
        ("tam-reinsel", {"period": 16}, "too short"),
        ("tam-reinsel", {"ma": [-2], "ma_order": 1}, r"ma=\(-2.0,\) .* inside the unit circle"),
        ("tanaka", {"ma": [-1], "ma_order": 1}, "has a unit root, where tanaka is undefined"),
    ],
)
def test_bad_options(name, options, message):
    with pytest.raises(ValueError, match=message):
        textbook.run_test(name, Y, **options)


def test_harmonics_too_close_to_tell_apart_are_refused():
    y = np.random.default_rng(0).standard_normal(300)
    with pytest.raises(ValueError, match="test fewer at a time"):
        textbook.run_test("tam-reinsel", y, period=52, harmonics=[1, 2, 3, 4])
