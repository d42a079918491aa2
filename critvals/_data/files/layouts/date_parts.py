"""Dates that take several columns: year and quarter; year, month and day; day and time of day."""

import re

import numpy as np
import pandas as pd

from ... import words
from ...date_labels import Periods, read_labels
from ...dates import agree_on_order, best_reading
from ..sheet import first_places
from .labels import combined
from .signs import MOST, parts_of_year, with_year
from .table import Axis, Dates, Table

_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)? ?([AaPp][Mm])?")
# The weeks, and some totals.
_MOST_PARTS = 60


def dates_of(columns: list[int], cells: np.ndarray, codes: np.ndarray, readings: list[Periods]) -> Dates:
    """Date the rows from the readings of the distinct labels, and each row's place among those."""
    best = best_reading(readings)
    days = np.flatnonzero(best.months == 0)
    ambiguous = len(readings) > 1 and not agree_on_order(readings, days[np.argsort(best.dates[days])])
    return Dates(columns, Axis(best.dates[codes], best.months[codes], cells, ambiguous), int(best.read.sum()))


def _repeat(table: Table, dates: Dates) -> bool:
    return table.how.names_time or dates.distinct <= MOST * len(table.body)


def with_parts_of_year(table: Table, dates: Dates, others: list[int]) -> Dates:
    if (dates.axis.months != 12).any() or not _repeat(table, dates):
        return dates
    day = [column for column in others if table.headings[column].key in words.DAY][:1]
    named_first = sorted(others, key=lambda column: table.headings[column].key not in words.PART_OF_YEAR)
    found = [_joined(table, dates, [column, *day]) for column in named_first if _holds_parts(table, column)]
    found = [one for one in found if np.isnat(one.axis.ticks).mean() < 1 - MOST]
    if not found:
        return dates
    named = [one for one in found if table.headings[one.columns[1]].key in words.PART_OF_YEAR]
    best = max(named or found, key=lambda one: one.distinct)
    are_month_names = best.columns[1] in table.labels and (best.axis.months == 1).any()
    if not (named or table.how.names_time or are_month_names):
        name = table.names(best.columns[1:2])
        cure = table.how.option("unit", name)
        table.notes.append(f"{name} was read as the part of the year: if it numbers units, use {cure}")
    return best


def _holds_parts(table: Table, column: int) -> bool:
    heading, ids = table.headings[column], table.body[:, column]
    if heading.key in words.UNIT or heading.name.casefold() in str(table.how.unit).casefold().split(","):
        return False
    if heading.key in words.DAY or len(table.sheet.distinct(ids[:300]).texts) > _MOST_PARTS:
        return False
    if len((parts := table.sheet.distinct(ids)).texts) > _MOST_PARTS:
        return False
    if table.how.names_time or heading.key in words.PART_OF_YEAR:
        return True
    # Units numbered 1 to 4 come in blocks, and quarters take turns.
    takes_turns = column in table.labels or np.count_nonzero(np.diff(parts.codes)) > MOST * len(ids)
    return bool(takes_turns) and parts_of_year(parts.texts) is not None


def _joined(table: Table, years: Dates, columns: list[int]) -> Dates:
    """`columns` hold the part of the year, and perhaps the day."""
    parts, year = [table.sheet.distinct(table.body[:, column]) for column in columns], years.axis.ticks
    codes = pd.factorize(combined(table.sheet.distinct(years.axis.cells[:, 0]).codes, parts))[0]
    rows = first_places(codes)
    letter = "" if columns[1:] else words.PART_OF_YEAR.get(table.headings[columns[0]].key, "")
    cells = zip(np.datetime_as_string(year[rows], "Y"), *(part.each(rows) for part in parts), strict=True)
    texts = [" ".join([with_year(year, part, letter), *day]).removesuffix(".0") for year, part, *day in cells]
    ids = np.column_stack([years.axis.cells, table.body[:, columns]])
    found = dates_of([*years.columns, *columns], ids, codes, read_labels(texts))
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


def with_time_of_day(table: Table, dates: Dates, others: list[int]) -> Dates:
    axis = dates.axis
    for column in others if _repeat(table, dates) and not axis.months.any() else ():
        ids, is_hour = table.body[:, column], table.headings[column].key in words.HOUR
        if is_hour or all(map(_TIME_OF_DAY.fullmatch, table.sheet.labels(ids[:20]))):
            labels = table.sheet.distinct(ids)
            clocks = [f"2000-01-01 {text}{':00' * text.isdecimal()}" for text in labels.texts]
            times = read_labels(clocks)[0].dates - np.datetime64("2000-01-01")
            ticks, cells = axis.ticks + times[labels.codes], np.column_stack([axis.cells, ids])
            return Dates([*dates.columns, column], axis._replace(ticks=ticks, cells=cells), len(ids))
    return dates
