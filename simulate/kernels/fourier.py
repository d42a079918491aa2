"""The tests with a wave. At each frequency another kernel runs them, with the wave as fixed columns."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from critvals._numerics.terms import Terms
from critvals._numerics.waves import waves
from critvals._spec.parameters import Params
from critvals._statistics.stationarity.kpss import KPSS
from critvals._statistics.unit_roots.dickey_fuller import ADF_T
from critvals._statistics.unit_roots.fourier import frequencies_of

from ..engine.cells import Cell
from ..engine.kernel import Kernel, shared
from . import dickey_fuller, kpss
from .lag_search import LagSearch
from .own_terms import basis_of


class _UnitRoot(NamedTuple):
    """A unit-root test at one frequency."""

    cell: Cell
    search: LagSearch
    # For the LM test, the weights of the differences in the slope that it takes out of the series.
    to_slope: np.ndarray | None

    @classmethod
    def of(cls, cell: Cell, frequency: int) -> "_UnitRoot":
        length = cell["nobs"] + (cell["max_lags"] if isinstance(cell["lags"], str) else cell["lags"]) + 1
        own, to_slope = Params(fixed=waves(length, frequency)), None
        if cell.name == "fourier-lm":
            to_slope = np.linalg.pinv(Terms(1, fixed=own["fixed"]).columns(length - 1))[0]
            own |= {"trend": "c"}
        inner = Cell(ADF_T, cell.params | own)
        return cls(inner, dickey_fuller.lag_search(inner), to_slope)

    def steps(self, shocks: np.ndarray) -> np.ndarray:
        if self.to_slope is None:
            return shocks
        return shocks - (self.to_slope @ shocks[:, 1 : len(self.to_slope) + 1])[:, None]

    def searched(self, steps: np.ndarray, most: int) -> np.ndarray:
        """The lag of each rule, and at the end the residual squares at the longest."""
        return self.search.run(steps, self.cell["nobs"], most, with_squares=True)


# From the shocks, and whether a search needs the fit, to the statistic and the residual squares.
_AtFrequency = Callable[[np.ndarray, bool], tuple[np.ndarray, np.ndarray | None]]


def _unit_root(cell: Cell, frequency: int) -> tuple[Kernel, _AtFrequency]:
    test = _UnitRoot.of(cell, frequency)
    kernel = dickey_fuller.prepare([test.cell])

    def run(shocks: np.ndarray, searches: bool) -> tuple[np.ndarray, np.ndarray | None]:
        steps = test.steps(shocks)
        return kernel.values(steps)[0], test.searched(steps, cell["lags"])[:, -1] if searches else None

    return kernel, run


def _stationarity(cell: Cell, frequency: int) -> tuple[Kernel, _AtFrequency]:
    inner = Cell(KPSS, cell.params | {"fixed": waves(cell["nobs"], frequency)})
    kernel, basis = kpss.prepare([inner]), basis_of([inner], cell["nobs"], with_trend=True)

    def run(shocks: np.ndarray, searches: bool) -> tuple[np.ndarray, np.ndarray | None]:
        # The shocks' own squares are the same at every frequency.
        return kernel.values(shocks)[0], -np.square(basis @ shocks[:, : cell["nobs"]]).sum(axis=1)

    return kernel, run


def _at_least_squares(each: Sequence[np.ndarray], squares: Sequence[np.ndarray | None]) -> np.ndarray:
    """For each draw, pick from the frequency that fits it best."""
    return np.take_along_axis(np.array(each), np.argmin(np.array(squares), axis=0)[None], axis=0)[0]


def prepare(cells: Sequence[Cell]) -> Kernel:
    """The cells may differ in their frequency."""
    shared("test", ((cell.name, cell["trend"], cell["nobs"], cell["lags"]) for cell in cells))
    wanted = [frequencies_of(cell.params) for cell in cells]
    at = _stationarity if cells[0].name == "fourier-kpss" else _unit_root
    inner = {frequency: at(cells[0], frequency) for frequency in sorted(set().union(*wanted))}
    searches = any(len(own) > 1 for own in wanted)

    def function(shocks: np.ndarray, out: np.ndarray) -> None:
        found = {frequency: run(shocks, searches) for frequency, (_, run) in inner.items()}
        for place, own in enumerate(wanted):
            values, squares = zip(*map(found.__getitem__, own), strict=True)
            out[:, place] = _at_least_squares(values, squares) if len(own) > 1 else values[0]

    one, _ = next(iter(inner.values()))
    return replace(
        one,
        function=function,
        arguments=(),
        outputs=len(cells),
        rows=range(len(cells)),
        operations=one.operations * len(inner) * (2 + searches),
        scratch=one.scratch + 4 * one.shocks,
    )


def smooth_from(params: Params) -> int:
    return 40 + 8 * max(frequencies_of(params))


class _Search(NamedTuple):
    each: tuple[_UnitRoot, ...]

    def operations(self, nobs: int, most: int) -> float:
        return len(self.each) * self.each[0].search.operations(nobs, most)

    def run(self, shocks: np.ndarray, nobs: int, most: int) -> np.ndarray:
        found = [one.searched(one.steps(shocks), most) for one in self.each]
        return _at_least_squares(found, [one[:, -1:] for one in found])


def lag_search(cell: Cell) -> _Search:
    return _Search(tuple(_UnitRoot.of(cell, frequency) for frequency in frequencies_of(cell.params)))
