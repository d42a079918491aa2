"""Any statistic with its lags chosen in every draw.

Lanes cannot branch apart, so the draws are sorted by their chosen lag, and each lot goes through the
statistic's own kernel at that lag. All those kernels read the same series from the same shocks.
"""

from collections.abc import Hashable, Sequence
from functools import cache
from typing import Any

import numpy as np

from critvals._spec.identity import content_of
from critvals._spec.lag_rules import RULES

from .cells import Cell
from .kernel import Kernel, shared
from .lanes import LANES, aligned_blocks, copy_lanes


def _identity(part: Any) -> Hashable:
    if isinstance(part, tuple):
        return tuple(map(_identity, part))
    return content_of(part) if isinstance(part, np.ndarray) else part


class ChosenLags:
    """`most` is the longest lag, at which the cells have their nobs."""

    def __init__(self, cells: Sequence[Cell], most: int) -> None:
        self.cells, self.module = cells, cells[0].simulation.load_kernel()
        self.nobs, self.most = shared("nobs", (cell["nobs"] for cell in cells)), most
        self.searches = [self.module.lag_search(cell) for cell in cells]
        # Cells with the same search run it once.
        alike = {_identity(search): search for search in self.searches}
        self.searches, self.distinct = [alike[_identity(one)] for one in self.searches], list(alike.values())
        self.kernel_at = cache(self._kernel_at)

    def _kernel_at(self, lag: int) -> Kernel:
        chosen = {"lags": lag, "nobs": self.nobs + self.most - lag}
        kernel: Kernel = self.module.prepare([Cell(one.statistic, one.params | chosen) for one in self.cells])
        return kernel

    def __call__(self, shocks: np.ndarray, out: np.ndarray) -> None:
        found = {id(search): search.run(shocks, self.nobs, self.most) for search in self.distinct}
        pairs = zip(self.searches, self.cells, strict=True)
        lags = np.array([found[id(search)][:, RULES.index(cell["lags"])].ravel() for search, cell in pairs])
        out[:] = self.statistics(shocks, lags.astype(np.intp)).reshape(len(lags), -1, LANES).swapaxes(0, 1)

    def statistics(self, shocks: np.ndarray, lags: np.ndarray) -> np.ndarray:
        """Return the statistics as [cell, draw], at the given lags[cell, draw]."""
        values = np.empty(lags.shape)
        for lag in np.flatnonzero(np.bincount(lags.ravel())).tolist():
            wanted = lags == lag
            draws = np.flatnonzero(wanted.any(axis=0))
            if 2 * len(draws) > lags.shape[1]:
                # Copying most of the shocks would cost more than computing them all.
                np.copyto(values, self._run(lag, shocks), where=wanted)
                continue
            lot = aligned_blocks(-(-len(draws) // LANES), shocks.shape[1])
            copy_lanes(shocks, draws, lot)
            values[:, draws] = np.where(
                wanted[:, draws], self._run(lag, lot)[:, : len(draws)], values[:, draws]
            )
        return values

    def _run(self, lag: int, shocks: np.ndarray) -> np.ndarray:
        kernel = self.kernel_at(lag)
        return kernel.values(shocks).reshape(len(kernel.rows), -1)


def with_chosen_lags(cells: Sequence[Cell]) -> Kernel:
    prepare_maxima = getattr(cells[0].simulation.load_kernel(), "prepare_maxima", None)
    if prepare_maxima and len({cell["max_lags"] for cell in cells}) > 1:
        kernel: Kernel = prepare_maxima(cells)
        return kernel
    chosen = ChosenLags(cells, shared("max_lags", (cell["max_lags"] for cell in cells)))
    typical, search = chosen.kernel_at(1), chosen.searches[0].operations(chosen.nobs, chosen.most)
    return Kernel(
        chosen,
        (),
        layout=typical.layout,
        outputs=len(cells),
        rows=range(len(cells)),
        operations=2 * typical.operations + len(chosen.distinct) * (search + 5 * typical.shocks),
        # Asking for more brings longer blocks, in which the rare lags still fill their lanes.
        scratch=chosen.kernel_at(chosen.most).scratch + min(64 * typical.shocks, 2**15),
    )
