"""Σ power·log(1 − rate·ζ) for each ζ of a path in the upper half-plane: most of a tail's cost."""

import math
from functools import cache

import numpy as np

# Elements of a nodes-by-weights array that fit the processor's cache.
_BLOCK = 2**15
# Fewer factors are not worth multiplying first.
_LEAST_FACTORS = 16
# At a power of ½. Each factor is rounded near 1, and its power multiplies that error.
_MOST_FACTORS = 256
# Past this a product is about to overflow or underflow.
_LARGEST_LOG = 600
# …, 4, 2, 1: how often a turn counts in the end, by the doubling that finds it.
_MULTIPLES = 2.0 ** np.arange(_MOST_FACTORS.bit_length())[::-1]


def blocks(nodes: np.ndarray, weights: int) -> list[np.ndarray]:
    rows = max(1, _BLOCK // max(weights, 1))
    return [nodes[start : start + rows] for start in range(0, len(nodes), rows)]


def log_product(rates: np.ndarray, powers: np.ndarray | float, zeta: np.ndarray) -> np.ndarray:
    """One number for all the powers allows a quicker way."""
    if isinstance(powers, float):
        suits = _LEAST_FACTORS <= len(rates) <= _MOST_FACTORS / max(2 * abs(powers), 1)
        if suits and len(rates) * len(zeta) <= _BLOCK:
            logs = _multiplied_first(rates, zeta)
            if np.count_nonzero(np.abs(logs.real) < _LARGEST_LOG) == len(logs):
                return powers * logs
        powers = np.full(len(rates), powers)
    # Real arithmetic is several times faster than a complex logarithm.
    sums = []
    for part in blocks(zeta, len(rates)):
        real, imaginary = part.real[:, None] * rates, part.imag[:, None] * rates
        moduli = np.log1p(real * (real - 2) + imaginary * imaginary) @ powers
        sums.append(moduli / 2 - 1j * (np.arctan2(imaginary, 1 - real) @ powers))
    return np.concatenate(sums)


def _multiplied_first(rates: np.ndarray, zeta: np.ndarray) -> np.ndarray:
    """Take one logarithm of the whole product, which leaves the whole turns of its angle to be found.

    A factor's angle falls as its rate rises, by less than π in all. So among sorted rates, the angle of
    a product lies less than π below twice that of every other factor of it. From one factor, each
    doubling then gives the turns of the next.
    """
    doublings = (len(rates) - 1).bit_length()
    ordered = np.zeros(2**doublings)
    ordered[: len(rates)] = rates
    ordered.sort()
    factors = _first_and_pairs(ordered, zeta)
    rest = factors[1:]
    for _ in range(doublings - 1):
        half = len(rest) // 2
        first, rest = rest[:half], rest[half:]
        rest *= first
    # Each round left its first row alone: the products of 1, 2, 4, … evenly spaced factors.
    products = factors.take(_first_rows(doublings), axis=0)
    # 1 − cos is within 0.22 of an angle in quarter turns, and a count of turns allows 0.33.
    sizes = np.abs(products)
    quarters = np.copysign(1 - products.real / sizes, products.imag)
    turns = _MULTIPLES[-doublings:].dot(np.rint(_steps(doublings).dot(quarters) - 0.25))
    whole = products[-1]
    return np.log(sizes[-1]) + 1j * (np.arctan2(whole.imag, whole.real) + math.tau * turns)


def _first_and_pairs(rates: np.ndarray, zeta: np.ndarray) -> np.ndarray:
    """Return the first factor, then each of the first half times its match in the second.

    They are quadratics in ζ, so one product of real matrices gives them all. Paths keep far enough from
    the real axis, where the roots are, that little cancels.
    """
    half = len(rates) // 2
    low, high = rates[:half], rates[half:]
    coefficients = np.zeros((3, half + 1))
    coefficients[0], coefficients[1, 0] = 1, rates[0]
    coefficients[1, 1:], coefficients[2, 1:] = low + high, low * high
    powers = np.empty((3, len(zeta)), complex)
    powers[0], powers[1], powers[2] = 1, -zeta, zeta * zeta
    return coefficients.T.dot(powers.view(float)).view(complex)


@cache
def _first_rows(doublings: int) -> np.ndarray:
    return np.array([0, *(-(2**left) for left in reversed(range(doublings)))])


@cache
def _steps(doublings: int) -> np.ndarray:
    """Return the map from angles in quarter turns to twice each less the next, in turns."""
    return (2 * np.eye(doublings, doublings + 1) - np.eye(doublings, doublings + 1, 1)) / 4
