"""Ratios in the residuals of a long regression, at the cost of a few passes over its design."""

import math

import numpy as np

from . import spectra
from .contour import Estimate
from .law import ExactLaw
from .matrices import squares
from .moments import spherical_moments
from .ratios import EIGENVALUE_NOISE, DiagonalRatio
from .weighted_sum import WeightedSum

# The cosines that keep their interplay with the regressors: so many, and more for each regressor.
_SLOW_WAVES, _PER_REGRESSOR = 150, 4


class MatchedRatio(DiagonalRatio):
    """z′Tz/z′z, where T has the given `spectrum` but for a change in a few directions.

    That change moves the mean and the variance, which the traces of T and T² restore. What it does to the
    skewness is of the order (directions/size)^1.5 at most.
    """

    approximation = "a law with the exact mean and variance"

    def __init__(self, spectrum: spectra.Spectrum, size: int, trace: float, trace_of_square: float) -> None:
        values, counts = spectrum.values, spectrum.counts * (size / spectrum.counts.sum())
        own_mean, own_variance = spherical_moments(values @ counts, values**2 @ counts, size)
        mean, variance = spherical_moments(trace, trace_of_square, size)
        super().__init__(mean + (values - own_mean) * math.sqrt(variance / own_variance), df=counts)


class WalkResidualRatio(ExactLaw):
    """The Durbin-Watson ratio of a walk's residuals on the orthonormal columns of `space`.

    A walk's cosines are independent, with variances 1/λ. Nearly all of its squares lie in the slowest, and
    the regression sees a few more directions of its shocks. All the others enter as if they were cosines.
    """

    approximation = "the exact law of the slow waves, beside an approximation of the fast ones"

    def __init__(self, space: np.ndarray) -> None:
        from scipy import fft
        from scipy.linalg import block_diag, qr

        rows, columns = space.shape
        slow = _SLOW_WAVES + _PER_REGRESSOR * columns
        gains, design = spectra.differences(rows), fft.dct(space, norm="ortho", axis=0)
        deviations = np.append(math.sqrt(rows), gains[1:] ** -0.5)
        # The walk's mean is the first shock, less the first values of all its other cosines.
        mean = -math.sqrt(2) * deviations * np.cos(np.pi / 2 / rows * np.arange(rows))
        mean[0] = deviations[0]
        # As maps of the cosines' shocks: the walk's products with the design, and those of the differences.
        levels = deviations[:, None] * design
        levels[0] = 0
        levels += np.outer(mean, design[0])
        changes = np.sqrt(gains)[:, None] * design
        # In LAPACK's order, so that the basis can take the place of these columns.
        seen = np.empty((rows - slow, 1 + 2 * columns), order="F")
        np.concatenate([mean[slow:, None], levels[slow:], changes[slow:]], axis=1, out=seen)
        fast = qr(seen, overwrite_a=True, mode="economic")[0]
        of_changes = squares(changes)
        mean, levels, changes = (
            np.concatenate([one[:slow], fast.T @ one[slow:]]) for one in (mean, levels, changes)
        )
        of_fast = squares(deviations[slow:, None] * fast)
        self.below = block_diag(0, np.diag(deviations[1:slow] ** 2), of_fast) + np.outer(mean, mean)
        self.below -= levels @ levels.T
        self.above = np.diag(np.arange(len(mean)) > 0) + levels @ of_changes @ levels.T
        self.above -= changes @ levels.T + levels @ changes.T

        values, counts = spectra.some_differences(rows, slow, rows - 1)
        self.counts = counts * (1 - fast.shape[1] / (rows - slow))
        rest = deviations[slow:] @ deviations[slow:] - np.trace(of_fast)
        self.variances = rest / (self.counts @ (1 / values)) / values
        self.centre = float((np.trace(self.above) + self.counts.sum()) / (np.trace(self.below) + rest))
        self.spread = self.centre / math.sqrt(1 + columns)
        self.support = self._least(), min(1 / float(self.variances.min()), 4.0)

    def _least(self) -> float:
        from scipy.linalg import eigh

        # Both forms vanish where the walk lies in the design's span.
        whole = self.above + self.centre * self.below
        share = eigh(self.centre * self.below, whole + 1e-9 * np.eye(len(whole)), eigvals_only=True)[-1]
        return float(self.centre * (1 / share - 1))

    def smaller_tail(self, x: float) -> tuple[Estimate, bool]:
        own = np.linalg.eigvalsh(self.above - x * self.below)
        weights = np.concatenate([own, 1 - x * self.variances])
        noise = EIGENVALUE_NOISE * np.abs(own).max() * (np.arange(len(weights)) < len(own))
        form = WeightedSum(weights, np.append(np.ones(len(own)), self.counts), noise=noise)
        return self.inversion.smaller_tail(form, 0.0)
