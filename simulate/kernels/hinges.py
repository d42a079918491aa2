"""A Dickey-Fuller regression that grows one regressor at a time, each in O(nobs).

A hinge is (t − b)^power for t > b and 0 before, with a date b for each lane. The constant and the trend are
hinges at b = 0. The part of a new regressor that is orthogonal to the old ones is a combination of them all.
Its coefficients come from a small Cholesky factor, and as its hinges add up to a broken line, one pass draws
it whatever their number.
"""

from typing import NamedTuple

import numpy as np

from ..engine.lanes import (
    LANES,
    LaneArray,
    Lanes,
    array_by_lane,
    as_lanes,
    compiled,
    constant,
    if_less,
    inlined,
    lane_array,
    sqrt,
)
from .moments import dot

STEP, RAMP = 0, 1


class Regression(NamedTuple):
    """Its regressors are the constant, the trend, the lagged differences and the breaks, in that order."""

    # y[t−1] and Δy, net of the regressors so far.
    level: LaneArray
    change: LaneArray
    # For each date b: step², step·ramp and ramp² of its hinges, net of the regressors so far.
    candidates: np.ndarray
    # The date of each regressor that is a hinge, and its power. A lagged difference has minus its lag.
    dates: np.ndarray
    kinds: np.ndarray
    # Row k is regressor k in terms of the orthonormal ones.
    factor: LaneArray
    # Scratch space: the newest orthonormal regressor, its coefficients, and its jumps in level and slope.
    direction: LaneArray
    slopes: np.ndarray
    jumps: np.ndarray


@compiled
def new_regression(nobs: int, size: int) -> Regression:
    return Regression(
        lane_array((nobs,)),
        lane_array((nobs,)),
        array_by_lane((3, nobs + 1)),
        array_by_lane((size,)),
        np.zeros(size, dtype=np.int64),
        lane_array((size, size)),
        lane_array((nobs,)),
        array_by_lane((size,)),
        array_by_lane((2, nobs + 1)),
    )


@compiled
def detrended_candidates(nobs: int) -> np.ndarray:
    """Return `Regression.candidates` beside a constant and a trend alone, which is the same in every draw."""
    out = np.zeros((3, nobs + 1))
    n = float(nobs)
    for date in range(nobs + 1):
        b, m = float(date), n - date
        common = b * m / (n * (n * n - 1))
        out[0, date] = common * (n * n - 1 - 3 * b * m)
        out[1, date] = common * (b - 1) * (m + 1) * (b - m + 1) / 2
        out[2, date] = common * (b - 1) * (m + 1) * (2 * b * m + b - m + 1) / 6
    return out


@compiled
def start(fit: Regression, changes: LaneArray, detrended: np.ndarray, first: int, last: int) -> None:
    """Begin with the constant and the trend, for hinges with powers from `first` to `last`."""
    n = len(fit.level)
    middle, squares = (n - 1) / 2, n * (n * n - 1.0) / 12
    y = sum_y = sum_ty = constant(0)
    for t in range(n):
        fit.level[t] = y
        sum_y += y
        sum_ty += (t - middle) * y
        y += changes[t]
    # Summation by parts gives the product of Δy with time.
    mean_y, slope_y, mean_e, slope_e = sum_y / n, sum_ty / squares, y / n, (middle * y - sum_y) / squares
    for t in range(n):
        fit.level[t] -= mean_y + (t - middle) * slope_y
        fit.change[t] = changes[t] - mean_e - (t - middle) * slope_e
    candidates = as_lanes(fit.candidates)
    for row in range(2 * first, 2 * last + 1):
        for date in range(n + 1):
            candidates[row, date] = constant(detrended[row, date])
    fit.kinds[0], fit.kinds[1] = STEP, RAMP
    fit.factor[0, 0] = constant(n**0.5)
    fit.factor[1, 0], fit.factor[1, 1] = constant(n**0.5 * (n + 1) / 2), constant(squares**0.5)


@inlined
def _hinge_product(b: Lanes, i: int, c: Lanes, j: int, nobs: int) -> Lanes:
    """Return Σ (k + u)^i·(k + v)^j over the m rows that both hinges cover."""
    later = if_less(b, c, c, b)
    m, u, v = nobs - later, later - b, later - c
    linear = 0.5 * m * (m + 1.0)
    if i == RAMP and j == RAMP:
        return linear * ((2.0 * m + 1.0) * (1 / 3) + u + v) + m * u * v
    if i == RAMP or j == RAMP:
        return linear + m * (u if i == RAMP else v)
    return m


@inlined
def _with_hinge(series: LaneArray, date: Lanes, power: int) -> Lanes:
    total = constant(0)
    for t in range(len(series)):
        since = (t + 1.0) - date
        total += if_less(0.0, since, since * series[t] if power == RAMP else series[t], 0.0)
    return total


@inlined
def _lagged(shocks: LaneArray, nobs: int, kind: int) -> LaneArray:
    return shocks[len(shocks) - nobs + kind :][:nobs]


@compiled
def _product(fit: Regression, shocks: LaneArray, i: int, j: int) -> Lanes:
    nobs, dates = len(fit.level), as_lanes(fit.dates)
    if fit.kinds[i] > fit.kinds[j]:
        i, j = j, i
    if fit.kinds[j] < 0:
        return dot(_lagged(shocks, nobs, fit.kinds[i]), _lagged(shocks, nobs, fit.kinds[j]))
    if fit.kinds[i] < 0:
        return _with_hinge(_lagged(shocks, nobs, fit.kinds[i]), dates[j], fit.kinds[j])
    return _hinge_product(dates[i], fit.kinds[i], dates[j], fit.kinds[j], nobs)


@compiled
def _orthonormalise(fit: Regression, shocks: LaneArray, k: int) -> None:
    """Extend the factor by regressor k, and set `slopes` to the combination that is new in it."""
    row, slopes = fit.factor[k], as_lanes(fit.slopes)
    for j in range(k):
        row[j] = (_product(fit, shocks, j, k) - dot(row[:j], fit.factor[j])) / fit.factor[j, j]
    row[k] = sqrt(_product(fit, shocks, k, k) - dot(row[:k], row))
    for j in range(k + 1):
        slopes[j] = constant(j == k)
    for j in range(k, -1, -1):
        slopes[j] /= fit.factor[j, j]
        for i in range(j):
            slopes[i] -= slopes[j] * fit.factor[j, i]


@compiled
def _draw_direction(fit: Regression, shocks: LaneArray, k: int) -> None:
    nobs, q = len(fit.level), fit.direction
    for j in range(k + 1):
        if fit.kinds[j] >= 0:
            for lane in range(LANES):
                fit.jumps[fit.kinds[j], int(fit.dates[j, lane]), lane] += fit.slopes[j, lane]
    jumps, value, slope = as_lanes(fit.jumps), constant(0), constant(0)
    for t in range(nobs):
        slope += jumps[RAMP, t]
        value += slope + jumps[STEP, t]
        q[t] = value
    for j in range(k + 1):
        if fit.kinds[j] >= 0:
            for lane in range(LANES):
                fit.jumps[fit.kinds[j], int(fit.dates[j, lane]), lane] = 0.0
        else:
            weight, lagged = as_lanes(fit.slopes)[j], _lagged(shocks, nobs, fit.kinds[j])
            for t in range(nobs):
                q[t] += weight * lagged[t]


@compiled
def add_regressor(fit: Regression, shocks: LaneArray, k: int, first: int, last: int) -> None:
    """Partial out regressor k, whose kind and date are set. The last nobs `shocks` are Δy."""
    _orthonormalise(fit, shocks, k)
    _draw_direction(fit, shocks, k)
    q, level, change, candidates = fit.direction, fit.level, fit.change, as_lanes(fit.candidates)
    on_level = on_change = step = ramp = constant(0)
    for t in range(len(q)):
        on_level += q[t] * level[t]
        on_change += q[t] * change[t]
    # A series' products with the hinges of every date are its first and second sums from the end.
    for t in range(len(q) - 1, -1, -1):
        level[t] -= on_level * q[t]
        change[t] -= on_change * q[t]
        step += q[t]
        ramp += step
        if first == STEP:
            candidates[0, t] -= step * step
        if first != last:
            candidates[1, t] -= step * ramp
        if last == RAMP:
            candidates[2, t] -= ramp * ramp
