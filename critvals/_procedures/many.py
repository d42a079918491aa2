"""The columns of a table with one row a test, as `screen` and `rolling` fill them."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from critvals._data.inputs import Input, input_of
from critvals._data.options import Missing
from critvals._data.samples import Sample
from critvals._distribution.distribution import Distribution
from critvals._errors import CannotCompile, TableError
from critvals._inference.asked_limit import check_limit, limit_in_settings
from critvals._inference.bootstrap import Resampling, resampling_of
from critvals._inference.compute import on_data, parse_options
from critvals._inference.run_test import beside_y, result_of
from critvals._lookup.routes import ROUTE_OPTIONS, TAIL
from critvals._numerics.estimates import Names
from critvals._report.result import Result
from critvals._report.wording import plain_values
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic

Columns: TypeAlias = dict[str, np.ndarray]
# The data and the options of one test.
Case: TypeAlias = tuple[Sample, Params]

_OF_BOOTSTRAP = "pvalue_stderr", "table_pvalue"
_FOUND = "breaks_after", "episodes", "order"
_OF_RESULT = "statistic", "pvalue", "nobs", "lags", "extrapolated", *_FOUND, *_OF_BOOTSTRAP


def split_options(statistic: Statistic, options: Params, missing: Missing) -> tuple[Params, list[Input]]:
    """The options that are the same for every test, and those with a row for each value."""
    beside = beside_y(statistic, options)
    others = {key: value for key, value in options.items() if key not in beside}
    return others, [input_of(values, name, missing, are_terms=True) for name, values in beside.items()]


def only_sets(statistic: Statistic, options: Params, names: Sequence[str]) -> bool:
    """Whether all other options have their defaults."""
    others = (one for one in on_data(statistic).options if one.name not in names)
    return all(np.array_equal(options.get(one.name, one.default), one.default) for one in others)


def checked_route(statistic: Statistic, route: Params, has_fixed: bool = False) -> Resampling | None:
    """A wrong option must stop the whole, and not fail in each row."""
    check_limit(statistic, route, has_fixed)
    resampling = resampling_of(statistic, route)
    TAIL.parse(route.get("tail"))
    for key, option in () if resampling else ROUTE_OPTIONS.items():
        if route.get(key) is not None:
            option.parse(route[key])
    return resampling


def settings_of(statistic: Statistic, options: Params, route: Params, beside: Sequence[Input] = ()) -> Params:
    """The options with their defaults, and those of any bootstrap. Fixed columns appear by name."""
    resampling = resampling_of(statistic, route)
    return (
        parse_options(statistic, options)
        | {one.name: Names.of((), one.names).fixed if one.name == "fixed" else one.matrix for one in beside}
        | ({"method": "bootstrap", **resampling._asdict()} if resampling else {})
        | limit_in_settings(route)
    )


def blank_columns(count: int, own: Sequence[str], bootstrap: bool) -> Columns:
    """`own` names the caller's further columns of numbers."""
    blanks: Params = dict.fromkeys(("statistic", "pvalue", *own), np.nan) | {"reject": False}
    blanks |= dict.fromkeys((*_OF_BOOTSTRAP * bootstrap, "nobs", "lags"), np.nan) | {"extrapolated": False}
    found = {key: np.full(count, blank) for key, blank in blanks.items()}
    found["note"], found["error"] = np.full((2, count), "", dtype=object)
    return found


def fill_row(
    found: Columns, row: int, statistic: Statistic, case: Callable[[], Case], route: Params, level: float
) -> Result | None:
    """By the plain form. What is wrong with the case goes into the row's error."""
    try:
        result = result_of(statistic, *case(), route, level)
    except (TableError, CannotCompile):
        raise
    except (ValueError, ArithmeticError) as error:
        found["error"][row] = str(error)
        return None
    for key, value in result.to_dict().items():
        if key in _OF_RESULT:
            if key not in found:
                found[key] = np.full(len(found["error"]), None)
            found[key][row] = value
    found["note"][row] = "; ".join(result.notes)
    return result


def fill_from_law(found: Columns, rows: np.ndarray, values: np.ndarray, law: Distribution) -> None:
    found["statistic"][rows], found["pvalue"][rows] = values, law.pvalue(values)
    found["extrapolated"][rows] = law.extrapolated(values) & (found["pvalue"][rows] < 0.5)


def frame_of(columns: Columns, settings: Params, index: Any = None) -> Any:
    import pandas

    table = pandas.DataFrame(columns, index).astype({"nobs": "Int64", "lags": "Int64"})
    table.attrs["options"] = plain_values(settings)
    return table
