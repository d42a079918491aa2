"""Users' data and numbers as arrays of floats, or an error that says why not."""

import itertools
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

ROUNDING = 16 * np.finfo(float).eps
# With so few digits there is little room between rounding and real variation.
SINGLE_ROUNDING, _HALF_ROUNDING = (3 * float(np.finfo(kind).eps) for kind in ("float32", "float16"))
_FIRST_ROWS = 100
_MOST_SHOWN = 30


def matrix_with_gaps(values: Any, label: str) -> np.ndarray:
    """Missing values become NaN."""
    if isinstance(values, Mapping) and values:
        return _side_by_side({key: matrix_with_gaps(column, label) for key, column in values.items()}, label)
    try:
        # polars would turn dates beside numbers into numbers.
        if hasattr(values, "collect_schema") and any(
            kind.is_temporal() for kind in values.collect_schema().values()
        ):
            raise TypeError("it has a column of dates")
        raw = np.ma.asanyarray(values) if np.ma.isMaskedArray(values) else np.asarray(values)
        if raw.dtype.kind in "cmM":
            raise TypeError(f"it has type {raw.dtype}")
        if raw.dtype == object and hasattr(values, "iloc"):
            raw = values.to_numpy(dtype=object, na_value=np.nan)
        matrix = np.ma.filled(raw.astype(float), np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{label} must hold real numbers only: {error}") from None
    if matrix.ndim not in (1, 2) or matrix.size == 0:
        raise ValueError(
            f"{label} has shape {matrix.shape}: give one series, or a table with one column a variable"
        )
    return matrix.reshape(len(matrix), -1)


def _side_by_side(columns: Mapping[Any, np.ndarray], label: str) -> np.ndarray:
    (first, rows), *others = ((key, len(column)) for key, column in columns.items())
    for key, own in others:
        if own != rows:
            raise ValueError(f"in {label}, the column {key!r} has {own} rows but {first!r} has {rows}")
    return np.hstack(list(columns.values()))


def column_names(values: Any) -> tuple[str, ...]:
    """Those of a frame, a dict or a series; or none, where they are only positions."""
    names = list(values if isinstance(values, Mapping) else getattr(values, "columns", ()))
    if not names and isinstance(name := getattr(values, "name", None), str) and name:
        names = [name]
    return () if list(map(repr, names)) == list(map(repr, range(len(names)))) else tuple(map(str, names))


def column_in_words(column: int, names: tuple[str, ...]) -> str:
    return f"column {names[column]!r}" if names and names[column] else f"column {column} (counting from 0)"


def real_matrix(values: Any, label: str) -> np.ndarray:
    matrix = matrix_with_gaps(values, label)
    for row, column in np.argwhere(~np.isfinite(matrix))[:1]:
        raise ValueError(
            f"{label} has a missing or infinite value in row {row}, column {column} (counting from 0)"
        )
    return matrix


def column_types(values: Any) -> list[Any]:
    """Those of a pandas or polars frame. Other data have none."""
    return list(getattr(values, "dtypes", ())) if hasattr(values, "columns") else []


def rounding_of(values: Any, columns: int) -> np.ndarray:
    """For each column, the relative error that its type can leave in a second difference."""
    if isinstance(values, Mapping):
        return np.concatenate([rounding_of(one, int(np.prod(np.shape(one)[1:]))) for one in values.values()])
    kinds = (
        column_types(values)
        or [values.dtype if hasattr(values, "dtype") else np.asarray(values).dtype] * columns
    )
    of_kind = {kind: rounding_of_type(kind) for kind in set(kinds)}
    return np.array([of_kind[kind] for kind in kinds])


def rounding_of_type(kind: Any) -> float:
    """NumPy, pandas and polars spell single precision as float32 in some case, and Arrow as float."""
    name = str(getattr(getattr(kind, "categories", None), "dtype", kind)).lower()
    if re.search("float16|halffloat", name):
        return _HALF_ROUNDING
    return SINGLE_ROUNDING if re.search(r"float32|^float\[|f4$", name) else ROUNDING


def column_sizes(table: np.ndarray) -> np.ndarray:
    """The largest absolute value in each column."""
    if table.ndim == 2 and len(table) > 1000 * table.shape[1]:
        # NumPy is several times slower down all the columns of a narrow table at once.
        return np.array([np.abs(column).max() for column in table.T])
    return np.abs(table).max(axis=0, initial=0)


def within_rounding(differences: np.ndarray, data: np.ndarray, rounding: Any = ROUNDING) -> np.ndarray:
    """For each column, whether its differences are all as small as the rounding error of its values."""
    return column_sizes(differences) <= rounding * column_sizes(data)


def require_variation(data: np.ndarray, rounding: Any = ROUNDING, names: Sequence[str] = ()) -> None:
    noise, labels = rounding * column_sizes(data), [*map(repr, names)] or range(data.shape[1])
    for order, fault in (1, "constant"), (2, "an exact straight line"):
        # The first rows nearly always show that a long series varies.
        if (column_sizes(np.diff(data[:_FIRST_ROWS], order, axis=0)) > noise).all():
            continue
        for column in np.flatnonzero(
            (column_sizes(np.diff(data, order, axis=0)) <= noise) & (len(data) > order)
        )[:1]:
            raise ValueError(
                f"{'the series' if data.shape[1] == 1 else f'column {labels[column]}'} is {fault}"
            )
    for first, second in itertools.combinations(range(data.shape[1]), 2):
        if data[0, first] == data[0, second] and np.array_equal(data[:, first], data[:, second]):
            raise ValueError(f"columns {labels[first]} and {labels[second]} are identical, and so collinear")


def require_more_than_rounding(data: np.ndarray, rounding: np.ndarray) -> None:
    """Data in single precision can be degenerate, and yet pass every check that is made for doubles."""
    if rounding.max() == ROUNDING:
        return
    require_variation(data, rounding)
    if len(data) > data.shape[1] + 2:
        changes = np.diff(data / (rounding * np.abs(data).max(axis=0)), 2, axis=0)
        if np.linalg.svd(changes, compute_uv=False)[-1] <= np.sqrt(len(changes)) / 3:
            raise ValueError("the series are collinear, but for the rounding of single precision")


def in_moderate_units(data: np.ndarray) -> np.ndarray:
    """Columns whose squares could overflow or vanish, divided by a power of two, which changes no digit."""
    exponents = np.frexp(column_sizes(data))[1]
    extreme = np.abs(exponents) > 40
    return np.ldexp(data, -exponents * extreme) if extreme.any() else data


def column_squares(table: np.ndarray) -> np.ndarray:
    """The sum of squares of each column."""
    return np.einsum("t...,t...->...", table, table)


def runs_of(marks: np.ndarray) -> list[tuple[int, int]]:
    """The start and the stop of each run of True."""
    edges = np.flatnonzero(np.diff(marks, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def first_to_last(marks: np.ndarray) -> np.ndarray:
    """True from each column's first mark to its last."""
    return np.logical_or.accumulate(marks) & np.logical_or.accumulate(marks[::-1])[::-1]


def in_unit_range(table: np.ndarray) -> np.ndarray:
    sizes = column_sizes(table)
    return table / np.where(sizes > 0, sizes, 1)


def one_series(data: np.ndarray) -> np.ndarray:
    if data.shape[1] != 1:
        raise ValueError(f"this test takes one series, but the data have {data.shape[1]} columns")
    require_variation(data)
    return data[:, 0]


def brief(value: Any) -> str:
    """A value as it appears in messages and reprs: on one line, with arrays abbreviated."""
    if isinstance(value, tuple) and len(value) > _MOST_SHOWN:
        return f"({', '.join(map(repr, value[:3]))}, … {len(value):,} values)"
    shape = getattr(value, "shape", ())
    return f"<array of shape {shape}>" if shape else repr(value.item() if hasattr(value, "item") else value)


def real_array(values: ArrayLike, label: str) -> np.ndarray:
    try:
        if values is None or np.iscomplexobj(values):
            raise TypeError
        if isinstance(values, np.ndarray) and hasattr(values, "mask"):
            return np.ma.filled(values.astype(float), np.nan)
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(
            f"{label}={brief(values)} is not allowed: use a real number or an array of them"
        ) from None


def checked_levels(level: ArrayLike) -> np.ndarray:
    levels = real_array(level, "level")
    for bad in levels[~((levels > 0) & (levels < 1))][:1]:
        hint = f"{bad / 100:g} for {bad:g}%" if 1 <= bad < 100 else "0.05 for 5%"
        raise ValueError(f"level={bad:g} is not allowed: use a probability between 0 and 1, such as {hint}")
    return levels


def one_level(level: float) -> float:
    levels = checked_levels(level)
    if levels.ndim:
        raise ValueError(f"level={level!r} is not allowed: use one number")
    return float(levels)


def frozen_copy(matrix: np.ndarray) -> np.ndarray:
    """A copy that nobody can change, since it will name a law."""
    copy = np.array(matrix, order="C")
    copy.flags.writeable = False
    return copy
