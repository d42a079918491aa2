"""Phillips and Perron's statistics for many trends and lags from one walk."""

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

NAMES = ("pp-t", "pp-rho")


def prepare(cells: Sequence[Cell]) -> Kernel:
    nobs = shared("nobs", (cell["nobs"] for cell in cells))
    trends = distinct(cell.terms.powers for cell in cells)
    lags = distinct(cell["lags"] for cell in cells)
    return Kernel.on_grid(
        _phillips_perron,
        (nobs, trends, lags),
        layout=Layout(nobs + 1),
        shape=(len(trends), len(lags), len(NAMES)),
        places=[
            (
                trends.searchsorted(cell.terms.powers),
                lags.searchsorted(cell["lags"]),
                NAMES.index(cell.name),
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
    all_shocks: np.ndarray, all_out: np.ndarray, nobs: int, trends: np.ndarray, lags: np.ndarray
) -> None:
    powers, levels, changes = orthonormal_powers(nobs), lane_array((nobs,)), lane_array((nobs,))
    # The zeros after the residuals let every autocovariance run over the same rows.
    residuals, products = lane_array((nobs + lags[-1] + 4,)), lane_array((lags[-1] + 4,))
    for group in range(len(all_shocks)):
        shocks, out = as_lanes(all_shocks[group]), as_lanes(all_out[group])
        y = constant(0)
        for t in range(nobs):
            y += shocks[t]
            levels[t], changes[t] = y, shocks[t + 1]
        removed = 0
        for place, terms in enumerate(trends):
            for power in range(removed, terms):
                remove(powers[power], levels)
                remove(powers[power], changes)
            removed = terms
            sum_yy = dot(levels, levels)
            gamma = dot(levels, changes) / sum_yy
            for t in range(nobs):
                residuals[t] = changes[t] - gamma * levels[t]
            autocovariances(residuals, nobs, products)
            for offset, lag in enumerate(lags):
                at = len(NAMES) * (place * len(lags) + offset)
                out[at], out[at + 1] = _corrected(gamma, sum_yy, products, lag, nobs, nobs - terms - 1)


@compiled
def autocovariances(u: LaneArray, nobs: int, out: LaneArray) -> None:
    for j in range(0, len(out) - 3, 4):
        out[j], out[j + 1], out[j + 2], out[j + 3] = four_dots(
            u[:nobs], u[j:], u[j + 1 :], u[j + 2 :], u[j + 3 :]
        )


@inlined
def bartlett_surplus(products: LaneArray, lags: int) -> Lanes:
    """nobs times the long-run variance less the short-run one."""
    surplus = constant(0)
    for j in range(1, lags + 1):
        surplus += (2 - 2 * j / (lags + 1)) * products[j]
    return surplus


@inlined
def _corrected(
    gamma: Lanes, sum_yy: Lanes, products: LaneArray, lags: int, nobs: int, free: int
) -> tuple[Lanes, Lanes]:
    """Z_t and Z_ρ."""
    surplus = bartlett_surplus(products, lags)
    t = (gamma * sum_yy * free**0.5 - surplus * (nobs**0.5 / 2)) / sqrt(sum_yy * (products[0] + surplus))
    return t, nobs * (gamma - surplus / (2.0 * sum_yy))
