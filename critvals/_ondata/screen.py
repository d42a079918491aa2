"""One test on every column of a table, or on every pair."""

import contextlib
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from critvals._errors import CannotCompile, TableError
from critvals._extras import require
from critvals._laws.pointwise import Tail
from critvals._lookup.routes import ROUTE_OPTIONS, TAIL, Method
from critvals._numerics.arrays import ROUNDING, in_moderate_units, one_level, within_rounding
from critvals._numerics.variance import unstable, variance_changes
from critvals._spec.lag_rules import has_rule
from critvals._spec.parameters import Params
from critvals._spec.short_run import A_RULE
from critvals._spec.statistic import OnData, Statistic, core
from critvals._statistics import find

from .bootstrap import Scheme, more_reps, resampling_of
from .compute import on_data, parse_options, settle
from .multiplicity import ADJUST, adjusted
from .notes import autocorrelation_note, notes_on_search, variance_note
from .panels import Panel, panel_of
from .result import plain_values
from .run_test import law_on, result_of
from .samples import trimming_notes

# Fewer tests are done before Numba has loaded.
_LEAST_FOR_KERNELS = 500
_MOST_TESTS = 20_000_000
_OF_BOOTSTRAP = "pvalue_stderr", "table_pvalue"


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
    **options: Any,
) -> Any:
    """Run a test on every column; or, if it takes several series, on every pair with the earlier column as y.

    A test of causality runs on each pair in both directions.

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
    tail, method, reps, seed, scheme, **options
        As for `run_test`. Each row of a bootstrap is what `run_test` gives with the same seed.

    Returns
    -------
    pandas.DataFrame
        One row a test, with the columns `series` (or `y` and `x`), `statistic`, `pvalue`,
        `adjusted_pvalue`, `reject`, `nobs`, `lags`, `extrapolated`, `note` and `error`. A row with bad
        data has its cause in `error` and NaN for its numbers, and does not count in the adjustment.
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
    pandas = require("pandas", "screen")
    statistic = find(name)
    route = {"tail": tail, "method": method, "reps": reps, "seed": seed, "scheme": scheme}
    columns = screened(statistic, panel_of(frame), options, route, adjust, one_level(level))
    table = pandas.DataFrame(columns).astype({"nobs": "Int64", "lags": "Int64"})
    table.attrs["options"] = plain_values(settings_of(statistic, options, route))
    return table


def settings_of(statistic: Statistic, options: Params, route: Params) -> Params:
    """The options with their defaults, and those of any bootstrap."""
    resampling = resampling_of(statistic, route)
    return parse_options(statistic, options) | (
        {"method": "bootstrap", **resampling._asdict()} if resampling else {}
    )


def screened(
    statistic: Statistic, panel: Panel, options: Params, route: Params, adjust: str | None, level: float
) -> dict[str, np.ndarray]:
    """The columns of the result."""
    options, adjust = parse_options(statistic, options), ADJUST.parse(adjust)
    resampling, tail = resampling_of(statistic, route), TAIL.parse(route.get("tail"))
    for key, option in () if resampling else ROUTE_OPTIONS.items():
        if route.get(key) is not None:
            option.parse(route[key])
    tests = _tests(len(panel.names), on_data(statistic))
    labels = np.fromiter(panel.names, dtype=object, count=len(panel.names))[tests.T]
    found = dict(zip(("y", "x") if len(labels) > 1 else ("series",), labels, strict=True))
    blanks = {"statistic": np.nan, "pvalue": np.nan, "adjusted_pvalue": np.nan, "reject": False}
    if resampling:
        core("resample").check_screening(resampling.reps, len(tests), tests.shape[1] * panel.series.shape[1])
        blanks |= dict.fromkeys(_OF_BOOTSTRAP, np.nan)
    for key, blank in (blanks | {"nobs": np.nan, "lags": np.nan, "extrapolated": False}).items():
        found[key] = np.full(len(tests), blank)
    found["note"], found["error"] = np.full((2, len(tests)), "", dtype=object)
    takes_data = statistic.simulation and statistic.simulation.takes_data
    if takes_data and len(tests) >= _LEAST_FOR_KERNELS and not resampling:
        _by_kernel(statistic, panel, tests, options, route, found)
    for row in np.flatnonzero(np.isnan(found["statistic"])):
        for key, value in _one_test(statistic, panel, tests[row], options, route, level).items():
            if key not in found:
                found[key] = np.full(len(tests), None)
            found[key][row] = value
    found["adjusted_pvalue"] = adjusted(found["pvalue"], adjust)
    found["reject"] = found["adjusted_pvalue"] <= level
    if resampling:
        _note_if_out_of_draws(found, resampling.reps, 2 if (tail or statistic.tail) == "both" else 1, level)
    return found


def _note_if_out_of_draws(found: Params, reps: int, sides: int, level: float) -> None:
    """An adjustment can put a rejection beyond the least p-value that the draws allow."""
    least, tests = sides / (reps + 1), np.count_nonzero(~np.isnan(found["pvalue"]))
    for row in np.flatnonzero((found["pvalue"] < 1.5 * least) & ~found["reject"] & (least <= level)):
        note = f"no draw was as extreme, but adjusted for {tests:,} tests that is not enough to reject"
        found["note"][row] += "; " * bool(found["note"][row]) + f"{note}: {more_reps(level / sides / tests)}"


def _tests(count: int, test: OnData) -> np.ndarray:
    """One row a test, with its columns."""
    if not test.joint:
        return np.arange(count)[:, None]
    if not 0 < count * (count - 1) // (1 if test.directed else 2) <= _MOST_TESTS:
        raise ValueError(
            f"{count} columns are not allowed: use two or more, and {_MOST_TESTS:,} pairs at most"
        )
    pairs = np.column_stack(np.triu_indices(count, 1))
    return np.vstack([pairs, pairs[:, ::-1]]) if test.directed else pairs


def _one_test(
    statistic: Statistic, panel: Panel, columns: Sequence[int], options: Params, route: Params, level: float
) -> Params:
    try:
        result = result_of(statistic, panel.sample(columns), options, route, level)
    except (TableError, CannotCompile):
        raise
    except (ValueError, ArithmeticError) as error:
        return {"error": str(error)}
    keys = "statistic", "pvalue", "nobs", "lags", "extrapolated", "breaks_after", "order", *_OF_BOOTSTRAP
    row = {key: value for key, value in result.to_dict().items() if key in keys}
    return row | {"note": "; ".join(result.notes)}


def _by_kernel(
    statistic: Statistic, panel: Panel, tests: np.ndarray, options: Params, route: Params, found: Params
) -> None:
    """Fill the rows whose data are sound, one span of dates at a time. The others stay NaN."""
    series = panel.series
    length, present = series.shape[1], ~np.isnan(series)
    starts, stops = present.argmax(axis=1), length - present[:, ::-1].argmax(axis=1)
    sound = np.isfinite(series).sum(axis=1) == stops - starts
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
            trusted, columns = _one_span(statistic, panel, tests[rows], span, options, route)
            for key, values in columns.items():
                found[key][rows[trusted]] = values


def _one_span(
    statistic: Statistic, panel: Panel, tests: np.ndarray, span: slice, options: Params, route: Params
) -> tuple[np.ndarray, Params]:
    """Which of the tests the kernel can be trusted with, and their columns of the result."""
    params, _ = settle(statistic, panel.series[tests[0], span].T, options)
    used, places = np.unique(tests, return_inverse=True)
    series, places = panel.series[used, span], places.reshape(len(tests), -1)
    batch = core("batch").run_batch(statistic, params, series, places)
    if not batch.trusted.any():
        return batch.trusted, {}
    values, lags, autocorrelated = (column[batch.trusted] for column in batch[:3])
    law = law_on(statistic, params, route)
    pvalues = law.pvalue(values)
    notes = [
        *panel.notes,
        *trimming_notes(span.start, span.stop, panel.series.shape[1]),
        *notes_on_search(statistic, params),
    ]
    # [autocorrelated, unstable]
    wordings = np.array(
        [
            ["; ".join([*notes, *first, *second]) for second in ([], [variance_note(statistic)])]
            for first in ([], [autocorrelation_note(A_RULE)])
        ],
        dtype=object,
    )
    changing = unstable(variance_changes(in_moderate_units(series.T).T)[places[batch.trusted]])
    return batch.trusted, {
        "statistic": values,
        "pvalue": pvalues,
        "lags": lags,
        "nobs": span.stop - span.start - 1 - lags,
        "extrapolated": law.extrapolated(values) & (pvalues < 0.5),
        "note": wordings[(autocorrelated & (not has_rule(options))).astype(int), changing.astype(int)],
    }
