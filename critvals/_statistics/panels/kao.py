"""Kao's test of a panel whose units share their cointegrating slopes, and their residuals' root."""

import math
from collections.abc import Sequence

import numpy as np

from critvals._numerics.designs import dense
from critvals._numerics.regression import bartlett_variance, least_squares
from critvals._numerics.terms import Terms
from critvals._spec.fit import Detailed
from critvals._spec.lag_rules import AUTO_BANDWIDTH
from critvals._spec.panel import DEMEAN, UNITS, SystemPanel, TestedUnit, few_lags
from critvals._spec.parameters import LAGS, NOBS, Params, trend
from critvals._spec.statistic import About, Statistic
from critvals._statistics.cointegration.engle_granger import ENGLE_GRANGER_T, VARIABLES
from critvals._statistics.unit_roots.dickey_fuller import adf_design

from .means import already_standard
from .pooling import NONE_COINTEGRATED, SOME_COINTEGRATED, in_common_units, unrelated_walks, whole_panels


def _variance_given_x(changes: np.ndarray, lags: int) -> float:
    """That of Δy, from the sum of the units' long-run covariances."""
    total = sum(bartlett_variance(own[:, ::-1], lags) for own in changes)
    return float(np.linalg.cholesky(total)[-1, -1] ** 2)


def _standardised_t(units: Sequence[TestedUnit], params: Params) -> Detailed:
    data, lags = in_common_units(units), params["lags"]
    within = np.vstack(data - data.mean(axis=1, keepdims=True))
    residuals = least_squares(within[:, 0], within[:, 1:]).residuals.reshape(len(units), -1)
    targets, designs = zip(*(adf_design(own, Terms(), lags) for own in residuals), strict=True)
    design = np.vstack([dense(own, params["nobs"]) for own in designs])
    t_ratio, changes = least_squares(np.concatenate(targets), design).t_ratios[0], np.diff(data, axis=1)
    r = _variance_given_x(changes, 0) / _variance_given_x(changes, lags)
    z = (t_ratio + math.sqrt(6 * len(units) * r) / 2) / math.sqrt(1 / (2 * r) + 0.3 * r)
    return Detailed(z, details={"pooled_t": float(t_ratio)})


STATISTICS = (
    Statistic(
        "kao-adf",
        About("Kao's standardised ADF t ratio", NONE_COINTEGRATED, ("Kao (1999)",)),
        "left",
        (UNITS, VARIABLES, trend("c"), NOBS, LAGS),
        ENGLE_GRANGER_T.check,
        SystemPanel(
            ENGLE_GRANGER_T,
            (trend("c"), AUTO_BANDWIDTH, DEMEAN),
            _standardised_t,
            f"{SOME_COINTEGRATED}, though the test pools the units as if they had one relation",
            balanced=True,
            model=unrelated_walks,
            moments=already_standard,
            auto_lags=few_lags,
            by_size=True,
        ),
        simulation=whole_panels("kao", 2),
    ),
)
