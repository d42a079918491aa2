"""Johansen's statistics for many dimensions and lags from one path. All share the regression's rows."""

import math
from collections.abc import Sequence

import numpy as np

from ..engine.kernel import Kernel
from ..engine.lanes import LaneArray, as_lanes, compiled, lane_array
from ..engine.machine_code import entry_point
from . import nested_lags
from .eigenvalues import inverse_determinant_less_one, largest_eigenvalue, tridiagonalise
from .moments import dot, eliminate
from .nested_lags import copy_border, fill_lagged_moments, fill_series, longest_of, new_series
from .paths import Path, change_row, gather, level_row
from .reduced_rank import whiten
from .walks import POWERS

# A model's dim and lags; its trend case, as in johansen.py; and 0 for the trace or 1 for the largest root.
Wanted = tuple[tuple[int, int], tuple[int, int, int], int]


def prepare(nobs: int, wanted: Sequence[Wanted]) -> Kernel:
    models, cases = sorted({one[0] for one in wanted}), sorted({one[1] for one in wanted})
    dims, lags = np.array(models).T
    path = Path.of(nobs, int(dims.max()), int(lags.max()))
    longest = np.array([dim * (lag + 2.0) for dim, lag in dict(models).items()])
    return Kernel.on_grid(
        _rank_tests,
        (path, np.array(models), np.array(cases)),
        layout=path.layout(),
        shape=(len(models), len(cases), 2),
        places=[(models.index(model), cases.index(case), statistic) for model, case, statistic in wanted],
        operations=nested_lags.operations(path)
        + float(np.sum(longest**3) / 2 + len(cases) * np.sum(12.0 * dims**3 + 500 * dims)),
        scratch=nested_lags.scratch(path),
    )


@entry_point
def _rank_tests(
    all_shocks: np.ndarray, all_out: np.ndarray, path: Path, models: np.ndarray, cases: np.ndarray
) -> None:
    """`models` are sorted, so that each continues the elimination of the one before."""
    size, most = change_row(path, 0, path.lags + 1), path.variables
    series, moments, rows = new_series(path), lane_array((size, size)), np.empty(size, np.int64)
    m, borders = lane_array((size, size)), lane_array((2, POWERS + 2 * most, POWERS + 2 * most))
    work = lane_array((3, max(most, 3), most))
    for group in range(len(all_shocks)):
        out = as_lanes(all_out[group])
        fill_series(as_lanes(all_shocks[group]), path, series)
        fill_lagged_moments(path, series, moments)
        first = done = 0
        for place in range(len(models)):
            dim, lags = models[place, 0], models[place, 1]
            width = POWERS + 2 * dim
            if place == 0 or dim != models[place - 1, 0]:
                first, done = dim * longest_of(models, place), 0
                lags_then_border(path, dim, rows[: first + width])
                gather(moments, rows[: first + width], m)
            for pivot in range(done, dim * lags):
                eliminate(m, pivot, first + width)
            done = dim * lags
            copy_border(m, first, path, lags, series, dim, borders[0, :width])
            for case in range(len(cases)):
                write_tests(borders, dim, cases[case], rows, work, out[2 * (place * len(cases) + case) :])
    values = all_out.ravel()
    for i in range(len(values)):
        values[i] = path.rows * math.log1p(values[i])


@compiled
def lags_then_border(path: Path, dim: int, rows: np.ndarray) -> None:
    first = len(rows) - POWERS - 2 * dim
    for i in range(first):
        rows[i] = change_row(path, i % dim, 1 + i // dim)
    for power in range(POWERS):
        rows[first + power] = power
    for variable in range(dim):
        rows[first + POWERS + variable] = level_row(path, variable)
        rows[first + POWERS + dim + variable] = change_row(path, variable, 0)


@compiled
def gather_case(border: LaneArray, dim: int, case: np.ndarray, rows: np.ndarray, chosen: LaneArray) -> int:
    """Gather a trend case's powers of time, its levels and Δy. Return the place of the first change."""
    powers = case[0] + case[1]
    first_change = powers + dim - case[2]
    for i in range(first_change + dim):
        rows[i] = i if i < powers else POWERS + i - powers + (case[2] if i >= first_change else 0)
    gather(border, rows[: first_change + dim], chosen)
    return first_change


@compiled
def write_tests(
    borders: LaneArray, dim: int, case: np.ndarray, rows: np.ndarray, work: LaneArray, out: LaneArray
) -> None:
    """Write exp(statistic/nobs) − 1, for the trace and the largest root."""
    unrestricted, chosen, matrix = case[0], borders[1], work[1]
    first_change = gather_case(borders[0], dim, case, rows, chosen)
    whiten(chosen, unrestricted, first_change, work[0, :dim])
    white = chosen[unrestricted:first_change, first_change:]
    for i in range(dim):
        for j in range(i, dim):
            matrix[i, j] = matrix[j, i] = dot(white[:, i], white[:, j])
    tridiagonalise(matrix, dim, work[2])
    diagonal, beside = work[2, 0, :dim], work[2, 1]
    root = largest_eigenvalue(diagonal, beside)
    out[0], out[1] = inverse_determinant_less_one(diagonal, beside), root / (1.0 - root)
