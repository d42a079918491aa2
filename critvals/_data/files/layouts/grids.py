"""A grid of years by months or quarters, which is one series."""

import numpy as np

from ... import words
from .signs import dates_among, parts_of_year
from .table import Heading, Table


def unfold_years_by_months(table: Table) -> None:
    """Each cell of the grid gets a row, with its column's name beside its year."""
    if (found := _columns_of_parts(table)) is None or (year := _column_of_years(table)) is None:
        return
    # January alone is an annual series.
    asked = {name.strip().casefold() for text in table.how.columns for name in text.split(",")}
    if asked and asked <= {table.headings[column].name.casefold() for column in table.series}:
        return
    (parts, columns), labels = found, [column for column in table.labels if column != year]
    left_out = [column for column in table.series if column not in {year, *columns}]
    first, last = table.sheet.labels(parts[[0, -1]])
    without = f", without {table.names(left_out)}" if left_out else ""
    cure = f"--column {first!r} takes that season alone"
    table.notes.append(f"the grid of years by {first} to {last} was read as one series{without}: {cure}")
    stubs, cells = table.body[:, [*labels, year]].repeat(len(parts), axis=0), table.body[:, columns].ravel()
    table.body = np.column_stack([stubs, np.tile(parts, len(table.body)), cells])
    table.headings = [table.headings[column] for column in labels]
    table.headings += [Heading("year"), Heading("season"), Heading("value", ("value",))]
    *table.labels, value = range(len(table.headings))
    table.series, table.counters, table.reshaped, table.is_long = [value], [], True, True


def _column_of_years(table: Table) -> int | None:
    """Unless other columns date the rows more finely, so that Q1 to Q4 are no quarters."""
    years = []
    for column in range(min(table.body.shape[1], 15)):
        name = table.key(column)
        if (reading := dates_among(table.distinct(column).texts[:300])) is None:
            if name in words.PART_OF_YEAR and len(name) > 2:
                return None
        elif (reading.months[reading.read] == 12).all():
            years.append(column)
        elif len(set(reading.dates[reading.read])) > 1:
            return None
    return years[0] if years else None


def _columns_of_parts(table: Table) -> tuple[np.ndarray, np.ndarray] | None:
    """Find the cells that name the seasons, each once, and their columns."""
    columns = np.array([one for one in table.series[:50] if table.key(one) not in words.YEAR], int)
    for row in table.head[::-1] if 4 <= len(columns) <= 40 else ():
        if (reading := parts_of_year(table.sheet.labels(row[columns]))) is not None:
            finest = reading.read & (reading.months == reading.months[reading.read].min())
            if len(set(reading.dates[finest])) == finest.sum():
                return row[columns[finest]], columns[finest]
    return None
