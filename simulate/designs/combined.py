"""The table of the tests that combine p-values. It rests on the tables of their parts."""

from collections.abc import Iterable, Iterator
from functools import partial

from ..engine.cells import Cell, Experiment
from . import Piece, least_nobs, wide_design
from .fixed_lags import LAGS, experiments, with_one_limit

_LEAST_OF_UNION, _DIMS, _LAGS_OF_SYSTEMS = 25, range(2, 7), range(3)


def _union(nobs: int, lags: int) -> list[list[Cell]]:
    return [[Cell.of("unit-root-union", nobs=nobs, lags=lags)]]


def _bayer_hanck(dim: int, nobs: int, lags: int) -> list[list[Cell]]:
    own = {"dim": dim, "nobs": nobs, "lags": lags}
    cases = ((trend, count) for trend in ("n", "c", "ct") for count in (2, 4))
    return [[Cell.of("bayer-hanck", trend=trend, count=count, **own) for trend, count in cases]]


def _of_systems(dims: Iterable[int], multiples: Iterable[float], lags: Iterable[int]) -> Iterator[Experiment]:
    """The sizes are these multiples of the shortest sample."""
    for dim in dims:
        sizes = (round(multiple * least_nobs(dim)) for multiple in multiples)
        yield from experiments(partial(_bayer_hanck, dim), dict.fromkeys(sizes, 0.4), lags)


def _pieces(cell: Cell) -> list[Piece]:
    if cell.name == "unit-root-union":
        return with_one_limit(_LEAST_OF_UNION, 3)
    return with_one_limit(least_nobs(cell["dim"]), 2, _LAGS_OF_SYSTEMS)


DESIGN = wide_design(
    coverage={
        "unit-root-union": f"nobs from {_LEAST_OF_UNION} to the limit; lags up to {LAGS[-1]}",
        "bayer-hanck": f"dim up to {_DIMS[-1]}; nobs from 20 + 5·dim to the limit; "
        f"lags up to {_LAGS_OF_SYSTEMS[-1]}",
    },
    experiments=[
        *experiments(_union, dict.fromkeys((25, 30, 38, 52, 80, 170), 0.8), LAGS),
        *experiments(_union, {400: 1, 1000: 1}, [0]),
        *_of_systems(_DIMS, (1, 1.3, 2, 4), _LAGS_OF_SYSTEMS),
        *_of_systems(_DIMS, [12], [0]),
    ],
    pieces=_pieces,
    checks=[
        *experiments(_union, {27: 1, 100: 1, 500: 1}, (1, 4)),
        *_of_systems(_DIMS, [1.1], [2]),
        *_of_systems((2, 3, 5), [2.8], [1]),
        *_of_systems([2], [20], [2]),
    ],
    on_demand_checks=[
        Cell.of("unit-root-union", nobs=45, lags="maic", max_lags=3),
        Cell.of("bayer-hanck", dim=2, nobs=45, lags="aic", max_lags=3),
    ],
    borrows_limit=False,
)
