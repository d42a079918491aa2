"""How strongly the units of a panel move together."""

import math
from typing import NamedTuple

import numpy as np

# A pair needs so many common dates, and this share of a unit's variance in them.
_LEAST_DATES, _LEAST_VARIANCE = 4, 1e-10


class Dependence(NamedTuple):
    # Pesaran's (2004) CD, which is about standard normal for independent units. NaN if no two overlap.
    cd: float
    mean_correlation: float

    @property
    def pvalue(self) -> float:
        return math.erfc(abs(self.cd) / math.sqrt(2))


def dependence_of(residuals: np.ndarray) -> Dependence:
    """From [unit, date], NaN where a unit has none. Each pair's correlation is that of its common dates."""
    present = 1.0 * ~np.isnan(residuals)
    u = np.nan_to_num(residuals / np.sqrt(np.nanmean(np.square(residuals), axis=1, keepdims=True)))
    squares, weighted, total, pairs = np.square(u), 0.0, 0.0, 0
    # A few units at a time against all before them, so that memory stays in proportion to the data.
    count = min(max(u.shape[1] // 8, 8), 128)
    for start in range(0, len(u), count):
        some, others = slice(start, start + count), slice(start + count)
        common = present[some] @ present[others].T
        dates, own, their = common.clip(1), u[some] @ present[others].T, present[some] @ u[others].T
        own_squares = squares[some] @ present[others].T - own * own / dates
        their_squares = present[some] @ squares[others].T - their * their / dates
        varies = np.minimum(own_squares, their_squares) > _LEAST_VARIANCE
        used = np.tril((common >= _LEAST_DATES) & varies, start - 1)
        products = u[some] @ u[others].T - own * their / dates
        correlations = products[used] / np.sqrt(own_squares[used] * their_squares[used])
        weighted, total = weighted + np.sqrt(common[used]) @ correlations, total + correlations.sum()
        pairs += len(correlations)
    return (
        Dependence(float(weighted / math.sqrt(pairs)), float(total / pairs))
        if pairs
        else Dependence(math.nan, math.nan)
    )
