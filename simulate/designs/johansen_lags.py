"""The table of Johansen's statistics with lags, and in the shortest samples without."""

from collections.abc import Iterable, Sequence

from critvals._numerics.terms import RANK_TRENDS
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from ..kernels.johansen import NAMES
from . import ALL_CELLS, MILLION, Piece, coarse_design, least_nobs, powers_of_nobs_and_lags

_DIMS, _MOST_LAGS = range(1, 9), 8
CASES = [*((trend, True) for trend in RANK_TRENDS), ("c", False), ("ct", False)]


def rank_tests(nobs: int, models: Iterable[tuple[int, int]], millions: float) -> Experiment:
    cells = (
        Cell.of(name, dim=dim, trend=trend, drift=drift, nobs=nobs, lags=lags)
        for dim, lags in models
        for trend, drift in CASES
        for name in NAMES
    )
    return Experiment(tuple(cells), round(millions * MILLION))


def _spread_of_lags(nobs: int, dim: int, turn: int) -> list[int]:
    """The lags go to a little past the table's edge. Large systems are dear, and take every third."""
    lags = [lag for lag in range(_MOST_LAGS + 1) if nobs >= 1.25 * dim * lag + 2.25 * dim + 8]
    return lags if dim < 4 or len(lags) < 5 else sorted({*lags[turn % 3 :: 3], lags[-1]})


def _covered(dim: int) -> Region:
    """A quarter of the rows, and ten or so, must be left as degrees of freedom."""
    return Region(21, lags_max=_MOST_LAGS, rows_per_lag=4 * dim / 3, spare_min=2.5 * dim + 9)


def _pieces(cell: Cell) -> list[Piece]:
    dim = cell["dim"]
    basis = Basis(powers_of_nobs_and_lags(4, 2), 10 + dim, -dim, -dim / 2, dim)
    shortest = _covered(dim)._replace(nobs_max=least_nobs(dim) - 1, lags_max=0)
    return [Piece(shortest, basis, ALL_CELLS), Piece(_covered(dim)._replace(lags_min=1), basis, ALL_CELLS)]


def _check(nobs: int, dims: Iterable[int], lags: Sequence[int]) -> Experiment:
    return rank_tests(
        nobs, ((dim, lag) for dim in dims for lag in lags if _covered(dim).contains(nobs, lag)), 2
    )


_MILLIONS_BY_NOBS = (
    dict.fromkeys((20, 22, 25, 28, 32, 37, 43), 2)
    | dict.fromkeys((50, 58, 68), 1.5)
    | dict.fromkeys((79, 92, 108, 128, 165, 240, 450), 1)
)

DESIGN = coarse_design(
    coverage=dict.fromkeys(
        NAMES, "Also lags up to 8 and dim up to 8, from 21 rows and 9 + dim·(2.5 + 4·lags/3)"
    ),
    experiments=[
        rank_tests(
            nobs, ((dim, lags) for dim in _DIMS for lags in _spread_of_lags(nobs, dim, turn)), millions
        )
        for turn, (nobs, millions) in enumerate(_MILLIONS_BY_NOBS.items())
    ],
    pieces=_pieces,
    checks=[
        *(_check(nobs, _DIMS, range(_MOST_LAGS + 1)) for nobs in (23, 30, 40)),
        _check(62, (1, 2, 4, 6, 8), (1, 3, 4, 7)),
        _check(115, (2, 5, 8), (2, 5, 8)),
        _check(200, (1, 3, 7), (1, 4, 7)),
        _check(900, (1, 4), (2, 7)),
    ],
)
