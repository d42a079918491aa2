"""The limit with a fitted correction, for series too long to simulate."""

import numpy as np
import pytest

import critvals
from critvals._lookup import long_series
from critvals._numerics.shortening import shortened
from critvals._statistics.cointegration.residual_limit import sums_of
from critvals._statistics.seasonal.hegy import hegy_statistics
from critvals._statistics.seasonal.hegy_limits import hegy_limit
from critvals.simulate.checks import validate
from critvals.simulate.engine.cells import Cell, Experiment

TIME = np.arange(10_000)
JUMPS = np.column_stack([TIME[:4100] > 1200, TIME[:4100] == 3000])


@pytest.fixture
def simulated(monkeypatch, tmp_path, forget):
    """The parameters of each law that the route simulates."""
    monkeypatch.setenv("CRITVALS_CACHE", str(tmp_path))
    asked, simulate = [], long_series.simulated_surface
    monkeypatch.setattr(
        long_series,
        "simulated_surface",
        lambda *given, **source: asked.append(given[1]) or simulate(*given, **source),
    )
    return asked


def test_the_correction_agrees_with_draws_of_the_whole_length():
    cell, reps = Cell.of("ng-perron-mza", nobs=2400, lags=20), 200_000
    error = np.sqrt(0.05 * 0.95 * (1 / reps + 1 / 250_000))
    findings = validate.fresh_draws([Experiment((cell,), reps)], "limit", 4 * error, workers=1)
    assert max(finding.share for finding in findings) < 1
    law = critvals.distribution(cell.name, **cell.params)
    assert law.method == "limit"
    assert law.pvalue(critvals.critical_value(cell.name, 0.05)) > 0.05 + 8 * error


def test_one_stand_in_serves_every_longer_series(simulated):
    values = [
        critvals.critical_value("pp-rho", 0.05, nobs=nobs, lags=40, method="limit") for nobs in (10**4, 10**5)
    ]
    assert simulated == []
    # The table holds the stand-in, and up to the automatic bandwidth the long series too.
    own = critvals.distribution("pp-rho", nobs=10**5, lags=40, method="table")
    assert values[1] == pytest.approx(own.critical_value(0.05), abs=4 * own.stderr(0.05))
    assert values[0] < values[1]
    for nobs in 4000, 9000:
        critvals.distribution("adf-phi1", nobs=nobs, lags="hqic", reps=20_000)
    assert [(params["nobs"], params["max_lags"]) for params in simulated] == [(1000, 6)] * 2


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("ng-perron-mza", {"lags": "maic"}),
        ("adf-rho", {"lags": "t-stat"}),
        ("johansen-trace", {"dim": 2, "lags": 9}),
        ("ardl-f", {"regressors": 3, "bound": "upper", "order": "hqic"}),
        ("kapetanios", {"max_breaks": 2, "lags": 3}),
    ],
)
def test_a_million_rows_need_no_simulation(simulated, name, params):
    law = critvals.distribution(name, nobs=10**6, **params)
    assert (law.method, law.params["nobs"], simulated) == ("limit", 10**6, [])
    unlagged = critvals.distribution(
        name, nobs=10**6, **params | {"order" if "order" in params else "lags": 0}
    )
    assert law.pvalue(unlagged.critical_value([0.03, 0.05])) == pytest.approx([0.03, 0.05], abs=1e-4)
    assert law.stderr(0.05) > 0


@pytest.mark.parametrize("name", ["johansen-trace", "saikkonen-lutkepohl"])
def test_a_long_rank_test_with_a_search_needs_no_simulation(simulated, name):
    law = critvals.distribution(name, dim=11, nobs=4700, lags="aic")
    assert (law.method, simulated) == ("limit", [])
    unlagged = critvals.critical_value(name, 0.05, dim=11, nobs=4700 + law.params["max_lags"])
    assert law.critical_value(0.05) == pytest.approx(unlagged, rel=1e-6)
    assert unlagged > critvals.critical_value(name, 0.05, dim=11)


def test_a_long_series_does_not_invert_a_dense_law_at_every_level(simulated):
    critvals.distribution("adf-rho", fixed=TIME > 3000, reps=20_000)
    assert [params["nobs"] for params in simulated] == [1000]


def test_a_short_series_is_not_given_the_limit():
    with pytest.raises(ValueError, match=r"method='limit' does not cover.*nobs=None"):
        critvals.distribution("adf-t", nobs=500, method="limit")


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("adf-t", {"nobs": 2100, "lags": 1000}),
        # A jump that only some lags reach; a column that jumps in every row; too many lags.
        ("engle-granger-t", {"dim": 2, "lags": 3, "fixed": TIME == 9998}),
        ("engle-granger-t", {"dim": 2, "lags": 1, "fixed": (TIME % 2 == 0) & (abs(TIME - 5000) < 2000)}),
        ("engle-granger-t", {"dim": 2, "lags": "t-stat", "fixed": TIME > 3000}),
        ("saikkonen-lutkepohl", {"dim": 2, "nobs": 10**5, "trend": "ct", "estimate_breaks": 1}),
        ("saikkonen-lutkepohl", {"dim": 5, "nobs": 3000, "trend": "ct", "lags": 8, "break_dates": [900]}),
    ],
)
def test_what_no_limit_is_near_enough_for(name, params):
    with pytest.raises(ValueError, match="method='limit' does not cover"):
        critvals.distribution(name, method="limit", **params)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "params", "naive"),
    [
        ("engle-granger-t", {"dim": 2, "lags": 1, "fixed": JUMPS}, {"dim": 2}),
        ("engle-granger-t", {"dim": 2, "lags": "bic", "max_lags": 4, "fixed": JUMPS}, {"dim": 2}),
        ("engle-granger-rho", {"dim": 2, "trend": "ct", "fixed": JUMPS}, {"dim": 2, "trend": "ct"}),
        ("saikkonen-lutkepohl", {"dim": 7, "nobs": 2000, "lags": 3}, {"dim": 7}),
        ("crdw", {"dim": 7, "nobs": 2100}, {"dim": 6, "nobs": 2100}),
    ],
)
def test_a_law_of_other_parts_agrees_with_draws_of_the_whole_length(name, params, naive):
    cell, reps = Cell.of(name, **params), 40_000
    error = np.sqrt(0.05 * 0.95 * (1 / reps + 1 / 300_000))
    findings = validate.fresh_draws([Experiment((cell,), reps)], "limit", 4 * error, workers=1)
    assert max(finding.share for finding in findings) < 1
    # The nearest law that a table has would fail.
    assert critvals.pvalue(name, critvals.critical_value(name, 0.05, **naive), **params) > 0.05 + 6 * error


def test_the_sums_of_fixed_columns_give_a_walks_exact_covariances():
    time = np.arange(600)
    basis = np.linalg.qr(np.column_stack([time**0, time > 200, time == 77, np.cos(time)])).Q
    sums, walk = sums_of(basis, 2, 3), np.tri(600)
    residuals = walk - basis @ basis.T @ walk
    # The waves are those of a walk whose steps fall half a row earlier.
    exact = np.vstack([basis.T @ walk / 600, residuals[[0, -1]] / 600**0.5])
    assert sums.loadings @ sums.loadings.T == pytest.approx(exact @ exact.T, abs=2e-3, rel=0)
    assert sums.spreads @ sums.spreads + sums.rest == pytest.approx(1 / 2)
    changes = np.diff(basis @ basis.T @ walk, axis=0)
    for lag in range(4):
        added = np.sum(changes[lag:] * changes[: 599 - lag]) / 600
        assert np.sum(sums.jumps[lag] @ sums.loadings[:-2] * sums.loadings[:-2]) == pytest.approx(
            added, abs=3e-3
        )


@pytest.mark.parametrize("case", [{"trend": "n", "dummies": False}, {"trend": "ct", "dummies": True}])
def test_hegy_limits_from_the_quarterly_table_equal_the_monthly_tables_own(case):
    levels = np.array([0.01, 0.05, 0.5, 0.95, 0.99])
    for name, extra in hegy_statistics(12):
        own = critvals.distribution(name, period=12, method="table", **case, **extra)
        law = hegy_limit(
            name, dict(own.params), lambda other, params: critvals.distribution(other, **params)._law
        )
        error = np.hypot(own.stderr(levels, "left"), law.quantile_error(levels, False))
        assert (np.abs(law.quantile(levels, False) - own.ppf(levels)) < 4.5 * error).all(), (name, extra)


def test_a_long_series_of_any_period_needs_no_simulation(simulated):
    """Squared t ratios of 167 independent filters: the mean of each is that of the quarterly F."""
    law = critvals.distribution("hegy-f-seasonal", period=167, nobs=10**6)
    assert (law.method, simulated) == ("limit", [])
    middles = (np.arange(20_000) + 0.5) / 20_000
    pair, joint = critvals.distribution("hegy-f-pair", period=4).ppf(middles), law.ppf(middles)
    assert (joint.mean(), joint.var() * 83) == pytest.approx((pair.mean(), pair.var()), rel=3e-3)


def test_shortened_columns_take_as_much_from_a_walk_and_from_its_shocks():
    """The expected share of each that a regression on the columns explains, and of their product."""

    def shares(own):
        rows = len(own)
        basis = np.linalg.qr(np.column_stack([np.ones(rows), own])).Q[:, 1:]
        of_walk = basis[::-1].cumsum(axis=0)[::-1] - basis
        return np.array([np.sum(of_walk**2) / rows**2, np.sum(of_walk * basis) / rows])

    time = np.arange(20_011)
    own = np.column_stack([time > 6000, time == 77, (time % 3 == 0) & (time > 10_000), np.sin(time / 2000)])
    short = shortened(own.astype(float), np.ones((len(time), 1)), 1000)
    assert short.shape == (1000, 4)
    assert shares(short) == pytest.approx(shares(own), rel=2e-3, abs=2e-3)
