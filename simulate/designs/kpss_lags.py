"""The table of KPSS at any bandwidth, and in short samples. Its exact law is too much for an evaluator."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, SHORTEST_SERIES, Piece, as_drawn, powers_of_nobs_and_lags, wide_design

_SHORT = range(SHORTEST_SERIES, 30)
# Bands of lags/nobs.
_NARROWING = 0.65
_CUTS = (0, 0.11, 0.145, 0.19, 0.25, 0.3, 0.36, 0.41, 0.45, 0.49, 0.55, _NARROWING, 0.85, 0.995)
_RATIOS = (
    *np.arange(0.01, 0.12, 0.02),
    *np.arange(0.13, 0.55, 0.0175),
    *np.arange(0.55, 0.9, 0.035),
    *(0.92, 0.95, 0.97, 0.985, 0.995),
)


def _cells(nobs: int, lags: Iterable[int]) -> tuple[Cell, ...]:
    allowed = sorted({min(lag, nobs - 3) for lag in lags})
    return tuple(
        Cell.of("kpss", trend=trend, nobs=nobs, lags=lag) for trend in ("n", "c", "ct") for lag in allowed
    )


def _spread(nobs: int) -> tuple[Cell, ...]:
    return _cells(nobs, [*range(4), *(round(ratio * nobs) for ratio in _RATIOS)])


def _basis(low: float, high: float) -> Basis:
    if low < _NARROWING:
        powers = powers_of_nobs_and_lags(4 if low else 5, 0, nobs_degree=2)
        return Basis(powers, _SHORT.stop, lag_weight=0 if low else 3, lag_unit=1 / high)
    # Here the law closes in on one value, in powers of the share of the rows that the lags leave.
    narrowing = [(a, -b, 0) for b in range(6) for a in range(min(b, 3) + 1)]
    return Basis(np.array([*narrowing, (1, 0, 0)], dtype=float), 2, -1, -1, 1 - low)


def _pieces(cell: Cell) -> Iterator[Piece]:
    yield from (as_drawn(Region(nobs, nobs), range(nobs - 2)) for nobs in _SHORT)
    for low, high in itertools.pairwise(_CUTS):
        band = Region(_SHORT.stop, lags_max=2**62, ratio_from=low, ratio_below=high)
        wider = band._replace(nobs_min=26, ratio_from=low - 0.02, ratio_below=high + 0.02)
        yield Piece(band, _basis(low, high), wider)


DESIGN = wide_design(
    coverage={"kpss": f"Also nobs from {SHORTEST_SERIES}, with lags below 99.5% of it"},
    experiments=[],
    exact_cells=[
        *(cell for nobs in _SHORT for cell in _cells(nobs, range(nobs))),
        *(cell for nobs in (31, 35, 40, 47, 56, 70, 95, 140, 220, 400) for cell in _spread(nobs)),
    ],
    pieces=_pieces,
    checks=[Experiment(_cells(2000, (250, 700, 1200, 1800, 1980)), MILLION)],
    exact_checks=[
        cell
        for nobs in (12, 21, 30, 38, 60, 99, 210)
        for cell in _cells(nobs, (0, 1, 3, *(round(ratio * nobs) for ratio in np.arange(0.11, 1.05, 0.08))))
    ],
    borrows_limit=False,
)
