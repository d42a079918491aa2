"""Dates and periods from their text, such as 2019T1, Dic22 or 01/02/2024.

Labels that differ only in their digits share a template. Each template is taken apart once, and the digits
of all its labels are then read together.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from .month_names import Months, folded, months_among

# The shape of a label has Y for four digits, n for one or two, M for a month's name, and the letters of
# _MARKERS. Its readings say what each is: year, month, day, quarter, half, week, the year in which a
# financial year ends (e), or nothing (-). A week is counted as by ISO (w), as by epidemiologists, from
# Sunday (s), or from the first of January (j).
_SHAPES = """
    Y:y YY:ye YAn:y-- Yn:ym,yq,yh,ye nY:my,qy,hy Ynn:ymd nnY:dmy,mdy nnn:dmy,mdy,ymd
    YM:ym MY:my MMY:-my YMM:y-m Mn:my nM:ym YMn:ymd nMY:dmy MnY:mdy nMn:dmy,ymd Mnn:mdy
    YQn:y-q QnY:-qy nQY:q-y YnQ:yq- Qnn:-qy nQn:q-y,y-q YR:yq RY:qy RQY:q-y YRQ:yq- YQR:y-q
    YHn:y-h HnY:-hy nHY:h-y YnH:yh- YWn:y-w,y-s,y-j WnY:-wy,-sy,-jy YIn:y-w YPn:y-m PnY:-my YPnDn:y-m-d
"""
_READINGS = {shape: ways.split(",") for shape, ways in re.findall(r"(\w+):(\S+)", _SHAPES)}
_MARKERS = {
    "Q": "[qtk]|k[wv]|qu|qtr|qrt|vj|(?:quart|trim|kwart|kvart|viertel).*",
    "H": "[hs]|hj|sem|(?:half|halb|semest).*",
    "P": "m|mm|month",
    "W": "w|wk|week",
    "D": "d",
    "A": "a|jj",
    # Ordinals, links, names of the year and of weekdays, and flags.
    "": "st|nd|rd|th|er|eme|[eoprf]|de|del|of|y|yr|fy|cy|year|[г年月日]"
    "|(?:mon|tues?|wed|wednes|thu|thurs|fri|sat|satur|sun)(?:day)?",
}
_ROMAN_QUARTERS = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_ZEROS = str.maketrans("123456789", "0" * 9)
_TOKEN = re.compile(r"0+|[^\W\d_]+")
_REMARK = re.compile(r"(?<=.{4})(?:\s*(?:\[[^]]*]|\((?:[^\W\d]+|0)\))| 0[/)])+$")
_SUPERSCRIPTS = re.compile("[¹²³⁴-⁹]")
_CLOCK = re.compile(
    r"(?<=.{6})[ t_,]+(?P<hour>00?)(?:[:.h]|(?<=t00))(?P<minute>00)"
    r"(?:[:.]?(?P<second>00)(?:[.,](?P<fraction>0{1,6})0*)?)?"
    r" ?(?P<half>[ap]m)? ?(?:z|utc|gmt)?(?:(?P<sign>[+-])(?P<zone_hour>00):?(?P<zone_minute>00)?)?$"
)
# Runs of digits that hold several fields: T119, 20191, 201901 and 20190131.
_PACKED = {3: (1, 2), 5: (4, 1), 6: (4, 2), 8: (4, 2, 2)}
_LONGEST_LABEL, _MOST_WORDS = 48, 40
# A two-digit year is first taken as 1941 to 2040.
_FIRST_LIKELY_YEAR = 41
_NO_DATE = np.datetime64("NaT", "us")


class Periods(NamedTuple):
    """One reading of some labels."""

    # NaT where a label is no date. A year has its first month, and a quarter or a half its last.
    dates: np.ndarray
    # The length of each period in months, or 0 if it is shorter.
    months: np.ndarray

    @property
    def read(self) -> np.ndarray:
        return ~np.isnat(self.dates)


def only_reading(instants: np.ndarray) -> list[Periods]:
    """For dates that can be read in just one way, and stand for no longer period."""
    return [Periods(instants, np.zeros(len(instants), int))]


def instants_of(column: Any) -> np.ndarray | None:
    """Return the dates of a column or an index whose type is that of dates or periods."""
    kind = getattr(column, "dtype", None)
    if str(kind).startswith("period"):
        return column.array.asfreq("us", "start").asi8.astype("datetime64[us]")
    if getattr(kind, "tz", None):
        local = column.array.tz_localize(None)
        # Midnights stand for days, whatever their time zone.
        column = local if local.is_normalized else column.array.tz_convert(None)
    if str(kind).lower().startswith(("datetime", "date")) and (cells := np.asarray(column)).dtype.kind == "M":
        return cells if cells.dtype == "datetime64[ns]" else cells.astype("datetime64[us]")
    return None


class _Group(NamedTuple):
    """The labels of one template."""

    rows: np.ndarray
    shape: str
    fields: list[np.ndarray]
    # In microseconds: the time of day, and what the time zone is ahead of UTC.
    time: np.ndarray | int
    zone: np.ndarray | int


def read_labels(labels: Sequence[str]) -> list[Periods]:
    """The readings that take most of the labels for dates. There is always one, if only of NaT."""
    texts, templates = _texts_and_templates([one if len(one) <= _LONGEST_LABEL else "" for one in labels])
    rows_of: dict[str, list[int]] = {}
    for row, template in enumerate(templates):
        rows_of.setdefault(template, []).append(row)
    months = _month_names([template for template in rows_of if "00" in template])
    found_groups = (_taken_apart(one, rows, texts, months) for one, rows in rows_of.items() if "00" in one)
    groups = list(filter(None, found_groups))
    found = [*_by_shape(groups, len(texts)), *_as_decimals(texts, rows_of)]
    most, kept = max(one.read.sum() for one in found), dict[bytes, Periods]()
    for one in found:
        if one.read.sum() == most:
            kept.setdefault(one.dates.tobytes(), one)
    return list(kept.values())


def _texts_and_templates(labels: list[str]) -> tuple[list[str], list[str]]:
    """The folded labels, and the same with a 0 for each digit."""
    lines = "\n".join(labels)
    # All at once is several times quicker.
    if lines.isascii() and lines.count("\n") == len(labels) - 1:
        lines = lines.lower()
        return lines.split("\n"), lines.translate(_ZEROS).split("\n")
    texts = [folded(_SUPERSCRIPTS.sub("", label)) for label in labels]
    return texts, [text.translate(_ZEROS) for text in texts]


def _marker(word: str) -> str | None:
    return next((letter for letter, pattern in _MARKERS.items() if re.fullmatch(pattern, word)), None)


def _month_names(templates: list[str]) -> Months:
    bare = (_CLOCK.sub("", _REMARK.sub("", template)) for template in templates)
    words = {word for template in bare for word in _TOKEN.findall(template) if word[0] != "0"}
    if len(words) > _MOST_WORDS:
        return {}
    names = {word for word in words if _marker(word) is None}
    return {} if names <= _ROMAN_QUARTERS.keys() else months_among(names)


def _taken_apart(template: str, rows: list[int], texts: list[str], months: Months) -> _Group | None:
    bare = _REMARK.sub("", template)
    clock = _CLOCK.search(bare)
    shape, parts = "", list[slice | int]()
    for token in _TOKEN.finditer(bare, 0, clock.start() if clock else len(bare)):
        word, start = token[0], token.start()
        if word[0] == "0":
            for length in _PACKED.get(len(word), (len(word),)):
                shape += "n" if length <= 2 else "Y" if length == 4 else "?"
                parts.append(slice(start, start := start + length))
        elif (number := months.get(word) or _ROMAN_QUARTERS.get(word)) is not None:
            shape += "M" if word in months else "R"
            parts.append(number)
        elif (letter := _marker(word)) != "":
            shape += letter or "?"
            parts.append(0)
    # Three small numbers need their separators, or any 123456 would be a date.
    if shape not in _READINGS or (shape == "nnn" and "000" in bare[: clock.start() if clock else None]):
        return None
    joined = "".join([texts[row] for row in rows]).encode("utf-32-le", "replace")
    digits = np.frombuffer(joined, np.int32).reshape(len(rows), -1) - ord("0")
    fields = [_number(digits[:, one]) if isinstance(one, slice) else np.full(len(rows), one) for one in parts]
    # ISO's own spelling, 2019-W05, has its weeks, unless there is a week 53 that may not fit them.
    if bare.startswith("0000-w") and shape == "YWn" and fields[2].max() < 53:
        shape = "YIn"
    return _Group(np.array(rows), shape, fields, *(_time_of_day(clock, digits) if clock else (0, 0)))


def _number(digits: np.ndarray) -> np.ndarray:
    return digits @ 10 ** np.arange(digits.shape[1])[::-1]


def _time_of_day(clock: re.Match[str], digits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    names = "hour", "minute", "second", "fraction", "zone_hour", "zone_minute"
    hour, minute, second, fraction, *ahead = (_number(digits[:, slice(*clock.span(one))]) for one in names)
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "pm")
    time = ((60 * hour + minute) * 60 + second) * 10**6 + fraction * 10 ** (6 - len(clock["fraction"] or ""))
    zone = (60 * ahead[0] + ahead[1]) * 60 * 10**6
    return time, -zone if clock["sign"] == "-" else zone


def _by_shape(groups: list[_Group], count: int) -> Iterator[Periods]:
    # Midnights stand for days, whatever their time zone.
    timed = any(np.any(group.time) for group in groups)
    for choice in range(max((len(_READINGS[group.shape]) for group in groups), default=1)):
        chosen = [_READINGS[group.shape][min(choice, len(_READINGS[group.shape]) - 1)] for group in groups]
        named = [dict(zip(how, group.fields, strict=True)) for how, group in zip(chosen, groups, strict=True)]
        short = [group.shape[how.index("y")] == "n" for how, group in zip(chosen, groups, strict=True)]
        for first in _first_years([one["y"] for one, is_short in zip(named, short, strict=True) if is_short]):
            found = Periods(np.full(count, _NO_DATE), np.zeros(count, int))
            for group, fields, is_short in zip(groups, named, short, strict=True):
                year = fields["y"] + (np.where(fields["y"] < first, 2000, 1900) if is_short else 0)
                dates, found.months[group.rows] = _dates_of(fields | {"y": year})
                found.dates[group.rows] = dates + np.asarray(group.time - timed * group.zone, "m8[us]")
            yield found


def _first_years(short_years: list[np.ndarray]) -> list[int]:
    """The two-digit years from which the last century may count: the likely one, or one after a hole."""
    years = np.unique(np.concatenate([np.empty(0, int), *short_years]))
    steps = np.diff(years)
    return [_FIRST_LIKELY_YEAR, *([int(years[steps.argmax() + 1])] if len(steps) and steps.max() > 1 else [])]


def _dates_of(fields: dict[str, np.ndarray]) -> tuple[np.ndarray, int]:
    """The dates, and the months in each period."""
    year = fields["y"]
    key, months = next((one for one in [("m", 1), ("q", 3), ("h", 6)] if one[0] in fields), ("", 12))
    month = fields[key] * months if key else np.ones_like(year)
    valid = (year >= 1000) & (year <= 2500) & (month >= 1) & (month <= 12)
    start = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    dates = start.astype("datetime64[D]")
    if "d" in fields:
        dates, months = dates + (fields["d"] - 1).astype("m8[D]"), 0
        valid &= dates.astype("datetime64[M]") == start
    for week in fields.keys() & set("wsj"):
        if week != "j":
            # The first week holds the 4th of January.
            weekday = "Mon" if week == "w" else "Sun"
            dates = np.busday_offset(dates + np.timedelta64(3, "D"), 0, "backward", weekday)
        dates, months = dates + (7 * (fields[week] - 1)).astype("m8[D]"), 0
        valid &= (fields[week] >= 1) & (fields[week] <= 53)
    if "e" in fields:
        valid &= (fields["e"] == year + 1) | (fields["e"] == (year + 1) % 100)
    return np.where(valid, dates, _NO_DATE), months


def _as_decimals(texts: list[str], rows_of: dict[str, list[int]]) -> Iterator[Periods]:
    """October as 1901.1, where a spreadsheet dropped the zero; and as 1901.75, a share of the year."""
    templates = [template for template in rows_of if re.fullmatch(r"0000([.,]0+)?", template)]
    if all(len(template) == 4 for template in templates):
        return
    rows = [row for template in templates for row in rows_of[template]]
    share, year = np.modf([float(texts[row].replace(",", ".")) for row in rows])
    hundredths = np.where(np.abs(100 * share - (100 * share).round()) < 1e-6, (100 * share).round(), 0)
    # Shares are rounded, and some mark the middle of the month.
    for month in hundredths, np.floor(12 * share + 0.1) + 1:
        found = Periods(np.full(len(texts), _NO_DATE), np.full(len(texts), 1 if share.any() else 12))
        found.dates[rows] = _dates_of({"y": year.astype(int), "m": month.astype(int)})[0]
        yield found
