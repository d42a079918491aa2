"""Fitting the model that a bootstrap draws from, and refusing one that would explode."""

from dataclasses import replace

import numpy as np

from critvals._notes import Note
from critvals._numerics.null_model import MOST_GROWTH, NullModel, fitted_in_steps
from critvals._spec.fit import Fit

# By how much a root above 1 may multiply a shock within the sample, without a note.
_HARMLESS_GROWTH = 2.0


def null_model_of(fit: Fit) -> NullModel:
    """Fit the test's null model, in units of a typical step."""
    test = fit.test
    # Regressors that stay as they are may be dummies.
    series = fit.observed[:, :1] if test.any_regressors else fit.observed
    return fitted_in_steps(
        lambda data: test.null_model(replace(fit, data=data)), series, fit.settings.get("period", 1)
    )


def notes_on_roots(model: NullModel) -> list[Note]:
    root, shocks = model.largest_root(), model.residuals
    harmless, most = (growth ** (1 / len(shocks)) for growth in (_HARMLESS_GROWTH, MOST_GROWTH))
    explosive = f"the model fitted under the null is explosive, with a root of {root:.4g}"
    cure = "try logarithms, differences or fewer lags"
    if root > most:
        raise ValueError(f"{explosive}, so the bootstrap cannot rebuild the series: {cure}")
    if root > harmless:
        return [Note("explosive", f"{explosive}, so the bootstrap is not reliable: {cure}")]
    # A model without lags has no root to fit, and leaves it in its residuals.
    if ((shocks[1:] * shocks[:-1]).sum(axis=0) > harmless * np.square(shocks[:-1]).sum(axis=0)).any():
        text = "the residuals under the null are explosive, as of a bubble or of growth without logarithms"
        return [Note("explosive", text)]
    return []
