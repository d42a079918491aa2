"""The law of a statistic of the catalog, and the two shortcuts to it."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from numpy.typing import ArrayLike

from critvals._laws.pointwise import Tail, Values
from critvals._lookup.routes import ExactRoute, Found, Method, choose_route
from critvals._storage.tables import chosen_folder

from .distribution import Distribution


def _chosen(name: str, folder: str | None, /, *route: Any, **params: Any) -> Distribution | ExactRoute:
    """The folder of tables serves only to tell remembered answers apart."""
    chosen = choose_route(name, *route, **params)
    return Distribution(*chosen) if isinstance(chosen, Found) else chosen


# Typed, so that lags=True is not mistaken for an earlier lags=1.
_remembered = lru_cache(maxsize=1024, typed=True)(_chosen)


def distribution(
    name: str, *, method: Method = "auto", reps: int | None = None, seed: int | None = None, **params: Any
) -> Distribution:
    """The null distribution of a statistic.

    Parameters
    ----------
    name : str
        A statistic from `catalog`.
    method : {"auto", "exact", "table", "limit", "simulate"}
        "auto" takes the first of the others that covers the parameters, but prefers a table to an
        exact law that would be slow. "limit" covers long series, as the limit with a fitted correction.
    reps, seed : int, optional
        The replications and seed, used only if the law is simulated. The result is cached on disk.
    **params
        The statistic's parameters, such as `trend`, `nobs`, `lags` and `dim`. Without `nobs`, the limit.

    Returns
    -------
    Distribution

    Raises
    ------
    ValueError
        If the name or a parameter is not valid, the chosen method does not cover them, or a
        simulation would exceed the limits on time or memory.
    TableError
        If a table file is missing, damaged or too new.

    Examples
    --------
    >>> import critvals
    >>> d = critvals.distribution("engle-granger-t", dim=3, trend="ct", nobs=57, lags=4)
    >>> d.method, round(d.critical_value(0.05), 1)
    ('table', -3.8)
    """
    try:
        chosen = _remembered(name, chosen_folder(), method, reps, seed, **params)
    except TypeError:
        # Lists and arrays cannot be keys. Any other TypeError comes up again here.
        chosen = _chosen(name, None, method, reps, seed, **params)
    return chosen if isinstance(chosen, Distribution) else Distribution(*chosen.found())


def pvalue(name: str, x: ArrayLike, *, tail: Tail | None = None, **params: Any) -> Values:
    """The p-value of an observed statistic.

    Parameters
    ----------
    name : str
        A statistic from `catalog`.
    x : float or array_like
        Its observed value.
    tail : {"left", "right", "both"}, optional
        By default the test's own.
    **params
        As for `distribution`.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> import critvals
    >>> round(critvals.pvalue("adf-t", -3.2, trend="c", nobs=80, lags=4), 3)
    0.021
    """
    return distribution(name, **params).pvalue(x, tail)


def critical_value(name: str, level: ArrayLike = 0.05, *, tail: Tail | None = None, **params: Any) -> Values:
    """The critical value of a test.

    Parameters
    ----------
    name : str
        A statistic from `catalog`.
    level : float or array_like
        The size of the test, between 0 and 1.
    tail : {"left", "right", "both"}, optional
        By default the test's own. "both" gives the upper of the two critical values.
    **params
        As for `distribution`.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> import critvals
    >>> round(critvals.critical_value("engle-granger-t", 0.05, dim=2), 2)
    -3.34
    """
    return distribution(name, **params).critical_value(level, tail)


# For callers in the package that hold an entry, which need not be in the catalog.
distribution_of: Callable[..., Distribution] = distribution
