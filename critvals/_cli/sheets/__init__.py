"""Series from files as people and agencies save them. What is ambiguous is said, never just guessed."""

from collections.abc import Collection
from pathlib import Path

import numpy as np

from critvals._display.text import some_of

from .choices import Choices
from .layouts import Table, table_in
from .names import series_named
from .numbers import read_numbers
from .reading import read_sheet
from .samples import Samples
from .series import Series

__all__ = ["Choices", "Samples", "read_series"]


def read_series(path: Path, how: Choices, joint: bool) -> tuple[Series, Series | None]:
    """The series that `how` names, or else all; and its fixed columns.

    In a `joint` test, a trend may be among the regressors.
    """
    table = table_in(read_sheet(path, how), how)
    if table.skipped:
        lines = some_of(list(map(str, sorted(table.skipped))))
        table.notes.append(f"lines outside the table were skipped: {lines}")
    named = [found for name in how.columns for found in series_named(name, table)]
    for column, name in named[: 1 if joint else None]:
        if column in table.counters:
            raise ValueError(f"the column {name!r} counts time or rows, so it is no series to test")
    fixed = dict(found for name in how.fixed for found in series_named(name, table))
    for name in (name for column, name in named if column in fixed):
        raise ValueError(f"the column {name!r} cannot be both tested and fixed")
    series = _read(table, named or _all_series(path, table, fixed))
    return series if named else series.without_empty(), _fixed(table, fixed) if fixed else None


def _read(table: Table, named: list[tuple[int, str]]) -> Series:
    columns, names = map(list, zip(*named, strict=True))
    return Series(table, columns, names, *read_numbers(table, columns))


def _fixed(table: Table, names: dict[int, str]) -> Series:
    """Every test needs them, so a fault stops all."""
    fixed = _read(table, list(names.items()))
    for fault in fixed.faults.values():
        raise ValueError(fault)
    for place in np.flatnonzero(np.isnan(fixed.values).all(axis=1)):
        raise ValueError(f"the fixed column {fixed.names[place]!r} has no numbers")
    return fixed


def _all_series(path: Path, table: Table, fixed: Collection[int]) -> list[tuple[int, str]]:
    dates = set((table.axis.cells[0] // len(table.sheet.lines)).tolist())
    if unused := [
        column for column in table.counters if column not in {*dates, *fixed} and not table.reshaped
    ]:
        table.notes.append(f"left out, since they count time or rows: {table.names(unused)}")
    if not table.series:
        raise ValueError(f"{path} has no column of numbers beside those that count time or rows")
    if not (columns := [column for column in table.series if column not in fixed]):
        raise ValueError(f"{path} has no column of numbers beside the fixed ones")
    return [(column, table.headings[column].name) for column in columns]
