"""The table of the rank, bounds and Phillips-Ouliaris tests with lags, for up to 12 variables."""

from collections.abc import Iterable, Iterator

from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from ..kernels import johansen
from . import ALL_CELLS, Piece, coarse_design, least_nobs, powers_of_nobs_and_lags
from .ardl_lags import bounds_tests, columns_of, pieces_from
from .johansen_lags import rank_tests
from .phillips_ouliaris_lags import WITH_LAGS, lags_from, residual_tests

# Each begins where the test's own coarse table ends.
_TRENDS, _VARIABLES, _REGRESSORS = range(9, 13), range(7, 13), (11, 12)


def _rank_region(dim: int) -> Region:
    return Region(1, lags_min=1, lags_max=8, rows_per_lag=4 * dim, spare_min=4 * dim)


def _rank_experiment(nobs: int, turn: int) -> Experiment:
    """Take every third lag, and the longest, to a little past the table's edge."""
    fitting = {dim: [lag for lag in range(9) if nobs >= 3.4 * dim * (lag + 1)] for dim in _TRENDS}
    models = ((dim, lag) for dim, lags in fitting.items() for lag in sorted({*lags[turn % 3 :: 3], lags[-1]}))
    return rank_tests(nobs, models, 1)


def _rank_check(nobs: int, dims: Iterable[int], lags: Iterable[int]) -> Experiment:
    models = ((dim, lag) for lag in lags for dim in dims if _rank_region(dim).contains(nobs, lag))
    return rank_tests(nobs, models, 1.5)


_BOUNDS_SIZES = (25, 28, 32, 37, 42, 48, 54, 60, 66, 74, 80, 88, 100, 120, 160, 260, 520)


def _least_for_bounds(count: int, order: int) -> int:
    return min(nobs for nobs in _BOUNDS_SIZES if nobs >= columns_of(count, order) + 9)


def _bounds(nobs: int, millions: float) -> Iterator[Experiment]:
    models = ((count, order) for count in _REGRESSORS for order in range(5))
    return bounds_tests(nobs, (one for one in models if nobs >= _least_for_bounds(*one)), millions)


_BANDWIDTHS_BY_NOBS = {
    53: (1, 2, 3, 5, 8, 12, 17),
    55: (1, 3, 4, 7, 10, 14, 16),
    60: (1, 2, 4, 6, 10, 14, 17),
    65: (2, 3, 5, 7, 11, 15),
    70: (1, 2, 3, 5, 8, 12, 17),
    82: (1, 2, 3, 4, 7, 11, 16),
    90: (1, 2, 5, 8, 10, 14),
    100: (1, 2, 3, 6, 9, 13, 17),
    125: (1, 2, 4, 7, 12, 17),
    145: (1, 2, 3, 4, 6, 10, 14),
    165: (1, 3, 5, 9, 16),
    190: (2, 3, 4, 7, 13),
    240: (1, 2, 6, 11, 17),
    310: (1, 2, 4, 7, 14),
    400: (1, 3, 8, 19),
    560: (1, 5, 12, 19),
    750: (2, 9, 21),
    1000: (3, 14),
    1600: (5, 25),
}


def _pieces(cell: Cell) -> list[Piece]:
    if cell.name in WITH_LAGS:
        return [lags_from(least_nobs(cell["dim"]), (11, 8, 4, 1))]
    if cell.name in johansen.NAMES:
        dim = cell["dim"]
        basis = Basis(powers_of_nobs_and_lags(3, 1), 4 * dim, -dim, -dim / 2, 4 * dim)
        return [Piece(_rank_region(dim), basis, ALL_CELLS)]
    return pieces_from(_least_for_bounds(cell["regressors"], cell["order"]), cell)


DESIGN = coarse_design(
    coverage={
        **dict.fromkeys(WITH_LAGS, "The same lags up to dim 12, from 20 + 5·dim rows"),
        **dict.fromkeys(johansen.NAMES, "The same lags up to dim 12, from 4·dim·(lags + 1) rows"),
        **dict.fromkeys(("ardl-f", "ardl-t", "ardl-f-regressors"), "The same for 11 and 12 regressors"),
    },
    experiments=[
        *(residual_tests(nobs, lags, 1.2, _VARIABLES) for nobs, lags in _BANDWIDTHS_BY_NOBS.items()),
        *(
            _rank_experiment(nobs, turn)
            for turn, nobs in enumerate((70, 90, 120, 160, 215, 290, 390, 560, 900))
        ),
        *(one for nobs in _BOUNDS_SIZES for one in _bounds(nobs, 1.2)),
        *bounds_tests(None, ((count, 0) for count in _REGRESSORS), 2),
    ],
    pieces=_pieces,
    checks=[
        residual_tests(56, (1, 7, 16), 2, _VARIABLES[:1]),
        residual_tests(80, (1, 5, 16), 2, _VARIABLES),
        residual_tests(112, (3, 9), 2, _VARIABLES),
        residual_tests(202, (2, 4, 15), 2, _VARIABLES),
        residual_tests(1100, (12,), 1.5, _VARIABLES),
        _rank_check(100, _TRENDS, (1,)),
        _rank_check(200, _TRENDS, (1, 2, 3, 4)),
        _rank_check(440, (9, 12), (2, 5, 8)),
        _rank_check(1300, (11,), (1, 6)),
        *(one for nobs in (27, 39, 63, 77, 200) for one in _bounds(nobs, 2)),
    ],
)
