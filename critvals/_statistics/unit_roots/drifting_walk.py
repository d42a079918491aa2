"""The option `drift` of the ADF t ratio: beside a constant, the null is a walk that drifts."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from critvals._laws.law import Law
from critvals._laws.student import StudentLaw
from critvals._notes import Note
from critvals._numerics.null_model import NullModel, root_mean_square
from critvals._numerics.sieves import sieve_of_differences
from critvals._numerics.terms import Terms
from critvals._spec.fit import Fit
from critvals._spec.fixed import require_no_drift_among_fixed
from critvals._spec.parameters import Parameter, Params, real_number
from critvals._spec.statistic import Exact, Statistic
from critvals._spec.test import Test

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
    """The mean change, in the units of the sieve."""
    return float(np.diff(data[:, 0]).mean() / np.diff(data[:, 0]).std())


def _estimated(fit: Fit) -> tuple[NullModel, float]:
    """The sieve, and the drift over the long-run standard deviation: without dynamics, that of a shock."""
    model = sieve_of_differences(fit.data, Terms.of(fit.settings))
    return model, _mean_step(fit.data) / model.lasting_effect() / root_mean_square(model.residuals)[0]


class MayDrift(Test):
    """What the option changes in the test."""

    def null_in_words(self, settings: Params) -> str:
        null = self.entry.about.null
        return f"{null} and a drift" if "drift" in settings else null

    def cautions(self, fit: Fit, scheme: str | None) -> Iterator[Note]:
        drift = fit.settings.get("drift")
        if drift is None or (drift is True and scheme):
            return
        size, root = abs(_estimated(fit)[1]), math.sqrt(fit.nobs)
        found = f"the sample's drift is {size:.2g} standard deviations of a shock"
        cure = f"drift={size:.2g}, or trend='ct'" if size * root > _FAR else "drift=False"
        if drift is True:
            if size * root < _NEARLY_DOMINANT:
                yield Note(
                    "drift", f"{found}, too little to dominate, so drift=True rejects too often: try {cure}"
                )
        # The estimate of the long-run deviation adds an error in proportion to the drift.
        elif abs(size - drift) * root > _FAR * math.hypot(1, size * (0.5 + fit.lags) ** 0.5):
            yield Note("drift", f"{found}, far from the drift that the p-value assumes: try {cure}")

    def null_model(self, fit: Fit) -> NullModel:
        """With drift=True it has the sample's own drift, which need not be dominant."""
        settings = fit.settings
        if "drift" not in settings:
            return super().null_model(fit)
        model, estimate = _estimated(fit)
        size = _added_to_shocks(settings | ({"drift": abs(estimate)} if settings["drift"] is True else {}))
        deviation = root_mean_square(model.residuals)[0] * (1 + model.echoes.sum())
        constant = math.copysign(size, estimate) * deviation
        start = model.start + _mean_step(fit.data) * (np.arange(len(model.start)) > 0)[:, None]
        return model._replace(start=start, drift=model.drift + constant)

    def kernel(self, fit: Fit) -> Params:
        # The rebuilt series carry their own drift.
        return fit.law | {"drift": 0.0} if "drift" in fit.settings else fit.law


def with_drift(adf_t: Statistic) -> Statistic:
    def check(params: Params) -> None:
        adf_t.check(params)
        _check(params)

    simulation = adf_t.simulation
    assert simulation
    return replace(
        adf_t,
        parameters=(*adf_t.parameters, _DRIFT),
        check=check,
        exact=Exact(
            _student,
            "drift=True, with lags 0 or in the limit",
            applies=lambda params: params.get("drift") is True and params["lags"] == 0,
        ),
        simulation=simulation._replace(drift=_added_to_shocks),
    )
