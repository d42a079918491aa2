"""The columns that date the rows: one, or several such as year and quarter, or day and time of day."""

import re

import numpy as np
import pandas as pd

from ... import words
from ...date_labels import Periods, only_reading, read_labels
from ...dates import FREQUENCIES, agree_on_order, best_reading, clock_of, sorted_distinct
from ...month_names import hint_on_languages
from ..cells import NUMBER
from ..labels import Labels, combined, first_places
from ..sheet import spread
from .across import without_prefix
from .signs import MOST, are_numbers, dates_among, is_even, parts_of_year, with_year
from .table import Axis, Dates, Table

_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)? ?([AaPp][Mm])?")
# The weeks, and some totals.
_MOST_PARTS = 60


def dated_columns(table: Table) -> list[Dates]:
    """List the columns that hold dates, which are sought only once."""
    if table.dated is None:
        table.dated = [dates for column in table.columns_for_time() if (dates := _dates_in(table, column))]
    return table.dated


def find_dates(table: Table) -> None:
    if table.time is not None or not (found := dated_columns(table)):
        return
    is_own = {one.columns[0]: not words.PUBLICATION.search(table.key(one.columns[0])) for one in found}
    best = max(found, key=lambda dates: (dates.distinct > 1, is_own[dates.columns[0]], dates.distinct))
    others = [column for column in table.columns_for_time() if column not in best.columns]
    best = _with_time_of_day(table, _with_parts_of_year(table, best, others), others)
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
    ids = sheet.filled_down(ids) if len(filled) < MOST * len(ids) else ids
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
    return _dates_of([column], ids[:, None], labels.codes, readings) if is_dated else None


def _dates_in_numbers(table: Table, column: int, ids: np.ndarray, sample: list[str]) -> Dates | None:
    """A series may look like 2019, 201901 or 2019.25 too, so such dates must be named or evenly spaced."""
    is_named = table.how.names_time or table.key(column) in words.YEAR | words.DATE
    if not is_named and len(set(sample)) > 3 and dates_among(sample) is None:
        return None
    labels = table.sheet.distinct(ids)
    # Excel's days come first, since 21551 could also be the first quarter of 2155.
    readings = (is_named and _as_serial_days(labels.texts)) or read_labels(labels.texts)
    best = best_reading(readings)
    mistakes = sum(are_numbers([labels.texts[place]]) for place in np.flatnonzero(~best.read)[:10])
    periods = best.dates[best.read].view(np.int64) + best.months[best.read]
    # Shares of the year that are finer than a month would put several in one.
    if mistakes > 1 or len(sorted_distinct(periods)) < MOST * len(periods):
        return None
    # Under such a name the dates may also be uneven, or out of order, but not both.
    order, clock = np.argsort(best.dates), clock_of(best.dates[best.read])
    is_likely = clock.disorder < 0.1 * len(periods) or is_even(Periods(best.dates[order], best.months[order]))
    is_likely &= is_named and best.read[labels.codes[table.sheet.filled(ids)]].mean() > 0.9
    return _dates_of([column], ids[:, None], labels.codes, readings) if is_likely or is_even(best) else None


def _as_serial_days(texts: list[str]) -> list[Periods]:
    """Read Excel's count of days, if by it all are weekdays, or all start or end a month."""
    counts = np.array([text if re.fullmatch(r"\d{5}", text) else "nan" for text in texts], float)
    days = np.datetime64("1899-12-30") + counts.astype("m8[D]")
    read = days[~np.isnat(days)]
    is_likely = any((ends == ends.astype("M8[M]")).all() for ends in (read, read + np.timedelta64(1, "D")))
    is_likely |= len(read) > 10 and bool(np.is_busday(read).all())
    return only_reading(days.astype("M8[us]")) if is_likely and len(read) > MOST * len(texts) else []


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
        if not (label := table.label(row)) and table.sheet.has(table.body[row, table.series], NUMBER).any():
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
        if table.key(column) in words.FREQUENCY:
            stated, months = table.distinct(column), axis.months.copy()
            for code in range(len(stated.texts)) if 1 < len(stated.texts) < 10 else ():
                clock = clock_of(sorted_distinct(axis.ticks[stated.codes == code]))
                months[stated.codes == code] = clock.longest_step if clock.longest_step in FREQUENCIES else 0
            table.time = axis._replace(months=months)


def _dates_of(columns: list[int], cells: np.ndarray, codes: np.ndarray, readings: list[Periods]) -> Dates:
    """Date the rows from the readings of the distinct labels, and each row's place among those."""
    best = best_reading(readings)
    days = np.flatnonzero(best.months == 0)
    ambiguous = len(readings) > 1 and not agree_on_order(readings, days[np.argsort(best.dates[days])])
    return Dates(columns, Axis(best.dates[codes], best.months[codes], cells, ambiguous), int(best.read.sum()))


def _repeat(table: Table, dates: Dates) -> bool:
    return table.how.names_time or dates.distinct <= MOST * len(table.body)


def _with_parts_of_year(table: Table, dates: Dates, others: list[int]) -> Dates:
    if (dates.axis.months != 12).any() or not _repeat(table, dates):
        return dates
    day = [column for column in others if table.key(column) in words.DAY][:1]
    found = [_joined(table, dates, [column, *day]) for column in others if _holds_parts(table, column)]
    found = [one for one in found if np.isnat(one.axis.ticks).mean() < 1 - MOST]
    if not found:
        return dates
    named = [one for one in found if table.key(one.columns[1]) in words.PART_OF_YEAR]
    best = max(named or found, key=lambda one: one.distinct)
    are_month_names = best.columns[1] in table.labels and (best.axis.months == 1).any()
    if not (named or table.how.names_time or are_month_names):
        name = table.names(best.columns[1:2])
        table.notes.append(f"{name} was read as the part of the year: if it numbers units, use --unit {name}")
    return best


def _holds_parts(table: Table, column: int) -> bool:
    key, units = table.key(column), str(table.how.unit).casefold().split(",")
    if key in words.UNIT | words.DAY or table.headings[column].name.casefold() in units:
        return False
    if len(set(table.sheet.labels(table.body[:300, column]))) > _MOST_PARTS:
        return False
    codes, texts = table.distinct(column)
    # Units numbered 1 to 4 come in blocks, and quarters take turns.
    takes_turns = column in table.labels or int(np.count_nonzero(np.diff(codes))) > MOST * len(codes)
    is_named = table.how.names_time or key in words.PART_OF_YEAR
    return len(texts) <= _MOST_PARTS and (is_named or (takes_turns and parts_of_year(texts) is not None))


def _joined(table: Table, years: Dates, columns: list[int]) -> Dates:
    """`columns` hold the part of the year, and perhaps the day."""
    parts, year = [table.distinct(column) for column in columns], years.axis.ticks
    codes = pd.factorize(combined(table.sheet.distinct(years.axis.cells[:, 0]).codes, parts))[0]
    rows = first_places(codes)
    letter = "" if columns[1:] else words.PART_OF_YEAR.get(table.key(columns[0]), "")
    cells = zip(np.datetime_as_string(year[rows], "Y"), *(part.each(rows) for part in parts), strict=True)
    texts = [" ".join([with_year(year, part, letter), *day]).removesuffix(".0") for year, part, *day in cells]
    ids = np.column_stack([years.axis.cells, table.body[:, columns]])
    found = _dates_of([*years.columns, *columns], ids, codes, read_labels(texts))
    return found._replace(axis=_in_financial_years(found.axis))


def _in_financial_years(axis: Axis) -> Axis:
    """Where each year's months run from, say, July to June, those after December lie in the next year."""
    rows = np.flatnonzero((axis.months > 0) & (axis.months < 12) & ~np.isnat(axis.ticks))
    ticks = axis.ticks[rows].astype("M8[M]").astype(int)
    steps, length = np.diff(ticks), axis.months[rows[1:]]
    sign = 1 if (steps == length).sum() >= (steps == -length).sum() else -1
    new_years = np.flatnonzero(np.diff(ticks // 12))
    # January follows December under the same year about once a year.
    wraps = (sign * steps == length - 12).sum()
    if not 0 < len(new_years) <= 2 * wraps or (sign * steps == length).sum() < np.count_nonzero(steps) / 3:
        return axis
    first_month = np.bincount(ticks[new_years + (sign > 0)] % 12).argmax()
    dates = axis.ticks.copy()
    dates[rows] = (ticks + 12 * (ticks % 12 < first_month)).astype("M8[M]")
    return axis._replace(ticks=dates)


def _with_time_of_day(table: Table, dates: Dates, others: list[int]) -> Dates:
    axis = dates.axis
    for column in others if _repeat(table, dates) and not axis.months.any() else ():
        ids, is_hour = table.body[:, column], table.key(column) in words.HOUR
        if is_hour or all(map(_TIME_OF_DAY.fullmatch, table.sheet.labels(ids[:20]))):
            labels = table.sheet.distinct(ids)
            clocks = [f"2000-01-01 {text}{':00' if text.isdecimal() else ''}" for text in labels.texts]
            times = read_labels(clocks)[0].dates - np.datetime64("2000-01-01")
            ticks, cells = axis.ticks + times[labels.codes], np.column_stack([axis.cells, ids])
            return Dates([*dates.columns, column], axis._replace(ticks=ticks, cells=cells), len(ids))
    return dates
