"""From a matrix of data and a test's options to the statistic and the parameters of its law."""

import bisect
import contextlib
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from critvals._numerics.arrays import in_moderate_units
from critvals._numerics.designs import LONG
from critvals._numerics.regression import Collinear
from critvals._numerics.shared import Shared, once
from critvals._spec.dates import with_labels
from critvals._spec.lag_rules import has_rule
from critvals._spec.parameters import Parameter, Params, TooFewRows, parse_each
from critvals._spec.statistic import Detailed, OnData, Statistic


class Computed(NamedTuple):
    statistic: float
    params: Params
    # The options and the parameters of the final regression.
    settings: Params
    details: Params


def on_data(statistic: Statistic) -> OnData:
    if statistic.panel:
        raise ValueError(f"{statistic.name} tests a whole panel at once: use run_test, or `critvals test`")
    if statistic.on_data is None:
        raise ValueError(f"{statistic.name} is a distribution without a test on data: use critvals.pvalue")
    return statistic.on_data


def options_of(statistic: Statistic) -> tuple[Parameter, ...]:
    return (statistic.panel or on_data(statistic)).options


def takes_fixed(statistic: Statistic) -> bool:
    return any(option.name == "fixed" for option in options_of(statistic))


def parse_options(statistic: Statistic, options: Params) -> Params:
    declared = [with_labels(one) if one.row_numbers else one for one in options_of(statistic)]
    parsed = parse_each(f"run_test({statistic.name!r})", declared, options)
    if (choice := statistic.lag_choice) and parsed[choice.maximum] is not None and not has_rule(parsed):
        raise ValueError(
            f"{choice.maximum}={parsed[choice.maximum]} needs a rule to choose the {choice.option}, "
            f"such as {choice.option}='aic'"
        )
    return parsed


def settle(statistic: Statistic, data: np.ndarray, options: Params) -> tuple[Params, Params]:
    """The parameters of the law, and those together with the options, for a sample like this one."""
    try:
        return _settled(statistic, data, options)
    except TooFewRows as error:
        cure = _maximum_that_fits(statistic, data, options) if has_rule(options) else ""
        raise ValueError(f"the sample of {len(data)} values is too short for {error.reason}{cure}") from None


def _settled(statistic: Statistic, data: np.ndarray, options: Params) -> tuple[Params, Params]:
    test, choice, settings = on_data(statistic), statistic.lag_choice, dict(options)
    if test.bandwidth and settings["lags"] == "auto":
        settings |= {"lags": test.bandwidth(data, settings), "automatic_lags": True}
    longest = {}
    if choice and has_rule(settings):
        if settings[choice.maximum] is None:
            settings[choice.maximum] = choice.default_maximum(len(data), data.shape[1], settings)
        longest = {choice.option: settings[choice.maximum]}
    settings |= test.derive(data, settings | longest)
    own = test.law(options, settings)
    if choice and longest and not choice.repeated(settings):
        own = own | longest | {choice.maximum: None}
    given = settings | own
    params = statistic.parse({one.name: given[one.name] for one in statistic.parameters if one.name in given})
    return params, settings | {key: value for key, value in params.items() if key not in own}


def _maximum_that_fits(statistic: Statistic, data: np.ndarray, options: Params) -> str:
    choice = statistic.lag_choice
    assert choice
    asked = options[choice.maximum] or choice.default_maximum(len(data), data.shape[1], options)
    for most in range(min(asked, len(data)), choice.least - 1, -1):
        with contextlib.suppress(ValueError):
            _settled(statistic, data, options | {choice.maximum: most})
            return f": the largest search that fits has {choice.maximum}={most}"
    return ""


def in_safe_units(statistic: Statistic, data: np.ndarray) -> np.ndarray:
    return in_moderate_units(data) if on_data(statistic).unit_free else data


def compute(
    statistic: Statistic, data: np.ndarray, options: Params, shared: Shared | None = None
) -> Computed:
    shared = {} if shared is None else shared
    data, options = in_safe_units(statistic, data), parse_options(statistic, options)
    params, settings = settle(statistic, data, options)
    if has_rule(settings):
        params, settings = _searched(statistic, data, options, settings, shared)
    found = on_data(statistic).function(data, settings | {"shared": shared})
    value, details = found if isinstance(found, Detailed) else (found, {})
    return Computed(float(value), params, settings, details)


def _searched(
    statistic: Statistic, data: np.ndarray, options: Params, settings: Params, shared: Shared
) -> tuple[Params, Params]:
    """The law and the settings after the longest search that can be estimated."""
    choice = statistic.lag_choice
    assert choice
    asked = settings[choice.maximum]

    @cache
    def search(most: int) -> tuple[Params, Any]:
        law, own = settle(statistic, data, options | {choice.maximum: most})
        return law, once(shared, ("search", most), partial(choice.function, data, own)) if most else 0

    def works(most: int) -> bool:
        with contextlib.suppress(Collinear):
            return bool(search(most))
        return False

    maxima = range(asked, choice.least, -1)
    if len(data) > LONG and maxima and not works(asked):
        # Each try is dear, and in so many rows a shorter search is never the more collinear.
        maxima = maxima[bisect.bisect_left(maxima, True, lo=1, key=works) :]
    most = next(filter(works, maxima), choice.least)
    searching, chosen = search(most)
    as_given, settings = settle(statistic, data, options | {choice.option: chosen, choice.maximum: None})
    record = {"asked_maximum": asked, "maximum": most, "rule": options[choice.option]}
    return searching if has_rule(searching) else as_given, settings | record
