"""The law of x′Ax / x′Bx for any symmetric A, positive semi-definite B and normal x."""

import math
from itertools import pairwise

import numpy as np
from scipy.sparse.csgraph import connected_components

from .contour import Estimate
from .inversion import DEFAULT, Inversion
from .law import ExactLaw
from .moments import ratio_moments
from .ratios import EIGENVALUE_NOISE, DiagonalRatio, require_spread
from .weighted_sum import WeightedSum

# Entries and eigenvalues below this share of the largest are rounding error.
_NEGLIGIBLE = 1e-13


def semidefinite_spectrum(matrix: np.ndarray, label: str) -> tuple[np.ndarray, np.ndarray]:
    """Return decreasing eigenvalues, with those of rounding size set to zero, and their vectors."""
    values, vectors = np.linalg.eigh(matrix)
    largest = np.abs(values).max()
    if values[0] < -1e-10 * largest:
        raise ValueError(f"{label} must be positive semi-definite, but has the eigenvalue {values[0]:.3g}")
    values[values < _NEGLIGIBLE * largest] = 0
    return values[::-1], vectors[:, ::-1]


def general_ratio_law(
    a: np.ndarray, b: np.ndarray, mean: np.ndarray | None, covariance: np.ndarray | None, inversion: Inversion
) -> ExactLaw:
    """Write x ~ N(mean, covariance) as a linear map of independent standard normals."""
    a, b = (a + a.T) / 2, (b + b.T) / 2
    if covariance is None:
        return ratio_law(a, b, mean, inversion=inversion)
    semidefinite_spectrum(b, "B")
    if not np.allclose(covariance, covariance.T, rtol=0, atol=1e-10 * np.abs(covariance).max()):
        raise ValueError("cov must be symmetric")
    # On the scale of correlations, a variable with a tiny variance is not mistaken for a constant.
    scales = np.sqrt(np.abs(np.diag(covariance)))
    scales[scales == 0] = 1
    variances, directions = semidefinite_spectrum(covariance / np.outer(scales, scales), "cov")
    if not variances.any():
        raise ValueError("cov is zero, so the ratio has no distribution")
    random = variances > 0
    centre = directions.T @ (np.zeros(len(a)) if mean is None else mean / scales)
    root, shift = (
        directions[:, random] * np.sqrt(variances[random]),
        centre[random] / np.sqrt(variances[random]),
    )
    constant = directions[:, ~random] @ centre[~random]
    fixed = bool(np.linalg.norm(constant) > _NEGLIGIBLE * np.linalg.norm(centre))
    if fixed:
        root, shift = np.column_stack([root, constant]), np.append(shift, 1.0)
    root = scales[:, None] * root
    return ratio_law(root.T @ a @ root, root.T @ b @ root, shift, fixed, inversion)


def ratio_law(
    a: np.ndarray,
    b: np.ndarray,
    mean: np.ndarray | None = None,
    fixed: bool = False,
    inversion: Inversion = DEFAULT,
) -> ExactLaw:
    """Here x ~ N(mean, I). With `fixed`, the last entry of x is not random but equals its mean."""
    mean = np.zeros(len(a)) if mean is None else mean
    rotated, spectrum, rotated_mean = _canonical(a, b, mean)
    if fixed:
        return _DenseRatio(a, b, mean, _support(rotated, spectrum), inversion, fixed=True)
    diagonal = np.diag(rotated)
    if np.count_nonzero(rotated) == np.count_nonzero(diagonal):
        return DiagonalRatio(diagonal, spectrum, nc=rotated_mean**2, inversion=inversion, computed=True)
    return _DenseRatio(rotated, np.diag(spectrum), rotated_mean, _support(rotated, spectrum), inversion)


def _canonical(a: np.ndarray, b: np.ndarray, mean: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rotate until B is diagonal and A as nearly so as that allows, and drop what neither sees."""
    spectrum, vectors = semidefinite_spectrum(b, "B")
    if spectrum[0] == 0:
        raise ValueError("the denominator x′Bx is always zero")
    a, mean = vectors.T @ a @ vectors, vectors.T @ mean
    steps = np.flatnonzero(
        (-np.diff(spectrum) > _NEGLIGIBLE * spectrum[0]) | ((spectrum[1:] == 0) & (spectrum[:-1] > 0))
    )
    for start, stop in pairwise([0, *(steps + 1), len(a)]):
        if stop - start > 1:
            equal = slice(start, stop)
            turn = np.linalg.eigh(a[equal, equal])[1]
            a[equal], mean[equal] = turn.T @ a[equal], turn.T @ mean[equal]
            a[:, equal] = a[:, equal] @ turn
    visible = np.abs(a) > _NEGLIGIBLE * np.abs(a).max()
    # Rounding error is cleared only where it hides structure: elsewhere small entries are real.
    if np.count_nonzero(visible) == np.count_nonzero(np.diag(visible)):
        a = a * visible
    null = spectrum == 0
    a[np.ix_(null, null)] *= visible[np.ix_(null, null)]
    kept = ~null | visible.any(axis=0)
    return a[np.ix_(kept, kept)], spectrum[kept], mean[kept]


def _support(a: np.ndarray, spectrum: np.ndarray) -> tuple[float, float]:
    """Return the range of the ratio. Where B is zero, A is diagonal."""
    rank = np.count_nonzero(spectrum)
    free, coupling = np.diag(a)[rank:], a[:rank, rank:]
    if (free == 0).any() or ((free > 0).any() and (free < 0).any()):
        return -math.inf, math.inf
    roots = np.sqrt(spectrum[:rank])
    values = np.linalg.eigvalsh((a[:rank, :rank] - coupling / free @ coupling.T) / np.outer(roots, roots))
    values[np.abs(values) < 10 * EIGENVALUE_NOISE * np.abs(values).max()] = 0
    low, high = -math.inf if (free < 0).any() else values[0], math.inf if (free > 0).any() else values[-1]
    require_spread(low, high)
    return float(low), float(high)


class _DenseRatio(ExactLaw):
    """Each value of the ratio needs the eigenvalues of its own A − rB."""

    def __init__(
        self,
        a: np.ndarray,
        b: np.ndarray,
        mean: np.ndarray,
        support: tuple[float, float],
        inversion: Inversion,
        fixed: bool = False,
    ) -> None:
        self.a, self.b, self.mean, self.fixed = a, b, mean, fixed
        self.support, self.inversion = support, inversion
        # Two independent halves cost a quarter of the whole.
        count, labels = connected_components((a != 0) | (b != 0), directed=False)
        self.blocks = [np.ix_(labels == label, labels == label) for label in range(count)]
        self.random = random = slice(len(a) - fixed)
        scale = np.trace(b[random, random]) + mean @ b @ mean
        self.centre = float((np.trace(a[random, random]) + mean @ a @ mean) / scale)
        form = (a - self.centre * b) / scale
        self.spread = math.sqrt(
            2 * np.sum(form[random, random] ** 2) + 4 * np.sum((form @ mean)[random] ** 2)
        )

    def smaller_tail(self, x: float) -> tuple[Estimate, bool]:
        form = (self.a - x * self.b) if abs(x) < 1 else (self.a / abs(x) - math.copysign(1, x) * self.b)
        if self.mean.any():
            return self.inversion.smaller_tail(*self._with_mean(form))
        weights = np.concatenate([np.linalg.eigvalsh(form[block]) for block in self.blocks])
        noise = np.full(len(weights), EIGENVALUE_NOISE * np.abs(weights).max())
        result = self._tail_of_weights(weights, noise)
        if self.inversion.reached(result[0]) or (small := self._small_eigenvalues(form)) is None:
            return result
        places = np.abs(weights).argsort()[: len(small)]
        weights[places], noise[places] = small, max(100 * EIGENVALUE_NOISE * np.abs(small).max(), 1e-305)
        return self._tail_of_weights(weights, noise)

    def _tail_of_weights(self, weights: np.ndarray, noise: np.ndarray) -> tuple[Estimate, bool]:
        # Inside the support both signs occur. If rounding hides one, the tail is at most what noise gives.
        least, most, weights = weights.argmin(), weights.argmax(), weights.copy()
        weights[least], weights[most] = min(weights[least], -noise[least]), max(weights[most], noise[most])
        return self.inversion.smaller_tail(WeightedSum(weights, noise=noise), 0.0)

    def _small_eigenvalues(self, form: np.ndarray) -> np.ndarray | None:
        """Far out, the eigenvalues that stem from the null space of B drown in the rounding of the others.

        Their invariant subspace is spanned by (−F, I), where F solves a Riccati equation. Iteration finds F
        exactly when they are well below the others.
        """
        rank = np.count_nonzero(np.diag(self.b))
        if rank == len(form):
            return None
        inverse, coupling = np.linalg.pinv(form[:rank, :rank], hermitian=True), form[:rank, rank:]
        f = inverse @ coupling
        for _ in range(50):
            if not np.linalg.norm(f) < 1:
                break
            complement = form[rank:, rank:] - coupling.T @ f
            f, previous = inverse @ (coupling + f @ complement), f
            if np.abs(f - previous).max() <= 10 * EIGENVALUE_NOISE * np.abs(f).max():
                return np.linalg.eigvals(complement).real
        return None

    def _with_mean(self, form: np.ndarray) -> tuple[WeightedSum, float]:
        """Return a weighted sum, and the value it must exceed for the form to be positive."""
        weights, vectors = np.linalg.eigh(form[self.random, self.random])
        means = vectors.T @ self.mean[self.random]
        noise = EIGENVALUE_NOISE * np.abs(weights).max()
        if not self.fixed:
            return WeightedSum(weights, nc=means**2, noise=noise), 0.0
        # The fixed entry adds linear terms: complete each square, or keep a normal term where there is none.
        linear = vectors.T @ form[self.random, -1] * self.mean[-1]
        flat = np.abs(weights) <= _NEGLIGIBLE * np.abs(form).max()
        offsets = linear[~flat] / weights[~flat]
        constant = (
            form[-1, -1] * self.mean[-1] ** 2 + 2 * linear[flat] @ means[flat] - offsets @ linear[~flat]
        )
        sigma = 2 * float(np.linalg.norm(linear[flat]))
        return WeightedSum(
            weights[~flat], nc=(means[~flat] + offsets) ** 2, sigma=sigma, noise=noise
        ), -float(constant)

    def moments(self) -> tuple[float, float]:
        if self.fixed:
            return super().moments()
        mean, variance = ratio_moments(self.a - self.centre * self.b, np.diag(self.b), mean=self.mean)
        return self.centre + mean, variance
