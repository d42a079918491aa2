"""A grid of years by months or quarters, which is one series."""

import numpy as np

from critvals._display.text import some_of

from ... import words
from .signs import dates_among, parts_of_year
from .table import Heading, Table


def unfold_years_by_months(table: Table) -> None:
    """Each cell of the grid gets a row, with its column's name beside its year."""
    if (found := _columns_of_parts(table)) is None or (year := _column_of_years(table)) is None:
        return
    if _asks_for_columns(table):
        return
    parts, groups = found
    unfolded = {column for columns in groups.values() for column in columns}
    left_out = [table.headings[column].name for column in table.series if column not in {year, *unfolded}]
    kept = [column for column in table.labels if column != year] + [year]
    table.body = np.column_stack(
        [
            table.body[:, kept].repeat(len(parts), axis=0),
            np.tile(parts, len(table.body)),
            *(table.body[:, columns].ravel() for columns in groups.values()),
        ]
    )
    labels = [table.headings[column] for column in kept[:-1]]
    table.headings = [
        *labels,
        Heading("year"),
        Heading("season"),
        *(Heading(name, (name,)) for name in groups),
    ]
    table.labels, table.series = list(range(len(kept) + 1)), list(range(len(kept) + 1, len(table.headings)))
    table.counters, table.reshaped, table.is_long = [], True, True
    first, last = table.sheet.labels(parts[[0, -1]])
    without = f", without {some_of(left_out)}" if left_out else ""
    table.notes.append(
        f"the grid of years by {first} to {last} was read as one series{without}: "
        f"{table.how.option('column', repr(first))} takes that season alone"
    )


def _column_of_years(table: Table) -> int | None:
    """Unless other columns date the rows more finely, so that Q1 to Q4 are no quarters."""
    years = []
    for column in range(min(table.body.shape[1], 15)):
        name = table.headings[column].key
        if (reading := dates_among(table.sheet.distinct(table.body[:, column]).texts[:300])) is None:
            if name in words.PART_OF_YEAR and len(name) > 2:
                return None
        elif (reading.months[reading.read] == 12).all():
            years.append(column)
        elif len(set(reading.dates[reading.read])) > 1:
            return None
    return years[0] if years else None


def _columns_of_parts(table: Table) -> tuple[np.ndarray, dict[str, list[int]]] | None:
    """The cells that name the seasons, and the columns of each series that has them all."""
    columns = np.array(
        [column for column in table.series if table.headings[column].key not in words.YEAR], int
    )
    for row in table.head[::-1] if len(columns) >= 4 else ():
        codes, names = table.sheet.distinct(row[columns])
        if len(names) > 40 or (reading := parts_of_year(names)) is None:
            continue
        finest = reading.read & (reading.months == reading.months[reading.read].min())
        own, codes = columns[finest[codes]], codes[finest[codes]]
        count = int(finest.sum())
        if len(own) == count:
            return row[own], {"value": own.tolist()}
        # Several grids side by side, each under a name of its own.
        groups: dict[str, list[int]] = {}
        for column, code in zip(own.tolist(), codes, strict=True):
            name = " ".join(table.headings[column].name.replace(names[code], "").split())
            groups.setdefault(name, []).append(column)
        seasons = {tuple(table.sheet.labels(row[group])) for group in groups.values()}
        if len(seasons) == 1 and len(own) == count * len(groups):
            return row[next(iter(groups.values()))], groups
    return None


def _asks_for_columns(table: Table) -> bool:
    """January alone is an annual series."""
    names = {table.headings[column].name.casefold() for column in table.series}
    asked = [name.strip().casefold() for text in table.how.columns for name in text.split(",")]
    return bool(asked) and set(asked) <= names
