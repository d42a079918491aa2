"""A shorter series that stands in for a very long one in the default bootstrap.

In so many rows a law depends on the dynamics, the lags and the path of the variance, but no longer on the
length. The stand-in keeps all three.
"""

import numpy as np

from critvals._numerics.null_model import NullModel
from critvals._spec.fit import Fit
from critvals._spec.statistic import Part

_LEAST_ROWS, _ROWS_A_SEASON = 10_000, 500
# A window's bias fades slowly, so it has 1,000 rows a lag while they are affordable, and never under 100.
_ROWS_A_LAG, _AFFORDABLE, _LEAST_ROWS_A_LAG = 1000, 150_000, 100
# These parameters describe the sample's own rows.
_OF_THE_ROWS = "fixed", "break_dates"


def rows_to_drop(fit: Fit) -> int:
    """A whole number of cycles; or none, if the test needs all its rows or the saving is small."""
    test, period = fit.test, fit.settings.get("period", 1)
    for_lags = max(min(_ROWS_A_LAG * fit.lags, _AFFORDABLE), _LEAST_ROWS_A_LAG * fit.lags)
    kept = max(_LEAST_ROWS, for_lags, _ROWS_A_SEASON * period)
    if fit.nobs < 2 * kept or not (test.entry.has_limit and test.kernels(fit)):
        return 0
    if fit.settings.get("regressors") or any(key in fit.law for key in _OF_THE_ROWS):
        return 0
    return (fit.nobs - kept) // period * period


def shorter_kernel(part: Part, fit: Fit, dropped: int) -> Part:
    """It takes the lags as they were chosen, since a rule would choose fewer in fewer rows."""
    own = {key: value for key, value in part.params.items() if key not in ("max_lags", "automatic_lags", "X")}
    own |= {key: fit.settings[key] for key in ("trend", "lags") if key in fit.settings}
    return part._replace(params=own | {"nobs": fit.nobs - dropped})


def shorter_model(model: NullModel, dropped: int, period: int) -> NullModel:
    """Each residual has the mean square of those that it replaces, which are of its own season."""
    rows = len(model.residuals) - dropped
    residuals, share = np.empty((rows, 1)), rows / len(model.residuals)
    for season in range(period):
        squares, own = np.square(model.residuals[season::period]), residuals[season::period]
        edges = np.linspace(0, len(squares), len(own) + 1).astype(int)
        own[:] = np.sqrt(np.add.reduceat(squares, edges[:-1]) / np.diff(edges)[:, None])
    # A walk's start and its drift count in proportion to how far it wanders.
    return model._replace(
        start=model.start * share**0.5, drift=model.drift[:rows] / share**0.5, residuals=residuals
    )
