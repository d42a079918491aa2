"""Phillips and Ouliaris' four statistics and the cointegrating Durbin-Watson ratio, from one path.

y is the last walk, and dimension d adds the first d − 1. Every residual is a linear combination of the
path's variables, so its Bartlett variance is a quadratic form in the moments of their moving sums.
"""

from collections.abc import Sequence

import numpy as np

from critvals._spec.statistic import LIMIT_ROWS

from ..engine.cells import Cell
from ..engine.kernel import Kernel, distinct, shared
from ..engine.lanes import LaneArray, Lanes, as_lanes, compiled, constant, inlined, lane_array, sqrt
from ..engine.machine_code import entry_point
from .moments import eliminate
from .paths import Path, change_row, fill_moments, gather, level_row, new_workspace
from .walks import POWERS, back_substitute, cross_products, factorise

NAMES = (*(f"phillips-ouliaris-{suffix}" for suffix in ("zt", "za", "pu", "pz")), "crdw")
ZT, ZA, PU, PZ, CRDW, OUTPUTS = range(6)


def prepare(cells: Sequence[Cell]) -> Kernel:
    # crdw counts the values of the series, the others their differences.
    nobs = shared("series length", (cell["nobs"] and cell["nobs"] - (cell.name == "crdw") for cell in cells))
    lags = distinct(cell.get("lags", 0) for cell in cells)
    dims, trends = (
        distinct(cell["dim"] for cell in cells),
        distinct(cell.terms.powers for cell in cells),
    )
    # crdw has no limit to ask for, so it asks for the sample that the limit is scaled to.
    path = Path.of(None if nobs == LIMIT_ROWS - 1 and not lags.any() else nobs, int(dims[-1]))
    return Kernel.on_grid(
        _residual_tests,
        (path, lags, trends, dims),
        layout=path.layout(first=path.variables - 1),
        shape=(len(lags), len(trends), len(dims), OUTPUTS),
        places=[
            (
                lags.searchsorted(cell.get("lags", 0)),
                trends.searchsorted(cell.terms.powers),
                dims.searchsorted(cell["dim"]),
                NAMES.index(cell.name),
            )
            for cell in cells
        ],
        operations=(1 + np.count_nonzero(lags))
        * (path.operations + len(trends) * float(np.sum((2 * dims + 4.0) ** 3)) / 2),
        scratch=2 * path.scratch + 4 * path.size**2,
    )


@entry_point
def _residual_tests(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    path: Path,
    all_lags: np.ndarray,
    trends: np.ndarray,
    dims: np.ndarray,
) -> None:
    panel, moments = new_workspace(path)
    size, levels = len(moments), POWERS + path.variables
    windows, windowed = (
        lane_array((size, path.rows + all_lags[-1] if all_lags[-1] else 0)),
        lane_array((size, size)),
    )
    whole, factors = lane_array((levels, levels)), lane_array((POWERS + 1, levels, levels))
    vectors, work = lane_array((4, size)), lane_array((3, size, size))
    first, slopes = vectors[2], vectors[3]
    var_rows = [_var_rows(path, terms, dim) for terms in trends for dim in dims]
    for group in range(len(all_shocks)):
        results = as_lanes(all_out[group])
        fill_moments(as_lanes(all_shocks[group]), path, panel, moments)
        _add_last_value(path, panel, moments, first, slopes, whole)
        for terms in trends:
            factorise(whole, terms, factors[terms])
        for lags in all_lags:
            long_run, place = windowed if lags else moments, 0
            if lags:
                _moving_sums(panel, lags + 1, windows)
                cross_products(windows, long_run)
            for terms in trends:
                for dim in dims:
                    back_substitute(factors[terms], terms, dim - 1, slopes)
                    squares = _z_statistics(
                        path, dim, lags, slopes, moments, long_run, whole, vectors, results
                    )
                    _p_statistics(
                        path, var_rows[place], terms, lags, moments, long_run, whole, first, work, results
                    )
                    results[PU] /= squares
                    results, place = results[OUTPUTS:], place + 1


@compiled
def _var_rows(path: Path, terms: int, dim: int) -> np.ndarray:
    """Return the deterministic terms, the lagged levels and the differences, with y last among each."""
    variables = list(range(dim - 1))
    variables.append(path.variables - 1)
    rows = list(range(terms)) + [level_row(path, one) for one in variables]
    return np.array(rows + [change_row(path, one, 0) for one in variables])


@compiled
def _moving_sums(panel: LaneArray, width: int, out: LaneArray) -> None:
    """The sums are scaled so that their cross-products are the Bartlett-weighted sums of lagged products."""
    for row in range(len(panel)):
        total = constant(0)
        for t in range(out.shape[1]):
            if t < panel.shape[1]:
                total += panel[row, t]
            if width <= t < panel.shape[1] + width:
                total -= panel[row, t - width]
            out[row, t] = total * width**-0.5


@compiled
def _add_last_value(
    path: Path, panel: LaneArray, moments: LaneArray, first: LaneArray, last: LaneArray, whole: LaneArray
) -> None:
    """Write the whole series' moments of time and levels, and its first values, which a limit ignores."""
    last[:] = constant(0)
    if not path.limit:
        time = (path.rows + 1) / (2 * path.rows)
        last[0], last[1], last[2] = constant(1), constant(time), constant(time * time)
        for variable in range(path.variables):
            row = level_row(path, variable)
            first[row], last[row] = panel[row, 0], panel[row, -1] + panel[change_row(path, variable, 0), -1]
    for i in range(len(whole)):
        for j in range(i, len(whole)):
            whole[i, j] = moments[i, j] + last[i] * last[j]


@inlined
def _form(matrix: LaneArray, a: LaneArray, b: LaneArray, rows: int) -> Lanes:
    total = constant(0)
    for i in range(rows):
        with_a = with_b = constant(0)
        for j in range(i + 1, rows):
            with_a += matrix[i, j] * a[j]
            with_b += matrix[i, j] * b[j]
        total += a[i] * (with_b + matrix[i, i] * b[i]) + b[i] * with_a
    return total


@compiled
def _z_statistics(
    path: Path,
    dim: int,
    lags: int,
    slopes: LaneArray,
    moments: LaneArray,
    long_run: LaneArray,
    whole: LaneArray,
    vectors: LaneArray,
    out: LaneArray,
) -> Lanes:
    """Write Zt, Za and the Durbin-Watson ratio. Return the residual sum of squares of the whole series."""
    # The residual's lagged level and its difference, as combinations of the path's variables.
    level, change, size, y = vectors[0], vectors[1], len(moments), path.variables - 1
    level[:] = constant(0)
    change[:] = constant(0)
    for row in range(POWERS + dim - 1):
        level[row] = 0.0 - slopes[row]
    for variable in range(dim - 1):
        change[change_row(path, variable, 0)] = level[level_row(path, variable)]
    level[level_row(path, y)] = change[change_row(path, y, 0)] = constant(1)
    step = 1 / path.rows
    change[0], change[1] = (level[1] + level[2] * step) * step, level[2] * (2 * step)

    squares = _form(whole, level, level, len(whole))
    uu, ud, dd = (
        _form(moments, level, level, len(whole)),
        _form(moments, level, change, size),
        _form(moments, change, change, size),
    )
    gamma = ud / uu
    short = dd - gamma * ud
    long = short
    if lags:
        for row in range(size):
            change[row] -= gamma * level[row]
        long = _form(long_run, change, change, size)
    corrected = gamma - (long - short) / (2.0 * uu)
    length = path.rows + 1
    out[ZT], out[ZA], out[CRDW] = corrected * sqrt(length * uu / long), length * corrected, dd / squares
    return squares


@inlined
def _eliminate_both(m: LaneArray, other: LaneArray, pivot: int, size: int) -> None:
    """Eliminate in `m`, and make the same change of variables in `other`."""
    per_pivot = 1.0 / m[pivot, pivot]
    for i in range(pivot + 1, size):
        slope = m[pivot, i] * per_pivot
        remainder = (other[pivot, i] - slope * other[pivot, pivot]) * per_pivot
        for j in range(i, size):
            other[i, j] -= slope * other[pivot, j] + remainder * m[pivot, j]
    eliminate(m, pivot, size)


@compiled
def _p_statistics(
    path: Path,
    rows: np.ndarray,
    terms: int,
    lags: int,
    moments: LaneArray,
    long_run: LaneArray,
    whole: LaneArray,
    first: LaneArray,
    work: LaneArray,
    out: LaneArray,
) -> None:
    """Write Pz, and Pu times the residual sum of squares."""
    dim, length = (len(rows) - terms) // 2, path.rows + 1
    regressors, m, windowed, levels = terms + dim, work[0], work[1], work[2]
    gather(moments, rows, m)
    if lags:
        gather(long_run, rows, windowed)
    for pivot in range(regressors):
        if lags:
            _eliminate_both(m, windowed, pivot, len(rows))
        else:
            eliminate(m, pivot, len(rows))
    # The long-run covariance of the VAR's residuals, once for each statistic, in the place of the levels.
    source = windowed if lags else m
    for i in range(dim):
        for j in range(i, dim):
            m[terms + i, terms + j] = windowed[terms + i, terms + j] = source[regressors + i, regressors + j]
    for pivot in range(terms, regressors - 1):
        eliminate(m, pivot, regressors)
    out[PU] = length * m[regressors - 1, regressors - 1]

    gather(whole, rows[:regressors], levels)
    for pivot in range(terms):
        eliminate(levels, pivot, regressors)
    if terms == 0:
        # Without deterministic terms the series are measured from their first values.
        for i in range(dim):
            for j in range(i, dim):
                a, b = rows[i], rows[j]
                levels[i, j] += first[a] * (length * first[b] - whole[0, b]) - first[b] * whole[0, a]
    out[PZ] = constant(0)
    for pivot in range(terms, regressors):
        out[PZ] += length * windowed[pivot, pivot] / levels[pivot, pivot]
        _eliminate_both(levels, windowed, pivot, regressors)
