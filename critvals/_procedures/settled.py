"""Many bootstraps at once. Each makes only the draws that its verdict needs (Besag and Clifford, 1991)."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .multiplicity import adjusted

Columns: TypeAlias = dict[str, np.ndarray]

# The draws of each round. More draws add to the same first ones.
ROUNDS = 127, 511, 1999, 9999, 39_999
# One test takes at most so many seconds on one core, unless its first round does.
_MOST_SECONDS = 6
# A test that does not reject goes on until so many draws are as extreme, and so its p-value has a digit.
_LEAST_BEYOND = 6
# A verdict is settled if it is the same within so many standard errors of every p-value.
_ERRORS = 2
# So many of the most extreme draws measure the tail beyond them.
_TAIL_DRAWS = 30


def rounds_for(tests: int, seconds_a_draw: float, seconds_at_first: float, least: float = 0) -> list[int]:
    """All tests start with as many draws as are cheap, up to those of `run_test`, but `least` or more."""
    cheap = (reps for reps in ROUNDS[:-1] if tests * reps * seconds_a_draw <= seconds_at_first)
    first = max(*cheap, ROUNDS[0], min(int(least), ROUNDS[-1]))
    return [first, *(reps for reps in ROUNDS if first < reps <= _MOST_SECONDS / seconds_a_draw)]


def fill_until_settled(
    found: Columns, fill: Callable[[int], None], rounds: list[int], adjust: str | None, level: float
) -> None:
    """`fill` takes a number of draws, and runs the tests whose statistic is NaN."""
    for reps in rounds:
        fill(reps)
        if reps == rounds[-1]:
            return
        pvalues = found["pvalue"]
        factors = np.exp(_ERRORS * found["pvalue_stderr"] / pvalues)
        may_reject, rejects = (
            adjusted(end, adjust) <= level for end in (pvalues / factors, pvalues * factors)
        )
        is_rough = pvalues * (found["reps"] + 1) < _LEAST_BEYOND
        if not (is_open := ~rejects & (may_reject | is_rough)).any():
            return
        found["statistic"][is_open] = np.nan


def extend_tails(found: Columns, rows: np.ndarray, draws: np.ndarray, sign: int, sides: int = 1) -> None:
    """Where none of its draws [row, draw] is as extreme as a statistic, give them an exponential tail.

    `sign` is 1 for the right tail and −1 for the left. Most of these tails fall faster, so it errs upwards.
    """
    reps = draws.shape[1]
    far = (sign * draws).max(axis=1) < (observed := sign * found["statistic"][rows])
    tails = np.sort(sign * draws[far], axis=1)[:, -_TAIL_DRAWS - 1 :]
    mean_excess = (tails[:, 1:] - tails[:, :1]).mean(axis=1).clip(1e-300)
    # It counts from the last draw, where the p-value of the draws ends.
    falls = ((observed[far] - tails[:, -1]) / mean_excess).clip(max=500)
    found["pvalue"][rows[far]] = pvalues = sides * np.exp(-falls) / (reps + 1)
    found["pvalue_stderr"][rows[far]] = pvalues * np.sqrt(1 + falls**2 / _TAIL_DRAWS)
    found["extrapolated"][rows] = far
