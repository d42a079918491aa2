import multiprocessing
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from arch.unitroot.critical_values.simulation.adf_simulation import adf_simulation

from critvals.simulate.engine.cells import Cell, Experiment
from critvals.simulate.engine.draws import draw, prepare
from critvals.simulate.engine.lanes import LANES
from critvals.simulate.engine.runner import Job, run
from critvals.simulate.engine.shocks import FRESH_SIGNS, NORMAL, Source

from .measure import Figure, best_seconds, seconds_and_megabytes, speedup

_LARGEST_CHUNKS = """
from critvals.simulate.designs import FAMILIES, design_of
from critvals.simulate.engine.runner import Job, run
from dataclasses import replace
experiments = [one for family in FAMILIES for one in design_of(family).experiments]
largest = max(experiments, key=lambda one: len(one.cells))
"""


def simulate(cell: Cell, reps: int, workers: int = 1, source: Source = NORMAL) -> None:
    """Draw and count, as a table build does."""
    list(run([Job.histogram(Experiment((cell,), reps), 0, source)], "benchmark", workers=workers))


def variance_ratio(cell: Cell, reps: int) -> float:
    """The variance of the 5% value from fresh signs, over that from as many independent draws.

    A quantile varies as the count of draws beyond it does. Each lane's runs of shared magnitudes are
    independent of each other, so their counts give that variance.
    """
    kernel, runs = prepare([cell]), reps // (LANES * FRESH_SIGNS.uses)
    blocks = draw(kernel, [0], runs * FRESH_SIGNS.uses, FRESH_SIGNS)
    values = np.concatenate([block[:, kernel.rows[0]].copy() for block in blocks])
    below = values < np.quantile(values, 0.05 if cell.statistic.tail == "left" else 0.95)
    counts = below.reshape(runs, FRESH_SIGNS.uses, LANES).sum(axis=1)
    return float(counts.var() / (FRESH_SIGNS.uses * below.var()))


def at_equal_precision(
    label: str, cell: Cell, reps: int, peers: dict[str, Callable[[], object]], draws: int, least: float
) -> Iterator[Figure]:
    """Both sources against peers that make so many `draws` a call. The target is for the better source."""
    ratio = variance_ratio(cell, reps)
    normal, signs, *theirs = best_seconds(
        lambda: simulate(cell, reps), lambda: simulate(cell, reps, source=FRESH_SIGNS), *peers.values()
    )
    ours = {"normals": normal / reps, "fresh signs": max(ratio, 1) * signs / reps}
    yield Figure(f"{label}: variance that fresh signs are charged", ratio, "×")
    for peer, seconds in zip(peers, theirs, strict=True):
        for source, cost in ours.items():
            target = least if cost == min(ours.values()) else 0
            yield speedup(f"{label}, {source}, against {peer}", cost, seconds / draws, target)


def _two_workers(cell: Cell, reps: int) -> Iterator[Figure]:
    """Cores that share a cache or a clock give less than twice the speed, whatever the program."""
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn) as first, ProcessPoolExecutor(1, spawn) as second:

        def separately() -> None:
            for half in [process.submit(simulate, cell, reps // 2) for process in (first, second)]:
                half.result()

        # The first round starts both kinds of process.
        one, two, apart = best_seconds(
            lambda: simulate(cell, reps), lambda: simulate(cell, reps, workers=2), separately, rounds=4
        )
    note = f"{one / two:.2f}× and {one / apart:.2f}× the speed of one"
    yield Figure("two workers against two separate processes", 100 * apart / two, "%", 90, note=note)


def _first_calls() -> Iterator[Figure]:
    """With nothing compiled and no law cached. Few draws leave the compilation as nearly all of the time."""
    setup = "import critvals, numpy as np; y = np.random.default_rng(0).standard_normal(100).cumsum()"
    law = "critvals.distribution({}, nobs=100, method='simulate', reps=2000)".format
    for label, call in {
        "ADF": law("'adf-t'"),
        "ADF with AIC": law("'adf-t', lags='aic', max_lags=4"),
        "Johansen": law("'johansen-trace', dim=3, lags=1"),
        "HEGY": law("'hegy-t-zero', period=4"),
        "bootstrap ADF, AIC": "critvals.run_test('adf-t', y, lags='aic', method='bootstrap', reps=199)",
    }.items():
        with tempfile.TemporaryDirectory() as cache:
            seconds, _ = seconds_and_megabytes(setup, call, CRITVALS_CACHE=cache, NUMBA_CACHE_DIR=cache)
        yield Figure(f"the first simulation on a machine: {label}", seconds, "s", most=15)


def figures() -> Iterator[Figure]:
    cell, reps, draws = Cell.of("adf-t", nobs=500), 1_000_000, 20_000
    rng = np.random.default_rng(0)
    # arch's script draws blocks of about 100 MB. Blocks that fit the cache suit it better, so both count.
    peers = {
        "arch by 20,000": lambda: adf_simulation(501, "c", draws, rng),
        "arch by 100": lambda: [adf_simulation(501, "c", 100, rng) for _ in range(draws // 100)],
    }
    yield from at_equal_precision("adf-t, 500 rows", cell, reps, peers, draws, 60)
    yield from _two_workers(cell, 10 * reps)
    yield from _first_calls()

    for label, most in ("the first time on a machine", 30), ("once compiled", 2):
        with tempfile.TemporaryDirectory() as cache:
            where = {"CRITVALS_CACHE": cache} | ({"NUMBA_CACHE_DIR": cache} if most == 30 else {})
            work = "import critvals; critvals.distribution('adf-t', nobs=100, method='simulate')"
            yield Figure(
                f"ADF on demand, 100 rows, imports included, {label}",
                seconds_and_megabytes("", work, **where)[0],
                "s",
                most=most,
            )

    for reps in 20_000, 400_000:
        work = f"list(run([Job.histogram(replace(largest, reps={reps}), 0)], 'benchmark', workers=1))"
        yield Figure(
            f"memory of the widest experiment, {reps:,} draws",
            seconds_and_megabytes(_LARGEST_CHUNKS, work)[1],
            "MB",
            most=1000,
        )
