"""The time of each row: from a column of dates, from several columns together, or from a count."""

import re
from typing import NamedTuple

import numpy as np

from critvals._ondata.date_labels import Periods, read_labels
from critvals._ondata.dates import agree_on_order, best_reading, sorted_distinct
from critvals._ondata.month_names import knows_other_languages

from . import words
from .across import without_prefix
from .keys import Labels, combined, labels_of
from .signs import MOST, are_numbers, dates_among, is_even, parts_of_year, with_year
from .table import Axis, Table, filled_down, spread

# Further to the right, only a name marks a column of dates.
_FIRST_COLUMNS = 30
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)? ?([AaPp][Mm])?")


class _Dates(NamedTuple):
    """A way to date the rows."""

    columns: list[int]
    axis: Axis
    distinct: int


def find_dates(table: Table) -> None:
    chosen = table.how.time not in (None, "across", "down")
    columns = table.columns_named(str(table.how.time), "--time") if chosen else _candidates(table)
    found = [dates for column in columns if (dates := _dates_in(table, column, chosen))]
    if found:
        best = max(found, key=lambda dates: _merit(table, dates))
        others = [column for column in columns if column not in best.columns]
        best = _with_time_of_day(table, _with_parts(table, best, others, chosen), others)
        # A column with one date says when the file was made.
        if best.distinct > 1:
            table.time = best.axis
            table.set_aside([*best.columns, *(dates.columns[0] for dates in found if dates.distinct > 1)])
            _require_all_dates(table)
            return
    _count_rows(table, columns, chosen)
    _note_unread_dates(table, columns)


def _candidates(table: Table) -> list[int]:
    numeric = [*table.counters, *table.series[: 0 if table.reshaped else None]]
    named = [column for column in numeric[_FIRST_COLUMNS:] if table.headings[column].key in words.TIME]
    return sorted([*table.labels, *numeric[:_FIRST_COLUMNS], *named])


def _merit(table: Table, dates: _Dates) -> tuple[bool, bool, int]:
    name = table.headings[dates.columns[0]].key
    return dates.distinct > 1, not words.PUBLICATION.search(name), dates.distinct


def _dates_in(table: Table, column: int, chosen: bool) -> _Dates | None:
    sheet, ids = table.sheet, table.body[:, column]
    is_named = chosen or table.headings[column].key in words.TIME
    sample = [label for label in sheet.labels(np.append(ids[:200], ids[spread(len(ids), 100)])) if label]
    in_numbers = are_numbers(sample)
    if in_numbers and not is_named and len(set(sample[:200])) > 3 and dates_among(sample[:200]) is None:
        return None
    if not any(re.search(r"\d\d", label) for label in sample):
        return None
    if not in_numbers and (instants := sheet.instants(ids)) is not None and not np.isnat(instants).any():
        axis = Axis(instants, np.zeros(len(ids), int), ids[:, None])
        return _Dates([column], axis, len(sorted_distinct(instants)))
    labels = labels_of(sheet, ids)
    texts = without_prefix(labels.texts) if table.dates_across is not None else labels.texts
    readings = read_labels(texts)
    if in_numbers and is_named and not readings[0].read.any():
        readings = _as_serial_days(texts) or readings
    best = best_reading(readings)
    if (best.months[best.read] == 12).all() and "" in texts and best.read.sum() > 1:
        # The year may stand only beside its first month.
        ids = filled_down(sheet, ids) if sheet.filled(ids).mean() < MOST else ids
        labels = labels_of(sheet, ids)
        best = best_reading(readings := read_labels(labels.texts))
    elif not in_numbers and best.read.any() and best.read[labels.codes].mean() <= MOST:
        labels = _with_years_carried(labels, best)
        best = best_reading(readings := read_labels(labels.texts))
    is_sure = not in_numbers or is_even(best) or (is_named and best.read.all())
    if best.read[labels.codes].mean() <= MOST or not is_sure or (in_numbers and _is_count(labels)):
        return None
    return _dated([column], ids[:, None], labels.codes, readings)


def _is_count(labels: Labels) -> bool:
    """A count that passes 1000 is no year."""
    return "999" in labels.texts or "2501" in labels.texts


def _dated(columns: list[int], cells: np.ndarray, codes: np.ndarray, readings: list[Periods]) -> _Dates:
    best = best_reading(readings)
    days = np.flatnonzero(best.months == 0)
    ambiguous = len(readings) > 1 and not agree_on_order(readings, days[np.argsort(best.dates[days])])
    return _Dates(
        columns, Axis(best.dates[codes], best.months[codes], cells, ambiguous), int(best.read.sum())
    )


def _as_serial_days(texts: list[str]) -> list[Periods]:
    """Excel's count of days, if by it all are weekdays, or all start or end a month."""
    if not all(re.fullmatch(r"\d{5}", text) for text in texts):
        return []
    days = np.datetime64("1899-12-30") + np.array(texts, int).astype("m8[D]")
    at_edge = any((ends == ends.astype("M8[M]")).all() for ends in (days, days + np.timedelta64(1, "D")))
    is_likely = at_edge or (len(days) > 10 and np.is_busday(days).all())
    return [Periods(days.astype("M8[us]"), np.zeros(len(days), int))] * bool(is_likely)


def _with_years_carried(labels: Labels, reading: Periods) -> Labels:
    """For "2019 Jan", "Feb", "Mar"."""
    if len(labels.texts) - reading.read.sum() > 40:
        return labels
    dated = reading.read[labels.codes]
    last = labels.codes[np.maximum.accumulate(np.where(dated, np.arange(len(dated)), 0))]
    years = np.datetime_as_string(reading.dates, "Y")[last]
    texts = [
        text if own else f"{year} {text}" for text, own, year in zip(labels.each(), dated, years, strict=True)
    ]
    distinct = {text: place for place, text in enumerate(dict.fromkeys(texts))}
    return Labels(np.array([distinct[text] for text in texts]), list(distinct))


def _with_parts(table: Table, dates: _Dates, others: list[int], chosen: bool) -> _Dates:
    """Years that repeat take the month, quarter or week from another column, and months the day."""
    axis = dates.axis
    if (axis.months != 12).any() or (dates.distinct > MOST * len(axis.ticks) and not chosen):
        return dates
    years = labels_of(table.sheet, axis.cells[:, 0])
    first_rows = np.unique(years.codes, return_index=True)[1]
    years = years._replace(texts=np.datetime_as_string(axis.ticks[first_rows], "Y").tolist())
    found = [dates]
    for column in others:
        if (parts := _parts_in(table, column, chosen)) is not None:
            days = [one for one in others if table.headings[one].key in words.DAY]
            found += [
                _joined(table, dates, years, parts, [column, *day])
                for day in ([], days[:1])
                if day or not days
            ]
    found = [one for one in found if np.isnat(one.axis.ticks).mean() < 1 - MOST]
    best = max(found, key=lambda one: one.distinct, default=dates)
    if best is not dates:
        name = table.headings[column := best.columns[1]]
        if not chosen and name.key not in words.TIME and column in table.series:
            table.notes.append(
                f"{name.name!r} was read as the part of the year: if it numbers units, use --unit {name.name!r}"
            )
    return best


def _parts_in(table: Table, column: int, chosen: bool) -> Labels | None:
    key, ids = table.headings[column].key, table.body[:, column]
    if key in words.UNIT or table.headings[column].name.casefold() == str(table.how.unit).casefold():
        return None
    if len(set(table.sheet.labels(ids[:300]))) > 60 or len((parts := labels_of(table.sheet, ids)).texts) > 60:
        return None
    if chosen or key in words.PART_OF_YEAR:
        return parts
    # Units numbered 1 to 4 come in blocks, and quarters take turns.
    takes_turns = column in table.labels or np.count_nonzero(np.diff(parts.codes)) > MOST * len(ids)
    return parts if takes_turns and parts_of_year(parts.texts) is not None else None


def _joined(table: Table, dates: _Dates, years: Labels, parts: Labels, columns: list[int]) -> _Dates:
    days = [labels_of(table.sheet, table.body[:, column]) for column in columns[1:]]
    _, first_rows, codes = np.unique(
        combined(years.codes, [parts, *days]), return_index=True, return_inverse=True
    )
    letter = "" if days else words.PART_OF_YEAR.get(table.headings[columns[0]].key, "")
    texts = [
        " ".join([with_year(year, part, letter), *day])
        for year, part, *day in zip(
            *(labels.each(first_rows) for labels in (years, parts, *days)), strict=True
        )
    ]
    cells = np.column_stack([dates.axis.cells, table.body[:, columns]])
    found = _dated([*dates.columns, *columns], cells, codes, read_labels(texts))
    return found if days else found._replace(axis=_in_financial_years(found.axis))


def _in_financial_years(axis: Axis) -> Axis:
    """Where each year's months run from, say, July to June, those after December lie in the next year."""
    rows = np.flatnonzero((axis.months > 0) & (axis.months < 12) & ~np.isnat(axis.ticks))
    ticks = axis.ticks[rows].astype("M8[M]").astype(int)
    steps, length = np.diff(ticks), axis.months[rows[1:]]
    # In such a year, January follows December but is dated before it.
    for sign in 1, -1:
        turns = np.flatnonzero(sign * steps == length + 12)
        if (
            len(turns)
            and len(turns) <= (sign * steps == length - 12).sum()
            and (sign * steps == length).mean() > 0.4
        ):
            first_month = ticks[turns[0] + (sign > 0)] % 12
            dates = axis.ticks.copy()
            dates[rows] = (ticks + 12 * (ticks % 12 < first_month)).astype("M8[M]")
            return axis._replace(ticks=dates)
    return axis


def _with_time_of_day(table: Table, dates: _Dates, others: list[int]) -> _Dates:
    axis = dates.axis
    if axis.months.any() or dates.distinct > MOST * len(axis.ticks):
        return dates
    for column in others:
        ids, is_hour = table.body[:, column], table.headings[column].key in words.HOUR
        if is_hour or all(map(_TIME_OF_DAY.fullmatch, table.sheet.labels(ids[:20]))):
            labels = labels_of(table.sheet, ids)
            clocks = [f"2000-01-01 {text}{':00' * text.isdecimal()}" for text in labels.texts]
            times = read_labels(clocks)[0].dates - np.datetime64("2000-01-01")
            axis = axis._replace(
                ticks=axis.ticks + times[labels.codes], cells=np.column_stack([axis.cells, ids])
            )
            return _Dates([*dates.columns, column], axis, len(ids))
    return dates


def _require_all_dates(table: Table) -> None:
    """But for rows of totals, which are skipped."""
    assert table.time
    unread = np.isnat(table.time.ticks)
    for row in np.flatnonzero(unread).tolist():
        if not words.SUMMARY.match(table.label(row)):
            raise ValueError(f"{table.where(row)}: {table.label(row)!r} is not a date like the others")
        table.skipped.append(int(table.sheet.lines[table.sheet.row_of(table.time.cells[row, 0])]))
    if unread.any():
        table.keep_rows(~unread)


def _count_rows(table: Table, columns: list[int], chosen: bool) -> None:
    """Without dates, numbers under a name such as "t" still show the order."""
    names = (*words.YEAR, *words.DATE, "t", "obs")
    for column in columns:
        if (chosen or table.headings[column].key in names) and column not in table.labels:
            ids = table.body[:, column]
            ticks = table.sheet.any_numbers(ids).values
            steps = np.sign(np.diff(ticks))
            is_steady = max((steps >= 0).mean(), (steps <= 0).mean()) > 0.9 if len(steps) else False
            if not np.isnan(ticks).any() and (chosen or is_steady):
                is_year = table.headings[column].key in words.YEAR and not (ticks % 1).any()
                table.time = Axis(ticks, np.full(len(ids), 12 * is_year), ids[:, None])
                table.set_aside([column])
                return
    if chosen:
        raise ValueError(f"--time {table.how.time} is not possible: it holds neither dates nor a count")


def _note_unread_dates(table: Table, columns: list[int]) -> None:
    for column in columns:
        sample = table.sheet.labels(table.body[:100, column]) if column in table.labels else []
        has_digits = sum(bool(re.search(r"\d", label)) for label in sample) > MOST * len(sample)
        is_named = table.headings[column].key in words.TIME and len(set(sample)) > 1
        if (
            is_named
            or (len(set(sample)) > len(sample) / 2 and (has_digits or not table.time))
            or (has_digits and len(set(sample)) > 9)
        ):
            cure = "" if knows_other_languages() else "; month names in other languages need the 'data' extra"
            table.notes.append(
                f"the labels in {table.names([column])} were not understood as dates, so the order was not checked: "
                f"the first row was taken as the earliest{cure}"
            )
            return
