"""One test on every column of a table, or on every pair."""

import contextlib
import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from critvals._data.columns import SeriesTable, series_table
from critvals._data.options import Missing
from critvals._data.samples import trimming_notes
from critvals._data.timelines import with_years_as_index
from critvals._inference.bootstrap import Bootstrap, more_reps
from critvals._inference.methods import method_for
from critvals._inference.request import Request, split_request
from critvals._inference.run_test import series_test
from critvals._inference.textbook import Textbook
from critvals._notes import Note
from critvals._numerics.arrays import ROUNDING, in_unit_range, within_rounding
from critvals._spec.parameters import Params
from critvals._spec.statistic import core
from critvals._spec.test import Test

from .batches import fill_by_kernel, suits_kernel
from .forecast import check_own_laws
from .many import Case, Columns, blank_columns, fill_row, finish, frame_of, settings_of, split_options
from .multiplicity import ADJUST, adjusted

# Fewer tests are done before Numba has loaded.
_LEAST_FOR_KERNELS = 500
_MOST_TESTS = 20_000_000


def screen(name: str, frame: Any, *, adjust: str | None = "holm", level: float = 0.05, **options: Any) -> Any:
    """Run a test on every column; or, if it takes several series, on every pair with the earlier column as y.

    A test of causality runs on each pair in both directions, and one of structural change on each column.

    Parameters
    ----------
    name : str
        A statistic from `catalog`.
    frame : table
        One column a series: a pandas or polars DataFrame, a dict, an array or a list of rows. Missing
        values at the ends of a series are trimmed. Dates are treated as in `run_test`.
    adjust : {"holm", "bh", None}
        Holm's adjustment bounds the chance of any false rejection. Benjamini and Hochberg's bounds
        their expected share, if the tests are independent or positively dependent.
    level : float
        What the adjusted p-value is compared with.
    **options
        As for `run_test`. Each row of a bootstrap is what `run_test` gives with the same seed.
        Options with a row for each value, such as `fixed`, are matched and trimmed with each series.

    Returns
    -------
    pandas.DataFrame
        One row a test, with the columns `series` (or `y` and `x`), `statistic`, `pvalue`,
        `adjusted_pvalue`, `reject`, `nobs`, `lags`, `extrapolated`, `note` and `error`. A row with bad
        data has its cause in `error` and NaN for its numbers, and does not count in the adjustment.
        Tests that date something add `breaks_after`, or for the rows that reject, `episodes`. They hold the
        frame's labels.
        A bootstrap adds `pvalue_stderr`, the Monte Carlo error, and `limit_pvalue` or `table_pvalue`.
        Its `attrs["options"]` holds the options, defaults included.

    Raises
    ------
    ValueError
        If an option is not valid, or there would be more than 20 million tests.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> noise = np.random.default_rng(0).standard_normal(200)
    >>> table = critvals.screen("adf-t", {"noise": noise, "walk": noise.cumsum(), "flat": 0 * noise})
    >>> table["reject"].tolist(), table["error"][2]
    ([True, False, False], 'the series is constant')
    """
    test, (request, options) = series_test(name), split_request(options | {"level": level})
    missing = Missing.of(options.pop("missing", None))
    options, beside = split_options(test, options, missing)
    table = series_table(with_years_as_index(frame), missing, beside)
    columns = screened(test, table, options, request, adjust, pairs=test.joint and not test.alone)
    return frame_of(columns, settings_of(test, options, request, beside))


def screened(
    test: Test, table: SeriesTable, options: Params, request: Request, adjust: str | None, pairs: bool
) -> Columns:
    """Fill the columns of the result."""
    adjust, count = ADJUST.parse(adjust), len(table.names)
    tests = _pairs(count, test) if pairs else np.arange(count)[:, None]
    sides = 2 if (request.tail or test.entry.tail) == "both" else 1
    if adjust:
        # The adjustment may ask for a p-value this far out.
        request = request._replace(least_reps=math.ceil(2 * sides * len(tests) / request.level) - 1)
    method = method_for(test, request, options | ({"fixed": True} if table.beside else {}))
    labels = np.fromiter(table.names, dtype=object, count=count)[tests.T]
    found = dict(zip(("y", "x") if len(labels) > 1 else ("series",), labels, strict=True))
    found |= blank_columns(len(tests), ["adjusted_pvalue"], method)
    if isinstance(method, Bootstrap):
        values, label = tests.size * table.series.shape[1], f"{len(tests):,} bootstraps"
        cure = "screen fewer series, give method='textbook', or "
        core("resample").check_bootstraps(method.resampling.reps, values, label, cure)
    elif test.alone:
        # Each regressor, and each set of estimated dates, has a law of its own.
        cure = "screen fewer series"
        check_own_laws(test, lambda at: _one_test(table, tests[at], options), len(tests), method, cure)
    elif table.beside:
        _forecast(test, table, tests, options, method)
    elif len(tests) >= _LEAST_FOR_KERNELS and suits_kernel(test, options):
        _by_kernel(test, table, tests, options, method, found)
    for row in np.flatnonzero(np.isnan(found["statistic"])).tolist():
        fill_row(found, row, test, partial(_one_test, table, tests[row], options), request)
    found["adjusted_pvalue"] = adjusted(found["pvalue"], adjust)
    found["reject"] = found["adjusted_pvalue"] <= request.level
    if "episodes" in found:
        for row in np.flatnonzero(~found["reject"] & (found["error"] == "")).tolist():
            found["episodes"][row] = []
    if isinstance(method, Bootstrap):
        _note_if_out_of_draws(found, method.resampling.reps, sides, request.level)
    finish(found)
    return found


def _note_if_out_of_draws(found: Columns, reps: int, sides: int, level: float) -> None:
    """An adjustment can put a rejection beyond the least p-value that the draws allow."""
    least, tests = sides / (reps + 1), np.count_nonzero(~np.isnan(found["pvalue"]))
    for row in np.flatnonzero((found["pvalue"] < 1.5 * least) & ~found["reject"] & (least <= level)):
        text = f"no draw was as extreme, but adjusted for {tests:,} tests that is not enough to reject"
        found["note"][row] += (Note("few-draws", f"{text}: {more_reps(level / sides / tests)}"),)


def _pairs(count: int, test: Test) -> np.ndarray:
    """List the columns of each test in a row."""
    if not 0 < count * (count - 1) // (1 if test.directed else 2) <= _MOST_TESTS:
        raise ValueError(
            f"{count} columns are not allowed: use two or more, and {_MOST_TESTS:,} pairs at most"
        )
    pairs = np.column_stack(np.triu_indices(count, 1))
    return np.vstack([pairs, pairs[:, ::-1]]) if test.directed else pairs


def _ends_of(series: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    present = ~np.isnan(series)
    return present.argmax(axis=1), series.shape[1] - present[:, ::-1].argmax(axis=1)


def _forecast(test: Test, table: SeriesTable, tests: np.ndarray, options: Params, method: Textbook) -> None:
    """With columns of the user's own, each span of dates has a law of its own."""
    starts, stops = _ends_of(table.series)
    spans = np.column_stack([starts[tests].max(axis=1), stops[tests].min(axis=1)])
    firsts = np.unique(spans, axis=0, return_index=True)[1]
    cure = "screen fewer series, or give them the same dates"
    check_own_laws(test, lambda at: _one_test(table, tests[firsts[at]], options), len(firsts), method, cure)


def _one_test(table: SeriesTable, columns: Sequence[int], options: Params) -> Case:
    return table.sample(columns), options


def _by_kernel(
    test: Test, table: SeriesTable, tests: np.ndarray, options: Params, method: Textbook, found: Params
) -> None:
    """Fill the rows whose data are sound, one span of dates at a time. The others stay NaN."""
    series = table.series
    length, (starts, stops) = series.shape[1], _ends_of(series)
    sound = np.isfinite(series).sum(axis=1) == stops - starts
    sound[list(table.faults)] = False
    for column in np.flatnonzero(sound & (table.rounding > ROUNDING)):
        values = series[column, starts[column] : stops[column]]
        sound[column] = not within_rounding(np.diff(values, 2), values, table.rounding[column])
    spans = np.where(
        sound[tests].all(axis=1), starts[tests].max(axis=1) * (length + 1) + stops[tests].min(axis=1), 0
    )
    order = np.argsort(spans, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(spans[order])) + 1):
        span = slice(*divmod(int(spans[rows[0]]), length + 1))
        # Each row then meets the error again in the plain form, and reports it as its own.
        with contextlib.suppress(ValueError):
            used, places = np.unique(tests[rows], return_inverse=True)
            notes = [*table.notes, *trimming_notes(span.start, span.stop, length)]
            places = places.reshape(len(rows), -1)
            apart = ~_may_be_collinear(series[used, span], table.rounding[used], places)
            if apart.any():
                fill_by_kernel(
                    found, rows[apart], test, series[used, span], places[apart], options, method, notes
                )


def _may_be_collinear(series: np.ndarray, rounding: np.ndarray, tests: np.ndarray) -> np.ndarray:
    """A kernel judges a pair in double precision, so the plain form must take these."""
    if tests.shape[1] == 1 or rounding.max() == ROUNDING:
        return np.zeros(len(tests), bool)
    changes = np.diff(in_unit_range(series.T).T, 2)
    sizes = np.maximum(np.linalg.norm(changes, axis=1), ROUNDING)
    noise = rounding**2 * changes.shape[1] / sizes**2
    cosines = (changes @ changes.T / np.outer(sizes, sizes))[*tests.T]
    return 1 - cosines**2 <= noise[tests].sum(axis=1) + ROUNDING
