"""A panel whose units each have several variables. Every form of it becomes a long frame."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from critvals._numerics.arrays import real_array

from .inputs import as_read
from .options import Missing
from .panels import is_long, joined_units, of_long, time_level, units_of
from .units import PanelSample, require_few

_FORMS = (
    "give a frame that is indexed by unit and date, with y first, as "
    "frame.set_index(['unit', 'date'])[['y', 'x']]; or an array [date, unit, variable]"
)


def variables_of(data: Any, x: Any, missing: Missing, alone: bool = False) -> PanelSample:
    """Read y and any further variables in `x`. One variable will do if y may stand `alone`."""
    data, missing = joined_units(data), as_read(data, missing)
    if x is None and not (is_long(data) or _has_three_axes(data)):
        if alone:
            return units_of(data, missing)
        raise ValueError(f"this test needs several variables for each unit and date: {_FORMS}")
    frame = _long(data, "y")
    if x is not None:
        others = _long(x := joined_units(x), "x")
        if not ((hasattr(data, "iloc") and hasattr(x, "iloc")) or frame.index.equals(others.index)):
            raise ValueError(
                "y and x cannot be matched: give two arrays with the same numbers of dates and units, "
                "or two pandas objects"
            )
        frame = _beside(frame, others)
    if frame.shape[1] < 2 and not alone:
        raise ValueError(f"this test needs two or more variables, but the panel has one: {_FORMS}")
    return of_long(frame, missing)


def _has_three_axes(data: Any) -> bool:
    if hasattr(data, "columns"):
        return getattr(data.columns, "nlevels", 1) == 2
    return not isinstance(data, Mapping) and real_array(data, "data").ndim == 3


def _long(data: Any, name: str) -> Any:
    """A wide table is one variable, with this name."""
    import pandas

    if is_long(data):
        return data if data.ndim > 1 else data.to_frame(name if data.name is None else data.name)
    if not hasattr(data, "iloc"):
        return _of_array(real_array(data, name), name)
    frame = pandas.DataFrame(data).rename_axis("date")
    if frame.columns.nlevels == 1:
        return frame.unstack().to_frame(name)
    named = [level for level, label in enumerate(frame.columns.names) if label is not None]
    if frame.columns.nlevels > 2 or len(named) != 1:
        raise ValueError(
            "it is not clear which level of the columns holds the units: move it to the index, as "
            "frame.stack(1) does with the second"
        )
    return frame.stack(named[0], future_stack=True).swaplevel()


def _of_array(values: np.ndarray, name: str) -> Any:
    import pandas

    if values.ndim not in (2, 3) or not values.size:
        raise ValueError(f"{name} has shape {values.shape}: {_FORMS}")
    dates, units, count = np.atleast_3d(values).shape
    require_few(units)
    names = [name, *(f"x{place}" for place in range(1 + (name == "x"), count + (name == "x")))]
    index = pandas.MultiIndex.from_product([range(units), range(dates)], names=["unit", "date"])
    return pandas.DataFrame(values.swapaxes(0, 1).reshape(-1, count), index, names)


def _beside(first: Any, second: Any) -> Any:
    """Match their rows by unit and date."""
    import pandas

    def with_dates_last(frame: Any) -> Any:
        levels = list(range(frame.index.nlevels))
        levels.append(levels.pop(time_level(frame.index)))
        return frame.reorder_levels(levels).rename_axis([*[None] * (len(levels) - 1), "date"])

    first, second = with_dates_last(first), with_dates_last(second)
    if not (first.index.equals(second.index) or (first.index.is_unique and second.index.is_unique)):
        raise ValueError("y or x has a unit's date twice: give one row a unit and date")
    return pandas.concat([first, second], axis=1, sort=False)
