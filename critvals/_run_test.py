"""Tests on data."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._catalog import Statistic, find
from ._catalog.parameters import Params, TooFewRows
from ._catalog.statistic import load, parse_each
from ._distribution import Distribution
from ._lookup import Method, distribution
from ._plain.data import Dated, as_matrix, labels_at

_LEVELS = (0.01, 0.05, 0.10)


@dataclass(frozen=True)
class Result:
    """The outcome of `run_test`.

    Attributes
    ----------
    statistic, pvalue : float
    critical_values : dict
        From the levels 0.01, 0.05 and 0.1 to their critical values.
    nobs : int
        Rows in the test regression.
    lags : int
    distribution : Distribution
        The law behind the p-value.
    settings : dict
        The options as they were used, defaults and estimated dates included.
    breaks_after : tuple
        For "zivot-andrews" and "kapetanios", the last observation before each break that the search
        found, in time order: its index label for pandas data, otherwise its position from 0.

    Examples
    --------
    >>> import critvals
    >>> critvals.run_test("adf-t", [0.3, 1.1, 0.2, 0.9, 2.4, 1.8, 3.1, 2.2, 2.9] * 3).nobs
    26
    """

    statistic: float
    pvalue: float
    critical_values: dict[float, float]
    nobs: int
    lags: int
    distribution: Distribution
    settings: dict[str, Any] = field(repr=False)
    breaks_after: tuple[Any, ...] = ()


def run_test(
    name: str,
    data: ArrayLike,
    x: ArrayLike | None = None,
    *,
    method: Method = "auto",
    reps: int | None = None,
    seed: int | None = None,
    **options: Any,
) -> Result:
    """Compute a statistic on data, with the p-value for that sample size.

    Parameters
    ----------
    name : str
        A statistic from `catalog`.
    data : array_like
        One series in time order, or a table with one column a variable and y first.
    x : array_like, optional
        Further columns: the regressors, when `data` is y alone.
    method, reps, seed
        As for `distribution`.
    **options
        The statistic's parameters, such as `trend` and `lags`, but for those that the data
        determine, such as `nobs` and `dim`.

    Returns
    -------
    Result

    Raises
    ------
    ValueError
        If an option is not valid, or the data are missing values, constant, collinear or too short.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> walk = np.random.default_rng(0).standard_normal(100).cumsum()
    >>> result = critvals.run_test("adf-t", walk, trend="c", lags=2)
    >>> result.nobs, result.pvalue > 0.05
    (97, True)
    """
    statistic, matrix = find(name), as_matrix(data, x)
    value, params, settings = compute(statistic, matrix, options)
    law = distribution(name, method=method, reps=reps, seed=seed, **params)
    critical_values = dict(zip(_LEVELS, law.critical_value(_LEVELS).tolist(), strict=True))
    nobs, lags = settings.get("nobs", len(matrix)), settings.get("lags", 0)
    assert statistic.on_data
    used = {option.name: settings[option.name] for option in statistic.on_data.options}
    dates = labels_at(data, settings["breaks_after"])
    return Result(value, law.pvalue(value), critical_values, nobs, lags, law, used, dates)


def compute(statistic: Statistic, data: np.ndarray, options: Params) -> tuple[float, Params, Params]:
    """The statistic, the parameters of its law, and those together with the options and the breaks found."""
    test = statistic.on_data
    if test is None:
        raise ValueError(f"{statistic.name} is a distribution without a test on data: use critvals.pvalue")
    settings = parse_each(f"run_test({statistic.name!r})", test.options, options)
    settings |= test.derive(data, settings)
    try:
        params = statistic.parse(
            {one.name: settings[one.name] for one in statistic.parameters if one.name in settings}
        )
    except TooFewRows as error:
        raise ValueError(f"the sample of {len(data)} values is too short for {error.reason}") from None
    settings |= params
    found = load("_plain", test.function)(data, settings)
    value, settings["breaks_after"] = found if isinstance(found, Dated) else Dated(found)
    return float(value), params, settings
