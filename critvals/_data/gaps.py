"""Gaps in a series. Holidays are none, and nor are the months between its quarters."""

from collections.abc import Callable

import numpy as np

from critvals._numerics.arrays import first_to_last

from .dates import FREQUENCIES, LONGEST_HOLIDAY, frequency_of


def gap_in_words(before: str, after: str, frequency: str) -> str:
    lack = ": a week is missing" if frequency == "weekly" else ""
    return f"{after} follows {before}, so the series has a gap inside{lack}"


def idle_rows(
    dates: np.ndarray, present: np.ndarray, label: Callable[[int], str]
) -> tuple[np.ndarray, list[str]]:
    """Mark the rows inside a sample that may be left out, and say so. `present` has one row a series."""
    complete = np.logical_and.reduce(present)
    idle = first_to_last(complete) & ~complete
    if dates.dtype.kind != "M" or not idle.any():
        return np.zeros_like(idle), []
    frequency = frequency_of(dates[complete])
    if frequency == "daily":
        idle[idle] = np.diff(dates[complete])[complete.cumsum()[idle] - 1] <= LONGEST_HOLIDAY
        first = label(int(idle.argmax()))
        note = f"{idle.sum():,} days without a value were dropped as holidays, the first on {first}"
        if idle.sum() == 1:
            note = f"1 day without a value was dropped as a holiday: {first}"
    else:
        is_coarser = frequency in (*FREQUENCIES.values(), "weekly") and frequency != frequency_of(dates)
        idle &= is_coarser & ~present.any(axis=0)
        note = f"the values are {frequency}, so the rows between them were left out"
    return idle, [note] if idle.any() else []
