"""How a paper sets out an ARDL model."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from critvals._procedures.bounds import BoundsResult
from critvals._report.blocks import Block, Cell, number, probability, stars
from critvals._report.limit import law_in_the_limit
from critvals._report.page import Fact, as_facts
from critvals._report.paper.of_tests import paper_of
from critvals._report.paper.table import Paper
from critvals._report.wording import method_in_words, methods_in_words, options_of, rule_in_words

from .common import TERMS_IN_WORDS, part_of

if TYPE_CHECKING:
    from .ardl import ArdlTable

_CASES = dict(zip(("n", "rc", "c", "crt", "ct"), ("I", "II", "III", "IV", "V"), strict=True))
_LEVELS = (0.1, 0.05, 0.01)
_NO_STARS = "the long run has no stars, as the delta method's errors are too small in short samples"


def paper_of_ardl(table: "ArdlTable") -> Paper:
    bounds = [
        row for letter, test in (("F", table.f_test), ("t", table.t_test)) for row in _bounds(letter, test)
    ]
    header = ["Test", "Law", "Statistic", "p-value", *(f"{level:.0%}" for level in _LEVELS)]
    estimates: list[list[Cell]] = [
        [
            row["name"],
            number(row["value"], stars(row["pvalue"]), beside=row["standard_error"]),
            number(row["standard_error"]),
            probability(row["pvalue"]),
        ]
        for row in (*part_of(table.rows, "long run"), *part_of(table.rows, "adjustment"))
    ]
    equalities, checks = (_tests_in(table, part) for part in ("symmetry", "check"))
    blocks = [
        Block(header, bounds, "Bounds tests", [("", 4), ("Critical values", 3)]),
        Block(["Variable", "Coefficient", "Standard error", "p-value"], estimates, "The long run"),
        Block(["Regressor", "F", "p-value"], equalities, "Equal long-run coefficients of rises and falls"),
        Block(["Test", "Statistic", "p-value"], checks, "Residuals and stability"),
    ]
    return paper_of(table.title, [block for block in blocks if block.rows], list(_facts(table)), table.tests)


def _tests_in(table: "ArdlTable", part: str) -> list[list[Cell]]:
    return [
        [row["name"], number(row["value"], stars(row["pvalue"]), beside=1), probability(row["pvalue"])]
        for row in part_of(table.rows, part)
    ]


def _bounds(letter: str, test: BoundsResult) -> Iterator[list[Cell]]:
    """A bootstrap has one law, and is followed by the printed bounds. Stars need both bounds to reject."""
    first: list[Cell] = [letter, number(test.statistic, stars(pvalue_of_both(test)))]
    laws = [("I(0) bound", test.lower.distribution), ("I(1) bound", test.upper.distribution)]
    if test.upper.distribution.method == "bootstrap":
        limits = (law_in_the_limit(one.distribution, one._limit) for one in (test.lower, test.upper))
        printed = [(f"{name}, limit", law) for (name, _), law in zip(laws, limits, strict=True) if law]
        laws = [("Bootstrap", test.upper.distribution), *printed]
    for name, law in laws:
        values = map(number, law.critical_value(_LEVELS).tolist())
        yield [first[0], name, first[1], probability(law.pvalue(test.statistic)), *values]
        first = ["", ""]


def pvalue_of_both(test: BoundsResult) -> float:
    """Both bounds reject at this level."""
    return max(test.lower.pvalue, test.upper.pvalue)


def _facts(table: "ArdlTable") -> Iterator[Fact]:
    upper, bounds = table.f_test.upper, (*table.f_test.tests, *table.t_test.tests)
    case, rule = upper.settings["trend"], rule_in_words(upper.name, upper.settings)
    yield "nobs", str(upper.nobs)
    yield "terms", f"{TERMS_IN_WORDS[case]} (case {_CASES[case]})"
    yield "options", options_of(upper, "trend", "bound", "order")
    yield "orders", rule.removeprefix(", ") or "as given"
    yield "method", methods_in_words(bounds)
    if "limit_pvalue" in upper.details:
        yield "limit", "the bounds of printed tables, for a long series of constant variance"
    if table.symmetry:
        yield "split", "+ is a regressor's cumulated rises, and - its cumulated falls"
        yield "split", "as in Shin, Yu and Greenwood-Nimmo (2014), but by a law that splits every draw"
        if "limit_pvalue" in upper.details:
            yield "limit", "those bounds count each part as a regressor"
        law = "a bootstrap that rebuilds y" if "scheme" in upper.details else "the approximate F law"
        yield "equality", f"by {law}; it assumes a relation in levels"
    yield "estimates", _NO_STARS
    yield "estimates", "the adjustment has the p-value of the t bounds test"
    yield "checks", "the residuals' tests have their usual approximate F and χ² laws"
    for method in dict.fromkeys(map(method_in_words, table.tests[len(bounds) :])):
        yield "checks", f"CUSUM by {method}"
    yield "conclusion", table.conclusion
    yield from as_facts(table.notes)
