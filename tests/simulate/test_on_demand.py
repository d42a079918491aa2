import shutil
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import critvals
from critvals._lookup import simulated
from critvals.simulate import on_demand

REQUEST = {"nobs": 8, "lags": 1, "reps": 20_000}


@pytest.fixture
def cache(tmp_path, monkeypatch, forget):
    monkeypatch.setenv("CRITVALS_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def value(**changes):
    return critvals.critical_value("adf-t", **(REQUEST | changes))


def test_a_cached_law_gives_the_same_numbers_without_simulating(cache, forget, monkeypatch):
    first = value()
    forget()
    monkeypatch.delattr(on_demand, "simulate")
    assert value() == first


def test_each_request_has_its_own_entry(cache):
    values = {value(), value(seed=1), value(reps=30_000), value(lags=2), value(trend="ct")}
    assert len(values) == len(list(cache.iterdir())) == 5


def test_a_damaged_entry_is_replaced(cache, forget):
    first = value()
    (entry,) = cache.iterdir()
    intact = entry.read_bytes()
    entry.write_bytes(intact[:1000])
    forget()
    assert value() == first
    assert entry.read_bytes() == intact


def test_an_entry_under_another_name_is_not_believed(cache, forget):
    value(nobs=9)
    (other,) = cache.iterdir()
    first = value()
    (entry,) = set(cache.iterdir()) - {other}
    other.replace(entry)
    forget()
    assert value() == first


def test_an_unwritable_cache_only_costs_time(cache, forget):
    first = value()
    forget()
    shutil.rmtree(cache)
    cache.write_text("a file where the folder should be")
    assert value() == first
    assert cache.read_text().startswith("a file")


def test_two_processes_fill_the_cache_at_once(cache, python):
    code = f"import critvals; print(critvals.critical_value('adf-t', **{REQUEST}))"
    with ThreadPoolExecutor(2) as pool:
        printed = list(pool.map(python, [code, code]))
    assert len(list(cache.iterdir())) == 1
    assert printed == [str(value())] * 2


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("adf-t", {"trend": "ct"}),
        ("adf-rho", {"nobs": 41, "lags": 9}),
        ("adf-phi1", {"nobs": 57}),
        ("engle-granger-rho", {"dim": 3}),
        ("engle-granger-t", {"dim": 3, "trend": "ct", "nobs": 57, "lags": 4}),
    ],
)
def test_simulation_agrees_with_the_table(name, params):
    table = critvals.distribution(name, method="table", **params)
    fresh = critvals.distribution(name, method="simulate", reps=200_000, **params)
    p = np.array([0.01, 0.05, 0.5, 0.95, 0.99])
    variance_factor = 1 if "nobs" in params else 2.2
    assert (np.abs(table.cdf(fresh.ppf(p)) - p) < 4 * np.sqrt(variance_factor * p * (1 - p) / 200_000)).all()


def test_standard_errors_match_the_scatter_over_seeds():
    laws = [
        critvals.distribution("adf-t", nobs=15, method="simulate", reps=20_000, seed=seed)
        for seed in range(100)
    ]
    scatter = np.std([law.critical_value(0.05) for law in laws], ddof=1)
    claimed = np.sqrt(np.mean([law.stderr(0.05) ** 2 for law in laws]))
    assert scatter / claimed == pytest.approx(1, abs=3.5 / np.sqrt(2 * 99))


def test_the_fewest_replications_and_degrees_of_freedom_still_give_a_law():
    law = critvals.distribution("adf-t", nobs=3, reps=1000)
    assert law.pvalue(law.critical_value(0.05)) == pytest.approx(0.05)
    assert law.extrapolated(law.critical_value(0.001))


def test_long_work_is_announced(cache, monkeypatch, capsys):
    monkeypatch.setattr("critvals.simulate.engine.limits._ANNOUNCE_SECONDS", 0)
    value()
    assert "will take about" in capsys.readouterr().err


@pytest.mark.parametrize("writable", [True, False])
def test_threads_that_ask_for_one_law_share_its_simulation(cache, monkeypatch, writable):
    if not writable:
        cache.write_text("a file where the folder should be")
    calls, simulate, arrived = [], on_demand.simulate, threading.Semaphore(0)

    class Counted(simulated._Work):
        def __init__(self):
            super().__init__()
            arrived.release()

    def when_all_have_asked(*request):
        assert all(arrived.acquire(timeout=60) for _ in range(12))
        calls.append(request)
        return simulate(*request)

    monkeypatch.setattr(simulated, "_Work", Counted)
    monkeypatch.setattr(on_demand, "simulate", when_all_have_asked)
    with ThreadPoolExecutor(12) as pool:
        values = set(pool.map(lambda _: value(), range(12)))
    assert (len(calls), len(values)) == (1, 1)


@pytest.mark.skipif(sys.platform == "win32", reason="there os.kill cannot send Ctrl-C")
def test_an_interrupt_stops_the_workers(python):
    # Left alone, they would draw for most of an hour.
    code = """
import os, signal, threading, critvals
from critvals.simulate.engine import runner

compute, started, ended = runner.Job.compute, [], threading.Semaphore(0)
def watched(job, chunk):
    started.append(chunk)
    if chunk == 0:
        os.kill(os.getpid(), signal.SIGINT)
    try:
        return compute(job, chunk)
    finally:
        ended.release()
runner.Job.compute = watched
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    critvals.distribution("adf-t", nobs=1000, reps=10**10, method="simulate")
except KeyboardInterrupt:
    print(all(ended.acquire(timeout=20) for _ in list(started)))
"""
    assert python(code) == "True"


def test_without_the_compiler_a_simulation_is_refused_and_the_rest_works(python, cache, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    code = """
import critvals, numpy as np
noise = np.random.default_rng(0).standard_normal((40, 500))
print(critvals.screen("adf-t", noise, method="textbook")["pvalue"].count())
try:
    critvals.pvalue("adf-t", -3, nobs=10)
except ValueError as error:
    print(error)
"""
    count, error = python(code).splitlines()
    assert (count, "unset NUMBA_DISABLE_JIT" in error) == ("500", True)
