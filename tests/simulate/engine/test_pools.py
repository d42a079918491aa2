"""A caller's joblib backend changes no number, and neither does a call from inside its workers."""

import multiprocessing
import os
import tempfile
import warnings

import joblib
import numpy as np
import pytest

import critvals
from critvals._distribution import queries
from critvals.simulate.custom import workers

WALK = np.random.default_rng(0).standard_normal(40).cumsum()
SCRATCH = {}


def unsafe_in_threads(y):
    SCRATCH["sums"] = y.cumsum(axis=1)
    np.sort(y)
    return np.abs(SCRATCH["sums"]).max(axis=1)


def numbers():
    """Simulate a law, a far tail, a bootstrap and a user's statistic, with nothing cached."""
    queries._remembered.cache_clear()
    with (
        tempfile.TemporaryDirectory() as cache,
        pytest.MonkeyPatch.context() as patch,
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("error", UserWarning)
        patch.setenv("CRITVALS_CACHE", cache)
        for least in "_LEAST_TO_START", "_LEAST_TO_SEND":
            patch.setattr(workers, least, 0)
        law = critvals.distribution("adf-t", nobs=9, reps=2000)
        mine = critvals.define("mine", unsafe_in_threads, tail="right", null="noise")
        found = [
            law.critical_value(),
            critvals.distribution("adf-t", nobs=21).tail_probability(-7.5),
            critvals.run_test("adf-t", WALK, method="bootstrap", reps=999).critical_values,
            mine.distribution(nobs=20, reps=10_000).critical_value(),
        ]
        assert len(os.listdir(cache)) >= 3
        return found


@pytest.fixture(scope="module")
def expected():
    return numbers()


@pytest.mark.parametrize("backend", ["multiprocessing", "threading", "sequential", "loky"])
def test_under_a_backend(backend, expected, forget):
    with joblib.parallel_config(backend=backend):
        assert numbers() == expected


@pytest.mark.parametrize("backend", ["multiprocessing", "threading", "loky"])
def test_inside_a_worker(backend, expected, forget):
    assert joblib.Parallel(2, backend)([joblib.delayed(numbers)()]) == [expected]


def test_inside_a_daemon(expected):
    with multiprocessing.Pool(1) as pool:
        assert pool.apply(numbers) == expected
