"""What a test of a panel is, and the parameters of its law: one value for all units, or one for each."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from critvals._laws.law import Law
from critvals._numerics.lag_choice import roomy_lags
from critvals._numerics.panel_system import SystemModel

from .fit import Fit
from .lag_rules import short_search
from .parameters import Parameter, Params, choice, integer, listed, optional, silent
from .statistic import Statistic
from .test import Test

UNITS = integer("units", 2)
DEMEAN = silent(choice("demean", (False, True), False))
_OF_ALL_UNITS, _OF_EACH_UNIT = ("dim", "trend", "drift", "leads"), ("nobs", "lags", "max_lags")
_LEAST_DRAWS, _DRAWS_A_UNIT = 1_000_000, 25_000


class TestedUnit(NamedTuple):
    fit: Fit
    # The textbook's law of its statistic, unless the panel's own draws give its p-value.
    law: Any
    # Its name, as messages show it.
    label: str
    # Which dates of the panel's clock it has.
    present: np.ndarray

    @property
    def series(self) -> np.ndarray:
        return self.fit.observed[:, 0]


@dataclass(frozen=True, eq=False)
class PanelFit(Fit):
    """The fit of a whole panel. Its data are in the fits of its units."""

    test: "Panel"
    units: Sequence[TestedUnit]
    # On one clock: the values as given [variable, unit, date], and where there are any [unit, date].
    levels: np.ndarray
    present: np.ndarray


# From a fit, and a way to look up other laws, to the mean and the variance with which papers standardise it.
Moments: TypeAlias = Callable[[PanelFit, Callable[[Statistic, Params], Law]], tuple[float, ...]]


class Panel(Test):
    """The test of one unit, and a way to pool the units.

    The plain form takes the tested units and the parameters of the panel's law.
    """

    # The tests that an error advises for an unbalanced panel.
    instead = "ips-tbar, fisher-adf or cips"

    def __init__(
        self,
        unit: Statistic,
        options: tuple[Parameter, ...],
        pooled: Callable[[Sequence[TestedUnit], Params], Any],
        rejection: str,
        *,
        of_mean: Callable[[Params], tuple[float, float]] | None = None,
        of_pvalues: bool = False,
        balanced: bool = False,
        with_mean: bool = False,
        margin: float | None = None,
        moments: Moments | None = None,
    ) -> None:
        super().__init__(pooled, options)
        self.unit, self.moments = unit, moments
        self.auto_rule = "aic" if unit.lag_choice and any(one.name == "max_lags" for one in options) else None
        # For units that are stationary under the null, how far from 1 the bootstrap keeps their roots.
        self.margin = margin
        # What a rejection shows.
        self.rejection = rejection
        # If the statistic is shift + factor·(the mean of the units'), those two. Its law is a convolution.
        self.of_mean = of_mean
        # Whether the statistic is −2·Σ log p.
        self.of_pvalues = of_pvalues
        # Whether all units must have the same dates.
        self.balanced = balanced
        # Whether each unit's regression takes the cross-section mean as a second column.
        self.with_mean = with_mean

    @property
    def as_panel(self) -> Self:
        return self

    @property
    def has_bootstrap(self) -> bool:
        return True

    def mixes_units(self, options: Params) -> bool:
        """Whether a unit's statistic depends on the others' values."""
        return self.with_mean or bool(options.get("demean"))

    @property
    def tests_units(self) -> bool:
        """Whether each unit has a statistic and a p-value of its own."""
        return bool(self.with_mean or self.unit.simulation)

    @property
    def is_a_sum(self) -> bool:
        """Whether its statistic follows from a sum over those of the units. If not, it has its own kernel."""
        return bool(self.of_mean or self.of_pvalues or self.with_mean)

    def options_of_unit(self, data: np.ndarray, options: Params) -> Params:
        return {key: value for key, value in options.items() if key != "demean"}


class SystemPanel(Panel):
    """A test of a panel whose units each have several variables, with y first."""

    joint = True
    instead = "a group mean, such as pedroni-group-adf or westerlund-gt"

    def __init__(
        self,
        *arguments: Any,
        model: Callable[[np.ndarray, np.ndarray, Params, bool], SystemModel],
        auto_lags: Callable[[np.ndarray], int] | None = None,
        by_size: bool = False,
        formula: Callable[..., Any] | None = None,
        **keywords: Any,
    ) -> None:
        super().__init__(*arguments, **keywords)
        # From the levels, where they are present, the options and whether to copy their dynamics.
        self.model = model
        # Whether a unit with larger shocks counts for more.
        self.by_size = by_size
        # If the statistic follows from the means of some terms over the units: from their number and those.
        self.formula = formula
        # From a unit's data to the number that lags="auto" stands for, unless the unit's test decides that.
        self.auto_lags = auto_lags

    def options_of_unit(self, data: np.ndarray, options: Params) -> Params:
        own = super().options_of_unit(data, options)
        if self.auto_lags and own["lags"] == "auto":
            own["lags"] = self.auto_lags(data)
        return {one.name: one.default for one in self.unit.options if not one.silent} | own


def few_lags(data: np.ndarray) -> int:
    """The most that lags="auto" would search in a system. A bootstrap allows for what they leave."""
    return min(short_search(len(data)), roomy_lags(*data.shape))


def draws_for(units: int) -> int:
    """The draws of one unit that measure a mean which so many share.

    Its error then moves a 5% test by 0.06 points. The draws double in steps, so that panels of similar size
    share them.
    """
    return int(_LEAST_DRAWS * 2 ** max(math.ceil(math.log2(units * _DRAWS_A_UNIT / _LEAST_DRAWS)), 0))


def for_each_unit(parameter: Parameter) -> Parameter:
    """Let the parameter also list a whole number for each unit."""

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
    params = {"units": len(each)} | {key: each[0][key] for key in _OF_ALL_UNITS if key in each[0]}
    params |= {key: one_or_each([one[key] for one in each]) for key in ("nobs", "lags")}
    if rule := next((one["lags"] for one in each if "max_lags" in one), None):
        params |= {"lags": rule, "max_lags": one_or_each([one.get("max_lags", 0) for one in each])}
    return params | ({"lags": "auto"} if each[0].get("automatic_lags") else {})


def _each_case(params: Params) -> list[tuple[tuple[str, Any], ...]]:
    own = {key: params[key] for key in (*_OF_ALL_UNITS, *_OF_EACH_UNIT) if key in params}
    columns = (value if isinstance(value, tuple) else [value] * params["units"] for value in own.values())
    return [tuple(zip(own, values, strict=True)) for values in zip(*columns, strict=True)]


def unit_cases(params: Params) -> list[tuple[int, Params]]:
    """The parameters of each distinct law of a unit, after the number of units that have it."""
    return [(copies, dict(case)) for case, copies in Counter(_each_case(params)).items()]


def settle_units(unit: Statistic, params: Params) -> None:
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
