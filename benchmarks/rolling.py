from collections.abc import Iterator

import numpy as np
import pandas as pd
from statsmodels.tsa.stattools import adfuller
from statsmodels.tsa.vector_ar.vecm import coint_johansen

import critvals

from .measure import Figure, best_seconds, speedup

ROWS, SERIES, WINDOW = 4731, 11, 1300
WINDOWS = ROWS - WINDOW + 1


def figures() -> Iterator[Figure]:
    walks = np.random.default_rng(0).standard_normal((ROWS, SERIES)).cumsum(axis=0)
    frame = pd.DataFrame(walks, pd.bdate_range("2000-01-03", periods=ROWS))
    looped = [walks[start : start + WINDOW] for start in range(0, WINDOWS, 100)]
    # The first round simulates the law, and the best is a later one.
    ours, theirs = best_seconds(
        lambda: critvals.rolling("johansen-trace", frame, window=WINDOW, lags=1, method="textbook"),
        lambda: [coint_johansen(window, 0, 1) for window in looped],
    )
    label = f"rolling, {WINDOWS:,} windows of {WINDOW:,} × {SERIES}, against coint_johansen"
    yield speedup(label, ours / WINDOWS, theirs / len(looped), 20)

    ours, theirs = best_seconds(
        lambda: critvals.rolling("adf-t", frame[0], window=WINDOW, lags="aic", method="textbook"),
        lambda: [adfuller(window[:, 0]) for window in looped],
    )
    yield speedup("the same windows with AIC, against adfuller", ours / WINDOWS, theirs / len(looped), 20)
