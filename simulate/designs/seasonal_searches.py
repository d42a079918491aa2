"""The table of the HEGY statistics with AIC or BIC, for quarterly and monthly data.

In a short series the default maximum is not Schwert's. It is capped, so that nobs − max_lags is twice the
other regressors or one less. The shortest monthly series have no room for a lag at all.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from critvals._numerics.lag_choice import long_series_lags
from critvals._numerics.terms import TREND_TERMS, Terms
from critvals._spec.parameters import Params
from critvals._statistics.seasonal.hegy import hegy_statistics
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, Piece, coarse_design, powers_of_nobs, shared_terms, with_own_terms
from .default_search import RULES, default_maximum, searching

_SHORT = range(30, 90)
_DETERMINISTIC = [
    {"trend": trend, "dummies": dummies}
    for trend in TREND_TERMS
    for dummies in (False, True)
    if trend != "n" or not dummies
]
# No other table has their limit.
_QUADRATIC = [terms for terms in _DETERMINISTIC if terms["trend"] == "ctt"]
_LEAST_FREE = 3
# The default maximum from 49 values on.
_SMOOTH_QUARTERLY = 11


def _columns(period: int, terms: Params) -> int:
    return period + Terms.of(terms | {"period": period}).size


def _maximum(period: int, length: int, terms: Params) -> int:
    return default_maximum(
        "hegy-t-zero", length, period=period, trend=terms["trend"], dummies=terms["dummies"]
    )


def _experiments(
    period: int, length: int, cases: Iterable[Params], millions: float = 1
) -> Iterator[Experiment]:
    """Yield an experiment for each default maximum."""
    cells = defaultdict[int, list[Cell]](list)
    for terms in cases:
        if most := _maximum(period, length, terms):
            cells[most] += [
                searching(name, length, rule, period=period, **terms, **extra)
                for rule in RULES
                for name, extra in hegy_statistics(period)
            ]
    return (Experiment(tuple(alike), round(millions * MILLION)) for alike in cells.values())


def _at_lengths(period: int, lengths: Sequence[int]) -> Iterator[Experiment]:
    """Add every length whose maximum is capped or nearly, as those laws are not smooth in it."""
    for length in (length for length in _SHORT if length not in lengths):
        capped = [
            one for one in _DETERMINISTIC if _maximum(period, length - 2, one) < long_series_lags(length)
        ]
        yield from _experiments(period, length, capped)
    for length in lengths:
        yield from _experiments(period, length, _DETERMINISTIC)


def _rows_without_room(terms: Params) -> range:
    """This concerns monthly series."""
    return range(max(_SHORT[0] - 12, _columns(12, terms) + _LEAST_FREE), 2 * _columns(12, terms) + 1)


def _without_room(nobs: int, millions: float) -> Experiment:
    cells = (
        Cell.of(name, period=12, nobs=nobs, **terms, **extra)
        for terms in _DETERMINISTIC
        if nobs in _rows_without_room(terms)
        for name, extra in hegy_statistics(12)
    )
    return Experiment(tuple(cells), round(millions * MILLION))


def _by_cycle(cell: Cell) -> Iterator[Piece]:
    """Each finished cycle puts a kink into a law without lags."""
    rows, columns = _rows_without_room(cell.params), _columns(12, cell.params)
    edges = [rows[0], *(nobs for nobs in rows[1:-1] if nobs % 12 == 0), rows[-1]]
    for low, high in itertools.pairwise(edges):
        basis = Basis(powers_of_nobs(min(high - low, 5)), low - columns + 3, 3 - columns)
        yield Piece(Region(low + (low > rows[0]), high), basis, Region(low, high))


def _rows_at_each_maximum(cell: Cell) -> dict[int, list[int]]:
    rows = defaultdict(list)
    for length in _SHORT:
        most = _maximum(cell["period"], length, cell.params)
        rows[most].append(length - cell["period"] - most)
    return rows


def _short_quarterly(cell: Cell) -> Iterator[Piece]:
    """Up to 48 values each maximum has a surface of its own, and is simulated at every length."""
    for most, rows in _rows_at_each_maximum(cell).items():
        if most < _SMOOTH_QUARTERLY:
            region = Region(rows[0], rows[-1], most, most)
            unfinished = [(2, 1), (2, 2), (2, 3)] if len(rows) > 6 else []
            powers = shared_terms(*((power, 0) for power in range(min(len(rows), 6))), *unfinished)
            yield Piece(region, Basis(powers, rows[0] - most, -most, cycle_step=1, cycle_length=4), region)


def _capped_monthly(cell: Cell, spare: int) -> Piece:
    maxima = [most for most, rows in _rows_at_each_maximum(cell).items() if most and rows[0] - most <= spare]
    band = Region(0, lags_min=1, lags_max=max(maxima), rows_per_lag=1, spare_min=spare - 1, spare_max=spare)
    powers = with_own_terms(shared_terms((1, 0), (1, 0, 1), (1, 0, 2)), maxima, [0])
    return Piece(band, Basis(powers, spare, lag_weight=-1), band)


def _pieces(cell: Cell) -> list[Piece]:
    if not cell["lags"]:
        return list(_by_cycle(cell))
    period, spare = cell["period"], 2 * _columns(cell["period"], cell.params)
    least = _SMOOTH_QUARTERLY if period == 4 else 9
    fitted = Region(0, np.inf, least, MILLION, 1, spare_min=spare - 1)
    region = fitted._replace(length_factor=12, length_span=period, spare_min=spare + 1)
    # An unfinished cycle matters at order 1/cycles², and so does each of the first maxima.
    smooth = shared_terms(*((power, 0) for power in range(5 if period == 4 else 6)), (2, 1), (2, 2))
    basis = Basis(
        with_own_terms(smooth, range(least, 14), [2]),
        spare,
        lag_weight=-1,
        cycle_step=1,
        cycle_length=period,
        cycle_lag_weight=1,
    )
    short = _short_quarterly(cell) if period == 4 else [_capped_monthly(cell, spare)]
    return [*short, Piece(region, basis, fitted)]


_QUARTERLY = [*range(30, 50), 52, 55, 58, 62, 70, 71, 75, 80, 89, 100, 101, 118, 137, 160, 186, 250, 350]
_MONTHLY = [
    63,
    66,
    70,
    71,
    76,
    84,
    89,
    92,
    94,
    97,
    100,
    101,
    108,
    115,
    125,
    137,
    138,
    153,
    168,
    222,
    290,
    400,
]

DESIGN = coarse_design(
    coverage={
        name: "AIC and BIC: periods 4 and 12, every trend, from 30 values, at the default max_lags"
        for name, _ in hegy_statistics(4)
    },
    experiments=[
        *_at_lengths(4, _QUARTERLY),
        *_at_lengths(12, _MONTHLY),
        *(
            one
            for period in (4, 12)
            for length in (800, 2000)
            for one in _experiments(period, length, _QUADRATIC)
        ),
        *(_without_room(nobs, 1.5) for nobs in range(18, 53)),
    ],
    pieces=_pieces,
    checks=[
        *(one for length in (36, 47, 66, 203) for one in _experiments(4, length, _DETERMINISTIC, 2)),
        *(one for length in (50, 120, 204) for one in _experiments(12, length, _DETERMINISTIC, 2)),
        *_experiments(12, 68, _DETERMINISTIC[::3], 2),
        *_experiments(12, 78, _DETERMINISTIC[1:3], 2),
        *_experiments(4, 1200, _QUADRATIC[:1], 2),
        *(_without_room(nobs, 2) for nobs in (18, 29, 38, 48)),
    ],
)
