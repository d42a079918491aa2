"""The Dickey-Fuller regression of one unit of a panel, alone or beside the cross-section mean.

In levels, the regression with p lags has the series' first p + 1 lags, so one elimination passes through
every p. γ + 1 is then the sum of the slopes on y. A pseudo-variable whose product with each lag of y is 1
leaves minus that sum as its product with y, and minus the sum's variance factor as its own square.

The variables are numbered lag·width + series, where series 0 is the unit and series 1 the mean.
"""

from typing import NamedTuple

from critvals._numerics.lag_choice import penalty
from critvals._spec.parameters import Params

from ..engine.lanes import LaneArray, Lanes, compiled, constant, if_less, inlined, lane_array, largest
from .moments import dot, eliminate, four_dots
from .rules import best_lag, last_significant

# The constant and time come before the variables among the moments, and after the regressors in a fit.
_POWERS = 2
_TARGET, _SUM, _BORDER = 2, 3, 4


class Space(NamedTuple):
    # [series, time]
    walks: LaneArray
    powers: LaneArray
    # [series, series, lag]: each series' products with the lags of each.
    products: LaneArray
    moments: LaneArray
    work: LaneArray
    border: LaneArray
    # [powers of time, lag]: the slope on the level, the level's squares net of all else, and the residuals'.
    gammas: LaneArray
    levels: LaneArray
    squares: LaneArray


def penalty_of(params: Params, width: int) -> float:
    """Return what each lag adds to the logarithm of the residual squares. 0 stands for the t rule."""
    return (
        0.0
        if params["lags"] == "t-stat"
        else width * penalty(params["lags"], params["nobs"]) / params["nobs"]
    )


def operations(nobs: int, most: int, width: int, searches: bool) -> float:
    variables = width * (most + 2)
    eliminations = (variables + _BORDER) ** 3 / 6 + 150 * (most + 1)
    return nobs * (variables * (width + 1) / 2 + 4) + eliminations * (1 + searches * (1 + most / 5))


@compiled
def new_space(nobs: int, most: int, width: int) -> Space:
    variables = width * (most + 2)
    powers = lane_array((_POWERS, nobs))
    for t in range(nobs):
        powers[0, t], powers[1, t] = constant(1), constant(t - (nobs - 1) / 2)
    return Space(
        lane_array((width, nobs + most + 1)),
        powers,
        lane_array((width, width, most + 2)),
        lane_array((_POWERS + variables, _POWERS + variables)),
        lane_array((variables + _BORDER, variables + _BORDER)),
        lane_array((_BORDER, _BORDER)),
        lane_array((_POWERS + 1, most + 1)),
        lane_array((_POWERS + 1, most + 1)),
        lane_array((_POWERS + 1, most + 1)),
    )


@compiled
def set_walk(space: Space, series: int, steps: LaneArray) -> None:
    """The mean must be set before the units."""
    walks, level = space.walks, constant(0)
    walk = walks[series]
    for t in range(len(walk)):
        level += steps[t]
        walk[t] = level
    for other in range(series, len(walks)):
        _products_with_lags(walk, walks[other], space.products[series, other])
        if other != series:
            _products_with_lags(walks[other], walk, space.products[other, series])


@compiled
def _products_with_lags(a: LaneArray, b: LaneArray, out: LaneArray) -> None:
    span, in_fours = len(out) - 1, len(out) // 4 * 4
    now = a[span:]
    for lag in range(0, in_fours, 4):
        at = span - lag
        out[lag], out[lag + 1], out[lag + 2], out[lag + 3] = four_dots(
            now, b[at:], b[at - 1 :], b[at - 2 :], b[at - 3 :]
        )
    for lag in range(in_fours, len(out)):
        out[lag] = dot(now, b[span - lag :])


@inlined
def _fill_moments(space: Space) -> None:
    """Sum over the rows that the longest lag leaves. One more lag trades the last row for an earlier one."""
    walks, m = space.walks, space.moments
    (width, length), nobs = walks.shape, space.powers.shape[1]
    span, last_time = length - nobs, (nobs - 1) / 2
    m[0, 0], m[0, 1], m[1, 1] = constant(nobs), constant(0), constant(nobs * (nobs**2.0 - 1) / 12)
    for series in range(width):
        i = _POWERS + series
        m[0, i], m[1, i] = (
            dot(space.powers[0], walks[series, span:]),
            dot(space.powers[1], walks[series, span:]),
        )
        for lag in range(span + 1):
            for other in range(width):
                m[i, _POWERS + lag * width + other] = space.products[series, other, lag]
    for lag in range(1, span + 1):
        for series in range(width):
            i = _POWERS + lag * width + series
            entering, leaving = walks[series, span - lag], walks[series, length - lag]
            m[0, i] = m[0, i - width] + entering - leaving
            m[1, i] = m[1, i - width] + m[0, i - width] - last_time * entering - (last_time + 1) * leaving
            for later in range(lag, span + 1):
                for other in range(series if later == lag else 0, width):
                    j = _POWERS + later * width + other
                    traded = entering * walks[other, span - later] - leaving * walks[other, length - later]
                    m[i, j] = m[i - width, j - width] + traded


@inlined
def _add_row(space: Space, lags: int) -> None:
    """Add the first row of the regression with so many lags, which one more lag would lose."""
    walks, m, row = space.walks, space.moments, space.work[0]
    width, size = len(walks), _POWERS + len(walks) * (lags + 2)
    row[0], row[1] = constant(1), space.powers[1, 0] - (space.squares.shape[1] - 1 - lags)
    for lag in range(lags + 2):
        for series in range(width):
            row[_POWERS + lag * width + series] = walks[series, lags + 1 - lag]
    for i in range(size):
        for j in range(i, size):
            m[i, j] += row[i] * row[j]


@compiled
def _fit(space: Space, least: int, most: int) -> None:
    """Fit the regressions with `least` to `most` lags, on the rows of the moments."""
    m, work, border, width = space.moments, space.work, space.border, len(space.walks)
    count = width * (most + 2) - 1
    for i in range(count):
        source, row = m[_POWERS + 1 + i], work[i]
        for j in range(i, count):
            row[j] = source[_POWERS + 1 + j]
        for j in range(_SUM):
            row[count + j] = m[j, _POWERS + 1 + i]
        row[count + _SUM] = constant((i + 1) % width == 0)
    for i in range(_BORDER):
        for j in range(i, _BORDER):
            work[count + i, count + j] = m[i, j] if j < _SUM else constant(0)
    done = 0
    for lags in range(least, most + 1):
        for pivot in range(done, width * (lags + 2) - 1):
            eliminate(work, pivot, count + _BORDER)
            done += 1
        for i in range(_BORDER):
            for j in range(i, _BORDER):
                border[i, j] = work[count + i, count + j]
        for powers in range(_POWERS + 1):
            space.gammas[powers, lags] = -1.0 - border[_TARGET, _SUM]
            space.levels[powers, lags] = -1.0 / border[_SUM, _SUM]
            space.squares[powers, lags] = border[_TARGET, _TARGET]
            if powers < _POWERS:
                eliminate(border, powers, _BORDER)


@compiled
def fit_from(space: Space, least: int) -> None:
    """Fit every regression with `least` lags or more, on the rows that the longest leaves."""
    _fill_moments(space)
    _fit(space, least, space.squares.shape[1] - 1)


@compiled
def fit_by_rule(space: Space, powers: int, penalty: float) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Return the lags that the rule picks, and the three results on all the rows that they leave."""
    fit_from(space, 0)
    squares, most = space.squares[powers], space.squares.shape[1] - 1
    free = space.powers.shape[1] - powers - 1
    chosen = best_lag(squares, penalty) if penalty else last_significant(squares, free)
    gamma, level, residual = space.gammas[powers, most], space.levels[powers, most], squares[most]
    for lags in range(most - 1, -1, -1):
        _add_row(space, lags)
        if lags <= largest(chosen):
            _fit(space, lags, lags)
            gamma = if_less(lags, chosen, gamma, space.gammas[powers, lags])
            level = if_less(lags, chosen, level, space.levels[powers, lags])
            residual = if_less(lags, chosen, residual, squares[lags])
    return chosen, gamma, level, residual
