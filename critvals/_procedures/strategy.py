"""Dolado, Jenkinson and Sosvilla-Rivero's sequence of ADF tests, which also chooses the terms."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from numpy.typing import ArrayLike

from critvals._data.samples import Sample
from critvals._inference.methods import method_for
from critvals._inference.request import Request
from critvals._inference.run_test import result_of, series_test
from critvals._inference.textbook import Textbook
from critvals._notes import Note
from critvals._report.facts import notes_of
from critvals._report.page import Row, as_facts
from critvals._report.result import Result
from critvals._report.table import ResultTable
from critvals._report.wording import options_of
from critvals._spec.parameters import Params, parse_each
from critvals._statistics.unit_roots.dickey_fuller import ADF_T

from .sequences import LAG_OPTIONS, drifts, lags_in_words, method_facts, pvalue_of, read_sequence

# Each set of terms is a chance to reject, and has an equal share of the level.
_TERMS = ("ct", "adf-phi3"), ("c", "adf-phi1"), ("n", None)
_NULLS = {"adf-phi3": "unit root, no trend", "adf-phi1": "unit root, no drift"}
_CONCLUSIONS = {
    ("ct", "reject"): "stationary around a linear trend, whose slope may be zero",
    ("c", "reject"): "stationary around a constant",
    ("n", "reject"): "stationary around zero",
    ("ct", "do not reject"): "a unit root, with a trend in the differences",
    ("c", "do not reject"): "a unit root with a drift",
    ("n", "do not reject"): "a unit root, without a significant drift",
}
_MISSED_DRIFT = Note(
    "drift", "the series trends all the same: adf-phi1 has little power when the changes are persistent"
)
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
class StrategyResult(ResultTable):
    """The outcome of `adf_strategy`. It prints as a report.

    Attributes
    ----------
    verdict : {"reject", "do not reject"}
        On the null of a unit root.
    trend : {"ct", "c", "n"}
        The terms at which the sequence stopped.
    level : float
        The most often that the whole sequence rejects a true unit root. Each step has a third of it.
    tests : tuple of Result
        The ADF tests that were run, in order.
    steps : tuple
        For each test its `name`, `trend`, `statistic`, `pvalue`, `critical_value`, `lags`, `method` and
        `verdict`.
    conclusion : str
        The verdict and the terms, in words.
    notes : tuple of Note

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

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(Step(**row) for row in self.rows)


def strategy_result(
    verdict: Literal["reject", "do not reject"],
    trend: str,
    level: float,
    tests: tuple[Result, ...],
    notes: tuple[Note, ...],
) -> StrategyResult:
    steps, conclusion = list(map(_step, tests)), _CONCLUSIONS[trend, verdict]
    rows = tuple(step._asdict() for step in steps)
    return StrategyResult(
        verdict,
        trend,
        level,
        title="Dolado, Jenkinson and Sosvilla-Rivero's ADF strategy",
        rows=rows,
        conclusion=conclusion,
        tests=tests,
        notes=notes,
        _shown=list(map(_shown, steps, tests)),
        _facts=[
            ("lags", lags_in_words(tests[0])),
            ("options", options_of(tests[0], "trend")),
            *method_facts(tests),
            ("terms", f"trend={trend!r}"),
            (
                "verdict",
                f"{verdict} the unit root at {100 * level:g}%, with each step at {100 * tests[0].level:.3g}%",
            ),
            ("conclusion", conclusion),
            *as_facts(notes),
        ],
        _answer={"trend": trend, "verdict": verdict, "conclusion": conclusion},
        _contents={"verdict": verdict, "trend": trend, "conclusion": conclusion, "level": level}
        | {"steps": list(rows), "tests": list(tests), "notes": list(notes)},
    )


def _step(test: Result) -> Step:
    law, trend = test.distribution, test.settings["trend"]
    critical = float(law.critical_value(test.level))
    return Step(test.name, trend, test.statistic, test.pvalue, critical, test.lags, law.method, test.verdict)


def _shown(step: Step, test: Result) -> Row:
    return {
        "name": step.name,
        "trend": step.trend,
        "null": _NULLS.get(step.name, "unit root"),
        "statistic": step.statistic,
        "pvalue": pvalue_of(test),
        f"{100 * test.level:.3g}%": step.critical_value,
        "lags": step.lags,
        "verdict": step.verdict,
    }


def adf_strategy(y: ArrayLike, *, level: float = 0.05, **options: Any) -> StrategyResult:
    """Test for a unit root and choose the deterministic terms, as Dolado, Jenkinson and Sosvilla-Rivero do.

    It starts with "adf-t" and a trend. If that does not reject, "adf-phi3" tests the trend, and ends the
    sequence if it finds one. Otherwise the same follows with a constant and "adf-phi1", and last "adf-t"
    without terms. The authors go on to compare a t ratio with the normal law. That step is left out, as it
    rejects too many walks whose drift is small or slows.

    Parameters
    ----------
    y : array_like
        One series, as for `run_test`.
    level : float
        The most often that the sequence may reject a true unit root. Each step has a third of it.
    **options
        `lags` is a number, or a rule that chooses anew for each set of terms, by default "auto". Columns
        that are `fixed` are in every regression, and are never tested. `max_lags`, `method`, `reps`, `seed`,
        `scheme`, `nobs` and `missing` are as for `run_test`. Beyond 300 values, a simulated textbook law has
        by default fewer draws than in `run_test`, but at least 50,000.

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
    return strategy_of(*read_sequence(y, options | {"level": level}))


def strategy_of(sample: Sample, options: Params, request: Request) -> StrategyResult:
    options, length, level = (
        parse_each("adf_strategy", LAG_OPTIONS, options),
        len(sample.matrix),
        request.level,
    )
    method = method_for(ADF_T.on_data, request, {})
    if length > _LONG and isinstance(method, Textbook) and method.reps is None and not method.in_the_limit:
        request = request._replace(reps=max(_MOST_VALUES_DRAWN // length, _LEAST_REPS))
    request, tests = request._replace(level=level / len(_TERMS)), list[Result]()

    def rejects(name: str, trend: str) -> bool:
        tests.append(result_of(series_test(name), sample, options | {"trend": trend}, request))
        return tests[-1].verdict == "reject"

    for trend, joint in _TERMS:
        if (rejected := rejects("adf-t", trend)) or not joint or rejects(joint, trend):
            break
    notes = (*notes_of(tests), *([_MISSED_DRIFT] if trend == "n" and drifts(sample) else []))
    return strategy_result("reject" if rejected else "do not reject", trend, level, tuple(tests), notes)
