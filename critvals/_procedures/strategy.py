"""Dolado, Jenkinson and Sosvilla-Rivero's sequence of ADF tests, which also chooses the terms."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from critvals._data.options import MissingValues
from critvals._data.samples import Sample
from critvals._inference.asked_limit import Nobs, asks_for_limit
from critvals._inference.bootstrap import Scheme
from critvals._inference.run_test import result_of
from critvals._laws import normal
from critvals._lookup.routes import Method
from critvals._numerics.arrays import one_level
from critvals._report.formats import cells_of
from critvals._report.report import Report, Row
from critvals._report.result import Result
from critvals._spec.parameters import Params, parse_each
from critvals._statistics import find

from .sequences import (
    LAG_OPTIONS,
    drifts,
    extrapolated_in_words,
    lags_in_words,
    methods_in_words,
    own_notes,
    sample_with,
)

# The step that compares the t ratio with the normal law.
NORMAL = "normal"
_JOINT_TESTS = {"ct": "adf-phi3", "c": "adf-phi1"}
_NULLS = {"adf-phi3": "unit root, no trend", "adf-phi1": "unit root, no drift"}
_CONCLUSIONS = {
    ("ct", "reject"): "stationary around a linear trend, whose slope may be zero",
    ("c", "reject"): "stationary around a constant",
    ("n", "reject"): "stationary around zero",
    ("ct", "do not reject"): "a unit root, with a trend in the differences",
    ("c", "do not reject"): "a unit root with a drift",
    ("n", "do not reject"): "a unit root, without a significant drift",
}
_MISSED_DRIFT = "the series trends all the same: adf-phi1 has little power when the changes are persistent"
# A longer series gets fewer draws for each simulated law, so that the wait stays at a few seconds.
_LONG, _MOST_VALUES_DRAWN, _LEAST_REPS = 300, 300_000_000, 50_000


class Step(NamedTuple):
    name: str
    trend: str
    statistic: float
    pvalue: float
    critical_value: float
    lags: int
    method: str
    verdict: str


@dataclass(frozen=True, repr=False)
class StrategyResult(Report):
    """The outcome of `adf_strategy`. It prints as a report.

    Attributes
    ----------
    verdict : {"reject", "do not reject"}
        On the null of a unit root.
    trend : {"ct", "c", "n"}
        The terms at which the sequence stopped.
    level : float
        The size of each step. That of the whole sequence is larger.
    tests : tuple of Result
        The ADF tests that were run, in order.
    notes : tuple of str

    Examples
    --------
    >>> import critvals, numpy as np
    >>> walk = np.random.default_rng(0).standard_normal(200).cumsum()
    >>> [(step.name, step.trend) for step in critvals.adf_strategy(walk, lags=1).steps][:3]
    [('adf-t', 'ct'), ('adf-phi3', 'ct'), ('adf-t', 'c')]
    """

    verdict: Literal["reject", "do not reject"]
    trend: str
    level: float
    tests: tuple[Result, ...]
    notes: tuple[str, ...] = ()

    @property
    def conclusion(self) -> str:
        """The verdict and the terms, in words."""
        if self.verdict == "reject" and self.tests[-1].name != "adf-t":
            return "no unit root, but by the normal law alone, which is weak evidence"
        return _CONCLUSIONS[self.trend, self.verdict]

    @property
    def steps(self) -> tuple[Step, ...]:
        """Each test, and any last step against the normal law, whose `method` is "normal".

        A step has a `name`, `trend`, `statistic`, `pvalue`, `critical_value`, `lags`, `method` and `verdict`.
        """
        steps = [
            Step(
                test.name,
                test.settings["trend"],
                test.statistic,
                test.pvalue,
                float(test.distribution.critical_value(self.level)),
                test.lags,
                test.distribution.method,
                test.verdict,
            )
            for test in self.tests
        ]
        if steps[-1].name != "adf-t":
            t, critical = steps[-2], float(normal.ppf(np.array(self.level)))
            pvalue = normal.scalar_cdf(t.statistic)
            steps.append(
                t._replace(pvalue=pvalue, critical_value=critical, method=NORMAL, verdict=self.verdict)
            )
        return tuple(steps)

    def to_dict(self) -> Row:
        return {
            **{key: getattr(self, key) for key in ("verdict", "trend", "conclusion", "level")},
            "steps": self._rows(),
            "tests": [test.to_dict() for test in self.tests],
            "notes": list(self.notes),
        }

    def _rows(self) -> list[Row]:
        return [step._asdict() for step in self.steps]

    def _title(self) -> str:
        return "Dolado, Jenkinson and Sosvilla-Rivero's ADF strategy"

    def _table(self) -> list[list[str]]:
        return cells_of(
            [
                {
                    "name": step.name + " as normal" * (step.method == NORMAL),
                    "trend": step.trend,
                    "null": _NULLS.get(step.name, "unit root"),
                    "statistic": step.statistic,
                    "pvalue": step.pvalue,
                    f"{100 * self.level:g}%": step.critical_value,
                    "lags": step.lags,
                    "verdict": step.verdict,
                }
                for step in self.steps
            ]
        )

    def _in_short(self) -> Row:
        return {"trend": self.trend, "verdict": self.verdict, "conclusion": self.conclusion}

    def _facts(self) -> list[tuple[str, str]]:
        facts = [
            ("lags", lags_in_words(self.tests[0])),
            ("options", self.tests[0]._options(("lags", "max_lags", "trend"))),
            ("method", methods_in_words((test.name, test) for test in self.tests)),
            ("p-value", extrapolated_in_words(self.tests)),
            ("terms", f"trend={self.trend!r}"),
            ("verdict", f"{self.verdict} the unit root, with each step at {100 * self.level:g}%"),
            ("conclusion", self.conclusion),
            *(("note", note) for note in self.notes),
        ]
        return [(label, text) for label, text in facts if text]


def adf_strategy(
    y: ArrayLike,
    *,
    lags: int | str = "aic",
    max_lags: int | None = None,
    fixed: ArrayLike | None = None,
    level: float = 0.05,
    method: Method | Literal["bootstrap"] = "auto",
    reps: int | None = None,
    seed: int | None = None,
    scheme: Scheme | None = None,
    nobs: Nobs = ...,
    missing: MissingValues = None,
) -> StrategyResult:
    """Test for a unit root and choose the deterministic terms, as Dolado, Jenkinson and Sosvilla-Rivero do.

    It starts with "adf-t" and a trend. If that does not reject, "adf-phi3" tests the trend; if that rejects,
    the same t ratio is compared with the normal law. Otherwise the same follows with a constant and
    "adf-phi1", and last "adf-t" without terms. Every step is a chance to reject, so the sequence rejects a
    true unit root more often than `level`: for walks, 12 to 16% of the time at 5%.

    Parameters
    ----------
    y : array_like
        One series, as for `run_test`.
    lags, max_lags
        A rule, which chooses anew for each set of terms, or a number. With a rule, the laws of the F tests
        are simulated at their first use, and cached.
    fixed : array_like, optional
        Deterministic columns, with a row for each value. They are in every regression, and are never tested.
    level : float
        The size of each step.
    method, reps, seed, scheme, nobs, missing
        As for `run_test`. A step against the normal law is never bootstrapped. Beyond 300 values, a simulated
        law has by default fewer draws than in `run_test`, but at least 50,000.

    Returns
    -------
    StrategyResult

    Raises
    ------
    ValueError
        As `run_test` does.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> shocks = np.random.default_rng(0).standard_normal(200)
    >>> result = critvals.adf_strategy((shocks + 0.5).cumsum(), lags=1)
    >>> result.verdict, result.trend, result.conclusion
    ('do not reject', 'c', 'a unit root with a drift')
    """
    route = {"method": method, "reps": reps, "seed": seed, "scheme": scheme, "nobs": nobs}
    return strategy_of(
        sample_with(y, fixed, missing), {"lags": lags, "max_lags": max_lags}, route, one_level(level)
    )


def follow(rejects: Callable[[str, str], bool]) -> tuple[str, bool]:
    """The terms at which the sequence stops, and whether it rejects. `rejects` takes a step and its terms."""
    for trend, joint in _JOINT_TESTS.items():
        if rejects("adf-t", trend):
            return trend, True
        if rejects(joint, trend):
            return trend, rejects(NORMAL, trend)
    return "n", rejects("adf-t", "n")


def strategy_of(sample: Sample, options: Params, route: Params, level: float) -> StrategyResult:
    options, length = parse_each("adf_strategy", LAG_OPTIONS, options), len(sample.matrix)
    own_length = route.get("method") != "bootstrap" and not asks_for_limit(route)
    if length > _LONG and route.get("reps") is None and own_length:
        route = route | {"reps": max(_MOST_VALUES_DRAWN // length, _LEAST_REPS)}
    tests: list[Result] = []

    def rejects(name: str, trend: str) -> bool:
        if name == NORMAL:
            return normal.scalar_cdf(tests[-2].statistic) <= level
        tests.append(result_of(find(name), sample, options | {"trend": trend}, route, level))
        return tests[-1].verdict == "reject"

    trend, rejected = follow(rejects)
    notes = [
        *sample.notes,
        *dict.fromkeys(note for test in tests for note in own_notes(test, sample)),
        *_notes_on_normal_step(tests[-1], rejected),
        *[_MISSED_DRIFT] * (trend == "n" and drifts(sample)),
        f"every step is a chance to reject, so the whole sequence rejects a true unit root more often than "
        f"{100 * level:g}%: for walks, about three times as often",
    ]
    return StrategyResult("reject" if rejected else "do not reject", trend, level, tuple(tests), tuple(notes))


def _notes_on_normal_step(last: Result, rejected: bool) -> list[str]:
    if last.name == "adf-t":
        return []
    term = "trend" if last.name == "adf-phi3" else "drift"
    weak = (
        f"the t ratio's own law does not reject. The normal law holds only if a constant {term} dominates "
        "the series, and it also rejects for walks without one, or whose growth slows"
    )
    unsampled = "the step against the normal law is not bootstrapped, and assumes a constant variance"
    return [weak] * rejected + [unsampled] * last._is_bootstrap
