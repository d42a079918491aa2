"""A user's function as a kernel, for the rare-event sampler."""

import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from critvals._custom.probe import Probe
from critvals._custom.recipe import Recipe, quietly

from ..engine.cells import Cell
from ..engine.kernel import Kernel
from ..engine.lanes import LANES
from ..engine.runner import OPERATIONS_PER_SECOND
from ..engine.shocks import Layout

# The sampler runs in threads, and a user's function may keep a scratch array.
_one_at_a_time = threading.Lock()


def as_batch(block: np.ndarray, recipe: Recipe, nobs: int) -> np.ndarray:
    """From [group, row, lane] to a new array [draw, time] or [draw, time, variable]."""
    by_series = block[:, : nobs * recipe.dim].reshape(len(block), recipe.dim, nobs, LANES)
    return np.array(by_series.transpose(0, 3, 2, 1), order="C").reshape(recipe.shape(-1, nobs))


class Lanewise(NamedTuple):
    """Stands for a kernel's module."""

    probe: Probe

    def prepare(self, cells: Sequence[Cell]) -> Kernel:
        layout = Layout(self.probe.nobs, self.probe.recipe.dim)
        operations = self.probe.seconds_a_draw * OPERATIONS_PER_SECOND
        return Kernel(self._function, (), layout, 1, [0], operations, 0)

    def _function(self, shocks: np.ndarray, out: np.ndarray) -> None:
        recipe = self.probe.recipe
        with _one_at_a_time, quietly():
            values = recipe.values(recipe.series(as_batch(shocks, recipe, self.probe.nobs)))
            out[:, 0] = values.reshape(-1, LANES)
