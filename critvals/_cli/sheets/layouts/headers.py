"""What each column is called, and whether it holds numbers or text."""

import numpy as np

from ..sheet import Sheet
from . import words
from .table import Heading, Table, filled_down, lines_of, spread

# Rows of the head that are further from the data are titles.
_MOST_ROWS = 30


def name_columns(table: Table) -> None:
    if table.dates_across is not None:
        return
    sheet, head = table.sheet, table.head[-_MOST_ROWS:].copy()
    _sort_columns(table)
    if not table.series:
        raise ValueError("the file has no column of numbers")
    main = _row_of_names(table, head)
    joined = [] if main is None else _rows_that_continue(table, head, main)
    if main is not None:
        head[main] = _aligned(table, head[main])
    spanning = head.copy()
    for row in joined[:-1]:
        spanning[row, 1:] = filled_down(sheet, head[row, 1:])
    names = _joined(sheet, head[joined])
    if len({names[column] for column in table.series}) < len(table.series):
        # A name may span several columns.
        names = _joined(sheet, spanning[joined])
    parts = zip(*map(sheet.labels, spanning), strict=True) if len(head) else [()] * len(names)
    table.headings = [
        Heading(name or f"column {column + 1}", tuple(filter(None, own)))
        for column, (name, own) in enumerate(zip(names, parts, strict=True))
    ]
    # pandas and R write their row numbers first, under an empty name.
    if not names[0] and any(names) and 0 in table.series:
        table.set_aside([0])
    table.skipped += sorted(
        set(lines_of(sheet, table.head).tolist())
        - set(lines_of(sheet, head[joined, 1 % head.shape[1] :]).tolist())
    )
    for row in head:
        if words.TRANSFORMATION.match(sheet.labels(row[:1])[0]):
            table.notes.append(
                f"the transformation codes in {sheet.where(row[0])} were not applied: see --log and --diff"
            )
    table.head = head


def _sort_columns(table: Table) -> None:
    sheet, body = table.sheet, table.body
    found = sheet.any_numbers(body[spread(len(body), 40)])
    numbers, texts = (~np.isnan(found.values)).sum(axis=0), found.unread.sum(axis=0)
    # A short series, or a rare flag, may lie between those rows.
    for column in np.flatnonzero(numbers + texts < 3):
        codes, cells = sheet.distinct(body[:, column])
        found = sheet.any_numbers(body[np.unique(codes, return_index=True)[1][:200], column])
        numbers[column], texts[column] = (~np.isnan(found.values)).sum(), found.unread.sum()
    table.series = np.flatnonzero(numbers > texts).tolist()
    table.labels = np.flatnonzero((numbers <= texts) & (texts > 0)).tolist()


def _row_of_names(table: Table, head: np.ndarray) -> int | None:
    """The row that names the dates, or else the one that best tells the series apart.

    Of equals, titles stand above an empty line, and units below the names.
    """
    sheet = table.sheet
    columns = [column for column in table.series if column != table.stub] or table.series
    counts = sheet.filled(head).sum(axis=1)
    if not len(head) or (counts.max() == 1 and sheet.filled(table.body[0]).sum() > 2):
        return None
    if head.shape[1] == 1 or sheet.has_named_columns:
        return len(head) - 1
    is_text = sheet.any_numbers(head[:, columns]).unread
    names = [len(set(sheet.labels(row[columns][own]))) for row, own in zip(head, is_text, strict=True)]
    blocks = np.cumsum(np.diff(lines_of(sheet, head), prepend=0) > 1)

    def merit(row: int) -> tuple[int, ...]:
        has_time = any(Heading(name).key in words.TIME for name in sheet.labels(head[row, :15]))
        is_full = 2 * sheet.filled(head[row, columns]).sum() >= len(columns)
        return has_time and is_full, names[row], counts[row], blocks[row], -row

    return max(range(len(head)), key=merit)


def _rows_that_continue(table: Table, head: np.ndarray, main: int) -> list[int]:
    """The row of names and its neighbours, but for titles and for rows with a label such as "Unit"."""
    sheet, lines = table.sheet, lines_of(table.sheet, table.head[-len(head) :])
    corner = ["", *sheet.labels(head[main, :1])]
    is_text = sheet.any_numbers(head).unread
    joins = [
        sheet.labels(row[:1])[0] in corner and own[1:].any() for row, own in zip(head, is_text, strict=True)
    ]
    first = last = main
    while first and joins[first - 1] and lines[first - 1] + 1 == lines[first]:
        first -= 1
    while last + 1 < len(head) and joins[last + 1] and lines[last] + 1 == lines[last + 1]:
        last += 1
    names = _joined(sheet, head[first : last + 1][:, table.series])
    # Names that repeat need every row that tells them apart.
    if first == last and len(set(names)) < len(names):
        return [row for row in range(len(head)) if is_text[row, table.series[1:]].any()] or [main]
    return list(range(first, last + 1))


def _joined(sheet: Sheet, rows: np.ndarray) -> list[str]:
    columns = zip([""] * rows.shape[1], *map(sheet.labels, rows), strict=True)
    return [" ".join(dict.fromkeys(filter(None, parts))) for parts in columns]


def _aligned(table: Table, names: np.ndarray) -> np.ndarray:
    """Rows that are longer than the header would put every name over the wrong column."""
    sheet, body = table.sheet, table.body
    count, widths = sheet.widths[sheet.row_of(names[0])], sheet.widths[sheet.row_of(body[:, 0])]
    # R's write.table leaves out the name above its row names.
    if (
        sheet.delimiter in (" ", "\t")
        and (widths == count + 1).all()
        and sheet.labels(body[:2, 0]) == ["1", "2"]
    ):
        return np.append(sheet.blank, names[:-1])
    # With spaces between the cells, an empty one cannot be seen.
    wrong = widths != count if sheet.delimiter == " " else sheet.filled(body[:, count:]).any(axis=1)
    if sheet.delimiter == " " and table.stub is not None:
        wrong &= widths > 1
    for row in np.flatnonzero(wrong)[:1]:
        cure = (
            "write NA for a missing value"
            if sheet.delimiter == " "
            else "quote numbers that contain the delimiter"
        )
        raise ValueError(
            f"{sheet.where(body[row, 0])} has {widths[row]} cells, and the header in {sheet.where(names[0])} "
            f"has {count}: name every column, and {cure}"
        )
    return names
