"""Tables without dates that can be read. A count may still show the order; otherwise a note says so."""

import re

import numpy as np

from critvals._ondata.month_names import knows_other_languages

from . import words
from .signs import MOST
from .table import Axis, Table

_COUNTS_OF_TIME = words.YEAR | words.DATE | {"t", "obs"}


def count_rows_if_undated(table: Table) -> None:
    if table.time is not None:
        return
    columns = table.columns_for_time()
    for column in columns:
        if (axis := _count_in(table, column)) is not None:
            table.time = axis
            table.set_aside([column])
            break
    if table.time is None and table.how.names_time:
        raise ValueError(f"--time {table.how.time} is not possible: it holds neither dates nor a count")
    if unread := [column for column in columns if _may_be_time(table, column)][:1]:
        table.notes.append(
            f"the labels in {table.names(unread)} were not understood as dates, so the order was not "
            f"checked: the first row was taken as the earliest{hint_on_languages()}"
        )


def hint_on_languages() -> str:
    return "" if knows_other_languages() else "; month names in other languages need the 'data' extra"


def _count_in(table: Table, column: int) -> Axis | None:
    name, ids = table.headings[column].key, table.body[:, column]
    if column in table.labels or len(ids) < 2 or not (table.how.names_time or name in _COUNTS_OF_TIME):
        return None
    ticks = table.sheet.any_numbers(ids).values
    steps = np.diff(ticks)
    # In a panel the count starts again with each unit.
    is_steady = max((steps >= 0).mean(), (steps <= 0).mean()) > (0.9 if (ticks % 1).any() else MOST)
    if np.isnan(ticks).any() or not steps.any() or not (table.how.names_time or is_steady):
        return None
    is_year = name in words.YEAR and not (ticks % 1).any()
    return Axis(ticks, np.full(len(ids), 12 * is_year), ids[:, None])


def _may_be_time(table: Table, column: int) -> bool:
    sample = table.sheet.labels(table.body[:100, column])
    distinct, is_named = len(set(sample)), table.headings[column].key in words.TIME
    if column not in table.labels:
        return is_named and distinct > 1 and table.time is None and all(map(str.isdecimal, sample))
    has_digits = sum(bool(re.search(r"\d", label)) for label in sample) > MOST * len(sample)
    names_each_row = table.time is None and distinct > len(sample) / 2
    return (is_named and distinct > 1) or (has_digits and distinct > 9) or names_each_row
