"""Series side by side, each with its own column of dates."""

from dataclasses import replace

import numpy as np

from ...dates import in_common_periods, with_repeated_hours_apart
from .dates import dated_columns, find_dates, is_publication
from .order import put_in_time_order
from .signs import MOST
from .table import Axis, Dates, Table


def match_series_by_own_dates(table: Table) -> None:
    """Each block of columns is dated as a table of its own, and then moved to the rows of its dates."""
    if table.how.names_time or table.reshaped or len(blocks := _blocks_of(table)) < 2:
        return
    parts = [_part_of(table, columns) for columns in blocks]
    repeats = [len(part.axis.period_codes()[1]) <= MOST * len(part.body) for part in parts]
    if any(repeats):
        # Such dates are attributes, like a contract's expiry, unless they head a second long table.
        names = [table.headings[part.counters[-1]].key.rstrip(" 0123456789") for part in parts]
        if len(set(names)) < len(names):
            raise ValueError(
                f"the columns {table.names([part.counters[-1] for part in parts])} hold different dates that repeat: save each table on its own"
            )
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
    table.time = Axis(ticks, np.full(len(ticks), months), cells)
    table.notes += dict.fromkeys(note for part in parts for note in part.notes)
    table.skipped += [line for part in parts for line in part.skipped]
    names = table.names([part.counters[-1] for part in parts])
    table.notes.append(f"each series was matched by the dates beside it, in {names}")


def _blocks_of(table: Table) -> list[range]:
    """Cut the table before each column of dates that follows a series, or after each if they stand on the right."""
    dated = {
        one.columns[0]: one
        for one in dated_columns(table)
        if one.distinct > 1 and not is_publication(table, one)
    }
    series, width = np.setdiff1d(table.series, list(dated)), table.body.shape[1]
    if len(dated) < 2 or not len(series):
        return []
    on_right = series[0] < min(dated) and series[-1] < max(dated)
    places = np.array(sorted(dated))
    owners = places.searchsorted(series) - (not on_right)
    kept = []
    for place in np.unique(np.clip(owners, 0, None)):
        has_date = table.sheet.filled(table.body[:, places[place]])
        has_value = table.sheet.filled(table.body[:, series[owners == place]]).any(axis=1)
        # The dates of a few events do not date the series beside them. A year may stand for twelve rows.
        if has_date.sum() > MOST * has_value.sum() or (dated[places[place]].axis.months == 12).all():
            kept.append(int(places[place]))
    if all(_agree(dated[kept[0]], dated[other]) for other in kept[1:]):
        return []
    # A block may start with several columns of time, such as the month and then the year.
    cuts = (
        [column + 1 for column in kept[:-1]]
        if on_right
        else [series[series < column][-1] + 1 for column in kept[1:]]
    )
    return list(map(range, [0, *cuts], [*cuts, width]))


def _agree(first: Dates, second: Dates) -> bool:
    """Whether each row has the same date in both, as far as the coarser one tells."""
    months = max(first.axis.months.max(), second.axis.months.max())
    one, other = (
        dates.axis.ticks.astype(f"M8[{months}M]" if months else "M8[us]") for dates in (first, second)
    )
    return bool(((one == other) | np.isnat(other)).all() and np.isnat(one).sum() >= np.isnat(other).sum())


def _part_of(table: Table, columns: range) -> Table:
    series, labels, counters = (
        [column for column in kind if column in columns]
        for kind in (table.series, table.labels, table.counters)
    )
    body = table.body[table.sheet.filled(table.body[:, columns]).any(axis=1)]
    part = replace(
        table, body=body, series=series, labels=labels, counters=counters, notes=[], skipped=[], dated=None
    )
    find_dates(part)
    return part
