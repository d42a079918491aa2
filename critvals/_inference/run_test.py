"""The way from data to a result: sample, fit, law, result."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from numpy.typing import ArrayLike

from critvals._data.fitted import from_regression
from critvals._data.options import Missing, MissingValues
from critvals._data.panel_variables import variables_of
from critvals._data.panels import units_of
from critvals._data.samples import Sample, as_sample
from critvals._laws.pointwise import Tail
from critvals._numerics.arrays import require_more_than_rounding
from critvals._report.result import Result
from critvals._spec.fit import Fit
from critvals._spec.fixed import naming_fixed_columns
from critvals._spec.panel import Panel
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._spec.test import StepwiseTest, Test
from critvals._statistics import find

from .deterministic import with_dummies_fixed
from .methods import Method, method_for, options_under
from .notes import autocorrelation_note, notes_on_fits
from .panel import panel_result
from .places import as_places, naming_rows_and_columns
from .request import MethodName, Nobs, Request, Scheme
from .results import names_in, series_result


def run_test(
    name: str,
    data: ArrayLike,
    x: ArrayLike | None = None,
    *,
    level: float = 0.05,
    tail: Tail | None = None,
    method: MethodName = "auto",
    reps: int | None = None,
    seed: int | None = None,
    scheme: Scheme | None = None,
    nobs: Nobs = ...,
    missing: MissingValues = None,
    **options: Any,
) -> Result:
    """Compute a statistic on data, with the p-value for that sample size.

    Parameters
    ----------
    name : str
        A statistic from `catalog`.
    data : array_like
        One series in time order, or a table with one column a variable and y first: a list, an
        array, or a pandas or polars object. Rows with missing values at either end are left out.
        Rows with dates, in a pandas index or in a column, are put in time order.
        A panel test takes a table with one column a unit, or a pandas Series or one-column frame that is
        indexed by unit and date. For several variables it takes such a frame with y first, or an array
        [date, unit, variable]. A test on a regression, such as "sup-wald", a CUSUM or "durbin-watson", also
        takes a regression that statsmodels fitted by OLS or WLS.
    x : array_like, optional
        Further columns: the regressors, when `data` is y alone. If both have dates, they are matched by date.
    level : float
        The size at which the result gives its verdict.
    tail : {"left", "right", "both"}, optional
        Where the test rejects, by default its own side. For "adf-t", "right" is the explosive alternative.
    method : {"auto", "textbook", "bootstrap", "exact", "table", "limit", "simulate"}
        "bootstrap" takes the law from the data's own autocorrelation and variance. "textbook" is the law for
        independent normal shocks, by the first route that covers the case; the last four ask for one route,
        as in `distribution`. "auto" is the bootstrap for every test but "durbin-watson". With
        `nobs=None` or a `bound`, it is the textbook.
    reps, seed : int, optional
        For a law that is simulated. A bootstrap takes 99 draws or more. By default it makes 9,999 from
        seed 0; "auto" makes fewer where those would take seconds.
    scheme : {"wild", "iid"}, optional
        For the bootstrap. "wild", the default, gives each residual a random sign, and so allows for a
        variance that changes. "iid" draws residuals with replacement.
    nobs : None or math.inf, optional
        Take the p-value from the limit, and not from the law for this sample size. That rules out `fixed`,
        the bootstrap, and the few statistics that tend to a constant, such as "crdw".
    missing : number, list of numbers or "none", optional
        What stands for a missing value, such as -99. By default, a number that looks like such a code and is
        out of step with its series is an error, and so is a jump in scale. "none" takes all as they stand.
    **options
        The statistic's parameters, such as `trend` and `lags`, but for those that the data
        determine, such as `dim`. `lags`, or a bounds test's `order`, is "auto" unless it is given, as a
        number or as a rule such as "aic". Many tests take the user's own deterministic columns, such as a
        crisis dummy, as `fixed`; one among the series is moved there.
        Options that list dates, such as `break_dates`, take row numbers from 0 or the data's labels,
        such as "1973Q4".

    Returns
    -------
    Result
        Its `notes` say what was done to the data, and where they contradict the test's assumptions.

    Raises
    ------
    ValueError
        If an option is not valid, or the data have a gap or a repeated date, or are constant, collinear
        or too short, or hold a suspect value; or if the bootstrap cannot serve them.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> walk = np.random.default_rng(0).standard_normal(100).cumsum()
    >>> result = critvals.run_test("adf-t", walk, trend="c", lags=2)
    >>> result.nobs, result.pvalue > 0.05
    (97, True)
    >>> critvals.run_test("adf-t", walk).verdict
    'do not reject'
    >>> panel = np.random.default_rng(0).standard_normal((30, 8)).cumsum(axis=0)
    >>> len(critvals.run_test("ips-tbar", panel, lags=1).details["units"])
    8
    """
    test = find(name).on_data
    data, x, options = from_regression(test, data, x, options)
    request = Request.of(nobs, level=level, tail=tail, method=method, reps=reps, seed=seed, scheme=scheme)
    if isinstance(test, Panel):
        if test.joint:
            return panel_result(
                test, variables_of(data, x, Missing.of(missing), test.alone), options, request
            )
        if x is not None:
            raise ValueError(f"{test.entry.name} takes no x: give one table, with one column a unit")
        return panel_result(test, units_of(data, Missing.of(missing)), options, request)
    sample = as_sample(data, x, beside_y(test, options), missing)
    return result_of(test, sample, options, request)


def result_of(test: Test, sample: Sample, given: Params, request: Request) -> Result:
    if isinstance(test, StepwiseTest):
        return _in_steps(test, sample, given, request)
    sample = with_dummies_fixed(test, sample, given)
    method = method_for(test, request, given | sample.options)
    fit = fit_sample(test, sample, given, method)
    (result,) = results_of([fit], sample, method, request.level)
    return result


def fit_sample(test: Test, sample: Sample, given: Params, method: Method, like: Fit | None = None) -> Fit:
    """Parse the options and fit the test. An error speaks of the user's own columns and dates."""
    options = options_under(method, test, given | sample.options)
    checked = slice(1 if test.any_regressors else None)
    require_more_than_rounding(sample.matrix[:, checked], sample.rounding[checked])
    places = as_places(test, sample, options)
    with naming_fixed_columns(sample.fixed_names), naming_rows_and_columns(sample):
        fit = test.fit(sample.matrix, options | places, like)
    return replace(fit, given={key: options[key] for key in places}) if places else fit


def results_of(fits: Sequence[Fit], sample: Sample, method: Method, level: float) -> list[Result]:
    """Find the laws, notes and estimates of fits of one regression. They share what they can."""
    method = method.sized_for(fits[0])
    notes = dict(zip(fits, notes_on_fits(fits, method.resampling, sample.fixed_names), strict=True))
    results = []
    # Fits at one rank have the same null model and the same estimates.
    for group in (list(same) for _, same in groupby(fits, lambda fit: fit.settings.get("rank"))):
        laws = method.laws(group)
        estimates = group[0].test.estimates(group[0], names_in(sample))
        for fit, (law, on_law) in zip(group, laws, strict=True):
            results.append(series_result(fit, sample, estimates, law, method, level, notes[fit] + on_law))
    return results


def series_test(name: str | Statistic) -> Test:
    """Find a test that takes one sample, as the procedures need."""
    if (statistic := find(name)).panel:
        raise ValueError(f"{statistic.name} tests a whole panel at once: use run_test, or `critvals test`")
    return statistic.on_data


def beside_y(test: Test, options: Params) -> Params:
    """Pick out the options that have a row for each value of y, and so belong to the sample."""
    return {
        one.name: options[one.name]
        for one in test.options
        if one.beside_y and options.get(one.name) is not None
    }


def _in_steps(test: StepwiseTest, sample: Sample, given: Params, request: Request) -> Result:
    entry, options = test.entry, test.parse(given)
    if request.tail not in (None, entry.tail):
        raise ValueError(f"tail={request.tail!r} is not allowed: {entry.name} counts unit roots")
    require_more_than_rounding(sample.matrix, sample.rounding)
    planned, steps = test.plain_form(test.in_safe_units(sample.matrix), options), []
    for matrix, own in planned:
        steps.append(result_of(test.step, sample._replace(matrix=matrix), own, request))
        if steps[-1].verdict != "reject":
            break
    order = len(planned) - sum(step.verdict == "reject" for step in steps)
    # A step would advise a lag rule, which the sequence does not take.
    lags = steps[-1].lags if options["lags"] == "auto" else options["lags"]
    more_lags = autocorrelation_note(f"lags={lags + 2}")
    notes = (more_lags if note.code == more_lags.code else note for step in steps for note in step.notes)
    return replace(
        steps[-1],
        name=entry.name,
        settings=options,
        lags=lags,
        notes=tuple(dict.fromkeys(notes)),
        steps=tuple(steps),
        order=order,
        details={**steps[-1].details, "order": order},
        null=test.null_in_words(options | {"order": order}),
        _summary=entry.about.summary,
    )
