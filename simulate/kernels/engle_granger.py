"""Engle-Granger statistics for many trends, dimensions and lags from one set of walks.

y is the last walk, and dimension d regresses it on the first d − 1. The cells share the length of
the series, so each lag has its own nobs.
"""

from collections.abc import Sequence

import numpy as np

from critvals._spec.parameters import Params

from ..engine.cells import Cell
from ..engine.kernel import Kernel, distinct, shared
from ..engine.lanes import LaneArray, as_lanes, compiled, lane_array
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from . import autoregression
from .lag_search import LagSearch
from .moments import dot
from .own_terms import basis_of
from .walks import (
    POWERS,
    back_substitute,
    cross_products,
    factorise,
    fill_powers,
    fill_walks,
    remove,
    residuals_by_trend,
)

NAMES = {"engle-granger-t": autoregression.T, "engle-granger-rho": autoregression.BIAS}


def _powers(cell: Cell) -> int:
    """Beside fixed columns, the trend is removed with them."""
    return 0 if "fixed" in cell.params else cell.terms.powers


def prepare(cells: Sequence[Cell]) -> Kernel:
    length = shared("series length", (cell["nobs"] + cell["lags"] + 1 for cell in cells))
    dims, lags = distinct(cell["dim"] for cell in cells), distinct(cell["lags"] for cell in cells)
    basis = basis_of(cells, length, with_trend=True)
    trends = distinct(_powers(cell) for cell in cells)
    places = [
        (
            dims.searchsorted(cell["dim"]),
            trends.searchsorted(_powers(cell)),
            lags.searchsorted(cell["lags"]),
            NAMES[cell.name],
        )
        for cell in cells
    ]
    size, most = POWERS + int(dims[-1]), int(lags[-1])
    second_stage = autoregression.operations(length, lags)
    return Kernel.on_grid(
        _engle_granger,
        (length, dims, trends, lags, basis),
        layout=Layout(length, int(dims[-1]), first=int(dims[-1]) - 1),
        shape=(len(dims), len(trends), len(lags), autoregression.OUTPUTS),
        places=places,
        operations=length * size * (size + len(basis))
        + size**3
        + len(dims) * (4 * length * size + len(trends) * second_stage),
        scratch=length * (size + 5) + 5 * size**2 + 2 * (most + 3) ** 2,
    )


def smooth_from(params: Params) -> int:
    return int(20 + 5 * params["dim"])


def lag_search(cell: Cell) -> LagSearch:
    basis = basis_of([cell], cell["nobs"] + cell.get("max_lags", cell["lags"]) + 1, with_trend=True)
    return search_in_residuals(cell["dim"], _powers(cell), basis)


def search_in_residuals(dim: int, powers: int, basis: np.ndarray | None = None) -> LagSearch:
    return LagSearch(_residuals, (dim, powers, np.empty((0, 0)) if basis is None else basis))


@compiled
def _fill_net_walks(shocks: LaneArray, basis: np.ndarray, panel: LaneArray) -> None:
    fill_walks(shocks, panel)
    for walk in range(POWERS, len(panel)):
        for column in basis:
            remove(column, panel[walk])


@entry_point
def _residuals(
    all_shocks: np.ndarray, all_series: np.ndarray, dim: int, terms: int, basis: np.ndarray
) -> None:
    size = POWERS + dim
    panel, slopes = lane_array((size, all_series.shape[1])), lane_array((size,))
    products, factor = lane_array((size, size)), lane_array((size, size))
    fill_powers(panel)
    for group in range(len(all_shocks)):
        u = as_lanes(all_series[group])
        _fill_net_walks(as_lanes(all_shocks[group]), basis, panel)
        cross_products(panel, products)
        factorise(products, terms, factor)
        back_substitute(factor, terms, dim - 1, slopes)
        for t in range(len(u)):
            u[t] = panel[size - 1, t] - dot(slopes[: size - 1], panel[:, t])


@entry_point
def _engle_granger(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    length: int,
    dims: np.ndarray,
    trends: np.ndarray,
    lags: np.ndarray,
    basis: np.ndarray,
) -> None:
    size = POWERS + dims[-1]
    panel, residuals = lane_array((size, length)), lane_array((POWERS + 1, length))
    walk_products, factors = lane_array((size, size)), lane_array((POWERS + 1, size, size))
    slopes = lane_array((POWERS + 1, size))
    workspace = autoregression.new_workspace(length, lags[-1])
    fill_powers(panel)
    for group in range(len(all_shocks)):
        out = as_lanes(all_out[group])
        _fill_net_walks(as_lanes(all_shocks[group]), basis, panel)
        cross_products(panel, walk_products)
        for terms in trends:
            factorise(walk_products, terms, factors[terms])
        written = 0
        for dim in dims:
            residuals_by_trend(panel, factors, dim - 1, slopes, residuals)
            for terms in trends:
                autoregression.regress(residuals[terms], lags, workspace, out[written:])
                written += autoregression.OUTPUTS * len(lags)
