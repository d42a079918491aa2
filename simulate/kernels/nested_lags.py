"""The moment matrix of a path with many lags, and from it the moments net of each number of lags.

It equals what paths.fill_moments gives, at a cost that is linear in the lags: moving two variables one
step back only trades the last row of their product for an earlier one.
"""

from typing import NamedTuple

import numpy as np

from ..engine.lanes import LaneArray, compiled, constant, inlined, lane_array
from .moments import dot, four_dots
from .paths import Path, change_row, level_row
from .walks import POWERS, fill_powers


class Series(NamedTuple):
    # Over the rows.
    powers: LaneArray
    # [variable, time], over the whole length. The changes come after `_SPARE` zeros.
    levels: LaneArray
    changes: LaneArray


# These let every pass over the lags take four.
_SPARE = 3


def operations(path: Path) -> float:
    return path.rows * path.variables * (path.variables * (path.lags + 4) + 10) + 2 * path.size**2


def scratch(path: Path) -> int:
    return (POWERS + 2 * path.variables) * (path.rows + path.lags) + 2 * path.size**2


@compiled
def new_series(path: Path) -> Series:
    length = path.rows + path.lags + 1
    powers = lane_array((POWERS, path.rows))
    fill_powers(powers)
    return Series(powers, lane_array((path.variables, length)), lane_array((path.variables, _SPARE + length)))


@compiled
def fill_series(shocks: LaneArray, path: Path, series: Series) -> None:
    length = series.levels.shape[1]
    for variable in range(path.variables):
        steps, levels, changes = (
            shocks[variable * length :],
            series.levels[variable],
            series.changes[variable],
        )
        value = constant(0)
        for t in range(length):
            changes[_SPARE + t] = steps[t] if variable < path.walks else steps[t] - value
            value = levels[t] = value + steps[t] if variable < path.walks else steps[t]


@inlined
def change_at(series: Series, variable: int, first: int) -> LaneArray:
    """Return the changes from the time `first` on."""
    return series.changes[variable, _SPARE + first :]


@inlined
def _entry(i: int, j: int) -> tuple[int, int]:
    return min(i, j), max(i, j)


@compiled
def fill_lagged_moments(path: Path, series: Series, m: LaneArray) -> None:
    _fill_unlagged(path, series, m)
    n, first = path.rows, path.lags + 1
    for i in range(1, first):
        for a in range(path.variables):
            own, row = change_at(series, a, first - i), change_row(path, a, i)
            for j in range(i, first):
                for b in range(a if i == j else 0, path.variables):
                    other = change_at(series, b, first - j)
                    later = m[row - path.variables, change_row(path, b, j - 1)]
                    m[row, change_row(path, b, j)] = later + own[0] * other[0] - own[n] * other[n]
    for b in range(path.variables):
        for j in range(1, first):
            other, column = change_at(series, b, first - j), change_row(path, b, j)
            _move_powers(other, n, column - path.variables, column, m)
            for a in range(path.variables):
                # A level is the one before it, plus the change at lag 1.
                before, row = series.levels[a, first - 2 :], level_row(path, a)
                moved = m[row, column - path.variables] + before[0] * other[0] - before[n] * other[n]
                m[row, column] = moved + m[_entry(change_row(path, a, 1), column)]


@compiled
def _fill_unlagged(path: Path, series: Series, m: LaneArray) -> None:
    """These products take a pass over the rows: all among time, levels and Δy, and Δy's with its lags."""
    first, (ones, time, square) = path.lags + 1, (series.powers[0], series.powers[1], series.powers[2])
    m[0, 0], m[0, 1], m[0, 2], _ = four_dots(ones, ones, time, square, ones)
    m[1, 1], m[1, 2], m[2, 2] = m[0, 2], constant(0), dot(square, square)
    for a in range(path.variables):
        level, row = series.levels[a, path.lags :][: path.rows], level_row(path, a)
        change, own = change_at(series, a, first)[: path.rows], change_row(path, a, 0)
        m[0, row], m[1, row], m[2, row], m[row, row] = four_dots(level, ones, time, square, level)
        m[0, own], m[1, own], m[2, own], _ = four_dots(change, ones, time, square, ones)
        for b in range(path.variables):
            if b > a:
                m[row, level_row(path, b)] = dot(level, series.levels[b, path.lags :])
            m[row, change_row(path, b, 0)] = dot(level, change_at(series, b, first))
            for j in range(0 if b >= a else 1, first, 4):
                past = change_at(series, b, first - j - 3)
                sums = four_dots(change, past[3:], past[2:], past[1:], past)
                for k in range(min(4, first - j)):
                    m[own, change_row(path, b, j + k)] = sums[k]


@inlined
def _move_powers(changes: LaneArray, n: int, source: int, target: int, m: LaneArray) -> None:
    """One lag more moves each change a step later in time."""
    step, start, past_end = 1 / n, (1 / n - 1) / 2, (1 / n + 1) / 2
    total, linear, entering, leaving = m[0, source], m[1, source], changes[0], changes[n]
    m[0, target] = total + entering - leaving
    m[1, target] = linear + step * total + start * entering - past_end * leaving
    m[2, target] = (
        m[2, source] + step * (2.0 * linear + step * total) + start**2 * entering - past_end**2 * leaving
    )


@compiled
def add_row_before(path: Path, series: Series, lags: int, row: LaneArray, moments: LaneArray) -> None:
    """Add the first row of the regression with so many lags. `row` is scratch space."""
    time, size = (lags - path.lags - (path.rows - 1) / 2) / path.rows, change_row(path, 0, lags + 1)
    row[0], row[1], row[2] = constant(1), constant(time), constant(time * time)
    for variable in range(path.variables):
        row[level_row(path, variable)] = series.levels[variable, lags]
        for lag in range(lags + 1):
            row[change_row(path, variable, lag)] = change_at(series, variable, lags + 1 - lag)[0]
    for i in range(size):
        for j in range(i, size):
            moments[i, j] += row[i] * row[j]


@compiled
def move_level_to_today(path: Path, variable: int, m: LaneArray) -> None:
    """Replace the moments of a level at t − 1 by those of the level at t."""
    level, change = level_row(path, variable), change_row(path, variable, 0)
    m[level, level] += 2.0 * m[level, change] + m[change, change]
    for other in range(len(m)):
        if other != level:
            m[_entry(level, other)] += m[_entry(change, other)]


@compiled
def copy_border(
    m: LaneArray, first: int, path: Path, lags: int, series: Series, walks: int, out: LaneArray
) -> None:
    """Copy the moments from row `first` on: the powers of time, the levels and the rest.

    With fewer lags than the path's, a walk begins later. So each of the first `walks` levels loses a multiple
    of the constant.
    """
    size = len(out)
    for i in range(size):
        for j in range(i, size):
            out[i, j] = m[first + i, first + j]
    for walk in range(walks if lags < path.lags else 0):
        start, row = series.levels[walk, path.lags - lags - 1], POWERS + walk
        out[row, row] += start * (start * out[0, 0] - 2.0 * out[0, row])
        for other in range(size):
            if other != row:
                out[_entry(row, other)] -= start * out[0, other]


@compiled
def longest_of(models: np.ndarray, place: int) -> int:
    """Return the most lags with this many variables, among sorted pairs of variables and lags."""
    while place + 1 < len(models) and models[place + 1, 0] == models[place, 0]:
        place += 1
    return models[place, 1]
