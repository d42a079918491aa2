import contextlib
import itertools
import os
import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import tsecon
from statsmodels.tsa.stattools import adfuller, coint

import critvals
from critvals._cli import main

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


def _plain(label: str, name: str, frame: pd.DataFrame, least: float) -> Figure:
    columns, pairs = [np.ascontiguousarray(frame[column]) for column in range(21)], name != "adf-t"
    ours, theirs = best_seconds(
        partial(critvals.screen, name, frame),
        lambda: [coint(y, columns[0]) if pairs else adfuller(y) for y in columns[1:]],
        rounds=3,
    )
    tests = frame.shape[1] * ((frame.shape[1] - 1) / 2 if pairs else 1)
    return speedup(f"the plain screen, {label}", ours / tests, theirs / 20, least)


def _peak_of_pairs(count: int) -> int:
    with tempfile.TemporaryDirectory() as folder, Path(os.devnull).open("w") as nowhere:
        _walks(count)[:100].add_prefix("s").to_csv(path := Path(folder, "walks.csv"), index=False)
        tracemalloc.start()
        with contextlib.redirect_stdout(nowhere):
            main(["test", "engle-granger-t", str(path), "--pairs", "--method", "textbook", "--lags", "0"])
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return peak


def figures() -> Iterator[Figure]:
    yield _plain("2,000 walks of 1,000, against adfuller", "adf-t", _walks(2000), 5)
    yield _plain("500 walks of 250", "adf-t", _walks(500)[:250], 5)
    yield _plain("500 noise series of 250", "adf-t", _walks(500).diff()[1:251], 0)
    yield _plain("the pairs of 50 walks of 250, against coint", "engle-granger-t", _walks(50)[:250], 0)
    _, small, large = map(_peak_of_pairs, (50, 300, 424))
    growth = max(large - small, 0) / 44_826
    yield Figure("--pairs: peak memory for each further pair", growth, "bytes", most=400)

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
        lambda: critvals.screen("engle-granger-t", few, lags="aic", method="textbook"),
        lambda: [coint(y, x) for y, x in pairs],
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
