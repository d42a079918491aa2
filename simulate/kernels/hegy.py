"""The HEGY statistics for many lags and deterministic terms from one seasonal walk.

The filters are orthogonal combinations of y[t−1] … y[t−s], so the regression runs on those lags instead.
A filter's slope is then proportional to w′β. Each w joins the moment matrix as a pseudo-variable whose
product with y[t−i] is w(i) and with all else 0: elimination leaves −w′β as its product with the seasonal
difference, and −w′(X′X)⁻¹w as its own square.
"""

from collections.abc import Sequence

import numpy as np

from ..engine.cells import Cell
from ..engine.kernel import Kernel, distinct, shared
from ..engine.lanes import LaneArray, Lanes, as_lanes, compiled, constant, inlined, lane_array, sqrt
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from . import dickey_hasza_fuller
from .lag_moments import LagMoments, measure_lags, new_lag_moments
from .lag_search import LagSearch, walk_of
from .moments import eliminate
from .seasons import fill_seasonal_walk, remove_season_means
from .walks import POWERS

# The moment matrix holds the lagged seasonal differences, the lags of y, this border, then the filters.
_ZERO_FILTER, _CHANGE, _BORDER = range(POWERS, POWERS + 3)
# The outputs of one regression: these two, then a cosine's t, a sine's t and their F for each harmonic.
_F_SEASONAL, _F_ALL, _FIRST_HARMONIC = range(3)
_IN_HARMONIC = {"hegy-t-zero": 0, "hegy-t-nyquist": 0, "hegy-t-cos": 0, "hegy-t-sin": 1, "hegy-f-pair": 2}
_JOINT = {"hegy-f-seasonal": _F_SEASONAL, "hegy-f-all": _F_ALL}

smooth_from = dickey_hasza_fuller.smooth_from


def _harmonic(cell: Cell) -> int:
    return int(cell.get("harmonic", cell["period"] // 2 if cell.name == "hegy-t-nyquist" else 0))


def prepare(cells: Sequence[Cell]) -> Kernel:
    nobs, period = shared("nobs and period", ((cell["nobs"], cell["period"]) for cell in cells))
    lags, dummies = distinct(cell["lags"] for cell in cells), distinct(cell["dummies"] for cell in cells)
    most_terms = max(cell.terms.powers for cell in cells)
    harmonics = distinct(_harmonic(cell) for cell in cells)
    angles = 2 * np.pi / period * np.outer(harmonics, np.arange(1, period + 1))
    weights = np.stack([np.cos(angles), -np.sin(angles)], axis=1).reshape(-1, period)
    size, span = lags + period + _BORDER + len(weights), int(lags[-1]) + period
    return Kernel.on_grid(
        _hegy,
        (nobs, lags, dummies, most_terms, weights),
        layout=Layout(nobs + span, period=period),
        shape=(len(lags), len(dummies), most_terms + 1, _FIRST_HARMONIC + 3 * len(harmonics)),
        places=[
            (
                lags.searchsorted(cell["lags"]),
                dummies.searchsorted(cell["dummies"]),
                cell.terms.powers,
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


def lag_search(cell: Cell) -> LagSearch:
    return LagSearch(walk_of, (cell["period"], 0), cell.terms.powers, cell["period"], cell["dummies"])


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
    space, sums = new_lag_moments(nobs, span, period), lane_array((span + _BORDER, period))
    # Without and with dummies.
    moments, restricted = lane_array((2, size, size)), lane_array((_BORDER, _BORDER))
    outputs = all_out.shape[1] // (len(lags) * len(dummies))
    for group in range(len(all_shocks)):
        out = as_lanes(all_out[group])
        fill_seasonal_walk(as_lanes(all_shocks[group]), period, y)
        for place, lag in enumerate(lags):
            # Every lag starts at the start of the walk, so fewer lags leave its end unused.
            measure_lags(y[: nobs + lag + period], nobs, space)
            _fill_moments(lag, period, space, moments[0])
            if dummies[-1]:
                _remove_dummies(lag, nobs, space, sums, moments)
            for offset, seasonal in enumerate(dummies):
                results = out[(place * len(dummies) + offset) * outputs :][:outputs]
                _test(moments[seasonal], restricted, nobs, lag, seasonal, most_terms, weights, results)


@inlined
def _product(products: LaneArray, i: int, j: int) -> Lanes:
    return products[min(i, j), max(i, j)]


@inlined
def _with_difference(products: LaneArray, i: int, j: int, period: int) -> Lanes:
    """Return Σ y[t−i]·(y[t−j] − y[t−j−period])."""
    return _product(products, i, j) - _product(products, i, j + period)


@compiled
def _fill_moments(lags: int, period: int, space: LagMoments, m: LaneArray) -> None:
    """Fill in all moments but those of the filters, which `_test` fills in."""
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
            m[border + i, border + j] = space.of_time[i, j]


@compiled
def _remove_dummies(lags: int, nobs: int, space: LagMoments, sums: LaneArray, moments: LaneArray) -> None:
    """Fill moments[1] from moments[0], by way of the sums by season of the regression's variables."""
    period = sums.shape[1]
    border, of_lag = lags + period, space.lag_sums
    for season in range(period):
        for i in range(1, lags + 1):
            sums[i - 1, season] = of_lag[i, season] - of_lag[i + period, season]
        for i in range(1, period + 1):
            sums[lags + i - 1, season] = of_lag[i, season]
        for power in range(POWERS):
            sums[border + power, season] = space.time_sums[power, season]
        sums[border + _CHANGE, season] = of_lag[0, season] - of_lag[period, season]
    for i in range(border + _BORDER):
        for j in range(i, border + _BORDER):
            moments[1, i, j] = moments[0, i, j]
    remove_season_means(sums[: border + _BORDER], nobs, moments[1])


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
        _eliminate_with_filters(m, pivot, border + _BORDER, size)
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
            _eliminate_with_filters(m, border + terms, border + _BORDER, size)
            eliminate(restricted, terms, _BORDER)


@inlined
def _eliminate_with_filters(m: LaneArray, pivot: int, first_filter: int, size: int) -> None:
    """Do as `eliminate` does, without the products of two harmonics' filters, which no statistic needs."""
    row = m[pivot, :size]
    inverse = 1.0 / row[pivot]
    for i in range(pivot + 1, size):
        stop = size if i < first_filter else i + 2 - (i - first_filter) % 2
        slope = row[i] * inverse
        source, target = row[i:], m[i, i:stop]
        for j in range(len(target)):
            target[j] -= slope * source[j]


@inlined
def _keep_restricted(m: LaneArray, lags: int, border: int, restricted: LaneArray) -> None:
    """Keep the border before the lags of y are eliminated, with the moments of their sum, the zero filter."""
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
