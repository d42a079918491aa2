"""Cells as numbers, with one decimal mark for the whole file."""

from collections.abc import Sequence

import numpy as np

from critvals._display.text import some_of

from .layouts import Table
from .layouts.table import spread
from .sheet import Numbers

_MARKS = {".": "point", ",": "comma"}
# What some publishers write for a missing value.
_STAND_INS = (-99.99, -999, -999.9, -999.99, -9999, -99999)


def cell_at(table: Table, column: int, row: int) -> str:
    name, cell = table.headings[column].name, table.body[row, column]
    if table.reshaped:
        return f"{table.sheet.where(cell)}, {name!r} at {table.label(row)}"
    return f"{table.sheet.where(cell)}, column {name!r}"


def _quoted(table: Table, column: int, row: int) -> str:
    return f"{cell_at(table, column, row)}: {table.sheet.labels(table.body[row, [column]])[0]!r}"


def read_numbers(table: Table, columns: Sequence[int]) -> tuple[np.ndarray, dict[int, str]]:
    """The columns as rows, and what is wrong with those that cannot be read."""
    point, found = _with_decimal_mark(table, list(columns))
    faults = {
        place: f"{_quoted(table, columns[place], found.unread[place].argmax())} is not a number "
        f"with a decimal {_MARKS[point]}"
        for place in np.flatnonzero(found.unread.any(axis=1)).tolist()
    }
    if found.flags:
        table.notes.append(f"flags after values were ignored: {some_of(sorted(found.flags))}")
    _drop_stand_ins(table, found.values)
    return found.values, faults


def _with_decimal_mark(table: Table, columns: list[int]) -> tuple[str, Numbers]:
    """The mark under which more cells are numbers. 1.234 alone could be either."""
    sheet, ids = table.sheet, table.body.T[columns]
    if table.how.decimal:
        return table.how.decimal, sheet.numbers(ids, table.how.decimal)
    sample = ids[spread(len(ids), 50), spread(ids.shape[1], 100)]
    readings = {point: sheet.numbers(sample, point) for point in _MARKS}
    unread = {point: int(found.unread.sum()) for point, found in readings.items()}
    if min(unread.values()) == 0 and max(unread.values()) > 5:
        point = min(unread, key=unread.__getitem__)
        return point, sheet.numbers(ids, point)
    readings = {point: sheet.numbers(ids, point) for point in _MARKS}
    points, commas = (found.values for found in readings.values())
    unread = {mark: int(found.unread.sum()) for mark, found in readings.items()}
    if unread["."] == unread[","] and (np.abs(points - commas) > 0).any():
        others = table.body.T[table.series]
        unread = {mark: int(sheet.numbers(others, mark).unread.sum()) for mark in _MARKS}
        # With commas between cells, a comma in a number is there to group thousands.
        if unread["."] == unread[","] and sheet.delimiter != ",":
            _require_same_shape(table, columns, points, commas)
    mark = min(unread, key=unread.__getitem__)
    return mark, readings[mark]


def _require_same_shape(table: Table, columns: list[int], points: np.ndarray, commas: np.ndarray) -> None:
    for column, point, comma in zip(columns, points, commas, strict=True):
        either = np.abs(point * comma) > 0
        ratios = np.log10(np.abs(point[either] / comma[either])).round()
        if len(set(ratios.tolist())) > 1:
            row = int(np.flatnonzero(np.abs(point - comma) > 0)[0])
            both = f"{point[row]:g} or {comma[row]:g}"
            raise ValueError(f"{_quoted(table, column, row)} may be {both}: use --decimal . or --decimal ,")
    table.notes.append("read with a decimal point; a decimal comma would only change the units")


def _drop_stand_ins(table: Table, values: np.ndarray) -> None:
    """Where such a number lies far below all the others of its series."""
    lowest, found = np.fmin.reduce(values, axis=1), set()
    for place in np.flatnonzero(np.isin(lowest, _STAND_INS)):
        rest = values[place][values[place] > lowest[place]]
        if len(rest) and lowest[place] < rest.min() - np.ptp(rest) / 4:
            values[place][values[place] == lowest[place]] = np.nan
            found.add(f"{lowest[place]:g}")
    if found:
        table.notes.append(f"{some_of(sorted(found))} was read as a missing value")
