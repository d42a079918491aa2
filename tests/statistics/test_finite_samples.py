"""Canova-Hansen, Saikkonen-Lütkepohl and the seasonal MA tests, at the user's own sample."""

import numpy as np
import pytest
from scipy.signal import lfilter

import critvals
import textbook
from critvals._statistics.cointegration import regimes
from sizes import measures, samples
from sizes.case import Case
from sizes.internals import fitted

WALKS = np.random.default_rng(5).standard_normal((70, 3)).cumsum(axis=0)


@pytest.mark.parametrize(
    ("period", "nobs", "lags", "value"),
    [(12, 48, 0, 2.90), (12, 120, 4, 2.20), (12, 144, 12, 1.75), (52, 156, 0, 12.29)],
)
def test_canova_hansen_against_an_independent_simulation(period, nobs, lags, value):
    law = critvals.distribution("canova-hansen", period=period, nobs=nobs, lags=lags, reps=100_000)
    assert law.critical_value(0.05) == pytest.approx(value, abs=0.005 + 4 * law.stderr(0.05))


def test_canova_hansen_on_three_years_of_weeks():
    noise = np.random.default_rng(0).standard_normal(156)
    result = textbook.run_test("canova-hansen", noise, period=52, reps=100_000)
    # From 80,000 samples through a plain NumPy form.
    assert result.pvalue == pytest.approx(0.0975, abs=4 * np.sqrt(0.1 / 100_000 + 0.1 / 80_000))
    limit = textbook.run_test("canova-hansen", noise, period=52, method="exact")
    assert (round(limit.pvalue, 4), "from the limit" in limit.notes[0]) == (0.0018, True)
    assert dict(limit.distribution.params).keys() == {"period", "harmonics"}


def test_canova_hansen_at_period_two_is_an_exact_law():
    # The one wave has a square of 1, so without lags the weights of Busetti and Harvey are the same.
    law, p = (
        critvals.distribution("canova-hansen", period=2, nobs=15, trend="ct"),
        np.array([0.01, 0.05, 0.5]),
    )
    exact = critvals.distribution("busetti-harvey", period=2, nobs=15, trend="ct").sf(law.isf(p))
    assert (np.abs(exact - p) < 4 * np.sqrt(p / 400_000)).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        Case("saikkonen-lutkepohl", samples.walks, 100, 5, {}),
        Case("saikkonen-lutkepohl", samples.walks, 50, 2, {"trend": "ct", "estimate_breaks": 1}),
        Case("gallego-mazas", samples.noise, 30, 1, {"period": 6, "harmonics": [1]}),
        Case(
            "saikkonen-luukkonen", samples.autoregressive, 30, 1, {"period": 4, "harmonics": [2], "ar": [0.5]}
        ),
    ],
    ids=str,
)
def test_plain_forms_reject_five_per_cent(case):
    size = measures.by_law(case._replace(reps=3000), noted=1)["law"].value
    assert size == pytest.approx(0.05, abs=4 * np.sqrt(0.05 * 0.95 / 3000))


def log_determinant(data, shifts, breaks, lags):
    terms, order = regimes.deterministic(len(data), "ct", shifts, breaks), lags + 1
    lagged = [data[order - lag : -lag] for lag in range(1, order + 1)]
    design = np.column_stack([terms[order:], terms[order - 1 : -1], *lagged])
    residuals = data[order:] - design @ np.linalg.lstsq(design, data[order:], rcond=1e-11)[0]
    return np.linalg.slogdet(residuals.T @ residuals)[1]


@pytest.mark.parametrize("lags", [0, 2])
def test_the_date_search_equals_one_regression_a_date(lags):
    gap = lags + 3
    free = range(gap, 70 - gap + 1)
    broken = min(free, key=lambda date: log_determinant(WALKS, [], [date], lags))
    free = [date for date in free if abs(date - broken) >= gap]
    shifted = min(free, key=lambda date: log_determinant(WALKS, [date], [broken], lags))
    options = {"trend": "ct", "lags": lags, "estimate_breaks": 1, "estimate_shifts": 1}
    settings = fitted("saikkonen-lutkepohl", WALKS, options).settings
    assert (settings["shift_dates"], settings["break_dates"]) == ((shifted,), (broken,))


def test_fractions_and_dates_name_one_law():
    common = {"dim": 2, "trend": "ct", "nobs": 49, "reps": 1000}
    laws = [
        critvals.distribution("saikkonen-lutkepohl", **common, **own)
        for own in ({"breaks": [0.4]}, {"break_dates": [20]})
    ]
    assert laws[0].params == laws[1].params


def test_the_limit_stands_in_when_it_is_close_or_chosen_or_all_there_is(monkeypatch):
    long = np.random.default_rng(0).standard_normal((2500, 2)).cumsum(axis=0)
    # A search for a shift leaves this sample too short for the correction.
    for options, method in ({}, "limit"), ({"estimate_shifts": 1}, "table"):
        result = textbook.run_test("saikkonen-lutkepohl", long, **options)
        assert (result.distribution.method, result.nobs, result.notes) == (method, 2499, ())
    monkeypatch.setattr("critvals.simulate.engine.limits.MOST_CORE_HOURS", 0)
    for route, why in ({"method": "table"}, "method='textbook'"), ({"seed": 77}, "too dear"):
        result = textbook.run_test("saikkonen-lutkepohl", WALKS, **route)
        assert ("in the limit" in repr(result), why in result.notes[-1]) == (True, True)


def test_a_search_that_may_run_out_of_room_is_not_repeated():
    long = np.random.default_rng(0).standard_normal((200, 1)).cumsum(axis=0)
    result = textbook.run_test("saikkonen-lutkepohl", long, estimate_shifts=11, reps=1000)
    assert result.distribution.params["shift_dates"] == result.settings["shift_dates"]
    assert "as known" in result.notes[-1]


@pytest.mark.parametrize("name", ["saikkonen-luukkonen", "gallego-mazas"])
@pytest.mark.parametrize("terms", [{}, {"ma": [0.4]}, {"ar_order": 1}])
def test_seasonal_means_do_not_hide_a_seasonal_unit_root(name, terms):
    y = lfilter([1], [1, 0, 1], np.random.default_rng(0).standard_normal(120))
    plain, moved = (
        textbook.run_test(name, data, period=4, harmonics=[1], **terms)
        for data in (y, y + np.tile([100, 130, 90, 170], 30))
    )
    assert moved.statistic == pytest.approx(plain.statistic, rel=1e-4)
    assert moved.pvalue < 1e-4


def test_without_arma_terms_the_seasonal_ma_test_is_busetti_and_harveys():
    y, options = np.random.default_rng(0).standard_normal(50) + 100, {"period": 6, "harmonics": [1, 3]}
    ours, theirs = (
        textbook.run_test(name, y, **options) for name in ("saikkonen-luukkonen", "busetti-harvey")
    )
    assert (ours.statistic, ours.pvalue) == pytest.approx((theirs.statistic, theirs.pvalue))
    assert "dummies" not in critvals.distribution("saikkonen-luukkonen", nobs=50, **options).params
