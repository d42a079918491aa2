"""Canova and Hansen's statistic, tr(Ω⁻¹·ΣSS′)/nobs², from one series of white noise.

A row belongs to one season, so both matrices are summed by season, and only then turned into the waves.
"""

from collections.abc import Sequence

import numpy as np

from critvals._numerics.seasons import harmonic_count, harmonic_waves
from critvals._spec.parameters import Params

from ..engine.cells import Cell
from ..engine.kernel import Kernel
from ..engine.lanes import LaneArray, Lanes, as_lanes, compiled, constant, lane_array
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .moments import eliminate
from .seasons import sum_by_season


def prepare(cells: Sequence[Cell]) -> Kernel:
    (cell,) = cells
    nobs, period, lags, harmonics = (cell[key] for key in ("nobs", "period", "lags", "harmonics"))
    count = harmonic_count(period, harmonics)
    every = count == period - 1
    return Kernel(
        _canova_hansen,
        (nobs, lags, cell["trend"] == "ct", period, np.empty((0, 0)) if every else _waves(period, harmonics)),
        layout=Layout(nobs, order=0),
        outputs=1,
        rows=[0],
        operations=nobs * (2 * (period + lags) + 6) + count**3 + 6 * period**2 * (1 if every else count),
        scratch=nobs + 5 * period**2,
    )


def smooth_from(params: Params) -> int:
    return int(40 * params["period"])


def _waves(period: int, harmonics: Sequence[int]) -> np.ndarray:
    return np.ascontiguousarray(harmonic_waves(period, period, harmonics).T)


@entry_point
def _canova_hansen(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    nobs: int,
    lags: int,
    trending: bool,
    period: int,
    waves: np.ndarray,
) -> None:
    """Without `waves`, all harmonics are tested."""
    count = len(waves) or period - 1
    u, sums, work = lane_array((nobs,)), lane_array((period,)), lane_array((count, period))
    # Each matrix is its half plus that half's transpose.
    halves, forms = lane_array((2, period, period)), lane_array((2, count, count))
    for group in range(len(all_shocks)):
        _fill_residuals(as_lanes(all_shocks[group])[:nobs], trending, sums, u)
        halves[:] = constant(0)
        sums[:] = constant(0)
        for t in range(nobs):
            season = other = t % period
            # u[t] is in the partial sums of the nobs − t rows from here on.
            weighted, squares, covariance = u[t] * (nobs - t), halves[0, season], halves[1, season]
            sums[season] += 0.5 * u[t]
            for each in range(period):
                squares[each] += weighted * sums[each]
            sums[season] += 0.5 * u[t]
            for lag in range(min(lags, t) + 1):
                covariance[other] += u[t] * u[t - lag] * (1 - lag / (lags + 1) if lag else 0.5)
                other = other - 1 if other else period - 1
        for which in range(2):
            _in_waves(halves[which], waves, work, forms[which])
        as_lanes(all_out[group])[0] = _trace_of_ratio(forms[0], forms[1]) / nobs


@compiled
def _fill_residuals(noise: LaneArray, trending: bool, sums: LaneArray, u: LaneArray) -> None:
    nobs, period = len(u), len(sums)
    sum_by_season(noise, sums)
    product, squares = constant(0), 0.0
    for season in range(period):
        cycles = (nobs - season - 1) // period + 1
        mean = sums[season] / cycles
        for cycle in range(cycles):
            t, time = season + cycle * period, cycle - (cycles - 1) / 2
            u[t] = noise[t] - mean
            product += u[t] * time
            squares += time * time
    slope = product / squares
    for season in range(period * trending):
        cycles = (nobs - season - 1) // period + 1
        for cycle in range(cycles):
            u[season + cycle * period] -= slope * (cycle - (cycles - 1) / 2)


@compiled
def _in_waves(half: LaneArray, waves: np.ndarray, work: LaneArray, form: LaneArray) -> None:
    count, period = work.shape
    if not len(waves):
        # The statistic depends only on the waves' span: here that of each season less the last.
        for i in range(count):
            work[0, i] = half[i, count] + half[count, i] - half[count, count]
        for i in range(count):
            for j in range(i, count):
                form[i, j] = half[i, j] + half[j, i] - work[0, i] - work[0, j]
        return
    work[:] = constant(0)
    form[:] = constant(0)
    for i in range(count):
        for season in range(period):
            for other in range(period):
                work[i, other] += waves[i, season] * (half[season, other] + half[other, season])
        for j in range(i, count):
            for other in range(period):
                form[i, j] += work[i, other] * waves[j, other]


@compiled
def _trace_of_ratio(top: LaneArray, bottom: LaneArray) -> Lanes:
    """Return tr(bottom⁻¹·top). The steps that make `bottom` diagonal act on both sides of `top` too."""
    total, size = constant(0), len(top)
    for pivot in range(size):
        eliminate(bottom, pivot, size)
        slopes, row, inverse = bottom[pivot], top[pivot], 1.0 / bottom[pivot, pivot]
        total += row[pivot] * inverse
        for i in range(pivot + 1, size):
            slopes[i] *= inverse
            row[i] -= 0.5 * slopes[i] * row[pivot]
        for i in range(pivot + 1, size):
            for j in range(i, size):
                top[i, j] -= slopes[i] * row[j] + slopes[j] * row[i]
    return total
