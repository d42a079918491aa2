"""Where the data stop, and the subheadings and repeated headers among them."""

import re

import numpy as np

from ... import words
from ..cells import NUMBER, TEXT
from ..sheet import spread
from .across import has_dates_across
from .signs import LEFT_COLUMNS, best_dates
from .table import Table


def rows_of_data(table: Table) -> np.ndarray:
    """Say for each row of the body, up to the table's end, whether it is data."""
    sheet, body = table.sheet, table.body
    if table.runs_across and not sheet.has_named_columns:
        return np.ones(_end_under_dates(table), bool)
    sample = np.vstack([body[:20], body[spread(len(body), 40)]])
    is_numeric = sheet.has(sample, NUMBER).sum(axis=0) > sheet.has(sample, TEXT).sum(axis=0)
    numeric = np.flatnonzero(is_numeric & (np.arange(body.shape[1]) != table.stub))
    if sheet.has_named_columns or not len(numeric):
        return np.ones(len(body), bool)
    is_prose = _rows_of_prose(table, numeric)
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


def _rows_of_prose(table: Table, numeric: np.ndarray) -> np.ndarray:
    """Mark those that have words, but no number and no date."""
    sheet, body = table.sheet, table.body
    rows = np.flatnonzero(~sheet.has(body[:, numeric[0]], NUMBER))
    rows = rows[
        ~sheet.has(body[rows][:, numeric], NUMBER).any(axis=1) & sheet.has(body[rows], TEXT).any(axis=1)
    ]
    if table.stub is not None:
        stubs = sheet.distinct(body[rows, table.stub])
        rows = rows[~best_dates(stubs.texts).read[stubs.codes]]
    return np.isin(np.arange(len(body)), rows)


def _starts_table(table: Table, first: int, after: int, numeric: np.ndarray) -> bool:
    """Judge the prose from row `first` to row `after`, which may also repeat the header on a new page."""
    sheet, body = table.sheet, table.body
    names = max(len(set(sheet.labels(row[sheet.has(row, TEXT)]))) for row in body[first:after, numeric])
    if table.stub is None:
        follows_blank = first > 0 and np.ptp(sheet.line_of(body[first - 1 : first + 1, 0])) > 1
        return first > 2 and names >= (1 if follows_blank else max(len(numeric), 2))
    head = list(map(sheet.labels, table.head))
    if 2 * names >= len(numeric) and not all(sheet.labels(row) in head for row in body[first:after]):
        return True
    earlier = sheet.labels(body[: min(first, 10_000), table.stub])
    # In a panel the dates start again anyway.
    return sheet.labels(body[after, table.stub])[0] in earlier and len(set(earlier)) > 0.9 * len(earlier)


def _is_footer(table: Table, row: int, numeric: np.ndarray) -> bool:
    """A footer is a source, a footnote or a total. Numbers with a mistyped date, or none, are still data."""
    sheet, cells = table.sheet, table.body[row]
    labels, has_numbers = sheet.labels(cells), sheet.has(cells[numeric], NUMBER).any()
    if table.stub is not None:
        stub = labels[table.stub]
        if best_dates([stub]).read[0]:
            return False
        is_total = any(map(words.SUMMARY.match, labels))
        return (
            is_total
            or not has_numbers
            or not (re.search(r"\d\d", stub) or not sheet.has(cells[table.stub], TEXT))
        )
    # "Total" may also be a label of the data, and then rows above have it too.
    for column, label in enumerate(labels):
        if words.SUMMARY.match(label) and label not in sheet.distinct(table.body[:row, column]).texts:
            return True
    first = next(filter(None, labels), "")
    return bool(
        not has_numbers and sheet.has(cells, TEXT).any() and not re.fullmatch(r"\W?\d\S*( \w{1,3})?", first)
    )


def _end_under_dates(table: Table) -> int:
    """With time running across, a table goes on until dates head another."""
    sheet, body, dates = table.sheet, table.body, table.head[-1, :LEFT_COLUMNS]
    last = np.flatnonzero(sheet.filled(dates))[-1]
    has_same_date = sheet.distinct(np.append(dates[last], body[:2000, last])).codes[1:] == 0
    follows_blank = np.diff(sheet.line_of(body[:, 0]), prepend=0) > 1
    # A title or two may come before the dates.
    suspects = {
        *np.flatnonzero(has_same_date)[:50],
        *(np.flatnonzero(follows_blank)[1:50, None] + range(3)).flat,
    }
    rows = (row for row in sorted(suspects) if 0 < row < len(body))
    return next((int(row) for row in rows if has_dates_across(sheet, body[row, :LEFT_COLUMNS])), len(body))
