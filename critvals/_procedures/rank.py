"""Procedures that combine several tests on data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import ArrayLike

from critvals._inference.run_test import run_related
from critvals._numerics.arrays import one_level
from critvals._numerics.shared import Shared
from critvals._report.report import Report, Row, table_of
from critvals._report.result import Result, shared_facts
from critvals._spec.parameters import choice
from critvals._statistics import STATISTICS


def _require_offered(procedure: str, name: str) -> None:
    tests = {key: one.on_data for key, one in STATISTICS.items() if one.on_data}
    offered = tuple(key for key, test in tests.items() if test.procedure == procedure)
    choice("name", offered).parse(name)


@dataclass(frozen=True, repr=False)
class RankResult(Report):
    """The outcome of `select_rank`.

    Attributes
    ----------
    rank : int
        The first rank that is not rejected; the number of variables if every one is.
    level : float
    tests : tuple of Result
        The test of each null rank, from 0.
    details : mapping
        Those of the test at `rank`, or of the last: `eigenvalues`, `beta` and `alpha`.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> walks = np.random.default_rng(1).standard_normal((200, 3)).cumsum(axis=0)
    >>> len(critvals.select_rank("johansen-trace", walks, trend="rc").tests)
    3
    """

    rank: int
    level: float
    tests: tuple[Result, ...]

    @property
    def details(self) -> Mapping[str, Any]:
        return self.tests[min(self.rank, len(self.tests) - 1)].details

    def to_dict(self) -> Row:
        return {"rank": self.rank, "level": self.level, "tests": [test.to_dict() for test in self.tests]}

    def _rows(self) -> list[Row]:
        return [test._rows()[0] for test in self.tests]

    def _title(self) -> str:
        return self.tests[0]._title()

    def _table(self) -> list[list[str]]:
        return table_of(self._rows(), "rank")

    def _facts(self) -> list[tuple[str, str]]:
        verdict = f"rank {self.rank}, the first that is not rejected at {100 * self.level:g}%"
        if self.rank == len(self.tests):
            verdict = f"full rank: every lower one is rejected at {100 * self.level:g}%"
        return [
            ("null", "the cointegrating rank is that of the row"),
            # The tests past the chosen rank play no part in the verdict.
            *shared_facts(self.tests[: self.rank + 1], "rank"),
            ("verdict", verdict),
            *(self.tests[self.rank]._relations() if self.rank < len(self.tests) else ()),
        ]


def select_rank(name: str, data: ArrayLike, *, level: float = 0.05, **options: Any) -> RankResult:
    """Test each cointegrating rank in turn, and choose the first that is not rejected.

    Parameters
    ----------
    name : {"johansen-trace", "johansen-max", "saikkonen-lutkepohl"}
    data : array_like
        A table with one column a variable.
    level : float
        The size of each test.
    **options
        As for `run_test`, without `rank`.

    Returns
    -------
    RankResult

    Raises
    ------
    ValueError
        If `name` is not a rank test, or as `run_test` does.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> shocks = np.random.default_rng(1).standard_normal((200, 3))
    >>> walks = shocks[:, :2].cumsum(axis=0)
    >>> data = np.column_stack([walks, walks.sum(axis=1) + shocks[:, 2]])
    >>> critvals.select_rank("johansen-trace", data, trend="rc").rank
    1
    """
    _require_offered("select_rank", name)
    level = one_level(level)
    if "rank" in options:
        raise ValueError("select_rank tests every rank: leave out rank, or use run_test")
    if options.get("tail") not in (None, "right"):
        raise ValueError("select_rank rejects on the right: leave out tail, or use run_test")
    x = options.pop("x", None)
    shared: Shared = {}

    def at(rank: int) -> Result:
        return run_related([(name, {"rank": rank})], data, x, level, options, shared)[0]

    first = at(0)
    others = map(at, range(1, first.distribution.params["dim"]))
    tests = (first, *others)
    return RankResult(
        next((rank for rank, one in enumerate(tests) if one.pvalue > level), len(tests)), level, tests
    )


@dataclass(frozen=True, repr=False)
class BoundsResult(Report):
    """The outcome of `bounds_test`.

    Attributes
    ----------
    statistic : float
    verdict : {"reject", "inconclusive", "do not reject"}
    level : float
    lower, upper : Result
        The test if every regressor is stationary, and if every one has a unit root. Each has its `pvalue`.
        A bootstrap rebuilds the regressors as they are, so both have the same: none is inconclusive.
    details : mapping
        What both share: `coefficients`, the `cointegrating_vector`, the `order` and so on.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> y, x = np.random.default_rng(0).standard_normal((2, 100)).cumsum(axis=1)
    >>> result = critvals.bounds_test("ardl-f", y, x)
    >>> result.lower.pvalue < result.upper.pvalue
    True
    """

    statistic: float
    verdict: Literal["reject", "inconclusive", "do not reject"]
    level: float
    lower: Result
    upper: Result

    @property
    def details(self) -> Mapping[str, Any]:
        return self.upper.details

    def to_dict(self) -> Row:
        bounds = {"lower": self.lower.to_dict(), "upper": self.upper.to_dict()}
        return {"statistic": self.statistic, "verdict": self.verdict, "level": self.level, **bounds}

    def _rows(self) -> list[Row]:
        return [*self.lower._rows(), *self.upper._rows()]

    def _title(self) -> str:
        return self.upper._title()

    def _table(self) -> list[list[str]]:
        return [] if self.upper._is_bootstrap else table_of(self._rows(), "bound")

    def _facts(self) -> list[tuple[str, str]]:
        if self.upper._is_bootstrap:
            return self.upper._facts(hidden=("bound",), lower=self.lower)
        verdict = f"{self.verdict} at {100 * self.level:g}%"
        return [
            ("null", self.upper.null),
            *shared_facts([self.lower, self.upper], "bound"),
            ("verdict", verdict),
        ]


def bounds_test(
    name: str, data: ArrayLike, x: ArrayLike | None = None, *, level: float = 0.05, **options: Any
) -> BoundsResult:
    """Test against both bounds of a statistic's law: reject if both do, and not if neither does.

    Parameters
    ----------
    name : {"ardl-f", "ardl-t", "ardl-f-regressors", "durbin-watson", "sargan-bhargava"}
    data, x : array_like
        As for `run_test`: y first, then the regressors.
    level : float
        The size of the test.
    **options
        As for `run_test`, without `bound`.

    Returns
    -------
    BoundsResult

    Raises
    ------
    ValueError
        If `name` has no bounds, or as `run_test` does.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> shocks = np.random.default_rng(0).standard_normal((2, 100))
    >>> x = shocks[0].cumsum()
    >>> critvals.bounds_test("ardl-f", 2 * x + shocks[1], x, trend="c").verdict
    'reject'
    """
    _require_offered("bounds_test", name)
    level = one_level(level)
    if "bound" in options:
        raise ValueError("bounds_test tests both bounds: leave out bound, or use run_test")
    lower, upper = run_related(
        [(name, {"bound": bound}) for bound in ("lower", "upper")], data, x, level, options
    )
    rejections = (lower.pvalue <= level) + (upper.pvalue <= level)
    return BoundsResult(
        upper.statistic,
        "reject" if rejections == 2 else "inconclusive" if rejections else "do not reject",
        level,
        lower,
        upper,
    )
