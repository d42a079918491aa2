"""What the break and bubble tests reject where their law is not exact. ``make sizes`` runs this.

The arguments, if any, are the parts to run: limits, bootstrap, procedure.
"""

import sys
import zlib
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from scipy.signal import lfilter

import critvals
from critvals._inference.bootstrap import bootstrap_of
from critvals._statistics import find
from critvals._statistics.breaks.bai_perron import LONG_FOR_SEVERAL
from critvals._statistics.breaks.wald import LONG_FOR_ONE_BREAK

from .bootstrap_sizes import REPS
from .every_size import SIZES
from .unruly_shocks import SHOCKS

LENGTH, SAMPLES, BOOTSTRAP_SIZES = 100, 2000, (0.03, 0.075)
KINDS = "normal", "t(3)", "falls"
# The test, its series, whether they are walks, and its options.
BOOTSTRAPS: list[tuple[str, int, bool, dict[str, Any]]] = [
    ("sup-wald", 1, False, {"trend": "ct"}),
    ("bai-perron-udmax", 1, False, {}),
    ("ols-cusum", 1, False, {}),
    ("recursive-cusum", 1, False, {}),
    ("cusum-squares", 1, False, {}),
    ("gsadf", 1, True, {}),
    ("perron", 1, True, {"break_dates": [40]}),
    ("lee-strazicich", 1, True, {}),
    ("gregory-hansen-t", 2, True, {}),
    ("johansen-trace", 2, True, {"trend": "crt", "break_dates": [40]}),
]


def limits() -> bool:
    """Where the limit begins to stand in for the law of a constant and two stationary regressors."""
    passed = True
    cases: list[tuple[str, int, int, dict[str, Any]]] = [
        ("sup-wald", LONG_FOR_ONE_BREAK, 200_000, {}),
        ("ols-cusum", LONG_FOR_ONE_BREAK, 200_000, {}),
        ("bai-perron-udmax", LONG_FOR_SEVERAL, 30_000, {}),
        *(("bai-perron-f", LONG_FOR_SEVERAL, 30_000, {"count": count}) for count in (2, 5)),
    ]
    for name, rows, reps, own in cases:
        design = np.column_stack([np.ones(rows), np.random.default_rng(0).standard_normal((rows, 2))])
        value = critvals.critical_value(name, df=3, **own)
        size = critvals.distribution(name, X=design, method="simulate", reps=reps, **own).sf(value)
        notes = critvals.run_test(
            name, np.random.default_rng(1).standard_normal(rows), design[:, 1:], **own
        ).notes
        warns = any("from the limit" in note for note in notes)
        print(f"{name} {own} on {rows:,} rows: {size:.2%} of {reps:,}{', and warns' * warns}", flush=True)
        passed &= warns or bool(SIZES[0] <= size <= SIZES[1])
    return passed


def _by_law_and_bootstrap(
    name: str, series: int, walks: bool, options: dict[str, Any], kind: str
) -> list[float]:
    rng, results = np.random.default_rng(zlib.crc32(f"{name} {kind}".encode())), []
    for seed in range(SAMPLES):
        shocks = SHOCKS[kind](rng, (LENGTH, series))
        data = shocks.cumsum(axis=0) if walks else shocks
        # Dating episodes would only take time, and at so small a level nothing rejects.
        one = critvals.run_test(name, data, method="bootstrap", reps=REPS, seed=seed, level=1e-3, **options)
        results.append((one.statistic, one.pvalue))
    values, pvalues = np.array(results).T
    law = critvals.distribution(name, **one.distribution.params)
    return [float(np.mean(own <= 0.05)) for own in (law.pvalue(values), pvalues)]


def bootstrap() -> bool:
    print(f"Percent rejected, by the law/by the bootstrap\n| {LENGTH} values | {' | '.join(KINDS)} |")
    passed = True
    for case in BOOTSTRAPS:
        rates = Parallel(-1)(delayed(_by_law_and_bootstrap)(*case, kind) for kind in KINDS)
        print(f"| {case[0]} | {' | '.join(f'{100 * a:.1f}/{100 * b:.1f}' for a, b in rates)} |", flush=True)
        recipe = bootstrap_of(find(case[0]))
        assert recipe
        # A test without the wild scheme is one of the variance, so a fall is its alternative.
        nulls = rates if "wild" in recipe.schemes else rates[:-1]
        passed &= all(BOOTSTRAP_SIZES[0] <= rate <= BOOTSTRAP_SIZES[1] for _, rate in nulls)
    return passed


def procedure() -> bool:
    """How often `select_breaks` counts right, and what `sup-wald` rejects beside a lagged y."""
    rng, time, samples, passed = np.random.default_rng(0), np.arange(120), 500, True
    for count in range(3):
        mean = 2.0 * (time * (count + 1) // 120 % 2)
        found = [
            critvals.select_breaks(mean + rng.standard_normal(120), reps=20_000).count for _ in range(samples)
        ]
        print(
            f"select_breaks with {count} breaks counts right in {found.count(count) / samples:.1%}",
            flush=True,
        )
        passed &= found.count(count) > 0.9 * samples
    for root in 0.5, 0.9:
        series = lfilter([1], [1, -root], rng.standard_normal((samples, 151)))[:, 50:]
        size = np.mean(
            [critvals.run_test("sup-wald", y[1:], y[:-1], reps=2000).pvalue <= 0.05 for y in series]
        )
        print(f"sup-wald on an autoregression with root {root}: {size:.1%} of {samples:,}", flush=True)
    return passed


if __name__ == "__main__":
    parts = [
        part for part in (limits, bootstrap, procedure) if part.__name__ in sys.argv[1:] or not sys.argv[1:]
    ]
    outcomes = [part() for part in parts]
    sys.exit(0 if all(outcomes) else 1)
