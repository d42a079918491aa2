"""The adjusted t ratio of Levin, Lin and Chu, and its two adjustments.

The pooled regression needs only sums over the units: of y[t−1]·Δy, y[t−1]² and Δy², each net of the unit's
other regressors and over its residual variance; of the ratio of the long-run to that deviation; and of rows.
"""

import math
from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np

from critvals._spec.lag_rules import has_rule
from critvals._spec.panel import draws_for
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._statistics.panels.levin_lin_chu import bandwidth_of
from critvals._surface import point_of

from ..engine.cells import Cell
from ..engine.kernel import Kernel
from ..engine.lanes import as_lanes, constant, lane_array, sqrt
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .kpss import squared_windows
from .unit_regression import fit_by_rule, fit_from, new_space, operations, penalty_of, set_walk
from .unit_terms import cached, moments_of_terms

_PRODUCT, _LEVEL, _CHANGE, _RATIO, _ROWS, _STATISTIC = range(6)
# Rounding the adjustments keeps the statistic the same on processors that round differently.
_DIGITS = 5


def prepare(cells: Sequence[Cell]) -> Kernel:
    (cell,) = cells
    return _kernel(cell, cell["units"], *adjustments(cell.statistic, cell.params))


def _kernel(cell: Cell, units: int, mean: float, deviation: float) -> Kernel:
    nobs, most, searches = cell["nobs"], point_of(cell.params)[1], has_rule(cell.params)
    length, penalty = nobs + most + 1, penalty_of(cell.params, 1) if searches else -1.0
    return Kernel(
        _levin_lin_chu,
        (units, nobs, most, cell.terms.powers, penalty, bandwidth_of(length), mean, deviation),
        Layout(length, units),
        outputs=_STATISTIC + 1,
        rows=[_STATISTIC],
        operations=units * (operations(nobs, most, 1, searches) + 8 * length),
        scratch=4 * length + 2 * (most + 6) ** 2,
    )


def adjustments(statistic: Statistic, params: Params) -> tuple[float, ...]:
    """Return the mean and the deviation that make the statistic standard normal for many units."""
    return _adjustments(Cell(statistic, params | {"units": 1}), draws_for(params["units"]))


@lru_cache(maxsize=256)
def _adjustments(cell: Cell, reps: int) -> tuple[float, ...]:
    return cached(cell.statistic, cell.params | {"adjustments": reps}, partial(_simulated, cell, reps))


def _simulated(cell: Cell, reps: int) -> tuple[float, float]:
    label = f"the adjustments of {cell.name}"
    ((means, covariance),) = moments_of_terms([_kernel(cell, 1, 0.0, 1.0)], _STATISTIC, reps, label)
    product, level, change, ratio, rows = means
    mean = product / (rows * ratio)
    # The slopes of the numerator, product − mean·rows·ratio, in the five sums.
    slopes = np.array([1, 0, 0, -mean * rows, -mean * ratio])
    variance = slopes @ covariance @ slopes
    deviation = math.sqrt(variance * rows / (change * level - product**2))
    return round(float(mean), _DIGITS), round(deviation, _DIGITS)


@entry_point
def _levin_lin_chu(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    units: int,
    nobs: int,
    most: int,
    powers: int,
    penalty: float,
    bandwidth: int,
    mean: float,
    deviation: float,
) -> None:
    """A negative penalty means that there is no search."""
    length = nobs + most + 1
    space, sums = new_space(nobs, most, 1), lane_array((length - 1,))
    for group in range(len(all_shocks)):
        shocks, out, y = as_lanes(all_shocks[group]), as_lanes(all_out[group]), space.walks[0]
        out[:] = constant(0)
        for unit in range(units):
            set_walk(space, 0, shocks[unit * length :])
            if penalty < 0:
                fit_from(space, most)
                lags, gamma = constant(most), space.gammas[powers, most]
                level, squares = space.levels[powers, most], space.squares[powers, most]
            else:
                lags, gamma, level, squares = fit_by_rule(space, powers, penalty)
            drift = (y[length - 1] - y[0]) * ((powers > 1) / (length - 1))
            for t in range(1, length):
                sums[t - 1] = y[t] - y[0] - drift * t
            long_run = squared_windows(sums, bandwidth + 1) * (1 / ((bandwidth + 1) * (length - 1)))
            rows = (length - 1) - lags
            precision = rows / squares
            out[_PRODUCT] += gamma * level * precision
            out[_LEVEL] += level * precision
            out[_CHANGE] += rows + gamma * gamma * level * precision
            out[_RATIO] += sqrt(long_run * precision)
            out[_ROWS] += rows
        variance = (out[_CHANGE] - out[_PRODUCT] * out[_PRODUCT] / out[_LEVEL]) / out[_ROWS]
        centred = out[_PRODUCT] - out[_ROWS] * out[_RATIO] * (mean / units)
        out[_STATISTIC] = centred / (sqrt(variance * out[_LEVEL]) * deviation)
