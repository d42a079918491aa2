"""Lee and Strazicich's search, at a cost for each date, or pair of dates, that does not grow with the sample.

In each piece of the sample, a regime or a date's own row, S is the walk less a straight line. So its products
follow from running sums of the walk, and from S at the pieces' edges.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from critvals._spec.dates import shortest_regime, size_without_rounding
from critvals._spec.parameters import Params
from critvals._statistics.unit_roots.lumsdaine_papell import least_gap

from ..engine.cells import Cell
from ..engine.kernel import Kernel
from ..engine.lanes import LaneArray, Lanes, as_lanes, compiled, constant, if_less, inlined, lane_array
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .breaks import LIMIT_POWERS as LIMIT_POWERS
from .breaks import lag_search as lag_search
from .moments import dot
from .own_terms import partial_out
from .padded import fill_every_row, level_t_ratio, remove_ends, remove_row

VALUES_BEYOND_ROWS = 1


def prepare(cells: Sequence[Cell]) -> Kernel:
    (cell,) = cells
    lags, count = cell["lags"], cell["count"]
    length = cell["nobs"] + lags + 1
    shortest = shortest_regime(cell["trim"], length)
    tries = (length - 2 * shortest + 1) ** count / count
    return Kernel(
        _search,
        (length, lags, shortest, count, least_gap(cell.params), cell["model"] == "both"),
        Layout(length - 1, zeros=1),
        outputs=1,
        rows=[0],
        operations=tries * (count * (150 + 60 * lags) + (lags + 2) ** 3),
        scratch=5 * length + 2 * (lags + 2) ** 2,
    )


def smooth_from(params: Params) -> int:
    steps = 200 if params["count"] == 1 else 50
    return size_without_rounding(max(steps, round(steps / 20 / params["trim"])), params["trim"])


class _Series(NamedTuple):
    """Piece k has the times after edges[k], up to edges[k + 1]. There S is walk − origins[k] − means[k]·t."""

    walk: LaneArray
    # Of walk², walk and t·walk, up to each time.
    sums: LaneArray
    edges: np.ndarray
    means: LaneArray
    origins: LaneArray
    # S, kept only within `lags` of an edge. It is 0 at both ends and beyond the last.
    values: LaneArray


class _Work(NamedTuple):
    # The sums of the shocks' own lagged products, and those of ΔS.
    products: LaneArray
    of_changes: LaneArray
    moments: LaneArray
    end_changes: LaneArray
    row: LaneArray


@entry_point
def _search(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    length: int,
    lags: int,
    shortest: int,
    count: int,
    gap: int,
    sloped: bool,
) -> None:
    pieces, size, latest = 2 * count + 1, lags + 2, length - shortest
    edges = np.zeros(pieces + 1, np.int64)
    means, origins = lane_array((pieces,)), lane_array((pieces,))
    s = _Series(
        lane_array((length,)), lane_array((length, 3)), edges, means, origins, lane_array((length + lags,))
    )
    work = _Work(
        lane_array((lags + 1,)),
        lane_array((lags + 1,)),
        lane_array((size, size)),
        lane_array((2, lags + 1)),
        lane_array((size,)),
    )
    for group in range(len(all_shocks)):
        _start(as_lanes(all_shocks[group])[: length - 1], s, work.products)
        smallest = constant(np.inf)
        for last in range(shortest + gap * (count - 1), latest + 1):
            for first in range(shortest if count == 2 else last, last - gap * (count - 1) + 1):
                edges[1], edges[2] = first - 1, first
                edges[pieces - 2], edges[pieces - 1], edges[pieces] = last - 1, last, length - 1
                _fit_means(s, sloped)
                _fill_near_edges(s, lags)
                t = _t_ratio(s, sloped, work)
                smallest = if_less(t, smallest, t, smallest)
        as_lanes(all_out[group])[0] = smallest


@compiled
def _start(shocks: LaneArray, s: _Series, products: LaneArray) -> None:
    for t in range(1, len(s.walk)):
        s.walk[t] = y = s.walk[t - 1] + shocks[t - 1]
        s.sums[t, 0], s.sums[t, 1] = s.sums[t - 1, 0] + y * y, s.sums[t - 1, 1] + y
        s.sums[t, 2] = s.sums[t - 1, 2] + t * y
    for lag in range(len(products)):
        products[lag] = dot(shocks[lag:], shocks)


@inlined
def _fit_means(s: _Series, sloped: bool) -> None:
    walk, _, edges, means, origins, _ = s
    common = walk[edges[-1]]
    for k in range(1, len(means), 2):
        means[k] = walk[edges[k + 1]] - walk[edges[k]]
        common -= means[k]
    for k in range(0, len(means), 2):
        if sloped:
            means[k] = (walk[edges[k + 1]] - walk[edges[k]]) * (1 / (edges[k + 1] - edges[k]))
        else:
            means[k] = common * (1 / (edges[-1] - len(means) // 2))
    for k in range(1, len(means)):
        origins[k] = origins[k - 1] + (means[k - 1] - means[k]) * edges[k]


@inlined
def _fill_near_edges(s: _Series, lags: int) -> None:
    walk, _, edges, means, origins, values = s
    for k in range(len(means)):
        first, stop = edges[k] + 1, min(edges[k + 1] + 1, edges[-1])
        middle = min(first + lags, stop)
        for t in range(first, middle):
            values[t] = walk[t] - origins[k] - means[k] * t
        for t in range(max(edges[k + 1] - lags, middle), stop):
            values[t] = walk[t] - origins[k] - means[k] * t


@inlined
def _powers(before: int, last: int) -> tuple[float, float, float]:
    """Return the sums of 1, t and t² over before < t ≤ last."""
    count, middle = float(last - before), (last + before + 1) / 2
    return count, count * middle, count * (middle * middle + (count * count - 1) * (1 / 12))


@inlined
def _t_ratio(s: _Series, sloped: bool, work: _Work) -> Lanes:
    walk, sums, edges, means, origins, values = s
    products, of_changes, m, end_changes, row = work
    lags, squares = len(products) - 1, sums[edges[-1], 0]
    for k in range(len(means)):
        before, last, a, g = edges[k], edges[k + 1], origins[k], means[k]
        count, of_t, of_tt = _powers(before, last)
        squares += a * (a * count + g * (2 * of_t) - 2.0 * (sums[last, 1] - sums[before, 1]))
        squares += g * (g * of_tt - 2.0 * (sums[last, 2] - sums[before, 2]))
    # ΔS is the shock less its piece's mean. Summed by parts, the means meet the walk and S only at edges.
    for lag in range(lags + 1):
        total = products[lag] + means[0] * values[lag] - means[-1] * walk[edges[-1] - lag]
        for k in range(1, len(means)):
            total += (means[k] - means[k - 1]) * (walk[max(edges[k] - lag, 0)] + values[edges[k] + lag])
        of_changes[lag] = total
    fill_every_row(squares, of_changes, m)
    if lags:
        remove_ends(values, values[edges[-1] - lags :], end_changes, m)
    for k in range(2, len(means), 2):
        if edges[k] > lags:
            remove_row(values[edges[k] - lags - 1 :], row, m)
    return level_t_ratio(m, _remove_means(s, sloped, row, m) - lags - 1)


@inlined
def _remove_means(s: _Series, sloped: bool, row: LaneArray, m: LaneArray) -> int:
    """Remove the mean of each regime, or the one of them all. Return the degrees of freedom that are left."""
    lags, rows, df = len(row) - 2, 0, 0
    row[:] = constant(0)
    for k in range(0, len(s.means), 2):
        before, last = max(s.edges[k], lags), max(s.edges[k + 1], lags)
        for lag in range(1, lags + 1):
            row[lag - 1] += s.values[last - lag] - s.values[before - lag]
        (count, of_t, _), rise = _powers(before, last), s.values[last] - s.values[before]
        row[lags] += s.sums[last, 1] - s.sums[before, 1] - s.origins[k] * count - s.means[k] * of_t - rise
        row[lags + 1] += rise
        rows += last - before
        if rows and (sloped or k == len(s.means) - 1):
            scale = 1 / np.sqrt(rows)
            for i in range(len(row)):
                row[i] *= scale
            partial_out(row, m)
            row[:], df, rows = constant(0), df + rows - 1, 0
    return df
