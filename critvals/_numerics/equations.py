"""The short-run dynamics of a system, chosen one equation at a time.

A vector autoregression has too many slopes for a criterion to find dynamics that only some series have. So
each equation has its own lags and moving average, and takes the other series' lags only if they earn their
place. It also holds today's changes of the series after it, which makes the equations' shocks unrelated.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import in_unit_range
from .lag_choice import long_series_lags
from .shock_models import MOST_LAGS, PENALTY, best_dynamics, least_gain, liveliest_part, without_echoes
from .variance import row_weights

_ROWS_A_SLOPE = 5
# However short the sample, half of a shock may cancel.
_ALWAYS_ALLOWED = 0.5
# A relation looks like shocks that cancel, in one equation. So more of a shock must last than in one series,
# and the dynamics of all equations together must gain so much for each further series.
_MORE_LASTS, _HURDLE = 1.35, 4.0
# Under 100 values even strong dynamics gain little, so there the hurdle falls as this power of the length.
_SHORT_SAMPLES = 1.3
# What a slope on another series' lag must earn.
_PENALTY_ACROSS = 3.5


class Equations(NamedTuple):
    """The reduced form. It fits the rows after the longest lag."""

    # As in `NullModel`.
    slopes: np.ndarray
    echoes: np.ndarray
    residuals: np.ndarray
    # [given column, equation]
    on_given: np.ndarray


class _Orders(NamedTuple):
    own: int
    across: int
    echo: float
    # By how much they improve the criterion.
    gain: float


_NONE = _Orders(0, 0, 0.0, 0.0)


def fitted_equations(
    changes: np.ndarray,
    given: np.ndarray | None = None,
    uses: np.ndarray | None = None,
    blocks: Sequence[Sequence[int]] | None = None,
    unheard: Sequence[int] = (),
) -> Equations:
    """Fit the changes [row, series], beside the `given` columns that each `uses` [series, column].

    The series of an earlier block hold today's changes of the later ones. Within a block their order follows
    from the data, so that the order of the columns makes no difference. The last equation has no lags of the
    `unheard` series.
    """
    rows, count = changes.shape
    given = np.empty((rows, 0)) if given is None else given
    uses = np.ones((count, given.shape[1]), bool) if uses is None else uses
    centred = changes - changes.mean(axis=0)
    persistence = (centred[1:] * centred[:-1]).sum(axis=0) / np.square(centred).sum(axis=0)
    order = [one for block in blocks or [range(count)] for one in sorted(block, key=persistence.__getitem__)]
    later = {one: order[place + 1 :] for place, one in enumerate(order)}
    heard = {one: [other for other in order if other != one] for one in order}
    heard[order[-1]] = [other for other in heard[order[-1]] if other not in unheard]
    always = {one: np.hstack([changes[:, later[one]], given[:, uses[one]]]) for one in order}
    chosen = {one: _chosen_orders(changes[:, one], always[one], changes[:, heard[one]]) for one in order}
    hurdle = _HURDLE * (count - 1) * min((rows + 1) / 100, 1) ** _SHORT_SAMPLES
    if sum(orders.gain for orders in chosen.values()) < hurdle:
        chosen = dict.fromkeys(order, _NONE)

    longest = max(max(orders.own, orders.across) for orders in chosen.values())
    today, slopes = np.eye(count), np.zeros((longest, count, count))
    on_given, shocks = np.zeros((count, given.shape[1])), np.empty((count, rows - longest))
    for one, (own, across, echo, _) in chosen.items():
        parts = always[one], _lags(changes[:, [one]], own), _lags(changes[:, heard[one]], across)
        table = np.hstack([*parts, changes[:, [one]]])[longest:]
        table = without_echoes(table.T, echo).T if echo else table
        found = np.linalg.lstsq(table[:, :-1], table[:, -1])[0]
        shocks[one] = table[:, -1] - table[:, :-1] @ found
        ends = np.cumsum([len(later[one]), uses[one].sum(), own])
        on_today, on_given[one, uses[one]], slopes[:own, one, one], on_others = np.split(found, ends)
        today[one, later[one]] = -on_today
        slopes[:across, one, heard[one]] = on_others.reshape(across, len(heard[one]))
    solved, sizes = np.linalg.inv(today), np.array([chosen[one].echo for one in range(count)])
    echoes = (solved * sizes @ today)[None][: int(sizes.any())]
    return Equations(solved @ slopes, echoes, (solved @ shocks).T, (solved @ on_given).T)


def _lags(table: np.ndarray, count: int) -> np.ndarray:
    """Every column at the first lag, then at the second, and so on, with zeros before the first row."""
    lagged = np.zeros((len(table), count, table.shape[1]))
    for lag in range(1, count + 1):
        lagged[lag:, lag - 1] = table[:-lag]
    return lagged.reshape(len(table), -1)


def _chosen_orders(own: np.ndarray, always: np.ndarray, others: np.ndarray) -> _Orders:
    """Lags of the other series are added for as long as each improves the criterion."""
    least, part = {1: min(_MORE_LASTS * least_gain(len(own)), _ALWAYS_ALLOWED)}, liveliest_part(own)
    own, always, others = own[part], in_unit_range(always[part]), others[part]
    room = max((len(own) - always.shape[1]) // (_ROWS_A_SLOPE + 1) - 1, 0)
    most = min(int(long_series_lags(len(own), 8)), MOST_LAGS, room)
    weights = row_weights(own[most:, None] - own[most:].mean()).T[None]
    design, target = weights[0].T * always[most:], weights[0, 0] * own[most:]
    left = target - design @ np.linalg.lstsq(design, target)[0]
    best, static = _NONE, len(left) * np.log(left @ left + 1e-300)
    for across in range(min(most, room // others.shape[1]) + 1 if others.size else 1):
        table = np.column_stack([always, _lags(others, across), own]).T
        (criterion,), (order,), (echo,), _ = best_dynamics(table[None], weights, least, PENALTY)
        gain = static - criterion - _PENALTY_ACROSS * across * others.shape[1]
        if across and gain <= best.gain:
            break
        best = _Orders(int(order), across, float(echo), gain)
    return best
