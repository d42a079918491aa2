"""Response surfaces: each quantile of a statistic as a function of nobs and lags."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from ._laws.folded import law_through
from ._laws.scales import SCALES, Scale
from ._laws.simulated import Quantiles, SimulatedLaw
from ._numerics.lag_choice import long_series_lags
from ._spec.identity import spelled

# A surface runs over these parameters. The others pick the surface, and are its "case".
AXES = ("nobs", "lags")
_AXES_WITH_RULE = ("nobs", "max_lags")
ANY_LAGS = -1
# Those of a coarse surface: about evenly spaced as probits, with the usual levels of a test among them.
_HALF = np.array([1, 2, 5, 10, 20, 40, 70, 100, 150, 250, 350, 500, 700, 1000, 1400, 1900, 2500, 3200, 4000])
COARSE_LEVELS = np.concatenate([_HALF, [5000], 10_000 - _HALF[::-1]]) / 10_000
ERROR_LEVELS = np.array([0.01, 0.05, 0.5, 0.95, 0.99])


def case_of(params: Mapping[str, Any]) -> str:
    """Return the parameters that are not axes, as text such as ``dim=2,trend=c``."""
    axes = _AXES_WITH_RULE if "max_lags" in params else AXES
    return ",".join(spelled(params, sorted(params.keys() - axes))) or "all"


def point_of(params: Mapping[str, Any]) -> tuple[float, int]:
    """Return nobs, which is infinite in the limit, and lags, or the most that a rule may choose."""
    return params.get("nobs") or math.inf, params.get("max_lags", params.get("lags", 0))


class Region(NamedTuple):
    """A region says where a surface is valid."""

    nobs_min: float
    nobs_max: float = math.inf
    lags_min: int = 0
    lags_max: int = 0
    rows_per_lag: float = 0.0
    # If not 0, series of 100 rows or more may also have lags up to long_series_lags(nobs, long_factor).
    long_factor: float = 0.0
    # A band of lags/nobs, for laws that one surface cannot follow all the way.
    ratio_from: float = 0.0
    ratio_below: float = math.inf
    # If not 0, the lags must be long_series_lags(nobs + lags + length_span, length_factor): a rule's
    # default maximum.
    length_factor: float = 0.0
    length_span: int = 1
    # Bounds on the rows that are left once each lag has its `rows_per_lag`.
    spare_min: float = 0.0
    spare_max: float = math.inf

    def contains(self, nobs: float, lags: int) -> bool:
        if not self.nobs_min <= nobs <= self.nobs_max or lags < self.lags_min:
            return False
        if not self.ratio_from <= lags / nobs < self.ratio_below:
            return False
        within = lags <= self.lags_max and self.spare_min <= nobs - lags * self.rows_per_lag <= self.spare_max
        if self.length_factor:
            return within and lags == long_series_lags(nobs + lags + self.length_span, self.length_factor)
        if within:
            return True
        return self.long_factor > 0 and nobs >= 100 and lags <= long_series_lags(nobs, self.long_factor)


class Basis(NamedTuple):
    """Terms are (unit/m)^a · (lag_unit·lags/m)^b · ((−1)^lags)^c, where m = nobs + offset + lag_weight·lags.

    A term may also have a factor remainder^d, and may belong to a single number of lags.
    """

    # One row a term: (a, b, c), or (a, b, c, d, lags) with ANY_LAGS for a term that all lags share.
    powers: np.ndarray
    unit: float = 1.0
    offset: float = 0.0
    lag_weight: float = 0.0
    lag_unit: float = 1.0
    # Added to every quantile, times log(nobs): for a law on the log scale that shrinks with the sample.
    log_slope: float = 0.0
    # The remainder is the fractional part of nobs·cycle_step/cycle_length: what rounding trim·nobs down
    # loses, or the share of a seasonal cycle that is left over.
    cycle_step: int = 0
    cycle_length: int = 1
    # The remainder is that of nobs + cycle_lag_weight·lags: a rule mostly leaves more rows than its maximum.
    cycle_lag_weight: int = 0
    # Added to that, where a trim counts the values of the series and not the rows.
    cycle_offset: int = 0

    def known_part(self, nobs: float) -> float:
        return self.log_slope * math.log(nobs) if self.log_slope else 0.0

    def terms(self, nobs: float, lags: int) -> np.ndarray:
        size = nobs + self.offset + self.lag_weight * lags
        factors = np.array([self.unit / size, self.lag_unit * lags / size, 1 - 2 * (lags % 2)])
        if self.powers.shape[1] == len(factors):
            return (factors**self.powers).prod(axis=1)
        rows = 0 if nobs == math.inf else int(nobs) + self.cycle_lag_weight * lags + self.cycle_offset
        remainder = rows * self.cycle_step % self.cycle_length / self.cycle_length
        only = self.powers[:, -1]
        applies = (only == ANY_LAGS) | (only == lags)
        return (np.append(factors, remainder) ** self.powers[:, :-1]).prod(axis=1) * applies


@cache
def probits_of(levels: tuple[float, ...]) -> np.ndarray:
    return np.array([NormalDist().inv_cdf(level) for level in levels])


@dataclass(frozen=True, eq=False)
class Surface:
    name: str
    case: str
    region: Region
    basis: Basis
    scale: str
    levels: tuple[float, ...]
    # [term, level]
    coefficients: np.ndarray
    error_levels: tuple[float, ...]
    # [term, error level, batch]: each batch's departure from the coefficients, scaled so that the
    # root sum of squares over batches of any linear combination is its standard error.
    deviations: np.ndarray
    replications: int

    def quantiles(self, nobs: float, lags: int) -> tuple[Quantiles, Scale]:
        terms = self.basis.terms(nobs, lags)
        departures = (terms @ self.deviations.reshape(len(terms), -1)).reshape(len(self.error_levels), -1)
        # Levels are fitted one by one, so noise could swap two neighbours; sorting never adds error.
        quantiles = Quantiles(
            np.sort(terms @ self.coefficients) + self.basis.known_part(nobs),
            probits_of(self.levels),
            np.sqrt((departures * departures).sum(axis=1)),
            probits_of(self.error_levels),
        )
        return quantiles, SCALES[self.scale]

    def law(self, nobs: float, lags: int) -> SimulatedLaw:
        return law_through(*self.quantiles(nobs, lags))
