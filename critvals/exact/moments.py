"""The mean and variance of x′Ax/x′Bx."""

import math

import numpy as np

_STEP = 0.25
_LOG_T = np.arange(-45, 130, _STEP)


def spherical_moments(trace: float, trace_of_square: float, size: float) -> tuple[float, float]:
    """Return the moments for B = I and no mean: the ratio is then independent of its denominator."""
    mean = trace / size
    return mean, 2 * (trace_of_square / size - mean**2) / (size + 2)


def ratio_moments(
    a: np.ndarray, b: np.ndarray, df: np.ndarray | float = 1.0, mean: np.ndarray | float = 0.0
) -> tuple[float, float]:
    """Return the moments for x ~ N(mean, I) and B = diag(b). A moment that does not exist is NaN.

    `a` is a matrix, or the diagonal of one whose entries stand `df` times each. The moments follow from
    1/q = ∫exp(−tq) dt and 1/q² = ∫t·exp(−tq) dt, under whose weight x is still normal.
    """
    df, mean = np.broadcast_to(df, b.shape), np.broadcast_to(mean, b.shape)
    unit = float(df @ b)
    a, b = a / unit, b / unit
    diagonal, squares = (a if a.ndim == 1 else np.diag(a)), a * a
    first, second = np.zeros((2, len(_LOG_T)))
    absolute = np.zeros(len(_LOG_T))
    for place, t in enumerate(np.exp(_LOG_T)):
        variances = 1 / (1 + 2 * t * b)
        means = mean * variances
        weight = t * math.exp(-df @ np.log1p(2 * t * b) / 2 - t * (b * mean) @ means)
        image, spread = (
            (a * means, df * squares * variances) if a.ndim == 1 else (a @ means, squares @ variances)
        )
        expected = (df * diagonal) @ variances + means @ image
        square = expected**2 + 2 * spread @ variances + 4 * image**2 @ variances
        first[place], second[place], absolute[place] = (
            weight * expected,
            weight * t * square,
            weight * square**0.5,
        )
    centre, raw = (
        _STEP * float(terms.sum()) if sizes[-1] <= 1e-13 * sizes.sum() else math.nan
        for terms, sizes in ((first, absolute), (second, second))
    )
    return centre, raw - centre**2
