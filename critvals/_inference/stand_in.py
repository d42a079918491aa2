"""A shorter series that stands in for a very long one in the default bootstrap.

In so many rows a law depends on the dynamics, the lags and the path of the variance, but no longer on the
length. The stand-in keeps all three.
"""

import numpy as np

from critvals._numerics.null_model import NullModel
from critvals._spec.fit import Fit
from critvals._spec.parameters import Params

_LEAST_ROWS, _ROWS_A_SEASON = 10_000, 500
# A window's bias fades slowly, so it has 1,000 rows a lag while they are affordable, and never under 100.
_ROWS_A_LAG, _AFFORDABLE, _LEAST_ROWS_A_LAG = 1000, 150_000, 100
# These parameters describe the sample's own rows.
_OF_THE_ROWS = "fixed", "break_dates", "frequency"
_OF_A_RULE = "max_lags", "max_order", "automatic_lags", "X"


def rows_to_drop(fit: Fit) -> int:
    """A whole number of cycles; or none, if the test needs all its rows or the saving is small."""
    test, period = fit.test, fit.settings.get("period", 1)
    for_lags = max(min(_ROWS_A_LAG * fit.lags, _AFFORDABLE), _LEAST_ROWS_A_LAG * fit.lags)
    kept = max(_LEAST_ROWS, for_lags, _ROWS_A_SEASON * period)
    if fit.nobs < 2 * kept or not (test.entry.has_limit and (params := test.kernel(fit))):
        return 0
    if any(key in fit.law | params for key in _OF_THE_ROWS) or (
        test.any_regressors and fit.settings.get("regressors")
    ):
        return 0
    return (fit.nobs - kept) // period * period


def shorter_kernel(params: Params, fit: Fit, dropped: int) -> Params:
    """It takes the lags as they were chosen, since a rule would choose fewer in fewer rows."""
    own = {key: value for key, value in params.items() if key not in _OF_A_RULE}
    own |= {key: fit.settings[key] for key in ("trend", "lags", "order") if key in fit.settings}
    return own | {"nobs": fit.nobs - dropped}


def shorter_model(model: NullModel, dropped: int, period: int) -> NullModel:
    """Each residual has the mean square of those that it replaces, which are of its own season.

    Several series must keep their correlation, so evenly spaced rows of their residuals serve.
    """
    rows = len(model.residuals) - dropped
    residuals, share = np.empty((rows, model.residuals.shape[1])), rows / len(model.residuals)
    for season in range(period):
        each, own = model.residuals[season::period], residuals[season::period]
        edges = np.linspace(0, len(each), len(own) + 1).astype(int)
        sizes = np.sqrt(np.add.reduceat(np.square(each), edges[:-1]) / np.diff(edges)[:, None])
        own[:] = sizes if each.shape[1] == 1 else each[edges[:-1]]
    # A walk's start and its drift count in proportion to how far it wanders.
    return model._replace(
        start=model.start * share**0.5, drift=model.drift[:rows] / share**0.5, residuals=residuals
    )
