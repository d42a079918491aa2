"""A test that combines p-values: each part's own kernel reads the same draw, and its own law judges it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from critvals._lookup.routes import find_law
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._statistics.unit_roots.union import CombinedTest

from ..engine.cells import Cell
from ..engine.kernel import Kernel, shared
from ..engine.shocks import Layout

# Where no table has a part's law, so many draws give it. The combination's law uses the same one.
_REPS_OF_A_PART = 40_000
# What it costs to turn a statistic into its p-value.
_OPERATIONS_A_PVALUE = 3000


def log_pvalues(part: Statistic, params: Params) -> Callable[[np.ndarray], np.ndarray]:
    """Return a function of the part's statistics. One that is not finite gets NaN."""
    law = find_law(part, reps=_REPS_OF_A_PART, **params).law

    def of(values: np.ndarray) -> np.ndarray:
        logs, inside = np.full(values.shape, np.nan), (values > law.support[0]) & (values < law.support[1])
        logs[inside] = law.log_probability(values[inside], part.tail == "right")
        return logs

    return of


def _test_of(cell: Cell) -> CombinedTest:
    assert isinstance(cell.statistic.test, CombinedTest)
    return cell.statistic.test


def prepare(cells: Sequence[Cell]) -> Kernel:
    shape = ((cell["nobs"] + cell["lags"] + 1, cell.get("dim", 1)) for cell in cells)
    layout = Layout(*shared("number and length of series", shape))
    wanted = [[Cell(*part) for part in _test_of(cell).checked_parts(cell.params)] for cell in cells]
    laws = {part: log_pvalues(part.statistic, part.params) for own in wanted for part in own}
    # Parts that can share a kernel run together.
    groups: dict[Any, list[Cell]] = {}
    for part in laws:
        groups.setdefault((part.simulation.kernel, part["nobs"]), []).append(part)
    inner = [(group, group[0].simulation.load_kernel().prepare(group)) for group in groups.values()]
    order = [part for group, _ in inner for part in group]
    places, judges = [list(map(order.index, own)) for own in wanted], list(map(laws.__getitem__, order))

    def function(shocks: np.ndarray, out: np.ndarray) -> None:
        values = [row for _, kernel in inner for row in kernel.values(_as_read_by(kernel.layout, shocks))]
        logs = np.array([judge(row) for judge, row in zip(judges, values, strict=True)])
        for place, (cell, own) in enumerate(zip(cells, places, strict=True)):
            out[:, place] = _test_of(cell).combine(logs[own])

    return Kernel(
        function,
        (),
        layout,
        outputs=len(cells),
        rows=range(len(cells)),
        operations=sum(kernel.operations for _, kernel in inner) + _OPERATIONS_A_PVALUE * len(laws),
        # Asking for more brings longer blocks, which spread the cost of each call of a law.
        scratch=max(kernel.scratch for _, kernel in inner) + min(64 * layout.length * layout.series, 2**15),
    )


def _as_read_by(layout: Layout, shocks: np.ndarray) -> np.ndarray:
    """Move the data's first column to the place at which a kernel expects it."""
    if not layout.first:
        return shocks
    return np.roll(shocks[:, : layout.series * layout.length], layout.first * layout.length, axis=1)


def smooth_from(params: Params) -> int:
    return 50 + 10 * params.get("dim", 1)


def lag_search(cell: Cell) -> Any:
    test = _test_of(cell)
    leader, own = next(iter(test.parts(cell.params)))
    assert leader.simulation
    return leader.simulation.load_kernel().lag_search(Cell(leader, test.beyond | cell.params | own))
