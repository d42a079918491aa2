"""What the report of a result says, and what that of several results says about them all."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from critvals._notes import Note
from critvals._spec.lag_rules import searched_option
from critvals._spec.panel import Panel
from critvals._words import as_range, shown_pvalue

from .date_facts import break_facts, episode_facts
from .formats import weighted_sum
from .page import Fact, Page, Row, as_facts
from .unit_facts import (
    meaning_in_words,
    sample_in_words,
    unit_facts,
    unit_table,
    variables_in_words,
    z_in_words,
)
from .values import is_extrapolated, lower_critical_values, main_columns, row_of
from .wording import has_own_tail, method_in_words, methods_in_words, options_of, rule_in_words

if TYPE_CHECKING:
    from .result import Result

LIMIT_IN_WORDS = "as printed tables and most programs give it: for a long series of constant variance"
_SHARED = ("nobs", "lags", "order", "options", "breaks after")


def page_of(result: "Result") -> Page:
    rows: list[Row] = []
    if units := result.details.get("units"):
        rows = unit_table(units)
    elif isinstance(result.order, int):
        most = (result.order or 1) + len(result.steps) - 1
        steps = [{"unit roots": most - place, **row_of(step)} for place, step in enumerate(result.steps)]
        rows = main_columns(steps, "unit roots")
    return Page(title_of(result), rows, list(facts_of(result)))


def title_of(result: "Result") -> str:
    return f"{result._summary} ({result.name})"


def facts_of(result: "Result", *hidden: str, lower: "Result | None" = None) -> Iterator[Fact]:
    """Yield its facts, without the `hidden` options. `lower` is a bounds test's result at its other bound."""
    panel, units = _panel_of(result), result.details.get("units")
    settings = {} if result.distribution._is_custom else result.settings
    if units:
        yield "sample", sample_in_words(units)
        yield "variables", variables_in_words(result.details)
    yield "null", result.null
    yield from estimate_facts(result.details, result.details.get("tested", ()))
    yield from _part_facts(result.details.get("parts", ()))
    yield "statistic", f"{result.statistic:#.5g}"
    if "predictive" in result.details:
        form = (
            ", in the predictive form: a regime is too short to fit" if result.details["predictive"] else ""
        )
        yield "df", "{} and {}".format(*result.details["df"]) + form
    yield from _pvalues(result, lower)
    if panel and "z" in result.details:
        yield "z", z_in_words(result.details)
    below = {level: f"{x:#.4g} and " for level, x in lower_critical_values(result).items()}
    each = (f"{below.get(level, '')}{x:#.4g} at {level:.0%}" for level, x in result.critical_values.items())
    yield "critical values", ", ".join(each)
    yield "nobs", f"{as_range(result.nobs)} in each unit" if units else str(result.nobs)
    if "lags" in settings:
        automatic = ", the automatic bandwidth" if result.details.get("automatic_lags") else ""
        yield "lags", f"{as_range(result.lags)}{automatic or rule_in_words(result.name, settings)}"
    if searched_option(settings) == "order":
        yield "order", f"{result.order}{rule_in_words(result.name, settings)}"
    if "frequency" in result.details:
        searched = ", the best fit of 1 to 5" if settings["frequency"] == "search" else ""
        yield "frequency", f"{result.details['frequency']}{searched}"
    yield "options", options_of(result, "frequency", *hidden)
    yield from break_facts(result)
    yield "method", method_in_words(result)
    yield "verdict", f"{result.verdict} the null at {100 * result.level:g}%"
    if panel and has_own_tail(result):
        yield "meaning", meaning_in_words(panel, result.verdict == "reject")
    if result.steps:
        yield "unit roots", str(result.order)
    yield from relations_of(result)
    yield from episode_facts(result)
    if panel:
        yield from unit_facts(panel, result.details, result.level)
    yield from as_facts(result.notes)


def shared_facts(tests: Sequence["Result"], varying: str) -> list[Fact]:
    """The facts of several tests of one sample, which differ in one option."""
    first = dict(facts_of(tests[0], varying))
    besides = [test._beside for test in tests if test._beside]
    return [
        *((label, first.get(label, "")) for label in _SHARED),
        ("method", methods_in_words(tests)),
        ("limit p", LIMIT_IN_WORDS if "limit_pvalue" in tests[0].details else ""),
        ("table p", _assumed_by(besides) if besides else ""),
        *as_facts(notes_of(tests)),
    ]


def estimate_facts(details: Mapping[str, Any], names: Iterable[str]) -> Iterator[Fact]:
    for name in names:
        value, error = details["coefficients"][name], details["standard_errors"][name]
        yield "estimate", f"{name}: {value:#.4g} (standard error {error:#.3g})"


def _part_facts(parts: Sequence[Row]) -> Iterator[Fact]:
    for part in parts:
        alone = (
            f"{part['statistic']:#.4g}, whose textbook p-value is {shown_pvalue(part['pvalue'], digits=3)}"
        )
        yield "part", f"{part['name']} with trend={part['trend']!r}: {alone}"


def notes_of(tests: Sequence["Result"]) -> tuple[Note, ...]:
    return tuple(dict.fromkeys(note for test in tests for note in test.notes))


def relations_of(result: "Result") -> Iterator[Fact]:
    """Yield the normalised cointegrating vectors at the rank of the null."""
    if "beta" in result.details:
        for place, vector in enumerate(result.details["beta"].T[: result.settings["rank"]], 1):
            yield f"relation {place}", weighted_sum(vector.tolist(), result.details["beta_rows"])


def _panel_of(result: "Result") -> Panel | None:
    entry = result.distribution._statistic
    return entry.panel if entry else None


def _pvalues(result: "Result", lower: "Result | None") -> Iterator[Fact]:
    law, far = result.distribution, is_extrapolated(result)
    pvalue = shown_pvalue(result.pvalue, far, 3)
    if law.method != "bootstrap":
        yield "p-value", f"{pvalue} (extrapolated)" if far else pvalue
        return
    error = f"Monte Carlo error {law.tail_probability(result.statistic).stderr:.2g}"
    if result.pvalue < 1.5 * law._law.resolution * (2 if law.tail == "both" else 1):
        error += "; no draw was as extreme"
    yield "p-value", f"{pvalue} ({error})"
    if "limit_pvalue" in result.details:
        limit = _at_bounds(lower.limit_pvalue if lower else None, result.details["limit_pvalue"], result)
        yield "limit p-value", f"{limit}, {LIMIT_IN_WORDS}"
    if not result._beside:
        return
    table, route, reps = result._beside
    beside = _at_bounds(lower._beside[0] if lower and lower._beside else None, table, result)
    assumed = _assumed_by([result._beside])
    if (panel := _panel_of(result)) and not panel.with_mean:
        assumed = "for independent units, and shocks of constant variance"
    if law._is_custom:
        assumed = f"for independent standard normal shocks (from {reps:,} draws)"
    if route:
        yield "table p-value", f"{beside}, {assumed}"


def _at_bounds(lower: float | None, own: float, result: "Result") -> str:
    shown = shown_pvalue(own, digits=3)
    if lower is not None:
        return f"{shown_pvalue(lower, digits=3)} at the lower bound and {shown} at the upper"
    return f"{shown} at the {bound} bound" if (bound := result.settings.get("bound")) else shown


def _assumed_by(besides: Sequence[tuple[float, str, int]]) -> str:
    assumed = "for independent shocks of constant variance"
    for _, route, reps in besides:
        if route == "simulate":
            return f"{assumed} (no table covers this case, so from {reps:,} draws)"
    return assumed
