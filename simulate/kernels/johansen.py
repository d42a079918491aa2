"""Johansen's trace and largest-root statistics, for many trend cases and dimensions from one path.

Dimension d takes the first d walks. Cholesky factors of leading blocks are leading blocks of the factor,
so one whitened matrix of cross-products serves every dimension.
"""

import math
from collections.abc import Sequence

import numpy as np

from critvals._numerics.regression import column_space
from critvals._spec.dates import size_without_rounding
from critvals._spec.parameters import Params

from ..engine.cells import Cell
from ..engine.compiler import by_class
from ..engine.kernel import Kernel, distinct, shared
from ..engine.lanes import LaneArray, Lanes, as_lanes, compiled, constant, inlined, lane_array
from ..engine.machine_code import entry_point
from . import johansen_lags, johansen_maxima
from .eigenvalues import diagonalise, inverse_determinant_less_one, largest_eigenvalue, tridiagonalise
from .own_terms import basis_of, rows_for_regimes
from .paths import Path, change_row, fill_fixed, fill_moments, fixed_row, gather, level_row, new_workspace
from .reduced_rank import whiten
from .streamed import Streamed, new_block, stream_moments
from .var_search import VarSearch
from .walks import POWERS

NAMES = ("johansen-trace", "johansen-max")
# A fraction of `breaks` counts the values of the series.
VALUES_BEYOND_ROWS = 1


def _case(cell: Cell) -> tuple[int, int, int]:
    """Count the unrestricted powers of time. Tell if the next joins the levels, and if it replaces a walk."""
    drifts = int(cell["drift"] and cell["trend"] in ("c", "ct"))
    return cell.terms.powers, cell.terms.restricted or drifts, drifts


def _own_columns(cells: Sequence[Cell], rows: int) -> tuple[np.ndarray, int]:
    """Return [column, row], and how many of the last join the levels as a new regime's restricted term."""
    terms = cells[0].terms
    if not shared("break dates", (cell.terms.regimes for cell in cells)):
        return basis_of(cells, rows), 0
    shared("trend and lags, when they have breaks", ((cell["trend"], *cell.terms.impulses) for cell in cells))
    length = rows + len(terms.impulses) // len(terms.regimes)
    free, regimes = (
        terms.columns(rows, length)[:, terms.powers :],
        terms.restricted_columns(rows, length)[:, 1:],
    )
    return np.array(np.hstack([column_space(free), regimes]).T, order="C"), len(terms.regimes)


def smooth_from(params: Params) -> int | None:
    """Without breaks it draws the limit itself."""
    if "breaks" not in params:
        return None
    least = 80 + 8 * (params["dim"] + params["exog"] + len(params["breaks"]))
    return size_without_rounding(rows_for_regimes(params["breaks"], least), *params["breaks"])


def prepare(cells: Sequence[Cell]) -> Kernel:
    nobs, exog = (shared(key, (cell[key] for cell in cells)) for key in ("nobs", "exog"))
    dims, cases = distinct(cell["dim"] for cell in cells), sorted(set(map(_case, cells)))
    # A bootstrap's series have so many relations, whose roots the statistics leave out.
    rank = shared("rank", (cell.get("rank", 0) for cell in cells))
    (basis, regimes), models = _own_columns(cells, nobs or 0), [(cell["dim"], cell["lags"]) for cell in cells]
    if len(set(models)) > 1 and any(lags for _, lags in models):
        if exog or rank or len(basis):
            raise ValueError("cells with exog, a rank or terms of their own must share their dim and lags")
        wanted = zip(models, map(_case, cells), (NAMES.index(cell.name) for cell in cells), strict=True)
        return johansen_lags.prepare(nobs, list(wanted))
    lags = cells[0]["lags"]
    path = Path.of(nobs, exog + int(dims[-1]), lags)._replace(fixed=len(basis))
    if not (path.lags or path.limit or path.fixed):
        powers = max(unrestricted + restricted for unrestricted, restricted, _ in cases)
        path = Streamed(*path._replace(powers=powers))
    places = [
        (cases.index(_case(cell)), dims.searchsorted(cell["dim"]), NAMES.index(cell.name)) for cell in cells
    ]
    return Kernel.on_grid(
        _johansen,
        (path, exog, rank or None, np.array(cases), dims, basis, regimes),
        layout=path.layout(first=exog),
        shape=(len(cases), len(dims), len(NAMES)),
        places=places,
        operations=path.operations
        + len(cases) * (path.size**3 / 2 + float(np.sum(1.5 * dims**3 + 100 * dims))),
        scratch=path.scratch + 3 * path.size**2,
    )


def prepare_maxima(cells: Sequence[Cell]) -> Kernel:
    """For rules with several maxima, on series of one length."""
    dim = shared("dim", (cell["dim"] for cell in cells))
    length = shared("series length", (cell["nobs"] + cell["max_lags"] + 1 for cell in cells))
    if any(cell["exog"] or len(_own_columns([cell], cell["nobs"])[0]) for cell in cells):
        shared("max_lags", (cell["max_lags"] for cell in cells))
    wanted = [(cell["max_lags"], _case(cell), cell["lags"], NAMES.index(cell.name)) for cell in cells]
    return johansen_maxima.prepare(length, dim, wanted)


def lag_search(cell: Cell) -> VarSearch:
    """The regression is that of the test at full rank."""
    (basis, _), (unrestricted, restricted, drifts) = _own_columns([cell], cell["nobs"]), _case(cell)
    path = Path.of(cell["nobs"], cell["exog"] + cell["dim"], cell["max_lags"])._replace(fixed=len(basis))
    base = [*range(unrestricted + restricted), *range(path.size - path.fixed, path.size)]
    base += [POWERS + variable for variable in range(path.variables - drifts)]
    return VarSearch(path, np.array(base), cell["exog"], basis)


@compiled
def _regression_rows(
    path: Path, exog: int, regimes: int, unrestricted: int, restricted: int, drifts: int
) -> tuple[np.ndarray, int]:
    """Return the variables to partial out, the lagged levels and Δy, in order; and count the first."""
    rows = list(range(unrestricted)) + list(range(fixed_row(path, 0), fixed_row(path, path.fixed - regimes)))
    for lag in range(path.lags + 1):
        for variable in range(path.variables if lag else exog):
            rows.append(change_row(path, variable, lag))
    nuisance = len(rows)
    if restricted:
        rows.append(unrestricted)
    for column in range(path.fixed - regimes, path.fixed):
        rows.append(fixed_row(path, column))
    for variable in range(path.variables - drifts):
        rows.append(level_row(path, variable))
    for variable in range(exog, path.variables):
        rows.append(change_row(path, variable, 0))
    return np.array(rows), nuisance


@entry_point
def _johansen(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    path: Path,
    exog: int,
    rank: int | None,
    cases: np.ndarray,
    dims: np.ndarray,
    basis: np.ndarray,
    regimes: int,
) -> None:
    panel, moments = by_class(path, Streamed, new_block, new_workspace)(path)
    fill_fixed(basis, path, panel)
    most = dims[-1]
    chosen, changes = lane_array(moments.shape), lane_array((most, most))
    products, matrix, work = lane_array((most, most)), lane_array((most, most)), lane_array((3, most))
    regressions = [_regression_rows(path, exog, regimes, case[0], case[1], case[2]) for case in cases]
    for group in range(len(all_shocks)):
        out = as_lanes(all_out[group])
        by_class(path, Streamed, stream_moments, fill_moments)(
            as_lanes(all_shocks[group]), path, panel, moments
        )
        written = 0
        for rows, nuisance in regressions:
            gather(moments, rows, chosen)
            first_change = len(rows) - most
            whiten(chosen, nuisance, first_change, changes)
            # The squared canonical correlations are the eigenvalues of G′G, G being the whitened block.
            products[:] = constant(0)
            row = nuisance
            for dim in dims:
                while row < first_change - (most - dim):
                    for i in range(most):
                        for j in range(i, most):
                            products[i, j] += chosen[row, first_change + i] * chosen[row, first_change + j]
                    row += 1
                for i in range(dim):
                    for j in range(i, dim):
                        matrix[i, j] = matrix[j, i] = products[i, j]
                root = _roots_past(matrix, dim, rank, work)
                out[written], out[written + 1] = (
                    inverse_determinant_less_one(work[0, rank:dim], work[1]),
                    root / (1.0 - root),
                )
                written += 2
    values = all_out.ravel()
    for i in range(len(values)):
        values[i] = path.rows * math.log1p(values[i])


@inlined
def _roots_past(matrix: LaneArray, dim: int, rank: int | None, work: LaneArray) -> Lanes:
    """Return the largest root after the first `rank`. `work` gets a tridiagonal matrix with all those."""
    if rank is None:
        tridiagonalise(matrix, dim, work)
        return largest_eigenvalue(work[0, :dim], work[1])
    diagonalise(matrix[:dim, :dim], work[:0, :0])
    for k in range(dim):
        work[0, k], work[1, k] = matrix[k, k], constant(0)
    return work[0, rank]
