"""The table of the bounds tests in which y has one order and the regressors another, and of short samples.

The law at any other orders follows from these: see `_between` in the statistics' module.
"""

from collections.abc import Iterable, Iterator, Sequence

from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, SHORTEST_SERIES, WITHOUT_LAGS, Piece, powers_of_nobs, wide_design
from .ardl_lags import F_AND_T, columns_of

_COUNTS, _MOST_ORDER = range(8), 4
_Model = tuple[int, int | tuple[int, ...]]
_MODELS: list[_Model] = list(
    dict.fromkeys(
        (count, (own, *[order] * count))
        for count in _COUNTS
        for own in range(1, _MOST_ORDER + 1)
        for order in range(_MOST_ORDER + 1)
    )
)
_ORDER_0: list[_Model] = [(count, 0) for count in _COUNTS]
# Rows beyond the columns, of which the deterministic terms take up to two.
_SPARE = 7


def _experiments(nobs: int, models: Sequence[_Model], spare: int, millions: float) -> Iterator[Experiment]:
    for bound in "lower", "upper":
        cells = tuple(
            Cell.of(name, regressors=count, bound=bound, trend=trend, nobs=nobs, order=order)
            for count, order in models
            if nobs >= columns_of(count, order) + spare
            for name, trend in F_AND_T
        )
        yield Experiment(cells, round(millions * MILLION))


def _uneven(orders: tuple[int, ...], at_upper: int, at_lower: int) -> list[Experiment]:
    """Check these orders with so many rows at each bound."""
    model = [(len(orders) - 1, orders)]
    (_, upper), (lower, _) = (_experiments(nobs, model, _SPARE, 0.7) for nobs in (at_upper, at_lower))
    return [lower, upper]


def _fitted(sizes: Iterable[int], models: Sequence[_Model], millions: float) -> Iterator[Experiment]:
    return (one for nobs in sizes for one in _experiments(nobs, models, _SPARE - 2, millions))


def _pieces(cell: Cell) -> list[Piece]:
    columns = columns_of(cell["regressors"], cell["order"])
    # The limit has no order, and the other tables have order 0 but for the shortest samples.
    region = (
        Region(columns + _SPARE, 2.0**62)
        if cell["order"]
        else Region(max(columns + _SPARE, SHORTEST_SERIES - 1), 24)
    )
    return [Piece(region, Basis(powers_of_nobs(5), _SPARE + 5, 5 - columns), WITHOUT_LAGS)]


DESIGN = wide_design(
    coverage=dict.fromkeys(
        ("ardl-f", "ardl-t"),
        f"Also any orders up to {_MOST_ORDER} for up to {_COUNTS[-1]} regressors, "
        f"with {_SPARE} rows more than the columns of the series, and at the lower bound V³/36 more, "
        "where V is the sum of the squared deviations of the regressors' orders from their mean",
    ),
    experiments=[
        *_fitted((*range(7, 15), *range(15, 36, 2)), _MODELS, 0.4),
        *_fitted((38, 41, 44, 47, 51, 56, 64, 78, 105, 160, 350), _MODELS, 0.3),
        *_fitted((*range(9, 15), 15, 17, 19, 22, 26, 31, 38, 47, 60), _ORDER_0, 0.6),
    ],
    pieces=_pieces,
    checks=[
        *(
            one
            for nobs in (12, 18, 32, 70)
            for one in _experiments(nobs, _MODELS[nobs % 7 :: 7], _SPARE, 0.7)
        ),
        *_experiments(16, _ORDER_0, _SPARE, 0.7),
        *_uneven((1, 0, 4), 14, 29),
        *_uneven((2, 4, 0, 1), 24, 36),
        *_uneven((2, 0, 3, 1, 4), 34, 49),
        *_uneven((4, 0, 0, 4, 0, 4), 28, 225),
        *_uneven((1, 2, 0, 0, 3, 1, 4, 0), 60, 135),
        *_uneven((3, 1, 2), 200, 200),
        *_uneven((2, 0, 3), 14, 18),
    ],
)
