"""The columns of a table with one row a test, as `screen` and `rolling` fill them."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from critvals._data.inputs import Input, input_of
from critvals._data.options import Missing
from critvals._data.samples import Sample
from critvals._distribution.distribution import Distribution
from critvals._errors import CannotCompile, TableError
from critvals._inference.bootstrap import Bootstrap
from critvals._inference.methods import Method, method_for
from critvals._inference.request import Request
from critvals._inference.run_test import beside_y, result_of
from critvals._numerics.estimates import Names
from critvals._report.result import Result
from critvals._report.values import plain_values
from critvals._spec.parameters import Params
from critvals._spec.test import Test

Columns: TypeAlias = dict[str, np.ndarray]
# The data and the options of one test.
Case: TypeAlias = tuple[Sample, Params]

_OF_BOOTSTRAP = "pvalue_stderr", "limit_pvalue", "table_pvalue"
_FOUND = "breaks_after", "episodes", "order"
_OF_RESULT = "statistic", "pvalue", "nobs", "lags", "extrapolated", *_FOUND, *_OF_BOOTSTRAP


def split_options(test: Test, options: Params, missing: Missing) -> tuple[Params, list[Input]]:
    """Parse the options that are the same for every test, and read those with a row for each value."""
    beside = beside_y(test, options)
    others = {key: value for key, value in options.items() if key not in beside}
    return test.parse(others), [
        input_of(values, name, missing, are_terms=True) for name, values in beside.items()
    ]


def only_sets(test: Test, options: Params, names: Sequence[str]) -> bool:
    """Whether all other options have their defaults."""
    others = (one for one in test.options if one.name not in names)
    return all(np.array_equal(options.get(one.name, one.default), one.default) for one in others)


def settings_of(test: Test, options: Params, request: Request, beside: Sequence[Input] = ()) -> Params:
    """The parsed options, and the settings of the method. Fixed columns appear by name."""
    columns = {
        one.name: Names.of((), one.names).fixed if one.name == "fixed" else one.matrix for one in beside
    }
    return options | columns | method_for(test, request, options).settings


def blank_columns(count: int, own: Sequence[str], method: Method) -> Columns:
    """`own` names the caller's further columns of numbers. Each `note` is a tuple until `finish`."""
    drawn = _OF_BOOTSTRAP if isinstance(method, Bootstrap) else ()
    blanks: Params = dict.fromkeys(("statistic", "pvalue", *own), np.nan) | {"reject": False}
    blanks |= dict.fromkeys((*drawn, "nobs", "lags"), np.nan) | {"extrapolated": False}
    found = {key: np.full(count, blank) for key, blank in blanks.items()}
    found["note"], found["error"] = np.full((2, count), "", dtype=object)
    found["note"].fill(())
    return found


def finish(found: Columns) -> None:
    """Join each row's notes, and drop a p-value for comparison that no row has."""
    for key in [key for key in _OF_BOOTSTRAP[1:] if key in found and np.isnan(found[key]).all()]:
        del found[key]
    found["note"] = np.array(list(map("; ".join, found["note"])), dtype=object)


def fill_row(
    found: Columns, row: int, test: Test, case: Callable[[], Case], request: Request
) -> Result | None:
    """Fill a row by the plain form. What is wrong with the case goes into the row's error."""
    try:
        result = result_of(test, *case(), request)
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
    found["note"][row] = result.notes
    return result


def fill_from_law(found: Columns, rows: np.ndarray, values: np.ndarray, law: Distribution) -> None:
    found["statistic"][rows], found["pvalue"][rows] = values, law.pvalue(values)
    found["extrapolated"][rows] = law.extrapolated(values) & (found["pvalue"][rows] < 0.5)


def frame_of(columns: Columns, settings: Params, index: Any = None) -> Any:
    import pandas

    table = pandas.DataFrame(columns, index).astype({"nobs": "Int64", "lags": "Int64"})
    table.attrs["options"] = plain_values(settings)
    return table
