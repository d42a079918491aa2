"""Random walks in the layout that users' functions take: [draw, time, variable]."""

import numpy as np

from ..engine.lanes import LANES, as_lanes, compiled, typed_by_lane
from ..engine.machine_code import entry_point
from ..engine.normals import log_of_uniform, next_word, pair_from

# The pairs of normals in one pass. Their words fit the first cache.
_PAIRS = 64


@entry_point
def fill_walks(state: np.ndarray, normals: np.ndarray, width: int, dim: int) -> None:
    """Fill `normals`, as `fill_normal` does, and cumulate it as rows of `width` values, in whole fours.

    Independent normals need no layout, so the lanes are simply read as rows.
    """
    stored, out, flat = as_lanes(state), as_lanes(normals), normals.reshape(-1)
    words, logs = typed_by_lane((3 * _PAIRS,), np.uint32), typed_by_lane((_PAIRS,), np.float32)
    word, log, summed = as_lanes(words), as_lanes(logs), 0
    for first in range(0, len(out), 2 * _PAIRS):
        part = out[first : first + 2 * _PAIRS]
        # Three short loops overlap better than one long one, in which each step waits for the last.
        current = (stored[0], stored[1], stored[2], stored[3])
        for place in range(3 * (len(part) // 2)):
            word[place], current = next_word(current)
        stored[0], stored[1], stored[2], stored[3] = current
        for i in range(len(part) // 2):
            log[i] = log_of_uniform(word[3 * i], word[3 * i + 1])
        for i in range(len(part) // 2):
            part[2 * i], part[2 * i + 1] = pair_from(log[i], word[3 * i], word[3 * i + 1], word[3 * i + 2])
        while summed + 4 * width <= (first + len(part)) * LANES:
            _cumulate_four(flat[summed:], width, dim)
            summed += 4 * width


@compiled
def _cumulate_four(rows: np.ndarray, width: int, dim: int) -> None:
    """Take four at once, as each addition must wait for the last."""
    one, two, three, four = rows, rows[width:], rows[2 * width :], rows[3 * width :]
    for series in range(dim):
        # An unsigned index spares the check for a negative one.
        a, b, c, d, at = 0.0, 0.0, 0.0, 0.0, np.uint64(series)
        for _ in range(width // dim):
            a, b, c, d = a + one[at], b + two[at], c + three[at], d + four[at]
            one[at], two[at], three[at], four[at] = a, b, c, d
            at += np.uint64(dim)
