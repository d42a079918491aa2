"""The tail anchors: quantiles from 10⁻¹² to 10⁻⁴·⁵, as surfaces that continue three statistics' tables."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from critvals._laws.scales import MINUS_LOG, NEAR_POLE, Scale
from critvals._numerics.terms import TREND_TERMS
from critvals._surface import Basis, Region

from ..engine.cells import Cell
from . import shared_terms, terms_for_each_lag

LEVELS = 10 ** np.arange(-12, -4, 0.5)
ERROR_LEVELS = LEVELS[::5]

_LEAST_NOBS, _LAGS = 50, range(5)
_RANGE = "nobs from 50 to the limit, fixed lags up to 4"
COVERAGE = {
    "adf-t": f"Tail anchors: {_RANGE}",
    "adf-rho": f"Tail anchors: {_RANGE}",
    "engle-granger-t": f"Tail anchors: dim 2 to 4, {_RANGE}",
}


def _cells(
    name: str, plan: Mapping[int, tuple[Sequence[int], int]], **case: Any
) -> Iterator[tuple[Cell, int]]:
    """`plan` gives the lags, and the groups of chains in a run, at each sample size."""
    for trend in TREND_TERMS:
        for nobs, (lags, groups) in plan.items():
            for lag in lags:
                yield Cell.of(name, trend=trend, nobs=nobs, lags=lag, **case), groups


_T = {48: (_LAGS, 12), 66: (_LAGS, 6), 105: (_LAGS, 4), 220: ((0, 4), 4), 600: ((0,), 8)}
_BIAS = {**dict.fromkeys((48, 57, 71, 92, 130, 200), (_LAGS, 4)), 380: (_LAGS, 2), 1000: ((0, 4), 2)}
# The limit of a bias rests on these.
_LONG_BIAS = {640: ((0,), 8), 2000: ((0,), 6)}
# The sample sizes at which a bias's pole leaves the tail grow with the lags, and need a finer grid.
_NEAR_THE_POLE = {
    **{52: ((1, 2), 6), 63: ((1, 2, 3), 6), 81: ((2, 3, 4), 6), 104: ((2, 3, 4), 5), 116: ((2, 3, 4), 5)},
    **{148: ((2, 3, 4), 4), 172: ((3, 4), 4), 235: ((3, 4), 4), 290: ((3, 4), 3), 540: ((4,), 2)},
}
_RESIDUAL_T = {48: (_LAGS, 7), 68: (_LAGS, 3), 115: ((0, 1, 4), 3), 240: ((0, 4), 2), 600: ((0,), 3)}

SAMPLES = [
    *_cells("adf-t", _T),
    *_cells("adf-rho", _BIAS),
    *_cells("adf-rho", _LONG_BIAS),
    *_cells("adf-rho", _NEAR_THE_POLE),
    *(sample for dim in (2, 3, 4) for sample in _cells("engle-granger-t", _RESIDUAL_T, dim=dim)),
]

# Sample sizes that no anchor was sampled at, with enough chains for an error of about 4%.
CHECKS = [
    *(
        (Cell.of("adf-rho", trend=trend, nobs=nobs), 0)
        for trend in TREND_TERMS
        for nobs in (50, 83, 310, 1400)
    ),
    *(
        (
            Cell.of(name, trend=trend, nobs=nobs, lags=(turn + place) % 5 or (4 if name == "adf-rho" else 0)),
            groups,
        )
        for name in ("adf-t", "adf-rho")
        for turn, trend in enumerate(TREND_TERMS)
        for place, (nobs, groups) in enumerate([(50, 24), (63, 20), (83, 16), (160, 12)])
    ),
    (Cell.of("adf-t", nobs=1200, lags=2), 8),
    *(
        (Cell.of("engle-granger-t", dim=dim, trend=trend, nobs=nobs, lags=(dim + 2 * turn) % 5), groups)
        for dim in (2, 3, 4)
        for turn, trend in enumerate(TREND_TERMS)
        for nobs, groups in [[(50, 20), (57, 20), (88, 16), (170, 10)][(dim + turn) % 4]]
    ),
]


class AnchorPiece(NamedTuple):
    region: Region
    basis: Basis
    scale: Scale
    # It is fitted on the cells with these lags, between these sample sizes.
    lags: Sequence[int]
    sizes: tuple[float, float] = (0, math.inf)


# At each number of lags, a bias has a cubic of its own from each of these sample sizes to the next.
_BIAS_BANDS = {1: (50, 72), 2: (50, 69, 92, 120), 3: (50, 80, 118, 151, 201), 4: (50, 90, 133, 172, 248)}
_OVERLAP = 1.17
_CUBIC = ((0, 0), (1, 0), (2, 0), (3, 0))


def _bias_pieces() -> Iterator[AnchorPiece]:
    yield AnchorPiece(Region(_LEAST_NOBS), Basis(shared_terms(*_CUBIC), _LEAST_NOBS), MINUS_LOG, [0])
    for lag, starts in _BIAS_BANDS.items():
        for start, stop in itertools.pairwise([*starts, math.inf]):
            powers, lags = shared_terms(*_CUBIC), [lag]
            if stop == math.inf:
                # The cells without lags have the same limit, and pin it down.
                own = terms_for_each_lag([0], (1, 2)), terms_for_each_lag([lag], (1, 2, 3))
                powers, lags = np.vstack([powers[:1], *own]), [0, lag]
            sizes = start / _OVERLAP, stop * _OVERLAP
            yield AnchorPiece(Region(start, stop - 1, lag, lag), Basis(powers, start), NEAR_POLE, lags, sizes)


def pieces(cell: Cell) -> list[AnchorPiece]:
    if cell.name == "adf-rho":
        return list(_bias_pieces())
    powers = np.vstack([shared_terms((0, 0), (1, 0), (2, 0), (1, 0, 1)), terms_for_each_lag(_LAGS[1:], (1,))])
    # A t ratio's tail follows its degrees of freedom, which are fewer than nobs.
    basis = Basis(powers, _LEAST_NOBS, offset=-10 if cell.name == "adf-t" else 0)
    return [AnchorPiece(Region(_LEAST_NOBS, lags_max=_LAGS[-1]), basis, MINUS_LOG, _LAGS)]
