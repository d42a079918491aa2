"""The table of the Phillips-Ouliaris statistics with lags, and in the shortest samples without."""

from collections.abc import Iterable

import numpy as np

from critvals._numerics.terms import TREND_TERMS
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from ..kernels.phillips_ouliaris import NAMES
from . import ABOVE_SCHWERT, ALL_CELLS, MILLION, Piece, coarse_design, in_nobs, least_nobs, with_own_terms

WITH_LAGS, _DIMS, _LEAST_NOBS = NAMES[:-1], range(2, 7), 29


def residual_tests(nobs: int, lags: Iterable[int], millions: float, dims: range = _DIMS) -> Experiment:
    cells = (
        Cell.of(name, dim=dim, trend=trend, nobs=nobs, lags=lag)
        for lag in lags
        for dim in dims
        for trend in TREND_TERMS
        for name in WITH_LAGS
    )
    return Experiment(tuple(cells), round(millions * MILLION))


_LAGS_BY_NOBS = {
    28: (0, 1, 2, 3, 5, 7, 9, 10),
    31: (0, 1, 2, 4, 6, 8, 11),
    36: (0, 1, 3, 5, 9, 12),
    43: (0, 1, 2, 4, 7, 11, 15),
    51: (0, 1, 3, 6, 10, 14, 17),
    64: (1, 2, 4, 8, 12, 17),
    85: (1, 3, 6, 11, 17),
    120: (1, 2, 4, 9, 17),
    190: (1, 3, 8, 17),
    400: (2, 6, 19),
}
# Between those, with fewer draws.
_FURTHER = {
    33: (1, 2, 3, 4, 7, 10),
    39: (1, 2, 3, 5, 8, 13),
    47: (2, 3, 5, 8, 12, 16),
    57: (1, 3, 5, 7, 10, 15),
    73: (1, 2, 4, 6, 9, 14),
    100: (1, 2, 3, 5, 8, 13),
    150: (1, 2, 4, 6, 10, 14),
    270: (1, 2, 4, 7, 11, 16),
    750: (1, 4, 9, 20),
    2000: (6, 26),
}


def lags_from(least: int, degrees: Iterable[int]) -> Piece:
    """The pieces start at `least` rows. `degrees` are those of lags/nobs beside each power of 1/nobs."""
    # The Bartlett weights bring in 1/(lags + 1), which a polynomial follows only past the first lags.
    shared = np.array([(a, b, 0) for a, degree in enumerate(degrees) for b in range(degree + 1)])
    basis = Basis(with_own_terms(shared, range(1, 4), (1, 2)), least, lag_weight=2.5, lag_unit=5.5)
    region = Region(least, lags_min=1, lags_max=16, rows_per_lag=3, long_factor=ABOVE_SCHWERT)
    return Piece(region, basis, ALL_CELLS._replace(lags_min=1))


def _pieces(cell: Cell) -> list[Piece]:
    shortest = in_nobs(_LEAST_NOBS, 3)._replace(region=Region(_LEAST_NOBS, least_nobs(cell["dim"]) - 1))
    return [shortest, lags_from(_LEAST_NOBS, (10, 8, 5, 2, 0))]


DESIGN = coarse_design(
    coverage=dict.fromkeys(
        WITH_LAGS, "Also dim up to 6 from 29 rows, with lags up to min(16, nobs/3) or 12·(nobs/100)^¼"
    ),
    experiments=[
        *(residual_tests(nobs, lags, 1.5) for nobs, lags in _LAGS_BY_NOBS.items()),
        *(residual_tests(nobs, lags, 1) for nobs, lags in _FURTHER.items()),
    ],
    pieces=_pieces,
    checks=[
        residual_tests(29, (0, 1, 4, 9), 2),
        residual_tests(49, (0, 2, 5, 16), 2),
        residual_tests(94, (3, 13), 2),
        residual_tests(225, (4, 16), 2),
        residual_tests(1000, (22,), 1.5),
    ],
)
