"""Stand-ins for the table functions of `arch.unitroot`. As there, options may be in any letter case.

`nobs` counts the rows of the test regression, but see `phillips_ouliaris_cv`. None is the limit.
"""

import math
from typing import Any

import numpy as np

from critvals._distribution.distribution import Distribution
from critvals._distribution.queries import distribution
from critvals._spec.parameters import choice

from ._laws import ASCENDING, DESCENDING, unit_root_t

__all__ = [
    "engle_granger_cv",
    "engle_granger_pval",
    "kpss_crit",
    "mackinnoncrit",
    "mackinnonp",
    "phillips_ouliaris_cv",
    "phillips_ouliaris_pval",
]

_NAMES = {"adf-t": "adf-t", "adf-z": "adf-rho", "dfgls": "dfgls"}
_DIST_TYPE = choice("dist_type", tuple(_NAMES))
_TEST_TYPE = choice("test_type", ("za", "zt", "pu", "pz"))


def _lower(option: str) -> str:
    if not isinstance(option, str):
        raise TypeError(f"{option!r} is not allowed as an option: use a string")
    return option.lower()


def _number(stat: float) -> float:
    if math.isnan(stat):
        raise ValueError("stat=nan is not allowed: use a number")
    return float(stat)


def _unit_root(dist_type: str, variables: int, trend: str, nobs: float | None, lags: int) -> Distribution:
    name = _NAMES[_DIST_TYPE.parse(_lower(dist_type))]
    if name == "adf-t":
        return unit_root_t(variables, _lower(trend), nobs, lags)
    if variables != 1:
        raise ValueError(f"num_unit_roots={variables} is not allowed with dist_type={dist_type!r}: use 1")
    return distribution(name, trend=_lower(trend), nobs=nobs, lags=lags)


def _engle_granger(trend: str, num_x: int, nobs: float | None, lags: int) -> Distribution:
    return distribution("engle-granger-t", dim=num_x + 1, trend=_lower(trend), nobs=nobs, lags=lags)


def _phillips_ouliaris(test_type: str, trend: str, num: int, length: float | None, lags: int) -> Distribution:
    name = f"phillips-ouliaris-{_TEST_TYPE.parse(_lower(test_type))}"
    return distribution(
        name, dim=num, trend=_lower(trend), nobs=None if length is None else length - 1, lags=lags
    )


def _by_percent(law: Distribution) -> Any:
    import pandas

    return pandas.Series(law.critical_value(DESCENDING), index=[round(100 * level) for level in DESCENDING])


def mackinnonp(
    stat: float,
    regression: str = "c",
    num_unit_roots: int = 1,
    dist_type: str = "adf-t",
    *,
    nobs: float | None = None,
    lags: int = 0,
) -> float:
    """The p-value of an ADF, Engle-Granger or DF-GLS statistic.

    Parameters
    ----------
    stat : float
    regression : {"c", "n", "ct", "ctt"}
    num_unit_roots : int
        Integrated variables. More than 1 needs "adf-t".
    dist_type : {"adf-t", "adf-z", "dfgls"}
    nobs, lags : int, optional

    Returns
    -------
    float

    Examples
    --------
    >>> round(mackinnonp(-14.1, dist_type="ADF-z"), 2)
    0.05
    """
    return _unit_root(dist_type, num_unit_roots, regression, nobs, lags).pvalue(_number(stat))


def mackinnoncrit(
    num_unit_roots: int = 1,
    regression: str = "c",
    nobs: float = math.inf,
    dist_type: str = "adf-t",
    *,
    lags: int = 0,
) -> np.ndarray:
    """Critical values of an ADF, Engle-Granger or DF-GLS statistic.

    Parameters
    ----------
    num_unit_roots, regression, nobs, dist_type, lags
        As for `mackinnonp`.

    Returns
    -------
    ndarray
        At 1%, 5% and 10%.

    Examples
    --------
    >>> mackinnoncrit(dist_type="dfgls").round(1)
    array([-2.6, -1.9, -1.6])
    """
    return _unit_root(dist_type, num_unit_roots, regression, nobs, lags).critical_value(ASCENDING)


def kpss_crit(
    stat: float, trend: str = "c", *, nobs: float | None = None, lags: int = 0
) -> tuple[float, np.ndarray]:
    """The p-value and critical values of KPSS.

    Parameters
    ----------
    stat : float
    trend : {"c", "ct"}
    nobs, lags : int, optional

    Returns
    -------
    pvalue : float
    critical_values : ndarray
        At 1%, 5% and 10%.

    Examples
    --------
    >>> kpss_crit(0.4)[1].round(3)
    array([0.743, 0.461, 0.347])
    """
    if _number(stat) < 0:
        raise ValueError(f"stat={stat} is not allowed: KPSS is never negative")
    law = distribution("kpss", trend=_lower(trend), nobs=nobs, lags=lags)
    return law.pvalue(float(stat)), law.critical_value(ASCENDING)


def engle_granger_cv(trend: str, num_x: int, nobs: float, *, lags: int = 0) -> Any:
    """Critical values of the Engle-Granger t ratio.

    Parameters
    ----------
    trend : {"n", "c", "ct", "ctt"}
    num_x : int
        Regressors, without y.
    nobs, lags : int

    Returns
    -------
    pandas.Series
        Indexed by 10, 5 and 1 per cent.

    Examples
    --------
    >>> engle_granger_cv("c", 1, 100).round(1).to_dict()
    {10: -3.1, 5: -3.4, 1: -4.0}
    """
    return _by_percent(_engle_granger(trend, num_x, nobs, lags))


def engle_granger_pval(
    stat: float, trend: str, num_x: int, *, nobs: float | None = None, lags: int = 0
) -> float:
    """The p-value of the Engle-Granger t ratio.

    Parameters
    ----------
    stat : float
    trend, num_x, nobs, lags
        As for `engle_granger_cv`.

    Returns
    -------
    float

    Examples
    --------
    >>> round(engle_granger_pval(-3.34, "c", 1), 2)
    0.05
    """
    return _engle_granger(trend, num_x, nobs, lags).pvalue(stat)


def phillips_ouliaris_cv(test_type: str, trend: str, num: int, nobs: float, *, lags: int = 0) -> Any:
    """Critical values of a Phillips-Ouliaris statistic.

    Parameters
    ----------
    test_type : {"za", "zt", "pu", "pz"}
    trend : {"n", "c", "ct", "ctt"}
    num : int
        Variables, y included.
    nobs : int
        As in arch, the length of the series: one more than the rows of the regression.
    lags : int
        The Bartlett bandwidth.

    Returns
    -------
    pandas.Series
        Indexed by 10, 5 and 1 per cent.

    Examples
    --------
    >>> phillips_ouliaris_cv("Zt", "c", 2, 101).round(1).to_dict()
    {10: -3.1, 5: -3.4, 1: -4.0}
    """
    return _by_percent(_phillips_ouliaris(test_type, trend, num, nobs, lags))


def phillips_ouliaris_pval(
    stat: float, test_type: str, trend: str, num: int, *, nobs: float | None = None, lags: int = 0
) -> float:
    """The p-value of a Phillips-Ouliaris statistic.

    Parameters
    ----------
    stat : float
    test_type, trend, num, nobs, lags
        As for `phillips_ouliaris_cv`.

    Returns
    -------
    float

    Examples
    --------
    >>> round(phillips_ouliaris_pval(-3.34, "Zt", "c", 2), 2)
    0.05
    """
    return _phillips_ouliaris(test_type, trend, num, nobs, lags).pvalue(stat)
