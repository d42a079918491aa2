"""Corrections of the extrapolated tails that their shape alone leaves out by more than a factor of 2."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from critvals._laws.folded import FOLDED_ROWS_PER_LAG
from critvals._numerics.terms import TREND_TERMS
from critvals._spec.lag_rules import TABULATED_RULES
from critvals._statistics import STATISTICS
from critvals._statistics.unit_roots.gls import GLS_ALTERNATIVE
from critvals._surface import Basis, Region, point_of

from ..engine.cells import Cell
from . import design_of, least_nobs, powers_of_nobs_and_lags, terms_for_each_lag

LEVELS = 10 ** np.arange(-7, -4, 0.5)
ERROR_LEVELS = LEVELS[:1]
_ANY_LAGS = 2**62


class Patch(NamedTuple):
    """One surface, the cells that it is fitted on, and others to check it on."""

    region: Region
    basis: Basis
    cells: Sequence[Cell]
    checks: Sequence[Cell]


def _half_way(cells: Sequence[Cell]) -> list[Cell]:
    """Return the cell half way between each cell and the next, if they differ in nobs alone."""
    return [
        low.changed(nobs=(low["nobs"] + high["nobs"]) // 2)
        for low, high in itertools.pairwise(cells)
        if high["nobs"] - low["nobs"] > 1 and point_of(low.params)[1] == point_of(high.params)[1]
    ]


def _covered(name: str, case: Mapping[str, Any], lags: int, sizes: range) -> list[Cell]:
    """Return the cells at these sample sizes that the statistic's own table covers."""
    takes_lags = any(parameter.name == "lags" for parameter in STATISTICS[name].parameters)
    point = {"max_lags" if "lags" in case else "lags": lags} if takes_lags else {}
    longest = Cell.of(name, **case, **point, nobs=sizes[-1] + 4 * lags)
    pieces = design_of(str(longest.statistic.family_at(longest.params))).pieces(longest)
    covered = [nobs for nobs in sizes if any(piece.region.contains(nobs, lags) for piece in pieces)]
    ends = covered[:1] + covered[-1:]
    middle = [round(math.sqrt(ends[0] * ends[1]))] if ends else []
    return [longest.changed(nobs=nobs) for nobs in sorted({*ends, *middle})]


class _Band(NamedTuple):
    """A region, and for each of its lags the sample sizes from one end of it to the other."""

    region: Region
    sizes: Mapping[int, range]


def _between(edges: Sequence[int], lags: range = range(1), rows_per_lag: int = 0) -> Iterator[_Band]:
    """Yield bands of nobs. If `rows_per_lag` is given, each stops at so many rows a lag."""
    for start, stop in itertools.pairwise(edges):
        region = Region(start, stop - (stop < edges[-1]), ratio_from=1 / rows_per_lag if rows_per_lag else 0)
        yield _Band(region, {lag: range(start, min(stop, rows_per_lag * lag or stop) + 1) for lag in lags})


def _every_size(start: int, stop: int) -> range:
    """Return edges that make each nobs a cell. Near a bound the error is too erratic to interpolate."""
    return range(start, stop + 1, 2)


def _between_rows_per_lag(edges: Sequence[int], lags: range, shortest: int) -> Iterator[_Band]:
    for start, stop in itertools.pairwise(edges):
        region = Region(shortest, ratio_from=1 / stop, ratio_below=1 / start)
        yield _Band(region, {lag: range(max(shortest, start * lag), stop * lag + 1) for lag in lags})


def _parabolas(names: str, bands: Iterable[_Band], **cases: Iterable[Any]) -> Iterator[Patch]:
    """In each band, each of its lags has a parabola in 1/nobs through three cells."""
    every_case = itertools.product(*cases.values())
    for name, values, (region, sizes) in itertools.product(names.split(), every_case, bands):
        case = dict(zip(cases, values, strict=True))
        cells = {
            lag: found for lag, span in sizes.items() if span and (found := _covered(name, case, lag, span))
        }
        if any(len(found) > 1 for found in cells.values()):
            terms = [terms_for_each_lag([lag], range(len(found))) for lag, found in cells.items()]
            fitted = list(itertools.chain(*cells.values()))
            yield Patch(
                region._replace(lags_min=min(cells), lags_max=max(cells)),
                Basis(np.vstack(terms), region.nobs_min),
                fitted,
                _half_way(fitted),
            )


def _kpss() -> Iterator[Patch]:
    """Its lags have no bound, and the error goes with lags/nobs."""
    basis = Basis(powers_of_nobs_and_lags(3, 0, nobs_degree=2), 100, lag_unit=10)
    region = Region(100, lags_min=1, lags_max=_ANY_LAGS, rows_per_lag=10)
    for trend, percents in itertools.product(("n", "c", "ct"), ((1, 3, 5, 7), (7, 8, 9, 10))):
        cells = [
            Cell.of("kpss", trend=trend, nobs=nobs, lags=nobs * percent // 100)
            for percent in percents
            for nobs in (100, 200, 700)
        ]
        band = region._replace(ratio_below=0.07) if percents[0] == 1 else region._replace(ratio_from=0.07)
        sizes = itertools.product((130, 400, 1100), percents[1:])
        checks = [
            Cell.of("kpss", trend=trend, nobs=nobs, lags=nobs * percent // 100) for nobs, percent in sizes
        ]
        yield Patch(band, basis, cells, checks)


def _folded(name: str, knots: Sequence[int], shortest: int, least_lags: int, **case: Any) -> Iterator[Patch]:
    """A folded tail's error goes with the rows a lag, and hardly with the lags. `knots` are rows a lag."""

    def at(rows: int, *more_lags: int) -> list[Cell]:
        fewest = max(least_lags, math.ceil(shortest / rows))
        return [Cell.of(name, **case, nobs=rows * (fewest + more), lags=fewest + more) for more in more_lags]

    basis = Basis(powers_of_nobs_and_lags(1, 0), 100, lag_unit=30)
    for start, stop in itertools.pairwise([*knots, FOLDED_ROWS_PER_LAG]):
        region = Region(shortest, math.inf, least_lags, _ANY_LAGS, ratio_from=1 / stop, ratio_below=1 / start)
        # By the last knot the lags no longer matter, and long series are dear.
        cells = at(start, 0, 3) + (at(stop, 0) if stop == FOLDED_ROWS_PER_LAG else at(stop, 0, 3))
        yield Patch(region, basis, cells, at(round(math.sqrt(start * stop)), 1, 7))


_POLES = "ers-pt ng-perron-mza ng-perron-mzt ng-perron-msb ng-perron-mpt"
# Their pole leaves the tail abruptly, at about 22 rows a lag.
_POLE_BANDS = (
    *_between((25, 42, 71), range(1, 17), rows_per_lag=17),
    *_between_rows_per_lag((17, 22, 28, 38), range(1, 17), 25),
    *_between_rows_per_lag((38, 70), range(1, 7), 25),
    *_between_rows_per_lag((70, 120), range(1, 4), 25),
)
_TO_137_VALUES = tuple(_between((20, 124), range(9, 14)))
# With fewer rows a lag the pole governs the far tail, and the folded law is right.
_FOLDED_KNOTS = (20, 29, 41, 58)


def patches() -> Iterator[Patch]:
    yield from _parabolas("adf-rho", _between((20, 22, 28, 49)), trend=TREND_TERMS)
    # Anchors take over from 50 rows, for up to 4 lags.
    yield from _parabolas("adf-rho", _between((20, 32, 49), range(1, 3)), trend=TREND_TERMS)
    for trend in TREND_TERMS:
        yield from _folded("adf-rho", _FOLDED_KNOTS, 100, 5, trend=trend)
        for dim in range(2, 13):
            # The pole lasts longer with more variables.
            knots = _FOLDED_KNOTS[dim > 4 :]
            yield from _folded("engle-granger-rho", knots, least_nobs(dim), 1, trend=trend, dim=dim)
    yield from _parabolas("adf-t", _TO_137_VALUES, trend=TREND_TERMS, lags=TABULATED_RULES[:2])
    yield from _parabolas(
        "engle-granger-t", _TO_137_VALUES, trend=TREND_TERMS, lags=TABULATED_RULES[:2], dim=[2]
    )
    yield from _parabolas("dfgls", _TO_137_VALUES, trend=GLS_ALTERNATIVE, lags=TABULATED_RULES)
    yield from _parabolas("pp-t", _between((25, 42, 64, 100, 150, 350), range(17)), trend=TREND_TERMS)
    yield from _parabolas("pp-rho", _between((25, 64, 150), range(17)), trend=TREND_TERMS)
    # Without lags they have a bound instead, which short samples nearly reach.
    yield from _parabolas(_POLES, _between((*_every_size(25, 45), 55, 71, 120)), trend=GLS_ALTERNATIVE)
    yield from _parabolas(_POLES, _POLE_BANDS, trend=GLS_ALTERNATIVE)
    yield from _parabolas("phillips-ouliaris-zt", _between((30, 70)), trend=TREND_TERMS, dim=range(2, 5))
    ordinary, near_bound = (30, 37, 46, 57, 70, 130), (*_every_size(30, 50), 57, 70, 130)
    yield from _parabolas("phillips-ouliaris-pu", _between(near_bound), trend=TREND_TERMS, dim=(2, 3))
    yield from _parabolas("phillips-ouliaris-pu", _between(ordinary), trend=TREND_TERMS, dim=range(4, 8))
    yield from _parabolas("phillips-ouliaris-pz", _between(ordinary), trend=TREND_TERMS, dim=range(2, 8))
    yield from _parabolas("spurious-tau", _between((15, 30)), order=(1, 2))
    yield from _kpss()
