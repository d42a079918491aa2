"""The limit of the Engle-Granger statistics, from the sums of the fixed columns.

With ω² the long-run variance that an autoregression finds in Δu, summation by parts makes the normalised bias
(u[last]² − u[first]² − ω²)/(2·Σu²). And ω² follows from the partial autocorrelations of Δu.
"""

from collections.abc import Sequence

import numpy as np

from critvals._numerics.lag_choice import penalty
from critvals._statistics.cointegration.residual_limit import LIMITS, Sums

from ..engine.cells import Cell
from ..engine.kernel import Kernel
from ..engine.lanes import LaneArray, Lanes, as_lanes, compiled, constant, if_less, lane_array, sqrt
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .moments import dot, eliminate, residual_weights
from .rules import best_lag, last_significant

_AS_GIVEN, _CRITERION, _T_RULE = range(3)
# What the regression gives at each lag. The first two are the outputs.
_T, _BIAS, _SQUARES = range(3)


def prepare(cells: Sequence[Cell]) -> Kernel:
    (cell,) = cells
    dim, rows, rule = cell["dim"], cell["rows"], cell["rule"]
    sums = Sums(*(cell[key] for key in Sums._fields))
    (values, normals), lags = sums.loadings.shape, len(sums.jumps) - 1
    choice = {None: _AS_GIVEN, "t-stat": _T_RULE}.get(rule, _CRITERION)
    return Kernel(
        _statistics,
        (dim, rows, choice, penalty(rule, rows) / rows, sums),
        layout=Layout(dim * normals + lags, in_time=False),
        outputs=len(LIMITS),
        rows=[list(LIMITS.values()).index(cell.statistic)],
        operations=dim * normals * (dim + values) + sums.jumps.size + lags**2,
        scratch=dim * (normals + values + dim) + 7 * lags,
    )


@entry_point
def _statistics(
    all_shocks: np.ndarray, all_out: np.ndarray, dim: int, rows: int, choice: int, cost: float, sums: Sums
) -> None:
    terms, most = len(sums.loadings) - 2, len(sums.jumps) - 1
    waves, values = lane_array((dim, len(sums.spreads))), lane_array((terms + 2, dim))
    weights, moments, u = lane_array((dim,)), lane_array((dim, dim)), lane_array((terms + 2,))
    work, fits = lane_array((4, most + 1)), lane_array((3, most + 1))
    covariances, partials, squares = work[0], work[1], fits[_SQUARES]
    for group in range(len(all_shocks)):
        shocks, out = as_lanes(all_shocks[group]), as_lanes(all_out[group])
        level_squares = _regress_levels(shocks[most:], sums, waves, values, moments, weights)
        for i in range(len(u)):
            u[i] = dot(values[i], weights)
        for lag in range(most + 1):
            covariances[lag] = constant(0) if lag else dot(weights, weights)
            for i in range(terms):
                covariances[lag] += u[i] * dot(sums.jumps[lag, i], u)
        _partial_autocorrelations(covariances, work[2], work[3], partials)
        for lag in range(1, most + 1):
            # The sampling error decides the lags that a rule is in doubt about.
            partials[lag] += shocks[lag - 1] * rows**-0.5
        last = u[-1] * u[-1]
        _fit_each_lag(covariances[0], partials, level_squares - last / rows, last - u[-2] * u[-2], rows, fits)
        chosen = constant(most)
        if choice != _AS_GIVEN:
            chosen = last_significant(squares, rows) if choice == _T_RULE else best_lag(squares, cost)
        for lag in range(most + 1):
            for place in _T, _BIAS:
                out[place] = if_less(chosen, lag, out[place], fits[place, lag])


@compiled
def _fit_each_lag(
    variance: Lanes, partials: LaneArray, level_squares: Lanes, ends: Lanes, rows: int, fits: LaneArray
) -> None:
    """`ends` is u[last]² − u[first]². The term in 1/rows counts only where the jumps are many."""
    long_run = variance
    for lag in range(len(partials)):
        if lag:
            partial = partials[lag]
            variance *= 1.0 - partial * partial
            long_run *= (1.0 + partial) / (1.0 - partial)
        bias = (ends - long_run) / (2.0 * level_squares)
        left = 1.0 - bias * bias * level_squares / (rows * long_run)
        fits[_T, lag] = bias * sqrt(level_squares / (left * long_run))
        fits[_BIAS, lag], fits[_SQUARES, lag] = bias, variance * left


@compiled
def _regress_levels(
    shocks: LaneArray, sums: Sums, waves: LaneArray, values: LaneArray, moments: LaneArray, weights: LaneArray
) -> Lanes:
    """Return the mean square of the last walk's residuals. `weights` gets their combination of the walks."""
    dim = len(waves)
    for i in range(dim):
        normals = shocks[i * sums.loadings.shape[1] :]
        for wave in range(len(sums.spreads)):
            waves[i, wave] = sums.spreads[wave] * normals[wave]
        for value in range(len(values)):
            values[value, i] = dot(sums.loadings[value], normals)
    for i in range(dim):
        for j in range(i, dim):
            moments[i, j] = dot(waves[i], waves[j]) - dot(values[:-2, i], values[:, j])
        moments[i, i] += sums.rest
    for pivot in range(dim):
        eliminate(moments, pivot, dim)
    residual_weights(moments, dim - 1, weights)
    return moments[-1, -1]


@compiled
def _partial_autocorrelations(
    covariances: LaneArray, forward: LaneArray, backward: LaneArray, out: LaneArray
) -> None:
    """Apply Schur's recursion to the covariances of each lag with the forward and backward residuals."""
    for lag in range(len(covariances)):
        forward[lag] = backward[lag] = covariances[lag]
    for order in range(1, len(covariances)):
        partial = out[order] = forward[order] / backward[order - 1]
        for lag in range(len(covariances) - 1, order - 1, -1):
            ahead, behind = forward[lag], backward[lag - 1]
            forward[lag], backward[lag] = ahead - partial * behind, behind - partial * ahead
