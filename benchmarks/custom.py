"""A user's own statistic: the Dickey-Fuller t in NumPy, on 100 values."""

import itertools
import os
import time
from collections.abc import Iterator
from unittest import mock

import numpy as np
from scipy.stats import monte_carlo_test

import critvals

from .measure import Figure, best_seconds, seconds_and_megabytes, speedup

NOBS, REPS = 100, 1_000_000


def dickey_fuller(y: np.ndarray, axis: int = -1) -> np.ndarray:
    """SciPy passes the axis, which is always the last."""
    level = y[..., :-1] - y[..., :-1].mean(axis, keepdims=True)
    change = np.diff(y)
    change = change - change.mean(axis, keepdims=True)
    squares = (level**2).sum(axis)
    slope = (level * change).sum(axis) / squares
    variance = ((change - slope[..., None] * level) ** 2).sum(axis) / (y.shape[-1] - 3)
    return slope / np.sqrt(variance / squares)


def _overhead() -> Figure:
    """The function is timed within the run, so that a busy spell slows both alike."""
    spells: list[float] = []

    def timed(y: np.ndarray) -> np.ndarray:
        start, values = time.perf_counter(), dickey_fuller(y)
        spells.append(time.perf_counter() - start)
        return values

    mine, rounds = critvals.define("timed", timed, tail="left"), 5
    with mock.patch.dict(os.environ, LOKY_MAX_CPU_COUNT="1"):
        start = time.perf_counter()
        for seed in range(100, 100 + rounds):
            mine.distribution(nobs=NOBS, reps=REPS, seed=seed)
        whole, own = (time.perf_counter() - start) / rounds, sum(spells) / rounds
    label = "a million draws on one core, beyond the function's own time"
    return Figure(label, 100 * (whole / own - 1), "%", most=30, note=f"{whole:.2f} s against {own:.2f} s")


def _megabytes(reps: int) -> float:
    setup = "import critvals; mine = critvals.define('mean', lambda y: y.mean(axis=1), tail='left')"
    return seconds_and_megabytes(setup, f"mine.distribution(nobs=20, reps={reps})", LOKY_MAX_CPU_COUNT="1")[1]


def figures() -> Iterator[Figure]:
    mine, seeds, rng = (
        critvals.define("mine", dickey_fuller, tail="left"),
        itertools.count(),
        np.random.default_rng(0),
    )
    batch = rng.standard_normal((mine._recipe.batch(NOBS), NOBS)).cumsum(axis=1)

    def engine(reps: int = REPS) -> None:
        # A new seed each time, or the cache would answer.
        mine.distribution(nobs=NOBS, reps=reps, seed=next(seeds))

    def scipy(reps: int = REPS) -> None:
        # In batches of the same size, which is its fastest.
        options = {"vectorized": True, "n_resamples": reps, "batch": len(batch), "alternative": "less"}
        monte_carlo_test(
            batch[0], lambda size: rng.standard_normal(size).cumsum(axis=-1), dickey_fuller, **options
        )

    engine(1000)
    yield _overhead()
    ours, theirs = best_seconds(engine, scipy)
    yield speedup("a draw of a million, against scipy.stats.monte_carlo_test", ours / REPS, theirs / REPS, 2)
    # The first round starts the processes.
    ours, theirs = best_seconds(lambda: engine(5 * REPS), lambda: scipy(5 * REPS), rounds=3)
    yield speedup("the same for five million", ours / 5 / REPS, theirs / 5 / REPS, 2)
    yield Figure(
        "peak memory of 50 million draws over that of 2 million",
        _megabytes(5 * 10**7) / _megabytes(2 * REPS),
        "×",
        most=1.1,
    )
