"""One unit's Wald statistic for the lags of the other variables, in the autoregression of y."""

from collections.abc import Sequence

import numpy as np

from ..engine.cells import Cell
from ..engine.kernel import Kernel
from ..engine.lanes import as_lanes, constant, lane_array
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .engle_granger import smooth_from as smooth_from
from .regressions import copy, new_table, regress


def prepare(cells: Sequence[Cell]) -> Kernel:
    (cell,) = cells
    nobs, dim, powers, lags = cell["nobs"], cell["dim"], cell.terms.powers, cell["lags"]
    size = powers + dim * lags + 1
    return Kernel(
        _wald,
        (nobs, dim, powers, lags),
        Layout(nobs + lags, dim, order=0),
        outputs=1,
        rows=[0],
        operations=nobs * size * (size + 4) + size**3 / 2,
        scratch=size * (nobs + size),
    )


@entry_point
def _wald(all_shocks: np.ndarray, all_out: np.ndarray, nobs: int, dim: int, powers: int, lags: int) -> None:
    table, last = new_table(powers, dim * lags + 1, nobs), powers + dim * lags
    moments, weights = lane_array((last + 1, last + 1)), lane_array((last + 1,))
    for group in range(len(all_shocks)):
        values, explained = as_lanes(all_shocks[group]), constant(0)
        for place in range(dim * lags):
            copy(values[place // lags * (nobs + lags) + place % lags :], table[powers + place])
        copy(values[lags:], table[last])
        regress(table, moments, weights)
        for tested in range(powers + lags, last):
            explained += moments[tested, last] * moments[tested, last] / moments[tested, tested]
        as_lanes(all_out[group])[0] = (nobs - last) * explained / moments[last, last]
