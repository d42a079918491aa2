"""A user's own statistic: the Dickey-Fuller t in NumPy, on 100 values."""

import itertools
import os
import time
from collections.abc import Iterator
from unittest import mock

import numpy as np
from scipy.stats import monte_carlo_test

import critvals
from sizes.formulas import dickey_fuller

from .measure import Figure, best_seconds, seconds_and_megabytes, speedup

NOBS, REPS = 100, 1_000_000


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

    def scipy() -> None:
        # In batches of the same size, which is its fastest.
        monte_carlo_test(
            batch[0],
            lambda size: rng.standard_normal(size).cumsum(axis=-1),
            lambda y, axis: dickey_fuller(y),
            n_resamples=REPS,
            batch=len(batch),
            alternative="less",
        )

    engine(1000)
    yield _overhead()
    (first,) = best_seconds(lambda: engine(3 * REPS), rounds=1)
    ours, theirs = best_seconds(engine, scipy)
    yield speedup("a draw on all cores, against scipy.stats.monte_carlo_test", ours / REPS, theirs / REPS, 2)
    # Starting the workers takes a fixed time, so this ratio depends on the number of draws and has no target.
    yield speedup("the same for 3 million, with the workers' start", first / 3 / REPS, theirs / REPS, 0)
    growth = _megabytes(50 * REPS) / _megabytes(2 * REPS)
    yield Figure("peak memory of 50 million draws over that of 2 million", growth, "×", most=1.1)
