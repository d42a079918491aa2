"""The laws of long samples, against the exact ones at the length where they take over."""

import numpy as np
import pytest

import critvals
from critvals import exact
from critvals._numerics.regression import column_space
from critvals._statistics import STATISTICS
from critvals._statistics.stationarity import nyblom
from critvals._statistics.unit_roots import serial
from critvals.exact import corrected_limit, long_sums

LEVELS = np.array([1e-6, 0.01, 0.05])


def law(name, **params):
    return STATISTICS[name].exact.law(STATISTICS[name].parse(params))


def sizes(approximate, true, levels):
    """In the upper tail, then in the lower."""
    return [true.probability(approximate.quantile(np.array(levels), upper), upper) for upper in (True, False)]


@pytest.mark.parametrize("last", [2001, 3072, 12_345, 10**6])
def test_the_rule_sums_a_function_with_a_pole_at_each_end(last):
    def terms(j):
        return 1 / (j - 0.5) ** 2 + 1 / (last + 1 - j) + np.log(j)

    indices, counts = long_sums.summation_rule(1, last)
    assert len(indices) < 700
    assert counts @ terms(indices) == pytest.approx(terms(np.arange(1, last + 1)).sum(), rel=1e-13)


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("kpss", {"trend": "n"}),
        ("kpss", {"trend": "ct"}),
        ("nyblom-harvey", {}),
        ("point-optimal", {"rho1": 1e-3}),
        ("nyblom-makelainen", {"period": 2, "rho": 1e-4}),
        ("durbin-watson", {"regressors": 3, "bound": "upper"}),
        ("sargan-bhargava", {"regressors": 3, "bound": "lower"}),
    ],
)
def test_a_few_hundred_weights_stand_for_all(name, params, monkeypatch):
    short, levels = law(name, nobs=4501, **params), [1e-30, 0.05]
    monkeypatch.setattr(long_sums, "_MOST_IN_FULL", 10**9)
    whole = law(name, nobs=4501, **params)
    assert (len(short.a) < 700, len(whole.a) > 4400, short.support) == (True, True, whole.support)
    np.testing.assert_allclose(sizes(short, whole, levels), [levels] * 2, rtol=1e-9)


@pytest.mark.parametrize("name", ["nyblom-makelainen", "nyblom-harvey"])
def test_the_longest_sample_has_the_law_of_the_limit(name):
    longest, limit = critvals.distribution(name, nobs=10**9), critvals.distribution(name)
    assert longest.critical_value() == pytest.approx(limit.critical_value(), rel=1e-7)


@pytest.mark.parametrize("horizon", [2, 50])
def test_a_long_variance_ratio(horizon, monkeypatch):
    matched = law("variance-ratio", horizon=horizon, nobs=10_001)
    monkeypatch.setattr(serial, "_LONG", 10**9)
    true = law("variance-ratio", horizon=horizon, nobs=10_001)
    assert matched.approximation
    assert matched.moments() == pytest.approx(true.moments(), rel=1e-9)
    np.testing.assert_allclose(sizes(matched, true, [0.05]), 0.05, atol=1e-4)


def test_a_long_durbin_watson_ratio(monkeypatch):
    time = np.arange(10_001)
    # The slowest cosines move the law the most, and make it that of the upper bound.
    worst = law("durbin-watson", X=np.cos(np.outer(time + 0.5, np.arange(100)) * np.pi / len(time)))
    bound = law("durbin-watson", nobs=len(time), regressors=99, bound="upper")
    np.testing.assert_allclose(sizes(worst, bound, [0.05]), 0.05, atol=1e-4)
    design = np.column_stack([time, np.random.default_rng(0).standard_normal(len(time))])
    matched = law("durbin-watson", X=design)
    monkeypatch.setattr(serial, "_LONG", 10**9)
    np.testing.assert_allclose(sizes(matched, law("durbin-watson", X=design), [0.05]), 0.05, atol=1e-6)
    assert worst.approximation == matched.approximation != ""


@pytest.mark.parametrize("columns", [[0], [1], [2, 3], [1, 2, 4, 5, 6]])
def test_the_residuals_of_a_long_walk(columns):
    time, noise = np.arange(400), np.random.default_rng(0).standard_normal(400)
    design = np.column_stack([0 * time, time**0, noise.cumsum(), time, noise, time == 5, time > 300])[
        :, columns
    ]
    approximate = exact.WalkResidualRatio(column_space(design))
    np.testing.assert_allclose(
        sizes(approximate, law("sargan-bhargava", X=design), LEVELS), [LEVELS] * 2, 1e-4
    )


@pytest.mark.parametrize(("period", "cycles"), [(2, 300), (12, 25), (24, 25)])
def test_a_trend_beside_an_incomplete_cycle(period, cycles, monkeypatch):
    params = {"nobs": cycles * period + period // 2, "period": period, "trend": "ct"}
    true = law("nyblom-makelainen", **params)
    monkeypatch.setattr(nyblom, "MOST_DENSE_ROWS", 0)
    between = law("nyblom-makelainen", **params)
    assert (bool(true.approximation), bool(between.approximation)) == (False, True)
    assert sizes(between, true, [0.05])[0] == pytest.approx(0.05, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("saikkonen-luukkonen", {"ar": [0.5]}),
        ("gallego-mazas", {"period": 4, "ma": [0.4]}),
        ("busetti-harvey", {"period": 4, "trend": "ct"}),
    ],
)
def test_a_corrected_limit(name, params, monkeypatch):
    # At a quarter of the real sizes, which is the harder case.
    true = law(name, nobs=751, **params)
    monkeypatch.setattr(corrected_limit, "MOST_DENSE_ROWS", 750)
    monkeypatch.setattr(corrected_limit, "_SHORT_SAMPLES", (50, 100, 200, 400))
    corrected = law(name, nobs=751, **params)
    assert corrected.approximation
    x = corrected.quantile(LEVELS, True)
    misses = np.abs(true.probability(x, True) - LEVELS)
    assert misses[-1] < 1e-4
    assert (misses < [corrected.probability_error(at, True) for at in x.tolist()]).all()


def test_a_corrected_limit_answers_every_question():
    found = critvals.distribution("tanaka", nobs=10**6)
    assert found.pvalue(found.critical_value(0.05)) == pytest.approx(0.05)
    assert found.pvalue([0, 1e-9, 1e6]).tolist() == [1, 1, 0]
    assert found.pdf(0.3) == pytest.approx(critvals.distribution("tanaka").pdf(0.3), rel=1e-4)
    assert 1e-4 < found.stderr(0.05) < 1e-3
