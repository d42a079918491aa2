"""The table of the HEGY statistics and of Dickey, Hasza and Fuller's, for quarterly and monthly data."""

from collections.abc import Iterable, Iterator

import numpy as np

from critvals._statistics.seasonal.hegy import hegy_statistics
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import ALL_CELLS, MILLION, WITHOUT_LAGS, Design, Piece, shared_terms, terms_for_each_lag

_DHF = "dickey-hasza-fuller"
_LEAST_CYCLES, _MOST_LAGS, _ROWS_PER_LAG = 8, 12, 8
_COVERAGE = "periods 4 and 12; trends n, c and ct; from 8 cycles to the limit"
_DETERMINISTIC = (("n", False), ("c", False), ("c", True), ("ct", False), ("ct", True))


def _hegy(period: int, nobs: int, lags: Iterable[int], millions: float) -> Experiment:
    cells = (
        Cell.of(name, period=period, trend=trend, dummies=dummies, nobs=nobs, lags=lag, **extra)
        for lag in lags
        for trend, dummies in _DETERMINISTIC
        for name, extra in hegy_statistics(period)
    )
    return Experiment(tuple(cells), round(millions * MILLION))


def _dhf(period: int, nobs: int, millions: float) -> Experiment:
    cells = (
        Cell.of(_DHF, period=period, trend=trend, dummies=dummies, nobs=nobs)
        for trend, dummies in _DETERMINISTIC
    )
    return Experiment(tuple(cells), round(millions * MILLION))


def _experiments(period: int, sizes: Iterable[int], spare_lags: int, millions: float) -> Iterator[Experiment]:
    for nobs in sizes:
        yield _hegy(period, nobs, range(min(nobs // _ROWS_PER_LAG + spare_lags, _MOST_LAGS) + 1), millions)
        yield _dhf(period, nobs, 4)


def _pieces(cell: Cell) -> list[Piece]:
    period = cell["period"]
    least = _LEAST_CYCLES * period
    # An unfinished cycle makes some seasons a row longer, which matters at order 1/cycles².
    unfinished = [(2, 1), (2, 2)]
    basis = Basis(shared_terms((0, 0), (1, 0), (2, 0), *unfinished), least, cycle_step=1, cycle_length=period)
    without_lags = Piece(Region(least), basis, WITHOUT_LAGS)
    if cell.name == _DHF:
        return [without_lags]
    # A lag's effect turns with the phase of each frequency, so every lag has terms of its own.
    smooth = shared_terms((0, 0), (3, 0), (2, 0, 1), (1, 1, 1), (1, 2, 1), *unfinished)
    powers = np.vstack([smooth, terms_for_each_lag(range(1, _MOST_LAGS + 1), (1, 2))])
    with_lags = Region(least, lags_min=1, lags_max=_MOST_LAGS, rows_per_lag=_ROWS_PER_LAG)
    return [without_lags, Piece(with_lags, basis._replace(powers=powers), ALL_CELLS._replace(lags_min=1))]


DESIGN = Design(
    coverage={
        **{name: f"{_COVERAGE}; lags up to min(12, nobs/8)" for name, _ in hegy_statistics(4)},
        _DHF: _COVERAGE,
    },
    experiments=[
        *_experiments(4, (30, 32, 35, 37, 42, 48, 55, 64, 73, 86, 100, 127, 170, 260), 1, 2.5),
        *_experiments(12, (90, 96, 101, 111, 132, 165, 222, 336), 1, 2),
        *(_hegy(4, nobs, (0, 1, 12), 3) for nobs in (500, 1200)),
        *(_hegy(12, nobs, (0, 12), 2) for nobs in (700, 1800)),
        *(_dhf(period, nobs, 3) for period in (4, 12) for nobs in (600, 1800)),
    ],
    pieces=_pieces,
    checks=[
        *_experiments(4, (33, 40, 58, 96, 203), 0, 2.5),
        *_experiments(12, (97, 102, 144), 0, 2.5),
        _hegy(12, 475, (0, 3, 8), 2.5),
        _hegy(4, 2002, (0, 5), 2),
        _dhf(12, 2500, 2),
    ],
    tolerance=0.001,
    on_demand_checks=[
        Cell.of("hegy-f-pair", period=7, harmonic=2, dummies=True, nobs=60, lags=3),
        Cell.of("hegy-t-nyquist", period=2, trend="ct", nobs=25, lags=1),
        Cell.of("hegy-f-seasonal", period=24, nobs=120),
        Cell.of(_DHF, period=52, dummies=True, nobs=208),
    ],
)
