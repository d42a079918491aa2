"""The user's fixed columns and seasonal dummies, as a kernel takes them."""

from collections.abc import Sequence

import numpy as np

from critvals._numerics.regression import column_space

from ..engine.cells import Cell
from ..engine.kernel import shared
from ..engine.lanes import LaneArray, inlined


def basis_of(cells: Sequence[Cell], rows: int, with_trend: bool = False) -> np.ndarray:
    """The basis [column, row] is orthonormal on the last `rows`. A trend alone leaves it empty."""
    shared("fixed columns", (cell.get("fixed", None) for cell in cells))
    shared("seasons", (cell.terms.period for cell in cells))
    terms = cells[0].terms
    if terms.fixed is None and terms.period == 1:
        return np.empty((0, rows))
    shared("trend, when they have terms of their own", (cell["trend"] for cell in cells))
    return np.array(column_space(terms.columns(rows)[:, 0 if with_trend else terms.powers :]).T, order="C")


def rows_for_regimes(breaks: Sequence[float], least: int) -> int:
    """A limit with breaks at these fractions is extrapolated from six or more rows in each regime."""
    return max(least, round(6 / np.diff([0, *breaks, 1]).min()))


@inlined
def partial_out(products: LaneArray, moments: LaneArray) -> None:
    """Remove a regressor of length 1 from the first variables, given its products with them."""
    for i in range(len(products)):
        for j in range(i, len(products)):
            moments[i, j] -= products[i] * products[j]
