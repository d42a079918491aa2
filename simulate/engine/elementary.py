"""Elementary functions of single-precision lanes, as series: the C library takes one value at a time."""

import math

import numpy as np

from .lanes import Lanes, absolute, from_bits, inlined, signed_value, sqrt, to_bits

_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(5)))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in reversed(range(5)))
_TWICE_ARTANH = tuple(2 / (2 * k + 1) for k in reversed(range(4)))

_ONE_BITS = int(np.float32(1).view(np.int32))
_SQRT_HALF_BITS = int(np.float32(0.5**0.5).view(np.int32))
_MANTISSA = 2**23 - 1
_LOG_2 = math.log(2)


@inlined
def _polynomial(coefficients: tuple[float, ...], x: Lanes) -> Lanes:
    total = coefficients[0] * x + coefficients[1]
    for k in range(2, len(coefficients)):
        total = total * x + coefficients[k]
    return total


@inlined
def sine_cosine(angle: Lanes) -> tuple[Lanes, Lanes]:
    """The angle must be within ±π/4."""
    square = angle * angle
    return angle * _polynomial(_SINE, square), _polynomial(_COSINE, square)


@inlined
def log(x: Lanes) -> Lanes:
    """x must be positive."""
    # Split x into 2^exponent · m with m in [√½, √2); then log m = 2 artanh((m − 1)/(m + 1)).
    shifted = to_bits(x) + (_ONE_BITS - _SQRT_HALF_BITS)
    exponent = signed_value(shifted >> 23) - 127.0
    m = from_bits((shifted & _MANTISSA) + _SQRT_HALF_BITS)
    ratio = (m - 1.0) / (m + 1.0)
    return exponent * _LOG_2 + ratio * _polynomial(_TWICE_ARTANH, ratio * ratio)


@inlined
def arsinh(x: Lanes) -> Lanes:
    size = absolute(x)
    sign = to_bits(x) ^ to_bits(size)
    return from_bits(to_bits(log(size + sqrt(1.0 + x * x))) ^ sign)
