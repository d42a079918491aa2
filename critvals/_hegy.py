"""Every HEGY statistic of a series, as one table."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from ._catalog.seasonal import hegy_statistics
from ._catalog.stationarity import SEASONS
from ._run_test import Result, run_test
from ._text import aligned


@dataclass(frozen=True, repr=False)
class HegyResult:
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

    def rows(self) -> list[dict[str, Any]]:
        """One dict a test, as `pandas.DataFrame` takes them.

        Examples
        --------
        >>> import critvals, numpy as np
        >>> y = np.random.default_rng(0).standard_normal(120)
        >>> list(critvals.hegy_table(y, period=4).rows()[0])
        ['name', 'harmonic', 'statistic', 'pvalue', '1%', '5%', '10%']
        """
        return [
            {
                "name": test.distribution.name,
                "harmonic": test.settings.get("harmonic"),
                "statistic": test.statistic,
                "pvalue": test.pvalue,
                **{f"{level:.0%}": value for level, value in test.critical_values.items()},
            }
            for test in self.tests
        ]

    def __repr__(self) -> str:
        rows = self.rows()
        lines = [
            [name, str(harmonic or ""), *(f"{number:#.4g}" for number in numbers)]
            for name, harmonic, *numbers in map(dict.values, rows)
        ]
        return aligned([list(rows[0]), *lines])


def hegy_table(data: ArrayLike, *, period: int, **options: Any) -> HegyResult:
    """Test for a unit root at each seasonal frequency, and at all of them together.

    Parameters
    ----------
    data : array_like
        One series in time order.
    period : int
        Seasons in a cycle, 2 or more.
    **options
        As for `run_test`, such as `trend`, `dummies` and `lags`, without `harmonic`.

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
    >>> [row["name"] for row in table.rows() if row["pvalue"] > 0.05]
    ['hegy-t-zero']
    """
    if "harmonic" in options:
        raise ValueError("hegy_table tests every harmonic: leave out harmonic, or use run_test")
    statistics = hegy_statistics(SEASONS.parse(period))
    return HegyResult(
        tuple(run_test(name, data, period=period, **options, **extra) for name, extra in statistics)
    )
