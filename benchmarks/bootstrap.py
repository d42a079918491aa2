"""The peer is a loop over arch: R's bootUR is in neither Debian nor conda-forge."""

import tracemalloc
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from arch.unitroot import ADF
from scipy.signal import lfilter

import critvals
from critvals._statistics import find
from critvals.simulate.engine.cells import Cell
from critvals.simulate.engine.draws import draw, prepare
from critvals.simulate.engine.lanes import LANES
from critvals.simulate.engine.resampling import Resampled
from critvals.simulate.engine.shocks import NORMAL, Source
from sizes.internals import fitted

from .measure import Figure, best_seconds, speedup

# Autocorrelated, so that every model has dynamics to rebuild.
WALKS = lfilter([1], [1, -0.5], np.random.default_rng(0).standard_normal((250, 4)), axis=0).cumsum(axis=0)
GROUPS = 640
CASES: list[tuple[str, int, dict[str, Any]]] = [
    ("adf-t", 1, {"lags": 0}),
    ("adf-t", 1, {"lags": 12}),
    ("adf-t", 1, {"lags": "aic"}),
    ("pp-t", 1, {"lags": "auto"}),
    ("dfgls", 1, {"lags": "maic"}),
    ("zivot-andrews", 1, {"lags": "aic"}),
    ("hegy-f-all", 1, {"period": 4, "lags": "aic"}),
    ("engle-granger-t", 2, {"lags": "aic"}),
    ("phillips-ouliaris-zt", 3, {"lags": 4}),
    ("johansen-trace", 4, {"lags": 1}),
    ("johansen-trace", 4, {"lags": 1, "rank": 2}),
    ("saikkonen-lutkepohl", 4, {"lags": 1, "rank": 1}),
    ("ardl-f", 3, {"order": 2}),
    ("kpss", 1, {"lags": 4}),
    ("kpss", 1, {"lags": "auto"}),
]


def _against_normal_draws(name: str, series: int, options: dict[str, Any]) -> Figure:
    """The normal draws are of as many series, at rank 0."""
    statistic, data = find(name), WALKS[:, :series]
    fit = fitted(statistic, data, options)
    model, own = fit.test.null_model(fit), Cell(statistic, fit.test.kernel(fit) or {})
    usual = Cell(statistic, {key: value for key, value in own.params.items() if key != "rank"})

    def drawn(kernel: Any, source: Source) -> None:
        for _ in draw(kernel, [0], GROUPS, source):
            pass

    sources = (usual, NORMAL), (own, Resampled(model, "wild")), (own, Resampled(model, "iid"))
    normal, wild, iid = best_seconds(*(partial(drawn, prepare([cell]), source) for cell, source in sources))
    note = f"wild {wild / normal:.2f}×, iid {iid / normal:.2f}× of {normal / GROUPS / LANES * 1e6:.2g} µs"
    label = " ".join([name, *(f"{key}={value}" for key, value in options.items())])
    return Figure(f"{label}, against a normal draw", max(wild, iid) / normal, "×", most=2, note=note)


def _loop_over_arch(y: np.ndarray, reps: int) -> list[float]:
    rng, lags, changes = np.random.default_rng(0), ADF(y).lags, np.diff(y) - np.diff(y).mean()
    lagged = np.column_stack([changes[lags - lag : -lag] for lag in range(1, lags + 1)])
    slopes = np.linalg.lstsq(lagged, changes[lags:])[0]
    shocks = (changes[lags:] - lagged @ slopes) * rng.choice([-1, 1], (reps, len(lagged)))
    return [ADF(lfilter([1], [1, *-slopes], row).cumsum()).stat for row in shocks]


def _peak_bytes(reps: int) -> int:
    tracemalloc.start()
    critvals.run_test("adf-t", WALKS[:, 0], lags="aic", method="bootstrap", reps=reps)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def figures() -> Iterator[Figure]:
    yield from (_against_normal_draws(*case) for case in CASES)

    adf = partial(critvals.run_test, "adf-t", WALKS[:, 0], lags="aic", method="bootstrap")
    # So few draws stay on one core.
    one_core, theirs = best_seconds(partial(adf, reps=4999), partial(_loop_over_arch, WALKS[:, 0], 100))
    yield speedup("ADF with AIC, a draw against a loop over arch", one_core / 4999, theirs / 100, 50)
    rank = partial(critvals.select_rank, "johansen-trace", WALKS, trend="rc", lags=1, method="bootstrap")
    whole, ranks, printed = best_seconds(adf, rank, lambda: repr(rank()))
    yield Figure("run_test, ADF with AIC, 9,999 draws", whole, "s", most=0.1)
    yield Figure("select_rank, four series, 9,999 draws", ranks, "s", most=1)
    yield Figure("the same with its report", printed, "s", most=1)
    (short,) = best_seconds(partial(adf, reps=399), calls=50)
    yield Figure("run_test, ADF with AIC, 399 draws", 1e3 * short, "ms", most=5)
    # The statistics are held as drawn, and in order.
    each = (_peak_bytes(4_000_000) - _peak_bytes(2_000_000)) / 2_000_000
    yield Figure("peak memory for each further draw, in doubles", each / 8, "", most=2.5)
