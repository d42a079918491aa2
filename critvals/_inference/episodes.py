"""Episodes: the runs of dates at which a path lies above its own critical value for that date."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic, core

from .bootstrap import Resampling, bootstrap_of, fitted_model
from .compute import on_data

# The critical value climbs fast after the first date and then hardly moves, so few dates suffice.
_KNOTS = 16
# These put the error of a 5% value near 0.01. A smaller level gets as many draws in its tail.
_NULL_REPS, _MOST_NULL_REPS = 40_000, 400_000
# A bootstrap's value follows the data's variance, so it takes many more dates, and fewer draws of each.
_BOOTSTRAP_KNOTS, _MOST_BOOTSTRAP_REPS = 400, 1999


def pointwise_boundary(
    statistic: Statistic,
    series: np.ndarray,
    settings: Params,
    level: float,
    resampling: Resampling | None,
) -> np.ndarray:
    """For each value of the series; NaN before the first whole window."""
    first, length = settings["lags"] + settings["min_window"], len(series)
    knots = np.unique(np.geomspace(1, length - first, _KNOTS).round().astype(int))
    if resampling:
        knots = np.union1d(knots, np.linspace(1, length - first, _BOOTSTRAP_KNOTS).astype(int))
    course = on_data(statistic).course
    assert course
    assert course.pointwise
    laws = [course.pointwise(settings, first + knot - 1) for knot in knots.tolist()]
    if resampling:
        recipe = bootstrap_of(statistic)
        assert recipe
        fewer = resampling._replace(reps=min(resampling.reps, _MOST_BOOTSTRAP_REPS))
        draws = core("resample").bootstrap(laws, fitted_model(recipe, series, settings), *fewer)
        values = np.nanquantile(np.where(np.isfinite(draws), draws, np.nan), 1 - level, axis=1)
    else:
        values = _null_values(tuple((entry, tuple(params.items())) for entry, params in laws), level)
    between = np.interp(np.log(np.arange(1, length - first + 1)), np.log(knots), values)
    return np.append(np.full(first, np.nan), between)


@lru_cache(maxsize=32)
def _null_values(laws: tuple[tuple[Statistic, tuple[Any, ...]], ...], level: float) -> np.ndarray:
    reps = int(np.clip(_NULL_REPS * 0.05 / level, _NULL_REPS, _MOST_NULL_REPS))
    draws = core("resample").under_the_null([(entry, dict(params)) for entry, params in laws], reps)
    return np.nanquantile(draws, 1 - level, axis=1)


def runs_above(path: np.ndarray, boundary: np.ndarray) -> list[tuple[int, int]]:
    """The start and the stop of each."""
    edges = np.flatnonzero(np.diff(path > boundary, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def episode(y: np.ndarray, path: np.ndarray, start: int, stop: int, label: Callable[[int], Any]) -> Params:
    """A fall that feeds on itself is explosive too, so it says which way the series went."""
    peak = start + int(path[start:stop].argmax())
    return {
        "first": label(start),
        "peak": label(peak),
        "last": label(stop - 1),
        "values": stop - start,
        "rising": bool(y[peak] > y[start - 1]),
        "from_the_start": bool(np.isnan(path[:start]).all()),
        "ongoing": stop == len(y),
    }
