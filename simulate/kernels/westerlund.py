"""Westerlund's error-correction regression of one unit: its two statistics, and the terms that are pooled."""

import numpy as np

from critvals._statistics.panels.westerlund import ALPHA_OF_UNIT, T_OF_UNIT, columns_of

from ..engine.cells import Cell
from ..engine.kernel import Kernel
from ..engine.lanes import LaneArray, as_lanes, compiled, constant, lane_array, sqrt
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .engle_granger import smooth_from as smooth_from
from .regressions import combine, copy, cumulate, long_run_product, new_table, regress
from .unit_terms import UnitTerms

_SQUARES, _PRODUCTS, _VARIANCE, _T, _ALPHA, _OUTPUTS = range(6)
_ROWS = {
    **dict.fromkeys(("westerlund-pt", "westerlund-pa"), (_SQUARES, _PRODUCTS, _VARIANCE)),
    **dict.fromkeys(("westerlund-gt", T_OF_UNIT.name), (_T,)),
    **dict.fromkeys(("westerlund-ga", ALPHA_OF_UNIT.name), (_ALPHA,)),
}


def _kernel_of(cell: Cell) -> Kernel:
    length, size = cell["nobs"] + cell["lags"] + cell["leads"] + 1, columns_of(cell.params) + 1
    return Kernel(
        _error_correction,
        (length, cell["dim"], cell.terms.powers, cell["lags"], cell["leads"]),
        Layout(length, cell["dim"]),
        _OUTPUTS,
        rows=(),
        operations=length * (size * (size + 8) + 8 * cell["lags"]) + size**3 / 2,
        scratch=length * (2 * size + cell["dim"]) + size**2,
    )


TERMS = UnitTerms(_kernel_of, _ROWS, T_OF_UNIT)
prepare = TERMS.prepare


@compiled
def _fill(shocks: LaneArray, walk: LaneArray, dim: int, powers: int, lags: int, table: LaneArray) -> None:
    """After the powers of time come x[t−1], the lags of Δy, y[t−1] and Δy."""
    length, last = len(walk), len(table) - 1
    for variable in range(dim):
        cumulate(shocks[variable * length :], walk)
        copy(walk[lags:], table[powers + variable - 1 if variable else last - 1])
    for lag in range(lags + 1):
        copy(shocks[lags + 1 - lag :], table[powers + dim - 2 + lag if lag else last])


@entry_point
def _error_correction(
    all_shocks: np.ndarray, all_out: np.ndarray, length: int, dim: int, powers: int, lags: int, leads: int
) -> None:
    """The regression has the changes of x, and then the variables of `own` in its first rows."""
    rows, spread = length - lags - leads - 1, lags + leads + 1
    own, first = new_table(powers, dim + lags + 1, rows + leads), (dim - 1) * spread
    table = new_table(0, first + len(own), rows)
    last = len(table) - 1
    moments, weights, free = lane_array((last + 1, last + 1)), lane_array((last + 1,)), rows - last
    walk, errors, changes = lane_array((length,)), lane_array((rows + leads,)), lane_array((length - 1,))
    for group in range(len(all_shocks)):
        shocks, out = as_lanes(all_shocks[group]), as_lanes(all_out[group])
        _fill(shocks, walk, dim, powers, lags, own)
        for place in range(first):
            copy(shocks[(place // spread + 1) * length + 1 + place % spread :], table[place])
        for place in range(len(own)):
            copy(own[place], table[first + place])
        regress(table, moments, weights)
        combine(weights[first:], own, errors)

        cumulate(shocks[1:], changes)
        drift = changes[length - 2] / (length - 1) if powers > 1 else constant(0)
        for t in range(length - 1):
            changes[t] = shocks[t + 1] - drift
        of_errors = long_run_product(errors, errors, lags) / len(errors)
        ratio = of_errors * (length - 1) / long_run_product(changes, changes, lags)

        squares, products, variance = (
            moments[last - 1, last - 1],
            moments[last - 1, last],
            moments[last, last] / free,
        )
        out[_SQUARES], out[_PRODUCTS] = squares / free**2, products / (free * sqrt(ratio))
        out[_VARIANCE], out[_T] = variance / ratio, products / sqrt(squares * variance)
        out[_ALPHA] = out[_PRODUCTS] / out[_SQUARES]
