"""The date of a system's next shift or break: the one that leaves the least determinant in its VAR.

Columns H multiply that determinant by det(H′NH)/det(H′MH), where M removes the regressors and N the
dependent variables too. A date's impulse, step and ramp meet each of those in its sums from the end.
"""

import numpy as np

from ..engine.lanes import LaneArray, Lanes, absolute, as_lanes, compiled, constant, if_less, lane_array, sqrt
from ..engine.machine_code import entry_point
from .gls_detrending import System
from .moments import dot
from .walks import remove


@entry_point
def find_date(all_shocks: np.ndarray, all_dates: np.ndarray, system: System, place: int, gap: int) -> None:
    """Fill all_dates[:, place], at least `gap` rows from the dates before it and from the end."""
    length, variables, lags, sloped = system
    first, sloping = lags + 1, sloped[place]
    # The start of the series needs no impulse.
    size = 2 * place - 1 + int(sloped[:place].sum()) + variables * (lags + 2)
    panel, sums, m = lane_array((size, length - first)), lane_array((2, size)), lane_array((6,))
    for group in range(len(all_shocks)):
        dates = as_lanes(all_dates[group])
        _fill_orthonormal(as_lanes(all_shocks[group]), dates[:place], system, panel)
        sums[:] = constant(0)
        least, best = constant(np.inf), constant(0)
        for date in range(length - 1, gap - 1, -1):
            n = float(length - date)
            m[0], m[1], m[2] = constant(1), constant(1), constant(1)
            m[3], m[4], m[5] = constant(n), constant(n * (n + 1) / 2), constant(n * (n + 1) * (2 * n + 1) / 6)
            without = constant(1)
            for row in range(size):
                if row == size - variables:
                    without = _determinant(m, sloping)
                impulse = panel[row, date - first]
                step = sums[0, row] = sums[0, row] + impulse
                ramp = sums[1, row] = sums[1, row] + step
                m[0] -= impulse * impulse
                m[1] -= impulse * step
                m[2] -= impulse * ramp
                m[3] -= step * step
                m[4] -= step * ramp
                m[5] -= ramp * ramp
            ratio = if_less(n, gap, np.inf, _determinant(m, sloping) / without)
            for other in range(place):
                ratio = if_less(absolute(dates[other] - date), gap, np.inf, ratio)
            best, least = if_less(least, ratio, best, date), if_less(least, ratio, least, ratio)
        dates[place] = best


@compiled
def _determinant(m: LaneArray, with_ramp: bool) -> Lanes:
    """The products of impulse, step and ramp are given as the rows of their upper triangle."""
    minor = m[0] * m[3] - m[1] * m[1]
    if not with_ramp:
        return minor
    return minor * m[5] + 2.0 * m[1] * m[2] * m[4] - m[0] * m[4] * m[4] - m[3] * m[2] * m[2]


@compiled
def _fill_orthonormal(shocks: LaneArray, dates: LaneArray, system: System, panel: LaneArray) -> None:
    """Fill in these dates' terms, the lagged levels, and the differences from the longest lag to none."""
    length, variables, lags, sloped = system
    first, rows, row = lags + 1, panel.shape[1], 0
    for place in range(len(dates)):
        for t in range(rows):
            since = (first + t + 1) - dates[place]
            panel[row, t] = if_less(0.0, since, 1.0, 0.0)
            if sloped[place]:
                panel[row + 1, t] = panel[row, t] * since
            if place:
                panel[row + 1 + sloped[place], t] = if_less(since, 2.0, panel[row, t], 0.0)
        row += 1 + sloped[place] + (place > 0)
    for variable in range(variables):
        steps, level = shocks[variable * length :], constant(0)
        for t in range(length - 1):
            level += steps[t]
            if t >= lags:
                panel[row + variable, t - lags] = level
        for block in range(1, lags + 2):
            for t in range(rows):
                panel[row + block * variables + variable, t] = steps[block + t]
    for i in range(len(panel)):
        for j in range(i):
            remove(panel[j], panel[i])
        per_length = 1.0 / sqrt(dot(panel[i], panel[i]))
        for t in range(rows):
            panel[i, t] *= per_length
