"""Perron's test is the Dickey-Fuller kernel, with the breaks' terms as fixed columns."""

from collections.abc import Sequence

from critvals._spec.dates import size_without_rounding
from critvals._spec.parameters import Params
from critvals._statistics.unit_roots.dickey_fuller import ADF_T
from critvals._statistics.unit_roots.perron import terms_of

from ..engine.cells import Cell
from ..engine.kernel import Kernel
from . import dickey_fuller
from .lag_search import LagSearch
from .own_terms import rows_for_regimes


def _as_adf(cell: Cell) -> Cell:
    """The cells of the limit's table keep their fractions."""
    nobs, first = cell["nobs"], cell.get("max_lags", cell["lags"]) + 1
    dates = cell.get("break_dates", ()) or tuple(first + round(share * nobs) for share in cell["breaks"])
    fixed = terms_of({"model": cell["model"], "break_dates": dates})._replace(powers=0).columns(first + nobs)
    return Cell(ADF_T, {"trend": "ct", "nobs": nobs, "lags": cell["lags"], "fixed": fixed})


def _at_given_lags(cell: Cell) -> Cell:
    return Cell(cell.statistic, {key: value for key, value in cell.params.items() if key != "max_lags"})


def prepare(cells: Sequence[Cell]) -> Kernel:
    return dickey_fuller.prepare([_as_adf(_at_given_lags(cell)) for cell in cells])


def smooth_from(params: Params) -> int:
    return size_without_rounding(rows_for_regimes(params["breaks"], 60), *params["breaks"])


def lag_search(cell: Cell) -> LagSearch:
    """The breaks are among the regressors."""
    longest = Cell(cell.statistic, cell.params | {"lags": cell["max_lags"]})
    return dickey_fuller.lag_search(_as_adf(longest))
