"""Which columns of a long table name its units."""

import numpy as np

from ... import words
from ..sheet import Labels
from .labels import combined, labels_in, repeats, telling_apart
from .table import Axis, Table

# Fewer repeated dates are a mistake, and no sign of units.
_LEAST_REPEATS = 0.05


def keys_of(table: Table, labels: dict[int, Labels]) -> list[int]:
    """`labels` has the columns of text. Keys that hold numbers are added to it."""
    if table.how.unit:
        keys = table.columns_named(table.how.unit, "unit")
        labels |= {key: labels_in(table, key) for key in keys if key not in labels}
        return keys
    varied = [column for column in labels if 1 < len(labels[column].texts) <= len(table.body) / 2]
    varied = [column for column in varied if not _is_about_time(table, column, labels[column])]
    flags = [column for column in varied if words.FLAG.search(table.headings[column].key)]
    varied = [column for column in varied if column not in flags]
    keys = []
    if table.time is not None:
        keys = _parting_dates(table, table.time, labels, varied, flags)
        keys += _parting_frequencies(table.time, labels, keys, varied)
    # Units need not share any date.
    keys = keys or [column for column in varied if _is_asked_for(table, labels[column])][:1]
    long_enough = [column for column in varied if len(labels[column].texts) <= len(table.body) / 5]
    keys = keys or [column for column in long_enough if table.headings[column].key in words.UNIT][:1]
    doubts = [column for column in varied if table.time is None or _comes_in_blocks(labels[column])]
    if doubts and not keys:
        name, count = table.names(doubts[:1]), len(labels[doubts[0]].texts)
        table.notes.append(
            f"the rows were read as one series, though {name} has {count} labels: "
            f"if those are units, use {table.how.option('unit', name)}"
        )
    return sorted(keys)


def _is_about_time(table: Table, column: int, labels: Labels) -> bool:
    key = table.headings[column].key
    is_frequency = key in words.FREQUENCY or all(map(words.PERIODICITY.fullmatch, labels.texts))
    if is_frequency and table.time is not None and table.time.is_mixed:
        return True
    return key in words.TIME or all(map(words.SEASON.fullmatch, labels.texts))


def _comes_in_blocks(labels: Labels) -> bool:
    return bool(np.count_nonzero(np.diff(labels.codes)) < len(labels.texts))


def _is_asked_for(table: Table, labels: Labels) -> bool:
    names = {heading.name.casefold() for heading in table.headings}
    asked = {name.casefold() for text in table.how.columns for name in (text, *text.split(","))} - names
    return bool(asked & set(map(str.casefold, labels.texts)))


def _parting_dates(
    table: Table, axis: Axis, labels: dict[int, Labels], varied: list[int], flags: list[int]
) -> list[int]:
    """The columns that tell rows of one date apart: text if that is enough, and else one column more."""
    periods, _ = axis.period_codes()

    def fewest(columns: list[int]) -> list[int]:
        return [columns[place] for place in telling_apart(periods, [labels[column] for column in columns])]

    def repeats_under(columns: list[int]) -> float:
        return repeats(combined(periods, [labels[column] for column in columns])) / len(periods)

    if repeats_under([]) < _LEAST_REPEATS:
        return []
    if repeats_under(keys := fewest(varied)) < _LEAST_REPEATS:
        return keys
    numbered = _numbered_units(table)
    labels |= numbered
    parting = (column for column in [*numbered, *flags] if not repeats_under([*varied, column]))
    keys = next((fewest([*varied, column]) for column in parting), keys)
    for column in numbered.keys() - keys:
        del labels[column]
    return keys


def _numbered_units(table: Table) -> dict[int, Labels]:
    """The columns of whole numbers that could number firms, say; the likeliest first."""
    found = {
        column: labels_in(table, column)
        for column in [*table.counters, *table.series[: 0 if table.reshaped else 30]]
        if table.headings[column].key not in words.TIME
        and not (table.sheet.values[table.body[:200, column]] % 1).any()
    }
    few = [column for column in found if 1 < len(found[column].texts) <= len(table.body) / 3]
    few.sort(key=lambda column: (table.headings[column].key not in words.UNIT, len(found[column].texts)))
    return {column: found[column] for column in few}


def _parting_frequencies(
    axis: Axis, labels: dict[int, Labels], keys: list[int], varied: list[int]
) -> list[int]:
    """Units of different frequencies share no period, but they do share years."""
    if not axis.is_mixed:
        return []
    years = combined(axis.ticks.astype("M8[Y]").view(np.int64) + 1970, [labels[key] for key in keys])
    frequency = Labels(axis.months, [""] * 13)

    def mixes(*more: Labels) -> bool:
        return repeats(combined(years, [*more])) > repeats(combined(years, [*more, frequency]))

    return [column for column in varied if mixes() and not mixes(labels[column])][:1]
