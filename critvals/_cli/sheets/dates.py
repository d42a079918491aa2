"""Which way time runs in a table, and whether a date is skipped."""

from typing import NamedTuple

import numpy as np

from critvals._ondata.dates import YEARS, Clock, best_reading, clock_of, readings, stray_date

from .cells import Cell, as_label, as_number
from .layout import COUNTERS, DATES, PARTS_OF_YEAR, Layout


class Order(NamedTuple):
    labels: list[str]
    backwards: bool
    notes: list[str]


def time_order(layout: Layout) -> Order:
    labels, clocks = _time_axis(layout)
    if not clocks:
        unread = [name for name in layout.names if name.casefold() in DATES]
        notes = [
            f"the dates in {name!r} were not understood, so their order is not checked" for name in unread
        ]
        return Order(labels, False, notes)
    clock = clocks[best_reading(clocks)]
    step = np.diff(clock.ticks)
    backwards = bool((step < 0).sum() > (step > 0).sum())

    def where(row: int) -> str:
        return f"line {layout.lines[row + 1]}: {labels[row + 1]} follows {labels[row]}"

    for row in np.flatnonzero(step >= 0 if backwards else step <= 0)[:1]:
        raise ValueError(f"{where(row)}: sort the rows by date, with one row a date")
    for row in clock.gaps()[:1]:
        raise ValueError(f"{where(row)}, so the series has a gap inside")
    return Order(labels, backwards, ["the dates run backwards, so the rows were reversed"] * backwards)


def _time_axis(layout: Layout) -> tuple[list[str], list[Clock]]:
    """Each row's label, and every way to read the first column that holds dates."""
    for place, cells in enumerate(layout.columns):
        if place not in layout.numeric and (clocks := list(map(clock_of, readings(cells)))):
            return list(map(as_label, cells)), clocks
    for place in set(range(len(layout.columns))) - set(layout.numeric):
        if (row := stray_date(cells := layout.columns[place])) is not None:
            raise ValueError(
                f"line {layout.lines[row]}: {as_label(cells[row])!r} is not a date like the others"
            )
    counted = {
        name.casefold(): (cells, values)
        for name, cells in zip(layout.names, layout.columns, strict=True)
        if name.casefold() in (*YEARS, *PARTS_OF_YEAR, *DATES, *COUNTERS)
        and (values := _counts(cells)) is not None
    }
    year, part, other = (
        next((name for name in names if name in counted), None) for names in (YEARS, PARTS_OF_YEAR, DATES)
    )
    if year and part:
        (years, in_years), (parts, in_parts) = counted[year], counted[part]
        labels = [f"{as_label(one)}:{as_label(two)}" for one, two in zip(years, parts, strict=True)]
        months = 12 * in_years + PARTS_OF_YEAR[part] * in_parts
        if len(set(months.tolist())) > len(months) / 2:
            return labels, [Clock(months, True)]
    if name := other or year or next((name for name in ("t", "obs") if name in counted), None):
        cells, values = counted[name]
        # Years that repeat, beside seasons that we cannot read, still show the direction.
        repeats = name == year and len(set(values.tolist())) <= len(values) / 2
        ticks = (
            values + np.linspace(0, 0.5, len(values)) * np.sign(values[-1] - values[0]) if repeats else values
        )
        return list(map(as_label, cells)), [
            Clock(ticks, name == year and not repeats and not (values % 1).any())
        ]
    return [f"line {line}" for line in layout.lines], []


def _counts(cells: list[Cell]) -> np.ndarray | None:
    """Numbers, also if written as Q1 or M01."""
    texts = [cell.lstrip("QqMm") if isinstance(cell, str) else cell for cell in cells]
    for point in ".,":
        values = np.array([as_number(text, point) for text in texts], dtype=float)
        if not np.isnan(values).any():
            return values
    return None
