"""Every Dickey-Fuller statistic, for every trend and many lags, from one walk.

All lags share the regression's rows, so eliminating the lagged differences one by one passes
through each of them.
"""

from collections.abc import Sequence

import numpy as np

from critvals._spec.parameters import Params

from ..engine.cells import Cell
from ..engine.kernel import Kernel, distinct, shared
from ..engine.lanes import (
    LaneArray,
    Lanes,
    as_lanes,
    compiled,
    constant,
    inlined,
    lane_array,
    multiply_add,
    sqrt,
)
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .every_maximum import prepare_maxima as prepare_maxima
from .lag_search import LagSearch, walk_of
from .moments import bias_half_angle, dot, eliminate, lagged_products, level_product, t_ratio
from .own_terms import basis_of, partial_out

# The variables that follow the lagged differences in the moment matrix.
CONSTANT, TIME, TIME_SQUARED, LEVEL, CHANGE, LAG_SUM = range(6)
BORDER = 6

# The rows that `_fill_moments` sums at a time.
_STEPS = 16

# The outputs for each lag. The first two take one place a trend.
T, RHO, CONST_T_C, CONST_T_CT, TREND_T, PHI1, PHI2, PHI3, OUTPUTS = 0, 4, 8, 9, 10, 11, 12, 13, 14
OUTPUT_OF = {
    **{("adf-t", trend): T + terms for terms, trend in enumerate(("n", "c", "ct", "ctt"))},
    **{("adf-rho", trend): RHO + terms for terms, trend in enumerate(("n", "c", "ct", "ctt"))},
    ("adf-const-t", "c"): CONST_T_C,
    ("adf-const-t", "ct"): CONST_T_CT,
    ("adf-trend-t", "ct"): TREND_T,
    ("adf-phi1", "c"): PHI1,
    ("adf-phi2", "ct"): PHI2,
    ("adf-phi3", "ct"): PHI3,
}


def prepare(cells: Sequence[Cell]) -> Kernel:
    nobs = shared("nobs", (cell["nobs"] for cell in cells))
    lags = distinct(cell["lags"] for cell in cells)
    most, basis = int(lags[-1]), basis_of(cells, nobs)
    return Kernel(
        _dickey_fuller,
        (nobs, lags, max(cell.terms.powers for cell in cells), basis if len(basis) else None),
        layout=Layout(nobs + most + 1),
        outputs=len(lags) * OUTPUTS,
        rows=[
            list(lags).index(cell["lags"]) * OUTPUTS + OUTPUT_OF[cell.name, cell["trend"]] for cell in cells
        ],
        operations=nobs * (most + 4) * (1 + len(basis)) + (most + BORDER) ** 3 / 3 + 300 * len(lags),
        scratch=2 * (most + BORDER) ** 2,
    )


def smooth_from(params: Params) -> int:
    return 40


def lag_search(cell: Cell) -> LagSearch:
    basis = basis_of([cell], cell["nobs"])
    return LagSearch(walk_of, (1, 0), cell.terms.powers, modified=cell["lags"] == "maic", basis=basis)


@entry_point
def _dickey_fuller(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    nobs: int,
    lags: np.ndarray,
    most_terms: int,
    basis: np.ndarray | None,
) -> None:
    """It writes no outputs for trends with more than `most_terms` powers of time."""
    most, fixed = lags[-1], 0 if basis is None else len(basis)
    products = lane_array((most + 1, most + 1))
    moments = lane_array((most + BORDER, most + BORDER))
    border = lane_array((BORDER, BORDER))
    for group in range(len(all_shocks)):
        shocks, out = as_lanes(all_shocks[group]), as_lanes(all_out[group])
        _fill_moments(shocks, nobs, most, most_terms, products, moments)
        if basis is not None:
            _remove_fixed(shocks, most, basis, moments)
        start = constant(0)
        written = 0
        for lag in range(most + 1):
            # With this many lags the walk begins `lag` + 1 shocks before the first row.
            start += shocks[most - lag]
            if lag > 0:
                eliminate(moments, lag - 1, most + BORDER)
            if lag == lags[written]:
                _copy_border(moments, most, start, border)
                _write_statistics(border, nobs, lag + fixed, most_terms, out[written * OUTPUTS :])
                written += 1


@inlined
def _fill_moments(
    shocks: LaneArray, nobs: int, most: int, most_terms: int, products: LaneArray, moments: LaneArray
) -> None:
    """Multiply out the lagged differences and the border, for a level that is 0 in the first row."""
    first, stop = most + 1, most + 1 + nobs
    last_time = (nobs - 1) / 2
    changes = shocks[first:stop]
    # Three running sums fill the registers of most processors, so the fourth has a loop of its own.
    # Short loops overlap, and the second finds its rows in the first cache.
    y = sum_y = sum_yy = sum_ee = constant(0)
    for begin in range(0, len(changes), _STEPS):
        steps = changes[begin : begin + _STEPS]
        for row in range(len(steps)):
            sum_y += y
            sum_yy += y * y
            y += steps[row]
        for row in range(len(steps)):
            sum_ee += steps[row] * steps[row]
    sum_ty, sum_tty = _level_by_time(changes) if most_terms > 1 else (constant(0), constant(0))
    products[0, 0] = sum_ee
    lagged_products(shocks, first, stop, most, products)

    border = moments[most:, most:]
    for i in range(BORDER):
        for j in range(i, BORDER):
            border[i, j] = constant(0)
    sum_tt = nobs * (nobs**2.0 - 1) / 12
    border[CONSTANT, CONSTANT] = constant(nobs)
    border[CONSTANT, TIME_SQUARED] = border[TIME, TIME] = constant(sum_tt)
    border[TIME_SQUARED, TIME_SQUARED] = constant(sum_tt * (3 * nobs**2.0 - 7) / 20)
    border[CONSTANT, LEVEL], border[TIME, LEVEL], border[TIME_SQUARED, LEVEL] = sum_y, sum_ty, sum_tty
    border[LEVEL, LEVEL], border[CHANGE, CHANGE] = sum_yy, sum_ee

    # Summation by parts gives the products of Δy with the powers of time.
    sum_e, sum_te, sum_tte = y, last_time * y - sum_y, last_time**2 * y - 2.0 * sum_ty + sum_y
    border[CONSTANT, CHANGE], border[TIME, CHANGE], border[TIME_SQUARED, CHANGE] = sum_e, sum_te, sum_tte
    before, after = constant(0), y
    border[LEVEL, CHANGE] = level_product(products, 0, before, after)

    for lag in range(1, most + 1):
        # One more lag trades the last difference for an earlier one, and moves each a step later in time.
        entering, leaving = shocks[first - lag], shocks[stop - lag]
        before, after = before - entering, after - leaving
        sum_tte += 2.0 * sum_te + sum_e + last_time**2 * entering - (last_time + 1) ** 2 * leaving
        sum_te += sum_e - last_time * entering - (last_time + 1) * leaving
        sum_e += entering - leaving
        row = moments[lag - 1]
        for other in range(lag, most + 1):
            row[other - 1] = products[lag, other]
        row[most + CONSTANT], row[most + TIME], row[most + TIME_SQUARED] = sum_e, sum_te, sum_tte
        row[most + LEVEL] = level_product(products, lag, before, after)
        row[most + CHANGE] = products[0, lag]
        row[most + LAG_SUM] = constant(1)


@inlined
def _level_by_time(changes: LaneArray) -> tuple[Lanes, Lanes]:
    """Return Σ t·y and Σ t²·y, with t = 0 in the middle of the rows."""
    y = sum_ty = sum_tty = constant(0)
    time = (1 - len(changes)) / 2
    for row in range(len(changes)):
        ty = time * y
        sum_ty += ty
        sum_tty += time * ty
        y += changes[row]
        time += 1.0
    return sum_ty, sum_tty


@compiled
def _remove_fixed(shocks: LaneArray, most: int, basis: np.ndarray, moments: LaneArray) -> None:
    products, changes = lane_array((most + LAG_SUM,)), shocks[most + 1 :]
    for column in basis:
        y = with_level = constant(0)
        total = linear = quadratic = 0.0
        for row in range(len(column)):
            time = row - (len(column) - 1) / 2
            total, linear, quadratic = (
                total + column[row],
                linear + column[row] * time,
                quadratic + column[row] * time**2,
            )
            with_level += column[row] * y
            y += changes[row]
        for lag in range(1, most + 1):
            products[lag - 1] = dot(column, shocks[most + 1 - lag :])
        border = products[most:]
        border[CONSTANT], border[TIME], border[TIME_SQUARED] = (
            constant(total),
            constant(linear),
            constant(quadratic),
        )
        border[LEVEL], border[CHANGE] = with_level, dot(column, changes)
        partial_out(products, moments)


@inlined
def _copy_border(moments: LaneArray, most: int, start: Lanes, border: LaneArray) -> None:
    """Copy the border's moments, with `start` times the constant added to the level."""
    for i in range(BORDER):
        for j in range(i, BORDER):
            border[i, j] = moments[most + i, most + j]
    # These two spell out their rounding, on which the last digit of every seeded draw depends.
    added = multiply_add(constant(2), border[CONSTANT, LEVEL], start * border[CONSTANT, CONSTANT])
    border[LEVEL, LEVEL] += start * added
    for other in range(LEVEL):
        border[other, LEVEL] = multiply_add(start, border[CONSTANT, other], border[other, LEVEL])
    for other in range(LEVEL + 1, BORDER):
        border[LEVEL, other] += start * border[CONSTANT, other]


@inlined
def _t_beside_level(xx: Lanes, xl: Lanes, xy: Lanes, m: LaneArray, degrees_of_freedom: int) -> Lanes:
    """Return t on x in the regression of Δy on x and the level; `m` has the moments of those two."""
    inverse = 1.0 / m[LEVEL, LEVEL]
    return t_ratio(
        xx - xl * xl * inverse,
        xy - xl * m[LEVEL, CHANGE] * inverse,
        m[CHANGE, CHANGE] - m[LEVEL, CHANGE] * m[LEVEL, CHANGE] * inverse,
        degrees_of_freedom,
    )


@inlined
def _residual_squares(m: LaneArray) -> Lanes:
    return m[CHANGE, CHANGE] - m[LEVEL, CHANGE] * m[LEVEL, CHANGE] / m[LEVEL, LEVEL]


@compiled
def _write_statistics(m: LaneArray, nobs: int, others: int, most_terms: int, out: LaneArray) -> None:
    """`others` counts the regressors that are already eliminated."""
    # Eliminating a deterministic term leaves its own row as it was, so each is still at hand below.
    squares_of_lags_alone = squares_with_constant = m[CHANGE, CHANGE]
    for terms in range(most_terms + 1):
        free = nobs - others - terms - 1
        out[T + terms] = t_ratio(m[LEVEL, LEVEL], m[LEVEL, CHANGE], m[CHANGE, CHANGE], free)
        out[RHO + terms] = bias_half_angle(m, LEVEL, nobs)
        if terms == 0:
            out[CONST_T_C] = _t_beside_level(
                m[CONSTANT, CONSTANT], m[CONSTANT, LEVEL], m[CONSTANT, CHANGE], m, free - 1
            )
        elif terms == 1:
            squares_with_constant = m[CHANGE, CHANGE]
            out[PHI1] = (squares_of_lags_alone / _residual_squares(m) - 1.0) * (free / 2)
            out[TREND_T] = _t_beside_level(m[TIME, TIME], m[TIME, LEVEL], m[TIME, CHANGE], m, free - 1)
        elif terms == 2:
            squares = _residual_squares(m)
            out[PHI2] = (squares_of_lags_alone / squares - 1.0) * (free / 3)
            out[PHI3] = (squares_with_constant / squares - 1.0) * (free / 2)
            out[CONST_T_CT] = _constant_t_beside_trend(m, squares / free)
        if terms < most_terms:
            eliminate(m, terms, BORDER)


@inlined
def _constant_t_beside_trend(m: LaneArray, variance: Lanes) -> Lanes:
    """Substitute back through the rows of the level, the trend and the constant."""
    # The constant's estimate weighs three uncorrelated slopes, whose variances therefore add.
    per_constant, per_time, per_level = (
        1.0 / m[CONSTANT, CONSTANT],
        1.0 / m[TIME, TIME],
        1.0 / m[LEVEL, LEVEL],
    )
    on_time = m[CONSTANT, TIME] * per_constant
    on_level = m[CONSTANT, LEVEL] * per_constant - on_time * m[TIME, LEVEL] * per_time
    estimate = (
        m[CONSTANT, CHANGE] * per_constant
        - on_time * m[TIME, CHANGE] * per_time
        - on_level * m[LEVEL, CHANGE] * per_level
    )
    return estimate / sqrt(
        variance * (per_constant + on_time * on_time * per_time + on_level * on_level * per_level)
    )
