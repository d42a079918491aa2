"""Time running across, with one row a series, as the World Bank and Eurostat publish."""

import re

import numpy as np

from critvals._words import some_of

from ..cells import AMOUNT, NUMBER, TEXT, is_number
from ..labels import joined, telling_apart
from ..sheet import Sheet
from .signs import MOST, best_dates, dates_among, is_even
from .table import Heading, Table

# Stata and R put letters before a year, since a name cannot start with a digit.
_PREFIX = re.compile(r"[^\W\d]+_?(?=(?:1[89]|20)\d\d(?:$|\D))")


def without_prefix(labels: list[str]) -> list[str]:
    prefixes = {match[0] for label in labels if (match := _PREFIX.match(label))}
    return [label.removeprefix(min(prefixes)) for label in labels] if len(prefixes) == 1 else labels


def has_dates_across(sheet: Sheet, row: np.ndarray, evenly: bool = False) -> bool:
    """Whether dates follow some labels, and fill much of the rest."""
    labels = without_prefix(sheet.labels(row))
    if (reading := dates_among(labels)) is None or len(set(reading.dates[reading.read].tolist())) < 4:
        return False
    is_full = 3 * reading.read.sum() >= np.count_nonzero(labels[reading.read.argmax() :])
    return bool(is_full) and (not evenly or is_even(reading))


def turn_if_time_runs_across(table: Table) -> None:
    if not table.runs_across:
        return
    sheet, labels = table.sheet, without_prefix(table.sheet.labels(table.head[-1]))
    is_date = best_dates(labels).read
    first = int(is_date.argmax())
    is_packed = first == 1 and "\\" in labels[0]
    header, body = _header_rows(table, first)
    # A mistyped date stays, to be reported. A year may span the columns of its quarters.
    is_inside = np.arange(len(labels)) < np.flatnonzero(is_date)[-1]
    is_date |= is_inside & [bool(re.match(r"\d\S*$", label)) for label in labels]
    is_date |= ~sheet.filled(header[0]) & sheet.filled(header[1:]).any(axis=0)
    columns = first + np.flatnonzero(is_date[first:])
    is_series = _rows_of_series(sheet, body, first, columns)
    table.skip(np.vstack([table.head[:-1], body[~is_series]]))
    body = body if is_series.all() else body[is_series]
    header = np.array([sheet.filled_down(row[columns]) for row in header])
    table.head = np.hstack([np.full((first, len(header)), sheet.blank), body[:, :first].T])
    table.body = np.vstack([header, body[:, columns]]).T
    table.headings = [Heading("date"), *[Heading("header")] * (len(header) - 1)]
    table.headings += _headings(sheet, body, first, is_packed)
    table.labels, table.series = list(range(len(header))), list(range(len(header), len(table.headings)))
    table.reshaped = True
    others = [repr(label) for label, is_used in zip(labels, is_date, strict=True) if label and not is_used]
    after = others[np.count_nonzero(labels[:first]) :]
    without = f", without {some_of(after, 5)}" if after else ""
    table.notes.append(f"time runs across, so each row is a series{without}: --time down takes each column")


def _header_rows(table: Table, first: int) -> tuple[np.ndarray, np.ndarray]:
    """The row of dates and any beside it, such as one of quarters; and the rows of data."""
    sheet, head, body = table.sheet, table.head, table.body
    header = [head[-1]]
    codes, cells = sheet.distinct(sheet.filled_down(head[-1, first:]))
    repeats = len(cells) < MOST * len(codes)
    is_count = set(sheet.values[body[0, first:][sheet.has(body[0, first:], NUMBER)]]) <= set(range(1, 13))
    if repeats and is_count and sheet.filled(body[0, first:]).mean() > MOST:
        header, body = [*header, body[0]], body[1:]
    elif repeats and len(head) > 1 and sheet.filled(head[-2, first:]).sum() > 1:
        header, table.head = [*header, head[-2]], np.delete(head, -2, axis=0)
    return np.array(header), body


def _rows_of_series(sheet: Sheet, body: np.ndarray, first: int, columns: np.ndarray) -> np.ndarray:
    """All but subheadings and footnotes. Unlike those, a series without values still has all its labels."""
    is_series = sheet.filled(body)[:, columns].any(axis=1)
    is_series |= sheet.filled(body[:, :first]).sum(axis=1) >= max(first, 2)
    for row in range(len(body))[::-1]:
        cells = body[row, columns]
        if sheet.has(cells, NUMBER).any() or sum(map(bool, map(AMOUNT.fullmatch, sheet.labels(cells)))) > 2:
            return is_series
        is_series[row] &= not sheet.has(cells, TEXT).any()
    raise ValueError("the file has no numbers under its dates")


def _headings(sheet: Sheet, body: np.ndarray, first: int, is_packed: bool) -> list[Heading]:
    columns = [sheet.distinct(body[:, column]) for column in range(first)]
    words_first = sorted(range(first), key=lambda column: is_number(columns[column].texts[0]))
    places = telling_apart(np.zeros(len(body), int), [columns[column] for column in words_first])
    keys = sorted(words_first[place] for place in places) or words_first[:1]
    names = joined([columns[key] for key in keys], np.arange(len(body)))
    parts = zip(*(labels.each() for labels in columns), strict=True) if columns else [()] * len(body)
    labels = zip(*(columns[key].each() for key in keys), strict=True) if keys else [()] * len(body)
    # Eurostat packs several labels into one cell, under a name such as unit,geo\time.
    if is_packed:
        parts = labels = [tuple(name.split(",")) for name in names]
    names = [name or sheet.where(cell) for name, cell in zip(names, body[:, 0], strict=True)]
    return list(map(Heading, names, parts, labels))
