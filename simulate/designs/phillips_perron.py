"""The table of the Phillips-Perron statistics."""

import numpy as np

from critvals._numerics.terms import TREND_TERMS
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import ALL_CELLS, MILLION, Design, Piece, in_nobs, shared_terms, terms_for_each_lag

_NAMES = "pp-t", "pp-rho"
_LEAST_NOBS, _MOST_LAGS, _ROWS_PER_LAG = 25, 16, 4


def _experiment(nobs: int, spare_lags: int, millions: float) -> Experiment:
    lags = range(min(nobs // _ROWS_PER_LAG + spare_lags, _MOST_LAGS) + 1)
    cells = (
        Cell.of(name, trend=trend, nobs=nobs, lags=lag)
        for name in _NAMES
        for trend in TREND_TERMS
        for lag in lags
    )
    return Experiment(tuple(cells), round(millions * MILLION))


def _pieces(cell: Cell) -> list[Piece]:
    # The Bartlett weights bring in 1/(lags + 1), which no polynomial in the lags follows.
    powers = np.vstack([shared_terms((0, 0)), terms_for_each_lag(range(1, _MOST_LAGS + 1), range(1, 8))])
    with_lags = Region(_LEAST_NOBS, lags_min=1, lags_max=_MOST_LAGS, rows_per_lag=_ROWS_PER_LAG)
    return [
        in_nobs(_LEAST_NOBS, 3),
        Piece(with_lags, Basis(powers, _LEAST_NOBS, lag_weight=3.5), ALL_CELLS._replace(lags_min=1)),
    ]


_SIZES = (23, 26, 28, 30, 35, 38, 41, 47, 54, 58, 62, 67, 72, 78, 85, 105, 118, 135, 180, 260, 320)

DESIGN = Design(
    coverage=dict.fromkeys(_NAMES, "nobs from 25 to the limit; lags up to min(16, nobs/4)"),
    experiments=[
        *(_experiment(nobs, 1, 4) for nobs in _SIZES),
        *(_experiment(nobs, 1, 3) for nobs in (400, 700, 1500)),
    ],
    pieces=_pieces,
    checks=[*(_experiment(nobs, 0, 4) for nobs in (25, 32, 44, 64, 95, 220)), _experiment(2500, 0, 2)],
    tolerance=0.001,
    on_demand_checks=[Cell.of("pp-t", nobs=15, lags=6), Cell.of("pp-rho", trend="ct", nobs=120, lags=30)],
)
