"""The column that dates the rows."""

import re

import numpy as np

from ... import words
from ...date_labels import Periods, only_reading, read_labels
from ...dates import FREQUENCIES, best_reading, clock_of, sorted_distinct
from ..sheet import Labels, spread
from .across import without_prefix
from .date_parts import dates_of, with_parts_of_year, with_time_of_day
from .order import hint_on_languages
from .signs import MOST, are_numbers, dates_among, is_even
from .table import Axis, Dates, Table, filled_down


def dated_columns(table: Table) -> list[Dates]:
    """List the columns that hold dates, which are sought only once."""
    if table.dated is None:
        table.dated = [dates for column in table.columns_for_time() if (dates := _dates_in(table, column))]
    return table.dated


def is_publication(table: Table, dates: Dates) -> bool:
    return bool(words.PUBLICATION.search(table.headings[dates.columns[0]].key))


def find_dates(table: Table) -> None:
    if table.time is not None or not (found := dated_columns(table)):
        return
    best = max(
        found, key=lambda dates: (dates.distinct > 1, not is_publication(table, dates), dates.distinct)
    )
    others = [column for column in table.columns_for_time() if column not in best.columns]
    best = with_time_of_day(table, with_parts_of_year(table, best, others), others)
    if best.distinct > 1:
        table.time = best.axis
        unused = [one.columns[0] for one in found if one.distinct > 1 and one.columns[0] not in best.columns]
        table.leave_out(unused, "hold other dates")
        table.set_aside([*best.columns, *unused])
        _require_all_dates(table, best.axis)
        _take_stated_frequencies(table)


def _dates_in(table: Table, column: int) -> Dates | None:
    sheet, ids = table.sheet, table.body[:, column]
    filled = ids[sheet.filled(ids)]
    sample = sheet.labels(np.append(filled[:200], filled[spread(len(filled), 100)]))
    if not any(re.search(r"\d\d", label) for label in sample):
        return None
    # A date may stand only beside its first row, as a year does beside January.
    ids = filled_down(sheet, ids) if len(filled) < MOST * len(ids) else ids
    if are_numbers(sample):
        return _dates_in_numbers(table, column, ids, sample[:200])
    if (typed := sheet.periods(ids)) is not None:
        return Dates([column], Axis(*typed, ids[:, None]), len(sorted_distinct(typed.dates[typed.read])))
    labels = sheet.distinct(ids)
    readings = read_labels(without_prefix(labels.texts) if table.runs_across else labels.texts)
    if 0 < readings[0].read[labels.codes].mean() <= MOST:
        labels = _with_years_carried(labels, best_reading(readings))
        readings = read_labels(labels.texts)
    is_dated = readings[0].read[labels.codes[sheet.filled(ids)]].mean() > MOST
    return dates_of([column], ids[:, None], labels.codes, readings) if is_dated else None


def _dates_in_numbers(table: Table, column: int, ids: np.ndarray, sample: list[str]) -> Dates | None:
    """A series may look like 2019, 201901 or 2019.25 too, so such dates must be named or evenly spaced."""
    is_named = (
        table.how.names_time or table.headings[column].key.rstrip(" 0123456789") in words.YEAR | words.DATE
    )
    if not is_named and len(set(sample)) > 3 and dates_among(sample) is None:
        return None
    labels = table.sheet.distinct(ids)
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
    if is_even(best) or (
        is_named and is_likely and best.read[labels.codes[table.sheet.filled(ids)]].mean() > 0.9
    ):
        return dates_of([column], ids[:, None], labels.codes, readings)
    return None


def _as_serial_days(texts: list[str]) -> list[Periods]:
    """Read Excel's count of days, if by it all are weekdays, or all start or end a month."""
    if not all(re.fullmatch(r"\d{5}|", text) for text in texts):
        return []
    days = np.datetime64("1899-12-30") + np.array([text or "nan" for text in texts], float).astype("m8[D]")
    read = days[~np.isnat(days)]
    at_edge = any((ends == ends.astype("M8[M]")).all() for ends in (read, read + np.timedelta64(1, "D")))
    return (
        only_reading(days.astype("M8[us]"))
        if at_edge or (len(read) > 10 and np.is_busday(read).all())
        else []
    )


def _with_years_carried(labels: Labels, reading: Periods) -> Labels:
    """Complete labels that run "2019 Jan", "Feb", "Mar"."""
    if (~reading.read).sum() > 40:
        return labels
    dated = reading.read[labels.codes]
    last = labels.codes[np.maximum.accumulate(np.where(dated, np.arange(len(dated)), 0))]
    rows = zip(labels.each(), dated, np.datetime_as_string(reading.dates, "Y")[last], strict=True)
    return Labels.of([text if has_year else f"{year} {text}" for text, has_year, year in rows])


def _require_all_dates(table: Table, axis: Axis) -> None:
    """Only rows of totals, and rows with no value, may lack a date. They are skipped."""
    unread = np.isnat(axis.ticks)
    for row in np.flatnonzero(unread).tolist():
        if (
            not (label := table.label(row))
            and not np.isnan(table.sheet.values[table.body[row, table.series]]).all()
        ):
            raise ValueError(f"{table.where(row)} has values but no date: fill it in, or delete the row")
        if label and not words.SUMMARY.match(label):
            hint = hint_on_languages() if re.search(r"[^\W\d]{3}", label) else ""
            raise ValueError(f"{table.where(row)}: {label!r} is not a date like the others{hint}")
    if unread.any():
        table.skip(table.body[unread])
        table.keep_rows(~unread)


def _take_stated_frequencies(table: Table) -> None:
    """Where years and months are all written as days, a column says which each row is."""
    axis = table.axis
    for column in table.labels if not axis.months.any() else ():
        if table.headings[column].key in words.FREQUENCY:
            stated, months = table.sheet.distinct(table.body[:, column]), axis.months.copy()
            for code in range(len(stated.texts)) if 1 < len(stated.texts) < 10 else ():
                clock = clock_of(sorted_distinct(axis.ticks[stated.codes == code]))
                months[stated.codes == code] = clock.longest_step if clock.longest_step in FREQUENCIES else 0
            table.time = axis._replace(months=months)
