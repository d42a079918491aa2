"""Kao's standardised ADF ratio. One pass over the units finds their common slopes, and a second tests."""

from collections.abc import Sequence

import numpy as np

from ..engine.cells import Cell
from ..engine.kernel import Kernel
from ..engine.lanes import LaneArray, as_lanes, compiled, constant, lane_array, sqrt
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .engle_granger import smooth_from as smooth_from
from .moments import residual_weights
from .regressions import combine, copy, cumulate, fill_adf, long_run_product, new_table, triangulate


def prepare(cells: Sequence[Cell]) -> Kernel:
    (cell,) = cells
    units, dim, lags = cell["units"], cell["dim"], cell["lags"]
    length = cell["nobs"] + lags + 1
    return Kernel(
        _kao,
        (units, length, dim, lags),
        Layout(length, units * dim),
        outputs=1,
        rows=[0],
        operations=units * length * (dim * (dim + 1) * (2 * lags + 3) + 10 * dim + (lags + 4) ** 2),
        scratch=length * (2 * dim + lags + 3),
    )


@compiled
def _fill_unit(shocks: LaneArray, levels: LaneArray, changes: LaneArray) -> None:
    """y comes last in the tables, and the levels lose their means."""
    dim, length = levels.shape
    for variable in range(dim):
        walk, total = levels[(variable - 1) % dim], constant(0)
        cumulate(shocks[variable * length :], walk)
        copy(shocks[variable * length + 1 :], changes[(variable - 1) % dim])
        for t in range(length):
            total += walk[t]
        for t in range(length):
            walk[t] -= total * (1 / length)


@compiled
def _add_products(table: LaneArray, lags: int, total: LaneArray) -> None:
    for i in range(len(table)):
        for j in range(i, len(table)):
            total[i, j] += long_run_product(table[i], table[j], lags)


@entry_point
def _kao(all_shocks: np.ndarray, all_out: np.ndarray, units: int, length: int, dim: int, lags: int) -> None:
    levels, changes, adf = (
        new_table(0, dim, length),
        new_table(0, dim, length - 1),
        new_table(0, lags + 2, length - lags - 1),
    )
    weights, e, y = lane_array((dim,)), lane_array((length,)), dim - 1
    free = units * adf.shape[1] - lags - 1
    for group in range(len(all_shocks)):
        shocks, of_adf = as_lanes(all_shocks[group]), lane_array((lags + 2, lags + 2))
        within, short, long = lane_array((dim, dim)), lane_array((dim, dim)), lane_array((dim, dim))
        for unit in range(units):
            _fill_unit(shocks[unit * dim * length :], levels, changes)
            _add_products(levels, 0, within)
            _add_products(changes, 0, short)
            _add_products(changes, lags, long)
        for moments in within, short, long:
            triangulate(moments)
        residual_weights(within, y, weights)
        for unit in range(units):
            _fill_unit(shocks[unit * dim * length :], levels, changes)
            combine(weights, levels, e)
            fill_adf(e, adf)
            _add_products(adf, 0, of_adf)
        triangulate(of_adf)
        t_ratio = of_adf[lags, lags + 1] * sqrt(free / (of_adf[lags, lags] * of_adf[lags + 1, lags + 1]))
        r = short[y, y] / long[y, y]
        as_lanes(all_out[group])[0] = (t_ratio + sqrt(1.5 * units * r)) / sqrt(0.5 / r + 0.3 * r)
