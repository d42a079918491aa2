"""Several walks beside deterministic terms: their cross-products, and residuals of one on the others."""

from ..engine.lanes import LaneArray, Lanes, compiled, constant, inlined, lane_array, sqrt
from .moments import dot, dots_with_rows, eliminate

# A panel has the powers of time in its first rows, then one walk a row.
POWERS = 3


@compiled
def fill_powers(panel: LaneArray) -> None:
    length = panel.shape[1]
    for t in range(length):
        time = (t - (length - 1) / 2) / length
        panel[0, t], panel[1, t], panel[2, t] = constant(1), constant(time), constant(time * time)


@compiled
def fill_walks(shocks: LaneArray, panel: LaneArray) -> None:
    """Cumulate consecutive stretches of `shocks` into the rows after the powers of time."""
    length = panel.shape[1]
    for variable in range(len(panel) - POWERS):
        steps, walk = shocks[variable * length :], panel[POWERS + variable]
        level = constant(0)
        for t in range(length):
            level += steps[t]
            walk[t] = level


@compiled
def cross_products(panel: LaneArray, out: LaneArray) -> None:
    for i in range(len(panel)):
        dots_with_rows(panel[i], panel, i, out[i])


@compiled
def factorise(products: LaneArray, terms: int, factor: LaneArray) -> None:
    """Eliminate the first `terms` powers of time and then the walks, each in turn."""
    size = len(products)
    for i in range(size):
        for j in range(i, size):
            factor[i, j] = products[i, j]
    for pivot in range(size - 1):
        if pivot < terms or pivot >= POWERS:
            eliminate(factor, pivot, size)


@inlined
def back_substitute(factor: LaneArray, terms: int, regressors: int, slopes: LaneArray) -> None:
    """Regress the last walk on `terms` powers of time (0 for the rest) and the first `regressors` walks."""
    used = POWERS + regressors
    for i in range(used - 1, -1, -1):
        slopes[i] = constant(0)
        if i < terms or i >= POWERS:
            slopes[i] = (factor[i, len(factor) - 1] - dot(factor[i, i + 1 : used], slopes[i + 1 :])) / factor[
                i, i
            ]


@compiled
def residuals_by_trend(
    panel: LaneArray, factors: LaneArray, regressors: int, slopes: LaneArray, out: LaneArray
) -> None:
    """out[terms] = the last walk's residuals with 0 to 3 deterministic terms, from factors[terms]."""
    for terms in range(POWERS + 1):
        back_substitute(factors[terms], terms, regressors, slopes[terms])
    y = panel[len(panel) - 1]
    # Loading the panel is the cost, so all four trends take each value while it is at hand.
    for t in range(len(y)):
        u0 = u1 = u2 = u3 = y[t]
        for i in range(POWERS + regressors):
            x = panel[i, t]
            u0 -= slopes[0, i] * x
            u1 -= slopes[1, i] * x
            u2 -= slopes[2, i] * x
            u3 -= slopes[3, i] * x
        out[0, t], out[1, t], out[2, t], out[3, t] = u0, u1, u2, u3


@inlined
def remove(direction: LaneArray, series: LaneArray) -> Lanes:
    """Replace a series by its residuals on a regressor of length 1, and give the slope."""
    slope = dot(direction, series)
    for t in range(len(series)):
        series[t] -= slope * direction[t]
    return slope


@compiled
def orthonormal_powers(length: int) -> LaneArray:
    powers = lane_array((POWERS, length))
    fill_powers(powers)
    for i in range(POWERS):
        for j in range(i):
            remove(powers[j], powers[i])
        size = sqrt(dot(powers[i], powers[i]))
        for t in range(length):
            powers[i, t] /= size
    return powers
