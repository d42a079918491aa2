"""Size and power of each family's wild bootstrap, beside its table's. ``make sizes`` runs this.

The arguments, if any, are the labels of the families to run.
"""

import sys
import zlib
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed
from scipy.signal import lfilter

import critvals

from .every_size import rejections
from .unruly_shocks import SHOCKS

# With 199 draws a 5% test is as exact as with any other number; it only has a little less power.
REPS = 199
SAMPLES = {250: 4000, 100: 2000}
# The rejections of a true null that are allowed at 250 values. AR(0.8) is a target for KPSS alone.
SIZES = dict.fromkeys(SHOCKS, (0.035, 0.07)) | {"MA(-0.5)": (0, 0.085)}
# The alternative: so close a root for the first series, or for KPSS a walk.
ROOT = 0.9
POWER = "power"


class Family(NamedTuple):
    label: str
    name: str
    options: dict[str, Any]
    series: int = 1
    # For a test without a lag rule: its options for a moving average, which needs more lags.
    longer: dict[str, Any] | None = None
    # So many of the last series are stationary, with root 0.5.
    stationary: int = 0
    drift: float = 0

    def sample(self, shocks: np.ndarray, false: bool) -> np.ndarray:
        if self.name == "kpss":
            return shocks.cumsum(axis=0) if false else shocks
        roots = [ROOT if false else 1, *[1] * (self.series - self.stationary - 1), *[0.5] * self.stationary]
        gap = [0] * (self.options.get("period", 1) - 1)
        columns = (lfilter([1], [1, *gap, -root], own) for root, own in zip(roots, shocks.T, strict=True))
        return np.column_stack(list(columns)) + self.drift * np.arange(len(shocks))[:, None]


_AIC, _SEASONAL = {"lags": "aic"}, {"period": 4, "dummies": True, "lags": "aic"}
FAMILIES = [
    Family("adf", "adf-t", _AIC),
    Family("pp", "pp-t", {"lags": "auto"}),
    Family("gls", "dfgls", _AIC),
    Family("breaks", "zivot-andrews", _AIC),
    Family("hegy-zero", "hegy-t-zero", _SEASONAL),
    Family("hegy-seasonal", "hegy-f-seasonal", _SEASONAL),
    Family("engle-granger", "engle-granger-t", _AIC, 2),
    Family("phillips-ouliaris", "phillips-ouliaris-zt", {"lags": 4}, 2),
    Family("johansen", "johansen-trace", {"trend": "rc", "lags": 1}, 4, {"lags": 4}),
    Family("johansen-1", "johansen-trace", {"trend": "rc", "lags": 1, "rank": 1}, 4, {"lags": 4}, 1),
    Family("johansen-c", "johansen-trace", {"lags": 1}, 2, {"lags": 4}),
    Family("johansen-drift", "johansen-trace", {"lags": 1}, 2, {"lags": 4}, drift=0.5),
    Family("saikkonen-lutkepohl", "saikkonen-lutkepohl", {"lags": 1}, 3, {"lags": 4}),
    Family("ardl-f", "ardl-f", {"order": 2}, 3, {"order": 5}),
    Family("ardl-f-mixed", "ardl-f", {"order": 2}, 3, {"order": 5}, 1),
    Family("ardl-t", "ardl-t", {"order": 2}, 3, {"order": 5}),
    Family("kpss", "kpss", {}),
    Family("kpss-auto", "kpss", {"lags": "auto"}),
]


class Rates(NamedTuple):
    table: float
    bootstrap: float
    # A sample that the bootstrap refuses counts in neither rate.
    refused: int


def measure(family: Family, kind: str, length: int, samples: int) -> Rates:
    """`kind` names the shocks of a true null, or is POWER."""
    rng = np.random.default_rng(zlib.crc32(f"{family.label} {kind} {length}".encode()))
    options, pvalues = family.options | ((kind.startswith("MA") and family.longer) or {}), []
    by_law = defaultdict(list)
    for seed in range(samples):
        data = family.sample(SHOCKS.get(kind, SHOCKS["normal"])(rng, (length, family.series)), kind == POWER)
        try:
            result = critvals.run_test(family.name, data, **options, method="bootstrap", reps=REPS, seed=seed)
        except ValueError as error:
            if "explosive" in str(error):
                continue
            raise
        pvalues.append(result.pvalue)
        by_law[tuple(result.distribution.params.items())].append(result.statistic)
    laws = (critvals.distribution(family.name, **dict(params)) for params in by_law)
    by_table = sum(map(rejections, laws, map(np.array, by_law.values())))
    by_bootstrap = sum(p <= 0.05 for p in pvalues)
    return Rates(by_table / len(pvalues), by_bootstrap / len(pvalues), samples - len(pvalues))


def misses(family: Family, kind: str, length: int, rates: Rates) -> bool:
    if length < max(SAMPLES) or kind == POWER or (kind == "AR(0.8)" and family.name != "kpss"):
        return False
    return not SIZES[kind][0] <= rates.bootstrap <= SIZES[kind][1]


def main(labels: list[str]) -> bool:
    kinds, missed = [*SHOCKS, POWER], False
    print("Percent rejected at 5%, by the table / by the bootstrap. A star marks a missed target.")
    for length, samples in SAMPLES.items():
        print(f"\n| {length} values, {samples:,} samples | {' | '.join(kinds)} |")
        for family in (one for one in FAMILIES if one.label in labels or not labels):
            cells = []
            found = Parallel(-1)(delayed(measure)(family, kind, length, samples) for kind in kinds)
            for kind, rates in zip(kinds, found, strict=True):
                miss = misses(family, kind, length, rates)
                refused = f" ({rates.refused} refused)" * (rates.refused > 0)
                cells.append(f"{100 * rates.table:.1f} / {100 * rates.bootstrap:.1f}{'*' * miss}{refused}")
                missed |= miss
            print(f"| {family.label} | {' | '.join(cells)} |", flush=True)
    return missed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
