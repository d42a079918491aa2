"""From a file's cells to a table with one column a series and one row a date, in time order.

Each step looks for one layout, and leaves the table alone if it is not there. To read a new layout, write
a step that moves the cells' ids into the ordinary one, says so in a note, and goes into this list.
"""

from ..choices import Choices
from ..sheet import Sheet
from .across import turn_if_time_runs_across
from .bounds import find_table
from .counters import set_aside_counters
from .dates import find_dates
from .grids import unfold_years_by_months
from .headers import name_columns
from .order import put_in_time_order
from .table import Table
from .undated import count_rows_if_undated
from .units import split_by_unit

STEPS = (
    find_table,
    name_columns,
    turn_if_time_runs_across,
    unfold_years_by_months,
    find_dates,
    count_rows_if_undated,
    set_aside_counters,
    split_by_unit,
    put_in_time_order,
)


def table_in(sheet: Sheet, how: Choices) -> Table:
    table = Table(sheet, how, head=sheet.ids[:0], body=sheet.ids, notes=list(sheet.notes))
    for step in STEPS:
        step(table)
    return table
