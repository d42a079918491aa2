"""From a file's cells to a table with one column a series and one row a date, in time order.

Each step looks for one layout, and leaves the table alone if it is not there. Two rules hold for all:
whatever a step leaves out, a note names; and where a guess would change the result, it raises an error.
"""

from pathlib import Path

from critvals._words import some_of

from ...options import Choices
from ..formats import read_sheet
from .across import turn_if_time_runs_across
from .bounds import find_table
from .columns import set_aside_counters, take_amounts_as_series
from .dates import find_dates
from .grids import unfold_years_by_months
from .headers import name_columns
from .order import count_rows_if_undated, put_in_time_order
from .own_dates import match_series_by_own_dates
from .table import Table
from .units import split_by_unit

STEPS = (
    find_table,
    name_columns,
    turn_if_time_runs_across,
    unfold_years_by_months,
    match_series_by_own_dates,
    find_dates,
    take_amounts_as_series,
    count_rows_if_undated,
    set_aside_counters,
    split_by_unit,
    put_in_time_order,
)


def read_table(path: Path, how: Choices) -> Table:
    sheet = read_sheet(path, how)
    table = Table(sheet, how, sheet.ids[:0], sheet.ids, sheet.notes, list(sheet.comments))
    for step in STEPS:
        step(table)
    if lines := list(map(str, sorted(set(table.skipped)))):
        table.notes.append(f"lines outside the table were skipped: {some_of(lines)}")
    return table
