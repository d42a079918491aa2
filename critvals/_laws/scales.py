"""Scales on which the quantiles of a statistic move smoothly with its parameters."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

# A normalised bias of this size lies half-way to its pole. Part of the table format.
BIAS_UNIT = 3.0


class Scale(NamedTuple):
    name: str
    forward: Callable[[Any], np.ndarray]
    inverse: Callable[[np.ndarray], np.ndarray]
    # The slope of `inverse`.
    stretch: Callable[[np.ndarray], np.ndarray]


def _to_half_angle(bias: np.ndarray) -> np.ndarray:
    return np.arcsinh(np.tan(np.arctan(bias / BIAS_UNIT) / 2))


def _from_half_angle(value: np.ndarray) -> np.ndarray:
    tangent = np.sinh(value)
    return BIAS_UNIT * 2 * tangent / (1 - tangent * tangent)


def _half_angle_stretch(value: np.ndarray) -> np.ndarray:
    return BIAS_UNIT * 2 * np.cosh(value) ** 3 / (1 - np.sinh(value) ** 2) ** 2


IDENTITY = Scale("identity", np.asarray, np.asarray, np.ones_like)
LOG = Scale("log", np.log, np.exp, np.exp)
# For a statistic of either sign whose tail is polynomial once it has lags.
ARSINH = Scale("arsinh", np.arcsinh, np.sinh, np.cosh)
# With lags, the denominator of nobs·γ/(1 − Σφ) can cross zero, and the ratio's quantiles jump from
# one infinity to the other. The direction θ of (denominator, numerator/BIAS_UNIT) passes smoothly
# through that pole; this scale is arsinh tan(θ/2). `forward` gives the branch with a positive denominator.
HALF_ANGLE = Scale("half-angle", _to_half_angle, _from_half_angle, _half_angle_stretch)

SCALES = {scale.name: scale for scale in (IDENTITY, LOG, HALF_ANGLE, ARSINH)}
