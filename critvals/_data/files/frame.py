"""The series of a file as a pandas frame."""

from pathlib import Path

import numpy as np
import pandas as pd

from . import read_series
from .choices import Choices
from .layouts.table import Axis

_PERIODS = {12: "Y", 3: "Q", 1: "M"}


def frame_of(path: Path, how: Choices) -> pd.DataFrame:
    series, _ = read_series(path, how)
    rows = series.block_of(list(range(len(series.names)))).open_rows
    labels = series.labels() if series.table.reshaped else pd.DataFrame()
    varied = [key for key in labels if (labels[key] != labels[key].iloc[0]).any()]
    # Under two levels of names, no panel test can take several variables for units.
    names = (
        pd.MultiIndex.from_frame(labels[varied], names=[None] * len(varied)) if varied[1:] else series.names
    )
    values = series.values if len(rows) == series.values.shape[1] else series.values[:, rows]
    frame = pd.DataFrame(values.T, _index_of(series.table.axis.of_rows(rows)), copy=False)
    frame = (
        frame.astype(dict.fromkeys(np.flatnonzero(series.is_single), "float32"))
        if series.is_single.any()
        else frame
    )
    frame.columns = names
    frame.attrs = {"file": str(path), "notes": tuple(series.table.notes), "settled": how.missing.settled}
    return frame


def _index_of(axis: Axis) -> pd.Index:
    if not axis.has_dates:
        is_years = axis.months.all()
        return pd.Index(axis.ticks.astype(int), name="year") if is_years else pd.RangeIndex(len(axis.ticks))
    dates = pd.DatetimeIndex(axis.ticks, name="date")
    return dates.to_period(_PERIODS[axis.months[0]]) if axis.months[0] in _PERIODS else dates
