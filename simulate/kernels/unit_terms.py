"""Statistics of a panel that follow from the means of some terms over its units, and the moments of those.

The kernel module of such a statistic has `of_unit(cell)`, whose kernel gives all the terms of one unit, and
`TERMS`, which maps each statistic to the rows of its own.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, ClassVar

import numpy as np

from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic, core
from critvals._storage import cache

from ..engine.cells import Cell
from ..engine.draws import draw
from ..engine.kernel import Kernel, shared
from ..engine.lanes import LANES, aligned_blocks
from ..engine.limits import check_memory, check_time
from ..engine.runner import CHUNKS, core_seconds, groups_per_chunk, run
from ..on_demand import LIMIT_MULTIPLES

# A statistic must depend on the data alone, so the moments that adjust it have a seed of their own.
_SEED = 2002
# These draws of one unit leave the z of 50 units an error of 0.02.
_LIMIT_REPS = 250_000
# The relative step of a derivative.
_STEP = 1e-6


def prepared(module: Any, cells: Sequence[Cell]) -> Kernel:
    """Return the kernel of one unit's statistics, or if the cells have `units`, that of whole panels."""
    shared("parameters", (str(cell.params) for cell in cells))
    unit, rows = module.of_unit(cells[0]), [module.TERMS[cell.name] for cell in cells]
    if not (units := cells[0].get("units", 0)):
        return replace(unit, rows=[own[0] for own in rows])

    def pooled(shocks: np.ndarray, out: np.ndarray) -> None:
        terms = aligned_blocks(len(shocks) * units, unit.outputs)
        of_units = np.ascontiguousarray(shocks[:, : units * unit.shocks]).reshape(len(terms), -1, LANES)
        unit.function(of_units, terms, *unit.arguments)
        means = terms.reshape(len(shocks), units, -1, LANES).mean(axis=1).swapaxes(0, 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            for place, (cell, own) in enumerate(zip(cells, rows, strict=True)):
                out[:, place] = _formula(cell.statistic)(units, *means[list(own)])

    layout = unit.layout._replace(series=units * unit.layout.series)
    return Kernel(pooled, (), layout, len(cells), range(len(cells)), units * unit.operations, unit.scratch)


def _formula(statistic: Statistic) -> Callable[..., Any]:
    return statistic.panel.formula  # type: ignore[union-attr]


@dataclass(frozen=True)
class _Moments:
    """This work gives the means of a unit's first `count` terms, and in the rows below, of their products."""

    kernel: Kernel
    count: int
    reps: int
    stream: tuple[int, ...]
    chunks: ClassVar[int] = CHUNKS

    @property
    def core_seconds(self) -> float:
        return core_seconds(self.kernel, self.reps)

    def identity(self) -> bytes:
        return f"{self.kernel.arguments} {self.reps} {self.stream}".encode()

    def compute(self, chunk: int) -> np.ndarray:
        total, groups = np.zeros((self.count + 1, self.count)), groups_per_chunk(self.reps)
        for block in draw(self.kernel, [_SEED, chunk, *self.stream], groups):
            terms = block[:, : self.count].swapaxes(0, 1).reshape(self.count, -1)
            total += np.vstack([terms.sum(axis=1), terms @ terms.T]) / block.shape[2]
        return total / groups


def moments_of_terms(
    kernels: Sequence[Kernel], count: int, reps: int, label: str
) -> list[tuple[np.ndarray, np.ndarray]]:
    """Return the means and the covariance of each kernel's first so many outputs."""
    works = [_Moments(kernel, count, reps, (1,) * place) for place, kernel in enumerate(kernels)]
    check_memory(kernels, label, "use a shorter sample")
    check_time(sum(work.core_seconds for work in works), label, "use fewer units or a shorter sample")
    found = (chunks.mean(axis=0) for chunks in run(works, label, threads=True))
    return [(one[0], one[1:] - np.outer(one[0], one[0])) for one in found]


def cached(
    statistic: Statistic, request: Params, compute: Callable[[], Sequence[float]]
) -> tuple[float, ...]:
    if not (found := cache.read_numbers(path := cache.entry_path(statistic, request, ".tail"))):
        cache.write_numbers(path, found := tuple(map(float, compute())))
    return found


def limit_moments(kernel: str, statistic: Statistic, params: Params) -> tuple[float, float]:
    """Return the statistic's mean and variance for so many `units`, if they are many and long."""
    rows, formula = (
        core(f"kernels.{kernel}").TERMS[statistic.name],
        partial(_formula(statistic), params["units"]),
    )
    sizes = _in_the_limit(kernel, params["dim"], params["trend"])
    moments = []
    for table in sizes:
        means, covariance = table[0, list(rows)], table[1:][np.ix_(rows, rows)]
        steps = np.diag(_STEP * means)
        slopes = np.array([formula(*(means + step)) - formula(*(means - step)) for step in steps]) / (
            2 * _STEP * means
        )
        moments.append((formula(*means), slopes @ covariance @ slopes / params["units"]))
    # The intercept of a parabola in 1/nobs.
    mean, variance = np.polynomial.polynomial.polyfit(1 / np.array(LIMIT_MULTIPLES), moments, 2)[0]
    return float(mean), float(variance)


@lru_cache(maxsize=64)
def _in_the_limit(kernel: str, dim: int, trend: str) -> np.ndarray:
    """Return [size, row, term], with the means in the first row and their covariance below."""
    module, params = core(f"kernels.{kernel}"), {"dim": dim, "trend": trend, "lags": 0}
    sizes = [module.smooth_from(params) * multiple for multiple in LIMIT_MULTIPLES]
    cells = [Cell(module.UNIT, params | {"nobs": nobs}) for nobs in sizes]
    count = module.of_unit(cells[0]).outputs

    def simulated() -> list[float]:
        label = f"the moments of {kernel.title()}'s limits"
        found = moments_of_terms(list(map(module.of_unit, cells)), count, _LIMIT_REPS, label)
        return np.ravel([np.vstack(one) for one in found]).tolist()

    return np.reshape(
        cached(module.UNIT, params | {"moments": _LIMIT_REPS}, simulated), (len(sizes), -1, count)
    )
