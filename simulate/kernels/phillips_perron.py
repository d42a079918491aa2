"""Phillips and Perron's statistics for many trends and lags from one walk.

The powers of time and the level's residuals on them are orthogonal. So the tests of the deterministic terms
follow from the projections on those, and only the level's slope needs the correction.
"""

from collections.abc import Sequence

import numpy as np

from critvals._spec.parameters import Params

from ..engine.cells import Cell
from ..engine.kernel import Kernel, distinct, shared
from ..engine.lanes import LaneArray, Lanes, as_lanes, compiled, constant, inlined, lane_array, sqrt
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .moments import dot, four_dots
from .walks import POWERS, orthonormal_powers, remove

# The outputs for each lag. Those from CONST_T on are written only if a cell wants one.
T, RHO, CONST_T, TREND_T, F_ALL, F_BESIDE_CONSTANT, OUTPUTS = range(7)
OUTPUT_OF = {
    "pp-t": T,
    "pp-rho": RHO,
    "pp-const-t": CONST_T,
    "pp-trend-t": TREND_T,
    "pp-phi1": F_ALL,
    "pp-phi2": F_ALL,
    "pp-phi3": F_BESIDE_CONSTANT,
}


def prepare(cells: Sequence[Cell]) -> Kernel:
    nobs = shared("nobs", (cell["nobs"] for cell in cells))
    trends = distinct(cell.terms.powers for cell in cells)
    lags = distinct(cell["lags"] for cell in cells)
    outputs = OUTPUTS if any(OUTPUT_OF[cell.name] >= CONST_T for cell in cells) else CONST_T
    return Kernel.on_grid(
        _phillips_perron,
        (nobs, trends, lags, outputs),
        layout=Layout(nobs + 1),
        shape=(len(trends), len(lags), outputs),
        places=[
            (
                trends.searchsorted(cell.terms.powers),
                lags.searchsorted(cell["lags"]),
                OUTPUT_OF[cell.name],
            )
            for cell in cells
        ],
        operations=nobs * (4 * int(trends[-1]) + len(trends) * (int(lags[-1]) + 10)),
        scratch=(POWERS + 4) * nobs,
    )


def smooth_from(params: Params) -> int:
    return 40


@entry_point
def _phillips_perron(
    all_shocks: np.ndarray, all_out: np.ndarray, nobs: int, trends: np.ndarray, lags: np.ndarray, outputs: int
) -> None:
    powers, levels, changes = orthonormal_powers(nobs), lane_array((nobs,)), lane_array((nobs,))
    # The zeros after the residuals let every autocovariance run over the same rows.
    residuals, products = lane_array((nobs + lags[-1] + 4,)), lane_array((lags[-1] + 4,))
    # The slopes of the level, and of the change, on each power of time.
    of_level, of_change = lane_array((POWERS,)), lane_array((POWERS,))
    for group in range(len(all_shocks)):
        shocks, out = as_lanes(all_shocks[group]), as_lanes(all_out[group])
        y = constant(0)
        for t in range(nobs):
            y += shocks[t]
            levels[t], changes[t] = y, shocks[t + 1]
        removed = 0
        for place, terms in enumerate(trends):
            for power in range(removed, terms):
                of_level[power], of_change[power] = (
                    remove(powers[power], levels),
                    remove(powers[power], changes),
                )
            removed = terms
            sum_yy = dot(levels, levels)
            gamma = dot(levels, changes) / sum_yy
            for t in range(nobs):
                residuals[t] = changes[t] - gamma * levels[t]
            _autocovariances(residuals, nobs, products)
            for offset, lag in enumerate(lags):
                results, surplus = (
                    out[outputs * (place * len(lags) + offset) :],
                    _bartlett_surplus(products, lag),
                )
                long_run, free = (products[0] + surplus) / nobs, nobs - terms - 1
                # The long-run variance divides by nobs, so the slopes are corrected for degrees of freedom.
                shrink, bias = (free / nobs) ** 0.5, surplus / (2.0 * sum_yy)
                results[T], results[RHO] = (
                    (shrink * gamma - bias) * sqrt(sum_yy / long_run),
                    nobs * (gamma - bias),
                )
                if outputs > CONST_T:
                    _write_ratios(
                        of_level[:terms],
                        of_change[:terms],
                        shrink,
                        shrink * gamma - bias,
                        sum_yy,
                        long_run,
                        results,
                    )


@compiled
def _autocovariances(u: LaneArray, nobs: int, out: LaneArray) -> None:
    for j in range(0, len(out) - 3, 4):
        out[j], out[j + 1], out[j + 2], out[j + 3] = four_dots(
            u[:nobs], u[j:], u[j + 1 :], u[j + 2 :], u[j + 3 :]
        )


@inlined
def _bartlett_surplus(products: LaneArray, lags: int) -> Lanes:
    """Return nobs times the long-run variance less the short-run one."""
    surplus = constant(0)
    for j in range(1, lags + 1):
        surplus += (2 - 2 * j / (lags + 1)) * products[j]
    return surplus


@inlined
def _write_ratios(
    of_level: LaneArray,
    of_change: LaneArray,
    shrink: float,
    gamma: Lanes,
    sum_yy: Lanes,
    long_run: Lanes,
    out: LaneArray,
) -> None:
    """`gamma` is the level's corrected slope. With a constant alone, the trend's t ratio is left at 0."""
    terms, explained = len(of_level), gamma * gamma * sum_yy
    out[TREND_T] = constant(0)
    for power in range(terms - 1, -1, -1):
        if power == 0:
            out[F_BESIDE_CONSTANT] = explained / (long_run * terms)
        change, level = shrink * of_change[power], of_level[power]
        out[CONST_T + power] = (change - level * gamma) / sqrt(long_run * (1.0 + level * level / sum_yy))
        explained += change * change
    out[F_ALL] = explained / (long_run * (terms + 1))
