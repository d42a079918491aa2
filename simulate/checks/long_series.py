"""The corrected limit of a long series, against draws of the whole length.

Most cases lie just past the length at which it takes over, where it is at its worst.
"""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from critvals._lookup.long_series import is_long

from ..designs import MILLION
from ..engine.cells import Cell, Experiment
from . import validate


def _awkward_columns(length: int) -> np.ndarray:
    """A step, an impulse, and a dummy for every third row of the second half."""
    time = np.arange(length)
    return np.column_stack([time > 0.3 * length, time == 77, (time % 3 == 0) & (time > length / 2)])


def _case(name: str, millions: float = 1, **params: Any) -> Experiment:
    cell = Cell.of(name, **params)
    assert is_long(cell.statistic, cell.params), cell
    return Experiment((cell,), round(millions * MILLION))


def cases() -> Iterator[Experiment]:
    yield _case("adf-t", trend="ct", nobs=3000, lags=60)
    yield _case("adf-t", nobs=2500, lags=2, drift=0.03)
    yield _case("adf-t", trend="ct", lags=4, fixed=_awkward_columns(5000))
    yield _case("adf-rho", trend="ct", nobs=4500, lags="t-stat", millions=0.6)
    yield _case("adf-phi3", trend="ct", nobs=6500, lags="maic", max_lags=20)
    yield _case("pp-t", trend="ct", nobs=4000, lags=100)
    yield _case("ng-perron-mza", trend="ct", nobs=6500, lags="maic", max_lags=20)
    yield _case("ng-perron-mzt", nobs=6000, lags=34)
    yield _case("ers-pt", trend="ct", nobs=4500, lags="t-stat", millions=0.6)
    yield _case("zivot-andrews", model="both", trim=0.1, nobs=5000, lags=2)
    yield _case("hegy-f-seasonal", period=7, dummies=True, nobs=2500, lags=14)
    yield _case("engle-granger-t", dim=7, nobs=3000, lags="aic", max_lags=10, millions=0.5)
    yield _case("phillips-ouliaris-pz", dim=2, nobs=2500, lags=50)
    yield _case("johansen-trace", dim=9, trend="rc", nobs=2100, lags=1, millions=0.5)
    yield _case("johansen-trace", dim=2, trend="rc", lags=1, fixed=_awkward_columns(3000))
    yield _case("saikkonen-lutkepohl", dim=2, nobs=2100, lags=1, estimate_shifts=1, millions=0.4)
    yield _case("ardl-f", regressors=2, bound="upper", nobs=2100, order=(2, 0, 3))
    yield _case("kpss", lags=20, fixed=_awkward_columns(5000))


if __name__ == "__main__":
    passed = True
    for case in (one for one in cases() if not sys.argv[1:] or one.cells[0].name in sys.argv[1:]):
        passed &= validate.report(list(validate.fresh_draws([case], "limit", validate.ON_DEMAND_TOLERANCE)))
    sys.exit(0 if passed else 1)
