"""Statistics of a panel that follow from the means of some terms over its units, and those terms' moments."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, ClassVar

import numpy as np

from critvals._spec.panel import SystemPanel
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._storage import cache

from ..engine.cells import LIMIT_MULTIPLES, Cell
from ..engine.draws import draw
from ..engine.kernel import Kernel, shared
from ..engine.lanes import LANES, aligned_blocks
from ..engine.limits import check_memory, check_time
from ..engine.runner import CHUNKS, core_seconds, groups_per_chunk, run
from .engle_granger import smooth_from

# A statistic must depend on the data alone, so the moments that adjust it have a seed of their own.
_SEED = 2002
# These draws of one unit leave the z of 50 units an error of 0.02.
_LIMIT_REPS = 250_000
# The relative step of a derivative.
_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class UnitTerms:
    """A kernel that gives the terms of one unit. A statistic of a panel has a formula in their means."""

    kernel_of: Callable[[Cell], Kernel]
    # From each statistic's name to the outputs that are its terms.
    rows: Mapping[str, Sequence[int]]
    # A statistic of one unit, at whose parameters the limits are drawn.
    unit: Statistic

    def prepare(self, cells: Sequence[Cell]) -> Kernel:
        """Return the kernel of one unit's statistics, or if the cells have `units`, that of whole panels."""
        shared("parameters", (str(cell.params) for cell in cells))
        unit, rows = self.kernel_of(cells[0]), [self.rows[cell.name] for cell in cells]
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
        return Kernel(
            pooled, (), layout, len(cells), range(len(cells)), units * unit.operations, unit.scratch
        )

    def limit_moments(self, statistic: Statistic, params: Params) -> tuple[float, float]:
        """Return the statistic's mean and variance for so many `units`, if they are many and long."""
        rows, formula, moments = (
            list(self.rows[statistic.name]),
            partial(_formula(statistic), params["units"]),
            [],
        )
        for table in _at_each_size(self, params["dim"], params["trend"]):
            means, covariance = table[0, rows], table[1:][np.ix_(rows, rows)]
            changes = [formula(*(means + step)) - formula(*(means - step)) for step in np.diag(_STEP * means)]
            slopes = np.array(changes) / (2 * _STEP * means)
            moments.append((formula(*means), slopes @ covariance @ slopes / params["units"]))
        # The limit is the intercept of a parabola in 1/nobs.
        mean, variance = np.polynomial.polynomial.polyfit(1 / np.array(LIMIT_MULTIPLES), moments, 2)[0]
        return float(mean), float(variance)


def _formula(statistic: Statistic) -> Callable[..., Any]:
    assert isinstance(statistic.test, SystemPanel)
    assert statistic.test.formula
    return statistic.test.formula


@lru_cache(maxsize=64)
def _at_each_size(terms: UnitTerms, dim: int, trend: str) -> np.ndarray:
    """Return [size, row, term], with the means in the first row and their covariance below."""
    params = {"dim": dim, "trend": trend, "lags": 0, "leads": 0}
    sizes = (smooth_from(params) * multiple for multiple in LIMIT_MULTIPLES)
    kernels = [terms.kernel_of(Cell(terms.unit, params | {"nobs": nobs})) for nobs in sizes]

    def simulated() -> list[float]:
        found = moments_of_terms(kernels, kernels[0].outputs, _LIMIT_REPS, "the moments behind z")
        return np.ravel([np.vstack(one) for one in found]).tolist()

    found = cached(terms.unit, params | {"moments": _LIMIT_REPS}, simulated)
    return np.reshape(found, (len(kernels), -1, kernels[0].outputs))


@dataclass(frozen=True)
class _Moments:
    """This work gives the means of a unit's first `count` terms, and in the rows below, of their products."""

    kernel: Kernel
    count: int
    reps: int
    # It keeps the draws of several such works apart.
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
