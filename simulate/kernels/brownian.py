"""Integrals of Brownian bridges, from their Fourier series instead of a grid.

B(t) = m + Σ a[k]·cos 2πkt + b[k]·sin 2πkt, with independent coefficients of variance 1/(2π²k²) and
m = −Σ a[k]. Of the terms past the last, the squares contribute their mean, and the mean, the slope and
Lévy's area a normal of the right variance. The bias left is of order (dim/terms)³/dim.
"""

import math

from numba.extending import register_jitable

from ..engine.lanes import LaneArray, compiled, constant, lane_array
from .moments import dots_with_rows


@register_jitable
def bridge_terms(dim: int) -> int:
    return 4 * dim + 20


@register_jitable
def bridge_shocks(dim: int) -> int:
    return dim * (2 * bridge_terms(dim) + 2 + dim)


def bridge_operations(dim: int) -> float:
    return bridge_terms(dim) * dim * (2.5 * dim + 12)


@compiled
def bridge_moments(shocks: LaneArray, series: LaneArray, dim: int) -> tuple[LaneArray, LaneArray, LaneArray]:
    """Return ∫BB′ (upper triangle), ∫B dB′, and ∫τʲB for j = 0, 1, 2 and τ = t − ½.

    `series` is scratch space of 2·dim rows, and its columns set the number of terms.
    """
    terms = series.shape[1] // 2
    squares, integrals, means = lane_array((dim, dim)), lane_array((dim, dim)), lane_array((3, dim))
    # Σ 1/k² and Σ 1/k⁴ over the terms left out.
    edge = terms + 0.5
    rest, rest_squared = 1 / edge - 1 / (12 * edge**3), 1 / (3 * edge**3)
    rest_variance = rest / (2 * math.pi**2)
    extra = shocks[2 * terms * dim :]
    # Rows of coefficients (a, b), and of those of the derivative divided by 2, (πk·b, −πk·a).
    coefficients, derivatives = series[:dim], series[dim:]
    for i in range(dim):
        normals = shocks[2 * terms * i :]
        mean = extra[i] * math.sqrt(rest_variance)
        first, second = extra[dim + i] * math.sqrt(rest_squared / (8 * math.pi**4)), constant(0)
        for k in range(terms):
            per_frequency = 1 / (2 * math.pi * (k + 1))
            cosine, sine = normals[2 * k] * math.sqrt(0.5), normals[2 * k + 1] * math.sqrt(0.5)
            a, b = cosine * (2 * per_frequency), sine * (2 * per_frequency)
            coefficients[i, 2 * k], coefficients[i, 2 * k + 1] = a, b
            derivatives[i, 2 * k], derivatives[i, 2 * k + 1] = sine, 0.0 - cosine
            mean -= a
            first -= b * per_frequency
            second += a * (2 * per_frequency**2)
        means[0, i], means[1, i], means[2, i] = mean, first, mean / 12 + second

    for i in range(dim):
        dots_with_rows(coefficients[i], coefficients, i, squares[i])
        dots_with_rows(coefficients[i], derivatives, i + 1, integrals[i])
        for j in range(i, dim):
            squares[i, j] = squares[i, j] / 2 + means[0, i] * means[0, j]
        squares[i, i] += rest_variance
        integrals[i, i] = constant(-0.5)
        for j in range(i + 1, dim):
            integrals[i, j] += extra[(2 + i) * dim + j] * math.sqrt(rest_variance)
            integrals[j, i] = 0.0 - integrals[i, j]
    return squares, integrals, means
