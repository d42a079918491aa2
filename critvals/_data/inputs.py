"""One of the user's series or tables: its numbers in time order, and its dates if it has any."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from critvals._notes import Note
from critvals._numerics.arrays import column_in_words, column_names, matrix_with_gaps, rounding_of
from critvals._words import printable

from .options import Missing, for_python
from .suspects import vet
from .timelines import Timeline, from_file, has_dated_index, with_own_dates, without_dates


class Input(NamedTuple):
    name: str
    # In the order given.
    matrix: np.ndarray
    rounding: np.ndarray
    timeline: Timeline
    # The columns' names, if they have any.
    columns: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """One for each column, which is "" if it has none."""
        width = self.matrix.shape[1]
        return tuple(map(printable, self.columns)) if len(self.columns) == width else ("",) * width


def inputs_of(values: Any, name: str, missing: Missing) -> list[Input]:
    """Series that each have their own dates become several inputs, which are then matched by those."""
    values = with_own_dates(values)
    if isinstance(values, Mapping) and any(has_dated_index(column) for column in values.values()):
        return [column_input(label, column, missing) for label, column in values.items()]
    return [input_of(values, name, missing)]


def column_input(label: Any, column: Any, missing: Missing) -> Input:
    return input_of(column, f"the column {label!r}", missing)._replace(columns=(str(label),))


def input_of(values: Any, name: str, missing: Missing, are_terms: bool = False) -> Input:
    """Deterministic terms, such as dummies, may be zero or jump as they like."""
    if are_terms and isinstance(values, Mapping) and values and all(map(has_dated_index, values.values())):
        import pandas

        values = pandas.DataFrame(dict(values))
    values, timeline = without_dates(values, name)
    matrix, names = matrix_with_gaps(values, name), column_names(values)
    series = np.ascontiguousarray(matrix[timeline.order].T)
    notes, faults = vetted(series, names, timeline, name, as_read(values, missing), are_terms)
    for fault in faults.values():
        raise ValueError(fault)
    if notes:
        matrix[timeline.order] = series.T
    timeline = timeline._replace(notes=(*timeline.notes, *notes))
    return Input(name, matrix, rounding_of(values, matrix.shape[1]), timeline, names)


def vetted(
    series: np.ndarray,
    names: Sequence[str],
    timeline: Timeline,
    name: str,
    missing: Missing,
    are_terms: bool = False,
) -> tuple[list[Note], dict[int, str]]:
    """Do as `vet`, and name a suspect value by its column and its date."""

    def where(place: int, row: int) -> str:
        own = tuple(names) if len(names) == len(series) else ()
        column = f", {column_in_words(place, own)}" if own or len(series) > 1 else ""
        when = f"row {row} (counting from 0)" if timeline.dates is None else timeline.shown(row)
        return f"{name}{column}, at {when}"

    notes, faults = vet(series, missing, where, are_terms)
    return [Note("missing-code", text) for text in notes], {
        place: for_python(fault) for place, fault in faults.items()
    }


def as_read(values: Any, missing: Missing) -> Missing:
    """Numbers that the user has settled on reading them stay settled."""
    return missing._replace(settled=True) if from_file(values).get("settled") else missing
