"""Every HEGY statistic of a series, as one table."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from critvals._report.facts import notes_of, shared_facts
from critvals._report.result import Result
from critvals._report.table import ResultTable
from critvals._report.values import main_columns, row_of
from critvals._statistics.seasonal.hegy import hegy_statistics

from .multiplicity import adjusted, adjustment_in_words
from .related import run_related


@dataclass(frozen=True, repr=False)
class HegyResult(ResultTable):
    """The outcome of `hegy_table`. It prints as a table.

    Attributes
    ----------
    tests : tuple of Result
        In order of frequency, then the two joint tests. Each is what `run_test` gives alone. The `rows` and
        the report add an `adjusted_pvalue`, by Holm's method, which decides their verdict.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> y = np.random.default_rng(0).standard_normal(120)
    >>> critvals.hegy_table(y, period=4).tests[0].distribution.name
    'hegy-t-zero'
    """


def hegy_result(tests: tuple[Result, ...], adjust: str | None = "holm") -> HegyResult:
    rows, null = tuple(map(row_of, tests)), "the series has unit roots at the frequencies of the row"
    level, pvalues = tests[0].level, adjusted(np.array([test.pvalue for test in tests]), adjust).tolist()
    for row, pvalue in zip(rows, pvalues, strict=True) if adjust else ():
        row |= {"adjusted_pvalue": pvalue, "verdict": "reject" if pvalue <= level else "do not reject"}
    return HegyResult(
        title=f"HEGY tests at period {tests[0].settings['period']}",
        rows=rows,
        tests=tests,
        notes=notes_of(tests),
        _shown=main_columns(rows, "name", "harmonic"),
        _facts=[
            ("null", null),
            *shared_facts(tests, "harmonic"),
            ("level", f"{100 * level:g}%{adjustment_in_words(adjust)}"),
        ],
        _contents={"tests": list(tests), "adjusted_pvalues": pvalues},
    )


def hegy_table(data: ArrayLike, *, period: int, **options: Any) -> HegyResult:
    """Test for a unit root at each seasonal frequency, and at all of them together.

    Parameters
    ----------
    data : array_like
        One series in time order.
    period : int
        Seasons in a cycle, 2 or more.
    **options
        As for `run_test`, such as `trend`, `dummies`, `lags` and `method`, without `harmonic`.

    Returns
    -------
    HegyResult

    Raises
    ------
    ValueError
        As `run_test` does.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> walk = np.random.default_rng(0).standard_normal(120).cumsum()
    >>> table = critvals.hegy_table(walk, period=4, dummies=True)
    >>> [test.name for test in table.tests if test.pvalue > 0.05]
    ['hegy-t-zero']
    """
    if "harmonic" in options:
        raise ValueError("hegy_table tests every harmonic: leave out harmonic, or use run_test")
    if options.get("tail") is not None:
        raise ValueError("each HEGY test has its own tail: leave out tail, or use run_test")
    x, keywords = options.pop("x", None), options | {"period": period}
    return hegy_result(
        run_related("hegy-t-zero", data, x, keywords, lambda first: hegy_statistics(first.law["period"])[1:])
    )
