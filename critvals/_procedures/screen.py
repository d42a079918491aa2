"""One test on every column of a table, or on every pair."""

import contextlib
from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

import numpy as np

from critvals._data.columns import Panel, panel_of
from critvals._data.options import Missing, MissingValues
from critvals._data.samples import trimming_notes
from critvals._data.timelines import with_years_as_index
from critvals._inference.asked_limit import Nobs
from critvals._inference.bootstrap import Scheme, more_reps
from critvals._inference.compute import on_data, parse_options
from critvals._laws.pointwise import Tail
from critvals._lookup.routes import Method
from critvals._numerics.arrays import ROUNDING, in_unit_range, one_level, within_rounding
from critvals._spec.parameters import Params
from critvals._spec.statistic import OnData, Statistic, core
from critvals._statistics import find

from .batches import fill_by_kernel, suits_kernel
from .forecast import check_own_laws
from .many import Case, blank_columns, checked_route, fill_row, frame_of, settings_of, split_options
from .multiplicity import ADJUST, adjusted

# Fewer tests are done before Numba has loaded.
_LEAST_FOR_KERNELS = 500
_MOST_TESTS = 20_000_000
# Users' programs index a table with these tests' dates.
_DATED_BY_POSITION = "zivot-andrews", "kapetanios"


def screen(
    name: str,
    frame: Any,
    *,
    adjust: str | None = "holm",
    level: float = 0.05,
    tail: Tail | None = None,
    method: Method | Literal["bootstrap"] = "auto",
    reps: int | None = None,
    seed: int | None = None,
    scheme: Scheme | None = None,
    nobs: Nobs = ...,
    missing: MissingValues = None,
    **options: Any,
) -> Any:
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
    tail, method, reps, seed, scheme, nobs, missing, **options
        As for `run_test`. Each row of a bootstrap is what `run_test` gives with the same seed.
        Options with a row for each value, such as `fixed`, are matched and trimmed with each series.

    Returns
    -------
    pandas.DataFrame
        One row a test, with the columns `series` (or `y` and `x`), `statistic`, `pvalue`,
        `adjusted_pvalue`, `reject`, `nobs`, `lags`, `extrapolated`, `note` and `error`. A row with bad
        data has its cause in `error` and NaN for its numbers, and does not count in the adjustment.
        Tests that date something add `breaks_after`, or for the rows that reject, `episodes`. They hold the
        frame's labels; but for "zivot-andrews" and "kapetanios", positions in time order.
        A bootstrap adds `pvalue_stderr`, the Monte Carlo error, and `table_pvalue`.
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
    statistic = find(name)
    route = {"tail": tail, "method": method, "reps": reps, "seed": seed, "scheme": scheme, "nobs": nobs}
    options, beside = split_options(statistic, options, codes := Missing.of(missing))
    pairs = on_data(statistic).joint and not on_data(statistic).alone
    panel = panel_of(with_years_as_index(frame), codes, beside)
    panel = panel._replace(labels=None) if statistic.name in _DATED_BY_POSITION else panel
    columns = screened(statistic, panel, options, route, adjust, one_level(level), pairs)
    return frame_of(columns, settings_of(statistic, options, route, beside))


def screened(
    statistic: Statistic,
    panel: Panel,
    options: Params,
    route: Params,
    adjust: str | None,
    level: float,
    pairs: bool,
) -> dict[str, np.ndarray]:
    """The columns of the result."""
    options, adjust = parse_options(statistic, options), ADJUST.parse(adjust)
    resampling, tail = checked_route(statistic, route, panel.beside), route.get("tail")
    count = len(panel.names)
    tests = _pairs(count, on_data(statistic)) if pairs else np.arange(count)[:, None]
    labels = np.fromiter(panel.names, dtype=object, count=len(panel.names))[tests.T]
    found = dict(zip(("y", "x") if len(labels) > 1 else ("series",), labels, strict=True))
    found |= blank_columns(len(tests), ["adjusted_pvalue"], bool(resampling))
    if resampling:
        core("resample").check_screening(resampling.reps, len(tests), tests.shape[1] * panel.series.shape[1])
    elif on_data(statistic).alone:
        # Each regressor, and each set of estimated dates, has a law of its own.
        cure = "screen fewer series"
        check_own_laws(statistic, lambda at: _one_test(panel, tests[at], options), len(tests), route, cure)
    elif panel.beside:
        _forecast(statistic, panel, tests, options, route)
    elif len(tests) >= _LEAST_FOR_KERNELS and suits_kernel(statistic, options):
        _by_kernel(statistic, panel, tests, options, route, found)
    for row in np.flatnonzero(np.isnan(found["statistic"])).tolist():
        fill_row(found, row, statistic, partial(_one_test, panel, tests[row], options), route, level)
    found["adjusted_pvalue"] = adjusted(found["pvalue"], adjust)
    found["reject"] = found["adjusted_pvalue"] <= level
    for row in (
        np.flatnonzero(~found["reject"] & (found["error"] == "")).tolist() if "episodes" in found else ()
    ):
        found["episodes"][row] = []
    if resampling:
        _note_if_out_of_draws(found, resampling.reps, 2 if (tail or statistic.tail) == "both" else 1, level)
    return found


def _note_if_out_of_draws(found: Params, reps: int, sides: int, level: float) -> None:
    """An adjustment can put a rejection beyond the least p-value that the draws allow."""
    least, tests = sides / (reps + 1), np.count_nonzero(~np.isnan(found["pvalue"]))
    for row in np.flatnonzero((found["pvalue"] < 1.5 * least) & ~found["reject"] & (least <= level)):
        note = f"no draw was as extreme, but adjusted for {tests:,} tests that is not enough to reject"
        found["note"][row] += "; " * bool(found["note"][row]) + f"{note}: {more_reps(level / sides / tests)}"


def _pairs(count: int, test: OnData) -> np.ndarray:
    """One row a test, with its columns."""
    if not 0 < count * (count - 1) // (1 if test.directed else 2) <= _MOST_TESTS:
        raise ValueError(
            f"{count} columns are not allowed: use two or more, and {_MOST_TESTS:,} pairs at most"
        )
    pairs = np.column_stack(np.triu_indices(count, 1))
    return np.vstack([pairs, pairs[:, ::-1]]) if test.directed else pairs


def _ends_of(series: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    present = ~np.isnan(series)
    return present.argmax(axis=1), series.shape[1] - present[:, ::-1].argmax(axis=1)


def _forecast(statistic: Statistic, panel: Panel, tests: np.ndarray, options: Params, route: Params) -> None:
    """With columns of the user's own, each span of dates has a law of its own."""
    starts, stops = _ends_of(panel.series)
    spans = np.column_stack([starts[tests].max(axis=1), stops[tests].min(axis=1)])
    firsts = np.unique(spans, axis=0, return_index=True)[1]
    cure = "screen fewer series, or give them the same dates"
    check_own_laws(
        statistic, lambda at: _one_test(panel, tests[firsts[at]], options), len(firsts), route, cure
    )


def _one_test(panel: Panel, columns: Sequence[int], options: Params) -> Case:
    return panel.sample(columns), options


def _by_kernel(
    statistic: Statistic, panel: Panel, tests: np.ndarray, options: Params, route: Params, found: Params
) -> None:
    """Fill the rows whose data are sound, one span of dates at a time. The others stay NaN."""
    series = panel.series
    length, (starts, stops) = series.shape[1], _ends_of(series)
    sound = np.isfinite(series).sum(axis=1) == stops - starts
    sound[list(panel.faults)] = False
    for column in np.flatnonzero(sound & (panel.rounding > ROUNDING)):
        values = series[column, starts[column] : stops[column]]
        sound[column] = not within_rounding(np.diff(values, 2), values, panel.rounding[column])
    spans = np.where(
        sound[tests].all(axis=1), starts[tests].max(axis=1) * (length + 1) + stops[tests].min(axis=1), 0
    )
    order = np.argsort(spans, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(spans[order])) + 1):
        span = slice(*divmod(int(spans[rows[0]]), length + 1))
        # Each row then meets the error again in the plain form, and reports it as its own.
        with contextlib.suppress(ValueError):
            used, places = np.unique(tests[rows], return_inverse=True)
            notes = [*panel.notes, *trimming_notes(span.start, span.stop, length)]
            places = places.reshape(len(rows), -1)
            apart = ~_may_be_collinear(series[used, span], panel.rounding[used], places)
            if apart.any():
                fill_by_kernel(
                    found, rows[apart], statistic, series[used, span], places[apart], options, route, notes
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
