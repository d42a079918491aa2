"""KPSS for every trend and many lags from one series of white noise."""

from collections.abc import Sequence

import numpy as np

from critvals._numerics.lag_choice import NEWEY_WEST
from critvals._spec.parameters import Params

from ..engine.cells import Cell
from ..engine.kernel import Kernel, distinct, shared
from ..engine.lanes import (
    LaneArray,
    Lanes,
    as_lanes,
    compiled,
    constant,
    if_less,
    inlined,
    lane_array,
    largest,
)
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .moments import dot
from .own_terms import basis_of
from .walks import remove


def prepare(cells: Sequence[Cell]) -> Kernel:
    nobs = shared("nobs", (cell["nobs"] for cell in cells))
    basis = basis_of(cells, nobs, with_trend=True)
    powers = [0 if len(basis) else cell.terms.powers for cell in cells]
    trends = distinct(powers)
    lags = distinct(cell["lags"] for cell in cells)
    # For a bootstrap, whose draws each choose their bandwidth.
    automatic = shared("bandwidth rule", (cell.get("automatic_lags", False) for cell in cells))
    return Kernel.on_grid(
        _kpss,
        (nobs, trends, lags, automatic, basis),
        layout=Layout(nobs, order=0),
        shape=(len(trends), len(lags)),
        places=zip(
            trends.searchsorted(powers), lags.searchsorted([cell["lags"] for cell in cells]), strict=True
        ),
        operations=nobs * (2 + 2 * len(basis) + len(trends) * (5 + 2.5 * len(lags))),
        scratch=nobs,
    )


def smooth_from(params: Params) -> int:
    return 40


@entry_point
def _kpss(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    nobs: int,
    trends: np.ndarray,
    lags: np.ndarray,
    automatic: bool,
    basis: np.ndarray,
) -> None:
    sums, net = lane_array((nobs,)), lane_array((nobs if len(basis) else 0,))
    middle = (nobs - 1) / 2
    for group in range(len(all_shocks)):
        shocks, out = as_lanes(all_shocks[group]), as_lanes(all_out[group])
        if len(basis):
            for t in range(nobs):
                net[t] = shocks[t]
            shocks = net
            for column in basis:
                remove(column, shocks)
        total = moment = constant(0)
        for t in range(nobs):
            total += shocks[t]
            moment += shocks[t] * (t - middle)
        for place, terms in enumerate(trends):
            mean = total * ((terms > 0) / nobs)
            slope = moment * ((terms > 1) * 12 / (nobs * (nobs**2.0 - 1)))
            running = constant(0)
            for t in range(nobs):
                running += shocks[t] - mean - slope * (t - middle)
                sums[t] = running
            numerator = dot(sums, sums) / nobs
            for offset, lag in enumerate(lags):
                out[place * len(lags) + offset] = (
                    numerator / _at_own_bandwidth(sums)
                    if automatic
                    else numerator * (lag + 1) / squared_windows(sums, lag + 1)
                )


@inlined
def squared_windows(sums: LaneArray, width: int) -> Lanes:
    """Return nobs·width times the Bartlett variance: the squares of all moving sums, short ones too."""
    total = dot(sums[:width], sums)
    later = sums[width:]
    for t in range(len(later)):
        window = later[t] - sums[t]
        total += window * window
    for t in range(len(later), len(sums)):
        window = sums[len(sums) - 1] - sums[t]
        total += window * window
    return total


@compiled
def _at_own_bandwidth(sums: LaneArray) -> Lanes:
    """Return nobs times the Bartlett variance, at Newey and West's bandwidth for each lane."""
    nobs = len(sums)
    u = lane_array((nobs,))
    u[0] = sums[0]
    for t in range(1, nobs):
        u[t] = sums[t] - sums[t - 1]
    total, moment = dot(u, u), constant(0)
    for lag in range(1, int(nobs ** (2 / 9)) + 1):
        product = 2.0 * dot(u[lag:], u)
        total, moment = total + product, moment + lag * product
    # The cube of the bandwidth, before it is rounded down.
    cube, lags = (moment / total) * (moment / total) * (NEWEY_WEST**3 * nobs), constant(0)
    for lag in range(1, nobs - 2):
        if not largest(cube) >= lag**3:
            break
        lags = if_less(cube, lag**3, lags, lag)
    variance = constant(0)
    for lag in range(int(-largest(0.0 - lags)), int(largest(lags)) + 1):
        variance = if_less(lags, lag, variance, squared_windows(sums, lag + 1) / (lag + 1))
    return variance
