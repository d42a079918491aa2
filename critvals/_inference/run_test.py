"""Tests on data."""

import contextlib
import itertools
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal

from numpy.typing import ArrayLike

from critvals._data.options import Missing, MissingValues
from critvals._data.panels import units_of
from critvals._data.samples import Sample, as_sample
from critvals._distribution.distribution import Distribution
from critvals._laws.pointwise import Tail
from critvals._lookup.routes import ROUTE_OPTIONS, TAIL, Method
from critvals._numerics.arrays import in_moderate_units, one_level, require_more_than_rounding
from critvals._numerics.estimates import Names
from critvals._numerics.shared import Shared, once
from critvals._report.result import Result, words_for
from critvals._spec.fixed import naming
from critvals._spec.lag_rules import searched_option
from critvals._spec.parameters import Params
from critvals._spec.short_run import A_RULE
from critvals._spec.statistic import Statistic
from critvals._statistics import find
from critvals.exact.limits import FarFromLimit, OutOfReach

from .asked_limit import Nobs, asks_for_limit, check_limit, limit_notes, limit_of
from .bootstrap import Resampling, Scheme, bootstrap_laws, resampling_of
from .compute import Computed, compute, on_data, parse_options
from .courses import episodes_of, trace_of
from .deterministic import pointing_to_fixed
from .laws import critical_values, law_on
from .notes import autocorrelation_note, notes_on_data
from .panel import panel_result
from .places import as_given, as_places, naming_regimes

ROUTE_KEYS = (*ROUTE_OPTIONS, "scheme", "tail", "nobs")
_ROUGH_LIMIT = "the p-value is from the limit, which can be far out for this sample"


def run_test(
    name: str,
    data: ArrayLike,
    x: ArrayLike | None = None,
    *,
    level: float = 0.05,
    tail: Tail | None = None,
    method: Method | Literal["bootstrap"] = "auto",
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
        indexed by unit and date.
    x : array_like, optional
        Further columns: the regressors, when `data` is y alone. If both have dates, they are matched by date.
    level : float
        The size at which the result gives its verdict.
    tail : {"left", "right", "both"}, optional
        Where the test rejects, by default its own side. For "adf-t", "right" is the explosive alternative.
    method, reps, seed
        As for `distribution`. With "bootstrap" the law comes from the data's own residuals, in `reps` draws:
        99 or more, by default 9,999. Most tests of unit roots, cointegration, breaks, bubbles and
        panels have one.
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
        determine, such as `dim`. Many tests take a rule as `lags`, such as "aic", and
        the user's own deterministic columns, such as a crisis dummy, as `fixed`. Options that list dates,
        such as `break_dates`, take row numbers from 0 or the data's labels, such as "1973Q4".

    Returns
    -------
    Result
        Its `notes` say what was done to the data, and where they contradict the test's assumptions.

    Raises
    ------
    ValueError
        If an option is not valid, or the data have a gap or a repeated date, or are constant, collinear
        or too short, or hold a suspect value; or if the test has no bootstrap, or its model is explosive.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> walk = np.random.default_rng(0).standard_normal(100).cumsum()
    >>> result = critvals.run_test("adf-t", walk, trend="c", lags=2)
    >>> result.nobs, result.pvalue > 0.05
    (97, True)
    >>> critvals.run_test("adf-t", walk, lags="aic", method="bootstrap", reps=999).verdict
    'do not reject'
    >>> panel = np.random.default_rng(0).standard_normal((30, 8)).cumsum(axis=0)
    >>> len(critvals.run_test("ips-tbar", panel, lags=1).details["units"])
    8
    """
    route = {"tail": tail, "method": method, "reps": reps, "seed": seed, "scheme": scheme, "nobs": nobs}
    if (statistic := find(name)).panel:
        if x is not None:
            raise ValueError(f"{statistic.name} takes no x: give one table, with one column a unit")
        return panel_result(statistic, *units_of(data, Missing.of(missing)), options, route, one_level(level))
    return run_related([(name, {})], data, x, level, options | route | {"missing": missing})[0]


def run_related(
    tests: Iterable[tuple[str, Params]],
    data: ArrayLike,
    x: ArrayLike | None,
    level: float,
    common: Params,
    shared: Shared | None = None,
) -> list[Result]:
    """`run_test` for tests of one regression. Each has options of its own, and the `common` ones."""
    route = {key: value for key, value in common.items() if key in ROUTE_KEYS}
    options = {key: value for key, value in common.items() if key not in route}
    missing = options.pop("missing", None)
    entries = ((find(name), options | own) for name, own in tests)
    first = next(entries)
    sample = as_sample(data, x, beside_y(*first), missing)
    return _results_of(
        itertools.chain([first], entries), sample, route, one_level(level), {} if shared is None else shared
    )


def beside_y(statistic: Statistic, options: Params) -> Params:
    """The options given that have a row for each value of y."""
    names = (one.name for one in on_data(statistic).options if one.beside_y)
    return {name: options[name] for name in names if options.get(name) is not None}


def result_of(statistic: Statistic, sample: Sample, options: Params, route: Params, level: float) -> Result:
    return _results_of([(statistic, options)], sample, route, level, {})[0]


def _results_of(
    tests: Iterable[tuple[Statistic, Params]], sample: Sample, route: Params, level: float, shared: Shared
) -> list[Result]:
    """Of tests that share their null model, and so a bootstrap's draws."""
    options, computed = [], []
    for statistic, given in tests:
        check_limit(statistic, route, "fixed" in sample.options)
        resampling = resampling_of(statistic, route)
        options.append(parse_options(statistic, given | sample.options))
        checked = slice(1 if on_data(statistic).any_regressors else None)
        require_more_than_rounding(sample.matrix[:, checked], sample.rounding[checked])
        if on_data(statistic).steps:
            return [_in_steps(statistic, sample, options[0], route, level)]
        own = options[-1] | as_places(statistic, sample, options[-1])
        with (
            naming(sample.option_names.get("fixed", ())),
            pointing_to_fixed(statistic, sample),
            naming_regimes(sample),
        ):
            computed.append((statistic, compute(statistic, sample.matrix, own, shared)))
    if resampling:
        laws = bootstrap_laws(computed, sample.matrix, resampling, TAIL.parse(route.get("tail")), level)
    else:
        laws = [law_or_limit(*one, route) for one in computed]
    return [
        _result(*one, own, sample, *law, resampling, level, shared)
        for one, own, law in zip(computed, options, laws, strict=True)
    ]


def _result(
    statistic: Statistic,
    computed: Computed,
    options: Params,
    sample: Sample,
    law: Distribution,
    law_notes: list[str],
    resampling: Resampling | None,
    level: float,
    shared: Shared,
) -> Result:
    value, _, settings, details = computed
    names = Names.of(sample.names, sample.option_names.get("fixed", ()))
    used = {key: settings[key] for key in options if key not in ("max_lags", "max_order")}
    used |= as_given(statistic, sample, options, settings)
    if searched := searched_option(options):
        used |= {searched: options[searched], f"max_{searched}": settings.get("maximum", 0)}
    estimated = (one.estimates for one in on_data(statistic).options if one.estimates and options[one.name])
    scheme = resampling and resampling.scheme
    notes = notes_on_data(
        statistic,
        sample.matrix,
        options,
        computed,
        scheme,
        sample.names,
        sample.option_names.get("fixed", ()),
        shared,
    )
    estimates = once(
        shared,
        ("estimates", settings.get("rank")),
        lambda: on_data(statistic).estimates(sample.matrix, settings | details, names),
    )
    episodes, on_episodes = episodes_of(statistic, sample, computed, law, level, resampling)
    return Result(
        value,
        law.pvalue(value),
        critical_values(law),
        settings.get("nobs", len(sample.matrix)),
        settings.get("lags", 0),
        law,
        used,
        tuple(sample.timeline.label(sample.rows[row]) for row in details.get("breaks_after", ())),
        statistic.name,
        level,
        (*sample.notes, *notes, *law_notes, *on_episodes),
        order=estimates.get("order"),
        details=details
        | estimates
        | episodes
        | ({"fixed": names.fixed} if names.fixed else {})
        | {key: used[key] for key in estimated}
        | (resampling._asdict() if resampling else {}),
        _words=words_for(statistic, used | details),
        _trace=trace_of(statistic, sample, computed),
    )


def law_or_limit(statistic: Statistic, computed: Computed, route: Params) -> tuple[Distribution, list[str]]:
    """A limit stands in where it is close and no correction is at hand, where only it has the chosen method,
    or where nothing else can.
    """
    limit, method = on_data(statistic).limit, route.get("method", "auto")
    if asks_for_limit(route):
        return law_on(statistic, limit_of(statistic, computed), route), limit_notes(route, computed.settings)
    if not limit or method in ("simulate", "limit"):
        try:
            return law_on(statistic, computed.params, route), []
        except FarFromLimit:
            note = f"{_ROUGH_LIMIT}: it is too long for its own law"
            return law_on(statistic, limit_of(statistic, computed), route), [note]
    close = limit.serves(computed.settings)
    if method == "auto" and (not close or statistic.long_parts(computed.params)):
        with contextlib.suppress(OutOfReach):
            return law_on(statistic, computed.params, route), []
    why = "its own law is too dear to simulate" if method == "auto" else "method='auto' gives its own law"
    note = f"{_ROUGH_LIMIT}: {why}"
    notes = limit.caveats(computed.settings) if close else [note]
    return law_on(statistic, limit.params(computed.settings), route), notes


def _in_steps(statistic: Statistic, sample: Sample, options: Params, route: Params, level: float) -> Result:
    assert statistic.same_law_as
    if route.get("tail") not in (None, statistic.tail):
        raise ValueError(f"tail={route['tail']!r} is not allowed: {statistic.name} counts unit roots")
    planned, steps = on_data(statistic).function(in_moderate_units(sample.matrix), options), []
    for matrix, own in planned:
        steps.append(result_of(statistic.same_law_as, sample._replace(matrix=matrix), own, route, level))
        if steps[-1].pvalue > level:
            break
    order = len(planned) - sum(step.pvalue <= level for step in steps)
    return replace(
        steps[-1],
        name=statistic.name,
        settings=options,
        lags=options["lags"],
        notes=(*sample.notes, *_notes_on_steps(steps, sample, options)),
        steps=tuple(steps),
        order=order,
        _words=words_for(statistic, options | {"order": order}),
    )


def _notes_on_steps(steps: list[Result], sample: Sample, options: Params) -> list[str]:
    """A step may advise a lag rule, which the sequence does not take."""
    advice = {autocorrelation_note(A_RULE): autocorrelation_note(f"lags={options['lags'] + 2}")}
    notes = (note for step in steps for note in step.notes if note not in sample.notes)
    return list(dict.fromkeys(advice.get(note, note) for note in notes))
