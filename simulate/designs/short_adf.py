"""The table of the ADF statistics in the shortest samples, where no surface could follow them."""

from collections.abc import Iterable

from critvals._numerics.terms import TREND_TERMS
from critvals._spec.lag_rules import RULES, default_max_lags
from critvals._spec.statistic import SHORT_ADF_REPS
from critvals._surface import Region

from ..engine.cells import Cell, Experiment
from ..kernels.dickey_fuller import OUTPUT_OF
from . import SHORTEST_SERIES, Piece, as_drawn, of_length, wide_design

_TESTS = [(name, trend) for name, trend in OUTPUT_OF if name != "adf-rho"]
_MOST_LAGS = 10
# The other tables begin where these end.
_SIZES, _LENGTHS = range(7, 3 * _MOST_LAGS), range(SHORTEST_SERIES, 30)


def _lags(nobs: int, trend: str) -> range:
    """Return those that leave a degree of freedom, and that the main table lacks."""
    fewest = nobs // 3 + 1 if nobs >= 20 else max(SHORTEST_SERIES - 1 - nobs, 0)
    return range(fewest, min(nobs - TREND_TERMS[trend] - 2, _MOST_LAGS) + 1)


def _maxima(length: int, trend: str) -> range:
    return range(1, default_max_lags(length, 1, TREND_TERMS[trend] + 1) + 1)


def _given(nobs: int) -> Experiment:
    cells = (
        Cell.of(name, trend=trend, nobs=nobs, lags=lags)
        for name, trend in _TESTS
        for lags in _lags(nobs, trend)
    )
    return Experiment(tuple(cells), SHORT_ADF_REPS)


def _searched(length: int) -> Experiment:
    cells = (
        Cell.of("adf-t", trend=trend, nobs=length - most - 1, lags=rule, max_lags=most)
        for trend in TREND_TERMS
        for rule in RULES
        for most in _maxima(length, trend)
    )
    return Experiment(tuple(cells), SHORT_ADF_REPS)


def _pieces(cell: Cell) -> Iterable[Piece]:
    trend = cell["trend"]
    if "max_lags" in cell.params:
        return [as_drawn(of_length(length, length), _maxima(length, trend)) for length in _LENGTHS]
    return [as_drawn(Region(nobs, nobs), lags) for nobs in _SIZES if (lags := _lags(nobs, trend))]


_RANGE = f"Also from {SHORTEST_SERIES} values, with lags up to {_MOST_LAGS}"

DESIGN = wide_design(
    coverage={name: _RANGE for name, _ in _TESTS} | {"adf-t": f"{_RANGE} or any rule up to its default"},
    experiments=[*map(_given, _SIZES), *map(_searched, _LENGTHS)],
    pieces=_pieces,
    checks=[*map(_given, (7, 9, 14, 19, 25)), *map(_searched, (12, 17, 29))],
    borrows_limit=False,
)
