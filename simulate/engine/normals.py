"""Standard normal shocks: one xoshiro128++ stream a lane, through the Box-Muller transform.

The radius comes from a 52-bit uniform, so the tails reach 8.57σ. The transform runs in single
precision, which is faster and rounds each shock by about one part in 10⁷.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from .elementary import log, sine_cosine
from .lanes import (
    LANES,
    Lanes,
    as_lanes,
    from_bits,
    inlined,
    signed_value,
    sqrt,
    to_bits,
    to_double,
    to_single,
)
from .machine_code import entry_point

State = tuple[Lanes, Lanes, Lanes, Lanes]


def seeded_state(key: Sequence[int]) -> np.ndarray:
    """Return generator state for the stream that `key` names."""
    return _first_state(tuple(key)).copy()


@lru_cache(maxsize=64)
def _first_state(key: tuple[int, ...]) -> np.ndarray:
    """The bootstraps of many series start from the same few."""
    return np.random.SeedSequence(key, pool_size=8).generate_state(4 * LANES, np.uint32).reshape(4, LANES)


@inlined
def _rotate(word: Lanes, bits: int) -> Lanes:
    return (word << bits) | (word >> (32 - bits))


@inlined
def next_word(state: State) -> tuple[Lanes, State]:
    """Take one step of Blackman and Vigna's xoshiro128++."""
    a, b, c, d = state
    word = _rotate(a + d, 7) + a
    c ^= a
    d ^= b
    return word, (a ^ d, b ^ c, c ^ (b << 9), _rotate(d, 11))


@inlined
def _flip_if_odd(value: Lanes, word: Lanes) -> Lanes:
    return from_bits(to_bits(value) ^ (word << 31))


@inlined
def normal_pair(high: Lanes, low: Lanes, angle: Lanes) -> tuple[Lanes, Lanes]:
    """Return two independent normals from three random words."""
    return pair_from(log_of_uniform(high, low), high, low, angle)


@inlined
def log_of_uniform(high: Lanes, low: Lanes) -> Lanes:
    return log(signed_value(high >> 1) * 2.0**-31 + (signed_value(low >> 11) * 2.0**-52 + 2.0**-53))


@inlined
def pair_from(logarithm: Lanes, high: Lanes, low: Lanes, angle: Lanes) -> tuple[Lanes, Lanes]:
    radius = sqrt(0.0 - logarithm)
    sine, cosine = sine_cosine(signed_value(angle) * (math.pi / 4 * 2.0**-31))
    # cos ± sin turns the angle into the first quadrant and supplies Box-Muller's factor √2;
    # the two bits that the uniform left unused choose the quadrant.
    first = _flip_if_odd(radius * (cosine + sine), high)
    second = _flip_if_odd(radius * (cosine - sine), low)
    return to_double(first), to_double(second)


@inlined
def _next_pair(state: State) -> tuple[tuple[Lanes, Lanes], State]:
    high, state = next_word(state)
    low, state = next_word(state)
    angle, state = next_word(state)
    return normal_pair(high, low, angle), state


@entry_point
def fill_normal(state: np.ndarray, out: np.ndarray) -> None:
    """Fill `out`, an even number of rows by LANES, and advance `state`."""
    stored = as_lanes(state)
    shocks = as_lanes(out)
    current = (stored[0], stored[1], stored[2], stored[3])
    for pair in range(len(shocks) // 2):
        (shocks[2 * pair], shocks[2 * pair + 1]), current = _next_pair(current)
    stored[0], stored[1], stored[2], stored[3] = current


@entry_point
def fill_with_fresh_signs(
    state: np.ndarray, normals: np.ndarray, rows: int, done: int, uses: int, block: np.ndarray
) -> None:
    """Fill the first `rows` of each group with `normals` under random signs.

    `normals` has an even number of rows, in single precision, and is drawn anew for every `uses` groups.
    `done` counts the groups of earlier blocks.
    """
    stored, kept, shocks = as_lanes(state), as_lanes(normals), as_lanes(block)
    current = (stored[0], stored[1], stored[2], stored[3])
    for group in range(len(shocks)):
        if (done + group) % uses == 0:
            for pair in range(len(kept) // 2):
                (one, other), current = _next_pair(current)
                kept[2 * pair], kept[2 * pair + 1] = to_single(one), to_single(other)
        for first in range(0, rows, 32):
            word, current = next_word(current)
            source, target = kept[first : min(first + 32, rows)], shocks[group, first:]
            for row in range(len(source)):
                target[row] = to_double(_flip_if_odd(source[row], word))
                word >>= 1
    stored[0], stored[1], stored[2], stored[3] = current
