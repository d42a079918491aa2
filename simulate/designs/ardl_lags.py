"""The table of the bounds tests with a common order, and of what the table for order 0 leaves out."""

from collections.abc import Iterable, Iterator

from critvals._numerics.terms import RANK_TRENDS
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, WITHOUT_LAGS, Piece, coarse_design, least_nobs, powers_of_nobs

_COUNTS, _ORDERS = range(11), range(5)
_CASES = [
    *((name, trend) for name in ("ardl-f", "ardl-f-regressors") for trend in RANK_TRENDS),
    *(("ardl-t", trend) for trend in ("n", "c", "ct")),
]


def _columns(count: int, order: int) -> int:
    """The regressors beside the deterministic terms."""
    return max((count + 1) * (order + 1) - 1, count + 1)


def _experiments(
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
    return [(count, order) for count in _COUNTS for order in _ORDERS if nobs >= _columns(count, order) + 9]


_MILLIONS_BY_NOBS = dict.fromkeys((25, 27, 30, 33, 37, 42), 1.5) | dict.fromkeys(
    (47, 53, 59, 65, 74, 90, 125, 240, 480), 1
)
# These models have few sizes near their edge, where their laws change fastest.
_MANY_COLUMNS = 35
_LARGE = [(count, order) for count in _COUNTS for order in _ORDERS if _columns(count, order) >= _MANY_COLUMNS]
# The limit has no order, so only the surfaces of order 0 run on to it.
_LONGEST = 2.0**62


def _region(name: str, count: int, order: int) -> Region:
    least = min(nobs for nobs in _MILLIONS_BY_NOBS if (count, order) in _fitted_at(nobs))
    if order:
        return Region(least, _LONGEST)
    return Region(least) if name == "ardl-f-regressors" else Region(least, least_nobs(count) - 1)


def _pieces(cell: Cell) -> list[Piece]:
    region, columns = (
        _region(cell.name, cell["regressors"], cell["order"]),
        _columns(cell["regressors"], cell["order"]),
    )
    # Between the rows and the degrees of freedom.
    basis = Basis(
        powers_of_nobs(4 + (columns >= _MANY_COLUMNS)), region.nobs_min - 0.8 * columns, -0.8 * columns
    )
    return [Piece(region, basis, WITHOUT_LAGS)] if region.nobs_min <= region.nobs_max else []


def _checks(nobs: int, counts: Iterable[int]) -> Iterator[Experiment]:
    models = [(count, order) for count in counts for order in _ORDERS]
    return _experiments(
        nobs, (one for one in models if _region("ardl-f-regressors", *one).contains(nobs, 0)), 2
    )


_RANGE = "order up to 4 and regressors up to 10, from 25 rows and about 10 degrees of freedom"

DESIGN = coarse_design(
    coverage={"ardl-f": f"Also {_RANGE}", "ardl-t": f"Also {_RANGE}", "ardl-f-regressors": _RANGE},
    experiments=[
        *(
            one
            for nobs, millions in _MILLIONS_BY_NOBS.items()
            for one in _experiments(nobs, _fitted_at(nobs), millions)
        ),
        *(one for nobs in (70, 105) for one in _experiments(nobs, _LARGE, 1)),
        *_experiments(None, ((count, 0) for count in _COUNTS), 2),
    ],
    pieces=_pieces,
    checks=[
        *_checks(26, _COUNTS),
        *_checks(35, range(7)),
        *_checks(68, (1, 4, 10)),
        *_checks(170, (0, 2, 7)),
        *_checks(700, (3,)),
    ],
)
