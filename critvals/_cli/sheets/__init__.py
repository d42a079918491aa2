"""Series from files as people and agencies save them. What is ambiguous is said, never just guessed."""

from pathlib import Path

from .choices import Choices
from .layouts import Table, table_in
from .layouts.table import listed
from .names import series_named
from .numbers import read_numbers
from .reading import read_sheet
from .samples import Samples
from .series import Series

__all__ = ["Choices", "Samples", "read_series"]


def read_series(path: Path, how: Choices, joint: bool) -> Series:
    """The series that `how` names, or else all. In a `joint` test, a trend may be among the regressors."""
    table = table_in(read_sheet(path, how), how)
    if table.skipped:
        lines = listed(list(map(str, sorted(table.skipped))))
        table.notes.append(f"lines outside the table were skipped: {lines}")
    named = [found for name in how.columns for found in series_named(name, table)]
    for column, name in named[: 1 if joint else None]:
        if column in table.counters:
            raise ValueError(f"the column {name!r} counts time or rows, so it is no series to test")
    columns, names = map(list, zip(*(named or _all_series(path, table)), strict=True))
    values, faults = read_numbers(table, columns)
    series = Series(table, columns, names, values, faults)
    return series if named else series.without_empty()


def _all_series(path: Path, table: Table) -> list[tuple[int, str]]:
    dates = set((table.axis.cells[0] // len(table.sheet.lines)).tolist())
    if unused := [column for column in table.counters if column not in dates and not table.reshaped]:
        table.notes.append(f"left out, since they count time or rows: {table.names(unused)}")
    if not table.series:
        raise ValueError(f"{path} has no column of numbers beside those that count time or rows")
    return [(column, table.headings[column].name) for column in table.series]
