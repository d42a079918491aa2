"""Saikkonen and Lütkepohl's trace statistic.

In a sample it is Johansen's, of the detrended series. Its limit is tr(D′P⁻¹D), for nested dimensions.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from critvals._statistics.cointegration.regimes import least_gap
from critvals._statistics.cointegration.saikkonen_lutkepohl import terms_of_var

from ..engine.cells import Cell
from ..engine.kernel import Kernel, distinct, shared
from ..engine.lanes import LANES, aligned_blocks, as_lanes, constant
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from . import johansen
from .brownian import bridge_moments, bridge_operations, bridge_shocks, bridge_terms
from .date_search import find_date
from .gls_detrending import System, detrend
from .moments import eliminate
from .paths import Path, fill_moments, new_workspace
from .var_search import VarSearch
from .walks import POWERS


def prepare(cells: Sequence[Cell]) -> Kernel:
    return _in_a_sample(*cells) if cells[0].get("nobs", None) else _in_the_limit(cells)


def lag_search(cell: Cell) -> VarSearch:
    basis = terms_of_var(cell.params, cell["max_lags"]).T.copy()
    path = Path.of(cell["nobs"], cell["dim"], cell["max_lags"])._replace(fixed=len(basis))
    base = np.r_[path.size - path.fixed : path.size, POWERS : POWERS + path.variables]
    return VarSearch(path, base, 0, basis)


def _in_a_sample(cell: Cell) -> Kernel:
    nobs, dim, lags = cell["nobs"], cell["dim"], cell["lags"]
    known = [0, *cell["shift_dates"], *cell["break_dates"]]
    sloped = [cell["trend"] == "ct", *(date in cell["break_dates"] for date in known[1:])]
    sloped += [True] * cell["estimate_breaks"] + [False] * cell["estimate_shifts"]
    system = System(nobs + lags + 1, dim, lags, np.array(sloped, dtype=np.int64))
    plain, rank = Cell.of("johansen-trace", dim=dim, trend="n", nobs=nobs, lags=lags), cell.get("rank", 0)
    trace = johansen.prepare([Cell(plain.statistic, plain.params | {"rank": rank})])

    def function(shocks: np.ndarray, out: np.ndarray) -> None:
        dates = np.zeros((len(shocks), len(sloped), LANES))
        dates[:, : len(known)] = np.array(known)[:, None]
        for place in range(len(known), len(sloped)):
            find_date(shocks, dates, system, place, least_gap(system.length, lags))
        detrended = aligned_blocks(*shocks.shape[:2])
        detrend(shocks, dates, system, rank, detrended)
        trace.function(detrended, out, *trace.arguments)

    terms, searches = len(sloped) + sum(sloped), len(sloped) - len(known)
    columns = dim * (lags + 2) + 2 * terms
    gls = (lags + 1) ** 2 * terms * (nobs * (terms + dim) + terms * dim**2) + (terms * dim) ** 3 / 6
    return replace(
        trace,
        function=function,
        arguments=(),
        operations=2 * trace.operations + gls + searches * nobs * columns * (columns + 10),
        scratch=trace.scratch + nobs * (columns + 2 * dim) + (terms * dim) ** 2,
    )


def _in_the_limit(cells: Sequence[Cell]) -> Kernel:
    trend, breaks = (shared(key, (cell[key] for cell in cells)) for key in ("trend", "breaks"))
    dims, shares = distinct(cell["dim"] for cell in cells), np.diff([0.0, *breaks, 1.0])
    path = Path.of(None, int(dims[-1]))
    bridges = Layout(len(shares) * bridge_shocks(path.variables), in_time=False)
    return Kernel.on_grid(
        _trace,
        (path, trend == "ct", shares, dims),
        layout=bridges if trend == "ct" else path.layout(),
        shape=(len(dims),),
        places=[(dims.searchsorted(cell["dim"]),) for cell in cells],
        operations=len(shares) * bridge_operations(path.variables) + path.size**3 / 2,
        scratch=path.scratch + path.variables * bridge_terms(path.variables),
    )


@entry_point
def _trace(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    path: Path,
    bridges: bool,
    shares: np.ndarray,
    dims: np.ndarray,
) -> None:
    series, moments = new_workspace(path)
    most = path.variables
    # P in the rows and columns of the levels, and D beside it.
    m = moments[POWERS:, POWERS:]
    for group in range(len(all_shocks)):
        shocks, out = as_lanes(all_shocks[group]), as_lanes(all_out[group])
        if bridges:
            m[:] = constant(0)
            for regime, share in enumerate(shares):
                squares, integrals, _ = bridge_moments(shocks[regime * bridge_shocks(most) :], series, most)
                for i in range(most):
                    for j in range(most):
                        m[i, j] += share * share * squares[i, j]
                        m[i, most + j] += share * integrals[i, j]
        else:
            fill_moments(shocks, path, series, moments)
        for pivot in range(most):
            eliminate(moments, POWERS + pivot, len(moments))
        for place, dim in enumerate(dims):
            out[place] = constant(0)
            for i in range(dim):
                total = constant(0)
                for j in range(dim):
                    total += m[i, most + j] * m[i, most + j]
                out[place] += total / m[i, i]
