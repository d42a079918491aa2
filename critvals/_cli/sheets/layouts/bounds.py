"""Where the table lies among a file's rows: below titles and headers, above footnotes and other tables."""

import numpy as np

from .end import rows_of_data
from .signs import kinds_in
from .start import TOP_ROWS, start_of_data
from .table import Table, lines_of


def find_table(table: Table) -> None:
    sheet, wanted = table.sheet, table.how.table or 1
    filled = sheet.any_filled(table.body)
    rest = table.body if filled.all() else table.body[filled]
    for passed in range(wanted):
        if passed and not _holds_a_table(table, rest):
            raise ValueError(f"--table {wanted} is not possible: the file ends with table {passed}")
        start = start_of_data(table, rest)
        table.head, table.body = rest[:start], rest[start:]
        is_data = rows_of_data(table)
        table.body, rest = table.body[: len(is_data)], table.body[len(is_data) :]
    if not is_data.all():
        table.skip(table.body[~is_data])
        table.keep_rows(is_data)
    if _holds_a_table(table, rest):
        where = sheet.where(rest[0, 0])
        table.notes.append(
            f"another table starts at {where}, and was left out: --table {wanted + 1} reads it"
        )
    else:
        table.skip(rest)
    _require_no_blank_lines(table)


def _holds_a_table(table: Table, rows: np.ndarray) -> bool:
    """Footnotes may be numbered, but beyond that have more words than numbers."""
    is_number, is_text = kinds_in(table.sheet, rows[:TOP_ROWS, int(rows.shape[1] > 1) :])
    return bool(np.count_nonzero(2 * is_number.sum(axis=1) > is_text.sum(axis=1)) > 1)


def _require_no_blank_lines(table: Table) -> None:
    """In a single column an empty line may be a missing value, unless every other line is empty."""
    if table.sheet.filled(table.body[:20]).any(axis=0).sum() > 1:
        return
    lines = lines_of(table.sheet, table.body)
    if len(set(steps := np.diff(lines).tolist())) > 1:
        where = table.sheet.line_in_words(lines[steps.index(max(steps))] + 1)
        raise ValueError(f"{where} is empty, which in a single column may be a gap: delete it, or fill it")
