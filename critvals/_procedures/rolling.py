"""One test in a window that moves through the sample."""

import contextlib
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from critvals._data.options import Missing, MissingValues
from critvals._data.samples import data_inputs
from critvals._distribution.distribution import Distribution
from critvals._extras import require
from critvals._inference.asked_limit import Nobs
from critvals._inference.bootstrap import Scheme
from critvals._inference.compute import on_data, parse_options
from critvals._laws.pointwise import Tail
from critvals._lookup.routes import Method
from critvals._numerics.arrays import in_moderate_units, one_level
from critvals._numerics.running_ranks import running_likelihood_ratios
from critvals._numerics.terms import Terms
from critvals._report.result import Result
from critvals._spec.lag_rules import has_rule
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._statistics import find

from .batches import fill_by_kernel, suits_kernel
from .forecast import check_own_laws
from .many import (
    Columns,
    blank_columns,
    checked_route,
    fill_from_law,
    fill_row,
    frame_of,
    only_sets,
    settings_of,
    split_options,
)
from .windows import Windows, sample_with_holes

# Ends a note that a window has from its neighbour.
BORROWED = " (as in the nearest window that was checked)"
_RANK_TESTS: dict[str, Callable[..., np.ndarray]] = {"johansen-trace": np.sum, "johansen-max": np.max}
# These give the same regression wherever a window starts.
_RUNNING_OPTIONS = "rank", "trend", "drift", "exog", "lags", "period", "dummies"
# The notes of a rank test take as long as hundreds of its running statistics, so only so many get their own.
_CHECKED_WINDOWS = 4
# What a rank test and its notes take. Up to the last figure, every window gets its own notes.
_SECONDS_A_WINDOW, _SECONDS_A_VALUE, _NO_WAIT = 0.004, 1e-6, 0.6
# Fewer windows are done before Numba has loaded.
_LEAST_FOR_KERNELS = 300
_MOST_VALUES_AT_ONCE = 2**21


def rolling(
    name: str,
    data: ArrayLike,
    x: ArrayLike | None = None,
    *,
    window: int,
    step: int = 1,
    level: float = 0.05,
    plot: Any = False,
    tail: Tail | None = None,
    method: Method | Literal["bootstrap"] = "auto",
    reps: int | None = None,
    seed: int | None = None,
    scheme: Scheme | None = None,
    nobs: Nobs = ...,
    missing: MissingValues = None,
    **options: Any,
) -> Any:
    """Run a test on each window of the data.

    Many windows are many tests. Each has the size `level`, so under the null some will reject by chance, and
    since windows overlap they do so in runs. The p-values are not adjusted.

    Parameters
    ----------
    name : str
        A statistic from `catalog`.
    data, x : array_like
        As for `run_test`. A missing value inside spoils only the windows that hold it.
    window : int
        The number of values in each window. The first window starts at the first value.
    step : int
        From the start of one window to that of the next.
    level : float
        The size of each test.
    plot : bool or matplotlib.axes.Axes
        Draw the statistic against its critical value: if True, in a new figure.
    tail, method, reps, seed, scheme, nobs, missing, **options
        As for `run_test`. Options with a row for each value, such as `fixed`, are cut with the window,
        and a fixed column that the other terms span there, as a constant spans an old step, is left out.
        Row numbers, such as `shift_dates`, count in the whole data, and apply to the windows that hold them.

    Returns
    -------
    pandas.DataFrame
        One row a window, labelled by its last date or index label, otherwise by its last position.
        Its `statistic`, `pvalue`, `critical_value`, `reject`, `nobs`, `lags`, `extrapolated` and `note` are
        what `run_test` gives for that window. One that cannot be tested has its cause in `error`. A two-sided
        test adds `lower_critical_value`, and a bootstrap `pvalue_stderr` and `table_pvalue`. The `attrs` hold
        the `name`, `window`, `step`, `level`, `options`, and the `notes` on the whole.

    Raises
    ------
    ValueError
        If an option is not valid, no window can be tested, or their laws would take too long to simulate.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> noise = np.random.default_rng(0).standard_normal(200)
    >>> y = np.append(noise[:100], noise[100:].cumsum())
    >>> critvals.rolling("adf-t", y, window=100, step=100)["reject"].to_dict()
    {99: True, 199: False}
    """
    import pandas

    statistic, level = find(name), one_level(level)
    if not isinstance(plot, bool) and not hasattr(plot, "fill_between"):
        raise ValueError(f"plot={plot!r} is not allowed: use True, False or matplotlib axes")
    if plot:
        require("matplotlib", "plotting")
    route = {"tail": tail, "method": method, "reps": reps, "seed": seed, "scheme": scheme, "nobs": nobs}
    options, beside = split_options(statistic, options, codes := Missing.of(missing))
    whole = sample_with_holes([*data_inputs(data, x, codes), *beside], len(beside))
    windows = Windows.of(statistic, whole, window, step, parse_options(statistic, options))
    columns, notes = rolled(statistic, windows, route, level)
    settings = settings_of(statistic, options, route, beside)
    table = frame_of(columns, settings, pandas.Index(_labels_of(windows)))
    table.attrs.update(
        name=statistic.name, window=windows.length, step=windows.step, level=level, notes=notes
    )
    if plot:
        from critvals._report.rolling_plot import draw_path

        title = f"{statistic.name}, windows of {windows.length} values"
        draw_path(table.index, columns, title, level, None if plot is True else plot)
    return table


def _labels_of(windows: Windows) -> Any:
    labels, rows = windows.whole.timeline.labels, windows.last_rows
    if labels is None:
        return rows
    # An index keeps its name and its frequency.
    return labels[rows] if hasattr(labels, "isna") else list(map(windows.whole.timeline.label, rows))


def rolled(statistic: Statistic, windows: Windows, route: Params, level: float) -> tuple[Columns, list[str]]:
    """The columns of the result, and the notes on the whole."""
    table = _Table(statistic, windows, route, level)
    options, notes, count = windows.options, list(windows.whole.notes), len(windows.starts)
    if table.resampling or windows.whole.options or windows.dates or on_data(statistic).alone:
        check_own_laws(statistic, windows.case, count, route, "use a larger step")
    elif count >= _LEAST_FOR_KERNELS and suits_kernel(statistic, options):
        table.fill_by_kernel()
    elif _suits_running_products(statistic, windows):
        notes += table.fill_by_running_products()
    table.fill_the_rest()
    found = table.found
    found["reject"] = found["pvalue"] <= level
    if not (tests := np.count_nonzero(found["error"] == "")):
        raise ValueError(f"no window could be tested: {found['error'][0]}")
    many = (
        f"{tests:,} windows are {tests:,} tests at {100 * level:g}% each, without adjustment: under the null "
        "some reject by chance, and where windows overlap they do so in runs"
    )
    return found, notes + [many] * bool(tests > 1)


def _suits_running_products(statistic: Statistic, windows: Windows) -> bool:
    options, values = windows.options, windows.length * windows.whole.matrix.shape[1]
    return (
        statistic.name in _RANK_TESTS
        and len(windows.starts) * (_SECONDS_A_WINDOW + _SECONDS_A_VALUE * values) > _NO_WAIT
        and not has_rule(options)
        and only_sets(statistic, options, _RUNNING_OPTIONS)
    )


def _critical_values(law: Distribution, level: float) -> Params:
    lower = {"lower_critical_value": law.ppf(level / 2)} if law.tail == "both" else {}
    return {"critical_value": law.critical_value(level), **lower}


class _Table:
    """The fast ways fill the windows that they can be trusted with, and the plain form the rest."""

    def __init__(self, statistic: Statistic, windows: Windows, route: Params, level: float) -> None:
        self.statistic, self.windows, self.route, self.level = statistic, windows, route, level
        self.resampling = checked_route(statistic, route, "fixed" in windows.whole.options)
        critical = ["critical_value"] + ["lower_critical_value"] * (
            (route.get("tail") or statistic.tail) == "both"
        )
        self.found = blank_columns(len(windows.starts), critical, bool(self.resampling))
        # Neighbours share their law, and the quantiles of an exact one are slow.
        self._critical_values = lru_cache(maxsize=8)(partial(_critical_values, level=level))

    def _fill_critical_values(self, places: Any, law: Distribution) -> None:
        for key, value in self._critical_values(law).items():
            self.found[key][places] = value

    def _fill_one(self, place: int) -> Result | None:
        case = partial(self.windows.case, place)
        result = fill_row(self.found, place, self.statistic, case, self.route, self.level)
        if result:
            self._fill_critical_values(place, result.distribution)
        return result

    def fill_the_rest(self) -> None:
        from tqdm import tqdm

        places = np.flatnonzero(np.isnan(self.found["statistic"]) & (self.found["error"] == "")).tolist()
        for place in tqdm(places, self.statistic.name, unit=" windows", delay=2, leave=False, disable=None):
            self._fill_one(place)

    def fill_by_kernel(self) -> None:
        windows, sound = self.windows, self.windows.sound()
        # [window, series, time]
        views = sliding_window_view(windows.whole.matrix, windows.length, axis=0)[:: windows.step]
        count = _MOST_VALUES_AT_ONCE // views[0].size + 1
        for places in (sound[first : first + count] for first in range(0, len(sound), count)):
            series = views[places].reshape(-1, windows.length)
            tests = np.arange(len(series)).reshape(len(places), -1)
            # Each window then meets the error again in the plain form, and reports it as its own.
            with contextlib.suppress(ValueError):
                if law := fill_by_kernel(
                    self.found, places, self.statistic, series, tests, windows.options, self.route
                ):
                    self._fill_critical_values(places[~np.isnan(self.found["statistic"][places])], law)

    def fill_by_running_products(self) -> list[str]:
        """Returns a note on how few windows have notes of their own."""
        windows, found, places = self.windows, self.found, self.windows.sound()
        spread = np.unique(np.linspace(0, len(places) - 1, min(_CHECKED_WINDOWS, len(places))).astype(int))
        results = {place: one for place in places[spread].tolist() if (one := self._fill_one(place))}
        if not results:
            return []
        checked, like, options = np.array(list(results)), next(iter(results.values())), windows.options
        places = np.delete(places, spread)
        ratios = running_likelihood_ratios(
            # Only a stretch without holes is used.
            in_moderate_units(np.nan_to_num(windows.whole.matrix)),
            windows.starts[places],
            windows.length,
            Terms.of(options),
            options["lags"],
            options["exog"],
        )
        values = _RANK_TESTS[self.statistic.name](ratios[:, options["rank"] :], axis=1)
        places, values = places[np.isfinite(values)], values[np.isfinite(values)]
        fill_from_law(found, places, values, like.distribution)
        self._fill_critical_values(places, like.distribution)
        found["nobs"][places], found["lags"][places] = like.nobs, like.lags
        borrowed = ["; ".join(note + BORROWED for note in one.notes) for one in results.values()]
        found["note"][places] = np.array(borrowed, object)[np.abs(places[:, None] - checked).argmin(axis=1)]
        return [f"the test's assumptions were checked in {len(results)} evenly spaced windows, not in all"]
