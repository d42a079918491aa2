"""The table of the ADF and DF-GLS t ratios with any rule, and any maximum up to the default."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from critvals._numerics.lag_choice import long_series_lags
from critvals._numerics.terms import TREND_TERMS
from critvals._spec.lag_rules import RULES
from critvals._statistics.unit_roots.gls import GLS_ALTERNATIVE
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import ABOVE_SCHWERT, MILLION, Piece, coarse_design, of_length, powers_of_nobs_and_lags, with_own_terms

_TRENDS: dict[str, Iterable[str]] = {"adf-t": TREND_TERMS, "dfgls": GLS_ALTERNATIVE}
_SOME_MAXIMA = (1, 2, 3, 5, 8, 14)


def _experiment(name: str, length: int, maxima: Iterable[int], millions: float) -> Experiment:
    cells = (
        Cell.of(name, trend=trend, nobs=length - most - 1, lags=rule, max_lags=most)
        for trend in _TRENDS[name]
        for rule in RULES
        for most in maxima
    )
    return Experiment(tuple(cells), round(millions * MILLION))


def _every_maximum(millions_by_length: Mapping[int, float], spare: int) -> Iterator[Experiment]:
    """The maxima go up to the default, and `spare` more where the rows allow it."""
    for length, millions in millions_by_length.items():
        maxima = range(1, int(long_series_lags(length)) + (spare if length > 35 else 0) + 1)
        yield from (_experiment(name, length, maxima, millions) for name in _TRENDS)


def _of_length(least: float, most: float = np.inf) -> Region:
    return of_length(least, most)._replace(lags_min=1)


def _pieces(cell: Cell) -> list[Piece]:
    # Each of the first lags that a rule may choose adds less than the one before.
    short = Basis(with_own_terms(powers_of_nobs_and_lags(5, 2), range(1, 10), (1, 2)), 20, lag_unit=2)
    # Half powers follow the log(nobs) of a penalty, and MAIC's slow approach to the limit.
    halves = [(half / 2, b, 0) for half in range(2, 7) for b in range(3)]
    shared = np.array([(0, 0, 0), (0, 1, 0), (0, 2, 0), *halves, (1, 0, 1), (1, 1, 1), (2, 0, 1)])
    long = Basis(with_own_terms(shared, range(1, 11), (1, 1.5)), 50, lag_unit=5)
    # The default maximum is 10 from 21 rows on, 12 from 58 and 13 from 87.
    return [
        Piece(_of_length(30)._replace(nobs_max=48, lags_max=9), short, _of_length(0, 70)),
        Piece(Region(21, 48, 10, 11, rows_per_lag=4, spare_min=-19), short, _of_length(0, 70)),
        Piece(Region(49, np.inf, 1, 13, 12, ABOVE_SCHWERT, spare_min=-86), long, _of_length(46)),
    ]


DESIGN = coarse_design(
    coverage=dict.fromkeys(_TRENDS, "Also every rule, at any max_lags up to the default"),
    experiments=[
        *_every_maximum(
            dict.fromkeys((29, 30, 31, 32, 34, 37, 41, 46, 52, 60, 70, 84, 104, 135), 2)
            | {185: 1.5, 260: 1.5, 420: 1, 900: 1},
            spare=1,
        ),
        *(_experiment(name, 2400, _SOME_MAXIMA, 1) for name in _TRENDS),
        _experiment("adf-t", 7000, _SOME_MAXIMA, 1),
    ],
    pieces=_pieces,
    checks=[
        *_every_maximum({33: 2, 39: 2, 50: 2, 77: 2, 203: 2}, spare=0),
        *(_experiment(name, 600, (1, 4, 12, 19), 1.5) for name in _TRENDS),
        _experiment("adf-t", 4000, (4, 31), 1),
    ],
)
