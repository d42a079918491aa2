"""The lag that each rule picks, on the rows that the longest lag leaves.

A regression on y[t−1] and p lagged differences spans the same space as an autoregression of order p + 1, or
p + period with seasonal differences. So one elimination through the lags of y gives every residual sum.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from critvals._spec.lag_rules import RULES

from ..engine.lanes import (
    LANES,
    LaneArray,
    Lanes,
    aligned_blocks,
    array_by_lane,
    as_lanes,
    compiled,
    constant,
    if_less,
    lane_array,
)
from ..engine.machine_code import entry_point
from .lag_moments import LagMoments, measure_lags, new_lag_moments
from .moments import dot, eliminate
from .own_terms import partial_out
from .rules import best_lag, last_significant
from .seasons import fill_seasonal_walk, remove_season_means

# A search gives the lag of each rule, and then the smallest sum of squares that it divided by or ended with.
_AIC, _BIC, _MAIC, _HQIC, _T_STAT = map(RULES.index, ("aic", "bic", "maic", "hqic", "t-stat"))
LEAST_SQUARES = len(RULES)


class LagSearch(NamedTuple):
    """A kernel module whose lags may be a rule offers ``lag_search(cell)``, which returns this."""

    # series_of(shocks[group, shock, lane], series[group, time, lane], *arguments)
    series_of: Callable[..., None]
    arguments: tuple[Any, ...]
    # The powers of time in the regression.
    terms: int = 0
    period: int = 1
    dummies: bool = False
    # Whether MAIC is wanted too.
    modified: bool = False
    # The fixed columns, from `basis_of`.
    basis: np.ndarray = np.empty((0, 0))

    def operations(self, nobs: int, most: int) -> float:
        span = most + self.period
        return nobs * (span + 10) * (1 + len(self.basis)) + span**3 / 3

    def run(self, shocks: np.ndarray, nobs: int, most: int, with_squares: bool = False) -> np.ndarray:
        """Return [group, output, lane] for lags up to `most`, which leave `nobs` rows.

        `with_squares` appends the residual sum of squares at each lag.
        """
        out = np.empty((len(shocks), LEAST_SQUARES + 1 + with_squares * (most + 1), LANES))
        length, basis = nobs + most + self.period, self.basis if len(self.basis) else None
        # A few groups at a time, so that the series stay in the cache.
        series = aligned_blocks(min(2**17 // (8 * LANES * length) + 4, len(shocks)), length)
        for start in range(0, len(shocks), len(series)):
            part = slice(start, start + len(series))
            self.series_of(shocks[part], series, *self.arguments)
            _search(series, out[part], most, self.terms, self.period, self.dummies, self.modified, basis)
        return out


@entry_point
def walk_of(all_shocks: np.ndarray, all_series: np.ndarray, period: int, leading_zeros: int) -> None:
    for group in range(len(all_shocks)):
        fill_seasonal_walk(as_lanes(all_shocks[group]), period, as_lanes(all_series[group])[leading_zeros:])


@entry_point
def _search(
    all_series: np.ndarray,
    all_out: np.ndarray,
    most: int,
    terms: int,
    period: int,
    dummies: bool,
    modified: bool,
    basis: np.ndarray | None,
) -> None:
    span, fixed = most + period, 0 if basis is None else len(basis)
    nobs, target = all_series.shape[1] - span, terms + span
    space, m, sums = (
        new_lag_moments(nobs, span, period),
        lane_array((target + 2, target + 2)),
        lane_array((target + 1, period)),
    )
    fits = array_by_lane((2, most + 1))
    squares, slopes = as_lanes(fits)[0], as_lanes(fits)[1]
    for group in range(len(all_out)):
        out = as_lanes(all_out[group])
        measure_lags(as_lanes(all_series[group]), nobs, space)
        _fill_moments(space, terms, m)
        if basis is not None:
            _remove_fixed(as_lanes(all_series[group]), space, terms, basis, m)
        if dummies:
            _remove_dummies(space, terms, nobs, sums, m)
        least = level_squares = constant(np.inf)
        # The dummies take the place of the constant.
        for pivot in range(dummies, target):
            least = _smaller(m[pivot, pivot], least)
            if pivot == terms:
                level_squares = m[pivot, pivot]
            eliminate(m, pivot, target + 2)
            lag = pivot + 1 - terms - period
            if lag >= 0:
                squares[lag], slopes[lag] = m[target, target], 0.0 - m[target, target + 1]
        out[LEAST_SQUARES] = _smaller(m[target, target], least)
        out[_AIC], out[_BIC] = best_lag(squares, 2 / nobs), best_lag(squares, math.log(nobs) / nobs)
        out[_HQIC] = best_lag(squares, 2 * math.log(math.log(nobs)) / nobs)
        out[_T_STAT] = last_significant(squares, nobs - terms - period - dummies * (period - 1) - fixed)
        for lag in range(len(out) - LEAST_SQUARES - 1):
            out[LEAST_SQUARES + 1 + lag] = squares[lag]
        if modified:
            for lag in range(most + 1):
                # Ng and Perron's τ/nobs, where γ is the sum of the slopes less 1.
                slopes[lag] = (slopes[lag] - 1.0) * (slopes[lag] - 1.0) * level_squares / squares[lag]
                for lane in range(LANES):
                    fits[0, lag, lane] *= math.exp(2 * fits[1, lag, lane])
            out[_MAIC] = best_lag(squares, 2 / nobs)


@compiled
def _smaller(a: Lanes, b: Lanes) -> Lanes:
    """Return 0 if either is NaN."""
    return if_less(a, b, a, if_less(-np.inf, a + b, b, 0.0))


@compiled
def _remove_fixed(y: LaneArray, space: LagMoments, terms: int, basis: np.ndarray, m: LaneArray) -> None:
    span = len(space.products) - 1
    products = lane_array((terms + span + 1,))
    for column in basis:
        for power in range(terms):
            products[power] = dot(column, space.powers[power])
        for lag in range(1, span + 1):
            products[terms + lag - 1] = dot(column, y[span - lag :])
        products[terms + span] = dot(column, y[span:])
        partial_out(products, m)


@compiled
def _fill_moments(space: LagMoments, terms: int, m: LaneArray) -> None:
    """The variables are the powers of time, y's lags, y, and a pseudo-variable that ends as −Σ slopes."""
    span = len(space.products) - 1
    target = terms + span
    for power in range(terms):
        for other in range(power, terms):
            m[power, other] = space.of_time[power, other]
        for lag in range(1, span + 1):
            m[power, terms + lag - 1] = space.with_powers[lag, power]
        m[power, target], m[power, target + 1] = space.with_powers[0, power], constant(0)
    for lag in range(1, span + 1):
        row = m[terms + lag - 1]
        for other in range(lag, span + 1):
            row[terms + other - 1] = space.products[lag, other]
        row[target], row[target + 1] = space.products[0, lag], constant(1)
    m[target, target] = space.products[0, 0]
    m[target, target + 1] = m[target + 1, target + 1] = constant(0)


@compiled
def _remove_dummies(space: LagMoments, terms: int, nobs: int, sums: LaneArray, m: LaneArray) -> None:
    span = len(space.products) - 1
    for season in range(sums.shape[1]):
        for power in range(terms):
            sums[power, season] = space.time_sums[power, season]
        for lag in range(1, span + 1):
            sums[terms + lag - 1, season] = space.lag_sums[lag, season]
        sums[terms + span, season] = space.lag_sums[0, season]
    remove_season_means(sums, nobs, m)
