"""The table of the tests on a GLS-detrended series."""

from critvals._statistics.unit_roots.gls import GLS_ALTERNATIVE
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from ..kernels.gls import NAMES
from . import MILLION, Design, Piece, bands, in_nobs, powers_of_nobs_and_lags

_LEAST_NOBS = 25
_COVERED = Region(_LEAST_NOBS, lags_max=16, rows_per_lag=4)
_FITTED = _COVERED._replace(nobs_min=22, rows_per_lag=3.6)


def _experiment(length: int, millions: float, region: Region) -> Experiment:
    cells = (
        Cell.of(name, trend=trend, nobs=length - lag - 1, lags=lag)
        for name in NAMES
        for trend in GLS_ALTERNATIVE
        for lag in range(region.lags_max + 1)
        if region.contains(length - lag - 1, lag)
    )
    return Experiment(tuple(cells), round(millions * MILLION))


def _pieces(cell: Cell) -> list[Piece]:
    # All but dfgls divide by (1 − Σφ)², whose zero enters the tail at a lags/nobs that depends on the level.
    cuts = (0.11,) if cell.name == "dfgls" else (0.04, 0.07, 0.11, 0.16)
    basis = Basis(powers_of_nobs_and_lags(5, 4), _LEAST_NOBS, lag_weight=2, lag_unit=4)
    return [in_nobs(_LEAST_NOBS, 6), *bands(_COVERED._replace(lags_min=1), basis, cuts, overlap=0.012)]


_LENGTHS = (24, 27, 29, 31, 34, 37, 41, 45, 50, 55, 61, 68, 76, 85, 96, 110, 128, 150, 180, 225, 300)

DESIGN = Design(
    coverage=dict.fromkeys(NAMES, "nobs from 25 to the limit; lags up to min(16, nobs/4)"),
    experiments=[
        *(_experiment(length, 4, _FITTED) for length in _LENGTHS),
        *(_experiment(length, 3, _FITTED) for length in (450, 800, 1600)),
    ],
    pieces=_pieces,
    checks=[
        *(_experiment(length, 4, _COVERED) for length in (26, 32, 46, 66, 81, 118, 260)),
        _experiment(2500, 2, _COVERED),
    ],
    tolerance=0.001,
    on_demand_checks=[
        Cell.of("dfgls", nobs=14, lags=2),
        Cell.of("ng-perron-mza", trend="ct", nobs=30, lags=12),
        Cell.of("ers-pt", nobs=100, lags=20),
    ],
)
