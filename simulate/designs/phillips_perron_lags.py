"""The table of all Phillips-Perron statistics, with lags up to the automatic bandwidth at any length."""

from collections.abc import Iterable

from critvals._numerics.lag_choice import long_series_lags
from critvals._numerics.terms import TREND_TERMS
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import (
    ABOVE_SCHWERT,
    ALL_CELLS,
    MILLION,
    Piece,
    coarse_design,
    in_nobs,
    powers_of_nobs_and_lags,
    with_own_terms,
)

_LEAST_NOBS = 29
_WITH_LAGS = Region(_LEAST_NOBS, lags_min=1, lags_max=16, rows_per_lag=3, long_factor=ABOVE_SCHWERT)
_TESTS = [
    *((f"pp-{suffix}", trend) for suffix in ("t", "rho") for trend in TREND_TERMS),
    *((f"pp-{suffix}", "c") for suffix in ("const-t", "phi1")),
    *((f"pp-{suffix}", "ct") for suffix in ("const-t", "trend-t", "phi2", "phi3")),
]


def _experiment(nobs: int, lags: Iterable[int], millions: float) -> Experiment:
    cells = (Cell.of(name, trend=trend, nobs=nobs, lags=lag) for lag in lags for name, trend in _TESTS)
    return Experiment(tuple(cells), round(millions * MILLION))


def _fitted_lags(nobs: int) -> range:
    return range(max(min(nobs // 3, 16), int(long_series_lags(nobs))) + 2)


def _pieces(cell: Cell) -> list[Piece]:
    # The Bartlett weights bring in 1/(lags + 1), which a polynomial follows only past the first lags.
    powers = with_own_terms(powers_of_nobs_and_lags(7, 0, nobs_degree=2), range(1, 5), (1, 2))
    with_lags = Piece(
        _WITH_LAGS, Basis(powers, _LEAST_NOBS, lag_weight=3.5, lag_unit=6.5), ALL_CELLS._replace(lags_min=1)
    )
    return [with_lags] if cell.name in ("pp-t", "pp-rho") else [in_nobs(_LEAST_NOBS, 3), with_lags]


_SIZES = (27, 29, 32, 36, 41, 47, 56, 70, 90, 125, 190, 320)
_RANGE = "nobs from 29 to the limit; lags up to min(16, nobs/3), or the automatic bandwidth"

DESIGN = coarse_design(
    coverage={name: f"Also {_RANGE}" if name in ("pp-t", "pp-rho") else _RANGE for name, _ in _TESTS},
    experiments=[
        *(_experiment(nobs, _fitted_lags(nobs), 2) for nobs in _SIZES),
        *(_experiment(nobs, _fitted_lags(nobs), 1.5) for nobs in (600, 1500)),
    ],
    pieces=_pieces,
    checks=[
        *(_experiment(nobs, range(min(nobs // 3, 16) + 1), 2) for nobs in (30, 38, 50, 105)),
        _experiment(430, (0, 1, 9, 18), 2),
        _experiment(2500, (0, 17, 27), 1.5),
    ],
)
