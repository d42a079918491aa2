"""The plain call of every test, in calls of statsmodels' `adfuller` on 250 values."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.signal import lfilter
from statsmodels.tsa.stattools import adfuller

import critvals
from sizes.internals import OF_ONE_SERIES, PANELS
from sizes.null_cases import null_of
from sizes.plain_cases import required_options

from .measure import Figure, best_seconds, seconds_and_megabytes

SHOCKS = lfilter([1], [1, -0.5], np.random.default_rng(0).standard_normal((250, 1)), axis=0)
# A search for two dates has no bound.
MOST = {"adf-t": 25, "lumsdaine-papell": np.inf}
# The shocks are a moving average, and their variance falls.
MILLION = """
import numpy as np, critvals
shocks = np.convolve(np.random.default_rng(0).standard_normal(10**6), [1, -0.5], "same")
shocks[: 10**6 // 3] *= 3
y = shocks.cumsum()
critvals.run_test({0!r}, y[:100])
""".format


def _in_calls_of_adfuller(label: str, call: partial, most: float) -> Figure:
    call()
    ours, theirs = best_seconds(call, partial(adfuller, SHOCKS.cumsum()), rounds=3)
    return Figure(
        f"{label}, in calls of adfuller", ours / theirs, "×", most=most, note=f"{1e3 * ours:.0f} ms"
    )


def figures() -> Iterator[Figure]:
    for name in OF_ONE_SERIES:
        options = required_options(name, len(SHOCKS))
        call = partial(critvals.run_test, name, null_of(name, regressors=False)(SHOCKS, options), **options)
        yield _in_calls_of_adfuller(name, call, MOST.get(name, 500))
    for name in "sup-wald", "bai-perron-udmax", "recursive-cusum":
        call = partial(critvals.run_test, name, SHOCKS[1:], SHOCKS[:-1])
        yield _in_calls_of_adfuller(f"{name} with a lagged y", call, 500)
    bubble = 100 + SHOCKS.cumsum() + np.append(np.zeros(220), 1.2 ** np.arange(30))
    yield _in_calls_of_adfuller("gsadf with episodes", partial(critvals.run_test, "gsadf", bubble), 500)
    units = lfilter([1], [1, -0.5], np.random.default_rng(0).standard_normal((250, 50)), axis=0).cumsum(
        axis=0
    )
    for name in "engle-granger-t", "gregory-hansen-t", "johansen-trace", "ardl-f", "toda-yamamoto":
        yield _in_calls_of_adfuller(
            f"{name}, 4 series", partial(critvals.run_test, name, units[:, :4]), np.inf
        )
    yield _in_calls_of_adfuller("select_rank, 4 series", partial(critvals.select_rank, units[:, :4]), np.inf)
    for name in PANELS:
        yield _in_calls_of_adfuller(
            f"{name}, 50 × 100", partial(critvals.run_test, name, units[:100]), np.inf
        )
    for name, data in ("adf-t", "y"), ("pp-t", "y"), ("kpss", "shocks"), ("kpss", "y"):
        seconds, megabytes = seconds_and_megabytes(
            MILLION(name), f"repr(critvals.run_test({name!r}, {data}))"
        )
        yield Figure(f"a million: {name} on {'a walk' if data == 'y' else 'noise'}", seconds, "s", most=15)
        yield Figure("  its peak memory", megabytes, "MB", most=1000)
