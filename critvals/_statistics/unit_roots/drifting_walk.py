"""The option `drift` of the ADF t ratio: beside a constant, the null is a walk that drifts."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from critvals._laws.law import Law
from critvals._laws.student import StudentLaw
from critvals._numerics.null_model import NullModel, root_mean_square
from critvals._numerics.sieves import sieve_of_differences
from critvals._numerics.terms import Terms
from critvals._spec.bootstrap import Bootstrap, sieve_order
from critvals._spec.fixed import require_no_drift_among_fixed
from critvals._spec.parameters import Parameter, Params, real_number
from critvals._spec.statistic import Exact, Statistic

# The law depends on drift·√nobs. From the first value on, a 5% test that takes the drift as dominant
# rejects under 6%; from the second, under 5.01%, and more would only cost the kernels their digits.
_NEARLY_DOMINANT, _DOMINANT = 20, 2000
# In standard errors: a clean sample's estimate lies this far from its drift once in a hundred.
_FAR = 2.6


def _drift(value: Any) -> bool | float:
    return bool(value) if isinstance(value, bool | np.bool_) else abs(real_number(value))


_DRIFT = Parameter(
    "drift",
    "with trend 'c', True for a dominant drift, or its size in standard deviations of a shock",
    _drift,
    False,
    silent=True,
)


def _check(params: Params) -> None:
    if "drift" not in params:
        return
    if params["trend"] != "c":
        raise ValueError(
            f"drift={params['drift']} is not allowed with trend={params['trend']!r}: use trend='c', "
            "or leave out drift, on which a test with a trend does not depend"
        )
    require_no_drift_among_fixed(params, "use trend='ct' instead of both")
    if params["nobs"] is None:
        params["drift"] = True


def _student(params: Params) -> Law:
    """The lagged level is then as good as a trend, and so a fixed regressor. Lagged differences are not."""
    nobs = params["nobs"]
    return StudentLaw(nobs - Terms.of(params).columns(nobs).shape[1] - 1 if nobs else math.inf)


def _added_to_shocks(params: Params) -> float:
    drift, most = params.get("drift", 0.0), _DOMINANT / math.sqrt(params["nobs"])
    return most if drift is True else min(drift, most)


def _mean_step(data: np.ndarray) -> float:
    """In the units of the sieve."""
    return float(np.diff(data[:, 0]).mean() / np.diff(data[:, 0]).std())


def _estimated(data: np.ndarray, settings: Params) -> tuple[NullModel, float]:
    """The sieve, and the drift over the long-run standard deviation: without dynamics, that of a shock."""
    model = sieve_of_differences(data, Terms.of(settings), sieve_order(settings))
    return model, float(_mean_step(data) * (1 - model.slopes.sum()) / root_mean_square(model.residuals)[0])


def _null_model(data: np.ndarray, settings: Params) -> NullModel:
    """With drift=True it has the sample's own drift, which need not be dominant."""
    if "drift" not in settings:
        return sieve_of_differences(data, Terms.of(settings), sieve_order(settings))
    model, estimate = _estimated(data, settings)
    size = _added_to_shocks(settings | ({"drift": abs(estimate)} if settings["drift"] is True else {}))
    constant = math.copysign(size, estimate) * root_mean_square(model.residuals)[0]
    start = model.start + _mean_step(data) * (np.arange(len(model.start)) > 0)[:, None]
    return model._replace(start=start, drift=model.drift + constant)


def _cautions(data: np.ndarray, settings: Params) -> Iterator[str]:
    if "drift" not in settings or (settings["drift"] is True and settings.get("scheme")):
        return
    size, root = abs(_estimated(data, settings)[1]), math.sqrt(settings["nobs"])
    found = f"the sample's drift is {size:.2g} standard deviations of a shock"
    cure = f"drift={size:.2g}, or trend='ct'" if size * root > _FAR else "drift=False"
    if settings["drift"] is True:
        if size * root < _NEARLY_DOMINANT:
            yield f"{found}, too little to dominate, so drift=True rejects too often: try {cure}"
    # The estimate of the long-run deviation adds an error in proportion to the drift.
    elif abs(size - settings["drift"]) * root > _FAR * math.hypot(1, size * (0.5 + settings["lags"]) ** 0.5):
        yield f"{found}, far from the drift that the p-value assumes: try {cure}"


def with_drift(adf_t: Statistic) -> Statistic:
    def check(params: Params) -> None:
        adf_t.check(params)
        _check(params)

    test, simulation, null = adf_t.on_data, adf_t.simulation, adf_t.about.null
    assert test
    assert simulation
    return replace(
        adf_t,
        parameters=(*adf_t.parameters, _DRIFT),
        check=check,
        on_data=test._replace(
            options=(*test.options, _DRIFT),
            null=lambda settings: null + " and a drift" * ("drift" in settings),
            # The rebuilt series carry their own drift.
            bootstrap=Bootstrap(_null_model, lambda settings: {"drift": 0.0} if "drift" in settings else {}),
            cautions=_cautions,
        ),
        exact=Exact(
            _student,
            "drift=True, with lags 0 or in the limit",
            applies=lambda params: params.get("drift") is True and params["lags"] == 0,
        ),
        simulation=simulation._replace(drift=_added_to_shocks),
    )
