"""A law whose quantiles are a weighted sum of those of other laws."""

from collections.abc import Sequence

import numpy as np

from critvals._laws.law import Law
from critvals._laws.simulated import DirectLaw, Quantiles
from critvals._spec.statistic import Statistic
from critvals._surface import COARSE_LEVELS, ERROR_LEVELS, probits_of


def weighted_law(
    statistic: Statistic,
    parts: Sequence[tuple[float, Law]],
    levels: np.ndarray = COARSE_LEVELS,
    shift: float = 0.0,
) -> DirectLaw:
    """The sum, and the shift, are on the statistic's own scale. The parts' errors count as independent."""
    assert statistic.simulation
    scale = statistic.simulation.stored_scale(has_lags=False)
    values = sum((weight * scale.forward(law.quantile(levels, False)) for weight, law in parts), shift)
    errors = [
        weight
        * law.quantile_error(ERROR_LEVELS, False)
        / scale.stretch(scale.forward(law.quantile(ERROR_LEVELS, False)))
        for weight, law in parts
    ]
    probits, error_probits = (probits_of(tuple(one.tolist())) for one in (levels, ERROR_LEVELS))
    return DirectLaw(
        Quantiles(np.sort(values), probits, np.linalg.norm(errors, axis=0), error_probits), scale
    )
