"""A Dickey-Fuller regression's moments from the autocovariances of its series, which has zeros on both sides.

The variables are the lagged differences, u[t−1] and Δu[t], in that order. Over all rows their products depend
only on the distance between them; the few rows that the regression leaves out are then taken away.
"""

from ..engine.lanes import LaneArray, Lanes, compiled, inlined
from .moments import eliminate, t_ratio
from .own_terms import partial_out


@compiled
def fill_every_row(squares: Lanes, of_changes: LaneArray, m: LaneArray) -> None:
    """From Σu² and each ΣΔu[t]·Δu[t−j]."""
    lags = len(of_changes) - 1
    with_level = 0.5 * of_changes[0]
    m[lags, lags], m[lags, lags + 1], m[lags + 1, lags + 1] = squares, 0.0 - with_level, of_changes[0]
    for i in range(lags):
        for j in range(i, lags):
            m[i, j] = of_changes[j - i]
        m[i, lags], m[i, lags + 1] = with_level, of_changes[i + 1]
        with_level += of_changes[i + 1]


@inlined
def remove_row(window: LaneArray, row: LaneArray, m: LaneArray) -> None:
    """The window holds the lags + 2 values up to the row's own."""
    lags = len(row) - 2
    for i in range(lags):
        row[i] = window[lags - i] - window[lags - i - 1]
    row[lags], row[lags + 1] = window[lags], window[lags + 1] - window[lags]
    partial_out(row, m)


@compiled
def remove_ends(ends: LaneArray, row: LaneArray, m: LaneArray) -> None:
    """`ends` holds the first lags + 1 values after as many zeros, and the last ones before as many."""
    for side in range(2):
        for first in range(len(row) - 1):
            remove_row(ends[side, first:], row, m)


@inlined
def level_t_ratio(m: LaneArray, df: int) -> Lanes:
    lags = len(m) - 2
    for pivot in range(lags):
        eliminate(m, pivot, lags + 2)
    return t_ratio(m[lags, lags], m[lags, lags + 1], m[lags + 1, lags + 1], df)
