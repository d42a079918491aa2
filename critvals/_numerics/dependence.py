"""How strongly the units of a panel move together."""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

# A pair needs so many common dates, and this share of a unit's variance in them.
LEAST_DATES, _LEAST_VARIANCE = 4, 1e-10
_LONGEST_DELAY, _DATES_A_DELAY, _PASSES = 4, 10, 8
# A unit may take parts of a common shock a date before and after its main part.
PLACES = 3
# A factor's eigenvalue must be so many times the largest that chance gives.
_CLEAR_FACTOR = 1.15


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
        used = np.tril((common >= LEAST_DATES) & varies, start - 1)
        products = u[some] @ u[others].T - own * their / dates
        correlations = products[used] / np.sqrt(own_squares[used] * their_squares[used])
        weighted, total = weighted + np.sqrt(common[used]) @ correlations, total + correlations.sum()
        pairs += len(correlations)
    return (
        Dependence(float(weighted / math.sqrt(pairs)), float(total / pairs))
        if pairs
        else Dependence(math.nan, math.nan)
    )


class Factor(NamedTuple):
    """A shock that all units have in common. Unit i meets `shocks[place + t]` at date t, at three places."""

    shocks: np.ndarray
    # The first place of each unit. The later its share of a shock arrives, the smaller that is.
    places: np.ndarray

    def of_units(self, dates: int) -> np.ndarray:
        """Return [unit, date, place]."""
        return sliding_window_view(self.shocks, PLACES)[self.places[:, None] + np.arange(dates)]


def common_factor(residuals: np.ndarray, values: np.ndarray) -> Factor | None:
    """The factor in the values, as their residuals reveal it; or None if chance explains it.

    Both are [unit, date], with zeros where a unit has none.
    """
    u, values = np.array([residuals, values]) / np.linalg.norm(residuals, axis=1, keepdims=True)
    (units, dates), (total, chance) = u.shape, _squared_correlations(u)
    most = min(dates // _DATES_A_DELAY, _LONGEST_DELAY)
    shifts, loadings, aligned = _aligned(u, most)
    # The search itself gains less than chance does.
    if _squared_correlations(aligned)[0] - total <= chance:
        shifts, loadings, aligned = _aligned(u, most := 0)
    # The largest eigenvalue of independent units' correlations (Marchenko and Pastur).
    by_chance = (1 + math.sqrt(chance / (units - 1))) ** 2
    if np.square(loadings @ aligned).sum() <= _CLEAR_FACTOR * by_chance * (loadings @ loadings):
        return None
    places, size = 2 * most - shifts, dates + 2 * most + PLACES - 1
    met = (places[:, None] + PLACES // 2 + np.arange(dates)).ravel()
    weights = np.bincount(met, (np.square(loadings[:, None]) * (u != 0)).ravel(), size)
    return Factor(np.bincount(met, (loadings[:, None] * values).ravel(), size) / weights.clip(1e-300), places)


def share_beyond_chance(residuals: np.ndarray, regressors: int) -> float:
    """The share of the units' squared correlations that is not chance, as Ledoit and Wolf (2004) estimate it.

    Many short units are all correlated by chance, and draws that kept all of that would make a test timid.
    """
    total, chance = _squared_correlations(residuals / np.linalg.norm(residuals, axis=1, keepdims=True))
    # Residuals on the same regressors lie in fewer dimensions, and so are more alike.
    dates = np.count_nonzero(residuals) / len(residuals)
    chance *= dates / max(dates - regressors, 1)
    return 1 - chance / total if total > chance > 0 else 0.0


def order_of_units(residuals: np.ndarray) -> np.ndarray:
    """An order that follows from the data, so that the order in which they were given does not matter."""
    return np.argsort(persistence_of(residuals).round(6), kind="stable")


def persistence_of(table: np.ndarray) -> np.ndarray:
    """The first autocorrelation about zero, along the last axis."""
    return np.vecdot(table[..., 1:], table[..., :-1]) / np.vecdot(table, table)


def _squared_correlations(u: np.ndarray) -> tuple[float, float]:
    """Their sum over all pairs of units, and its mean if the units' signs were independent."""
    products, squares = u @ u.T if len(u) < u.shape[1] else u.T @ u, np.square(u)
    own = np.square(squares.sum(axis=1)).sum()
    return np.square(products).sum() - own, max(
        np.square(squares.sum(axis=0)).sum() - np.square(squares).sum(), 0
    )


def _aligned(u: np.ndarray, most: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Move each unit by up to `most` dates, to where it is most like the factor of the others.

    Return the shifts, counted from −`most`, the loadings, and the units as moved.
    """
    moved, each = (
        sliding_window_view(np.pad(u, ((0, 0), (most, most))), u.shape[1], axis=1),
        np.arange(len(u)),
    )
    shifts, loadings = np.full(len(u), most), np.ones(len(u))
    ranks = order_of_units(u).argsort()
    # Half the units move at a time, or two of them would keep changing places.
    for turn in range(_PASSES):
        parts = loadings[:, None] * moved[each, shifts]
        likeness = np.einsum("udt,ut->ud", moved, parts.sum(axis=0) - parts)
        shifts = np.where(ranks % 2 == turn % 2, np.abs(likeness).argmax(axis=1), shifts)
        loadings = likeness[each, shifts] / np.abs(likeness).max(initial=1e-300)
    return shifts, loadings, moved[each, shifts]
