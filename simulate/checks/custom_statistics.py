"""The Dickey-Fuller t and KPSS as users' own statistics, against the catalog. ``make sizes`` runs this."""

import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from joblib import Parallel, delayed

import critvals

from .formulas import dickey_fuller, kpss
from .unruly_shocks import SHOCKS

SIZES, LEVELS, FAR = (30, 47, 63, 100, 173, 400), np.array([0.01, 0.05, 0.1]), np.array([1e-5, 1e-6, 1e-7])
LENGTH, SAMPLES, KINDS = 100, 2000, ("normal", "t(3)", "falls", "AR(0.5)")
ROUTES: dict[str, dict[str, Any]] = {
    "simulation": {},
    "bootstrap": {"method": "bootstrap", "reps": 199},
    "with the sieve": {"method": "bootstrap", "reps": 199, "sieve": True},
}


MINE = {
    "adf-t": critvals.define("my-df", dickey_fuller, tail="left"),
    "kpss": critvals.define("my-kpss", kpss, tail="right", null="noise"),
}


def known_law(name: str, length: int) -> critvals.Distribution:
    return critvals.distribution(name, nobs=length - (name == "adf-t"))


def _errors(name: str, source: critvals.CustomStatistic | critvals.CustomTable) -> tuple[float, str]:
    """The worst critical value in standard errors, and the findings in words."""
    pairs = [(source.distribution(nobs=length), known_law(name, length)) for length in SIZES]
    scores = [
        (law.critical_value(LEVELS) - known.critical_value(LEVELS))
        / np.hypot(law.stderr(LEVELS), known.stderr(LEVELS))
        for law, known in pairs
    ]
    rates = [known.pvalue(law.critical_value(0.05)) for law, known in pairs]
    ratios = [law.pvalue(known.critical_value(FAR)) / FAR for law, known in pairs]
    return np.abs(scores).max(), (
        f"5% test {min(rates):.3%} to {max(rates):.3%}; "
        f"out by at most {np.abs(scores).max():.1f} standard errors, "
        f"{np.sqrt(np.mean(np.square(scores))):.1f} in the mean square; "
        f"p-values from 1e-5 to 1e-7 are {np.min(ratios):.2g} to {np.max(ratios):.2g} times the true ones"
    )


def _laws(folder: Path) -> Iterator[tuple[str, float, str]]:
    for name, mine in MINE.items():
        mine.tabulate(folder / f"{name}.h5")
        yield f"{name}, simulated", *_errors(name, mine)
        yield f"{name}, tabulated", *_errors(name, critvals.load_table(folder / f"{name}.h5"))


def _rejections(name: str, kind: str) -> list[float]:
    rng = np.random.default_rng(KINDS.index(kind))
    shocks = [SHOCKS[kind](rng, (LENGTH, 1)) for _ in range(SAMPLES)]
    samples = [one.cumsum() if name == "adf-t" else one for one in shocks]
    return [
        float(np.mean([MINE[name].run_test(y, **route).pvalue <= 0.05 for y in samples]))
        for route in ROUTES.values()
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CRITVALS_CACHE"], passed = folder, True
        for label, worst, words in _laws(Path(folder)):
            passed &= worst < 4
            print(f"{'ok  ' if worst < 4 else 'FAIL'} {label}: {words}", flush=True)
        print(f"Rejections at 5% of {SAMPLES:,} samples of {LENGTH} values: {', '.join(ROUTES)}")
        cases = [(name, kind) for name in MINE for kind in KINDS]
        for case, rates in zip(
            cases, Parallel(-1)(delayed(_rejections)(*case) for case in cases), strict=True
        ):
            print(*case, *(f"{rate:.1%}" for rate in rates))
    sys.exit(not passed)


if __name__ == "__main__":
    main()
