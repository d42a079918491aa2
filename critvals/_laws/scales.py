"""Scales on which the quantiles of a statistic move smoothly with its parameters."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

# A normalised bias of this size lies half-way to its pole. Both units are part of the table format.
BIAS_UNIT = 3.0
POLE_UNIT = 2400.0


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


def _to_minus_log(x: np.ndarray) -> np.ndarray:
    return -np.log(-x)


def _from_minus_log(value: np.ndarray) -> np.ndarray:
    return -np.exp(-value)


def _minus_log_stretch(value: np.ndarray) -> np.ndarray:
    return np.exp(-value)


def _to_near_pole(bias: np.ndarray) -> np.ndarray:
    return np.log(np.sinh(-POLE_UNIT / bias))


def _from_near_pole(value: np.ndarray) -> np.ndarray:
    return -POLE_UNIT / np.arcsinh(np.exp(value))


def _near_pole_stretch(value: np.ndarray) -> np.ndarray:
    return _from_near_pole(value) ** 2 / POLE_UNIT / np.sqrt(1 + np.exp(-2 * value))


IDENTITY = Scale("identity", np.asarray, np.asarray, np.ones_like)
LOG = Scale("log", np.log, np.exp, np.exp)
# For a statistic of either sign whose tail is polynomial once it has lags.
ARSINH = Scale("arsinh", np.arcsinh, np.sinh, np.cosh)
# With lags, the denominator of nobs·γ/(1 − Σφ) can cross zero, and the ratio's quantiles jump from
# one infinity to the other. The direction θ of (denominator, numerator/BIAS_UNIT) passes smoothly
# through that pole; this scale is arsinh tan(θ/2). `forward` gives the branch with a positive denominator.
HALF_ANGLE = Scale("half-angle", _to_half_angle, _from_half_angle, _half_angle_stretch)

# The last two are for far left tails, which are negative.
MINUS_LOG = Scale("minus-log", _to_minus_log, _from_minus_log, _minus_log_stretch)
# Further out than POLE_UNIT, the pole makes a bias's quantiles inversely proportional to their level, and
# this scale is a logarithm. Nearer in, their reciprocals are what moves smoothly. It is log sinh(unit/|x|).
NEAR_POLE = Scale("near-pole", _to_near_pole, _from_near_pole, _near_pole_stretch)

SCALES = {scale.name: scale for scale in (IDENTITY, LOG, HALF_ANGLE, ARSINH, MINUS_LOG, NEAR_POLE)}
