"""The largest ADF t ratios over stretches, for many lengths and windows from one walk.

Each stretch is the one before and one more row, so it costs the same whatever its length. The t ratios are
compared as t·|t|, which needs no root.
"""

from collections.abc import Sequence

import numpy as np

from critvals._statistics.unit_roots.bubbles import BACKWARD, window_of

from ..engine.cells import Cell
from ..engine.kernel import Kernel, shared
from ..engine.lanes import (
    LaneArray,
    Lanes,
    absolute,
    as_lanes,
    compiled,
    constant,
    if_less,
    inlined,
    lane_array,
    sqrt,
)
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .lag_search import LagSearch, walk_of

_KINDS = ("sadf", "gsadf", BACKWARD.name)
_FORWARD, _ALL, _BACKWARD = range(3)
# Stands for the squares of a regressor that has no rows yet, so that the first rotations are defined.
_NOTHING = 1e-60
# With shocks of about 1, a sum of squares below this is rounding error.
_ROUNDING = 1e-18


def prepare(cells: Sequence[Cell]) -> Kernel:
    lags = shared("lags", (cell["lags"] for cell in cells))
    wanted = [(cell["nobs"], window_of(cell.params), _KINDS.index(cell.name)) for cell in cells]
    table = np.array(sorted(set(wanted)))
    rows, kinds, places = (
        int(table[-1, 0]),
        table[:, 2],
        {tuple(one): at for at, one in enumerate(table.tolist())},
    )
    # The rows at which some wanted stretch ends.
    stops = np.unique(table[kinds == _BACKWARD, 0])
    if (kinds == _ALL).any():
        stops = np.union1d(stops, np.arange(table[:, 1].min(), table[kinds == _ALL, 0].max() + 1))
    return Kernel(
        _bubbles,
        (lags or None, table, stops),
        Layout(rows + lags, zeros=1),
        outputs=len(table),
        rows=[places[one] for one in wanted],
        operations=float(rows + stops.sum()) * (3 * (lags + 3) ** 2 if lags else 8),
        scratch=3 * rows,
    )


def lag_search(cell: Cell) -> LagSearch:
    """The lags are chosen once, on the whole series."""
    return LagSearch(walk_of, (1, 1), terms=1)


@inlined
def _larger(a: Lanes, b: Lanes) -> Lanes:
    """Return `a` if `b` is NaN."""
    return if_less(a, b, b, a)


@inlined
def _largest(scores: LaneArray) -> Lanes:
    top = constant(-np.inf)
    for place in range(len(scores)):
        top = _larger(top, scores[place])
    return top


@entry_point
def _bubbles(
    all_shocks: np.ndarray, all_out: np.ndarray, lags: int | None, wanted: np.ndarray, stops: np.ndarray
) -> None:
    """`wanted` is sorted, with the rows, the window and the kind of each output."""
    rows, narrowest, widest = wanted[-1, 0], wanted[:, 1].min(), wanted[:, 1].max()
    lost = 0 if lags is None else lags
    levels, scores, overall = lane_array((rows,)), lane_array((rows + 1,)), lane_array((widest + 1,))
    work, shares = lane_array((lost + 4, lost + 3)), 1 / np.arange(1.0, rows + 1)
    for group in range(len(all_shocks)):
        shocks, out = as_lanes(all_shocks[group]), as_lanes(all_out[group])
        for t in range(1, rows):
            levels[t] = levels[t - 1] + shocks[lost + t - 1]
        _fill_scores(levels, shocks, 0, 1, lags, shares, work, scores)
        for place in range(len(wanted)):
            if wanted[place, 2] == _FORWARD:
                out[place] = _largest(scores[wanted[place, 1] : wanted[place, 0] + 1])
        overall[:], place = constant(-np.inf), 0
        for stop in stops:
            _fill_scores(levels, shocks, stop - 1, -1, lags, shares[:stop], work, scores)
            # From here on a score is the largest over its own length and all longer ones.
            top = _largest(scores[min(widest, stop) + 1 : stop + 1])
            for window in range(min(widest, stop), narrowest - 1, -1):
                scores[window] = top = _larger(top, scores[window])
                overall[window] = _larger(overall[window], top)
            while place < len(wanted) and wanted[place, 0] <= stop:
                if wanted[place, 2] != _FORWARD:
                    out[place] = (overall if wanted[place, 2] == _ALL else scores)[wanted[place, 1]]
                place += 1
        for place in range(len(wanted)):
            out[place] /= sqrt(absolute(out[place]))


@inlined
def _fill_scores(
    levels: LaneArray,
    shocks: LaneArray,
    first: int,
    step: int,
    lags: int | None,
    shares: np.ndarray,
    work: LaneArray,
    scores: LaneArray,
) -> None:
    """Fill scores[m] for the m rows from `first` on, forwards or backwards. `shares` holds each 1/m."""
    if lags is None:
        _without_lags(levels, shocks, first, step, shares, scores)
    else:
        _with_lags(levels, shocks, first, step, lags, len(shares), work, scores)


@compiled
def _without_lags(
    levels: LaneArray, shocks: LaneArray, first: int, step: int, shares: np.ndarray, scores: LaneArray
) -> None:
    origin, df = levels[first], -1.0
    sum_x = sum_y = sum_xx = sum_xy = sum_yy = constant(0)
    for done in range(len(shares)):
        # An unsigned index spares the check for a negative one.
        t = np.uint64(first + step * done)
        x, y = levels[t] - origin, shocks[t]
        sum_x += x
        sum_y += y
        sum_xx += x * x
        sum_xy += x * y
        sum_yy += y * y
        mean_x, mean_y = sum_x * shares[done], sum_y * shares[done]
        xx, xy, yy = sum_xx - mean_x * sum_x, sum_xy - mean_x * sum_y, sum_yy - mean_y * sum_y
        # A step into a peg fits exactly, and rounding must not turn its sign.
        scores[done + 1] = df * xy * absolute(xy) / absolute(xx * yy - xy * xy)
        df += 1


@compiled
def _with_lags(
    levels: LaneArray,
    shocks: LaneArray,
    first: int,
    step: int,
    lags: int,
    count: int,
    work: LaneArray,
    scores: LaneArray,
) -> None:
    """Gentleman's rotations add a row to the factor U′DU of the products. D is kept on the diagonal."""
    level, change, row = lags + 1, lags + 2, work[lags + 3]
    work[:] = constant(0)
    for i in range(change + 1):
        work[i, i] = constant(_NOTHING)
    for done in range(count):
        t, weight, least = first + step * done, constant(1), constant(np.inf)
        row[0], row[level], row[change] = constant(1), levels[t] - levels[first], shocks[lags + t]
        for lag in range(lags):
            row[1 + lag] = shocks[t + lag]
        for i in range(change):
            x, old, slopes, rest = row[i], work[i, i], work[i, i + 1 :], row[i + 1 :]
            work[i, i] = old + weight * x * x
            inverse, least = 1.0 / work[i, i], if_less(work[i, i], least, work[i, i], least)
            kept, gain = old * inverse, weight * x * inverse
            weight *= kept
            for j in range(len(rest)):
                slopes[j], rest[j] = kept * slopes[j] + gain * rest[j], rest[j] - x * slopes[j]
        work[change, change] += weight * row[change] * row[change]
        slope = work[level, change]
        score = (done + 1 - change) * slope * absolute(slope) * work[level, level] / work[change, change]
        # Like the plain form, it leaves out a stretch whose regressors are collinear, as they are in a peg.
        scores[done + 1] = if_less(least, _ROUNDING, -np.inf, score)
