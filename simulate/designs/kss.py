"""The table of Kapetanios, Shin and Snell's test."""

from ..engine.cells import Cell
from . import coarse_design
from .fixed_lags import LAGS, experiments, with_one_limit

_LEAST = 20


def _groups(nobs: int, lags: int) -> list[list[Cell]]:
    return [[Cell.of("kss", trend=trend, nobs=nobs, lags=lags)] for trend in ("n", "c", "ct")]


DESIGN = coarse_design(
    coverage={"kss": f"nobs from {_LEAST} to the limit; lags up to {LAGS[-1]}"},
    experiments=[
        *experiments(_groups, dict.fromkeys((19, 22, 27, 35, 50, 80, 170), 2), LAGS),
        *experiments(_groups, {400: 2, 1000: 2}, [0]),
    ],
    pieces=lambda cell: with_one_limit(_LEAST, 3),
    checks=experiments(_groups, {20: 2, 60: 2, 400: 2}, (1, 4)),
    on_demand_checks=[Cell.of("kss", nobs=45, lags="aic", max_lags=6)],
    borrows_limit=False,
)
