"""Options that point to rows or columns of the user's data, and so to other places in the sample."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any

from critvals._data.samples import Sample
from critvals._numerics.regimes import CollinearRegime
from critvals._spec.fit import Fit
from critvals._spec.parameters import Params
from critvals._spec.test import Test
from critvals._statistics.cointegration.asymmetry import OneWay
from critvals._words import date_in_words

# With fewer rows than this, a number of four digits can only be a year.
_FIRST_YEAR = 1000


def as_places(test: Test, sample: Sample, options: Params) -> Params:
    """Turn the options that list dates or columns into positions in the sample."""
    dates = {
        key: _rows_within(sample, key, as_rows(sample, key, options[key])) for key in dates_of(test, options)
    }
    columns = {key: _places_in(sample, key, options[key]) for key in _column_lists_of(test, options)}
    return dates | columns | test.in_numbers(options, (*sample.names, *sample.option_names.get("X", ())))


def as_given(fit: Fit, sample: Sample) -> Params:
    """Undo `as_places`, and include any dates that the test estimated."""
    dates = dates_of(fit.test, fit.options)
    return fit.given | {key: tuple(sample.rows[list(fit.settings[key])].tolist()) for key in dates}


def dates_of(test: Test, options: Params) -> list[str]:
    return [one.name for one in test.options if one.row_numbers and one.name in options]


def as_rows(sample: Sample, key: str, dates: tuple[Any, ...]) -> tuple[int, ...]:
    """Find row numbers or labels on the timeline."""
    has_years = sample.timeline.labels is not None and sample.rows[-1] < _FIRST_YEAR
    rows = [
        date
        if isinstance(date, int) and not (has_years and date >= _FIRST_YEAR)
        else _row_labelled(sample, key, date)
        for date in dates
    ]
    return tuple(sorted(rows))


def _row_labelled(sample: Sample, key: str, date: Any) -> int:
    """A longer period, such as a year, stands for its first row."""
    timeline, text = sample.timeline, date_in_words(date)
    if timeline.labels is None:
        raise ValueError(f"{key}={date!r} is not allowed: the data have no labels, so use row numbers from 0")
    shown = {timeline.shown(row): row for row in sample.rows[::-1].tolist()}
    within = re.compile(re.escape(text) + r"\D")
    if text in shown:
        return shown[text]
    if text[:4].isdigit() and (rows := [row for label, row in shown.items() if within.match(label)]):
        return min(rows)
    first, last = map(timeline.shown, sample.rows[[0, -1]])
    raise ValueError(
        f"{key}={text} is out of range, or not written like the data's labels, which run from {first} to "
        f"{last}: use one of those, or a row number from 0"
    )


@contextlib.contextmanager
def naming_rows_and_columns(sample: Sample) -> Iterator[None]:
    """Put the user's dates and columns into an error about a regime or a regressor."""
    try:
        yield
    except (CollinearRegime, OneWay) as error:
        timeline, names = sample.timeline, sample.option_names.get("X", sample.names[1:])
        word = "row " if timeline.labels is None else ""
        raise ValueError(error.in_words(names, lambda row: word + timeline.shown(sample.rows[row]))) from None


def _column_lists_of(test: Test, options: Params) -> list[str]:
    return [option.name for option in test.options if option.names_columns and option.name in options]


def _places_in(sample: Sample, key: str, columns: tuple[int | str, ...]) -> tuple[int, ...]:
    places: list[int] = []
    for column in columns:
        # A number that is one column's position and another's name finds two.
        found = [at for at, name in enumerate(sample.names) if column == at or (name and str(column) == name)]
        if len(found) != 1 or found[0] in places:
            names = "".join(f"{name!r}, " for name in sample.names if name)
            raise ValueError(
                f"{key}={column!r} is not allowed: name each column once, as {names}"
                f"{'or ' if names else ''}a position from 0 to {len(sample.names) - 1}"
            )
        places += found
    return tuple(places)


def _rows_within(sample: Sample, key: str, rows: tuple[int, ...]) -> tuple[int, ...]:
    if rows and rows[0] <= sample.rows[0]:
        why = f"the first {sample.rows[0]} rows have missing values or no partner"
        raise ValueError(
            f"{key}={rows} is not allowed: {why if sample.rows[0] else 'no row comes before it'}"
        )
    # The test itself refuses a date past the end.
    return tuple(int(sample.rows.searchsorted(row) + max(row - sample.rows[-1] - 1, 0)) for row in rows)
