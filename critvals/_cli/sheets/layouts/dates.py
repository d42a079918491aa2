"""The column that dates the rows."""

import re

import numpy as np

from critvals._ondata.date_labels import Periods, only_reading, read_labels
from critvals._ondata.dates import FREQUENCIES, best_reading, clock_of, sorted_distinct

from ..sheet import coded
from . import words
from .across import without_prefix
from .date_parts import Dates, dates_of, with_parts_of_year, with_time_of_day
from .labels import Labels, labels_of
from .signs import MOST, are_numbers, dates_among, is_even
from .table import Axis, Table, filled_down, spread
from .undated import hint_on_languages


def find_dates(table: Table) -> None:
    columns = table.columns_for_time()
    if not (found := [dates for column in columns if (dates := _dates_in(table, column))]):
        return
    best = max(found, key=lambda dates: _merit(table, dates))
    others = [column for column in columns if column not in best.columns]
    best = with_time_of_day(table, with_parts_of_year(table, best, others), others)
    # A column with one date says when the file was made.
    if best.distinct > 1:
        table.time = best.axis
        table.set_aside([*best.columns, *(dates.columns[0] for dates in found if dates.distinct > 1)])
        _require_all_dates(table, best.axis)
        _take_stated_frequencies(table)


def _merit(table: Table, dates: Dates) -> tuple[bool, bool, int]:
    name = table.headings[dates.columns[0]].key
    return dates.distinct > 1, not words.PUBLICATION.search(name), dates.distinct


def _dates_in(table: Table, column: int) -> Dates | None:
    sheet, ids = table.sheet, table.body[:, column]
    sample = [label for label in sheet.labels(np.append(ids[:200], ids[spread(len(ids), 100)])) if label]
    if not any(re.search(r"\d\d", label) for label in sample):
        return None
    if are_numbers(sample):
        return _dates_in_numbers(table, column, sample[:200])
    if (instants := sheet.instants(ids)) is not None and not np.isnat(instants).any():
        axis = Axis(instants, np.zeros(len(ids), int), ids[:, None])
        return Dates([column], axis, len(sorted_distinct(instants)))
    labels = labels_of(sheet, ids)
    readings = read_labels(without_prefix(labels.texts) if table.runs_across else labels.texts)
    if 0 < readings[0].read[labels.codes].mean() <= MOST:
        labels = _with_years_carried(labels, best_reading(readings))
        readings = read_labels(labels.texts)
    is_dated = readings[0].read[labels.codes].mean() > MOST
    return dates_of([column], ids[:, None], labels.codes, readings) if is_dated else None


def _dates_in_numbers(table: Table, column: int, sample: list[str]) -> Dates | None:
    """Such as 2019, 201901 or 2019.25. A series may look the same, so they must be named or even."""
    sheet, ids = table.sheet, table.body[:, column]
    is_named = table.how.names_time or table.headings[column].key in words.YEAR | words.DATE
    if not is_named and len(set(sample)) > 3 and dates_among(sample) is None:
        return None
    # The year may stand only beside its first month.
    ids = filled_down(sheet, ids) if sheet.filled(ids).mean() < MOST else ids
    labels = labels_of(sheet, ids)
    readings = read_labels(labels.texts)
    if is_named and not readings[0].read.any():
        readings = _as_serial_days(labels.texts) or readings
    best = best_reading(readings)
    mistakes = sum(are_numbers([labels.texts[place]]) for place in np.flatnonzero(~best.read)[:10])
    periods = best.dates[best.read].view(np.int64) + best.months[best.read]
    # Shares of the year that are finer than a month would put several in one.
    if mistakes > 1 or len(sorted_distinct(periods)) < MOST * len(periods):
        return None
    # Under such a name the dates may also be uneven, or out of order, but not both.
    order, clock = np.argsort(best.dates), clock_of(best.dates[best.read])
    is_likely = clock.disorder < 0.1 * len(periods) or is_even(Periods(best.dates[order], best.months[order]))
    if not is_even(best) and not (is_named and is_likely and best.read[labels.codes].mean() > 0.9):
        return None
    return dates_of([column], ids[:, None], labels.codes, readings)


def _as_serial_days(texts: list[str]) -> list[Periods]:
    """Excel's count of days, if by it all are weekdays, or all start or end a month."""
    if not all(re.fullmatch(r"\d{5}", text) for text in texts):
        return []
    days = np.datetime64("1899-12-30") + np.array(texts, int).astype("m8[D]")
    at_edge = any((ends == ends.astype("M8[M]")).all() for ends in (days, days + np.timedelta64(1, "D")))
    is_likely = at_edge or (len(days) > 10 and np.is_busday(days).all())
    return only_reading(days.astype("M8[us]")) if is_likely else []


def _with_years_carried(labels: Labels, reading: Periods) -> Labels:
    """For "2019 Jan", "Feb", "Mar"."""
    if (~reading.read).sum() > 40:
        return labels
    dated = reading.read[labels.codes]
    last = labels.codes[np.maximum.accumulate(np.where(dated, np.arange(len(dated)), 0))]
    rows = zip(labels.each(), dated, np.datetime_as_string(reading.dates, "Y")[last], strict=True)
    return Labels(*coded(text if has_year else f"{year} {text}" for text, has_year, year in rows))


def _require_all_dates(table: Table, axis: Axis) -> None:
    """But for rows of totals, which are skipped."""
    unread = np.isnat(axis.ticks)
    for row in np.flatnonzero(unread).tolist():
        if not words.SUMMARY.match(label := table.label(row)):
            hint = hint_on_languages() if re.search(r"[^\W\d]{3}", label) else ""
            raise ValueError(f"{table.where(row)}: {label!r} is not a date like the others{hint}")
    if unread.any():
        table.skip(axis.cells[unread])
        table.keep_rows(~unread)


def _take_stated_frequencies(table: Table) -> None:
    """Where years and months are all written as days, a column says which each row is."""
    axis = table.axis
    for column in table.labels if not axis.months.any() else ():
        if table.headings[column].key in words.FREQUENCY:
            stated, months = labels_of(table.sheet, table.body[:, column]), axis.months.copy()
            for code in range(len(stated.texts)) if 1 < len(stated.texts) < 10 else ():
                clock = clock_of(sorted_distinct(axis.ticks[stated.codes == code]))
                step = np.diff(clock.ticks).min(initial=99) if clock.regular else 0
                months[stated.codes == code] = step if step in FREQUENCIES else 0
            table.time = axis._replace(months=months)
