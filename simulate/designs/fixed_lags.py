"""What the small tables share that cover a statistic at a few fixed lags, from short samples to the limit."""

from collections.abc import Callable, Iterable, Mapping

from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import ALL_CELLS, MILLION, Piece, powers_of_nobs, with_own_terms

LAGS = range(5)


def experiments(
    groups: Callable[[int, int], Iterable[Iterable[Cell]]], millions: Mapping[int, float], lags: Iterable[int]
) -> list[Experiment]:
    """`groups` takes nobs and lags, and lists the cells that share their draws. `millions` is by nobs."""
    return [
        Experiment(tuple(cells), round(reps * MILLION))
        for lag in lags
        for nobs, reps in millions.items()
        for cells in groups(nobs, lag)
    ]


def with_one_limit(least: int, degree: int, lags: range = LAGS) -> list[Piece]:
    """A polynomial in 1/nobs for each of the lags. All have the same limit."""
    terms = with_own_terms(powers_of_nobs(0), lags, range(1, degree + 1))
    return [Piece(Region(least, lags_max=lags[-1]), Basis(terms, least), ALL_CELLS)]
