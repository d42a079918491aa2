"""What the tests of cointegration in a panel share: the two ways to pool their units, and their null."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from critvals._laws.shape import TailShape
from critvals._numerics.panel_system import SystemModel
from critvals._numerics.panel_walks import walks_model
from critvals._spec.lag_rules import AUTO_BANDWIDTH
from critvals._spec.panel import (
    DEMEAN,
    UNITS,
    UNITS_UNLESS_LISTED,
    Moments,
    SystemPanel,
    TestedUnit,
    for_each_unit,
    settle_units,
)
from critvals._spec.parameters import LAGS, NOBS, Parameter, Params, trend
from critvals._spec.statistic import FEWEST_REPS, NO_STAND_IN, About, Simulation, Statistic, core
from critvals._statistics.cointegration.engle_granger import VARIABLES

from .means import as_it_is, mean_statistic

NONE_COINTEGRATED = "in no unit are the series cointegrated"
SOME_COINTEGRATED = "the series are cointegrated in some units, not that they are in all"
AS_IF_ALIKE = f"{SOME_COINTEGRATED}, though the test pools the units as if they adjusted alike"
TREND = trend("n", "c", "ct")
OPTIONS = (TREND, AUTO_BANDWIDTH)


def unrelated_walks(levels: np.ndarray, present: np.ndarray, options: Params, dynamics: bool) -> SystemModel:
    return walks_model(levels, present, dynamics)


def in_the_limit(kernel: str) -> Moments:
    """Papers standardise by the moments of the limit, which the terms of this kernel give."""
    return lambda fit, law_of: core(f"kernels.{kernel}").TERMS.limit_moments(fit.test.entry, fit.law)


def of_any_lengths(parameters: Sequence[Parameter]) -> tuple[Parameter, ...]:
    """The parameters of a panel whose units have these, and may differ in their rows and lags."""
    own = ("nobs", "lags", "max_lags")
    return UNITS_UNLESS_LISTED, *(for_each_unit(one) if one.name in own else one for one in parameters)


def group_mean(
    name: str,
    about: tuple[str, tuple[str, ...]],
    unit: Statistic,
    kernel: str,
    options: tuple[Parameter, ...] = OPTIONS,
    **how: Any,
) -> Statistic:
    """The mean of the units' statistics. `about` has its summary and its sources."""
    takes = {one.name for one in options} | {"dim", "nobs"}
    parameters = [TREND if one.name == "trend" else one for one in unit.parameters if one.name in takes]
    test = SystemPanel(
        unit,
        (*options, DEMEAN),
        mean_statistic,
        SOME_COINTEGRATED,
        of_mean=as_it_is,
        model=unrelated_walks,
        moments=in_the_limit(kernel),
        formula=lambda units, mean: mean,
        **how,
    )
    about_it = About(about[0], NONE_COINTEGRATED, about[1])
    return Statistic(name, about_it, "left", of_any_lengths(parameters), partial(settle_units, unit), test)


def pooled(
    name: str,
    about: tuple[str, tuple[str, ...]],
    unit: Statistic,
    kernel: str,
    terms: Callable[[Sequence[TestedUnit], Params], Any],
    formula: Callable[..., Any],
    more: tuple[Parameter, ...] = (),
    **how: Any,
) -> Statistic:
    """A `formula` of the means of some `terms` [unit, term], in a balanced panel."""

    def plain_form(units: Sequence[TestedUnit], params: Params) -> float:
        return float(formula(len(units), *np.mean(terms(units, params), axis=0)))

    test = SystemPanel(
        unit,
        (*OPTIONS, *more, DEMEAN),
        plain_form,
        AS_IF_ALIKE,
        balanced=True,
        model=unrelated_walks,
        moments=in_the_limit(kernel),
        formula=formula,
        **how,
    )
    return Statistic(
        name,
        About(about[0], NONE_COINTEGRATED, about[1]),
        "right" if formula is inverse_squares else "left",
        (UNITS, VARIABLES, TREND, NOBS, LAGS, *more),
        unit.check,
        test,
        simulation=whole_panels(kernel, 2 if formula in (t_ratio, t_ratio_of_all) else 1),
    )


def whole_panels(kernel: str, power: float) -> Simulation:
    """The tail is that of a t ratio, or with a `power` of 1, that of a χ²."""
    shape = TailShape(power, guarded=True, mixed=True)
    return Simulation(kernel, lambda params: shape, default_reps=FEWEST_REPS, long=NO_STAND_IN)


# The terms of a pooled regression are its level's squares over rows², that level's products with the target
# over rows, and a variance.


def inverse_squares(units: int, squares: Any, products: Any, variance: Any) -> Any:
    return 1 / squares


def slope(units: int, squares: Any, products: Any, variance: Any) -> Any:
    return products / squares


def t_ratio(units: int, squares: Any, products: Any, variance: Any) -> Any:
    """It is divided by the square root of the units, and so has a limit."""
    return products / np.sqrt(squares * variance)


def t_ratio_of_all(units: int, squares: Any, products: Any, variance: Any) -> Any:
    return units**0.5 * t_ratio(units, squares, products, variance)


def in_common_units(units: Sequence[TestedUnit]) -> np.ndarray:
    """The data as [unit, date, variable]. No square can overflow, and the units keep their relative sizes."""
    data = np.array([unit.fit.observed for unit in units])
    return data / np.abs(data).max(axis=(0, 1))
