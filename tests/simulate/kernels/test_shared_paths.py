"""Cells that share a path get what each gets alone, from its own kernel, on its part of the shocks."""

import numpy as np
import pytest

from critvals._numerics.terms import RANK_TRENDS, TREND_TERMS
from critvals._spec.lag_rules import RULES
from critvals.simulate.engine.cells import Cell
from critvals.simulate.engine.draws import prepare
from critvals.simulate.engine.lanes import LANES


def values(cells, shocks):
    kernel = prepare(cells)
    out = np.empty((len(shocks), kernel.outputs, LANES))
    kernel.function(np.ascontiguousarray(shocks.reshape(len(shocks), -1, LANES)), out, *kernel.arguments)
    return out[:, kernel.rows]


def assert_as_alone(cells, own_series=lambda count: slice(count)):
    layout = prepare(cells).layout
    shocks = np.random.default_rng(3).standard_normal((3, layout.series, layout.length, LANES))
    together = values(cells, shocks)
    for place, cell in enumerate(cells):
        own = prepare([cell]).layout
        alone = values([cell], shocks[:, own_series(own.series), -own.length :])
        np.testing.assert_allclose(together[:, place], alone[:, 0], rtol=1e-7, atol=1e-9, err_msg=str(cell))


def test_johansen_with_many_dimensions_and_lags():
    assert_as_alone(
        [
            Cell.of(name, dim=dim, trend=trend, drift=drift, nobs=47, lags=lags)
            for name in ("johansen-trace", "johansen-max")
            for dim, all_lags in ((1, (0, 1, 6)), (2, (2, 3)), (5, (0, 1, 4)))
            for lags in all_lags
            for trend, drift in [*((trend, True) for trend in RANK_TRENDS), ("c", False), ("ct", False)]
        ]
    )


@pytest.mark.parametrize("bound", ["lower", "upper"])
def test_bounds_with_many_regressors_and_orders(bound):
    assert_as_alone(
        [
            Cell.of(name, regressors=count, bound=bound, trend=trend, nobs=41, order=order)
            for count, orders in ((0, (0, 1, 4)), (1, (0,)), (2, (1, 2)), (4, (0, 3, 4)))
            for order in orders
            for name, trends in (
                ("ardl-f", RANK_TRENDS),
                ("ardl-t", ("n", "c", "ct")),
                ("ardl-f-regressors", RANK_TRENDS),
            )
            for trend in trends
            if count or name != "ardl-f-regressors"
        ]
    )


def test_johansen_with_every_maximum():
    for dim in 1, 3:
        assert_as_alone(
            [
                Cell.of(name, dim=dim, trend=trend, drift=drift, nobs=27 - most, lags=rule, max_lags=most)
                for name in ("johansen-trace", "johansen-max")
                for most in (1, 3, 4)
                for rule in ("aic", "bic")
                for trend, drift in [*((trend, True) for trend in RANK_TRENDS), ("c", False), ("ct", False)]
            ]
        )


@pytest.mark.parametrize("bound", ["lower", "upper"])
def test_bounds_where_y_has_an_order_of_its_own(bound):
    assert_as_alone(
        [
            Cell.of(name, regressors=count, bound=bound, trend=trend, nobs=29, order=(own, *[order] * count))
            for count in (0, 1, 3)
            for own, order in ((1, 0), (3, 0), (1, 2), (2, 2), (4, 1), (2, 4))
            for name, trend in (*(("ardl-f", trend) for trend in RANK_TRENDS), ("ardl-t", "c"))
        ]
    )


def test_bounds_with_every_trend_and_rule():
    assert_as_alone(
        [
            Cell.of("ardl-f", regressors=2, bound="lower", trend=trend, nobs=22, order=rule, max_order=3)
            for trend in RANK_TRENDS
            for rule in ("aic", "bic")
        ]
    )


def test_gregory_hansen_with_many_lags():
    assert_as_alone(
        [
            Cell.of(
                f"gregory-hansen-{suffix}", dim=3, model="regime", nobs=30 - lags * (suffix == "t"), lags=lags
            )
            for suffix in ("t", "zt", "za")
            for lags in (0, 1, 4)
        ]
    )


def test_phillips_ouliaris_with_many_lags():
    assert_as_alone(
        [
            Cell.of(f"phillips-ouliaris-{suffix}", dim=dim, trend=trend, nobs=33, lags=lags)
            for suffix in ("zt", "za", "pu", "pz")
            for dim in (2, 4)
            for trend in TREND_TERMS
            for lags in (0, 1, 9)
        ],
        lambda count: [*range(count - 1), -1],
    )


@pytest.mark.parametrize(("name", "trends"), [("adf-t", TREND_TERMS), ("dfgls", ("c", "ct"))])
def test_every_rule_at_every_maximum(name, trends):
    assert_as_alone(
        [
            Cell.of(name, trend=trend, nobs=33 - most - 1, lags=rule, max_lags=most)
            for trend in trends
            for rule in RULES
            for most in (1, 2, 5, 10)
        ]
    )


def test_other_statistics_must_share_their_maximum():
    with pytest.raises(ValueError, match="max_lags"):
        prepare([Cell.of("adf-rho", nobs=40 - most, lags="aic", max_lags=most) for most in (2, 3)])
