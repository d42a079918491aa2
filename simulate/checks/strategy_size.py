"""How often does `adf_strategy`, at 5% a step, reject a true unit root? ``make sizes`` runs this.

The walks come from NumPy's generator and go through the plain forms, with lags by AIC.
"""

import itertools
from functools import partial

import numpy as np
from joblib import Parallel, delayed

import critvals
from critvals._inference.compute import compute
from critvals._laws import normal
from critvals._procedures.strategy import NORMAL, follow
from critvals._statistics import find

LEVEL, DRAWS = 0.05, 5_000
LENGTHS = (50, 100, 250)
# In standard deviations of a shock.
DRIFTS = (0.0, 0.25, 1.0)


def _rejects(y: np.ndarray, name: str, trend: str) -> bool:
    found = compute(find("adf-t" if name == NORMAL else name), y[:, None], {"trend": trend, "lags": "aic"})
    if name == NORMAL:
        return normal.scalar_cdf(found.statistic) <= LEVEL
    return bool(critvals.pvalue(name, found.statistic, **found.params) <= LEVEL)


def walks(length: int, drift: float, draws: int) -> np.ndarray:
    """One a row. They start from zero."""
    rng = np.random.default_rng([length, round(100 * drift)])
    return (rng.standard_normal((draws, length)) + drift).cumsum(axis=1)


def outcomes(series: np.ndarray) -> list[tuple[str, bool]]:
    """The chosen terms, and whether the unit root is rejected."""
    return [follow(partial(_rejects, y)) for y in series]


if __name__ == "__main__":
    cases = list(itertools.product(DRIFTS, LENGTHS))
    found = Parallel(-1)(delayed(outcomes)(walks(length, drift, DRAWS)) for drift, length in cases)
    print(f"adf_strategy at {LEVEL:.0%} on {DRAWS:,} walks; a standard error is up to {0.5 / DRAWS**0.5:.1%}")
    print("drift  values  rejects  unit root with n, c, ct")
    for (drift, length), own in zip(cases, found, strict=True):
        kept = [own.count((trend, False)) / DRAWS for trend in ("n", "c", "ct")]
        print(f"{drift:5g}  {length:6}  {1 - sum(kept):7.1%}  {', '.join(f'{share:.1%}' for share in kept)}")
