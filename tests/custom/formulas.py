"""Statistics as a user would write them, and a check of their laws."""

import numpy as np

from sizes.formulas import dickey_fuller, kpss

__all__ = ["LEVELS", "assert_follows", "dickey_fuller", "kpss", "student"]

LEVELS = np.array([0.001, 0.01, 0.05, 0.1, 0.5, 0.9, 0.95, 0.99])


def student(y):
    return y.mean(axis=1) / y.std(axis=1, ddof=1) * np.sqrt(y.shape[1])


def assert_follows(law, cdf, reps):
    assert np.all(np.abs(cdf(law.ppf(LEVELS)) - LEVELS) < 4 * np.sqrt(LEVELS * (1 - LEVELS) / reps))
