"""The Dickey-Fuller regression without deterministic terms, on a series that is already detrended."""

import numpy as np

from ..engine.lanes import LaneArray, compiled, constant, inlined, lane_array
from .moments import bias_half_angle, eliminate, lagged_products, level_product, t_ratio

# The outputs for each lag.
T, BIAS, LONG_RUN_VARIANCE, OUTPUTS = range(4)


def operations(length: int, lags: np.ndarray) -> float:
    return length * (int(lags[-1]) + 5) + float(np.sum((lags + 4.0) ** 3)) / 3


@compiled
def new_workspace(length: int, most: int) -> tuple[LaneArray, LaneArray, LaneArray]:
    return lane_array((length,)), lane_array((most + 1, most + 1)), lane_array((most + 3, most + 3))


@compiled
def regress(u: LaneArray, lags: np.ndarray, workspace: tuple[LaneArray, ...], out: LaneArray) -> None:
    """Write OUTPUTS values for each of `lags`, each from all the rows that its lag leaves."""
    du, products, moments = workspace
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
        nobs, results = length - first, out[OUTPUTS * place :]
        xx, xy, yy = moments[lag, lag], moments[lag, lag + 1], moments[lag + 1, lag + 1]
        results[T] = t_ratio(xx, xy, yy, nobs - lag - 1)
        results[BIAS] = bias_half_angle(moments, lag, nobs)
        gamma = xy / xx
        one_less_slopes = 1.0 + moments[lag + 1, lag + 2] - gamma * moments[lag, lag + 2]
        results[LONG_RUN_VARIANCE] = (yy - gamma * xy) / (nobs * one_less_slopes * one_less_slopes)


@inlined
def _fill_moments(u: LaneArray, lag: int, products: LaneArray, moments: LaneArray) -> None:
    """Multiply out the lagged differences, the level, Δu and the lag sum, but for the level's square."""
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
