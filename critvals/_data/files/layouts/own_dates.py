"""Series side by side, each with its own column of dates."""

from dataclasses import replace

import numpy as np

from ... import words
from ...dates import in_common_periods, with_repeated_hours_apart
from .dates import dated_columns, find_dates
from .order import put_in_time_order
from .signs import MOST
from .table import Axis, Table


def match_series_by_own_dates(table: Table) -> None:
    """Each block of columns is dated as a table of its own, and then moved to the rows of its dates."""
    if table.how.names_time or table.reshaped or len(blocks := _blocks_of(table)) < 2:
        return
    parts = [_part_of(table, columns) for columns in blocks]
    stubs = [part.counters[-1] for part in parts]
    if any(len(part.axis.period_codes()[1]) <= MOST * len(part.body) for part in parts):
        # Dates that repeat are attributes, like a contract's expiry, unless they head a second long table.
        if len(set(map(table.key, stubs))) < len(stubs):
            raise ValueError(f"{table.names(stubs)} date two long tables: save each table on its own")
        return
    for part in parts:
        put_in_time_order(part)
    each, months = in_common_periods([with_repeated_hours_apart(part.axis.ticks) for part in parts])
    ticks = np.unique(np.concatenate(each))
    table.body = np.full((len(ticks), table.body.shape[1]), table.sheet.blank)
    cells = np.full((len(ticks), max(part.axis.cells.shape[1] for part in parts)), table.sheet.blank)
    for columns, part, own in reversed(list(zip(blocks, parts, each, strict=True))):
        rows = ticks.searchsorted(own)
        table.body[rows, columns.start : columns.stop] = part.body[:, columns]
        cells[rows] = table.sheet.blank
        cells[rows, : part.axis.cells.shape[1]] = part.axis.cells
        table.set_aside(part.counters)
        table.notes, table.skipped = table.notes + part.notes, table.skipped + part.skipped
    table.time = Axis(ticks, np.full(len(ticks), months), cells)
    table.notes.append(f"each series was matched by the dates beside it, in {table.names(stubs)}")


def _blocks_of(table: Table) -> list[range]:
    """Cut the table before each column of dates that follows a series, or after each if all come so."""
    found = (one for one in dated_columns(table) if not words.PUBLICATION.search(table.key(one.columns[0])))
    dated = {one.columns[0]: one.axis for one in found if one.distinct > 1}
    series, places, kept = np.setdiff1d(table.series, list(dated)), np.array(sorted(dated)), []
    if len(dated) < 2 or not len(series):
        return []
    on_right = series[0] < places[0] and series[-1] < places[-1]
    owners = places[np.clip(places.searchsorted(series) - (not on_right), 0, None)]
    for column in np.unique(owners).tolist():
        has_date = table.sheet.filled(table.body[:, column])
        has_value = table.sheet.filled(table.body[:, series[owners == column]]).any(axis=1)
        # The dates of a few events do not date the series beside them. A year may stand for twelve rows.
        if has_date.sum() > MOST * has_value.sum() or dated[column].months.min() == 12:
            kept.append(column)
    if all(_agree(dated[kept[0]], dated[other]) for other in kept[1:]):
        return []
    # A block may start with several columns of time, such as the month and then the year.
    starts = [series[series < column][-1] + 1 for column in kept[1:]]
    cuts = [column + 1 for column in kept[:-1]] if on_right else starts
    return list(map(range, [0, *cuts], [*cuts, table.body.shape[1]]))


def _agree(first: Axis, second: Axis) -> bool:
    """Whether each row that has a second date has the same first one, as far as the coarser tells."""
    unit = f"M8[{months}M]" if (months := max(first.months.max(), second.months.max())) else "M8[us]"
    return bool(((first.ticks.astype(unit) == second.ticks.astype(unit)) | np.isnat(second.ticks)).all())


def _part_of(table: Table, columns: range) -> Table:
    body = table.body[table.sheet.filled(table.body[:, columns]).any(axis=1)]
    part = replace(table, body=body, notes=[], skipped=[], dated=None)
    kinds = table.series, table.labels, table.counters
    part.series, part.labels, part.counters = ([one for one in kind if one in columns] for kind in kinds)
    find_dates(part)
    return part
