"""A Dickey-Fuller regression's moments from the autocovariances of its series, which has zeros on both sides.

The variables are the lagged differences, u[t−1] and Δu[t], in that order. Over all rows their products depend
only on the distance between them; the few rows that the regression leaves out are then taken away.
"""

from ..engine.lanes import LaneArray, Lanes, compiled, constant, inlined
from .moments import dot, eliminate, t_ratio
from .own_terms import partial_out


@compiled
def fill_every_row(squares: Lanes, of_changes: LaneArray, m: LaneArray) -> None:
    """Fill the moments from Σu² and each ΣΔu[t]·Δu[t−j]."""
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
def remove_ends(first: LaneArray, last: LaneArray, changes: LaneArray, m: LaneArray) -> None:
    """Remove the lags + 1 rows at each end that reach into the zeros, given as many values there."""
    lags, early, late = len(m) - 2, changes[0], changes[1]
    # Both count inwards from their end.
    early[0], late[0] = first[0], 0.0 - last[lags]
    for t in range(1, lags + 1):
        early[t], late[t] = first[t] - first[t - 1], last[lags + 1 - t] - last[lags - t]
    m[lags, lags] -= dot(first[:lags], first) + late[0] * late[0]
    m[lags, lags + 1] -= dot(first[:lags], early[1:]) - late[0] * late[0]
    for i in range(lags):
        m[i, lags] -= dot(first[i:lags], early) - late[0] * late[i + 1]
    # Along a diagonal, each entry loses one product more than its neighbour.
    for apart in range(lags + 1):
        of_early, of_late = constant(0), late[0] * late[apart]
        for i in range(lags - apart):
            of_early += early[i] * early[i + apart]
            of_late += late[i + 1] * late[i + 1 + apart]
            m[lags - 1 - apart - i, lags - 1 - i] -= of_early
            m[i, i + apart] -= of_late
        of_early += early[lags - apart] * early[lags]
        m[apart - 1 if apart else lags + 1, lags + 1] -= of_early + late[0] * late[apart]


@inlined
def level_t_ratio(m: LaneArray, df: int) -> Lanes:
    lags = len(m) - 2
    for pivot in range(lags):
        eliminate(m, pivot, lags + 2)
    return t_ratio(m[lags, lags], m[lags, lags + 1], m[lags + 1, lags + 1], df)
