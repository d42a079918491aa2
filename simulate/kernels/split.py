"""The bounds tests with `asymmetric`: each draw's regressors are split before the usual kernel runs.

With `symmetry`, the regressor at that place is kept whole beside its rises. The t ratio is then that of the
rises' level, and so tests that both parts have the same slope.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from critvals._statistics.cointegration.asymmetry import parts_of, split_settings

from ..engine.cells import Cell
from ..engine.kernel import Kernel, shared
from ..engine.lanes import LANES, aligned_blocks


def prepare(cells: Sequence[Cell], usual: Callable[[Sequence[Cell]], Kernel]) -> Kernel:
    parts = shared("split regressors", (parts_of(cell.params) for cell in cells))
    # The upper bound's kernel takes any series as its steps. A search gives both parts one order.
    own = {"bound": "upper"} | ({"parts": parts} if "max_order" in cells[0].params else {})
    if whole := shared("symmetry", (cell.get("symmetry", 0) for cell in cells)):
        own |= {"tested": sum(parts[:whole])}
    inner = usual([Cell(cell.statistic, split_settings(cell.params) | own) for cell in cells])
    is_noise = shared("bound", (cell["bound"] for cell in cells)) == "lower"
    layout = inner.layout._replace(series=len(parts), noise=is_noise * (len(parts) - 1))

    def function(shocks: np.ndarray, out: np.ndarray, *arguments: Any) -> None:
        shape, block = (len(shocks), -1, layout.length, LANES), aligned_blocks(len(shocks), inner.shocks)
        series = shocks[:, : layout.series * layout.length].reshape(shape).swapaxes(0, 1)
        columns = iter(block.reshape(shape).swapaxes(0, 1))
        for place, (steps, count) in enumerate(zip(series, parts, strict=True)):
            if place and is_noise:
                steps = np.diff(steps, axis=1, prepend=0)
            if count == 1:
                next(columns)[:] = steps
            else:
                np.maximum(steps[:, 1:], 0, out=next(columns)[:, 1:])
                np.minimum(steps[:, 1:], np.inf if place == whole else 0, out=next(columns)[:, 1:])
        inner.function(block, out, *arguments)

    return replace(inner, function=function, layout=layout, scratch=inner.scratch + inner.shocks)
