"""The limit with a fitted correction, for series too long to simulate."""

import numpy as np
import pytest

import critvals
from critvals._lookup import long_series
from critvals._numerics.shortening import shortened
from critvals.simulate.checks import validate
from critvals.simulate.engine.cells import Cell, Experiment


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
        ("johansen-trace", {"dim": 11, "lags": 1}),
        ("ardl-f", {"regressors": 3, "bound": "upper", "order": "aic"}),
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


def test_a_short_series_is_not_given_the_limit():
    with pytest.raises(ValueError, match=r"method='limit' does not cover.*nobs=None"):
        critvals.distribution("adf-t", nobs=500, method="limit")


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("adf-t", {"nobs": 2100, "lags": 1000}),
        ("crdw", {"dim": 7, "nobs": 10**5}),
        ("engle-granger-t", {"dim": 2, "fixed": np.arange(10**4) > 3000}),
        ("saikkonen-lutkepohl", {"dim": 2, "nobs": 10**5, "shift_dates": [5000]}),
    ],
)
def test_what_no_shorter_series_can_stand_in_for(name, params):
    cell = Cell.of(name, **params)
    assert not long_series.is_long(cell.statistic, cell.params)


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
