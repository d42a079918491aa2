"""The user's own deterministic columns, as a parameter of a test and of its law."""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from critvals._errors import PicklesAsBuiltIn
from critvals._numerics.arrays import column_in_words, frozen_copy, matrix_with_gaps
from critvals._numerics.terms import Terms
from critvals._words import counted

from .parameters import Parameter, Params, optional, silent


def _own_copy(values: Any) -> np.ndarray:
    return frozen_copy(matrix_with_gaps(values, "fixed"))


_ALLOWED = "deterministic columns of numbers, with a row for each value of the series"
FIXED = silent(optional(Parameter("fixed", _ALLOWED, _own_copy, axes=2, beside_y=True)))


class BadColumn(PicklesAsBuiltIn, ValueError):
    def __init__(self, column: int, fault: str, names: tuple[str, ...] = ()) -> None:
        super().__init__(f"{column_in_words(column, names)} of fixed {fault}")
        self.column, self.fault = column, fault

    def among(self, names: tuple[str, ...]) -> "BadColumn":
        return BadColumn(self.column, self.fault, names)


@contextlib.contextmanager
def naming_fixed_columns(names: tuple[str, ...]) -> Iterator[None]:
    """A law knows the fixed columns by position. Whoever has their names puts them in the error."""
    try:
        yield
    except BadColumn as error:
        raise error.among(names) from None


def settle_fixed(params: Params, lost_rows: int) -> None:
    """The columns give `nobs`, which is their length less `lost_rows`."""
    if (fixed := params.get("fixed")) is None:
        return
    for row, column in np.argwhere(~np.isfinite(fixed))[:1]:
        raise BadColumn(column, f"has a missing or infinite value in row {row} (counting from 0)")
    if params["nobs"] is None:
        params["nobs"] = max(len(fixed) - lost_rows, 1)
    elif params["nobs"] != max(len(fixed) - lost_rows, 1):
        raise BadColumn(
            0,
            f"has {len(fixed)} rows, but the series has {params['nobs'] + lost_rows} values at "
            f"nobs={params['nobs']}: give a row for each value, and leave out nobs",
        )
    others = f"the terms of trend={params['trend']!r}"
    if "dummies" in params:
        others += ", the seasonal dummies"
    if "break_dates" in params:
        others += ", those of break_dates"
    _require_independent(Terms.of(params), f"is collinear with {others} or the columns before it: omit it")


def require_no_drift_among_fixed(params: Params, cure: str) -> None:
    """A dominant drift acts as the next power of time, which the columns must not hold already."""
    if params.get("fixed") is not None:
        fault = f"holds the very trend that drift=True assumes: {cure}"
        _require_independent(Terms.of(params)._replace(restricted=1), fault)


def _require_independent(terms: Terms, fault: str) -> None:
    assert terms.fixed is not None
    # A sample that is too short has an error of its own, and a column of zeros only a note.
    if len(terms.fixed) > terms.size:
        for column in np.flatnonzero(~terms.kept(len(terms.fixed)) & terms.fixed.any(axis=0))[:1]:
            raise BadColumn(column, fault)


def fixed_in_words(params: Params) -> str:
    """The end of an error that counts the regressors."""
    return f" and {counted(params['fixed'].shape[1], 'fixed column')}" if "fixed" in params else ""
