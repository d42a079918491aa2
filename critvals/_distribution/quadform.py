"""Exact laws of users' own quadratic forms."""

from typing import Literal, TypeAlias

from numpy.typing import ArrayLike

from critvals._lookup.routes import ExactRoute
from critvals._spec.statistic import Statistic
from critvals._statistics.quadratic_forms import QUADFORM, QUADFORM_RATIO

from .distribution import Distribution

Algorithm: TypeAlias = Literal["saddlepoint", "imhof", "davies"]


def quadform(
    weights: ArrayLike,
    df: ArrayLike = 1,
    nc: ArrayLike = 0,
    sigma: float = 0,
    *,
    algorithm: Algorithm = "saddlepoint",
) -> Distribution:
    """The exact law of Σ weight·χ²(df, nc) + sigma·Z, with all terms independent.

    Parameters
    ----------
    weights : array_like
        Of either sign; zeros are allowed.
    df, nc : float or array_like
        Positive degrees of freedom, and non-centralities of 0 or more: one for all weights, or one each.
    sigma : float
        The standard deviation of the normal term.
    algorithm : {"saddlepoint", "imhof", "davies"}
        The default integrates through the saddle point, to a relative error of 1e-8 in either tail. The
        other two reach an absolute error of 1e-9. A result that misses this gives an `AccuracyWarning`.

    Returns
    -------
    Distribution
        With its rejection region on the right.

    Raises
    ------
    ValueError
        If a number is not finite or out of range, shapes differ, or the sum is always zero.

    Examples
    --------
    >>> import critvals
    >>> law = critvals.quadform([6, 3, 1], df=2)
    >>> f"{law.cdf(20):.4f} {law.sf(1000):.4e}"
    '0.6002 1.5453e-36'
    """
    return _exact(QUADFORM, weights=weights, df=df, nc=nc, sigma=sigma, algorithm=algorithm)


def quadform_ratio(
    A: ArrayLike,
    B: ArrayLike,
    mean: ArrayLike | None = None,
    cov: ArrayLike | None = None,
    *,
    algorithm: Algorithm = "saddlepoint",
) -> Distribution:
    """The exact law of x′Ax / x′Bx for a normal vector x.

    Parameters
    ----------
    A, B : array_like
        Square matrices, which may be singular. Only their symmetric parts matter, and that of B must be
        positive semi-definite.
    mean : array_like, optional
        The mean of x, by default zero.
    cov : array_like, optional
        The covariance of x, which may be singular; by default the identity.
    algorithm : {"saddlepoint", "imhof", "davies"}
        As for `quadform`.

    Returns
    -------
    Distribution
        With its rejection region on the right.

    Raises
    ------
    ValueError
        If a number is not finite, shapes differ, B or `cov` is not positive semi-definite, the ratio is a
        constant, or the matrices have more than 3,000 rows.

    Examples
    --------
    An F ratio with 2 and 3 degrees of freedom:

    >>> import critvals, numpy as np
    >>> law = critvals.quadform_ratio(np.diag([1, 1, 0, 0, 0]) / 2, np.diag([0, 0, 1, 1, 1]) / 3)
    >>> round(law.critical_value(0.05), 4)
    9.5521
    """
    return _exact(QUADFORM_RATIO, A=A, B=B, mean=mean, cov=cov, algorithm=algorithm)


def _exact(entry: Statistic, **given: object) -> Distribution:
    """These laws have no other route to choose."""
    return Distribution(*ExactRoute(entry, entry.parse(given)).found())
