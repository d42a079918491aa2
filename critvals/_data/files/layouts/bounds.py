"""Where the table lies among a file's rows: below titles and headers, above footnotes and other tables."""

import re

import numpy as np

from ... import words
from ..cells import NUMBER, TEXT
from ..sheet import Sheet, spread
from .across import has_dates_across
from .signs import LEFT_COLUMNS, best_dates, dates_among, is_even
from .table import Table

# The corner of the file in which a table must start.
_TOP_ROWS, _STUB_COLUMNS = 300, 15
# Rows of a header that hold numbers, such as codes or multipliers.
_MOST_NUMERIC_HEADERS = 5


def find_table(table: Table) -> None:
    sheet, wanted = table.sheet, table.how.table or 1
    filled = sheet.filled(table.body).any(axis=1)
    rest = table.body if filled.all() else table.body[filled]
    if len(rest) < 2:
        raise ValueError("the file has no column of numbers")
    for passed in range(max(wanted, 1)):
        if wanted < 1 or (passed and not _holds_a_table(sheet, rest)):
            raise ValueError(f"--table {wanted} is not possible: the file ends with table {passed}")
        table.head, table.body = np.split(rest, [_start_of_data(table, rest[:_TOP_ROWS, :LEFT_COLUMNS])])
        is_data = _rows_of_data(table)
        table.body, rest = np.split(table.body, [len(is_data)])
    if not is_data.all():
        table.skip(table.body[~is_data])
        table.keep_rows(is_data)
    if _holds_a_table(sheet, rest):
        where, cure = sheet.where(rest[0, 0]), f"--table {wanted + 1} reads it"
        table.notes.append(f"another table starts at {where}, and was left out: {cure}")
    else:
        table.skip(rest)
    # In a single column an empty line may be a missing value, unless every other line is empty.
    if sheet.filled(table.body[:20]).any(axis=0).sum() == 1 and len(table.body) > 1:
        lines = sheet.line_of(table.body[:, 0])
        if np.ptp(steps := np.diff(lines - np.searchsorted(sheet.comments, lines))):
            where, cure = sheet.where(table.body[steps.argmax(), 0] + 1), "delete it, or fill it"
            raise ValueError(f"{where} is empty, which in a single column may be a gap: {cure}")


def _holds_a_table(sheet: Sheet, rows: np.ndarray) -> bool:
    """Footnotes may be numbered, but beyond that have more words than numbers."""
    cells = rows[:_TOP_ROWS, int(rows.shape[1] > 1) :]
    return sum(2 * sheet.has(cells, NUMBER).sum(axis=1) > sheet.has(cells, TEXT).sum(axis=1)) > 1


def _start_of_data(table: Table, top: np.ndarray) -> int:
    """Dates mark it best, since a header may hold numbers too. Also set `stub` and `runs_across`."""
    sheet, told = table.sheet, table.how.time
    runs = [run for column in range(top.shape[1])[:_STUB_COLUMNS] if (run := _dates_down(sheet, top, column))]
    (start, stub, _), runs_down = min(runs, default=(0, None, False)), any(even for *_, even in runs)
    above = range(1 if sheet.has_named_columns else start if runs_down else min(len(top) - 1, 60))
    across = next((row for row in above if has_dates_across(sheet, top[row], runs_down)), None)
    if across is None and told == "across":
        raise ValueError("--time across is not possible: no row near the top holds dates")
    table.runs_across = across is not None and (told == "across" or not (told or runs_down))
    table.stub = None if table.runs_across else stub
    if across is not None and not told and runs_down:
        taken = "each column was taken as a series: --time across takes each row"
        table.notes.append(f"dates run both down and across, and {taken}")
    elif across is not None:
        return across + 1
    if sheet.has_named_columns:
        return 1
    return start if runs else _start_of_numbers(sheet, top) or int(_starts_with_names(sheet, top))


def _dates_down(sheet: Sheet, top: np.ndarray, column: int) -> tuple[int, int, bool] | None:
    """Return the row in which the column's dates start, the column, and whether they are evenly spaced."""
    labels = sheet.labels(top[:, column])
    if (reading := dates_among(labels)) is None:
        return None
    is_number, is_text, dated = sheet.has(top, NUMBER), sheet.has(top, TEXT), reading.read
    has_numbers = np.delete(is_number, column, axis=1).any(axis=1)
    starts = np.flatnonzero(dated[:-2] & dated[1:-1] & dated[2:])
    if not len(starts) or (has_numbers & ~dated)[: starts[0]].sum() > _MOST_NUMERIC_HEADERS:
        return None
    # A mistyped or missing date near the top belongs to the data, where it is reported. Codes are digits.
    is_like_next = has_numbers & ~(is_text & np.roll(is_number, -1, axis=0)).any(axis=1)
    has_figures = (is_number & ~np.isin(sheet.values[top], range(10))).any(axis=1)
    may_be_date = np.array([bool(re.search(r"\d\d", label)) for label in labels])
    may_be_date[1:] |= (dated & has_numbers)[:-1] | (has_figures & ~sheet.filled(top[:, column]))[1:]
    start = int(np.flatnonzero(~(dated | (is_like_next & may_be_date))[: starts[0]]).max(initial=-1)) + 1
    return start, column, is_even(reading)


def _starts_with_names(sheet: Sheet, top: np.ndarray) -> bool:
    """Whole numbers that are unlike all below them may be names, such as those of shares in Tokyo."""
    first, rest = np.split(sheet.values[top[:21, sheet.has(top[:21], NUMBER).all(axis=0)]], [1])
    if sheet.how.header or len(top) < 10 or not first.size:
        return sheet.how.header == "yes"
    distances = np.maximum(rest.min(axis=0) - first, first - rest.max(axis=0))
    is_apart = (distances > 5 * np.abs(np.diff(rest, axis=0)).mean(axis=0)).any()
    if not (first % 1).any() and (is_apart or (np.ptp(first) and (rest % 1 > 0).mean() > 0.9)):
        cure = "use --header yes or --header no"
        raise ValueError(f"{sheet.where(top[0, 0])} may hold the columns' names or their values: {cure}")
    return False


def _start_of_numbers(sheet: Sheet, top: np.ndarray) -> int:
    is_number, is_text = sheet.has(top, NUMBER), sheet.has(top, TEXT)
    numeric = is_number.sum(axis=0) > is_text[is_number.any(axis=1).argmax() :].sum(axis=0)
    numbers, texts = is_number[:, numeric].sum(axis=1), is_text[:, numeric].sum(axis=1)
    is_data, first_cells = (numbers > 0) & (numbers >= texts), sheet.labels(top[:, 0])
    # A fraction is no name, even beside "no data".
    is_data |= (np.nan_to_num(sheet.values[top[:, numeric]]) % 1).any(axis=1)
    has_digit = [any(map(str.isdigit, label)) for label in first_cells]
    first = int(is_data.argmax())
    # A title may hold a number, as in "Edition, 2024", and then a full header follows it at once.
    for row in range(first + 1, min(first + 3, len(top))):
        if top.shape[1] > 1 and not has_digit[first] and texts[row] == numeric.sum():
            first = row + int(is_data[row:].argmax())
    # pandas names columns 0, 1, 2, … if nobody else does.
    names = [name for name in sheet.labels(top[first]) if name]
    if not first and sheet.how.header != "no" and names[1:] and names == list(map(str, range(len(names)))):
        return 1
    if first and words.TRANSFORMATION.match(first_cells[first]):
        return first + 1
    # Missing values may come before the first number.
    while first > 1 and not numbers[first - 1] + texts[first - 1] and (numeric[0] or has_digit[first - 1]):
        first -= 1
    return first


def _rows_of_data(table: Table) -> np.ndarray:
    """Say for each row of the body, up to the table's end, whether it is data."""
    sheet, body = table.sheet, table.body
    if table.runs_across and not sheet.has_named_columns:
        return np.ones(_end_under_dates(table), bool)
    sample = np.vstack([body[:20], body[spread(len(body), 40)]])
    is_numeric = sheet.has(sample, NUMBER).sum(axis=0) > sheet.has(sample, TEXT).sum(axis=0)
    numeric = np.flatnonzero(is_numeric & (np.arange(body.shape[1]) != table.stub))
    if sheet.has_named_columns or not len(numeric):
        return np.ones(len(body), bool)
    # A row of prose has words, but no number and no date.
    rows = np.flatnonzero(~sheet.has(body[:, numeric[0]], NUMBER))
    rows = rows[~sheet.has(body[rows][:, numeric], NUMBER).any(axis=1)]
    rows = rows[sheet.has(body[rows], TEXT).any(axis=1)]
    if table.stub is not None:
        stubs = sheet.distinct(body[rows, table.stub])
        rows = rows[~best_dates(stubs.texts).read[stubs.codes]]
    is_prose = np.bincount(rows, minlength=len(body)) > 0
    stretches = np.flatnonzero(np.diff(is_prose, prepend=False, append=False)).reshape(-1, 2).tolist()
    tables = (one[0] for one in stretches if one[1] < len(body) and _starts_table(table, numeric, *one))
    stop = next(tables, len(body))
    while stop > 1 and _is_footer(table, stop - 1, numeric):
        stop -= 1
    # Without dates nothing shows that a row may be skipped, so its values count as missing.
    return np.ones(stop, bool) if table.stub is None else ~is_prose[:stop]


def _starts_table(table: Table, numeric: np.ndarray, first: int, after: int) -> bool:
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
        stub, is_total = labels[table.stub], any(map(words.SUMMARY.match, labels))
        is_word = sheet.has(cells[table.stub], TEXT) and not re.search(r"\d\d", stub)
        return not best_dates([stub]).read[0] and (is_total or is_word or not has_numbers)
    # "Total" may also be a label of the data, and then rows above have it too.
    for column, label in enumerate(labels):
        if words.SUMMARY.match(label) and label not in sheet.distinct(table.body[:row, column]).texts:
            return True
    is_mistyped = re.fullmatch(r"\W?\d\S*( \w{1,3})?", next(filter(None, labels), ""))
    return not has_numbers and sheet.has(cells, TEXT).any() and not is_mistyped


def _end_under_dates(table: Table) -> int:
    """With time running across, a table goes on until dates head another."""
    sheet, body, dates = table.sheet, table.body, table.head[-1, :LEFT_COLUMNS]
    last = np.flatnonzero(sheet.filled(dates))[-1]
    has_same_date = sheet.distinct(np.append(dates[last], body[:2000, last])).codes[1:] == 0
    after_blanks = np.flatnonzero(np.diff(sheet.line_of(body[:, 0]), prepend=0) > 1)[1:50]
    # A title or two may come before the dates.
    suspects = {*np.flatnonzero(has_same_date)[:50], *(after_blanks[:, None] + range(3)).flat}
    rows = (row for row in sorted(suspects) if 0 < row < len(body))
    return next((int(row) for row in rows if has_dates_across(sheet, body[row, :LEFT_COLUMNS])), len(body))
