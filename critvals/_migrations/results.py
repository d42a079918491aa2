"""Pickled results of format 1, which had no number. They worded their reports only when they were printed."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from critvals._custom.report import TableReport, table_report
from critvals._inference.bootstrap import reps_beside, textbook_beside
from critvals._laws import normal
from critvals._notes import Note
from critvals._procedures.bounds import BoundsResult, bounds_result
from critvals._procedures.break_count import BreaksResult, breaks_result
from critvals._procedures.hegy import HegyResult, hegy_result
from critvals._procedures.integration import IntegrationResult, integration_result
from critvals._procedures.rank import RankResult, rank_result
from critvals._procedures.strategy import StrategyResult, strategy_result
from critvals._report.result import Result
from critvals._statistics import find

_BY_NORMAL_LAW = "no unit root, but by the normal law alone, which is weak evidence"
_REBUILT: dict[type, Callable[..., Any]] = {
    RankResult: rank_result,
    HegyResult: lambda tests: hegy_result(tests, adjust=None),
    IntegrationResult: integration_result,
    StrategyResult: lambda **state: _with_normal_step(strategy_result(**state)),
    TableReport: table_report,
    BoundsResult: lambda lower, upper, **_: bounds_result(lower, upper),
    BreaksResult: lambda breaks_after, tests, details, notes, _trace, **_: breaks_result(
        breaks_after, tests, details, notes, _trace
    ),
}


def _with_normal_step(result: StrategyResult) -> StrategyResult:
    """Each step had the whole level, and where an F test rejected the t ratio then met the normal law."""
    assert result._shown
    assert result._contents
    facts = [
        (label, text.replace(f"root at {100 * result.level:g}%", "root"))
        for label, text in result._facts or ()
    ]
    if result.tests[-1].name == "adf-t":
        return replace(result, _facts=facts)
    pvalue, critical = (
        normal.scalar_cdf(result.tests[-2].statistic),
        float(normal.ppf(np.array(result.level))),
    )
    found = {"pvalue": pvalue, "verdict": result.verdict}
    rows = (*result.rows, result.rows[-2] | found | {"critical_value": critical, "method": "normal"})
    shown = result._shown[-2] | found | {"name": "adf-t as normal", f"{100 * result.level:.3g}%": critical}
    conclusion = _BY_NORMAL_LAW if result.verdict == "reject" else result.conclusion
    return replace(
        result,
        rows=rows,
        conclusion=conclusion,
        _shown=[*result._shown, shown],
        _facts=[(label, conclusion if label == "conclusion" else text) for label, text in facts],
        _contents=result._contents | {"conclusion": conclusion, "steps": list(rows)},
    )


def upgraded(kind: type, state: dict[str, Any]) -> dict[str, Any]:
    """Return the fields that an object of this class has now."""
    if "notes" in state:
        # Those notes were bare text.
        state["notes"] = tuple(Note("unknown", text) for text in state["notes"])
    return vars(_result(state) if issubclass(kind, Result) else _REBUILT[kind](**state))


def _result(state: dict[str, Any]) -> Result:
    law, words, beside = state["distribution"], state.pop("_words", None), state.pop("_beside", None)
    state.pop("_boundary", None)
    name = state["name"] = state.get("name") or law.name
    found = {key: state[key] for key in ("breaks_after", "order") if state.get(key) not in (None, ())}
    details = state["details"] = {**state.get("details", {}), **found}
    if not words:
        entry = find(name)
        words = entry.about.summary, entry.on_data.null_in_words(state["settings"] | details)
    if beside:
        beside = (*beside, reps_beside(law, details["reps"]))
    elif law.method == "bootstrap":
        beside = textbook_beside(law, state["statistic"], details["reps"])
    return Result(**state, _summary=words[0], null=words[1], _beside=beside)
