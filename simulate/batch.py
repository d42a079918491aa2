"""Many tests on data at once: a kernel gives their statistics if its shocks are the data's differences."""

from typing import NamedTuple

import numpy as np

from critvals._numerics.arrays import in_moderate_units, within_rounding
from critvals._numerics.autocorrelation import critical_ratio, lags_to_add
from critvals._numerics.terms import Terms
from critvals._spec.lag_rules import RULES, has_rule
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic

from .engine.cells import Cell
from .engine.chosen_lags import ChosenLags
from .engine.draws import prepare
from .engine.lanes import LANES, aligned_blocks
from .engine.limits import check_time
from .engine.machine_code import entry_point
from .engine.runner import core_seconds
from .kernels.lag_search import LEAST_SQUARES

_BLOCK_BYTES = 2**23
# Kernels solve normal equations. With series scaled to at most 1, a mean square this small still leaves
# them seven digits.
_LEAST_MEAN_SQUARE = 1e-9
# What a law takes however small it is; and a dense exact one, for the cube of its rows.
_SECONDS_A_LAW, _SECONDS_A_CUBE = 0.04, 1e-9


class Batch(NamedTuple):
    statistics: np.ndarray
    lags: np.ndarray
    # Whether more lags would matter. False where a rule chose them.
    autocorrelated: np.ndarray
    # False where the data are degenerate or nearly so, and the plain form must answer instead.
    trusted: np.ndarray


def run_batch(statistic: Statistic, params: Params, series: np.ndarray, tests: np.ndarray) -> Batch:
    """`series` has one a row. Each row of `tests` lists those of one test, y first."""
    most, rule = (params["max_lags"], params["lags"]) if has_rule(params) else (params["lags"], None)
    chosen = ChosenLags([Cell(statistic, params)], most)
    steps, usable = _steps_of(in_moderate_units(series.T).T, Terms.of(params).powers)
    found = Batch(
        np.empty(len(tests)), np.full(len(tests), most), np.zeros(len(tests), bool), usable[tests].all(axis=1)
    )
    columns = chosen.searches[0].terms + 1 + most
    added = () if rule else lags_to_add(params["nobs"], columns)
    kernel = chosen.kernel_at(most)
    tests, rows = np.roll(tests, kernel.layout.first, axis=1), kernel.shocks
    block = aligned_blocks(min(_BLOCK_BYTES // (8 * LANES * rows), len(tests) // LANES) + 1, rows)
    for start in range(0, len(tests), len(block) * LANES):
        part = slice(start, start + len(block) * LANES)
        count = len(tests[part])
        shocks = block[: -(-count // LANES)]
        _fill_shocks(steps, tests[part], shocks)
        # Each test for more lags has the rows that they leave. The last search is the longest.
        for more in added or (0,):
            rows_left = params["nobs"] - more
            search = chosen.searches[0].run(shocks, rows_left, most + more, with_squares=bool(more))
            if more:
                least = critical_ratio(more, rows_left - columns, series=tests.shape[1])
                found.autocorrelated[part] |= (search[:, -1] < least * search[:, -more - 1]).ravel()[:count]
        lags = (
            search[:, RULES.index(rule)].ravel().astype(np.intp) if rule else np.full(shocks[:, 0].size, most)
        )
        found.statistics[part], found.lags[part] = (
            chosen.statistics(shocks, lags[None])[0, :count],
            lags[:count],
        )
        found.trusted[part] &= search[:, LEAST_SQUARES].ravel()[:count] > _LEAST_MEAN_SQUARE * params["nobs"]
    return found._replace(trusted=found.trusted & np.isfinite(found.statistics))


def check_laws(
    laws: int,
    statistic: Statistic,
    params: Params,
    reps: int | None,
    length: int,
    label: str,
    cure: str,
) -> None:
    """Announce or refuse so many laws like this, on so many values. Without `reps` they are exact."""
    each = core_seconds(prepare((Cell(statistic, params),)), reps) if reps else _SECONDS_A_CUBE * length**3
    check_time(laws * (_SECONDS_A_LAW + each), label, f"{cure}, or use fewer reps" if reps else cure)


def _steps_of(series: np.ndarray, terms: int) -> tuple[np.ndarray, np.ndarray]:
    """Scaled first values and differences, and whether each series is more than a polynomial trend."""
    steps, usable = np.empty(series.shape), np.empty(len(series), dtype=bool)
    # No statistic depends on its own trend, but a steep one would cost the normal equations their digits.
    trends = np.linalg.qr(np.vander(np.linspace(-1, 1, series.shape[1]), terms)).Q
    # A few series at a time, so that the temporary arrays stay in the cache.
    count = 2**15 // series.shape[1] + 1
    for start in range(0, len(series), count):
        part = slice(start, start + count)
        levels = series[part] - series[part] @ trends @ trends.T
        sizes = np.abs(levels).max(axis=1, keepdims=True)
        steps[part] = np.diff(levels, prepend=0) / np.where(sizes > 0, sizes, 1)
        usable[part] = ~within_rounding(np.diff(series[part], 3).T / 4, series[part].T)
    return steps, usable


@entry_point
def _fill_shocks(steps: np.ndarray, tests: np.ndarray, shocks: np.ndarray) -> None:
    """Spare lanes repeat the last test."""
    length, dim = steps.shape[1], tests.shape[1]
    for group in range(len(shocks)):
        for variable in range(dim):
            sources = [tests[min(group * LANES + lane, len(tests) - 1), variable] for lane in range(LANES)]
            for t in range(length):
                for lane in range(LANES):
                    shocks[group, variable * length + t, lane] = steps[sources[lane], t]
