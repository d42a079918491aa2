"""The table of the bounds tests with a common order, and of what the table for order 0 leaves out."""

import math
from collections.abc import Iterable, Iterator

from critvals._numerics.terms import RANK_TRENDS
from critvals._statistics.cointegration.ardl_model import each_order
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, WITHOUT_LAGS, Piece, coarse_design, least_nobs, powers_of_nobs

_COUNTS, _ORDERS = range(11), range(5)
_CASES = [
    *((name, trend) for name in ("ardl-f", "ardl-f-regressors") for trend in RANK_TRENDS),
    *(("ardl-t", trend) for trend in ("n", "c", "ct")),
]
F_AND_T = [(name, trend) for name, trend in _CASES if name != "ardl-f-regressors"]


def columns_of(count: int, order: int | tuple[int, ...]) -> int:
    """Return the regressors beside the deterministic terms."""
    return sum(each_order(order, count + 1)) + count


def bounds_tests(
    nobs: int | None, models: Iterable[tuple[int, int]], millions: float
) -> Iterator[Experiment]:
    tests = [
        (*model, *case) for model in models for case in _CASES if model[0] or case[0] != "ardl-f-regressors"
    ]
    for bound in "lower", "upper":
        cells = (
            Cell.of(name, regressors=count, bound=bound, trend=trend, nobs=nobs, order=order)
            for count, order, name, trend in tests
        )
        yield Experiment(tuple(cells), round(millions * MILLION))


def _fitted_at(nobs: int) -> list[tuple[int, int]]:
    return [(count, order) for count in _COUNTS for order in _ORDERS if nobs >= columns_of(count, order) + 9]


_MILLIONS_BY_NOBS = dict.fromkeys((25, 27, 30, 33, 37, 42), 1.5) | dict.fromkeys(
    (47, 53, 59, 65, 74, 90, 125, 240, 480), 1
)
# These models have few sizes near their edge, where their laws change fastest.
_MANY_COLUMNS = 35
_LARGE = [
    (count, order) for count in _COUNTS for order in _ORDERS if columns_of(count, order) >= _MANY_COLUMNS
]
# The limit has no order, so only the surfaces of order 0 run on to it.
LONGEST = 2.0**62


def _least(count: int, order: int) -> int:
    return min(nobs for nobs in _MILLIONS_BY_NOBS if (count, order) in _fitted_at(nobs))


def pieces_from(least: int, cell: Cell) -> list[Piece]:
    """The pieces start at `least` rows, unless the table for order 0 has them."""
    count, order = cell["regressors"], cell["order"]
    most = LONGEST if order else math.inf if cell.name == "ardl-f-regressors" else least_nobs(count) - 1
    # Between the rows and the degrees of freedom.
    offset = -0.8 * columns_of(count, order)
    basis = Basis(powers_of_nobs(4 + (columns_of(count, order) >= _MANY_COLUMNS)), least + offset, offset)
    return [Piece(Region(least, most), basis, WITHOUT_LAGS)] if least <= most else []


def _checks(nobs: int, counts: Iterable[int]) -> Iterator[Experiment]:
    models = [(count, order) for count in counts for order in _ORDERS]
    return bounds_tests(nobs, (one for one in models if nobs >= _least(*one)), 2)


_RANGE = "order up to 4 and regressors up to 10, from 25 rows and about 10 degrees of freedom"

DESIGN = coarse_design(
    coverage={"ardl-f": f"Also {_RANGE}", "ardl-t": f"Also {_RANGE}", "ardl-f-regressors": _RANGE},
    experiments=[
        *(
            one
            for nobs, millions in _MILLIONS_BY_NOBS.items()
            for one in bounds_tests(nobs, _fitted_at(nobs), millions)
        ),
        *(one for nobs in (70, 105) for one in bounds_tests(nobs, _LARGE, 1)),
        *bounds_tests(None, ((count, 0) for count in _COUNTS), 2),
    ],
    pieces=lambda cell: pieces_from(_least(cell["regressors"], cell["order"]), cell),
    checks=[
        *_checks(26, _COUNTS),
        *_checks(35, range(7)),
        *_checks(68, (1, 4, 10)),
        *_checks(170, (0, 2, 7)),
        *_checks(700, (3,)),
    ],
)
