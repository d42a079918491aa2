"""The table of Zivot and Andrews' statistic."""

from collections.abc import Iterable, Iterator

import numpy as np

from critvals._statistics.unit_roots.zivot_andrews import BREAK_POWERS
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import ALL_CELLS, MILLION, Design, Piece, shared_terms, terms_for_each_lag

_NAME = "zivot-andrews"
_LEAST_NOBS, _MOST_LAGS, _ROWS_PER_LAG = 40, 8, 10


def _experiments(nobs: int, lags: Iterable[int], millions: float) -> Iterator[Experiment]:
    for model in BREAK_POWERS:
        yield Experiment(
            tuple(Cell.of(_NAME, model=model, nobs=nobs, lags=lag) for lag in lags), round(millions * MILLION)
        )


def _with_all_lags(sizes: Iterable[int], spare_lags: int, millions: float) -> Iterator[Experiment]:
    for nobs in sizes:
        yield from _experiments(
            nobs, range(min(nobs // _ROWS_PER_LAG + spare_lags, _MOST_LAGS) + 1), millions
        )


def _pieces(cell: Cell) -> list[Piece]:
    powers = np.vstack(
        [
            shared_terms((0, 0), (0.5, 0), (1, 0), (1.5, 0), (1, 1), (1.5, 1), (1, 1, 1)),
            terms_for_each_lag(range(1, _MOST_LAGS + 1), (1, 1.5, 2, 2.5)),
        ]
    )
    # Rounding 0.15·nobs = 3·nobs/20 down lets in a few more dates.
    basis = Basis(powers, _LEAST_NOBS, cycle_step=3, cycle_length=20)
    return [Piece(Region(_LEAST_NOBS, lags_max=_MOST_LAGS, rows_per_lag=_ROWS_PER_LAG), basis, ALL_CELLS)]


DESIGN = Design(
    coverage={_NAME: "trim 0.15; nobs from 40 to the limit; lags up to min(8, nobs/10)"},
    experiments=[
        *_with_all_lags((37, 39, 41, 44, 47, 53, 60, 66, 74, 85, 100, 119, 154, 226), 1, 2),
        *_with_all_lags((400,), 1, 1.5),
        *_experiments(900, (0, 1, 2), 2),
        *_experiments(2000, (0,), 2),
        *_experiments(4000, (0,), 1.5),
    ],
    pieces=_pieces,
    checks=[
        *_with_all_lags((40, 46, 50, 80, 133), 0, 2.5),
        *_experiments(573, (0, 3, 8), 1.5),
        *_experiments(6000, (0,), 1),
    ],
    tolerance=0.001,
    on_demand_checks=[
        Cell.of(_NAME, model="both", trim=0.1, nobs=70, lags=2),
        Cell.of(_NAME, model="trend", nobs=30, lags=6),
    ],
)
