"""The table of Johansen's statistics whose lags AIC or BIC has chosen, and of the shortest samples."""

import itertools
import math
from collections.abc import Iterable, Iterator

from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from ..kernels.johansen import NAMES
from . import MILLION, SHORTEST_SERIES, Piece, as_drawn, powers_of_nobs, wide_design
from .default_search import RULES
from .johansen_lags import CASES, rank_tests

# For each dim, the largest maximum that is drawn.
_MOST = {dim: min(30 // dim, 12) for dim in range(1, 6)}
_ROWS_A_SLOPE = {1: 2.25, 2: 2.25, 3: 2.5, 4: 3, 5: 3}
_SHORT = range(SHORTEST_SERIES - 3, 21)


def _least_nobs(dim: int, lags: int) -> int:
    """Half of the rows are left as degrees of freedom."""
    return max(2 * dim * (lags + 1) + 2, SHORTEST_SERIES - lags - 1)


def _edge(dim: int, most: int) -> int:
    """With fewer rows a criterion often takes the most lags, which gives the law a second mode."""
    return max(_least_nobs(dim, most), math.ceil(_ROWS_A_SLOPE[dim] * dim * (most + 1)) + 2)


def _search(length: int, dim: int, maxima: Iterable[int], millions: float = 0.7) -> Experiment:
    cells = (
        Cell.of(name, dim=dim, trend=trend, drift=drift, nobs=length - most - 1, lags=rule, max_lags=most)
        for most in maxima
        for trend, drift in CASES
        for rule in RULES
        for name in NAMES
    )
    return Experiment(tuple(cells), round(millions * MILLION))


def _searches(lengths: Iterable[int], millions: float) -> Iterator[Experiment]:
    """They go a little past the table's edge."""
    for length, (dim, largest) in itertools.product(lengths, _MOST.items()):
        maxima = [
            most for most in range(1, largest + 1) if length - most - 1 >= 0.88 * _least_nobs(dim, most)
        ]
        if maxima:
            yield _search(length, dim, maxima, millions)


def _lags(nobs: int, dim: int) -> list[int]:
    return [lags for lags in range(9) if nobs >= _least_nobs(dim, lags)]


def _given(nobs: int) -> Experiment:
    models = [(dim, lags) for dim in range(1, 7) for lags in _lags(nobs, dim)]
    return rank_tests(nobs, models, 0.8)


def _of_maximum(dim: int, most: int) -> list[Piece]:
    def piece(region: Region, degree: int, first: float, last: float = math.inf) -> Piece:
        offset, own = -0.6 * dim * (most + 1), {"lags_min": most, "lags_max": most}
        basis = Basis(powers_of_nobs(degree), region.nobs_min + offset, offset)
        return Piece(region._replace(**own), basis, Region(first, last)._replace(**own), last == math.inf)

    edge = _edge(dim, most)
    if edge > 45:
        return [piece(Region(edge), 5, 0.85 * edge)]
    return [
        piece(Region(edge, 2 * edge), 4, 0.85 * edge, 2.4 * edge),
        piece(Region(2 * edge + 1), 4, 1.6 * edge),
    ]


def _beyond_the_largest(dim: int) -> Piece:
    """With so many rows a lag, a criterion hardly ever takes more lags. Only the length matters."""
    most = _MOST[dim]
    region = Region(0, lags_min=most + 1, lags_max=MILLION, rows_per_lag=5 * dim if dim > 1 else 15)
    basis = Basis(powers_of_nobs(2), 50, lag_weight=1)
    return Piece(region, basis, Region(4 * dim * most, lags_min=most, lags_max=most), True)


def _pieces(cell: Cell) -> list[Piece]:
    dim = cell["dim"]
    if "max_lags" not in cell.params:
        return [as_drawn(Region(nobs, nobs), lags) for nobs in _SHORT if (lags := _lags(nobs, dim))]
    own = (piece for most in range(1, _MOST[dim] + 1) for piece in _of_maximum(dim, most))
    return [*own, _beyond_the_largest(dim)]


DESIGN = wide_design(
    coverage=dict.fromkeys(
        NAMES,
        f"Also from {SHORTEST_SERIES} values to 20 rows, for dim up to 6, from 2·dim·(lags + 1) + 2 rows. "
        "AIC and BIC for dim up to 5, from c·dim·(max_lags + 1) + 2 rows, where c is 2.25 up to dim 2, "
        "2.5 for dim 3, and 3 above; a max_lags above 12 or 30/dim needs 5·dim rows a lag, or 15 for dim 1",
    ),
    experiments=[
        *map(_given, _SHORT),
        *_searches((12, 13, 14, 16, 18, 20, 23, 26, 29, 33, 37, 42, 47, 53, 60, 68), 0.4),
        *_searches((77, 88, 104, 116, 130, 152, 185, 250, 350), 0.25),
    ],
    pieces=_pieces,
    checks=[
        _given(14),
        *(_search(length, 1, range(1, most + 1)) for length, most in ((15, 3), (32, 8), (95, 12), (250, 15))),
        *(_search(length, 2, range(1, most + 1)) for length, most in ((19, 2), (35, 5), (69, 11), (170, 14))),
        *(_search(length, 3, range(1, most + 1)) for length, most in ((28, 2), (39, 3), (87, 9), (700, 4))),
        *(_search(length, 4, range(1, most + 1)) for length, most in ((45, 2), (57, 3), (110, 7))),
        *(_search(length, 5, range(1, most + 1)) for length, most in ((56, 2), (97, 4))),
        _search(203, 3, (4, 11)),
        _search(260, 5, (3, 9)),
    ],
)
