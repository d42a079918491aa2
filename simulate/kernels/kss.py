"""The t ratio of the cubed level, and the residual squares at each lag for a rule to choose by."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from critvals._numerics.lag_choice import best_lag_of_each
from critvals._spec.lag_rules import RULES
from critvals._spec.parameters import Params

from ..engine.cells import Cell
from ..engine.kernel import Kernel, shared
from ..engine.lanes import LANES, aligned_blocks, as_lanes, lane_array
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .moments import eliminate, t_ratio
from .regressions import cumulate, fill_adf
from .walks import cross_products, orthonormal_powers, remove


def _operations(nobs: int, lags: int) -> float:
    return nobs * (15 + (lags + 3) ** 2)


def prepare(cells: Sequence[Cell]) -> Kernel:
    nobs, powers, lags = shared("test", ((cell["nobs"], cell.terms.powers, cell["lags"]) for cell in cells))
    return Kernel(
        _kss,
        (nobs, powers, lags),
        Layout(nobs + lags + 1),
        outputs=lags + 2,
        rows=[0] * len(cells),
        operations=_operations(nobs, lags),
        scratch=nobs * (lags + 6),
    )


def smooth_from(params: Params) -> int:
    return 60


class _Search(NamedTuple):
    powers: int
    rule: str

    def operations(self, nobs: int, most: int) -> float:
        return _operations(nobs, most)

    def run(self, shocks: np.ndarray, nobs: int, most: int) -> np.ndarray:
        """Return its own rule's lag in the place of every rule's."""
        _kss(shocks, out := aligned_blocks(len(shocks), most + 2), nobs, self.powers, most)
        with np.errstate(divide="ignore", invalid="ignore"):
            lags = best_lag_of_each(out[:, 1:].swapaxes(1, 2).reshape(-1, most + 1), nobs, 1, self.rule)
        return lags.reshape(-1, 1, LANES).repeat(len(RULES), axis=1)


def lag_search(cell: Cell) -> _Search:
    return _Search(cell.terms.powers, cell["lags"])


@entry_point
def _kss(all_shocks: np.ndarray, all_out: np.ndarray, nobs: int, powers: int, lags: int) -> None:
    z, time = lane_array((nobs + lags + 1,)), orthonormal_powers(nobs + lags + 1)
    table, m = lane_array((lags + 2, nobs)), lane_array((lags + 2, lags + 2))
    cube, change = lags, lags + 1
    for group in range(len(all_shocks)):
        out = as_lanes(all_out[group])
        cumulate(as_lanes(all_shocks[group]), z)
        for power in range(powers):
            remove(time[power], z)
        fill_adf(z, table)
        for t in range(nobs):
            table[cube, t] *= table[cube, t] * table[cube, t]
        cross_products(table, m)
        for lag in range(lags + 1):
            if lag:
                eliminate(m, lag - 1, lags + 2)
            out[1 + lag] = m[change, change] - m[cube, change] * m[cube, change] / m[cube, cube]
        out[0] = t_ratio(m[cube, cube], m[cube, change], m[change, change], nobs - lags - 1)
