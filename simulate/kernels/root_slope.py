"""For `root_interval`: the lagged level's slope in a Dickey-Fuller regression, and its standard error."""

from collections.abc import Sequence

import numpy as np

from critvals._numerics.regression import column_space

from ..engine.cells import Cell
from ..engine.kernel import Kernel, shared
from ..engine.lanes import as_lanes, lane_array, sqrt
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .dickey_fuller import lag_search as lag_search
from .regressions import cumulate, fill_adf, triangulate
from .walks import cross_products, remove

_OUTPUTS = ("slope", "error")


def prepare(cells: Sequence[Cell]) -> Kernel:
    nobs, lags = shared("rows and lags", ((cell["nobs"], cell["lags"]) for cell in cells))
    basis = np.array(column_space(cells[0].terms.columns(nobs)).T, order="C")
    return Kernel(
        _root_slope,
        (lags, basis),
        Layout(nobs + lags + 1),
        outputs=len(_OUTPUTS),
        rows=[_OUTPUTS.index(cell["output"]) for cell in cells],
        operations=nobs * (lags + 2) * (lags + 5 + 2 * len(basis)),
        scratch=nobs * (lags + 3),
    )


@entry_point
def _root_slope(all_shocks: np.ndarray, all_out: np.ndarray, lags: int, basis: np.ndarray) -> None:
    nobs, level, change = basis.shape[1], lags, lags + 1
    y, table, m = (
        lane_array((nobs + lags + 1,)),
        lane_array((lags + 2, nobs)),
        lane_array((lags + 2, lags + 2)),
    )
    for group in range(len(all_shocks)):
        out = as_lanes(all_out[group])
        cumulate(as_lanes(all_shocks[group]), y)
        fill_adf(y, table)
        for variable in range(len(table)):
            for column in basis:
                remove(column, table[variable])
        cross_products(table, m)
        triangulate(m)
        out[0] = m[level, change] / m[level, level]
        out[1] = sqrt(m[change, change] / (m[level, level] * (nobs - len(basis) - lags - 1)))
