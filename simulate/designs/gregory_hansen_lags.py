"""The table of Gregory and Hansen's statistics with lags, and in the shortest samples without."""

import itertools
import math
from collections.abc import Iterable, Iterator

import numpy as np

from critvals._spec.parameters import Params
from critvals._statistics.cointegration.gregory_hansen import MODELS, changing, terms_of
from critvals._surface import ANY_LAGS, Basis, Region

from ..engine.cells import Cell, Experiment
from ..kernels.gregory_hansen import NAMES, ZA, T
from . import (
    MILLION,
    SHORTEST_SERIES,
    Piece,
    of_length,
    powers_of_nobs,
    shared_terms,
    wide_design,
    with_remainder,
)

_CASES = [{"model": model, "dim": dim} for model, dim in itertools.product(MODELS, range(2, 6))]
_MOST_LAGS, _LONGEST = 8, 1000
_MIDDLING = (22, 24, 25, 28, 31, 35, 38, 42, 45, 50, 57)


def _least_length(case: Params, lags: int) -> int:
    coefficients = terms_of(case).powers + case["dim"] - 1 + changing(case)
    return max(coefficients + 3 * lags + 6, SHORTEST_SERIES)


def _last_untrimmed(case: Params) -> int:
    """Up to this length the coefficients that change, and not the trim, set the shortest regime."""
    return math.ceil((max(changing(case), 2) + 1) * 20 / 3) - 1


def _experiment(length: int, case: Params, all_lags: Iterable[int], millions: float) -> Experiment:
    cells = (
        Cell.of(name, nobs=length - 1 - lags * (name == NAMES[0]), lags=lags, **case)
        for lags in all_lags
        for name in NAMES
    )
    return Experiment(tuple(cells), round(millions * MILLION))


def _lags(length: int, case: Params) -> list[int]:
    return [lags for lags in range(_MOST_LAGS + 1) if length >= _least_length(case, lags)]


def _all_lags(lengths: Iterable[int], millions: float, every: int = 1) -> Iterator[Experiment]:
    """These share their draws, and so show well how the law changes with the lags."""
    for length, case in list(itertools.product(lengths, _CASES))[::every]:
        if lags := _lags(length, case):
            yield _experiment(length, case, lags, millions)


def _spread(lengths: Iterable[int], millions: float) -> Iterator[Experiment]:
    """Each length takes every third of the lags, in turn, and those at the table's edge."""
    for (turn, length), case in itertools.product(enumerate(lengths), _CASES):
        lags = _lags(length + 1, case)
        some = lags if len(lags) < 4 else sorted({*lags[turn % 3 :: 3], *lags[-1:] * (length < 47)})
        yield from (_experiment(length, case, [lag], millions) for lag in some)


def _long_terms(name: str) -> np.ndarray:
    """A search over dates nears its limit as 1/√nobs."""
    of_nobs = [(half / 2, 0) for half in range(5)]
    of_lags = [(0, 0.5), (0.5, 0.5), (0, 1), (0, 2), (0, 3), (0.5, 1), (1, 1), (0.5, 2), (1, 3), (2, 1)]
    own = [(0.5, 0), (1, 0), (1, 1)]
    if name == NAMES[ZA]:
        of_lags, own = [*of_lags, (1, 2), (0, 4)], [*own, (0.5, 1), (1, 2)]
    parity = [(1, 0, 1, 0, ANY_LAGS), (2, 0, 1, 0, ANY_LAGS)] * (name == NAMES[T])
    shared = with_remainder(shared_terms(*of_nobs, *((a, 0, b) for a, b in of_lags)))
    return np.vstack([shared, *parity, *((a, 0, 0, 0, lags) for a, lags in own)])


def _pieces(cell: Cell) -> Iterator[Piece]:
    # The lags of the t ratio cost rows, and a bandwidth does not.
    case, lost = cell.params, int(cell.name == NAMES[T])
    end, offset = _last_untrimmed(case), -0.5 * (_least_length(case, _MOST_LAGS) - 3 * _MOST_LAGS - 6)
    long_from = 60 if end < 39 else end + 1
    # Rounding 3/20 of the series' length down lets in more dates.
    cycle = {"cycle_step": 3, "cycle_length": 20, "cycle_lag_weight": lost, "cycle_offset": 1}

    def lengths(least: float, most: float, lags: range) -> Region:
        return of_length(least, most)._replace(rows_per_lag=-lost, lags_min=lags[0], lags_max=lags[-1])

    for lags in range(_MOST_LAGS + 1):
        least, own = _least_length(case, lags), range(lags, lags + 1)
        if least <= end:
            degree = min((end - least + 1) // 2, 3 + (end - least > 10))
            basis = Basis(powers_of_nobs(degree), least / 2, offset, -lost)
            yield Piece(lengths(least, end, own), basis, lengths(0, end, own))
        if (first := max(least, end + 1)) < long_from:
            terms = shared_terms((0, 0), (1, 0), (2, 0), (3, 0), (1, 1), *[(4, 0), (2, 1)] * (first < 27))
            basis = Basis(terms, first / 2, offset, -lost, **cycle)
            yield Piece(lengths(first, long_from - 1, own), basis, lengths(first - 3, 72, own))
    basis, every = Basis(_long_terms(cell.name), 50, 0, 1 if lost else 3, 6, **cycle), range(_MOST_LAGS + 1)
    yield Piece(lengths(long_from, _LONGEST, every), basis, lengths(min(long_from - 2, 45), math.inf, every))


DESIGN = wide_design(
    coverage=dict.fromkeys(
        NAMES,
        f"Also lags up to {_MOST_LAGS}, from {SHORTEST_SERIES} to {_LONGEST:,} values, "
        "with 6 + 3·lags more than the coefficients",
    ),
    experiments=[
        *_spread((12, 13, 14, 15, 17, 19, 20, 21, 23, 26, 27, 29, 33, 34, 36, 39, 40, 43, 46), 0.2),
        *_spread((47, 53, 60, 66, 80, 99), 0.15),
        *_spread((127, 186, 300), 0.1),
        *_all_lags(range(SHORTEST_SERIES, 21), 0.4),
        *_all_lags(_MIDDLING, 0.2),
        *_all_lags((72, 110, 165, 400), 0.1),
        *(
            _experiment(length, case, _lags(length, case), 0.2)
            for case in _CASES
            for length in range(21, _last_untrimmed(case) + 1)
            if length not in _MIDDLING
        ),
    ],
    pieces=_pieces,
    checks=[*_all_lags((12, 17, 27, 37, 48), 0.5, every=3), *_all_lags((63, 90, 230), 0.4, every=11)],
    borrowed_sizes=(46, 52, 59, 65, 79, 98, 126, 185, 299, 512, 999, 2999),
)
