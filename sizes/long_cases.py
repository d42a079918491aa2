"""The cases of the study "long-series", which holds the corrected limit against draws of the whole length.

Most lie just past the length at which it takes over, where it is at its worst.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .case import Case, around
from .internals import LEVELS
from .measures import of_corrected_limit
from .samples import noise

# A 5% test may be 0.15 points out, and any other level by as many standard errors.
_ALLOWED = {f"cdf {p:g}": around(p, 0.0015 * (p * (1 - p) / (0.05 * 0.95)) ** 0.5) for p in LEVELS}


def _awkward_columns(length: int) -> np.ndarray:
    """A step, an impulse, and a dummy for every third row of the second half."""
    time = np.arange(length)
    return np.column_stack([time > 0.3 * length, time == 77, (time % 3 == 0) & (time > length / 2)])


def _impulses(length: int) -> np.ndarray:
    """Three single rows, two neighbouring ones, and a stretch of ten."""
    time = np.arange(length)
    return np.column_stack([*(time == row for row in (300, 1500, 2000, 2001, 3900)), time // 10 == 250])


def _case(name: str, millions: float = 1, **params: Any) -> Case:
    rows = params.get("nobs") or len(params["fixed"])
    case = Case(name, noise, rows, params.get("dim", 1), params, title="by the kernel")
    return case._replace(measure=of_corrected_limit, reps=round(millions * 1e6), allowed=_ALLOWED)


def long_series() -> Iterator[Case]:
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
    yield _case("johansen-trace", dim=2, trend="rc", nobs=2000, lags="aic", max_lags=12, millions=0.6)
    yield _case("johansen-trace", dim=2, trend="rc", lags=1, fixed=_awkward_columns(3000))
    yield _case("saikkonen-lutkepohl", dim=2, nobs=2100, lags=1, estimate_shifts=1, millions=0.4)
    yield _case("ardl-f", regressors=2, bound="upper", nobs=2100, order=(2, 0, 3))
    yield _case("kpss", lags=20, fixed=_awkward_columns(5000))
    yield _case("adf-rho", fixed=_awkward_columns(5000))
    yield _case("ers-pt", nobs=12_000, lags="bic", millions=0.6)
    yield _case("hegy-f-all", period=24, trend="ct", dummies=True, nobs=2500, lags=2)
    yield _case("canova-hansen", period=12, nobs=2100, lags=8, millions=0.6)
    yield _case("crdw", dim=8, trend="ct", nobs=2100)
    yield _case("engle-granger-t", dim=2, fixed=_awkward_columns(4100), millions=0.6)
    for length, lags, most in (5100, 2, None), (4100, "aic", None), (7600, "t-stat", 3):
        yield _case(
            "engle-granger-t", 0.6, dim=2, lags=lags, max_lags=most, fixed=_awkward_columns(length)[:, :2]
        )
    yield _case("engle-granger-t", 0.6, dim=3, trend="n", lags="bic", max_lags=8, fixed=_impulses(7300))
    yield _case("engle-granger-rho", dim=3, trend="ct", lags=1, fixed=_impulses(7300))
    yield _case("perron", model="both", nobs=5000, lags=4, break_dates=[400])
    yield _case("johansen-max", 0.6, dim=2, trend="crt", nobs=5000, lags=2, break_dates=[1500])
    yield _case("bai-perron-udmax", 0.4, nobs=1006)
    for own in (
        {"dim": 5, "nobs": 2000, "lags": 4, "shift_dates": [900]},
        {"dim": 2, "nobs": 2000, "lags": 5, "trend": "ct"},
        {"dim": 5, "nobs": 2600, "lags": 2, "trend": "ct", "break_dates": [600]},
        {"dim": 9, "nobs": 2000, "lags": 2, "trend": "ct"},
        {"dim": 3, "nobs": 4500, "lags": 1, "estimate_shifts": 1},
    ):
        yield _case("saikkonen-lutkepohl", millions=0.6, **own)
