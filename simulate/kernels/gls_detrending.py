"""Remove a system's constant, trend, shifts and breaks by GLS, under its VAR at a cointegrating rank.

All of it works on differences, from a start at zero. A constant or a shift is then an impulse, and a trend
or a break adds a step. Each lane has its own dates, since a search may have found them.
"""

from typing import NamedTuple

import numpy as np

from ..engine.lanes import LaneArray, as_lanes, compiled, constant, if_less, lane_array, sqrt
from ..engine.machine_code import entry_point
from .moments import dot, eliminate, residual_weights
from .reduced_rank import reduce_rank
from .walks import cross_products


class System(NamedTuple):
    length: int
    variables: int
    lags: int
    # For the start of the series, and then for each date: whether it begins a slope as well as a level.
    sloped: np.ndarray


@entry_point
def detrend(
    all_shocks: np.ndarray, all_dates: np.ndarray, system: System, rank: int, all_out: np.ndarray
) -> None:
    """`all_dates[group, date, lane]` starts with 0. The output is laid out like the shocks."""
    length, variables, lags, sloped = system
    slopes = int(sloped.sum())
    terms = slopes + len(sloped)
    # The steps, the impulses and the series, each after `lags` zeros; above rank 0, then their lagged sums.
    x = lane_array((terms + variables, lags + length + length * (rank > 0)))
    # Where in x the VAR finds each of its blocks: the longest lag first, then any levels, and Δy last.
    starts = np.append(np.arange(lags), np.array([lags + length, lags])[int(rank == 0) :])
    regressors, first_level = _regressors(system, starts), slopes + variables * lags
    own, stacked = np.flatnonzero(regressors[:, 0] >= terms), variables * len(starts)
    panel, kept = lane_array((len(regressors), length - lags - 1)), lane_array((length - lags - 1,))
    moments, weights = lane_array((len(panel), len(panel))), lane_array((variables, len(panel)))
    size = terms * variables
    precision, normal = lane_array((stacked, stacked)), lane_array((size + 1, size + 1))
    solution = lane_array((size + 1,))
    for group in range(len(all_shocks)):
        shocks, out = as_lanes(all_shocks[group]), as_lanes(all_out[group])
        _fill_differences(shocks, as_lanes(all_dates[group]), system, x)
        for row in range(len(x)):
            for t in range(lags + length + 1, x.shape[1]):
                x[row, t] = x[row, t - 1] + x[row, t - length - 1]
        _fill_var(x, regressors, system, kept, panel)
        cross_products(panel, moments)
        for pivot in range(len(moments)):
            if rank and pivot == first_level:
                reduce_rank(moments[pivot:, pivot:], len(moments) - variables - pivot, rank)
            eliminate(moments, pivot, len(moments))
        _fill_precision(moments, own, weights, precision)
        _fill_normal_equations(x, starts, precision, system, normal)
        for pivot in range(size):
            eliminate(normal, pivot, size + 1)
        residual_weights(normal, size, solution)
        for variable in range(variables):
            for t in range(length):
                value = x[terms + variable, lags + t]
                for term in range(terms):
                    value += solution[term * variables + variable] * x[term, lags + t]
                out[variable * length + t] = value


@compiled
def _regressors(system: System, starts: np.ndarray) -> np.ndarray:
    """Return each VAR variable's row and start in x: the steps, then the blocks of the series."""
    length, variables, lags, sloped = system
    slopes = int(sloped.sum())
    found = [(step, lags) for step in range(slopes)]
    for start in starts:
        # The relations have each date's ramp, or its step if it begins no slope.
        for place in range(len(sloped) if start == lags + length else 0):
            found.append((int(sloped[:place].sum()) if sloped[place] else slopes + place, start))
        for variable in range(variables):
            found.append((slopes + len(sloped) + variable, start))
    return np.array(found)


@compiled
def _fill_differences(shocks: LaneArray, dates: LaneArray, system: System, x: LaneArray) -> None:
    length, variables, lags, sloped = system
    step, first_series = 0, len(x) - variables
    for place in range(len(sloped)):
        impulse = first_series - len(sloped) + place
        for t in range(length):
            x[impulse, lags + t] = if_less(t, dates[place], 0.0, if_less(dates[place], t, 0.0, 1.0))
            if sloped[place]:
                x[step, lags + t] = if_less(t, dates[place], 0.0, 1.0)
        step += sloped[place]
    for variable in range(variables):
        for t in range(length):
            x[first_series + variable, lags + t] = shocks[variable * length + t]


@compiled
def _fill_var(
    x: LaneArray, regressors: np.ndarray, system: System, kept: LaneArray, panel: LaneArray
) -> None:
    """A row that an impulse fits becomes zeros."""
    _, _, lags, sloped = system
    first, slopes = 2 * lags + 1, int(sloped.sum())
    kept[:] = constant(1)
    for impulse in range(slopes + 1, slopes + len(sloped)):
        for lag in range(lags + 1):
            for t in range(len(kept)):
                kept[t] -= x[impulse, first + t - lag]
    for row in range(len(panel)):
        source = x[regressors[row, 0], regressors[row, 1] + lags + 1 :]
        for t in range(len(kept)):
            panel[row, t] = kept[t] * source[t]


@compiled
def _fill_precision(factor: LaneArray, columns: np.ndarray, weights: LaneArray, precision: LaneArray) -> None:
    """Write A′Ω⁻¹A for the VAR's matrices A side by side. An equation takes those before, so is white."""
    size, variables = len(factor), len(weights)
    precision[:] = constant(0)
    for equation in range(variables):
        last, own = size - variables + equation, weights[equation]
        residual_weights(factor, last, own)
        per_length = 1.0 / sqrt(factor[last, last])
        for i in columns:
            own[i] *= per_length
        for i in range(len(precision)):
            for j in range(len(precision)):
                precision[i, j] += own[columns[i]] * own[columns[j]]


@compiled
def _fill_normal_equations(
    x: LaneArray, starts: np.ndarray, precision: LaneArray, system: System, normal: LaneArray
) -> None:
    """Sum Kronecker products over pairs of blocks, for each term of each variable and last the data."""
    length, variables, _, _ = system
    terms, data = len(x) - variables, len(normal) - 1
    normal[:] = constant(0)
    for left in range(len(starts)):
        for right in range(len(starts)):
            block = precision[left * variables :, right * variables :]
            for term in range(terms):
                for other in range(term, len(x)):
                    product = dot(x[term, starts[left] :][:length], x[other, starts[right] :])
                    for i in range(variables):
                        row = normal[term * variables + i]
                        if other >= terms:
                            row[data] += product * block[i, other - terms]
                        else:
                            for j in range(variables):
                                row[other * variables + j] += product * block[i, j]
