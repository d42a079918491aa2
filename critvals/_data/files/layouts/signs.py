"""What labels look like: dates, or the parts of a year."""

import itertools
import re

import numpy as np
import pandas as pd

from ... import words
from ...date_labels import Periods, read_labels
from ...dates import DAY, best_reading

# The share that counts as "all but a few".
MOST = 0.7
# These columns are enough to tell what a row is.
LEFT_COLUMNS = 100
_PLAIN_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?")
# Averages of the year, in the codes of the Bureau of Labor Statistics.
_WHOLE_YEAR = re.compile("M13|Q05|S03|A01|", re.IGNORECASE)


def is_even(reading: Periods) -> bool:
    """Whether most dates of the commonest frequency, as they first appear, take the same step."""
    if reading.read.sum() < 3:
        return False
    months = np.bincount(reading.months[reading.read]).argmax()
    steps = np.diff(pd.unique(reading.dates[reading.read & (reading.months == months)])) / DAY
    steps = np.where(np.abs(steps) > 27, 30 * np.round(steps / 30.44), steps)
    return len(steps) > 1 and bool(np.unique(steps, return_counts=True)[1].max() >= MOST * len(steps))


def are_numbers(labels: list[str]) -> bool:
    return 2 * sum(map(bool, map(_PLAIN_NUMBER.fullmatch, labels))) > len(labels)


def best_dates(labels: list[str]) -> Periods:
    return best_reading(read_labels(labels))


def dates_among(labels: list[str]) -> Periods | None:
    """Numbers such as 2019 or 201901 are dates only if they step like dates."""
    rises = [one <= other for one, other in itertools.pairwise(labels) if one != other]
    wanders = len(rises) > 30 and 1 / 3 < np.mean(rises) < 2 / 3 and are_numbers(labels)
    if wanders or sum(bool(re.search(r"\d\d", label)) for label in labels) < 3:
        return None
    reading = best_dates(labels)
    read = [labels[row] for row in np.flatnonzero(reading.read)]
    return reading if len(read) >= 3 and (not are_numbers(read) or is_even(reading)) else None


def with_year(year: str, part: str, letter: str) -> str:
    """The label of a period. `letter` says what a bare number counts."""
    if _WHOLE_YEAR.fullmatch(part) or words.SUMMARY.match(part):
        return year
    part = part.removesuffix(".0")
    return f"{year} {letter * part.isdecimal()}{part}"


def parts_of_year(labels: list[str]) -> Periods | None:
    """Where the labels name most months, or all quarters. M1, M2 and M3 are more likely money."""
    names = np.array([label.removesuffix(".0") for label in labels], object)
    if len(set(names)) < 4:
        return None
    reading = best_dates([with_year("2000", name, "M" if "12" in names else "Q") for name in names])
    # Beside Q5, Q1 to Q4 are quintiles.
    read = names[reading.read & (reading.months < 12)]
    stems = {name.strip("0123456789") for name in read if not name.isalpha()}
    if any(name.strip("0123456789") in stems and not name.isalpha() for name in names[~reading.read]):
        return None
    months, quarters = (len(set(reading.dates[reading.read & (reading.months == size)])) for size in (1, 3))
    return reading if months >= (12 if stems else 7) or quarters == 4 else None
