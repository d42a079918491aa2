"""The order and frequency of dates, and whether one is skipped. Files and data frames share these rules."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .date_labels import Periods

# Whole numbers under one of these names, once folded, are years.
YEARS = ("year", "years", "yr", "jahr", "annee", "ano", "anno", "jaar", "rok", "vuosi")
FREQUENCIES = {12: "annual", 6: "half-yearly", 3: "quarterly", 1: "monthly"}
DAY = np.timedelta64(1, "D")


class Clock(NamedTuple):
    """One reading of a table's dates: a number that grows with time, and counts months if the data do."""

    ticks: np.ndarray
    regular: bool

    @property
    def disorder(self) -> int:
        """The steps against the direction that most of them take."""
        steps = np.diff(self.ticks)
        return int(min((steps <= 0).sum(), (steps >= 0).sum()))

    def gaps(self) -> np.ndarray:
        """The rows after which a period is skipped."""
        steps = np.abs(np.diff(self.ticks))
        return np.flatnonzero(steps > steps.min()) if self.regular and len(steps) else np.empty(0, int)


def sorted_distinct(values: np.ndarray) -> np.ndarray:
    """As `np.unique`, which hashes, and is far slower on dates that are in order already."""
    ordered = np.sort(values, kind="stable")
    return ordered[np.append(True, ordered[1:] != ordered[:-1])] if len(values) else values


def clock_of(dates: np.ndarray) -> Clock:
    distinct = sorted_distinct(dates)
    # Daily data skip weekends and holidays, so only months, quarters and years must be evenly spaced.
    monthly = (np.diff(distinct) >= np.timedelta64(27, "D")).all()
    if monthly and np.diff(distinct.astype("datetime64[M]")).all():
        return Clock(dates.astype("datetime64[M]").astype(np.int64), True)
    return Clock(dates.astype(np.int64), False)


def frequency_of(dates: np.ndarray) -> str:
    """In words, for dates in order."""
    if len(dates) < 2:
        return "one date"
    days = np.median(np.diff(dates[:5000]) / DAY)
    if days > 7 and (clock := clock_of(dates)).regular:
        step = int(np.diff(clock.ticks).min())
        return FREQUENCIES.get(step) or (f"every {step} months" if step % 12 else f"every {step // 12} years")
    return "intraday" if days < 0.9 else "daily" if days < 1.1 else "weekly" if days == 7 else "irregular"


def best_reading(readings: Sequence[Periods]) -> Periods:
    """Of the readings of 01/02/2024, the one that keeps the rows in order and skips least is right."""

    def flaws(reading: Periods) -> tuple[int, ...]:
        dates, months = reading.dates[reading.read], reading.months[reading.read]
        blocks = [dates[months == length] for length in np.unique(months)]
        clocks = list(map(clock_of, blocks))
        return (
            len(blocks),
            sum(clock.disorder for clock in clocks),
            sum(not clock.regular for clock in clocks),
            sum(len(clock_of(sorted_distinct(block)).gaps()) for block in blocks),
        )

    return readings[0] if len(readings) == 1 else min(readings, key=flaws)


def agree_on_order(readings: Sequence[Periods], order: np.ndarray) -> bool:
    """Whether rows that one reading sorts so are sorted for all."""
    return not any((np.diff(reading.dates[order]) < np.timedelta64(0, "D")).any() for reading in readings)


def stray_date(reading: Periods) -> int | None:
    """The first that is no date, if most are: one mistyped date must not switch off the checks on all."""
    read = reading.read
    return int(read.argmin()) if 0.7 < read.mean() < 1 else None
