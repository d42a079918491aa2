"""The t ratios of ADF and DF-GLS for every rule and every maximum, from series of one length.

Each maximum has its own rows, and one elimination on those passes through every lag. Its last step is also
the regression that the test runs if a rule picks that lag.
"""

from collections.abc import Sequence

import numpy as np

from critvals._numerics.lag_choice import penalty
from critvals._spec.lag_rules import RULES

from ..engine.cells import Cell
from ..engine.elementary import log
from ..engine.kernel import Kernel, shared
from ..engine.lanes import (
    LaneArray,
    aligned_blocks,
    as_lanes,
    compiled,
    constant,
    if_less,
    lane_array,
    to_double,
    to_single,
)
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .lag_search import LagSearch
from .moments import eliminate, t_ratio
from .nested_lags import add_row_before, fill_lagged_moments, fill_series, new_series
from .paths import Path, change_row, gather, level_row
from .rules import last_significant
from .walks import POWERS

_NAMES = ("adf-t", "dfgls")
_MAIC, _T_STAT = map(RULES.index, ("maic", "t-stat"))
# For each number of powers of time and each maximum: the lag of each rule, and then the t ratio.
_T, _FOUND = len(RULES), len(RULES) + 1
# For each lag: the residual sum of squares, its logarithm, and what MAIC adds to that.
_SQUARES, _LOG, _MODIFICATION = range(3)


def prepare_maxima(cells: Sequence[Cell]) -> Kernel:
    if any(cell.name not in _NAMES or "fixed" in cell.params for cell in cells):
        shared("max_lags", (cell["max_lags"] for cell in cells))
    length = shared("series length", (cell["nobs"] + cell["max_lags"] + 1 for cell in cells))
    most, search_of = max(cell["max_lags"] for cell in cells), cells[0].simulation.load_kernel().lag_search
    # MAIC searches in the series that the test itself takes.
    pairs = [(search_of(cell), search_of(cell.changed(lags="maic"))) for cell in cells]
    series = list(dict.fromkeys(search[:2] for pair in pairs for search in pair))
    powers = max(search.terms for search, _ in pairs)
    shape = (len(series), powers + 1, most + 1, _FOUND)

    def row(search: LagSearch, maximum: int, output: int) -> int:
        return int(np.ravel_multi_index((series.index(search[:2]), search.terms, maximum, output), shape))

    picks = np.array(
        [
            (row(searched, cell["max_lags"], RULES.index(cell["lags"])), row(tested, 0, _T), cell["max_lags"])
            for cell, (searched, tested) in zip(cells, pairs, strict=True)
        ]
    )
    penalties = np.array(
        [[penalty(rule, rows) / rows for rule in RULES] for rows in range(length - 1, length - most - 2, -1)]
    )

    def function(shocks: np.ndarray, out: np.ndarray) -> None:
        values, found = aligned_blocks(len(shocks), length), aligned_blocks(len(shocks), int(np.prod(shape)))
        for place, (series_of, arguments) in enumerate(series):
            series_of(shocks, values, *arguments)
            _search(values, found, place * found.shape[1] // len(series), powers, penalties)
        _pick(found, picks, out)

    return Kernel(
        function,
        (),
        layout=Layout(length),
        outputs=len(cells),
        rows=range(len(cells)),
        operations=len(series)
        * (length * (most + 20) + (most + powers + 3) ** 4 / 8 + 100 * (powers + 1) * most**2),
        scratch=6 * length + int(np.prod(shape)),
    )


@entry_point
def _search(
    all_series: np.ndarray, all_found: np.ndarray, start: int, powers: int, penalties: np.ndarray
) -> None:
    length, most = all_series.shape[1], len(penalties) - 1
    path = Path(length - most - 1, 1, most, 1, False, 0)
    size = change_row(path, 0, most + 1)
    series, steps, rows = new_series(path), lane_array((length,)), np.empty(size, np.int64)
    moments, m, row = lane_array((size, size)), lane_array((size, size)), lane_array((size,))
    border, fits = lane_array((POWERS + 3, POWERS + 3)), lane_array((POWERS + 1, 3, most + 1))
    ratios, level_squares = lane_array((POWERS + 1,)), lane_array((POWERS + 1,))
    for group in range(len(all_series)):
        values, found = as_lanes(all_series[group]), as_lanes(all_found[group])[start:]
        for t in range(length):
            steps[t] = values[t] - values[t - 1] if t else values[t]
        fill_series(steps, path, series)
        fill_lagged_moments(path, series, moments)
        for maximum in range(most, -1, -1):
            used, nobs = maximum + powers + 2, length - maximum - 1
            for i in range(used - 2):
                rows[i] = change_row(path, 0, i + 1) if i < maximum else i - maximum
            rows[used - 2], rows[used - 1] = level_row(path, 0), change_row(path, 0, 0)
            gather(moments, rows[:used], m)
            for lag in range(maximum + 1):
                if lag:
                    eliminate(m, lag - 1, used)
                _fit(
                    m[maximum:, maximum:],
                    powers,
                    lag,
                    nobs,
                    border,
                    level_squares,
                    fits[:, :, : maximum + 1],
                    ratios,
                )
            for terms in range(powers + 1):
                results = found[(terms * (most + 1) + maximum) * _FOUND :]
                _choose(fits[terms], maximum, nobs - terms - 1, penalties[maximum], results)
                results[_T] = ratios[terms]
            if maximum:
                add_row_before(path, series, maximum - 1, row, moments)


@compiled
def _fit(
    m: LaneArray,
    powers: int,
    lag: int,
    nobs: int,
    border: LaneArray,
    level_squares: LaneArray,
    fits: LaneArray,
    ratios: LaneArray,
) -> None:
    """Fit with each number of powers of time. `m` has those, the level and Δy, net of `lag` lags."""
    level, change = powers, powers + 1
    for i in range(change + 1):
        for j in range(i, change + 1):
            border[i, j] = m[i, j]
    for terms in range(powers + 1):
        xx, xy, yy = border[level, level], border[level, change], border[change, change]
        if lag == 0:
            level_squares[terms] = xx
        gamma = xy / xx
        squares = fits[terms, _SQUARES, lag] = yy - gamma * xy
        fits[terms, _LOG, lag] = to_double(log(to_single(squares * (1 / nobs))))
        fits[terms, _MODIFICATION, lag] = 2.0 * gamma * gamma * level_squares[terms] / squares
        if lag == len(fits[terms, _LOG]) - 1:
            ratios[terms] = t_ratio(xx, xy, yy, nobs - lag - terms - 1)
        if terms < powers:
            eliminate(border, terms, change + 1)


@compiled
def _choose(fits: LaneArray, maximum: int, free: int, penalties: np.ndarray, out: LaneArray) -> None:
    """`free` is the degrees of freedom at lag 0."""
    for rule in range(len(penalties)):
        if rule == _T_STAT:
            out[rule] = last_significant(fits[_SQUARES, : maximum + 1], free)
            continue
        # Unlike `best_lag`, this takes logarithms, which all the criteria share.
        best, least = constant(0), constant(np.inf)
        for lag in range(maximum + 1):
            score = fits[_LOG, lag] + penalties[rule] * lag
            if rule == _MAIC:
                score += fits[_MODIFICATION, lag]
            best, least = if_less(score, least, lag, best), if_less(score, least, score, least)
        out[rule] = best


@entry_point
def _pick(all_found: np.ndarray, picks: np.ndarray, all_out: np.ndarray) -> None:
    """Each cell has the row of its chosen lag, the row of its t ratio at lag 0, and its maximum."""
    for group in range(len(all_found)):
        found, out = as_lanes(all_found[group]), as_lanes(all_out[group])
        for cell in range(len(picks)):
            chosen, ratios = found[picks[cell, 0]], found[picks[cell, 1] :]
            value = ratios[0]
            for lag in range(1, picks[cell, 2] + 1):
                value = if_less(chosen, lag, value, ratios[lag * _FOUND])
            out[cell] = value
