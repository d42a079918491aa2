"""An ARDL model as a paper has it: the bounds tests, the long run, the adjustment, and the checks."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from critvals._data.samples import Sample
from critvals._inference.request import Request
from critvals._inference.results import names_in
from critvals._inference.run_test import series_test
from critvals._notes import Note
from critvals._numerics.terms import Terms
from critvals._procedures.bounds import BoundsResult, at_both_bounds, bounds_result
from critvals._procedures.related import read_call
from critvals._report.facts import notes_of
from critvals._report.paper.table import Paper
from critvals._spec.fit import Fit
from critvals._spec.parameters import Params
from critvals._statistics.cointegration.ardl_model import each_order
from critvals._statistics.cointegration.asymmetry import split_fit, split_names

from .ardl_estimates import Regression
from .ardl_layout import paper_of_ardl, pvalue_of_both
from .ardl_symmetry import symmetry_rows
from .common import PaperTable, entry, frame_of

_F_TEST = series_test("ardl-f")
# The t test, like statsmodels, makes no difference between a restricted term and a free one.
_FREE_TERMS = {"rc": "c", "crt": "ct"}


@dataclass(frozen=True, repr=False)
class ArdlTable(PaperTable):
    """The outcome of `ardl_table`. Each of its `rows` is one figure, with its standard error and p-value.

    Attributes
    ----------
    verdict : {"reject", "inconclusive", "do not reject"}
        On the null of no relation in levels. It takes both bounds tests to reject it.
    order : tuple of int
        Of y and of each regressor.
    f_test, t_test : BoundsResult
    long_run, long_run_errors : dict
        By how much y moves in the long run with each regressor and any restricted term; the standard errors.
    adjustment : float
        The coefficient of y[t−1]: −0.2 means that a fifth of a gap closes in one period.
    symmetry : dict
        For each `asymmetric` regressor, the p-value for equal long-run coefficients of its rises and its
        falls. In `long_run` those of "oil" are "oil+" and "oil-".
    level : float

    Examples
    --------
    >>> import critvals, numpy as np
    >>> shocks = np.random.default_rng(0).standard_normal((2, 100))
    >>> x = shocks[0].cumsum()
    >>> round(critvals.ardl_table({"y": 2 * x + shocks[1], "x": x}).long_run["x"], 1)
    2.0
    """

    verdict: str
    order: tuple[int, ...]
    f_test: BoundsResult
    t_test: BoundsResult
    long_run: dict[str, float]
    long_run_errors: dict[str, float]
    adjustment: float
    symmetry: dict[str, float | None]
    level: float
    # The arguments of statsmodels' model.
    _model: Params = field(compare=False)

    def to_statsmodels(self) -> Any:
        """Fit the same regression in statsmodels, for its short-run coefficients, plots and further tests.

        Returns
        -------
        statsmodels.tsa.ardl.UECMResults
            If a regressor has order 0, which a UECM cannot have, it is the `ARDLResults` of the levels.

        Examples
        --------
        >>> import critvals, numpy as np
        >>> shocks = np.random.default_rng(0).standard_normal((2, 100))
        >>> x = shocks[0].cumsum()
        >>> table = critvals.ardl_table(2 * x + shocks[1], x)
        >>> table.to_statsmodels().model.ardl_order == table.order
        True
        """
        from statsmodels.tsa.ardl import ARDL, UECM

        return (UECM if all(self.order) else ARDL)(**self._model).fit()

    def _paper(self) -> Paper:
        return paper_of_ardl(self)


def ardl_table(y: ArrayLike, x: ArrayLike | None = None, *, level: float = 0.05, **options: Any) -> ArdlTable:
    """Choose an ARDL model, test it for a relation in levels, and estimate that, as one table for a paper.

    It has the F and t bounds tests, the long-run coefficients, the speed of adjustment, and tests for
    autocorrelation, heteroskedasticity, normality, functional form and stability.

    Parameters
    ----------
    y, x : array_like
        As for `run_test`: y first, then the regressors.
    level : float
        The size of the bounds tests.
    **options
        As for `bounds_test`, such as `trend`, `order`, `max_order`, `fixed` and `method`. `asymmetric`
        lists the regressors whose rises and falls may have different effects.

    Returns
    -------
    ArdlTable
        A check that cannot be run leaves a blank, and a note with the cause.

    Raises
    ------
    ValueError
        As `bounds_test` does.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> shocks = np.random.default_rng(0).standard_normal((2, 100))
    >>> x = shocks[0].cumsum()
    >>> critvals.ardl_table(2 * x + shocks[1], x).conclusion
    'a relation in levels: both bounds tests reject at 5%'
    """
    return ardl_of(*read_call(_F_TEST, y, x, options | {"level": level}))


def ardl_of(sample: Sample, options: Params, request: Request) -> ArdlTable:
    if "bound" in options or request.tail:
        raise ValueError("the table has both bounds, each on its test's own side: leave out bound and tail")
    if sample.matrix.shape[1] < 2:
        raise ValueError("an ARDL model needs y and at least one regressor")
    sample, fit, of_f = at_both_bounds(_F_TEST, sample, options, request)
    case = fit.settings["trend"]
    terms = {"trend": _FREE_TERMS.get(case, case)}
    f_test = bounds_result(*of_f)
    t_test = bounds_result(*at_both_bounds(series_test("ardl-t"), sample, options | terms, request).results)
    verdict, conclusion = _verdict(f_test, t_test)
    order, names = each_order(fit.settings["order"], sample.matrix.shape[1]), names_in(sample).series
    equalities, on_equalities = symmetry_rows(fit, names, f_test.upper)
    # From here on it is an ordinary model, in which each part of a split regressor is a column.
    columns, fit = split_names(names, fit.settings), split_fit(fit)
    sample = sample._replace(matrix=fit.observed, names=columns)
    regression = Regression(fit, sample)
    long_run = regression.long_run()
    checks, stability, on_checks = regression.checks(request)
    notes = [*notes_of([*f_test.tests, *t_test.tests]), *on_equalities, *on_checks]
    if verdict != "reject":
        notes.append(
            Note("no-relation", "the long-run coefficients mean nothing without a relation in levels")
        )
    elif all(abs(row["value"]) < 2 * row["standard_error"] for row in long_run[: fit.settings["regressors"]]):
        text = "no regressor matters in the long run, so the bounds tests may reject because y is stationary"
        notes.append(Note("degenerate-relation", text))
    adjustment, error = regression.adjustment()
    return ArdlTable(
        verdict,
        order,
        f_test,
        t_test,
        {row["name"]: row["value"] for row in long_run},
        {row["name"]: row["standard_error"] for row in long_run},
        adjustment,
        {row["name"]: row["pvalue"] for row in equalities},
        request.level,
        _model_of(fit, sample) | terms,
        title=f"{'Nonlinear ' if equalities else ''}ARDL({', '.join(map(str, order))}) model of {names[0]}",
        rows=(
            entry("bounds test", "F", f_test.statistic, pvalue=pvalue_of_both(f_test)),
            entry("bounds test", "t", t_test.statistic, pvalue=pvalue_of_both(t_test)),
            *long_run,
            entry("adjustment", "Speed of adjustment", adjustment, error, pvalue_of_both(t_test)),
            *equalities,
            *checks,
        ),
        conclusion=conclusion,
        tests=(*f_test.tests, *t_test.tests, *stability),
        notes=tuple(notes),
    )


def _verdict(f_test: BoundsResult, t_test: BoundsResult) -> tuple[str, str]:
    verdicts, level = {f_test.verdict, t_test.verdict}, f"at {100 * f_test.level:g}%"
    if verdicts == {"reject"}:
        return "reject", f"a relation in levels: both bounds tests reject {level}"
    verb = {"reject": "rejects", "inconclusive": "is inconclusive", "do not reject": "does not reject"}
    each = f"{level} the F test {verb[f_test.verdict]}, and the t test {verb[t_test.verdict]}"
    if verdicts == {"do not reject"}:
        each = f"neither bounds test rejects {level}"
    if "do not reject" in verdicts:
        return "do not reject", f"no relation in levels is shown: {each}"
    return "inconclusive", f"inconclusive: {each}"


def _model_of(fit: Fit, sample: Sample) -> Params:
    frame, terms = frame_of(sample), Terms.of(fit.settings)
    order = each_order(fit.settings["order"], frame.shape[1])
    y, *regressors = frame.columns
    # The number 0 stands for the regressors' levels a period earlier, without their changes.
    lags = [[1]] * len(regressors) if fit.settings["order"] == 0 else order[1:]
    model = {"endog": frame[y], "lags": order[0], "exog": frame[regressors]}
    model["order"] = dict(zip(regressors, lags, strict=True))
    if terms.fixed is not None and (kept := terms.kept(fit.nobs)).any():
        model["fixed"] = frame_of(sample, terms.fixed, names_in(sample).fixed).loc[:, kept]
    return model
