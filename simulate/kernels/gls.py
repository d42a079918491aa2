"""The tests on a GLS-detrended walk. The cells share the series' length, so each lag has its own nobs."""

from collections.abc import Sequence

import numpy as np

from critvals._spec.parameters import Params
from critvals._statistics.unit_roots.gls import GLS_ALTERNATIVE

from ..engine.cells import Cell
from ..engine.kernel import Kernel, distinct, shared
from ..engine.lanes import LaneArray, Lanes, as_lanes, compiled, constant, lane_array, sqrt
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from . import autoregression
from .every_maximum import prepare_maxima as prepare_maxima
from .lag_search import LagSearch
from .moments import dot
from .seasons import fill_seasonal_walk
from .walks import orthonormal_powers, remove

NAMES = ("dfgls", "ers-pt", "ng-perron-mza", "ng-perron-msb", "ng-perron-mzt", "ng-perron-mpt")
_DFGLS, _PT, _MZA, _MSB, _MZT, _MPT = range(len(NAMES))
_TRENDS = ("c", "ct")
_ALTERNATIVES = tuple(GLS_ALTERNATIVE[trend] for trend in _TRENDS)


def prepare(cells: Sequence[Cell]) -> Kernel:
    length = shared("series length", (cell["nobs"] + cell["lags"] + 1 for cell in cells))
    trends = distinct(_TRENDS.index(cell["trend"]) for cell in cells)
    lags = distinct(cell["lags"] for cell in cells)
    return Kernel.on_grid(
        _gls,
        (length, trends, lags),
        layout=Layout(length),
        shape=(len(trends), len(lags), len(NAMES)),
        places=[
            (
                trends.searchsorted(_TRENDS.index(cell["trend"])),
                lags.searchsorted(cell["lags"]),
                NAMES.index(cell.name),
            )
            for cell in cells
        ],
        operations=len(trends) * (15 * length + autoregression.operations(length, lags)),
        scratch=2 * length + 2 * (int(lags[-1]) + 3) ** 2,
    )


def smooth_from(params: Params) -> int:
    return 150


def lag_search(cell: Cell) -> LagSearch:
    """MAIC looks at the GLS-detrended series; the other rules, as in arch, at the OLS-detrended one."""
    modified = cell["lags"] == "maic"
    return LagSearch(_by_gls if modified else _by_ols, (_TRENDS.index(cell["trend"]),), modified=modified)


@entry_point
def _by_gls(all_shocks: np.ndarray, all_series: np.ndarray, trending: int) -> None:
    for group in range(len(all_shocks)):
        detrend(as_lanes(all_shocks[group]), trending, as_lanes(all_series[group]))


@entry_point
def _by_ols(all_shocks: np.ndarray, all_series: np.ndarray, trending: int) -> None:
    powers = orthonormal_powers(all_series.shape[1])
    for group in range(len(all_shocks)):
        z = as_lanes(all_series[group])
        fill_seasonal_walk(as_lanes(all_shocks[group]), 1, z)
        for power in range(trending + 1):
            remove(powers[power], z)


@entry_point
def _gls(all_shocks: np.ndarray, all_out: np.ndarray, n: int, trends: np.ndarray, lags: np.ndarray) -> None:
    z, regressions = lane_array((n,)), lane_array((len(lags) * autoregression.OUTPUTS,))
    workspace = autoregression.new_workspace(n, lags[-1])
    for group in range(len(all_shocks)):
        shocks, out = as_lanes(all_shocks[group])[:n], as_lanes(all_out[group])
        for place, trending in enumerate(trends):
            c = _ALTERNATIVES[trending]
            gain = detrend(shocks, trending, z)
            autoregression.regress(z, lags, workspace, regressions)
            k, e = dot(z[: n - 1], z) / n**2, z[n - 1] * z[n - 1] / n
            for offset in range(len(lags)):
                regression = regressions[offset * autoregression.OUTPUTS :]
                results = out[(place * len(lags) + offset) * len(NAMES) :]
                variance = regression[autoregression.LONG_RUN_VARIANCE]
                results[_DFGLS] = regression[autoregression.T]
                results[_PT] = gain / variance
                results[_MZA] = (e - variance) / (2.0 * k)
                results[_MSB] = sqrt(k / variance)
                results[_MZT] = results[_MZA] * results[_MSB]
                results[_MPT] = (c * c * k + (trending - c) * e) / variance


@compiled
def detrend(shocks: LaneArray, trending: int, z: LaneArray) -> Lanes:
    """Fill z with the GLS-detrended walk, and return S(a) − a·S(1)."""
    n = len(z)
    pull = -_ALTERNATIVES[trending] / n
    # With time counted from 0, the quasi-differences of y, 1 and t start at y[0], 1 and 0, and go on as
    # Δy + pull·y[t−1], pull and 1 + pull·(t − 1).
    y = z[0] = shocks[0]
    sum_v = sum_tv = sum_vv = sum_ee = constant(0)
    sum_t = sum_tt = 0.0
    for t in range(1, n):
        v, time = shocks[t] + pull * y, 1 + pull * (t - 1)
        sum_v += v
        sum_tv += time * v
        sum_vv += v * v
        sum_ee += shocks[t] * shocks[t]
        sum_t += time
        sum_tt += time * time
        y += shocks[t]
        z[t] = y
    ones, ones_t, ones_v = 1 + (n - 1) * pull * pull, pull * sum_t, shocks[0] + pull * sum_v
    slope = (sum_tv - ones_v * (ones_t / ones)) * (trending / (sum_tt - ones_t * ones_t / ones))
    intercept = (ones_v - slope * ones_t) / ones
    for t in range(n):
        z[t] -= intercept + slope * t
    at_alternative = shocks[0] * shocks[0] + sum_vv - intercept * ones_v - slope * sum_tv
    at_null = sum_ee - (y - shocks[0]) * (y - shocks[0]) * (trending / (n - 1))
    return at_alternative - (1 - pull) * at_null
