"""Every HEGY statistic of a series, as one table."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from critvals._inference.run_test import run_related
from critvals._report.report import Report, Row, table_of
from critvals._report.result import Result, shared_facts
from critvals._spec.parameters import SEASONS, Params
from critvals._statistics.seasonal.hegy import hegy_statistics


@dataclass(frozen=True, repr=False)
class HegyResult(Report):
    """The outcome of `hegy_table`. It prints as a table.

    Attributes
    ----------
    tests : tuple of Result
        In order of frequency, then the two joint tests.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> y = np.random.default_rng(0).standard_normal(120)
    >>> critvals.hegy_table(y, period=4).tests[0].distribution.name
    'hegy-t-zero'
    """

    tests: tuple[Result, ...]

    def to_dict(self) -> Row:
        return {"tests": [test.to_dict() for test in self.tests]}

    def _rows(self) -> list[Row]:
        return [test._rows()[0] for test in self.tests]

    def _title(self) -> str:
        return f"HEGY tests at period {self.tests[0].settings['period']}"

    def _table(self) -> list[list[str]]:
        return table_of(self._rows(), "name", "harmonic")

    def _facts(self) -> list[tuple[str, str]]:
        first = self.tests[0]
        null = "the series has unit roots at the frequencies of the row"
        return [("null", null), *shared_facts(self.tests, "harmonic"), ("level", f"{100 * first.level:g}%")]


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
    level = options.pop("level", 0.05)
    return HegyResult(
        tuple(run_related(_tests(period), data, options.pop("x", None), level, options | {"period": period}))
    )


def _tests(period: int) -> Iterator[tuple[str, Params]]:
    # The first test refuses a period that is too long for the data, before its harmonics are listed.
    yield "hegy-t-zero", {}
    yield from hegy_statistics(SEASONS.parse(period))[1:]
