"""Pesaran's CD of the units' residuals.

Units with the same dates form a lot. The correlations between two lots sum to the product of their summed
residuals, once each is standardised on the dates that both have. So no pair is visited.
"""

import math
from collections.abc import Sequence

import numpy as np

from critvals._numerics.dependence import LEAST_DATES
from critvals._spec.parameters import Params

from ..engine.cells import Cell
from ..engine.kernel import Kernel
from ..engine.lanes import LaneArray, as_lanes, compiled, constant, lane_array, sqrt
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .moments import dot
from .regressions import combine, new_table, regress


def prepare(cells: Sequence[Cell]) -> Kernel:
    """For a panel of the user's own, `present` [unit, date] tells where each unit has values."""
    (cell,) = cells
    dim, powers, lags = cell["dim"], cell.terms.powers, cell["lags"]
    present = (
        cell["present"] if "present" in cell.params else np.ones((cell["units"], cell["nobs"] + lags), bool)
    )
    patterns, lots = np.unique(present, axis=0, return_inverse=True)
    order, size = np.argsort(lots, kind="stable"), powers + dim + lags
    ends = np.append(0, np.bincount(lots).cumsum())
    with_residuals = patterns & (patterns.cumsum(axis=1) > lags)
    return Kernel(
        _cd,
        (dim, powers, lags, np.array(patterns, order="C"), np.array(with_residuals, order="C"), order, ends),
        Layout(present.shape[1], len(present) * dim, order=0),
        outputs=1,
        rows=[0],
        operations=present.size * (size * (size + 6) + 10 * len(patterns)),
        scratch=present.size + (size + 3) * present.shape[1],
    )


def smooth_from(params: Params) -> int:
    return int(20 + params["dim"])


@compiled
def _marked(marks: np.ndarray, others: np.ndarray, dates: np.ndarray) -> int:
    """List the dates that both mark, and count them."""
    count = 0
    for date in range(len(marks)):
        if marks[date] and others[date]:
            dates[count] = date
            count += 1
    return count


@compiled
def _fill_residuals(
    values: LaneArray, dim: int, powers: int, lags: int, dates: np.ndarray, units: np.ndarray, out: LaneArray
) -> None:
    """Regress y of each of the units on the powers of time, the other variables and its own lags."""
    rows, last, clock = len(dates) - lags, powers + dim + lags - 1, out.shape[1]
    table, errors = new_table(powers, dim + lags, rows), lane_array((rows,))
    moments, weights = lane_array((last + 1, last + 1)), lane_array((last + 1,))
    for unit in units:
        own = values[unit * dim * clock :]
        for t in range(rows):
            for variable in range(1, dim):
                table[powers + variable - 1, t] = own[variable * clock + dates[lags + t]]
            for lag in range(lags + 1):
                table[last - lag, t] = own[dates[lags + t - lag]]
        regress(table, moments, weights)
        combine(weights, table, errors)
        for t in range(rows):
            out[unit, dates[lags + t]] = errors[t]


@compiled
def _sum_standardised(residuals: LaneArray, units: np.ndarray, dates: np.ndarray, out: LaneArray) -> None:
    out[:] = constant(0)
    for unit in units:
        own, total, squares = residuals[unit], constant(0), constant(0)
        for date in dates:
            total += own[date]
            squares += own[date] * own[date]
        mean = total / len(dates)
        scale = 1.0 / sqrt(squares - total * mean)
        for t in range(len(dates)):
            out[t] += (own[dates[t]] - mean) * scale


@entry_point
def _cd(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    dim: int,
    powers: int,
    lags: int,
    patterns: np.ndarray,
    with_residuals: np.ndarray,
    order: np.ndarray,
    ends: np.ndarray,
) -> None:
    """The units of a lot stand in `order`, between two of the `ends`."""
    clock = patterns.shape[1]
    residuals, sums, dates = (
        lane_array((len(order), clock)),
        lane_array((2, clock)),
        np.empty(clock, np.int64),
    )
    for group in range(len(all_shocks)):
        total, pairs = constant(0), 0.0
        for lot in range(len(patterns)):
            units, count = order[ends[lot] : ends[lot + 1]], _marked(patterns[lot], patterns[lot], dates)
            _fill_residuals(as_lanes(all_shocks[group]), dim, powers, lags, dates[:count], units, residuals)
            for other in range(lot + 1):
                count = _marked(with_residuals[lot], with_residuals[other], dates)
                if count < LEAST_DATES:
                    continue
                _sum_standardised(residuals, units, dates[:count], sums[0])
                if other == lot:
                    total += math.sqrt(count) * (dot(sums[0], sums[0]) - len(units)) / 2
                    pairs += len(units) * (len(units) - 1) / 2
                else:
                    _sum_standardised(residuals, order[ends[other] : ends[other + 1]], dates[:count], sums[1])
                    total += math.sqrt(count) * dot(sums[0], sums[1])
                    pairs += len(units) * (ends[other + 1] - ends[other])
        as_lanes(all_out[group])[0] = total / math.sqrt(pairs)
