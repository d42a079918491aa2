"""Where the data stop, and the subheadings and repeated headers among them."""

import re

import numpy as np

from critvals._ondata.date_labels import read_labels

from ..cells import is_word
from . import words
from .across import has_dates_across
from .labels import labels_of
from .signs import LEFT_COLUMNS, kinds_in
from .table import Table, lines_of, spread


def rows_of_data(table: Table) -> np.ndarray:
    """For each row of the body up to the table's end, whether it is data."""
    body = table.body
    if table.sheet.has_named_columns:
        return np.ones(len(body), bool)
    if table.runs_across:
        return np.ones(_end_under_dates(table), bool)
    is_number, is_text = kinds_in(table.sheet, np.vstack([body[:20], body[spread(len(body), 40)]]))
    counts = is_number.sum(axis=0) * (is_number.sum(axis=0) > is_text.sum(axis=0))
    if table.stub is not None:
        counts[table.stub] = 0
    if not len(numeric := np.flatnonzero(counts)):
        return np.ones(len(body), bool)
    is_prose = _rows_of_prose(table, int(counts.argmax()), numeric)
    stretches = np.flatnonzero(np.diff(is_prose, prepend=False, append=False)).reshape(-1, 2).tolist()
    tables = (
        first
        for first, after in stretches
        if after < len(body) and _starts_table(table, first, after, numeric)
    )
    stop = next(tables, len(body))
    while stop > 1 and _is_footer(table, stop - 1, numeric):
        stop -= 1
    # Without dates nothing shows that a row may be skipped, so its values count as missing.
    return np.ones(stop, bool) if table.stub is None else ~is_prose[:stop]


def _rows_of_prose(table: Table, fullest: int, numeric: np.ndarray) -> np.ndarray:
    """Those that have words, but no number and no date."""
    sheet, body = table.sheet, table.body
    rows = np.flatnonzero(np.isnan(sheet.any_numbers(body[:, fullest]).values))
    if table.stub is not None:
        stubs = labels_of(sheet, body[rows, table.stub])
        rows = rows[~read_labels(stubs.texts)[0].read[stubs.codes]]
    is_number, is_text = kinds_in(sheet, body[rows])
    is_prose = np.zeros(len(body), bool)
    is_prose[rows] = ~is_number[:, numeric].any(axis=1) & is_text.any(axis=1)
    return is_prose


def _starts_table(table: Table, first: int, after: int, numeric: np.ndarray) -> bool:
    """For the prose from row `first` to row `after`, which may also repeat the header on a new page."""
    sheet, body = table.sheet, table.body
    rows = [sheet.at(row) for row in body[first:after]]
    names = max(len({row[column] for column in numeric if is_word(row[column])}) for row in rows)
    if table.stub is None:
        follows_blank = first > 0 and np.ptp(lines_of(sheet, body[first - 1 : first + 1])) > 1
        return first > 2 and names >= (1 if follows_blank else max(len(numeric), 2))
    if 2 * names >= len(numeric) and not all(row in map(sheet.at, table.head) for row in rows):
        return True
    earlier = sheet.at(body[: min(first, 10_000), table.stub])
    # In a panel the dates start again anyway.
    return sheet.at(body[after, [table.stub]])[0] in earlier and len(set(earlier)) > 0.9 * len(earlier)


def _is_footer(table: Table, row: int, numeric: np.ndarray) -> bool:
    """A source, a footnote or a total."""
    sheet = table.sheet
    labels, kinds = sheet.labels(table.body[row]), kinds_in(sheet, table.body[row : row + 1])
    has_numbers = kinds.is_number[0, numeric].any()
    if table.stub is not None:
        stub = labels[table.stub]
        is_mistyped = has_numbers and re.search(r"\d\d", stub) and not words.SUMMARY.match(stub)
        return not is_mistyped and not read_labels([stub])[0].read[0]
    # "Total" may also be a label of the data, and then rows above have it too.
    for column, label in enumerate(labels):
        if words.SUMMARY.match(label) and label not in labels_of(sheet, table.body[:row, column]).texts:
            return True
    first = next(filter(None, labels), "")
    return bool(not has_numbers and kinds.is_text.any() and (" " in first or first[:1] not in "0123456789+-"))


def _end_under_dates(table: Table) -> int:
    """With time running across, a table goes on until dates head another."""
    sheet, body, dates = table.sheet, table.body, table.head[-1, :LEFT_COLUMNS]
    last = np.flatnonzero(sheet.filled(dates))[-1]
    has_same_date = sheet.distinct(np.append(dates[last], body[:2000, last]))[0][1:] == 0
    follows_blank = np.diff(lines_of(sheet, body), prepend=0) > 1
    # A title or two may come before the dates.
    suspects = {
        *np.flatnonzero(has_same_date)[:50],
        *(np.flatnonzero(follows_blank)[1:50, None] + range(3)).flat,
    }
    rows = (row for row in sorted(suspects) if 0 < row < len(body))
    return next((int(row) for row in rows if has_dates_across(sheet, body[row, :LEFT_COLUMNS])), len(body))
