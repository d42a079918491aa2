"""The HEGY statistics for many lags and deterministic terms from one seasonal walk.

The filters are orthogonal combinations of y[t−1] … y[t−s], so the regression runs on those lags instead.
A filter's slope is then proportional to w′β. Each w joins the moment matrix as a pseudo-variable whose
product with y[t−i] is w(i) and with all else 0: elimination leaves −w′β as its product with the seasonal
difference, and −w′(X′X)⁻¹w as its own square.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from critvals._catalog.parameters import TREND_TERMS

from ..cells import Cell
from ..lanes import LaneArray, Lanes, as_lanes, compiled, constant, entry_point, inlined, lane_array, sqrt
from . import Kernel, dickey_hasza_fuller, distinct, shared
from .moments import dot, eliminate, lagged_products
from .seasons import fill_seasonal_walk, remove_season_means, sum_by_season
from .walks import POWERS, fill_powers

# The moment matrix holds the lagged seasonal differences, the lags of y, this border, then the filters.
_ZERO_FILTER, _CHANGE, _BORDER = range(POWERS, POWERS + 3)
# The outputs of one regression: these two, then a cosine's t, a sine's t and their F for each harmonic.
_F_SEASONAL, _F_ALL, _FIRST_HARMONIC = range(3)
_IN_HARMONIC = {"hegy-t-zero": 0, "hegy-t-nyquist": 0, "hegy-t-cos": 0, "hegy-t-sin": 1, "hegy-f-pair": 2}
_JOINT = {"hegy-f-seasonal": _F_SEASONAL, "hegy-f-all": _F_ALL}

smooth_from = dickey_hasza_fuller.smooth_from


class _Workspace(NamedTuple):
    powers: LaneArray
    # Among y[t], y[t−1], …: their products with each other and the powers of time, and their sums by season.
    products: LaneArray
    with_powers: LaneArray
    lag_sums: LaneArray
    # The same sums for the regression's variables.
    sums: LaneArray
    # Without and with dummies.
    moments: LaneArray
    restricted: LaneArray


def _harmonic(cell: Cell) -> int:
    return int(cell.get("harmonic", cell["period"] // 2 if cell.name == "hegy-t-nyquist" else 0))


def prepare(cells: Sequence[Cell]) -> Kernel:
    nobs, period = shared("nobs and period", ((cell["nobs"], cell["period"]) for cell in cells))
    lags, dummies = distinct(cell["lags"] for cell in cells), distinct(cell["dummies"] for cell in cells)
    most_terms = max(TREND_TERMS[cell["trend"]] for cell in cells)
    harmonics = distinct(_harmonic(cell) for cell in cells)
    angles = 2 * np.pi / period * np.outer(harmonics, np.arange(1, period + 1))
    weights = np.stack([np.cos(angles), -np.sin(angles)], axis=1).reshape(-1, period)
    size, span = lags + period + _BORDER + len(weights), int(lags[-1]) + period
    return Kernel.on_grid(
        _hegy,
        (nobs, lags, dummies, most_terms, weights),
        shocks=nobs + span,
        shape=(len(lags), len(dummies), most_terms + 1, _FIRST_HARMONIC + 3 * len(harmonics)),
        places=[
            (
                lags.searchsorted(cell["lags"]),
                dummies.searchsorted(cell["dummies"]),
                TREND_TERMS[cell["trend"]],
                _JOINT[cell.name]
                if cell.name in _JOINT
                else _FIRST_HARMONIC + 3 * harmonics.searchsorted(_harmonic(cell)) + _IN_HARMONIC[cell.name],
            )
            for cell in cells
        ],
        operations=float(
            np.sum(nobs * (lags + period + 6.0) + size**2.0 * (period + len(dummies) * size / 3))
        ),
        scratch=(POWERS + 1) * nobs + 5 * int(size[-1]) ** 2,
    )


@entry_point
def _hegy(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    nobs: int,
    lags: np.ndarray,
    dummies: np.ndarray,
    most_terms: int,
    weights: np.ndarray,
) -> None:
    period = weights.shape[1]
    span = lags[-1] + period
    size = span + _BORDER + len(weights)
    y = lane_array((nobs + span,))
    space = _Workspace(
        lane_array((POWERS, nobs)),
        lane_array((span + 1, span + 1)),
        lane_array((span + 1, POWERS)),
        lane_array((span + 1, period)),
        lane_array((span + _BORDER, period)),
        lane_array((2, size, size)),
        lane_array((_BORDER, _BORDER)),
    )
    fill_powers(space.powers)
    of_time, time_sums = lane_array((POWERS, POWERS)), lane_array((POWERS, period))
    for i in range(POWERS):
        sum_by_season(space.powers[i], time_sums[i])
        for j in range(POWERS):
            of_time[i, j] = dot(space.powers[i], space.powers[j])
    outputs = all_out.shape[1] // (len(lags) * len(dummies))
    for group in range(len(all_shocks)):
        out = as_lanes(all_out[group])
        fill_seasonal_walk(as_lanes(all_shocks[group]), period, y)
        for place, lag in enumerate(lags):
            # Every lag starts at the start of the walk, so fewer lags leave its end unused.
            _measure_lags(y[: nobs + lag + period], nobs, space)
            _fill_moments(lag, period, of_time, space, space.moments[0])
            if dummies[-1]:
                _remove_dummies(lag, nobs, time_sums, space)
            for offset, seasonal in enumerate(dummies):
                results = out[(place * len(dummies) + offset) * outputs :][:outputs]
                _test(
                    space.moments[seasonal],
                    space.restricted,
                    nobs,
                    lag,
                    seasonal,
                    most_terms,
                    weights,
                    results,
                )


@compiled
def _measure_lags(y: LaneArray, nobs: int, space: _Workspace) -> None:
    span, period = len(y) - nobs, space.lag_sums.shape[1]
    now, products, with_powers, sums = y[span:], space.products, space.with_powers, space.lag_sums
    products[0, 0] = dot(now, now)
    lagged_products(y, span, len(y), span, products)
    sum_by_season(now, sums[0])
    for power in range(POWERS):
        with_powers[0, power] = dot(space.powers[power], now)
    step, first_time = 1 / nobs, space.powers[1, 0]
    for lag in range(1, span + 1):
        # One more lag trades the last value for an earlier one, and moves each a row later.
        entering, leaving = y[span - lag], y[len(y) - lag]
        past_end = step - first_time
        total, linear, quadratic = with_powers[lag - 1, 0], with_powers[lag - 1, 1], with_powers[lag - 1, 2]
        with_powers[lag, 0] = total + entering - leaving
        with_powers[lag, 1] = linear + step * total + first_time * entering - past_end * leaving
        with_powers[lag, 2] = (
            quadratic
            + step * (2.0 * linear + step * total)
            + first_time * first_time * entering
            - past_end * past_end * leaving
        )
        for season in range(period):
            sums[lag, season] = sums[lag - 1, season - 1]
        sums[lag, 0] += entering
        sums[lag, nobs % period] -= leaving


@inlined
def _product(products: LaneArray, i: int, j: int) -> Lanes:
    return products[min(i, j), max(i, j)]


@inlined
def _with_difference(products: LaneArray, i: int, j: int, period: int) -> Lanes:
    """Σ y[t−i]·(y[t−j] − y[t−j−period])."""
    return _product(products, i, j) - _product(products, i, j + period)


@compiled
def _fill_moments(lags: int, period: int, of_time: LaneArray, space: _Workspace, m: LaneArray) -> None:
    """All moments but those of the filters, which `_test` fills in."""
    products, with_powers = space.products, space.with_powers
    border = lags + period
    change = border + _CHANGE
    for i in range(lags + 1):
        # The difference at lag 0 is the regression's left-hand side, and stands last.
        row = i - 1 if i else change
        for j in range(i, lags + 1):
            both = _with_difference(products, i, j, period) - _with_difference(
                products, i + period, j, period
            )
            column = j - 1 if j else change
            m[min(row, column), max(row, column)] = both
        for j in range(1, period + 1):
            m[min(row, lags + j - 1), max(row, lags + j - 1)] = _with_difference(products, j, i, period)
        for power in range(POWERS):
            m[min(row, border + power), max(row, border + power)] = (
                with_powers[i, power] - with_powers[i + period, power]
            )
    for i in range(1, period + 1):
        for j in range(i, period + 1):
            m[lags + i - 1, lags + j - 1] = products[i, j]
        for power in range(POWERS):
            m[lags + i - 1, border + power] = with_powers[i, power]
    for i in range(POWERS):
        for j in range(i, POWERS):
            m[border + i, border + j] = of_time[i, j]


@compiled
def _remove_dummies(lags: int, nobs: int, time_sums: LaneArray, space: _Workspace) -> None:
    period = time_sums.shape[1]
    border, of_lag, sums = lags + period, space.lag_sums, space.sums
    for season in range(period):
        for i in range(1, lags + 1):
            sums[i - 1, season] = of_lag[i, season] - of_lag[i + period, season]
        for i in range(1, period + 1):
            sums[lags + i - 1, season] = of_lag[i, season]
        for power in range(POWERS):
            sums[border + power, season] = time_sums[power, season]
        sums[border + _CHANGE, season] = of_lag[0, season] - of_lag[period, season]
    for i in range(border + _BORDER):
        for j in range(i, border + _BORDER):
            space.moments[1, i, j] = space.moments[0, i, j]
    remove_season_means(sums[: border + _BORDER], nobs, space.moments[1])


@compiled
def _test(
    m: LaneArray,
    restricted: LaneArray,
    nobs: int,
    lags: int,
    dummies: int,
    most_terms: int,
    weights: np.ndarray,
    out: LaneArray,
) -> None:
    """Write the outputs for each number of deterministic terms up to `most_terms`."""
    period = weights.shape[1]
    border = lags + period
    size = border + _BORDER + len(weights)
    for pivot in range(lags):
        eliminate(m, pivot, border + _BORDER)
    _keep_restricted(m, lags, border, restricted)
    for i in range(lags, size):
        for j in range(max(i, border + _BORDER), size):
            m[i, j] = constant(weights[j - border - _BORDER, i - lags] if i < border else 0.0)
    for pivot in range(lags, border):
        eliminate(m, pivot, size)
    outputs = len(out) // (most_terms + 1)
    # The dummies take the place of the constant.
    for terms in range(dummies, most_terms + 1):
        free = nobs - lags - period - terms - dummies * (period - 1)
        _write_statistics(
            m[border + _CHANGE :, border + _CHANGE :],
            restricted,
            period,
            free,
            out[terms * outputs :][:outputs],
        )
        if terms < most_terms:
            eliminate(m, border + terms, size)
            eliminate(restricted, terms, _BORDER)


@inlined
def _keep_restricted(m: LaneArray, lags: int, border: int, restricted: LaneArray) -> None:
    """The border before the lags of y are eliminated, with the moments of their sum, the zero filter."""
    for i in range(_BORDER):
        for j in range(i, _BORDER):
            restricted[i, j] = m[border + i, border + j]
    for other in range(_BORDER):
        total = constant(0)
        for i in range(lags, border):
            if other == _ZERO_FILTER:
                total -= m[i, i]
                for j in range(i, border):
                    total += 2.0 * m[i, j]
            else:
                total += m[i, border + other]
        restricted[min(other, _ZERO_FILTER), max(other, _ZERO_FILTER)] = total


@inlined
def _write_statistics(m: LaneArray, restricted: LaneArray, period: int, free: int, out: LaneArray) -> None:
    """`m` starts at the seasonal difference, and goes on with each harmonic's cosine and sine."""
    precision = free / m[0, 0]
    without_filters = restricted[_CHANGE, _CHANGE]
    zero_alone = restricted[_ZERO_FILTER, _CHANGE]
    with_zero_filter = without_filters - zero_alone * zero_alone / restricted[_ZERO_FILTER, _ZERO_FILTER]
    out[_F_ALL] = (without_filters - m[0, 0]) * precision * (1 / period)
    out[_F_SEASONAL] = (with_zero_filter - m[0, 0]) * precision * (1 / (period - 1))
    for harmonic in range((len(out) - _FIRST_HARMONIC) // 3):
        cos, sin, results = 1 + 2 * harmonic, 2 + 2 * harmonic, out[_FIRST_HARMONIC + 3 * harmonic :]
        a, b = 0.0 - m[0, cos], 0.0 - m[0, sin]
        aa, ab, bb = 0.0 - m[cos, cos], 0.0 - m[cos, sin], 0.0 - m[sin, sin]
        results[0], results[1] = a * sqrt(precision / aa), b * sqrt(precision / bb)
        results[2] = precision * (a * a * bb - 2.0 * a * b * ab + b * b * aa) / (2.0 * (aa * bb - ab * ab))
