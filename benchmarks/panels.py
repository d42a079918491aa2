import tempfile
import tracemalloc
from collections.abc import Iterator

import numpy as np

import critvals

from .measure import Figure, on_demand, python

_WALKS = "walks = np.random.default_rng(0).standard_normal(({values}, {units})).cumsum(axis=0)"
_RAGGED = "walks[np.arange(200)[:, None] < np.arange(200) % 150] = np.nan"


def _first_call(name: str, units: int, values: int, options: str, setup: str = "") -> list[float]:
    """The time of a report in a fresh process, imports aside; and whether it loaded the simulator."""
    return python(
        f"import sys, time, critvals, numpy as np\n{_WALKS.format(values=values, units=units)}\n{setup}\n"
        "start = time.perf_counter()\n"
        f"repr(critvals.run_test({name!r}, walks, {options}, method='textbook'))\n"
        "print(time.perf_counter() - start, int('numba' in sys.modules))"
    )


def _peak_over_data(name: str, units: int, values: int) -> float:
    walks = np.random.default_rng(0).standard_normal((values, units)).cumsum(axis=0)
    # Imports, tables and simulations are paid for once.
    critvals.run_test(name, walks, lags=0, method="textbook")
    tracemalloc.start()
    critvals.run_test(name, walks, lags=0, method="textbook")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / walks.nbytes


def _first_table(cache: str) -> list[float]:
    """The time of the table in a fresh process with an empty cache, and then that of a second one."""
    return python(
        "import time, critvals, numpy as np\n"
        "walks = np.random.default_rng(0).standard_normal((40, 50, 3)).cumsum(axis=0)\n"
        "for _ in range(2):\n"
        "    start = time.perf_counter()\n"
        "    repr(critvals.panel_cointegration_table(walks))\n"
        "    print(time.perf_counter() - start)",
        CRITVALS_CACHE=cache,
    )


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        first, second = min(_first_table(f"{folder}/{run}") for run in range(3))
    yield Figure(
        "the table of cointegration on 50 × 40 × 3", first, "s", most=10, note=f"then {second:.1f} s"
    )
    for name in "ips-tbar", "fisher-adf":
        for case, options, setup in (
            ("one lag", "lags=1", ""),
            ("AIC", "lags='aic'", ""),
            ("AIC, 150 lengths", "lags='aic'", _RAGGED),
        ):
            seconds, simulated = min(_first_call(name, 200, 200, options, setup) for _ in range(3))
            assert not simulated
            yield Figure(f"{name} on 200 × 200, {case}", seconds, "s", most=1)
    for lags in "1", "'aic'":
        arguments = f"'cips', units=30, nobs=50, lags={lags}, method='simulate'"
        yield on_demand(f"cips on demand, 30 × 50, lags={lags}", arguments, 5)

    names = "ips-tbar", "fisher-adf", "hadri", "cips", "levin-lin-chu"
    for name in names:
        yield Figure(f"{name} on 1,000 × 1,000, one lag", _first_call(name, 1000, 1000, "lags=1")[0], "s")
    for name in names:
        small, large = (_peak_over_data(name, units, 200) for units in (200, 800))
        label = f"{name}: memory over the data, 800 against 200 units"
        yield Figure(label, large / small, "×", most=1.1, note=f"{large:.1f} times the data")
