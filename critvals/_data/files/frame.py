"""The series of a file as a pandas frame."""

from pathlib import Path

import numpy as np
import pandas as pd

from ..options import Choices, for_python
from .layouts import read_table
from .names import all_series, series_named
from .series import Series


def frame_of(path: Path, how: Choices) -> pd.DataFrame:
    table = read_table(path, how)
    series = Series(table, series_named(how.columns, table) or all_series(table))
    rows = series.block_of(list(range(len(series.names)))).open_rows
    axis, period = table.axis.of_rows(rows), {12: "Y", 3: "Q", 1: "M"}.get(table.axis.months[rows[0]])
    index = pd.DatetimeIndex(axis.ticks, name="date") if axis.has_dates else pd.RangeIndex(len(rows))
    values = series.values if len(rows) == series.values.shape[1] else series.values[:, rows]
    frame = pd.DataFrame(values.T, index.to_period(period) if period else index, copy=False)
    if series.is_single.any():
        frame = frame.astype(dict.fromkeys(np.flatnonzero(series.is_single), "float32"))
    # Under two levels of names, no panel test can take several variables for units.
    levels, has_measures = series.varied_labels()
    # As after a pivot, the level of the units has a name, and that of the variables has none.
    names = [None, "unit"] if len(levels) == 2 and has_measures else [None] * len(levels)
    frame.columns = pd.MultiIndex.from_arrays(levels, names=names) if levels[1:] else series.names
    notes = tuple(map(for_python, dict.fromkeys(table.notes)))
    frame.attrs = {"file": str(path), "notes": notes, "settled": how.missing.settled}
    return frame
