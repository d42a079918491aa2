"""The bounds tests at equal orders, for many trend cases and numbers of regressors from one path.

y is the first variable, and k regressors are the next k.
"""

from collections.abc import Sequence

import numpy as np

from critvals._spec.parameters import Params

from ..engine.cells import Cell
from ..engine.kernel import Kernel, distinct, shared
from ..engine.lanes import as_lanes, compiled, constant, lane_array
from ..engine.machine_code import entry_point
from . import ardl_lags, ardl_orders, split
from .bounds import NAMES, case_of, write_tests
from .own_terms import basis_of
from .paths import Path, change_row, fill_fixed, fill_moments, fixed_row, gather, level_row, new_workspace


def smooth_from(params: Params) -> int | None:
    """Unless a regressor is split, it draws the limit itself."""
    return 40 + 20 * params["regressors"] if "asymmetric" in params else None


def prepare(cells: Sequence[Cell]) -> Kernel:
    if any("asymmetric" in cell.params for cell in cells):
        return split.prepare(cells, prepare)
    nobs, bound = (shared(key, (cell[key] for cell in cells)) for key in ("nobs", "bound"))
    models, order = {(cell["regressors"], cell["order"]) for cell in cells}, cells[0]["order"]
    if isinstance(order, str) or (isinstance(order, tuple) and len(models) == 1):
        return ardl_orders.prepare(cells)
    basis = basis_of(cells, nobs or 0)
    if len(models) > 1 and any(own for _, own in models):
        if len(basis):
            raise ValueError("cells with terms of their own must share their regressors and order")
        return ardl_lags.prepare(nobs, bound, cells)
    counts, cases = distinct(cell["regressors"] for cell in cells), sorted(set(map(case_of, cells)))
    variables = 1 + int(counts[-1])
    path = Path.of(nobs, variables, max(order - 1, 0), walks=1 if bound == "lower" else variables)
    path = path._replace(fixed=len(basis))
    return Kernel.on_grid(
        _bounds,
        (path, order, np.array(cases), basis),
        layout=path.layout(),
        shape=(len(cases), variables, len(NAMES)),
        places=[(cases.index(case_of(cell)), cell["regressors"], NAMES.index(cell.name)) for cell in cells],
        operations=path.operations + len(cases) * ((5 + variables * (order + 1)) ** 3 / 3 + 60 * variables),
        scratch=path.scratch + path.size**2,
    )


@compiled
def _regression_rows(path: Path, order: int, unrestricted: int, restricted: int) -> tuple[np.ndarray, int]:
    """Return the untested variables, the tested ones with y[t−1] last, and Δy; and count the first."""
    rows = list(range(unrestricted)) + list(range(fixed_row(path, 0), fixed_row(path, path.fixed)))
    for lag in range(order):
        for variable in range(0 if lag else 1, path.variables):
            rows.append(change_row(path, variable, lag))
    untested = len(rows)
    if restricted:
        rows.append(unrestricted)
    for variable in range(1, path.variables):
        # The limit has no noise among its levels, but the shocks of its other motions are just that.
        is_shock = path.limit and variable >= path.walks
        rows.append(change_row(path, variable, 0) if is_shock else level_row(path, variable))
    rows.append(level_row(path, 0))
    rows.append(change_row(path, 0, 0))
    return np.array(rows), untested


@entry_point
def _bounds(
    all_shocks: np.ndarray, all_out: np.ndarray, path: Path, order: int, cases: np.ndarray, basis: np.ndarray
) -> None:
    panel, moments = new_workspace(path)
    fill_fixed(basis, path, panel)
    m = lane_array(moments.shape)
    regressions = [_regression_rows(path, order, case[0], case[1]) for case in cases]
    for group in range(len(all_shocks)):
        out = as_lanes(all_out[group])
        fill_moments(as_lanes(all_shocks[group]), path, panel, moments)
        written = 0
        for rows, untested in regressions:
            gather(moments, rows, m)
            write_tests(m, len(rows), untested, path.variables, constant(path.rows), out[written:])
            written += path.variables * len(NAMES)
