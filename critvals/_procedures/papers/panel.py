"""The tests of cointegration in a panel, as a paper has them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from critvals._data.options import Missing, MissingValues
from critvals._data.panel_variables import variables_of
from critvals._data.units import PanelSample, is_balanced
from critvals._inference.methods import method_for, options_under
from critvals._inference.panel import outcomes_of, result_of_panel
from critvals._inference.panel_fits import fit_panels
from critvals._inference.request import Request, split_request
from critvals._notes import Note
from critvals._procedures.multiplicity import joint_pvalue
from critvals._report.blocks import Block, number, probability, stars
from critvals._report.facts import notes_of
from critvals._report.page import Fact, Row, as_facts
from critvals._report.paper.of_tests import paper_of
from critvals._report.paper.table import Paper
from critvals._report.result import Result
from critvals._report.unit_facts import AS_PRINTED, dependence_in_words, sample_in_words, variables_in_words
from critvals._report.wording import methods_in_words, options_in_words, rule_in_words
from critvals._spec.lag_rules import AUTO_BANDWIDTH, has_rule
from critvals._spec.panel import DEMEAN, Panel
from critvals._spec.parameters import Params, choice, listed, parse_each
from critvals._statistics import find
from critvals._statistics.panels.pooling import NONE_COINTEGRATED, TREND
from critvals._statistics.panels.westerlund import LEADS
from critvals._words import as_range, printable

from .common import TERMS_IN_WORDS, PaperTable

_JOHANSEN = "fisher-johansen"
HEADINGS = {
    "pedroni-panel-v": "Pedroni, panel v",
    "pedroni-panel-rho": "Pedroni, panel rho",
    "pedroni-panel-t": "Pedroni, panel PP",
    "pedroni-panel-adf": "Pedroni, panel ADF",
    "pedroni-group-rho": "Pedroni, group rho",
    "pedroni-group-t": "Pedroni, group PP",
    "pedroni-group-adf": "Pedroni, group ADF",
    "kao-adf": "Kao, ADF",
    "westerlund-gt": "Westerlund, Gt",
    "westerlund-ga": "Westerlund, Ga",
    "westerlund-pt": "Westerlund, Pt",
    "westerlund-pa": "Westerlund, Pa",
    "westerlund-vr": "Westerlund, variance ratio",
    _JOHANSEN: "Fisher-Johansen, rank 0",
}
OPTIONS = (TREND, AUTO_BANDWIDTH, LEADS, DEMEAN)
_TESTS = choice("tests", tuple(HEADINGS))


@dataclass(frozen=True, repr=False)
class PanelCointegrationTable(PaperTable):
    """The outcome of `panel_cointegration_table`. Its `rows` and its `tests` have one item a test.

    Attributes
    ----------
    joint_pvalue : float or None
        The chance, if no unit is cointegrated, of a p-value as small as the smallest in the table. It leaves
        out Fisher-Johansen, which also finds relations without y. It needs the bootstrap.
    level : float

    Examples
    --------
    >>> import critvals, numpy as np
    >>> walks = np.random.default_rng(0).standard_normal((30, 8, 2)).cumsum(axis=0)
    >>> critvals.panel_cointegration_table(walks, tests="kao-adf").joint_pvalue > 0.05
    True
    """

    joint_pvalue: float | None
    level: float

    def _paper(self) -> Paper:
        rows = [
            [
                HEADINGS[row["name"]],
                number(row["statistic"], stars(row["pvalue"]), 4 if row["name"] == "westerlund-vr" else 3),
                probability(row["pvalue"]),
                number(row["z"], beside=1),
                probability(row["limit_pvalue"]),
                str(row["lags"]),
            ]
            for row in self.rows
        ]
        block = Block(["Test", "Statistic", "p-value", "z", "Limit p", "Lags"], rows)
        return paper_of(self.title, [block], list(_facts(self)), self.tests)


def panel_cointegration_table(
    data: ArrayLike,
    x: ArrayLike | None = None,
    *,
    tests: str | Sequence[str] | None = None,
    level: float = 0.05,
    missing: MissingValues = None,
    **options: Any,
) -> PanelCointegrationTable:
    """Test a panel for cointegration by Pedroni's, Kao's, Westerlund's and the Fisher-Johansen tests.

    All tests run on the same draws, which also give one p-value for the table as a whole.

    Parameters
    ----------
    data : array_like
        A frame that is indexed by unit and date, with y first; or an array [date, unit, variable].
    x : array_like, optional
        The regressors, when `data` is y alone.
    tests : str or list of str, optional
        By default all that apply: the pooled tests need a balanced panel, and Kao's needs ``trend="c"``.
    level : float
        The size at which the table draws its conclusion.
    missing : number, list of numbers or "none", optional
        As for `run_test`.
    **options
        `trend` ("n", "c" or "ct"), `lags` (a number, or "auto"), Westerlund's `leads`, and `demean`.
        Also `method`, `reps` and `seed`, as for `run_test`.

    Returns
    -------
    PanelCointegrationTable

    Raises
    ------
    ValueError
        If an option is not valid; or if units have a gap, a constant, a missing variable or too few dates.
        It names them all.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> shocks = np.random.default_rng(0).standard_normal((2, 30, 8))
    >>> x = shocks[0].cumsum(axis=0)
    >>> table = critvals.panel_cointegration_table(2 * x + shocks[1], x)
    >>> len(table.tests), table.joint_pvalue < 0.01
    (14, True)
    """
    request, options = split_request(options | {"level": level})
    return panel_table_of(variables_of(data, x, Missing.of(missing)), tests, options, request)


def panel_table_of(
    sample: PanelSample, names: str | Sequence[str] | None, given: Params, request: Request
) -> PanelCointegrationTable:
    if request.tail:
        raise ValueError("each test of the table has its own tail: leave out tail, or use run_test")
    options = parse_each("panel_cointegration_table", OPTIONS, given)
    chosen, on_choice = (
        _that_apply(sample, options) if names is None else (map(_TESTS.parse, listed(names)), [])
    )
    if not (panels := [panel for name in chosen if (panel := find(name).panel)]):
        raise ValueError(f"tests=[] is not allowed: use some of {_TESTS.allowed}")
    method = method_for(panels[0], request, options)
    plan = {panel: options_under(method, panel, _options_of(panel, options)) for panel in panels}
    fits = fit_panels(plan, sample.units, method)
    outcomes = outcomes_of(fits, method)
    tests = [
        result_of_panel(fit, outcome, sample, request.level, compared=False)
        for fit, outcome in zip(fits, outcomes, strict=True)
    ]
    joint, of_y = None, [place for place, test in enumerate(tests) if test.name != _JOHANSEN]
    if method.resampling and of_y:
        statistics, tails = zip(
            *((tests[at].statistic, tests[at].distribution.tail) for at in of_y), strict=True
        )
        joint = joint_pvalue(statistics, np.array([outcomes[at].draws for at in of_y]), tails)
    return PanelCointegrationTable(
        joint_pvalue=joint,
        level=request.level,
        title="Tests of cointegration in a panel",
        rows=tuple(map(_row, tests)),
        conclusion=_conclusion(tests, joint, request.level),
        tests=tuple(tests),
        notes=(*notes_of(tests), *on_choice),
    )


def _that_apply(sample: PanelSample, options: Params) -> tuple[list[str], list[Note]]:
    if not is_balanced(sample.units):
        names = [name for name in HEADINGS if not find(name).simulation]
        return names, [Note("untested", "the pooled tests are left out, as they need a balanced panel")]
    if options["trend"] != "c":
        names = [name for name in HEADINGS if name != "kao-adf"]
        return names, [Note("untested", "Kao's test is left out, as it is defined for trend='c' alone")]
    return list(HEADINGS), []


def _options_of(panel: Panel, options: Params) -> Params:
    """In Johansen's model a trend in the levels belongs to the relations."""
    own = {key: value for key, value in options.items() if panel.takes(key)}
    return own | {"trend": "crt"} if panel.of_pvalues and own["trend"] == "ct" else own


def _row(test: Result) -> Row:
    own = {key: getattr(test, key) for key in ("name", "statistic", "pvalue", "verdict", "limit_pvalue")}
    return own | {"z": test.details.get("z"), "lags": as_range(test.lags)}


def _conclusion(tests: Sequence[Result], joint: float | None, level: float) -> str:
    count = sum(test.verdict == "reject" for test in tests)
    alone = f"{count} of the {len(tests)} tests {'rejects' if count == 1 else 'reject'} at {100 * level:g}%"
    if joint is None:
        return alone
    y = printable(tests[0].details["variables"][0])
    found = f"{y} is cointegrated in some units" if joint <= level else f"no cointegration of {y} is shown"
    return f"{found}: the joint p-value is {joint:.3g}, and alone {alone}"


def _facts(table: PanelCointegrationTable) -> Iterator[Fact]:
    first, names = table.tests[0], [test.name for test in table.tests]
    yield "sample", sample_in_words(first.details["units"])
    yield "variables", f"{variables_in_words(first.details)}, each taken to have a unit root"
    yield "terms", TERMS_IN_WORDS[first.settings["trend"]]
    settings = {key: value for test in table.tests for key, value in test.settings.items()}
    yield "options", options_in_words({key: settings.get(key) or None for key in ("leads", "demean")})
    yield "null", NONE_COINTEGRATED
    for test in (test for test in table.tests if has_rule(test.settings)):
        yield "lags", f"for {HEADINGS[test.name]}{rule_in_words(test.name, test.settings)} in each unit"
    yield "lags", "the others follow from the number of dates" if first.settings["lags"] == "auto" else ""
    # A search is already named among the lags.
    yield (
        "method",
        methods_in_words([test for test in table.tests if not has_rule(test.settings)] or table.tests),
    )
    yield "z and limit p", AS_PRINTED
    yield "dependence", dependence_in_words(first.details)
    if table.joint_pvalue is not None:
        but = ", but for Fisher-Johansen's, which also finds relations among the regressors"
        yield "joint p-value", f"that of the smallest p-value in the table{but if _JOHANSEN in names else ''}"
    yield "conclusion", table.conclusion
    yield from as_facts(table.notes)
