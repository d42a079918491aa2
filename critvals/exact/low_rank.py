"""The law of z′Tz / z′z, where T is a diagonal matrix Λ changed in a few directions U.

T is Λ restricted to the space orthogonal to U (`sign` 0), or Λ − sign·UU′. In each case
det(μ − T) = ±det(μ − Λ)·det(sign·I + U′(μ − Λ)⁻¹U), which costs rows·columns² and no eigenvalues.
"""

import math
from functools import cached_property

import numpy as np

from .contour import EPSILON, IMPOSSIBLE, Estimate, upper_tail
from .law import ExactLaw
from .log_product import log_product
from .moments import spherical_moments


class _Matrix:
    def __init__(self, diagonal: np.ndarray, columns: np.ndarray, sign: int) -> None:
        self.diagonal, self.columns, self.sign = diagonal, columns, sign
        self.rank = columns.shape[1]
        self.size = len(diagonal) - (0 if sign else self.rank)

    def gram(self, weights: np.ndarray) -> np.ndarray:
        """Return U′·diag(weights)·U."""
        if np.iscomplexobj(weights):
            return self.gram(weights.real) + 1j * self.gram(weights.imag)
        return self.columns.T * weights @ self.columns

    def small_matrix(self, inverse_gaps: np.ndarray) -> np.ndarray:
        return self.sign * np.eye(self.rank) + self.gram(inverse_gaps)

    def _count_above(self, mu: float) -> int:
        """Count the eigenvalues of T above μ, by Haynsworth's rule for a block matrix's inertia."""
        gaps = mu - self.diagonal
        negative = int((np.linalg.eigvalsh(self.small_matrix(1 / gaps)) < 0).sum())
        return int((gaps < 0).sum()) - negative + (self.rank if self.sign < 0 else 0)

    @cached_property
    def largest(self) -> float:
        ordered = np.sort(self.diagonal)
        low = float(ordered[-1 - self.rank if self.sign >= 0 else -1])
        high = float(ordered[-1] + (self.sign < 0) * np.linalg.norm(self.gram(np.ones(len(ordered))), 2))
        resolution = EPSILON * np.abs(ordered).max()
        while high - low > 2 * resolution:
            # An uneven cut avoids landing on an entry of the diagonal.
            mu = low + 0.4817 * (high - low)
            if (self.diagonal == mu).any() or not low < mu < high:
                break
            low, high = (mu, high) if self._count_above(mu) else (low, mu)
        return high


class LowRankRatio(ExactLaw):
    def __init__(self, diagonal: np.ndarray, columns: np.ndarray, sign: int) -> None:
        """For `sign` 0 the columns must be orthonormal."""
        # BLAS forms the small matrices fastest from contiguous columns.
        columns = np.asfortranarray(columns)
        self.upper, self.lower = _Matrix(diagonal, columns, sign), _Matrix(-diagonal, columns, -sign)
        self.support = -self.lower.largest, self.upper.largest
        gram = self.upper.gram
        if sign:
            products = gram(np.ones(len(diagonal)))
            trace = diagonal.sum() - sign * np.trace(products)
            square = diagonal @ diagonal - 2 * sign * np.trace(gram(diagonal)) + np.sum(products**2)
        else:
            trace = diagonal.sum() - np.trace(gram(diagonal))
            square = diagonal @ diagonal - 2 * np.trace(gram(diagonal**2)) + np.sum(gram(diagonal) ** 2)
        self.centre, variance = spherical_moments(float(trace), float(square), self.upper.size)
        self.spread = math.sqrt(variance)

    def moments(self) -> tuple[float, float]:
        return self.centre, self.spread**2

    def smaller_tail(self, x: float) -> tuple[Estimate, bool]:
        upper = x >= self.centre
        matrix, r = (self.upper, x) if upper else (self.lower, -x)
        if r >= matrix.largest:
            return IMPOSSIBLE, upper
        start = (1 + abs(x - self.centre) / self.spread) / (self.spread * matrix.size)
        # μ must stay clear of the rounding error in the largest eigenvalue.
        ceiling = 1e13 / (self.support[1] - self.support[0])
        with np.errstate(all="ignore"):
            return upper_tail(lambda e: _Tilt(matrix, r, e), matrix.largest - r, start, ceiling), upper


class _Tilt:
    """The form z′(T − r)z at the point c, where μ = r + 1/2c lies above every eigenvalue of T."""

    def __init__(self, matrix: _Matrix, r: float, e: float) -> None:
        self.matrix = matrix
        self.reach = matrix.largest - r + 0.5 / e
        self.gaps = matrix.largest - matrix.diagonal + 0.5 / e
        self.rates = (matrix.diagonal - r) / self.gaps
        self.top_rate = 2 * e * (matrix.largest - r)
        self.small = matrix.small_matrix(1 / self.gaps)
        # The traces of (μ − T)⁻¹ and of its square, times powers of μ − r, from derivatives of log det.
        scaled = self.reach / self.gaps
        second = np.linalg.solve(self.small, matrix.gram(scaled / self.gaps))
        third = np.linalg.solve(self.small, matrix.gram(scaled**2 / self.gaps))
        trace = scaled.sum() - np.trace(second)
        square = scaled @ scaled - 2 * np.trace(third) + np.sum(second * second.T)
        self.slope = float(trace - matrix.size) / 2 - 1
        self.curvature = float(square - 2 * trace + matrix.size) / 2 + 1
        self.sensitivity = math.sqrt(abs(square)) / self.reach

    def exponent(self) -> tuple[float, float]:
        matrix = self.matrix
        logs = np.log(np.abs(self.gaps) / self.reach)
        sizes = np.abs(np.linalg.eigvalsh(self.small))
        small = np.log(sizes * (1 if matrix.sign else self.reach)).sum()
        rounding = (
            2 * np.abs(logs).sum()
            + sizes.max() / sizes.min()
            + self.sensitivity * np.abs(matrix.diagonal).max()
        )
        return -float(logs.sum() + small) / 2, EPSILON * float(rounding)

    def clearance(self) -> float:
        return 1 / max(self.top_rate, 1)

    def drift(self, reach: float) -> float:
        return float(self.rates @ (np.abs(self.rates) * reach < 1)) / 2

    def change(self, zeta: np.ndarray) -> np.ndarray:
        matrix = self.matrix
        # Off the axis the small matrix has a positive definite imaginary part. So its eigenvalues stay in
        # the upper half-plane, where principal logarithms are continuous; the same holds for Λ's factors.
        small = np.array(
            [matrix.small_matrix((1 + one) / (self.gaps * (1 - self.rates * one))) for one in zeta]
        )
        values = np.linalg.eigvals(small)
        logs = np.log(np.abs(values)).sum(axis=1) + 1j * np.abs(np.angle(values)).sum(axis=1)
        logs -= np.log(np.abs(np.linalg.eigvalsh(self.small))).sum()
        # A factor that is negative at c starts at the angle −π, which log_product counts from zero.
        logs -= 1j * math.pi * ((self.gaps < 0).sum() + (matrix.rank if matrix.sign < 0 else 0))
        if not matrix.sign:
            logs -= matrix.rank * np.log1p(zeta)
        return -(log_product(self.rates, np.ones(len(self.rates)), zeta) + logs) / 2
