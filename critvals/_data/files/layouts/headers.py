"""What each column is called, and whether it holds numbers or text."""

import numpy as np

from ... import words
from ..cells import NUMBER, TEXT, is_number
from ..labels import first_places
from ..sheet import Sheet
from .signs import parts_of_year
from .table import Heading, Table

# Rows of the head that are further from the data are titles.
_MOST_ROWS = 30
_NAMES_OF_STUBS = words.TIME | words.ROW_NUMBER


def name_columns(table: Table) -> None:
    if table.runs_across:
        return
    _sort_columns(table)
    table.skip(table.head[:-_MOST_ROWS])
    sheet, table.head = table.sheet, table.head[-_MOST_ROWS:].copy()
    main = _row_of_names(table)
    rows = [] if main is None else _rows_that_continue(table, main)
    table.skip(others := np.delete(table.head, rows, axis=0))
    for cell in (cell for cell in others[:, 0] if words.TRANSFORMATION.match(sheet.labels(cell)[0])):
        table.notes.append(f"the transformation codes in {sheet.where(cell)} were not applied")
    _align(table, main)
    # A name may span the columns after it.
    spanning = table.head.copy()
    for row in rows[:-1]:
        spanning[row, 1:] = sheet.filled_down(table.head[row, 1:])
    names = _joined(sheet, table.head[rows])
    if _repeat(names, table):
        names = _joined(sheet, spanning[rows])
    table.headings = [
        Heading(name or f"column {column + 1}", tuple(filter(None, parts)))
        for column, (name, *parts) in enumerate(zip(names, *map(sheet.labels, spanning), strict=True))
    ]
    empty = set(np.flatnonzero(names).tolist()) - {*table.series, *table.labels}
    table.leave_out(sorted(empty), "have no values")
    # pandas and R write their row numbers first, under an empty name.
    if not names[0] and any(names) and 0 in table.series and not (sheet.values[table.body[:, 0]] % 1).any():
        table.set_aside([0])


def _sort_columns(table: Table) -> None:
    """A column holds numbers if most of its cells do, or most of its distinct cells, as beside "no data"."""
    sheet, kinds = table.sheet, table.sheet.kinds[table.body]
    numbers, texts = (np.count_nonzero(kinds & kind, axis=0) for kind in (NUMBER, TEXT))
    is_series = numbers > texts
    for column in np.flatnonzero(~is_series & (numbers > 0)).tolist():
        cells = table.body[first_places(table.distinct(column).codes), column]
        is_series[column] = sheet.has(cells, NUMBER).sum() >= sheet.has(cells, TEXT).sum()
    table.series = np.flatnonzero(is_series).tolist()
    table.labels = np.flatnonzero(~is_series & (texts > 0)).tolist()


def _row_of_names(table: Table) -> int | None:
    """Find the row that names the dates, or else the one that best tells the series apart."""
    sheet, head, used = table.sheet, table.head, [*table.labels, *table.series]
    counts = sheet.filled(head[:, used]).sum(axis=1)
    if not len(head) or (counts.max() <= 1 and len(used) > 2):
        return None
    if len(used) == 1 and counts.any():
        return int(np.flatnonzero(counts)[-1])
    columns = [column for column in table.series if column != table.stub] or used
    is_text = sheet.has(head[:, columns], TEXT)
    blocks = np.cumsum(np.diff(sheet.line_of(head[:, 0]), prepend=0) > 1)
    spare = sheet.widths[head[:, 0]] - np.median(sheet.widths[table.body[:20, 0]])
    stubs = used[:15] if table.stub is None else [table.stub]

    def merit(row: int) -> tuple[int, ...]:
        # With spaces between the cells, each word of a title is one.
        fits = sheet.delimiter != " " or spare[row] in (0, -1)
        filled = sheet.filled(head[row, columns]).sum()
        has_time = any(words.key_of(name) in _NAMES_OF_STUBS for name in sheet.labels(head[row, stubs]))
        names = set(sheet.labels(head[row, columns][is_text[row]]))
        # A comma splits a title such as "Real output, seasonally adjusted".
        first, *others = sheet.labels(head[row, :15])
        is_title = " " in first and not any(cell[:1].isupper() for cell in others)
        names_dates = has_time and 2 * filled >= len(columns)
        # Of equals, titles stand above an empty line, and units below the names.
        return fits, names_dates, len(names), filled, not is_title, blocks[row], -row

    return max(range(len(head)), key=merit)


def _rows_that_continue(table: Table, main: int) -> list[int]:
    """The row of names and its neighbours, but for titles and for rows with a label such as "Unit"."""
    sheet, head = table.sheet, table.head
    lines, corners, is_text = sheet.line_of(head[:, 0]), sheet.labels(head[:, 0]), sheet.has(head, TEXT)

    def joins(row: int) -> bool:
        adjoins = 0 <= row < len(head) and lines[row] - lines[main] == row - main
        return bool(adjoins and corners[row] in ("", corners[main]) and is_text[row, 1:].any())

    first = last = main
    while joins(first - 1):
        first -= 1
    while joins(last + 1):
        last += 1
    # Names that repeat need every row that tells them apart.
    if first == last and sheet.delimiter != " " and _repeat(sheet.labels(head[main]), table):
        return [row for row in range(len(head)) if row == main or is_text[row, table.series[1:]].any()]
    return list(range(first, last + 1))


def _repeat(names: list[str], table: Table) -> bool:
    return len({names[column] for column in table.series}) < len(table.series)


def _joined(sheet: Sheet, rows: np.ndarray) -> list[str]:
    columns = zip([""] * rows.shape[1], *map(sheet.labels, rows), strict=True)
    return [" ".join(dict.fromkeys(filter(None, parts))) for parts in columns]


def _align(table: Table, main: int | None) -> None:
    """A row that does not match the header would put its values under the wrong names."""
    sheet, body, is_spaced = table.sheet, table.body, table.sheet.delimiter == " "
    if main is None and not is_spaced:
        return
    model = body[0] if main is None else table.head[main]
    count, widths, where = sheet.widths[model[0]], sheet.widths[body[:, 0]], sheet.where(model[0])
    is_grid = is_spaced and parts_of_year(sheet.labels(model)) is not None
    if main is not None and (widths[:-1] == count + 1).all() and (is_grid or _has_row_names(table, count)):
        table.head[main], count = np.append(sheet.blank, model[:-1]), count + 1
    # With spaces between the cells an empty one cannot be seen, but a date may stand alone.
    is_wrong = (widths != count) & (widths > 1) if is_spaced else sheet.filled(body[:, count:]).any(axis=1)
    # The last year of a grid may not be over.
    is_wrong[-1] &= not (is_grid and widths[-1] < count)
    for row in np.flatnonzero(is_wrong)[:1]:
        cure = "write NA for a missing value" if is_spaced else "quote numbers that contain the delimiter"
        other = where if main is None else f"the header in {where}"
        own = f"{sheet.where(body[row, 0])} has {widths[row]} cells"
        raise ValueError(f"{own}, and {other} has {count}: name every column, and {cure}")


def _has_row_names(table: Table, count: int) -> bool:
    """R leaves out the name above them. The cell too many might also be part of a number such as 1 234."""
    sheet, rows = table.sheet, table.body[:20]
    if sheet.delimiter in (" ", "\t") and sheet.labels(rows[:2, 0]) == ["1", "2"]:
        return True
    pairs = (" ".join(sheet.labels(row[count - 1 : count + 1])) for row in rows)
    return sheet.delimiter == " " and not all(map(is_number, pairs))
