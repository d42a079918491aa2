"""The table of Johansen's statistics."""

from collections.abc import Iterable

from critvals._numerics.terms import RANK_TRENDS

from ..engine.cells import Cell, Experiment
from ..kernels.johansen import NAMES
from . import (
    MILLION,
    SYSTEM_CHECK_SIZES,
    SYSTEM_SIZES,
    Design,
    covered_at,
    fitted_at,
    in_nobs,
    least_nobs,
    limit_only,
)

_FINITE_DIMS, _LIMIT_DIMS = range(1, 13), range(1, 21)
_CASES = [*((trend, True) for trend in RANK_TRENDS), ("c", False), ("ct", False)]


def _experiment(nobs: int | None, dims: Iterable[int], millions: int) -> Experiment:
    cells = (
        Cell.of(name, dim=dim, trend=trend, drift=drift, nobs=nobs)
        for dim in dims
        for trend, drift in _CASES
        for name in NAMES
    )
    return Experiment(tuple(cells), millions * MILLION)


DESIGN = Design(
    coverage=dict.fromkeys(NAMES, "exog 0: the limit to dim 20; lags 0 and nobs from 20 + 5·dim to dim 12"),
    experiments=[
        *(_experiment(nobs, dims, 2) for nobs in SYSTEM_SIZES if (dims := fitted_at(nobs, _FINITE_DIMS))),
        _experiment(None, _LIMIT_DIMS, 6),
    ],
    pieces=lambda cell: [
        in_nobs(least_nobs(cell["dim"]), 3) if cell["dim"] in _FINITE_DIMS else limit_only()
    ],
    checks=[
        *(_experiment(nobs, covered_at(nobs, _FINITE_DIMS), 2) for nobs in SYSTEM_CHECK_SIZES),
        _experiment(None, _LIMIT_DIMS, 2),
    ],
    tolerance=0.001,
    on_demand_checks=[
        Cell.of("johansen-trace", dim=2, trend="crt", nobs=28, lags=1, break_dates=[10, 20]),
        Cell.of("johansen-trace", dim=4, nobs=200, lags=2),
        Cell.of("johansen-max", dim=2, trend="crt", exog=2, nobs=40, lags=1),
        Cell.of("johansen-trace", dim=3, trend="rc", exog=1),
    ],
)
