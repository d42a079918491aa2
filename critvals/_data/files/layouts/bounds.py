"""Where the table lies among a file's rows: below titles and headers, above footnotes and other tables."""

import numpy as np

from ..cells import NUMBER, TEXT
from .end import rows_of_data
from .start import TOP_ROWS, start_of_data
from .table import Table


def find_table(table: Table) -> None:
    sheet, wanted = table.sheet, table.how.table or 1
    filled = sheet.filled(table.body).any(axis=1)
    rest = table.body if filled.all() else table.body[filled]
    for passed in range(wanted):
        if passed and not _holds_a_table(table, rest):
            raise ValueError(
                f"{table.how.option('table', wanted)} is not possible: the file ends with table {passed}"
            )
        start = start_of_data(table, rest)
        table.head, table.body = rest[:start], rest[start:]
        is_data = rows_of_data(table)
        table.body, rest = table.body[: len(is_data)], table.body[len(is_data) :]
    if not is_data.all():
        table.skip(table.body[~is_data])
        table.keep_rows(is_data)
    if _holds_a_table(table, rest):
        where, cure = sheet.where(rest[0, 0]), table.how.option("table", wanted + 1)
        table.notes.append(f"another table starts at {where}, and was left out: {cure} reads it")
    else:
        table.skip(rest)
    if wanted > 1:
        table.notes.append(
            f"the tables above {sheet.where(np.append(table.head, table.body[0])[0])} were left out"
        )
    _require_no_blank_lines(table)


def _holds_a_table(table: Table, rows: np.ndarray) -> bool:
    """Footnotes may be numbered, but beyond that have more words than numbers."""
    cells = rows[:TOP_ROWS, int(rows.shape[1] > 1) :]
    numbers, texts = (table.sheet.has(cells, kind).sum(axis=1) for kind in (NUMBER, TEXT))
    return bool(np.count_nonzero(2 * numbers > texts) > 1)


def _require_no_blank_lines(table: Table) -> None:
    """In a single column an empty line may be a missing value, unless every other line is empty."""
    if table.sheet.filled(table.body[:20]).any(axis=0).sum() > 1:
        return
    lines = table.sheet.line_of(table.body[:, 0])
    steps = np.diff(lines - np.searchsorted(table.sheet.comments, lines))
    if len(steps) and np.ptp(steps):
        where = table.sheet.where(table.body[steps.argmax(), 0] + 1)
        raise ValueError(f"{where} is empty, which in a single column may be a gap: delete it, or fill it")
