"""What a test of a panel is, and the parameters of its law: one value for all units, or one for each."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .parameters import Parameter, Params, integer, listed, optional

UNITS = integer("units", 2)
_OF_EACH_UNIT = ("nobs", "lags", "max_lags")
_LEAST_DRAWS, _DRAWS_A_UNIT = 1_000_000, 25_000


class TestedUnit(NamedTuple):
    series: np.ndarray
    statistic: float
    log_pvalue: float
    lags: int


class Panel(NamedTuple):
    """For `run_test` on a table with one column a unit, and for the lookup of a mean."""

    # A `Statistic`: the test of one unit.
    unit: Any
    options: tuple[Parameter, ...]
    # The plain form: from the units and the parameters of the law, to the statistic or a `Detailed`.
    pooled: Callable[[Sequence[TestedUnit], Params], Any]
    # What a rejection shows.
    rejection: str
    # If the statistic is shift + factor·(the mean of the units'), those two. Its law is then a convolution.
    of_mean: Callable[[Params], tuple[float, float]] | None = None
    # Whether the statistic is −2·Σ log p.
    of_pvalues: bool = False
    # Whether all units must have the same dates.
    balanced: bool = False
    # Whether each unit's regression takes the cross-section mean as a second column.
    with_mean: bool = False


def draws_for(units: int) -> int:
    """Of one unit, to measure a mean that so many share: its error then moves a 5% test by 0.06 points.

    They double in steps, so that panels of similar size share them.
    """
    return int(_LEAST_DRAWS * 2 ** max(math.ceil(math.log2(units * _DRAWS_A_UNIT / _LEAST_DRAWS)), 0))


def for_each_unit(parameter: Parameter) -> Parameter:
    """It may also list a whole number for each unit."""

    def convert(value: Any) -> Any:
        if isinstance(value, str) or not np.ndim(value):
            return parameter.convert(value)
        values = tuple(map(parameter.convert, listed(value)))
        if not values or not all(isinstance(one, int) for one in values):
            raise ValueError
        return values

    return replace(parameter, allowed=f"{parameter.allowed}; or an integer for each unit", convert=convert)


UNITS_UNLESS_LISTED = replace(
    optional(UNITS), allowed=f"{UNITS.allowed}; None only if a list has a value for each unit"
)


def one_or_each(values: Sequence[Any]) -> Any:
    return values[0] if len(set(values)) == 1 else tuple(values)


def of_units(each: Sequence[Params]) -> Params:
    """A panel's parameters from those of its units' laws, in which a search without room has lags 0."""
    params = {"units": len(each), "trend": each[0]["trend"]}
    params |= {key: one_or_each([one[key] for one in each]) for key in ("nobs", "lags")}
    if rule := next((one["lags"] for one in each if "max_lags" in one), None):
        params |= {"lags": rule, "max_lags": one_or_each([one.get("max_lags", 0) for one in each])}
    return params | ({"lags": "auto"} if each[0].get("automatic_lags") else {})


def _each_case(params: Params) -> list[tuple[tuple[str, Any], ...]]:
    own = {key: params[key] for key in ("trend", *_OF_EACH_UNIT) if key in params}
    columns = (value if isinstance(value, tuple) else [value] * params["units"] for value in own.values())
    return [tuple(zip(own, values, strict=True)) for values in zip(*columns, strict=True)]


def unit_cases(params: Params) -> list[tuple[int, Params]]:
    """The parameters of each distinct law of a unit, after the number of units that have it."""
    return [(copies, dict(case)) for case, copies in Counter(_each_case(params)).items()]


def settle_units(unit: Any, params: Params) -> None:
    """Count the units, and check each as its own statistic does."""
    lists = {key: len(params[key]) for key in _OF_EACH_UNIT if isinstance(params.get(key), tuple)}
    if params["units"] is None and not lists:
        raise ValueError(f"the law of a panel needs units: {UNITS.allowed}")
    params["units"] = UNITS.parse(params["units"] or next(iter(lists.values())))
    for key in (key for key, count in lists.items() if count != params["units"]):
        raise ValueError(f"{key} lists {lists[key]} values, but there are {params['units']} units")
    cases = _each_case(params)
    settled = {case: unit.parse(dict(case)) for case in set(cases)}
    params.pop("max_lags", None)
    params.update(of_units([settled[case] for case in cases]))
