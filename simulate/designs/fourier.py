"""The table of the tests with a wave, at each frequency up to 5 and with the search."""

from collections.abc import Iterator

from critvals._statistics.unit_roots.fourier import SEARCHED

from ..engine.cells import Cell
from . import wide_design
from .fixed_lags import LAGS, experiments, with_one_limit

_TRENDS = {"fourier-adf": ("c", "ct"), "fourier-lm": ("ct",), "fourier-kpss": ("c", "ct")}
_LEAST = 35


def _groups(nobs: int, lags: int) -> Iterator[list[Cell]]:
    for name, trends in _TRENDS.items():
        for trend in trends:
            own = {"trend": trend, "nobs": nobs, "lags": lags}
            yield [Cell.of(name, frequency=frequency, **own) for frequency in (*SEARCHED, "search")]


DESIGN = wide_design(
    coverage=dict.fromkeys(
        _TRENDS, f"frequency up to 5 or searched; nobs from {_LEAST} to the limit; lags up to {LAGS[-1]}"
    ),
    experiments=[
        *experiments(_groups, dict.fromkeys((34, 38, 44, 53, 68, 95, 150, 300), 0.5), LAGS),
        *experiments(_groups, {1000: 1}, [0]),
    ],
    pieces=lambda cell: with_one_limit(_LEAST, 4),
    checks=[
        *experiments(_groups, {35: 0.5, 60: 0.5}, (1, 4)),
        *experiments(_groups, {100: 0.5}, (0, 2, 3)),
        *experiments(_groups, {600: 0.5}, [4]),
    ],
    on_demand_checks=[
        Cell.of("fourier-lm", nobs=24, lags="aic", max_lags=2),
        Cell.of("fourier-kpss", nobs=30, lags=6, frequency=7),
    ],
    borrows_limit=False,
)
