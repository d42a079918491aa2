"""The table of the Engle-Granger statistics."""

from collections.abc import Callable, Iterable, Sequence

from critvals._laws.scales import HALF_ANGLE
from critvals._numerics.lag_choice import long_series_lags
from critvals._numerics.terms import TREND_TERMS
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from ..kernels.engle_granger import NAMES
from . import ALL_CELLS, MILLION, Design, Piece, in_nobs, least_nobs, powers_of_nobs_and_lags

_DIMS = range(2, 13)


def _region(dim: int) -> Region:
    return Region(least_nobs(dim), lags_max=12, rows_per_lag=8, long_factor=12)


def _cells(
    length: int, lags: Sequence[int], dims: Iterable[int], wanted: Callable[[int, int, int], bool]
) -> tuple[Cell, ...]:
    return tuple(
        Cell.of(name, dim=dim, trend=trend, nobs=length - lag - 1, lags=lag)
        for dim in dims
        for trend in TREND_TERMS
        for lag in lags
        for name in NAMES
        if wanted(dim, length - lag - 1, lag)
    )


def _experiment(length: int, lags: Sequence[int], millions: float, dims: Iterable[int] = _DIMS) -> Experiment:
    cells = _cells(length, lags, dims, lambda dim, nobs, lag: nobs >= 0.88 * least_nobs(dim))
    return Experiment(cells, round(millions * MILLION))


def _spread_of_lags(length: int, turn: int) -> Sequence[int]:
    """Lags go one past the table's edge. Each costs a factorisation, so long lists take every third."""
    most = min((length - 1) // 9, int(long_series_lags(length))) + 1
    return range(most + 1) if most <= 8 else sorted({0, most - 1, most, *range(1 + turn % 3, most, 3)})


def _pieces(cell: Cell) -> list[Piece]:
    dim = cell["dim"]
    least = least_nobs(dim)
    # The effect of lags/nobs levels off the sooner, the more variables there are. High powers of 1/nobs
    # add only noise.
    with_lags = Basis(powers_of_nobs_and_lags(5, 3, nobs_degree=2), least, lag_weight=dim / 3, lag_unit=8)
    degree = 3 if cell.simulation.scale == HALF_ANGLE else 2
    return [
        in_nobs(least, degree),
        Piece(_region(dim)._replace(lags_min=1), with_lags, ALL_CELLS),
    ]


def _check(length: int, lags: Sequence[int], dims: Iterable[int] = _DIMS, millions: float = 10) -> Experiment:
    cells = _cells(length, lags, dims, lambda dim, nobs, lag: _region(dim).contains(nobs, lag))
    return Experiment(cells, round(millions * MILLION))


_MILLIONS_BY_LENGTH = {
    **dict.fromkeys((29, 31, 34, 37, 40, 44, 48, 53, 58, 64, 70, 77), 6),
    **dict.fromkeys((84, 91, 98, 106, 115, 128, 145), 4),
    **dict.fromkeys((170, 210, 270, 360), 2.5),
}

DESIGN = Design(
    coverage=dict.fromkeys(
        NAMES,
        "dim 2 to 12; nobs from 20 + 5·dim to the limit; "
        "lags up to min(12, nobs/8), or 12·(nobs/100)^¼ from nobs 100",
    ),
    experiments=[
        *(
            _experiment(length, _spread_of_lags(length, turn), millions)
            for turn, (length, millions) in enumerate(_MILLIONS_BY_LENGTH.items())
        ),
        # The shortest samples of the largest systems are a corner of their surfaces.
        _experiment(74, range(4), 6, dims=(11, 12)),
        _experiment(82, range(11), 6, dims=(11, 12)),
        _experiment(500, (0, 3, 10, 19), 4),
        _experiment(750, (0, 1, 8, 21), 3),
        _experiment(1200, (0, 2), 6),
        _experiment(1500, (0, 13, 24), 1.5),
    ],
    pieces=_pieces,
    # No length here is one of the fitting grid's.
    checks=[
        _check(35, range(4)),
        _check(46, range(6)),
        _check(62, (0, 1, 4, 6)),
        _check(81, (0, 5, 8)),
        _check(92, (1, 10)),
        _check(116, (2, 7, 13)),
        _check(240, (0, 5, 15)),
        _check(700, (0, 19), dims=(2, 12)),
        _check(2200, (0, 26), dims=(2,)),
    ],
    tolerance=0.0005,
    on_demand_checks=[
        Cell.of("engle-granger-t", dim=15, nobs=60, lags=2),
        Cell.of("engle-granger-rho", dim=4, trend="ct", nobs=25, lags=5),
    ],
)
