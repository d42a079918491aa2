"""The table of CIPS at fixed lags. Other numbers of units are interpolated."""

from collections.abc import Iterable

from critvals._statistics.panels.cips import TABULATED_LAGS, TABULATED_UNITS
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import ALL_CELLS, MILLION, Design, Piece, powers_of_nobs, with_own_terms

_SIZES = (13, 15, 18, 21, 24, 28, 32, 37, 43, 51, 64, 88, 140, 400)
_FEWER_SIZES = (13, 16, 20, 24, 28, 32, 37, 43, 60, 110, 300)
_REGION = Region(14, lags_max=TABULATED_LAGS, rows_per_lag=4, spare_min=14)


def _experiment(units: int, nobs: int, millions: float, spare: int = 0) -> Experiment:
    cells = (
        Cell.of("cips", units=units, trend=trend, nobs=nobs, lags=lags)
        for trend in ("c", "ct")
        for lags in range(TABULATED_LAGS + 1)
        if _REGION.contains(nobs + spare, lags)
    )
    return Experiment(tuple(cells), round(millions * MILLION))


def _experiments(units: int) -> list[Experiment]:
    """The work grows with the units, so large panels get fewer sizes and draws."""
    sizes = (*_SIZES, 220) if units < 500 else _SIZES if units == 500 else _FEWER_SIZES
    millions = 1 if units <= 30 else 0.6 if units <= 100 else 0.4 if units <= 500 else 0.2
    return [_experiment(units, nobs, millions, spare=4) for nobs in sizes]


def _pieces(cell: Cell) -> list[Piece]:
    """Quantiles zigzag with the lags, so they share the limit alone."""
    powers = with_own_terms(powers_of_nobs(0), range(TABULATED_LAGS + 1), (1, 2, 3))
    return [Piece(_REGION, Basis(powers, _REGION.nobs_min), ALL_CELLS)]


def _checks(units: int, sizes: Iterable[int], millions: float) -> list[Experiment]:
    return [_experiment(units, nobs, millions) for nobs in sizes]


DESIGN = Design(
    coverage={
        "cips": f"trend 'c' or 'ct'; up to {TABULATED_UNITS[-1]:,} units; lags up to {TABULATED_LAGS}; "
        "nobs from 14 + 4·lags to the limit"
    },
    experiments=[one for units in TABULATED_UNITS for one in _experiments(units)],
    pieces=_pieces,
    checks=[
        *(one for units in (2, 6, 12, 25) for one in _checks(units, (14, 19, 30, 47, 110, 1000), 1.5)),
        *(one for units in (40, 70, 210) for one in _checks(units, (14, 26, 58, 250), 0.8)),
        *_checks(1000, (14, 34), 0.6),
        *_checks(700, (19,), 0.6),
    ],
    tolerance=0.002,
    on_demand_checks=[
        Cell.of("cips", units=5, nobs=8, lags=1),
        Cell.of("cips", units=10, trend="n", nobs=30, lags=2),
        Cell.of("cips", units=8, nobs=36, lags="aic"),
    ],
    coarse=True,
)
