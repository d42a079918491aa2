"""The lags of a vector autoregression that each criterion picks, on the rows that the longest lag leaves.

One elimination through the lagged differences passes through the residual products of every order.
"""

import math
from typing import NamedTuple

import numpy as np

from critvals._numerics.lag_choice import penalty
from critvals._spec.lag_rules import RULES

from ..engine.lanes import LANES, LaneArray, Lanes, as_lanes, compiled, constant, if_less, lane_array
from ..engine.machine_code import entry_point
from .moments import eliminate
from .paths import Path, change_row, fill_fixed, fill_moments, gather, new_workspace


class VarSearch(NamedTuple):
    """This is for a system what `LagSearch` is for one series."""

    path: Path
    # The rows of the moment matrix that every order has, but for today's changes of the first `exog` series.
    base: np.ndarray
    exog: int
    basis: np.ndarray

    def operations(self, nobs: int, most: int) -> float:
        return self.path.operations + self.path.size**3 / 3

    def run(self, shocks: np.ndarray, nobs: int, most: int) -> np.ndarray:
        """Return the chosen lags as [group, rule, lane]."""
        out, slopes = (
            np.empty((len(shocks), len(RULES), LANES)),
            self.path.variables * (self.path.variables - self.exog),
        )
        _search(shocks, out, *self, np.array([penalty(rule, nobs) * slopes / nobs for rule in RULES]))
        return out


@entry_point
def _search(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    path: Path,
    base: np.ndarray,
    exog: int,
    basis: np.ndarray,
    penalties: np.ndarray,
) -> None:
    today, past, end = change_row(path, 0, 0), change_row(path, 0, 1), change_row(path, 0, path.lags + 1)
    rows = np.concatenate(
        (base, np.arange(today, today + exog), np.arange(past, end), np.arange(today + exog, past))
    )
    equations, (panel, moments) = path.variables - exog, new_workspace(path)
    m, residual, least = (
        lane_array((len(rows), len(rows))),
        lane_array((equations, equations)),
        lane_array(penalties.shape),
    )
    fill_fixed(basis, path, panel)
    for group in range(len(all_shocks)):
        best, pivot = as_lanes(all_out[group]), 0
        fill_moments(as_lanes(all_shocks[group]), path, panel, moments)
        gather(moments, rows, m)
        best[:], least[:] = constant(0), constant(np.inf)
        for lag in range(path.lags + 1):
            while pivot < len(base) + exog + lag * path.variables:
                eliminate(m, pivot, len(rows))
                pivot += 1
            determinant = _determinant_of_last(m, path.rows, residual)
            for rule in range(len(penalties)):
                score = determinant * math.exp(penalties[rule] * lag)
                best[rule] = if_less(score, least[rule], lag, best[rule])
                least[rule] = if_less(score, least[rule], score, least[rule])


@compiled
def _determinant_of_last(m: LaneArray, rows: int, work: LaneArray) -> Lanes:
    """Return the determinant of the covariance of the last `len(work)` variables."""
    size, first, product = len(work), len(m) - len(work), constant(1)
    for i in range(size):
        for j in range(i, size):
            work[i, j] = m[first + i, first + j] * (1 / rows)
    for pivot in range(size):
        product *= work[pivot, pivot]
        eliminate(work, pivot, size)
    return product
