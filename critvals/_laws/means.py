"""The law of the mean of independent terms, by convolution.

An error in a term's mean grows with the square root of their number, beside the spread of the result. So
each term becomes many atoms, which are split between neighbouring points of a grid and so keep their mean.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from . import normal
from .law import Law
from .scales import IDENTITY, LOG
from .simulated import DirectLaw, Quantiles

# As probits: the atoms of a term, the result's quantiles as deep as rounding allows, and its errors.
_ATOMS, _LEVELS = np.linspace(-7.5, 7.5, 1501), np.linspace(-6, 6, 241)
_ERROR_LEVELS = np.array([-2.33, -1.64, 0, 1.64, 2.33])
_WEIGHTS = normal.pdf(_ATOMS) / normal.pdf(_ATOMS).sum()
# The grid's points in a term's standard deviation, and in all; and its reach in those of the sum.
_FINENESS, _MOST_POINTS, _SPREADS = 50, 2**19, 8
# The points at which a slow law is read, and the relative error that this leaves in its quantiles.
_KNOTS, _INTERPOLATION_ERROR = 48, 1e-4
# Moments need few atoms. These leave out a thousandth of a variance.
_OF_MOMENTS = np.linspace(-3.7, 3.7, 13)


class Term(NamedTuple):
    copies: int
    law: Law


def _quantiles(law: Law, probits: np.ndarray) -> np.ndarray:
    """Return the quantiles at increasing probits. Each half comes from its own tail."""
    with np.errstate(over="ignore", divide="ignore"):
        lower = law.quantile(normal.cdf(probits[probits <= 0]), False)
        return np.append(lower, law.quantile(normal.cdf(-probits[probits > 0]), True))


def moments_of(law: Law) -> tuple[float, float]:
    """Return the mean and the variance of a law that is known by its quantiles."""
    atoms, weights = law.quantile(normal.cdf(_OF_MOMENTS), False), normal.pdf(_OF_MOMENTS)
    mean = np.average(atoms, weights=weights)
    return float(mean), float(np.average(np.square(atoms - mean), weights=weights))


def interpolated(law: Law) -> DirectLaw:
    """Return a quick copy of a positive statistic's law, whose own quantiles each take a search."""
    from scipy.interpolate import PchipInterpolator

    first, last = np.log(_quantiles(law, _LEVELS[[0, -1]]))
    logs = first + (last - first) * np.sin(np.linspace(0, np.pi / 2, _KNOTS // 2)[1:-1]) ** 2
    # The first curve shows where the knots of the second must lie, to be evenly spaced as probits.
    for _ in range(2):
        probits = -normal.ppf(law.probability(np.exp(logs), True))
        inner = np.abs(probits) < _LEVELS[-1]
        curve = PchipInterpolator([_LEVELS[0], *probits[inner], _LEVELS[-1]], [first, *logs[inner], last])
        logs = curve(np.linspace(-5.5, 5.5, _KNOTS))
    errors = np.full(len(_ERROR_LEVELS), _INTERPOLATION_ERROR)
    return DirectLaw(Quantiles(curve(_LEVELS), _LEVELS, errors, _ERROR_LEVELS), LOG)


def _quantiles_of_sum(copies: np.ndarray, atoms: np.ndarray) -> np.ndarray:
    """The sum of atoms [term, atom] lies around 0. A quantile at `_LEVELS` is NaN if it leaves the grid."""
    spread = math.sqrt(copies @ (_clipped(atoms, copies.sum()) ** 2 @ _WEIGHTS))
    step = spread / math.sqrt(copies.sum()) / _FINENESS
    reach = min(np.abs(atoms).max(), max(_MOST_POINTS * step / 2 - _SPREADS * spread, _SPREADS * spread))
    size = 2 ** math.ceil(math.log2(2 * (reach + _SPREADS * spread) / step) - 1e-9)
    spectrum, below, above = np.ones(size // 2 + 1, complex), 0.0, 0.0
    for count, own in zip(copies.tolist(), atoms, strict=True):
        inside = np.abs(own) <= reach
        below, above = (
            below + count * _WEIGHTS[own < -reach].sum(),
            above + count * _WEIGHTS[own > reach].sum(),
        )
        (points, shares), weights = np.divmod(own[inside] / step, 1), _WEIGHTS[inside]
        places = np.append(points, points + 1).astype(int) % size
        spectrum *= (
            np.fft.rfft(np.bincount(places, np.append(1 - shares, shares) * np.tile(weights, 2), size))
            ** count
        )
    masses = np.fft.fftshift(np.fft.irfft(spectrum, size)).clip(0)
    edges, half = (np.arange(size) - size / 2 + 0.5) * step, normal.cdf(_LEVELS[_LEVELS <= 0])
    lower = np.interp(half, below + masses.cumsum(), edges)
    upper = np.interp(half[:-1], above + masses[::-1].cumsum(), edges[::-1] - step)
    values = np.append(lower, upper[::-1])
    return np.where(np.abs(values) < reach / 2, values, np.nan) if below or above else values


def _clipped(atoms: np.ndarray, count: int) -> np.ndarray:
    """Clip the atoms to the furthest that so many terms often reach, since a heavy tail may have no mean."""
    first = np.searchsorted(normal.cdf(_ATOMS), 0.1 / count)
    return atoms.clip(atoms[:, [first]], atoms[:, [-1 - first]])


def _errors(law: Law, atoms: np.ndarray, count: int) -> np.ndarray:
    """Return a term's share in the mean's errors. Each term is at 1/√count of the mean's probit."""
    median, deviation = atoms[[len(atoms) // 2]], math.sqrt(np.square(atoms - atoms @ _WEIGHTS) @ _WEIGHTS)
    # With heavy tails, draws measure a mean so much worse than a quantile.
    heaviness = max(2 * deviation * law.density(median)[0], 1.0)
    return heaviness * law.quantile_error(normal.cdf(_ERROR_LEVELS / math.sqrt(count)), False)


def law_of_mean(terms: Sequence[Term], shift: float, factor: float, evidence: float) -> DirectLaw:
    """The law is that of shift + factor·mean. The terms were measured down to a tail of `evidence`."""
    copies, atoms = (
        np.array([term.copies for term in terms]),
        np.array([_quantiles(term.law, _ATOMS) for term in terms]),
    )
    count = int(copies.sum())
    usual = _clipped(atoms, count)
    centres = usual @ _WEIGHTS
    means = (_quantiles_of_sum(copies, atoms - centres[:, None]) + copies @ centres) / count
    reached = ~np.isnan(means + means[::-1])
    # Laws from one table share their errors.
    errors = copies @ [_errors(term.law, own, count) for term, own in zip(terms, usual, strict=True)] / count
    law = DirectLaw(
        Quantiles(shift + factor * means[reached], _LEVELS[reached], factor * errors, _ERROR_LEVELS), IDENTITY
    )
    law.evidence = max(law.evidence, evidence)
    return law
