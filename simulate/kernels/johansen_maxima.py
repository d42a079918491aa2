"""Johansen's statistics for several criteria and every maximum, from series of one length.

Each maximum has its own rows, and one elimination on those passes through every lag. Its last step is also
the regression that the test runs if a criterion picks that lag.
"""

import math
from collections.abc import Sequence

import numpy as np

from critvals._numerics.lag_choice import penalty

from ..engine.kernel import Kernel
from ..engine.lanes import LaneArray, as_lanes, compiled, constant, if_less, lane_array
from ..engine.machine_code import entry_point
from . import nested_lags
from .johansen_lags import gather_case, lags_then_border, write_tests
from .moments import eliminate
from .nested_lags import add_row_before, copy_border, fill_lagged_moments, fill_series, new_series
from .paths import Path, change_row, gather
from .walks import POWERS

# The maximum; the trend case, as in johansen.py; the criterion; and 0 for the trace or 1 for the other.
Wanted = tuple[int, tuple[int, int, int], str, int]


def prepare(length: int, dim: int, wanted: Sequence[Wanted]) -> Kernel:
    most = max(one[0] for one in wanted)
    cases, rules = sorted({one[1] for one in wanted}), sorted({one[2] for one in wanted})
    path, sizes = Path.of(length - most - 1, dim, most), range(length - 1, length - most - 2, -1)
    # [maximum, rule]: what each lag multiplies the determinant of the residuals by.
    factors = np.exp([[penalty(rule, rows) * dim**2 / rows for rule in rules] for rows in sizes])
    per_case = 12.0 * dim**3 + 500 * dim + most * (POWERS + 2 * dim) ** 3 / 6
    return Kernel.on_grid(
        _rank_tests,
        (path, np.array(cases), factors),
        layout=path.layout(),
        shape=(most + 1, len(cases), len(rules), 2),
        places=[
            (maximum, cases.index(case), rules.index(rule), name) for maximum, case, rule, name in wanted
        ],
        operations=nested_lags.operations(path) + (most + 1) * (path.size**3 / 12 + len(cases) * per_case),
        scratch=nested_lags.scratch(path),
    )


@entry_point
def _rank_tests(
    all_shocks: np.ndarray, all_out: np.ndarray, path: Path, cases: np.ndarray, factors: np.ndarray
) -> None:
    dim, size, width = path.variables, change_row(path, 0, path.lags + 1), POWERS + 2 * path.variables
    series, moments, rows = new_series(path), lane_array((size, size)), np.empty(size, np.int64)
    m, borders, work = (
        lane_array((size, size)),
        lane_array((2, width, width)),
        lane_array((3, max(dim, 3), dim)),
    )
    # [lag, case, statistic], and [maximum, case, lag].
    tests, determinants = (
        lane_array((len(factors), len(cases), 2)),
        lane_array((len(factors), len(cases), len(factors))),
    )
    for group in range(len(all_shocks)):
        fill_series(as_lanes(all_shocks[group]), path, series)
        fill_lagged_moments(path, series, moments)
        for maximum in range(path.lags, -1, -1):
            first, nobs = dim * maximum, path.rows + path.lags - maximum
            lags_then_border(path, dim, rows[: first + width])
            gather(moments, rows[: first + width], m)
            for lag in range(maximum + 1):
                for pivot in range(dim * max(lag - 1, 0), dim * lag):
                    eliminate(m, pivot, first + width)
                copy_border(m, first, path, lag, series, 0, borders[0])
                for case in range(len(cases)):
                    _write_determinant(borders, dim, cases[case], rows, determinants[maximum, case, lag:])
            for case in range(len(cases)):
                write_tests(borders, dim, cases[case], rows, work, tests[maximum, case])
            _take_logarithms(tests[maximum], nobs, all_out[group])
            if maximum:
                add_row_before(path, series, maximum - 1, m[0], moments)
        _pick(determinants, factors, tests, as_lanes(all_out[group]))


@compiled
def _write_determinant(
    borders: LaneArray, dim: int, case: np.ndarray, rows: np.ndarray, out: LaneArray
) -> None:
    """It is that of the residuals' products, in the regression at full rank."""
    m, product = borders[1], constant(1)
    first_change = gather_case(borders[0], dim, case, rows, m)
    for pivot in range(first_change + dim):
        if pivot >= first_change:
            product *= m[pivot, pivot]
        eliminate(m, pivot, first_change + dim)
    out[0] = product


@compiled
def _take_logarithms(tests: LaneArray, nobs: int, scratch: np.ndarray) -> None:
    """Turn exp(statistic/nobs) − 1 into the statistic, as numbers: lanes have no precise logarithm."""
    lanes, values = as_lanes(scratch), scratch[: 2 * len(tests)].ravel()
    for i in range(2 * len(tests)):
        lanes[i] = tests[i // 2, i % 2]
    for i in range(len(values)):
        values[i] = nobs * math.log1p(values[i])
    for i in range(2 * len(tests)):
        tests[i // 2, i % 2] = lanes[i]


@compiled
def _pick(determinants: LaneArray, factors: np.ndarray, tests: LaneArray, out: LaneArray) -> None:
    written = 0
    for maximum in range(len(factors)):
        for case in range(tests.shape[1]):
            for factor in factors[maximum]:
                least, weight = constant(np.inf), 1.0
                for lag in range(maximum + 1):
                    score, weight = determinants[maximum, case, lag] * weight, weight * factor
                    for name in range(2):
                        out[written + name] = if_less(
                            score, least, tests[lag, case, name], out[written + name]
                        )
                    least = if_less(score, least, score, least)
                written += 2
