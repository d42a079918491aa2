"""The critical value of a bubble test at each date, which dates its episodes."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from critvals._numerics.null_model import NullModel
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic, core
from critvals._spec.test import Resampling

# The critical value climbs fast after the first date and then hardly moves, so few dates suffice.
_KNOTS = 16
# These put the error of a 5% value near 0.01. A smaller level gets as many draws in its tail.
_NULL_REPS, _MOST_NULL_REPS = 40_000, 400_000
# A bootstrap's value follows the data's variance, so it takes many more dates, and fewer draws of each.
_BOOTSTRAP_KNOTS, _MOST_BOOTSTRAP_REPS = 400, 1999


def critical_path(
    backward: Statistic,
    length: int,
    lags: int,
    window: int,
    level: float,
    model: NullModel | None,
    resampling: Resampling | None,
) -> np.ndarray:
    """The critical value of the statistic `backward` at each value, or NaN before the first whole window."""
    first = lags + window
    knots = np.unique(np.geomspace(1, length - first, _KNOTS).round().astype(int))
    if resampling:
        knots = np.union1d(knots, np.linspace(1, length - first, _BOOTSTRAP_KNOTS).astype(int))
        fewer = resampling._replace(reps=min(resampling.reps, _MOST_BOOTSTRAP_REPS))
        draws = core("resample").bootstrap(_laws(backward, lags, window, knots.tolist()), model, *fewer)
        values = np.nanquantile(np.where(np.isfinite(draws), draws, np.nan), 1 - level, axis=1)
    else:
        values = _null_values(backward, lags, window, tuple(knots.tolist()), level)
    between = np.interp(np.log(np.arange(1, length - first + 1)), np.log(knots), values)
    return np.append(np.full(first, np.nan), between)


def _laws(
    backward: Statistic, lags: int, window: int, knots: Sequence[int]
) -> list[tuple[Statistic, Params]]:
    return [(backward, {"nobs": window + knot - 1, "lags": lags, "min_window": window}) for knot in knots]


@lru_cache(maxsize=32)
def _null_values(
    backward: Statistic, lags: int, window: int, knots: tuple[int, ...], level: float
) -> np.ndarray:
    reps = int(np.clip(_NULL_REPS * 0.05 / level, _NULL_REPS, _MOST_NULL_REPS))
    draws = core("resample").under_the_null(_laws(backward, lags, window, knots), reps)
    return np.nanquantile(draws, 1 - level, axis=1)
