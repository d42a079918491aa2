"""Dates as people write them, and whether one is skipped. Files and data frames share these rules."""

import contextlib
import datetime
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

# Whole numbers under one of these names are years.
YEARS = ("year", "years", "yr", "jahr", "année", "annee", "año", "ano", "anno")

_DAY_FORMATS = (
    "%Y %m %d",
    "%d %m %Y",
    "%m %d %Y",
    "%d %m %y",
    "%m %d %y",
    "%d %b %Y",
    "%d %b %y",
    "%b %d %Y",
)
_MONTH_FORMATS = ("%Y %m", "%m %Y", "%b %Y", "%b %y", "%Y %b", "%y %b")
_CLOCKS = ("", " %H %M", " %H %M %S", " %I %M %p", " %I %M %S %p")
_FORMATS = (
    *(day + clock for day in _DAY_FORMATS for clock in _CLOCKS),
    *_MONTH_FORMATS,
    *(form.replace("%b", "%B") for form in _DAY_FORMATS + _MONTH_FORMATS if "%b" in form),
)
_QUARTER = re.compile(r"(?:(\d{4})\W*q0?([1-4])|q([1-4])\W*(\d{4}))", re.IGNORECASE)
# A two-digit year is taken as 1969 to 2068, or else as a century earlier from here.
_LAST_LIKELY_YEAR = 2040

Parser = Callable[[Any], datetime.datetime]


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


def clock_of(dates: np.ndarray) -> Clock:
    distinct = np.unique(dates)
    # Daily data skip weekends and holidays, so only months, quarters and years must be evenly spaced.
    monthly = (np.diff(distinct) >= np.timedelta64(27, "D")).all()
    if monthly and np.diff(distinct.astype("datetime64[M]")).all():
        return Clock(dates.astype("datetime64[M]").astype(np.int64), True)
    return Clock(dates.astype(np.int64), False)


def best_reading(clocks: Sequence[Clock]) -> int:
    """Of the readings of 01/02/2024, the one that keeps the rows in order is right."""
    return min(range(len(clocks)), key=lambda place: (clocks[place].disorder, not clocks[place].regular))


def readings(cells: Sequence[Any]) -> Iterator[np.ndarray]:
    """Every way to read all the cells as dates."""
    for parse in _parsers():
        with contextlib.suppress(ValueError):
            dates = [parse(cell) for cell in cells]
            yield _as_array(dates)
            if any(date.year > _LAST_LIKELY_YEAR for date in dates):
                yield _as_array(
                    [date.replace(date.year - 100 * (date.year > _LAST_LIKELY_YEAR)) for date in dates]
                )


def stray_date(cells: Sequence[Any]) -> int | None:
    """The first that is no date, if most are: one mistyped date must not switch off the checks on all."""

    def is_read(parse: Parser, cell: Any) -> bool:
        with contextlib.suppress(ValueError):
            return bool(parse(cell))
        return False

    sample = cells[:: len(cells) // 10 + 1]
    best = max(_parsers(), key=lambda parse: sum(is_read(parse, cell) for cell in sample))
    if sum(is_read(best, cell) for cell in sample) <= 0.7 * len(sample):
        return None
    return next(row for row, cell in enumerate(cells) if not is_read(best, cell))


def _as_array(dates: list[datetime.datetime]) -> np.ndarray:
    # Midnights stand for days, whatever their time zone.
    if any(date.time() != datetime.time() for date in dates):
        dates = [date.astimezone(datetime.UTC) if date.tzinfo else date for date in dates]
    return np.array([date.replace(tzinfo=None) for date in dates], "datetime64[us]")


def _parsers() -> Iterator[Parser]:
    yield lambda cell: datetime.datetime.fromisoformat(str(cell))
    yield _quarter
    for form in _FORMATS:
        yield _with_format(form)


def _with_format(form: str) -> Parser:
    # Any separator serves, and 1959M01 is a month.
    return lambda cell: datetime.datetime.strptime(
        re.sub(r"\W+|(?<=\d)[MmT](?=\d)", " ", str(cell)).strip(), form
    )


def _quarter(cell: Any) -> datetime.datetime:
    if not (match := _QUARTER.fullmatch(str(cell))):
        raise ValueError
    return datetime.datetime(int(match[1] or match[4]), 3 * int(match[2] or match[3]), 1)
