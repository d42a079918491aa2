"""Engle-Granger statistics for many trends, dimensions and lags from one set of walks.

y is the last walk, and dimension d regresses it on the first d − 1. The cells share the length of
the series, so each lag has its own nobs.
"""

from collections.abc import Sequence

import numpy as np

from critvals._catalog.parameters import TREND_TERMS, Params

from ..cells import Cell
from ..lanes import LaneArray, as_lanes, compiled, constant, entry_point, inlined, lane_array
from . import Kernel, distinct, shared
from .moments import bias_half_angle, eliminate, lagged_products, level_product, t_ratio
from .walks import POWERS, cross_products, factorise, fill_powers, fill_walks, residuals_by_trend

NAMES = ("engle-granger-t", "engle-granger-rho")


def prepare(cells: Sequence[Cell]) -> Kernel:
    length = shared("series length", (cell["nobs"] + cell["lags"] + 1 for cell in cells))
    dims, lags = distinct(cell["dim"] for cell in cells), distinct(cell["lags"] for cell in cells)
    trends = distinct(TREND_TERMS[cell["trend"]] for cell in cells)
    places = [
        (
            dims.searchsorted(cell["dim"]),
            trends.searchsorted(TREND_TERMS[cell["trend"]]),
            lags.searchsorted(cell["lags"]),
            NAMES.index(cell.name),
        )
        for cell in cells
    ]
    size, most = POWERS + int(dims[-1]), int(lags[-1])
    second_stage = length * (most + 5) + float(np.sum((lags + 4.0) ** 3)) / 3
    return Kernel.on_grid(
        _engle_granger,
        (length, dims, trends, lags),
        shocks=length * int(dims[-1]),
        shape=(len(dims), len(trends), len(lags), len(NAMES)),
        places=places,
        operations=length * size**2 + size**3 + len(dims) * (4 * length * size + len(trends) * second_stage),
        scratch=length * (size + 5) + 5 * size**2 + 2 * (most + 3) ** 2,
    )


def smooth_from(params: Params) -> int:
    return int(20 + 5 * params["dim"])


@entry_point
def _engle_granger(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    length: int,
    dims: np.ndarray,
    trends: np.ndarray,
    lags: np.ndarray,
) -> None:
    size, most = POWERS + dims[-1], lags[-1]
    panel, residuals, changes = (
        lane_array((size, length)),
        lane_array((POWERS + 1, length)),
        lane_array((length,)),
    )
    walk_products, factors = lane_array((size, size)), lane_array((POWERS + 1, size, size))
    slopes = lane_array((POWERS + 1, size))
    products, moments = lane_array((most + 1, most + 1)), lane_array((most + 3, most + 3))
    fill_powers(panel)
    for group in range(len(all_shocks)):
        out = as_lanes(all_out[group])
        fill_walks(as_lanes(all_shocks[group]), panel)
        cross_products(panel, walk_products)
        for terms in trends:
            factorise(walk_products, terms, factors[terms])
        written = 0
        for dim in dims:
            residuals_by_trend(panel, factors, dim - 1, slopes, residuals)
            for terms in trends:
                _test_residuals(residuals[terms], lags, changes, products, moments, out[written:])
                written += 2 * len(lags)


@compiled
def _test_residuals(
    u: LaneArray, lags: np.ndarray, du: LaneArray, products: LaneArray, moments: LaneArray, out: LaneArray
) -> None:
    """Dickey-Fuller t and normalised bias without deterministic terms, for each of `lags`."""
    length, most = len(u), lags[-1]
    for t in range(1, most + 1):
        du[t] = u[t] - u[t - 1]
    levels, following, changes = u[most : length - 1], u[most + 1 :], du[most + 1 :]
    sum_uu = sum_dd = constant(0)
    for row in range(len(levels)):
        change = following[row] - levels[row]
        changes[row] = change
        sum_uu += levels[row] * levels[row]
        sum_dd += change * change
    products[0, 0] = sum_dd
    lagged_products(du, most + 1, length, most, products)

    # From the longest lag down: each lag less gains the row before.
    first = most + 1
    for place in range(len(lags) - 1, -1, -1):
        lag = lags[place]
        while first > lag + 1:
            first -= 1
            sum_uu += u[first - 1] * u[first - 1]
            for i in range(lag + 1):
                for j in range(i, lag + 1):
                    products[i, j] += du[first - i] * du[first - j]
        _fill_moments(u, lag, products, moments)
        moments[lag, lag] = sum_uu
        for pivot in range(lag):
            eliminate(moments, pivot, lag + 3)
        nobs = length - first
        out[2 * place] = t_ratio(
            moments[lag, lag], moments[lag, lag + 1], moments[lag + 1, lag + 1], nobs - lag - 1
        )
        out[2 * place + 1] = bias_half_angle(moments, lag, nobs)


@inlined
def _fill_moments(u: LaneArray, lag: int, products: LaneArray, moments: LaneArray) -> None:
    """Cross-products of the lagged differences, the level, Δu and the lag sum, but for the level's square."""
    level, change, lag_sum = lag, lag + 1, lag + 2
    last = len(u) - 1
    for i in range(1, lag + 1):
        row = moments[i - 1]
        for j in range(i, lag + 1):
            row[j - 1] = products[i, j]
        row[level] = level_product(products, i, u[lag - i], u[last - i])
        row[change], row[lag_sum] = products[0, i], constant(1)
    moments[level, change] = level_product(products, 0, u[lag], u[last])
    moments[change, change] = products[0, 0]
    moments[level, lag_sum] = moments[change, lag_sum] = moments[lag_sum, lag_sum] = constant(0)
