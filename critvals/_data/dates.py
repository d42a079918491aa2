"""The order and frequency of dates, and whether one is skipped. Files and data frames share these rules."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .date_labels import Periods

FREQUENCIES = {12: "annual", 6: "half-yearly", 3: "quarterly", 1: "monthly"}
DAY, _HOUR = np.timedelta64(1, "D"), np.timedelta64(1, "h")
# Markets close for less than this.
LONGEST_HOLIDAY = 14 * DAY
# A holiday moves a weekly date by a few days.
_LONGEST_WEEK = 11 * DAY


class Clock(NamedTuple):
    """One reading of a table's dates: a number that grows with time, and counts months if the data do."""

    ticks: np.ndarray
    counts_months: bool
    # A longer step skips a period. Daily and irregular data have no such limit.
    longest_step: float = np.inf

    @property
    def disorder(self) -> int:
        """The steps against the direction that most of them take."""
        steps = np.diff(self.ticks)
        return int(min((steps <= 0).sum(), (steps >= 0).sum()))

    def gaps(self) -> np.ndarray:
        """The rows after which a period is skipped."""
        return np.flatnonzero(np.abs(np.diff(self.ticks)) > self.longest_step)


def sorted_distinct(values: np.ndarray) -> np.ndarray:
    """As `np.unique`, which hashes, and is far slower on dates that are in order already."""
    ordered = values if (values[1:] >= values[:-1]).all() else np.sort(values)
    return ordered[np.append(True, ordered[1:] != ordered[:-1])] if len(values) else values


def _usual_days(dates: np.ndarray) -> float:
    return float(np.median(np.diff(dates[:5000]) / DAY)) if len(dates) > 1 else np.nan


def clock_of(dates: np.ndarray) -> Clock:
    distinct = sorted_distinct(dates)
    if (np.diff(distinct) >= 27 * DAY).all() and (steps := np.diff(distinct.astype("M8[M]"))).all():
        shortest = steps.astype(float).min(initial=np.inf)
        return Clock(dates.astype("M8[M]").astype(np.int64), True, shortest)
    week = _LONGEST_WEEK.astype(np.diff(dates[:0]).dtype).astype(float)
    return Clock(dates.astype(np.int64), False, week if _usual_days(distinct) == 7 else np.inf)


def frequency_of(dates: np.ndarray) -> str:
    """Name the frequency of dates that are in order."""
    if len(dates) < 2:
        return "one date"
    days = _usual_days(dates)
    if days > 7 and (clock := clock_of(dates)).counts_months:
        step = int(clock.longest_step)
        return FREQUENCIES.get(step) or (f"every {step} months" if step % 12 else f"every {step // 12} years")
    return "intraday" if days < 0.9 else "daily" if days < 1.1 else "weekly" if days == 7 else "irregular"


def period_in_words(date: np.datetime64, months: int) -> str:
    """Spell the period of so many months that holds the date, or else the date itself."""
    if (day := date.astype("M8[us]").item()) is None or date != date.astype("M8[D]"):
        return str(day or "")
    parts = {12: "", 6: f"H{(day.month + 5) // 6}", 3: f"Q{(day.month + 2) // 3}", 1: f"-{day:%m}"}
    return f"{day:%Y}" + parts.get(months, f"-{day:%m-%d}")


def in_common_periods(each: Sequence[np.ndarray]) -> tuple[list[np.ndarray], int]:
    """Make the dates of several series comparable, since sources date a period by its start or its end.

    Also return the months in a period, or 0 if some series is finer than monthly.
    """
    clocks = list(map(clock_of, each))
    if not all(clock.counts_months for clock in clocks):
        unit = "ns" if all(dates.dtype == "M8[ns]" for dates in each) else "us"
        return [dates.astype(f"M8[{unit}]") for dates in each], 0
    steps = {clock.longest_step for clock in clocks}
    months = int(min(steps)) if len(steps) == 1 and steps <= FREQUENCIES.keys() else 1
    return [(clock.ticks // months * months).astype("M8[M]").astype("M8[us]") for clock in clocks], months


def with_repeated_hours_apart(dates: np.ndarray) -> np.ndarray:
    """Local times repeat an hour when the clocks go back. Move its second pass to just after the first."""
    if dates.dtype.kind != "M" or not 0 < abs(days := _usual_days(dates)) <= 1 / 24:
        return dates
    if days < 0:
        return with_repeated_hours_apart(dates[::-1])[::-1]
    usual, dates = np.timedelta64(round(days * 86_400e6), "us"), dates.copy()
    for row in 1 + np.flatnonzero(np.diff(dates) == usual - _HOUR):
        when = dates[row].astype("M8[s]").item()
        # Clocks go back on a weekend night, in the autumn of either hemisphere.
        if when.weekday() > 4 and when.hour in (23, 0, 1, 2, 3) and when.month in (3, 4, 9, 10, 11):
            again = dates[row : row + _HOUR // usual]
            again[:] = dates[row - 1] + np.arange(1, len(again) + 1).astype("m8[us]")
    return dates


def best_reading(readings: Sequence[Periods]) -> Periods:
    """Of the readings of 01/02/2024, the one that keeps the rows in order and skips least is right."""

    def flaws(reading: Periods) -> tuple[int, ...]:
        dates, months = reading.dates[reading.read], reading.months[reading.read]
        blocks = [dates[months == length] for length in np.flatnonzero(np.bincount(months))]
        in_order = list(map(sorted_distinct, blocks))
        disorder, unsteady = sum(clock_of(one).disorder for one in blocks), sum(map(_is_unsteady, in_order))
        return len(blocks), disorder, unsteady, sum(len(clock_of(block).gaps()) for block in in_order)

    return readings[0] if len(readings) == 1 else min(readings, key=flaws)


def _is_unsteady(dates: np.ndarray) -> bool:
    """Up to twelve days in a row are more likely the months of a year."""
    is_daily = len(dates) > 12 and np.diff(dates).max() <= LONGEST_HOLIDAY
    return not is_daily and clock_of(dates).longest_step == np.inf


def agree_on_order(readings: Sequence[Periods], order: np.ndarray) -> bool:
    """Whether rows that one reading sorts so are sorted for all."""
    return not any((np.diff(reading.dates[order]) < 0 * DAY).any() for reading in readings)
