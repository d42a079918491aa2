"""Unit-root tests of several series, on their levels and their differences."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from critvals._data.columns import series_table
from critvals._data.inputs import input_of
from critvals._data.options import Missing
from critvals._data.samples import Sample
from critvals._data.timelines import with_years_as_index
from critvals._errors import or_its_error
from critvals._inference.methods import method_for
from critvals._inference.request import Request, split_request
from critvals._inference.run_test import series_test
from critvals._notes import Note
from critvals._numerics.arrays import column_names, in_moderate_units
from critvals._numerics.estimates import Names
from critvals._procedures.many import with_progress
from critvals._procedures.sequences import called, drift_note, drifts, points_to_a_root, result_of_differences
from critvals._report.page import Row
from critvals._report.paper.table import Paper
from critvals._report.result import Result
from critvals._spec.parameters import Params, bounded, choice, trend
from critvals._words import printable, some_of

from .common import PaperTable
from .unit_root_layout import HEADINGS, Results, paper_of_unit_roots

USUAL_TESTS = ("adf-t", "dfgls", "pp-t", "kpss")
MAX_ORDER = bounded("max_order", 1, 9, 2)
_NAME, _TREND = choice("tests", tuple(HEADINGS)), trend("n", "c", "ct")
# The draws of every test are kept.
_MOST_SERIES = 500


@dataclass(frozen=True, repr=False)
class UnitRootTable(PaperTable):
    """The outcome of `unit_root_table`. Its `rows` have each statistic, p-value and lag of a series.

    Attributes
    ----------
    order : dict
        From the name of each series to its order of integration, by the first test; or to None, if that could
        not be run. If it equals `max_order`, it may be higher still.
    max_order : int
    level : float
    results : dict
        From the series, the test and the number of differences to that `Result`.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> noise = np.random.default_rng(1).standard_normal(200)
    >>> critvals.unit_root_table({"walk": noise.cumsum()}).results["walk", "kpss", 1].verdict
    'do not reject'
    """

    order: dict[str, int | None]
    max_order: int
    level: float
    results: Results = field(compare=False)
    _names: tuple[str, ...]

    def _paper(self) -> Paper:
        return paper_of_unit_roots(self)


class Plan(NamedTuple):
    """The tests with the options of each, and how they are run."""

    tests: dict[str, Params]
    max_order: int
    request: Request

    @classmethod
    def of(cls, tests: Any, options: Params, request: Request, has_fixed: bool) -> "Plan":
        """Hand each option to the tests that take it, and check them all before any is run."""
        if request.tail is not None:
            raise ValueError("each test of the table has its own tail: leave out tail, or use run_test")
        tests = USUAL_TESTS if tests is None else tests
        shared, names = dict(options), [tests] if isinstance(tests, str) else list(tests)
        if not names:
            raise ValueError("tests is empty: name one or more, such as 'adf-t'")
        most, planned = MAX_ORDER.parse(shared.pop("max_order", 2)), {}
        for name in map(_NAME.parse, names):
            test, own = series_test(name), tests[name] if isinstance(tests, Mapping) else {}
            if not isinstance(own, Mapping):
                raise ValueError(
                    f"tests[{name!r}] is not allowed: use a dict of options, such as {{'lags': 4}}"
                )
            if has_fixed and not test.takes("fixed"):
                raise ValueError(f"{name} takes no fixed columns: name the tests adf-t and kpss")
            # Without a rule, a test's lags are the width of a window.
            free = {one.name for one in test.options if len(one.choices) != 1}
            taken = (key for key in shared if key in free and (key != "lags" or test.entry.lag_choice))
            planned[name] = {key: shared[key] for key in taken} | dict(own)
            if "trend" in free:
                planned[name]["trend"] = _TREND.parse(planned[name].get("trend", "c"))
            method_for(test, request, test.parse(planned[name]) | ({"fixed": True} if has_fixed else {}))
        for key in (key for key in shared if not any(key in own for own in planned.values())):
            cure = "; give a bandwidth as in tests={'kpss': {'lags': 4}}" if key == "lags" else ""
            raise ValueError(f"{key} is an option of none of the tests {', '.join(planned)}{cure}")
        return cls(planned, most, request)


def unit_root_table(
    data: ArrayLike | Mapping[str, ArrayLike],
    tests: Sequence[str] | Mapping[str, Params] | None = None,
    *,
    max_order: int = 2,
    level: float = 0.05,
    **options: Any,
) -> UnitRootTable:
    """Test each series for a unit root, in its levels and its differences, as one table for a paper.

    Parameters
    ----------
    data : array_like or dict
        A table with one column a series, of up to 500. Each is tested on its own dates.
    tests : list of str, or dict, optional
        By default "adf-t", "dfgls", "pp-t" and "kpss". The first decides the order of integration. Others
        are "adf-rho", "pp-rho", "ers-pt", those of Ng and Perron, the unit-root tests with breaks, the
        Fourier tests, "kss" and "unit-root-union".
        A dict gives each its own options, as in ``{"adf-t": {}, "kpss": {"lags": 4}}``.
    max_order : int
        The highest order that is tested: 2 takes the levels and the differences.
    level : float
        The size of the tests that decide the order.
    **options
        As for `run_test`, for every test that takes them. `trend` gives the terms of the levels: "c", the
        default, "ct" or "n". The differences lose a trend. `lags` leaves the bandwidths automatic.

    Returns
    -------
    UnitRootTable
        A test that cannot be run leaves a blank, and a note with the cause.

    Raises
    ------
    ValueError
        If an option is not valid, or no test can be run.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> noise = np.random.default_rng(1).standard_normal(200)
    >>> critvals.unit_root_table({"noise": noise, "walk": noise.cumsum()}).order
    {'noise': 0, 'walk': 1}
    """
    request, options = split_request(options | {"level": level, "max_order": max_order})
    missing, fixed = Missing.of(options.pop("missing", None)), options.pop("fixed", None)
    plan = Plan.of(tests, options, request, fixed is not None)
    beside = [] if fixed is None else [input_of(fixed, "fixed", missing, are_terms=True)]
    table = series_table(with_years_as_index(data), missing, beside)
    # A lone pandas Series has a name, but no columns.
    titles = table.titles if any(table.titles) else column_names(data) or table.titles
    return unit_roots_of(titles, lambda place: table.sample([place]), plan)


def unit_roots_of(
    titles: Sequence[str], sample_at: Callable[[int], Sample], plan: Plan, on_all: Sequence[Note] = ()
) -> UnitRootTable:
    """`on_all` holds notes on the data as a whole."""
    if len(titles) > _MOST_SERIES:
        raise ValueError(
            f"a table has up to {_MOST_SERIES} series, not {len(titles):,}: screen takes any number"
        )
    names = Names.of(tuple(map(printable, titles)), ()).series
    results: Results = {}
    rows, noted = [], dict[Note, list[str]]()
    for place in with_progress(range(len(names)), "unit roots", " series"):
        name, sample = names[place], or_its_error(partial(sample_at, place))
        found, notes = _tested(sample, plan)
        results |= {(name, *key): result for key, result in found.items()}
        rows.append(_row(name, sample, found, plan))
        decisive = next(iter(plan.tests.values())).get("trend", "ct")
        if rows[-1]["order"] == 1 and decisive != "ct" and not isinstance(sample, str) and drifts(sample):
            notes.append(drift_note(decisive))
        for note in notes:
            noted.setdefault(note, []).append(name)
    if not results:
        note, (name, *_) = next(item for item in noted.items() if item[0].code == "untested")
        raise ValueError(f"no series could be tested: {name}: {note}")
    on_some = (
        Note(note.code, note if len(own) == len(names) else f"{some_of(own)}: {note}")
        for note, own in noted.items()
    )
    order = {row["series"]: row["order"] for row in rows}
    return UnitRootTable(
        order,
        plan.max_order,
        plan.request.level,
        results,
        tuple(plan.tests),
        title="Unit-root tests",
        rows=tuple(rows),
        conclusion=_conclusion(order, plan.max_order),
        tests=tuple(results.values()),
        notes=(*on_all, *on_some),
    )


def _tested(sample: Sample | str, plan: Plan) -> tuple[dict[tuple[str, int], Result], list[Note]]:
    """Run each test on the levels and the differences of one series. A text is what is wrong with it."""
    if isinstance(sample, str):
        return {}, [Note("untested", f"it could not be tested: {sample}")]
    sample = sample._replace(matrix=in_moderate_units(sample.matrix))
    found, noted = {}, dict[Note, list[str]]()
    for times in range(plan.max_order):
        for name, options in plan.tests.items():
            run = partial(result_of_differences, series_test(name), sample, times, options, plan.request)
            result = or_its_error(run) if len(sample.matrix) > times + 1 else "the sample is too short"
            if isinstance(result, str):
                notes = [Note("untested", result.removeprefix(f"in the {called(times)}: "))]
            else:
                found[name, times] = result
                # A test of stationarity notes that it rejects too often, which matters only if it does.
                matter = series_test(name).entry.against_root or result.verdict == "reject"
                notes = [note for note in result.notes if matter and note not in sample.notes]
            for note in notes:
                noted.setdefault(note, []).append(f"{HEADINGS[name]} on the {called(times)}")
    # The footnote has the dates of every series.
    own = [note for note in sample.notes if note.code != "trimmed"]
    return found, [*own, *_placed(noted, len(plan.tests) * plan.max_order)]


def _placed(noted: Mapping[Note, list[str]], tests: int) -> Iterator[Note]:
    for note, where in noted.items():
        which = "every test" if len(where) == tests else ", ".join(where)
        yield Note(
            note.code, f"{which} failed: {note}" if note.code == "untested" else f"for {which}, {note}"
        )


def _row(name: str, sample: Sample | str, found: Mapping[tuple[str, int], Result], plan: Plan) -> Row:
    order: int | None = plan.max_order
    while order:
        if not (decisive := found.get((next(iter(plan.tests)), order - 1))):
            order = None
        elif points_to_a_root(decisive):
            break
        else:
            order -= 1
    # Only a rejection is evidence. It speaks against the order if it points the other way.
    against = (
        result.verdict == "reject" and points_to_a_root(result) != (times < order)
        for (_, times), result in found.items()
        if order is not None
    )
    row: Row = {"series": name, "sample": "" if isinstance(sample, str) else sample.in_words()}
    for times in range(plan.max_order):
        for test in plan.tests:
            for key in "statistic", "pvalue", "lags":
                row[f"{test} {called(times)} {key}"] = getattr(found.get((test, times)), key, None)
    return row | {"order": order, "disputed": any(against)}


def _conclusion(order: Mapping[str, int | None], most: int) -> str:
    found = sorted({one for one in order.values() if one is not None})
    return "; ".join(
        f"order {one}{' or more' if one == most else ''}: "
        + some_of([name for name, own in order.items() if own == one])
        for one in found
    )
