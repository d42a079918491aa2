"""Where the table lies among a file's rows: below titles and headers, above footnotes and other tables."""

import re

import numpy as np

from critvals._ondata.date_labels import read_labels

from ..cells import as_label, is_word
from ..sheet import Sheet
from . import words
from .across import dates_in_row
from .signs import dates_among, is_even
from .table import Table, lines_of, spread

# The corner of the file in which a table must start, and its columns in which dates are looked for.
_ROWS, _COLUMNS, _STUB_COLUMNS = 300, 100, 15
_NO_NUMBERS = "the file has no column of numbers"


def find_table(table: Table) -> None:
    sheet, wanted = table.sheet, table.how.table or 1
    filled = sheet.any_filled(table.body)
    rows = table.body if filled.all() else table.body[filled]
    for count in range(wanted):
        if count and not _starts_with_data(sheet, rows):
            raise ValueError(
                f"--table {wanted} is not allowed: the file has {count} table{'s' * (count > 1)}"
            )
        start = _start_of_data(table, rows)
        table.head, table.body = rows[:start], rows[start:]
        kept, stop = _rows_of_data(table)
        rows = table.body[stop:]
    outside = table.body[:stop][~kept] if not kept.all() else table.body[:0]
    table.body = table.body[:stop] if kept.all() else table.body[:stop][kept]
    if _starts_with_data(sheet, rows):
        table.notes.append(
            f"another table starts at {sheet.where(rows[0, 0])}, and was left out: --table {wanted + 1} reads it"
        )
        rows = rows[:0]
    table.skipped = lines_of(sheet, np.vstack([outside, rows])).tolist()
    _require_no_blank_lines(table)


def _numbers_in(sheet: Sheet, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which cells hold numbers, and which hold words."""
    found = sheet.any_numbers(rows[:, :_COLUMNS])
    return ~np.isnan(found.values), found.unread


def _starts_with_data(sheet: Sheet, rows: np.ndarray) -> bool:
    """Footnotes may be numbered, but have no numbers beyond that."""
    return (
        len(rows) > 3
        and _numbers_in(sheet, rows[:_ROWS])[0][:, min(1, rows.shape[1] - 1) :].any(axis=1).sum() > 2
    )


def _start_of_data(table: Table, rows: np.ndarray) -> int:
    sheet = table.sheet
    if not len(rows):
        raise ValueError(_NO_NUMBERS)
    top = rows[:_ROWS]
    is_number, is_text = _numbers_in(sheet, top)
    if sheet.has_named_columns:
        is_number[0], is_text[0] = False, True
    start, table.stub, runs_down = _start_of_dates(sheet, top, is_number, is_text)
    table.dates_across = None
    if table.how.time in (None, "across"):
        above = range(start if runs_down else min(len(top) - 1, 60))
        across = next((row for row in above if dates_in_row(sheet, top[row, :_COLUMNS]) is not None), None)
        if across is not None and runs_down and not table.how.time:
            table.notes.append(
                "there are dates both down and across, and each column was taken as a series: "
                "--time across takes each row"
            )
        elif across is not None:
            table.stub, table.dates_across = None, across
            return across + 1
        elif table.how.time:
            raise ValueError("--time across is not possible: no row near the top holds dates")
    if sheet.has_named_columns:
        return 1
    return start if table.stub is not None else _start_of_numbers(sheet, top, is_number, is_text)


def _start_of_dates(
    sheet: Sheet, top: np.ndarray, is_number: np.ndarray, is_text: np.ndarray
) -> tuple[int, int | None, bool]:
    """The first row and the column of the earliest run of dates, and whether any column's dates step evenly."""
    found, runs_down = [], False
    for column in range(min(top.shape[1], _STUB_COLUMNS)):
        labels = sheet.labels(top[:, column])
        if (reading := dates_among(labels)) is None:
            continue
        dated, has_data = reading.read, np.delete(is_number, column, axis=1).any(axis=1)
        runs = np.flatnonzero(dated[:-2] & dated[1:-1] & dated[2:])
        # A few rows of a header may hold numbers, such as codes or multipliers.
        if not len(runs) or (has_data & ~dated)[: runs[0]].sum() > 5:
            continue
        start = int(runs[0])
        # A mistyped date near the top belongs to the data, where it is reported.
        while start and has_data[start - 1] and not is_text[start - 1, is_number[start]].any():
            is_date = re.search(r"\d\d", labels[start - 1]) or (start > 1 and (dated & has_data)[start - 2])
            if not is_date:
                break
            start -= 1
        while start and dated[start - 1]:
            start -= 1
        found.append((start, column))
        runs_down |= is_even(reading)
    return (*min(found), runs_down) if found else (0, None, False)


def _start_of_numbers(sheet: Sheet, top: np.ndarray, is_number: np.ndarray, is_text: np.ndarray) -> int:
    numeric = is_number.sum(axis=0) > is_text[is_number.any(axis=1).argmax() :].sum(axis=0)
    numbers, texts = is_number[:, numeric].sum(axis=1), is_text[:, numeric].sum(axis=1)
    is_data, first_cells = (numbers > 0) & (numbers >= texts), sheet.labels(top[:, 0])
    has_digit = [any(map(str.isdigit, label)) for label in first_cells]
    first = int(is_data.argmax())
    # A title may hold a number, as in "Edition, 2024", and then a full header follows it at once.
    for row in range(first + 1, min(first + 3, len(top))):
        if top.shape[1] > 1 and not has_digit[first] and texts[row] == numeric.sum():
            first = row + int(is_data[row:].argmax())
    # pandas names columns 0, 1, 2, … if nobody else does.
    names = [name for name in sheet.labels(top[first]) if name]
    if first == 0 and len(names) > 1 and names == list(map(str, range(len(names)))):
        return 1
    if first and words.TRANSFORMATION.match(first_cells[first]):
        return first + 1
    while first > 1 and not numbers[first - 1] + texts[first - 1] and (numeric[0] or has_digit[first - 1]):
        first -= 1
    return first


def _rows_of_data(table: Table) -> tuple[np.ndarray, int]:
    """Which rows belong to the table, up to the row at which it stops."""
    sheet, body = table.sheet, table.body
    if sheet.has_named_columns:
        return np.ones(len(body), bool), len(body)
    if table.dates_across is not None:
        return _rows_under_dates(table)
    is_number, is_text = _numbers_in(sheet, np.vstack([body[:20], body[spread(len(body), 40)]]))
    counts = is_number.sum(axis=0) * (is_number.sum(axis=0) > is_text.sum(axis=0))
    counts[[table.stub] * (table.stub is not None)] = 0
    numeric = np.flatnonzero(counts)
    is_break = (
        _without_data(table, int(counts.argmax()), numeric) if len(numeric) else np.zeros(len(body), bool)
    )
    stop, edges = len(body), np.flatnonzero(np.diff(is_break, prepend=False, append=False))
    for first, after in edges.reshape(-1, 2).tolist():
        if after < len(body) and _is_new_table(table, first, after, numeric):
            stop = first
            break
    while stop > 1 and _is_footer(table, stop - 1, numeric):
        stop -= 1
    # Without dates nothing shows that a row may be skipped, so its values count as missing.
    return ~is_break[:stop] | (table.stub is None), stop


def _without_data(table: Table, fullest: int, numeric: np.ndarray) -> np.ndarray:
    """The rows that have words, but no number and no date."""
    sheet, body = table.sheet, table.body
    rows = np.flatnonzero(np.isnan(sheet.any_numbers(body[:, fullest]).values))
    if table.stub is not None:
        codes, cells = sheet.distinct(body[rows, table.stub])
        rows = rows[~read_labels(list(map(as_label, cells)))[0].read[codes]]
    is_number, is_text = _numbers_in(sheet, body[rows])
    is_break = np.zeros(len(body), bool)
    is_break[rows] = ~is_number[:, numeric].any(axis=1) & is_text.any(axis=1)
    return is_break


def _is_new_table(table: Table, first: int, after: int, numeric: np.ndarray) -> bool:
    """Whether the rows from `first` to `after` start a table. They may also repeat the header on a new page."""
    sheet, body = table.sheet, table.body
    rows = [sheet.at(row) for row in body[first:after]]
    names = max(len({row[column] for column in numeric if is_word(row[column])}) for row in rows)
    if table.stub is None:
        before, here = lines_of(sheet, body[max(first - 1, 0) : first + 1])[[0, -1]]
        return first > 2 and names >= (1 if here > before + 1 else max(len(numeric), 2))
    codes, _ = sheet.distinct(body[: after + 1, table.stub])
    repeats_header = all(row in map(sheet.at, table.head) for row in rows)
    in_panel = len(set(codes[:first].tolist())) < 0.9 * first
    return (codes[-1] in codes[:first] and not in_panel) or (2 * names >= len(numeric) and not repeats_header)


def _is_footer(table: Table, row: int, numeric: np.ndarray) -> bool:
    """A source, a footnote or a total."""
    sheet = table.sheet
    labels, (is_number, is_text) = (
        sheet.labels(table.body[row]),
        _numbers_in(sheet, table.body[row : row + 1]),
    )
    has_numbers = is_number[0, numeric].any()
    if table.stub is not None:
        stub = labels[table.stub]
        if read_labels([stub])[0].read[0] or (has_numbers and stub[:1].isdigit()):
            return False
        return not (has_numbers and re.search(r"\d\d", stub)) or bool(words.SUMMARY.match(stub))
    # "Total" may also be a label of the data, and then the rows above have it too.
    above = sheet.labels(table.body[max(row - 30, 0) : row, :_COLUMNS])
    if any(words.SUMMARY.match(label) and label not in above for label in labels):
        return True
    first = next(label for label in labels if label)
    return not has_numbers and (is_text.any() and (" " in first or first[0] not in "0123456789+-"))


def _rows_under_dates(table: Table) -> tuple[np.ndarray, int]:
    """With time running across, the table goes on until dates head another."""
    sheet, body = table.sheet, table.body
    dates = table.head[-1, :_COLUMNS]
    first = int(np.flatnonzero(sheet.filled(dates))[-1])
    codes, _ = sheet.distinct(np.append(dates[first], body[:, first]))
    after_blank = np.diff(lines_of(sheet, body), prepend=0) > 1
    for row in np.flatnonzero(codes[1:] == 0)[:50].tolist() + np.flatnonzero(after_blank)[1:50].tolist():
        for start in range(row, min(row + 3, len(body))):
            if start > 1 and dates_in_row(sheet, body[start, :_COLUMNS]) is not None:
                return np.ones(start, bool), start
    return np.ones(len(body), bool), len(body)


def _require_no_blank_lines(table: Table) -> None:
    """In a single column an empty line may be a missing value, unless every other line is empty."""
    if (
        table.sheet.filled(table.body[:_ROWS, :_COLUMNS]).any(axis=0).sum() > 1
        or table.sheet.has_named_columns
    ):
        return
    lines = lines_of(table.sheet, table.body)
    if len(set(steps := np.diff(lines).tolist())) > 1:
        line = lines[steps.index(max(steps))] + 1
        raise ValueError(
            f"line {line} is empty, which in a single column may be a gap: delete it, or fill it"
        )
