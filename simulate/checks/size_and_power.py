"""Do the tests with a standard limit, and those with estimated ARMA terms, hold their size and have power?

``make sizes`` runs this. Each case draws samples under its null and under one alternative.
"""

import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed
from scipy.signal import lfilter

import critvals
from critvals._inference.compute import compute
from critvals._statistics import find

from .size_on_data import allowance

# A test that rejects this often is clearly not just holding its size.
LEAST_POWER = 0.25


class Case(NamedTuple):
    name: str
    options: dict[str, Any]
    # From shocks [row, 3], and whether the null is false, to the data.
    sample: Callable[[np.ndarray, bool], np.ndarray]
    rows: int = 400
    draws: int = 4000


def _causal(shocks: np.ndarray, false: bool) -> np.ndarray:
    """Three walks, of which the last is a control; the second may move the first."""
    steps = shocks.copy()
    steps[1:, 0] += 0.2 * false * shocks[:-1, 1] + 0.3 * shocks[:-1, 2]
    return steps.cumsum(axis=0)


def _cointegrated(shocks: np.ndarray, false: bool) -> np.ndarray:
    walks = shocks[:, 1:].cumsum(axis=0)
    return np.column_stack([(1 + 0.1 * false) * walks[:, 0] + lfilter([1], [1, -0.5], shocks[:, 0]), walks])


def _one_root(shocks: np.ndarray, false: bool) -> np.ndarray:
    return 50 + lfilter([1], [1, -(0.2 if false else 1)], shocks[:, 0])


def _two_roots(shocks: np.ndarray, false: bool) -> np.ndarray:
    return lfilter([1], [1, -(0.9 if false else 1)], shocks[:, 0]).cumsum()


def _around_a_mean(shocks: np.ndarray, false: bool) -> np.ndarray:
    return lfilter([1], [1, -0.5], shocks[:, 0] + 0.15 * false * shocks[:, 1].cumsum())


CASES = [
    Case("toda-yamamoto", {"lags": 2, "controls": 1}, _causal),
    Case("bauer-maynard", {"lags": 2, "controls": 1}, _causal),
    Case("johansen-restriction", {"H": [[1], [-1], [0]], "trend": "n"}, _cointegrated),
    Case("kahn-ogaki", {"lags": 4}, _one_root),
    Case("dickey-pantula", {"max_order": 2}, _two_roots),
    *(
        Case(name, {"ar_order": 1}, _around_a_mean, rows=200, draws=1000)
        for name in ("saikkonen-luukkonen", "gallego-mazas", "leybourne-mccabe", "tanaka")
    ),
]


def rejection_rate(case: Case, false: bool, draws: int) -> float:
    rng = np.random.default_rng([[one.name for one in CASES].index(case.name), false])
    statistic, rejections = find(case.name), 0
    for _ in range(draws):
        data = case.sample(rng.standard_normal((case.rows, 3)), false).reshape(case.rows, -1)
        if statistic.same_law_as:
            rejections += critvals.run_test(case.name, data, **case.options).steps[0].pvalue <= 0.05
        else:
            # A p-value alone is much quicker than a result with its critical values.
            value, params, *_ = compute(statistic, data, case.options)
            rejections += critvals.pvalue(case.name, value, **params) <= 0.05
    return rejections / draws


def _verdict(case: Case) -> tuple[bool, str]:
    size, power = rejection_rate(case, False, case.draws), rejection_rate(case, True, case.draws // 5)
    ok = abs(size - 0.05) <= allowance(case.draws) and power >= LEAST_POWER
    return (
        ok,
        f"size {size:.2%} (5 ± {allowance(case.draws):.2%}), power {power:.0%}  {case.name} {case.options}",
    )


if __name__ == "__main__":
    verdicts = Parallel(-1)(delayed(_verdict)(case) for case in CASES)
    for ok, text in verdicts:
        print("ok  " if ok else "FAIL", text)
    sys.exit(not all(ok for ok, _ in verdicts))
