"""The units of a panel, each from its first value to its last, on one clock."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from critvals._errors import TooManyLags
from critvals._notes import Note
from critvals._numerics.arrays import require_variation
from critvals._words import date_in_words, printable

Found = TypeVar("Found")
# An error names all faulty units, and gives the causes of so many.
_MOST_CAUSES = 20
# Pesaran's CD takes every pair of them.
_MOST_UNITS = 10_000


class Unit(NamedTuple):
    name: Any
    # [date, variable]
    values: np.ndarray
    # The place of each value on the panel's clock.
    dates: np.ndarray
    # The user's labels of the first value and the last.
    first: Any
    last: Any
    # What keeps it from being tested.
    fault: str = ""

    def sound_values(self) -> np.ndarray:
        if self.fault:
            raise ValueError(self.fault)
        return self.values

    @property
    def span(self) -> str:
        return f"{date_in_words(self.first)} to {date_in_words(self.last)}"


class PanelSample(NamedTuple):
    units: Sequence[Unit]
    # They say how the units were read.
    notes: Sequence[Note]
    # The names of the variables, if each unit has several.
    variables: tuple[str, ...] = ()


def in_words(name: Any) -> str:
    return repr(printable(name)) if isinstance(name, str) else printable(str(name))


def faulty_unit(name: Any, fault: object) -> Unit:
    return Unit(name, np.empty((0, 0)), np.empty(0, int), None, None, str(fault))


def for_each(labels: Sequence[str], work: Callable[[int], Found]) -> list[Found]:
    """Do the work for each unit, by its place. One error lists all those for which it fails."""
    found, names_by_cause, kind, too_long = [], dict[str, list[str]](), ValueError, []
    for place, label in enumerate(labels):
        try:
            found.append(work(place))
        except TooManyLags as error:
            too_long.append(error)
            names_by_cause.setdefault(error.cause, []).append(label)
        except ValueError as error:
            kind = type(error) if len(error.args) == 1 else ValueError
            names_by_cause.setdefault(str(error), []).append(label)
    if not (causes := list(names_by_cause.items())):
        return found
    parts = [
        f"unit {first}: {cause}" + (f" (so too {', '.join(others)})" if others else "")
        for cause, (first, *others) in causes[:_MOST_CAUSES]
    ]
    if rest := [name for _, names in causes[_MOST_CAUSES:] for name in names]:
        parts.append(f"these are faulty too: {', '.join(rest)}")
    if too_long:
        # One cure must serve every unit.
        strictest = min(too_long, key=lambda error: -1 if error.most is None else error.most)
        raise TooManyLags("; ".join(parts), strictest.key, strictest.most)
    raise kind("; ".join(parts))


def unit_of(
    name: Any,
    values: np.ndarray,
    dates: np.ndarray,
    labels: Any,
    rounding: np.ndarray,
    variables: Sequence[str] = (),
) -> Unit:
    """Make a unit from values [date, variable] in time order, with a label for each date.

    The ends may be missing. Errors name the `variables`, if there are several.
    """
    known, every_date = ~np.isnan(values), dates

    def of(faulty: np.ndarray) -> str:
        return (
            f" of {', '.join(in_words(variables[at]) for at in np.flatnonzero(faulty).tolist())}"
            if variables
            else ""
        )

    try:
        for date in dates[1:][np.diff(dates) == 0][:1].tolist():
            raise ValueError(f"it has {date_in_words(labels[date])} twice: give one row a unit and date")
        if (lacking := ~known.any(axis=0)).any():
            raise ValueError(f"it has no values{of(lacking)}: leave it out")
        values, dates = values[known.all(axis=1)], dates[known.all(axis=1)]
        if not len(values):
            raise ValueError("its variables have no date in common: leave it out")
        for row in np.flatnonzero(np.diff(dates) > 1)[:1]:
            before, after = (date_in_words(labels[date]) for date in dates[row : row + 2].tolist())
            which = of(~known[every_date == dates[row] + 1].any(axis=0))
            raise ValueError(
                f"it has no value{which} between {before} and {after}, so the series has a gap inside"
            )
        for row in np.flatnonzero(np.isinf(values).any(axis=1))[:1]:
            when = date_in_words(labels[int(dates[row])])
            raise ValueError(f"its value{of(np.isinf(values[row]))} at {when} is infinite")
        require_variation(values, rounding, variables)
    except ValueError as error:
        return faulty_unit(name, error)
    return Unit(name, values, dates, labels[int(dates[0])], labels[int(dates[-1])])


def require_few(count: int) -> None:
    if count > _MOST_UNITS:
        raise ValueError(
            f"a panel may have {_MOST_UNITS:,} units, and this has {count:,}: test a random sample of them, "
            "or each alone with screen; if the units are the rows, transpose the table"
        )


def require_several(units: Sequence[Unit]) -> None:
    if len(units) < 2:
        raise ValueError(
            f"a panel needs two units or more, but there is only unit {in_words(units[0].name)}: "
            + (
                "test it with engle-granger-t or johansen-trace"
                if units[0].values.shape[1] > 1
                else "give one column a unit, or test one series with adf-t or kpss"
            )
        )
    for name in (name for name, count in Counter(unit.name for unit in units).items() if count > 1):
        raise ValueError(f"unit {in_words(name)} has two columns: give each unit one")


def is_balanced(units: Sequence[Unit]) -> bool:
    return len({unit.dates.tobytes() for unit in units if not unit.fault}) <= 1


def require_balance(units: Sequence[Unit], test: str, instead: str) -> None:
    usual = Counter(unit.dates.tobytes() for unit in units).most_common(1)[0][0]
    if others := [unit for unit in units if unit.dates.tobytes() != usual]:
        like = next(unit for unit in units if unit.dates.tobytes() == usual)
        each = [f"{in_words(unit.name)} ({unit.span}, {len(unit.values)} values)" for unit in others]
        each[_MOST_CAUSES:] = (in_words(unit.name) for unit in others[_MOST_CAUSES:])
        raise ValueError(
            f"{test} needs a balanced panel. The usual dates are {like.span}, {len(like.values)} values, but "
            f"not those of {', '.join(each)}: leave those units out, keep the dates that all have, "
            f"or use {instead}"
        )
