"""From a matrix of data and a test's options to the statistic and the parameters of its law."""

import contextlib
from typing import NamedTuple

import numpy as np

from critvals._numerics.arrays import in_moderate_units
from critvals._numerics.regression import Collinear
from critvals._spec.lag_rules import default_max_lags, has_rule
from critvals._spec.parameters import Params, TooFewRows, parse_each
from critvals._spec.statistic import Detailed, OnData, Statistic


class Computed(NamedTuple):
    statistic: float
    params: Params
    # The options and the parameters of the final regression.
    settings: Params
    details: Params


def on_data(statistic: Statistic) -> OnData:
    if statistic.on_data is None:
        raise ValueError(f"{statistic.name} is a distribution without a test on data: use critvals.pvalue")
    return statistic.on_data


def parse_options(statistic: Statistic, options: Params) -> Params:
    parsed = parse_each(f"run_test({statistic.name!r})", on_data(statistic).options, options)
    if parsed.get("max_lags") is not None and not has_rule(parsed):
        raise ValueError(f"max_lags={parsed['max_lags']} needs a rule to choose the lags, such as lags='aic'")
    return parsed


def settle(statistic: Statistic, data: np.ndarray, options: Params) -> tuple[Params, Params]:
    """The parameters of the law, and those together with the options, for a sample like this one."""
    test, settings = on_data(statistic), dict(options)
    if test.bandwidth and settings["lags"] == "auto":
        settings |= {"lags": test.bandwidth(data, settings), "automatic_lags": True}
    if has_rule(settings):
        assert statistic.lag_choice
        if settings["max_lags"] is None:
            columns = statistic.lag_choice.columns(settings)
            settings["max_lags"] = default_max_lags(len(data), settings.get("period", 1), columns)
        settings |= test.derive(data, settings | {"lags": settings["max_lags"]})
    else:
        settings |= test.derive(data, settings)
    own = test.law(options, settings)
    try:
        params = statistic.parse(
            {one.name: settings[one.name] for one in statistic.parameters if one.name in settings} | own
        )
    except TooFewRows as error:
        raise ValueError(f"the sample of {len(data)} values is too short for {error.reason}") from None
    return params, settings | {key: value for key, value in params.items() if key not in own}


def in_safe_units(statistic: Statistic, data: np.ndarray) -> np.ndarray:
    return in_moderate_units(data) if on_data(statistic).unit_free else data


def compute(statistic: Statistic, data: np.ndarray, options: Params) -> Computed:
    data, options = in_safe_units(statistic, data), parse_options(statistic, options)
    params, settings = settle(statistic, data, options)
    if has_rule(params):
        asked = params["max_lags"]
        params, lags = _searched(statistic, data, options, asked)
        settings = settle(statistic, data, options | {"lags": lags, "max_lags": None})[1]
        settings["asked_max_lags"] = asked
    found = on_data(statistic).function(data, settings)
    value, details = found if isinstance(found, Detailed) else (found, {})
    return Computed(float(value), params, settings, details)


def _searched(statistic: Statistic, data: np.ndarray, options: Params, asked: int) -> tuple[Params, int]:
    """The parameters of the longest search that can be estimated, and the lag that it picks."""
    assert statistic.lag_choice
    for most in range(asked, 0, -1):
        params, settings = settle(statistic, data, options | {"max_lags": most})
        with contextlib.suppress(Collinear):
            return params, statistic.lag_choice.function(data, settings)
    return settle(statistic, data, options | {"max_lags": 0})[0], 0
