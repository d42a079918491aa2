"""How a paper sets out unit-root tests: a row for each series, and a footnote on them all."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

from critvals._procedures.sequences import called, lags_in_words
from critvals._report.blocks import Block, Cell, number, stars
from critvals._report.page import Fact, Row, as_facts
from critvals._report.paper.of_tests import paper_of
from critvals._report.paper.table import Paper
from critvals._report.result import Result
from critvals._report.wording import methods_in_words, options_of
from critvals._spec.test import Test
from critvals._statistics import find
from critvals._words import date_in_words

from .common import TERMS_IN_WORDS

if TYPE_CHECKING:
    from .unit_roots import UnitRootTable

# From the series, the test and the number of differences to the result.
Results: TypeAlias = dict[tuple[str, str, int], Result]

# The tests that tell a unit root from stationarity, and their usual short names.
HEADINGS = {
    "adf-t": "ADF",
    "adf-rho": "ADF ρ",
    "dfgls": "DF-GLS",
    "ers-pt": "ERS",
    "ng-perron-mza": "MZα",
    "ng-perron-mzt": "MZt",
    "ng-perron-msb": "MSB",
    "ng-perron-mpt": "MPT",
    "pp-t": "PP",
    "pp-rho": "PP ρ",
    "perron": "Perron",
    "zivot-andrews": "ZA",
    "kapetanios": "Kapetanios",
    "lumsdaine-papell": "LP",
    "lee-strazicich": "LS",
    "fourier-adf": "Fourier ADF",
    "fourier-lm": "Fourier LM",
    "kss": "KSS",
    "unit-root-union": "Union",
    "kpss": "KPSS",
    "fourier-kpss": "Fourier KPSS",
}


def paper_of_unit_roots(table: "UnitRootTable") -> Paper:
    names, steps = table._names, range(table.max_order)
    rows: list[list[Cell]] = [
        [
            row["series"],
            *(_cell(table.results.get((row["series"], name, times))) for times in steps for name in names),
            _order(row, table.max_order),
        ]
        for row in table.rows
    ]
    header = ["Series", *(HEADINGS[name] for _ in steps for name in names), "Order"]
    groups = [("", 1), *((called(times).capitalize(), len(names)) for times in steps), ("", 1)]
    return paper_of(table.title, [Block(header, rows, groups=groups)], list(_facts(table)), table.tests)


def _cell(result: Result | None) -> Cell:
    if not result:
        return ""
    wave = [f"k = {result.details['frequency']}"] if "frequency" in result.details else []
    aside = ", ".join([str(result.lags), *wave, *map(date_in_words, result.breaks_after)])
    # The critical values of these are below 1.
    decimals = 3 if result.name in ("kpss", "fourier-kpss", "ng-perron-msb", "unit-root-union") else 2
    return number(result.statistic, f"{stars(result.pvalue)} ({aside})", decimals, beside=1)


def _order(row: Row, most: int) -> str:
    if row["order"] is None:
        return ""
    return f"I({row['order']}){'?' if row['order'] == most else ''}{'†' if row['disputed'] else ''}"


def _for_each(texts: Mapping[str, str]) -> str:
    """Join what is said of several things. Those with the same text come together, and all need no name."""
    owners: dict[str, list[str]] = {}
    for name, text in texts.items():
        owners.setdefault(text, []).append(name)
    if len(owners) == 1:
        return next(iter(owners))
    return "; ".join(f"for {_listed(names)} {text}" for text, names in owners.items() if text)


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _facts(table: "UnitRootTable") -> Iterator[Fact]:
    each = {HEADINGS[name]: [test for test in table.tests if test.name == name] for name in table._names}

    def by_test(words: Callable[[list[Result]], str]) -> str:
        return _for_each({heading: words(tests) for heading, tests in each.items() if tests})

    yield "sample", _for_each({row["series"]: row["sample"] for row in table.rows if row["sample"]})
    yield "null", by_test(lambda tests: "a unit root" if find(tests[0].name).against_root else "stationarity")
    yield "terms", by_test(_terms)
    yield "options", by_test(lambda tests: options_of(tests[0], "trend"))
    yield "in brackets", "the lags"
    if any(test.breaks_after for test in table.tests):
        yield "in brackets", "the last date before each break, where a search finds one even if there is none"
    if any("frequency" in test.details for test in table.tests):
        yield "in brackets", "k, the cycles of the wave"
    if "unit-root-union" in table._names:
        yield "union", "the smallest of four p-values, which is a statistic: the stars allow for that choice"
    yield "lags", by_test(_lags)
    yield "method", by_test(lambda tests: methods_in_words(tests, ", or "))
    level = f"{100 * table.level:g}%"
    yield "order", f"by {next(iter(each))} at {level}, from the {called(table.max_order - 1)} down"
    if table.max_order in table.order.values():
        tested = called(table.max_order - 1)
        yield (
            "order",
            f"? means this or more, unless the sample is too short to show that the {tested} are stationary",
        )
    if any(row["disputed"] for row in table.rows):
        yield "order", f"† means that another column rejects it at {level}"
    yield from as_facts(table.notes)


def _terms(tests: Sequence[Result]) -> str:
    """The tests with breaks that have no option `trend` always have one."""
    if "parts" in tests[0].details:
        return "a constant, with and without a trend"
    if "trend" not in tests[0].settings:
        return "a constant and a trend, with breaks"
    first, *others = dict.fromkeys(TERMS_IN_WORDS[test.settings["trend"]] for test in tests)
    return f"{TERMS_IN_WORDS['ct']} in the levels, and a constant in the differences" if others else first


def _lags(tests: Sequence[Result]) -> str:
    if tests[0].details.get("automatic_lags"):
        test = find(tests[0].name).on_data
        is_narrowed = test.narrowed_from is not None and tests[0].distribution.method == "bootstrap"
        return f"a Bartlett window by {(Test if is_narrowed else test).bandwidth_rule}"
    maxima = [test.settings.get("max_lags", 0) for test in tests]
    if not any(maxima):
        return lags_in_words(tests[0])
    words = lags_in_words(tests[maxima.index(max(maxima))])
    return f"{words}, or to fewer in a shorter sample" if min(maxima) < max(maxima) else words
