"""Whole textbook calls on long series, with their reports, each in a fresh process with empty caches."""

import tempfile
from collections.abc import Iterator

from .measure import Figure, seconds_and_megabytes

# The data are made from `shocks`, and the last entry is their number of series.
WALKS, NOISE = "shocks.cumsum(axis=0)", "shocks"
MONTHLY, WEEKLY = (
    f"np.resize(shocks, (len(shocks) // {period} + 1, {period})).cumsum(axis=0).ravel()[: len(shocks)]"
    for period in (12, 52)
)
# A step and an impulse.
CRISIS = "np.column_stack([np.arange(len(y)) > len(y) // 3, np.arange(len(y)) == len(y) // 2])"
CALLS = [
    ("run_test('adf-t', y, lags='aic')", WALKS, 1),
    ("run_test('adf-t', y, lags='t-stat')", WALKS, 1),
    ("run_test('dfgls', y, lags='maic')", WALKS, 1),
    ("run_test('pp-t', y, lags='auto')", WALKS, 1),
    ("run_test('engle-granger-t', y, lags='aic')", WALKS, 4),
    ("run_test('engle-granger-t', y, lags='t-stat')", WALKS, 3),
    ("run_test('engle-granger-t', y, lags='aic', fixed=crisis)", WALKS, 3),
    ("run_test('adf-rho', y, lags=0, fixed=crisis)", WALKS, 1),
    ("run_test('crdw', y)", WALKS, 8),
    ("run_test('hegy-f-all', y, period=52, lags=0)", WEEKLY, 1),
    ("run_test('phillips-ouliaris-pz', y, lags=1)", WALKS, 4),
    ("run_test('johansen-trace', y, lags=1)", WALKS, 4),
    ("run_test('johansen-trace', y, lags='aic')", WALKS, 4),
    ("run_test('saikkonen-lutkepohl', y, lags='aic')", WALKS, 4),
    ("run_test('toda-yamamoto', y, lags='aic')", WALKS, 4),
    ("run_test('kpss', y, lags=0)", NOISE, 1),
    ("run_test('nyblom-makelainen', y)", NOISE, 1),
    ("run_test('busetti-harvey', y, period=12)", NOISE, 1),
    ("run_test('tam-reinsel', y, period=12, ar_order=1)", NOISE, 1),
    ("run_test('durbin-watson', y)", NOISE, 4),
    ("run_test('sargan-bhargava', y)", WALKS, 4),
    ("run_test('variance-ratio', y, horizon=20)", WALKS, 1),
    ("hegy_table(y, period=12, dummies=True, lags='aic')", MONTHLY, 1),
    ("bounds_test('ardl-f', y, order='aic')", WALKS, 4),
    ("select_rank('johansen-trace', y, lags='aic')", WALKS, 4),
    ("integration_order(y, lags='aic')", WALKS, 1),
    ("adf_strategy(y, lags='aic')", WALKS, 1),
]
DATE_SEARCHES = [
    "run_test('zivot-andrews', y, lags=0)",
    "run_test('zivot-andrews', y, lags='aic')",
    "run_test('kapetanios', y, max_breaks=5, lags=0)",
    "run_test('kapetanios', y, max_breaks=5, lags='aic')",
]
ESTIMATED_DATES = [
    "run_test('saikkonen-lutkepohl', y, lags=1, estimate_shifts=1)",
    "run_test('saikkonen-lutkepohl', y, lags=4, estimate_shifts=1)",
    "run_test('saikkonen-lutkepohl', y, trend='ct', lags=4, estimate_shifts=1)",
    # The limit leaves out the simulation of a search for breaks.
    "run_test('saikkonen-lutkepohl', y, trend='ct', estimate_breaks=1, nobs=None)",
]


def _measured(call: str, data: str, rows: int, series: int) -> list[float]:
    shocks = f"np.random.default_rng(0).standard_normal(({rows}, {series}))"
    setup = f"import numpy as np\nfrom critvals import {call.split('(')[0]}\nshocks = {shocks}\ny = {data}"
    with tempfile.TemporaryDirectory() as cache:
        empty = {"CRITVALS_CACHE": cache, "NUMBA_CACHE_DIR": cache}
        return seconds_and_megabytes(
            f"{setup}\ncrisis = {CRISIS}", f"repr({call[:-1]}, method='textbook'))", **empty
        )


def _label(call: str, series: int) -> str:
    return call.removeprefix("run_test").replace("'", "").replace(" y,", "") + f" × {series}" * (series > 1)


def figures() -> Iterator[Figure]:
    for call, data, series in CALLS:
        (short, _), (seconds, megabytes) = (_measured(call, data, rows, series) for rows in (10**5, 10**6))
        yield Figure(f"a million: {_label(call, series)}", seconds, "s", most=10)
        yield Figure("  its peak memory", megabytes, "MB", most=1000)
        yield Figure("  against 100,000 values", seconds / short, "×", most=12)
    for call in DATE_SEARCHES:
        yield Figure(f"100,000: {_label(call, 1)}", _measured(call, WALKS, 10**5, 1)[0], "s", most=10)
    for call in ESTIMATED_DATES:
        yield Figure(f"4,731: {_label(call, 11)}", _measured(call, WALKS, 4731, 11)[0], "s", most=1)
