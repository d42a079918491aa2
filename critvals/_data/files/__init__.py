"""Series from files as people and agencies save them."""

from pathlib import Path

import numpy as np

from critvals._display.text import some_of

from .cells import NUMBER, TEXT, TRUTH
from .choices import Choices
from .formats import read_sheet
from .layouts import Table, table_in
from .names import series_named
from .series import Series


def read_series(path: Path, how: Choices, joint: bool = False) -> tuple[Series, Series | None]:
    """Read the series that `how` names, or else all, and its fixed columns.

    In a `joint` test, a trend may be among the regressors.
    """
    table = table_in(read_sheet(path, how))
    if table.skipped:
        lines = some_of(list(map(str, sorted(set(table.skipped)))))
        table.notes.append(f"lines outside the table were skipped: {lines}")
    named = [found for name in how.columns for found in series_named(name, table)]
    for column, name in [] if how.in_python else named[: 1 if joint else None]:
        if column in table.counters:
            raise ValueError(f"the column {name!r} counts time or rows, so it is no series to test")
    fixed = dict(found for name in how.fixed for found in series_named(name, table))
    for name in (name for column, name in named if column in fixed):
        raise ValueError(f"the column {name!r} cannot be both tested and fixed")
    if not (named := named or _all_series(table, set(fixed))):
        raise ValueError(f"{path} has no column of numbers beside the fixed ones and dummies")
    series = Series(table, [column for column, _ in named], [name for _, name in named])
    terms = Series(table, list(fixed), list(fixed.values()), are_terms=True) if fixed else None
    if terms:
        # Every test needs them, so a fault stops all.
        terms.block_of(list(range(len(fixed))))
    table.notes[:] = dict.fromkeys(table.notes)
    return series, terms


def _all_series(table: Table, fixed: set[int]) -> list[tuple[int, str]]:
    """A list of countries has rows without values. A dummy that is written in words is no series to test."""
    kinds = np.bitwise_or.reduce(table.sheet.kinds[table.body], axis=0).tolist()
    empty = [column for column in table.series if not kinds[column] & (NUMBER | TEXT)]
    dummies = (
        []
        if table.how.in_python
        else [one for one in table.series if kinds[one] & TRUTH and one not in fixed]
    )
    table.leave_out(empty, "have no values")
    table.leave_out(dummies, "are dummies, which --fixed takes")
    others = {*fixed, *empty, *dummies}
    return [(column, table.headings[column].name) for column in table.series if column not in others]
