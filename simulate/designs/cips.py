"""The table of CIPS at fixed lags. Other numbers of units are interpolated."""

from collections.abc import Iterable

from critvals._statistics.cips import TABULATED_LAGS, TABULATED_UNITS
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, Design, Piece, powers_of_nobs

_SIZES = (13, 15, 18, 21, 24, 28, 32, 37, 43, 51, 64, 88, 140, 400)


def _least_nobs(lags: int) -> int:
    return 14 + 4 * lags


def _experiment(units: int, nobs: int, millions: float, spare: int = 0) -> Experiment:
    cells = (
        Cell.of("cips", units=units, trend=trend, nobs=nobs, lags=lags)
        for trend in ("c", "ct")
        for lags in range(TABULATED_LAGS + 1)
        if nobs + spare >= _least_nobs(lags)
    )
    return Experiment(tuple(cells), round(millions * MILLION))


def _pieces(cell: Cell) -> list[Piece]:
    """Quantiles zigzag with the lags, so each has a surface of its own, in its degrees of freedom."""
    return [
        Piece(
            Region(_least_nobs(lags), lags_min=lags, lags_max=lags),
            Basis(powers_of_nobs(3), _least_nobs(lags) - 2 * lags - 5, offset=-5, lag_weight=-2),
            Region(0, lags_min=lags, lags_max=lags),
        )
        for lags in range(TABULATED_LAGS + 1)
    ]


def _checks(units: int, sizes: Iterable[int], millions: float) -> list[Experiment]:
    return [_experiment(units, nobs, millions) for nobs in sizes]


DESIGN = Design(
    coverage={
        "cips": f"trend 'c' or 'ct'; any units; lags up to {TABULATED_LAGS}; "
        "nobs from 14 + 4·lags to the limit"
    },
    experiments=[
        _experiment(units, nobs, 1 if units <= 30 else 0.6 if units <= 100 else 0.4, spare=4)
        for units in TABULATED_UNITS
        for nobs in _SIZES
    ],
    pieces=_pieces,
    checks=[
        *(one for units in (2, 6, 12, 25) for one in _checks(units, (14, 19, 30, 47, 110, 1000), 1.5)),
        *(one for units in (40, 70, 210) for one in _checks(units, (14, 26, 58, 250), 0.8)),
        *_checks(1000, (14, 34), 0.6),
    ],
    tolerance=0.002,
    on_demand_checks=[
        Cell.of("cips", units=5, nobs=8, lags=1),
        Cell.of("cips", units=10, trend="n", nobs=30, lags=2),
        Cell.of("cips", units=8, nobs=36, lags="aic"),
    ],
    coarse=True,
)
