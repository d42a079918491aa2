import itertools
import tracemalloc
import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd
import tsecon
from statsmodels.tsa.stattools import adfuller, coint

import critvals

from .measure import Figure, best_seconds, speedup

ROWS = 1000


def _walks(count: int) -> pd.DataFrame:
    return pd.DataFrame(np.random.default_rng(0).standard_normal((ROWS, count)).cumsum(axis=0))


def _peak_over_data(name: str, frame: pd.DataFrame) -> float:
    """The peak of all allocations, NumPy's and Numba's included, over the size of the data and the result."""
    tracemalloc.start()
    result = critvals.screen(name, frame, lags="aic", method="textbook")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / (frame.memory_usage().sum() + result.memory_usage().sum())


def figures() -> Iterator[Figure]:
    # statsmodels announces changes to its return types.
    warnings.simplefilter("ignore", FutureWarning)
    frame, looped = _walks(2000), 20
    series = [np.ascontiguousarray(frame[column]) for column in range(looped)]
    ours, theirs, rust = best_seconds(
        lambda: critvals.screen("adf-t", frame, lags="aic", method="textbook"),
        lambda: [adfuller(y) for y in series],
        lambda: [tsecon.adf(y) for y in series],
    )
    yield speedup(
        "screen, 2,000 series of 1,000 with AIC, against adfuller", ours / 2000, theirs / looped, 200
    )
    yield speedup("tsecon against adfuller", rust / looped, theirs / looped, 0)

    few, pairs = _walks(200), list(itertools.combinations(series, 2))[:looped]
    ours, theirs = best_seconds(
        lambda: critvals.screen("engle-granger-t", few, lags="aic"), lambda: [coint(y, x) for y, x in pairs]
    )
    yield speedup(
        "screen, all pairs of 200 series with AIC, against coint", ours / 19_900, theirs / looped, 300
    )

    for name, small, large in ("adf-t", frame, _walks(20_000)), ("engle-granger-t", few, _walks(632)):
        before, after = _peak_over_data(name, small), _peak_over_data(name, large)
        note = f"{before:.1f} and {after:.1f} times the data and result"
        yield Figure(
            f"{name}: memory for its size, at ten times the tests", after / before, "×", most=1.1, note=note
        )
